"""Unit loads: the terms of the regression, whose weighted sum is a load case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.load_identification.nodal_supports import NodalSupports
from gidcompat.adapt.load_identification.side_loads.load_patterns import CandidateFit, CandidateLoad
from gidcompat.adapt.load_identification.springs import FoundSpring
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.loading.conditions import PointLoads, SideLoads

_VISIBLE = 1e-3  # the share of a load that must miss the supports for it to show


@dataclass(frozen=True, eq=False)
class UnitLoad:
    """A unit side load, point load or spring, or unit weight of the material with that index."""

    load: SideLoads | PointLoads | FoundSpring | int
    nodes: Ints
    forces: Floats  # (nodes, 2), in nodal axes; zero where restrained


@dataclass(frozen=True, eq=False)
class IdentifiedLoads:
    """What was found for one load case."""

    weights: Floats  # per material
    side_loads: list[SideLoads]  # each on one row of sides
    point_loads: PointLoads | None
    stiffnesses: dict[FoundSpring, tuple[float, float]]  # fitted, and its standard deviation


def weight_terms(units: Floats, supports: NodalSupports) -> Iterator[UnitLoad]:
    for material, forces in enumerate(units * supports.free):
        nodes = np.flatnonzero(forces.any(axis=1))
        yield UnitLoad(material, nodes, forces[nodes])


def spring_term(spring: FoundSpring, forces: Floats, supports: NodalSupports) -> UnitLoad:
    """``forces`` (nodes, 2) are those of a unit stiffness, in global axes."""
    forces = supports.to_nodal(forces) * supports.free
    nodes = np.flatnonzero(forces.any(axis=1))
    return UnitLoad(spring, nodes, forces[nodes])


def point_terms(nodes: Ints, supports: NodalSupports) -> Iterator[UnitLoad]:
    for row, axis in np.argwhere(supports.free[nodes]):
        node, own = nodes[row : row + 1], np.eye(2)[axis : axis + 1]
        yield UnitLoad(PointLoads(node, supports.to_global(own, node)), node, own)


def side_terms(
    candidate: CandidateLoad, supports: NodalSupports, fit: CandidateFit | None = None
) -> Iterator[UnitLoad]:
    """A term for each shape and component. They share one table of sides."""
    shapes, rows = candidate.shapes(), candidate.edge.rows(candidate.first, candidate.last)
    acting = _acting(fit, supports) if fit else np.ones(len(rows), dtype=bool)
    nodes, forces = candidate.edge.forces(
        candidate.first, candidate.last, candidate.local, shapes * acting[:, None, None]
    )
    nodes, forces = nodes[nodes >= 0], forces[nodes >= 0]
    seen = forces * supports.free[nodes, :, None]
    sides, local = (
        candidate.edge.chain.sides.nodes[rows[acting]],
        np.full(acting.sum(), candidate.local),
    )
    # Beside rollers the components may be indistinguishable, so the fitted one comes first.
    axes = np.argsort(-np.abs(fit.magnitudes).max(axis=0)).tolist() if fit else [0, 1]
    for shape in range(shapes.shape[-1]):
        for axis in axes:
            column = 2 * shape + axis
            if np.abs(seen[..., column]).sum() > _VISIBLE * np.abs(forces[..., column]).sum():
                values = shapes[acting, :, shape, None] * np.eye(2)[axis]
                yield UnitLoad(SideLoads(sides, local, values), nodes, seen[..., column])


def add_up(
    terms: Sequence[UnitLoad], magnitudes: Floats, deviations: Floats, materials: int
) -> IdentifiedLoads:
    stiffnesses = {}
    weights = np.zeros(materials)
    rows: dict[int, SideLoads] = {}
    points: dict[int, Floats] = {}
    for term, magnitude, deviation in zip(terms, magnitudes, deviations, strict=True):
        load = term.load
        if isinstance(load, SideLoads):
            blank = SideLoads(load.sides, load.local, np.zeros_like(load.values))
            rows.setdefault(id(load.sides), blank).values[:] += magnitude * load.values
        elif isinstance(load, PointLoads):
            points.setdefault(int(load.nodes[0]), np.zeros(2))[:] += magnitude * load.forces[0]
        elif isinstance(load, FoundSpring):
            stiffnesses[load] = float(magnitude), float(deviation)
        else:
            weights[load] = magnitude
    nodes = sorted(points)
    table = PointLoads(np.array(nodes), np.array([points[node] for node in nodes]))
    return IdentifiedLoads(weights, list(rows.values()), table if nodes else None, stiffnesses)


def _acting(fit: CandidateFit, supports: NodalSupports) -> Bools:
    """The sides on which a fitted load has an effect, since it may extend over supported ones."""
    candidate = fit.candidate
    unit = candidate.edge.unit[
        int(candidate.local), candidate.edge.rows(candidate.first, candidate.last)
    ]
    forces = np.abs(np.einsum("senac,sec->sena", unit, candidate.shapes() @ fit.magnitudes)).sum(
        axis=1
    )
    nodes = candidate.edge.nodes(candidate.first, candidate.last)
    free = supports.free[np.column_stack([nodes[:-1:2], nodes[1::2], nodes[2::2]])]
    whole = forces.sum(axis=(1, 2))
    return np.asarray(
        (forces * free).sum(axis=(1, 2)) > _VISIBLE * np.maximum(whole, _VISIBLE * whole.mean())
    )
