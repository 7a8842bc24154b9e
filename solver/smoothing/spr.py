"""Superconvergent patch recovery, after Zienkiewicz and Zhu.

A polynomial of the elements' degree is fitted to the stresses at the sampling points of the
elements round a corner node. An inner node's patch serves that node, the mid-side nodes beside it
and any boundary nodes in it. A boundary node's patch is one-sided, and serves only the mid-side
nodes beside it. A node that no patch serves, as at a corner or in a thin member, gets a wider one.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.batches import QuadraturePoints, batches
from gidcompat.solver.elements.quadrature import Rule
from gidcompat.solver.elements.reference import Element, complete_powers
from gidcompat.solver.smoothing.element_stresses import RawStresses
from gidcompat.solver.smoothing.incidence_matrices import (
    Incidence,
    incidence,
    inner_corners,
    middles_beside,
    only,
)
from gidcompat.solver.smoothing.patch_fitting import PointValues, fit

# A fit is not trusted at a node where it would magnify scatter in the samples more than this.
# The limit halves the error in a curved wall that is one Q4 thick.
_MAGNIFICATION = 6.0
_PATCHES_PER_BATCH = 4096  # without batches, smoothing 200,000 T3 takes 1.4 times as long


@dataclass(frozen=True, eq=False)
class _StressSamples:
    data: PointValues
    of_element: Incidence  # (elements, samples)


@dataclass(frozen=True, eq=False)
class _PatchLayout:
    elements: Incidence  # (patches, elements)
    served: Incidence  # (patches, nodes)


def smooth_by_patches(mesh: Mesh, raw: RawStresses) -> Floats:
    """(nodes, columns): the smoothed stresses."""
    nodes_of = incidence([block.nodes for block in mesh.blocks], mesh.node_count)
    elements_at = nodes_of.T.tocsr()
    samples = _sample(mesh, raw, lambda element: element.sampling_rule)
    patches = _corner_patches(mesh, elements_at, nodes_of)
    values, found = _fit_patches(mesh, samples, patches, _MAGNIFICATION)

    for limit in (_MAGNIFICATION, np.inf):
        unserved = np.flatnonzero(~found)
        if not len(unserved):
            break
        if limit == np.inf:
            # The samples are too few, or collinear. These determine a fit even in one element.
            samples = _sample(mesh, raw, lambda element: element.product_rule)
        two_rings = elements_at[unserved] @ nodes_of @ elements_at
        patches = _PatchLayout(two_rings, incidence([unserved[:, None]], mesh.node_count))
        wide, reached = _fit_patches(mesh, samples, patches, limit)
        values[reached], found[reached] = wide[reached], True
    return values


def _corner_patches(mesh: Mesh, elements_at: Incidence, nodes_of: Incidence) -> _PatchLayout:
    inner, middles = inner_corners(mesh), middles_beside(mesh)
    outer = ~inner
    outer[middles[np.flatnonzero(inner)].indices] = False
    served = only(inner) + middles + only(inner) @ (elements_at @ (nodes_of @ only(outer)))
    centres = np.flatnonzero(inner | (np.diff(middles.indptr) > 0))
    return _PatchLayout(elements_at[centres], served[centres])


def _fit_patches(
    mesh: Mesh, samples: _StressSamples, patches: _PatchLayout, limit: float
) -> tuple[Floats, Bools]:
    """The mean of the fits that serve each node, by inverse variance; and which nodes got one."""
    powers = complete_powers(mesh.degree)
    totals = np.zeros((len(samples.data.values), mesh.node_count))
    weights = np.zeros(mesh.node_count)
    for some, members in _batches_by_size(patches.elements @ samples.of_element):
        served = patches.served[some]
        patch = np.repeat(np.arange(len(some)), np.diff(served.indptr))
        points = mesh.points.take(served.indices, axis=0).T
        values, magnification = fit(samples.data.take(members), powers).at(patch, points)
        weight = (magnification <= limit) / magnification.clip(max=_MAGNIFICATION) ** 2
        np.add.at(weights, served.indices, weight)
        for total, column in zip(totals, values, strict=True):
            np.add.at(total, served.indices, weight * column)
    return (totals / np.where(weights > 0, weights, 1.0)).T, weights > 0


def _batches_by_size(members: Incidence) -> Iterator[tuple[Ints, Ints]]:
    """Batches of patches that have equally many samples, and those samples (samples, patches)."""
    sizes = np.diff(members.indptr)
    for size in np.flatnonzero(np.bincount(sizes)):
        alike = np.flatnonzero(sizes == size)
        for start in range(0, len(alike), _PATCHES_PER_BATCH):
            some = alike[start : start + _PATCHES_PER_BATCH]
            yield some, members.indices[members.indptr[some] + np.arange(size)[:, None]]


def _sample(mesh: Mesh, raw: RawStresses, rule: Callable[[Element], Rule]) -> _StressSamples:
    points, values, numbers, count = [], [], [], 0
    for batch in batches(mesh):
        at = QuadraturePoints(batch, rule(batch.element))
        points.append(at.points.T.reshape(2, -1))
        values.append(raw.at(at).transpose(0, 2, 1).reshape(raw.columns, -1))
        numbers.append(count + np.arange(points[-1].shape[1]).reshape(len(batch.elements), -1))
        count += numbers[-1].size
    return _StressSamples(
        PointValues(np.hstack(points), np.hstack(values)), incidence(numbers, count)
    )
