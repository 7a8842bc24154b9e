"""The order in which to eliminate the nodes of a large mesh, by George's nested dissection.

Straight cuts halve the mesh again and again, and the nodes on a cut come after those of both
halves. The factors are as sparse as by minimum degree, or up to half as large again, but the order
is found several times as fast. benchmarks/orderings.py compares the two.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from gidcompat.model.arrays import Floats, Ints, extents
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.batches import batches

Complexes: TypeAlias = NDArray[np.complex128]  # plane vectors, as x + iy

_FEWEST_NODES = 20_000  # below this, minimum degree is as quick
_NODES_PER_PART = 8  # or more, in the parts that are not cut again
_LEAST_SAMPLE, _SAMPLE_PER_PART = 20_000, 32  # the nodes from which cuts are chosen
# The sum of the cubes of the cuts' sizes, over nodes^1.5. A square grid gives 2.7.
_MOST_WORK = 4.0


@np.errstate(all="ignore")  # a part whose cut is lost to rounding stays whole, and counts as work
def elimination_ranks(mesh: Mesh) -> Ints | None:
    """Per node, a number that rises in that order. None if minimum degree would do better.

    It would where no straight cut is short, as in a thin ring of many layers; and among
    quadrilaterals, where a cut that runs askew to them passes up to twice as many nodes.
    """
    if mesh.node_count < _FEWEST_NODES or any(b.corners.shape[1] > 3 for b in mesh.blocks):
        return None
    levels = (mesh.node_count // _NODES_PER_PART).bit_length() - 1
    points = mesh.points / extents(mesh.points).max()
    points = points[:, 0] + 1j * points[:, 1]
    stretches, parts = _stretches(mesh, points), np.zeros(mesh.node_count, dtype=np.int64)
    for level in range(levels):
        stride = max(mesh.node_count // (_LEAST_SAMPLE + (_SAMPLE_PER_PART << level)), 1)
        normals, offsets = _cuts(1 << level, parts[::stride], points[::stride], stretches[::stride])
        parts = 2 * parts + ((normals.take(parts) * points).real > offsets.take(parts))
    ranks = _ranks(mesh, parts, levels)
    work = (np.bincount(ranks).astype(float) ** 3).sum()
    return ranks if work < _MOST_WORK * mesh.node_count**1.5 else None


def _stretches(mesh: Mesh, points: Complexes) -> Complexes:
    """Of an element at each node: 0 if round, and nearly 1 at twice its angle if long and thin."""
    stretches = np.zeros_like(points)
    for batch in batches(mesh):
        corners = points.take(batch.nodes[:3])
        squares = (corners - np.roll(corners, 1, axis=0)) ** 2
        stretches[batch.nodes] = squares.sum(axis=0) / np.abs(squares).sum(axis=0)
    return stretches


def _cuts(
    count: int, parts: Ints, points: Complexes, stretches: Complexes
) -> tuple[Complexes, Floats]:
    """Through each part's centre, across the way in which it is the most elements long.

    A point is beyond its part's cut if ``(normal * point).real > offset``.
    """

    def means(values: Complexes) -> Complexes:
        sums = np.zeros(count, dtype=values.dtype)
        np.add.at(sums, parts, values)
        return np.asarray(sums / sizes)

    sizes = np.bincount(parts, minlength=count).clip(min=1)
    centres = means(points)
    squares = (points - centres.take(parts)) ** 2
    spread, of_part, of_elements = means(np.abs(squares)), means(squares), means(stretches)
    # The greater eigenvalue of the part's second moments against the elements', times ``a``.
    a, b = 1 - np.abs(of_elements) ** 2, spread - (of_part * of_elements.conj()).real
    ratio = b + np.sqrt((b**2 - a * (spread**2 - np.abs(of_part) ** 2)).clip(min=0))
    normals = np.sqrt(a * of_part - ratio * of_elements).conj()
    return normals, (normals * centres).real


def _ranks(mesh: Mesh, parts: Ints, levels: int) -> Ints:
    """An element goes with its last corner, and a node is on the first cut between its elements.

    The bits of a part's number say on which hand of each cut it lies.
    """
    first, last = np.full(mesh.node_count, 1 << levels), np.zeros_like(parts)
    for batch in batches(mesh):
        own = parts.take(batch.nodes[:3]).max(axis=0)
        for nodes in batch.nodes:
            np.minimum.at(first, nodes, own)
            np.maximum.at(last, nodes, own)
    heights = np.frexp(np.minimum(first, last) ^ last)[1]
    return np.asarray((last | (1 << heights) - 1) * (levels + 1) + heights)
