"""Detect springs: forces that are one multiple of the displacement, too often for chance.

A bed shows that from node to node. A spring at a point can show it only from case to case.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.adapt.load_identification.nodal_forces import ResidualForces, StoredResponse
from gidcompat.adapt.load_identification.nodal_supports import NodalSupports
from gidcompat.adapt.outline.side_chains import Chain
from gidcompat.model.arrays import Bools, Floats, Ints, no_ints
from gidcompat.model.loading.conditions import SideSprings, Springs
from gidcompat.model.model import Model
from gidcompat.solver.equations.assembly import spring_elements

_MIN_BED_NODES = 3
_MIN_SIGNAL = 10  # times the noise: a smaller force fits nearly any stiffness
_MIN_VARIATION = 100  # times the rounding: under an even settlement, a bed is just a pressure
_PROPORTIONAL = 1e-3  # relative difference within which two load cases are one, scaled


@dataclass(frozen=True, eq=False)
class FoundSpring:
    """A bed along ``sides``, or else a spring at ``node``, that acts along one global axis."""

    axis: int
    stiffness: float
    uncertainty: float
    sides: Ints
    node: int = -1
    distinct: bool = True  # whether the nodal forces alone tell it from a uniform load
    lumped: bool = False  # a bed that the old model had as springs at its nodes

    def unit_forces(self, model: Model, displacements: Floats) -> Floats:
        """(cases, nodes, 2): what it would exert with a stiffness of 1."""
        (unit,) = spring_elements(with_springs(model, [replace(self, stiffness=1.0)]))
        matrices = unit.matrices[self.axis, self.axis]
        own = np.einsum("nme,kme->kne", matrices, displacements[:, unit.nodes, self.axis])
        forces = np.zeros(displacements.shape)
        for case, shares in zip(forces, own, strict=True):
            case[:, self.axis] = -np.bincount(unit.nodes.ravel(), shares.ravel(), len(case))
        return forces


def with_springs(model: Model, springs: Sequence[FoundSpring]) -> Model:
    """The model on these springs alone."""
    at_points, along_sides = [], []
    for each in springs:
        vector = each.stiffness * np.eye(2)[each.axis]
        if each.lumped:
            (bed,) = spring_elements(with_springs(model, [replace(each, lumped=False)]))
            rows = np.einsum("ccnme->nec", bed.matrices).reshape(-1, 2)
            at_points.append((bed.nodes.ravel(), rows))
        elif len(each.sides):
            along_sides.append((each.sides, np.tile(vector, (len(each.sides), 2, 1))))
        else:
            at_points.append((np.array([each.node]), vector[None]))
    points, sides = (
        list(map(np.concatenate, zip(*rows, strict=True))) for rows in (at_points, along_sides)
    )
    return replace(
        model,
        springs=Springs(*points) if points else None,
        side_springs=SideSprings(*sides) if sides else None,
    )


def without_spring_forces(
    model: Model, response: StoredResponse, springs: Sequence[FoundSpring]
) -> StoredResponse:
    """The nodal forces that are left for loads and supports to explain."""
    forces, noise = response.forces, response.noise
    for spring in springs:
        unit = spring.unit_forces(model, response.displacements)
        forces = forces - spring.stiffness * unit
        noise = noise + spring.uncertainty * np.abs(unit)
    return replace(response, forces=forces, noise=noise)


def find_beds(
    model: Model,
    chains: Sequence[Chain],
    supports: NodalSupports,
    response: StoredResponse,
    residuals: Sequence[ResidualForces],
    lumped: bool,
) -> Iterator[FoundSpring]:
    """Beds along the chains, from the forces that are left after self weight."""
    forces, noise = _in_global_axes(residuals, supports)
    for chain in chains:
        places = np.flatnonzero(chain.nodes[: len(chain.nodes) - chain.closed] >= 0)
        nodes = chain.nodes[places]
        for axis in range(2):
            everywhere = FoundSpring(axis, 1.0, 0.0, chain.sides.nodes, lumped=lumped)
            unit = everywhere.unit_forces(model, response.displacements)[:, nodes, axis]
            shares = -everywhere.unit_forces(model, np.ones((1, *forces.shape[1:])))[0, nodes, axis]
            own = forces[:, nodes, axis], noise[:, nodes, axis]
            for run, stiffness, uncertainty in _proportional_runs(*own, unit, chain.closed):
                settlement = response.displacements[:, nodes[run], axis]
                rounding = response.rounding[:, nodes[run], axis].max(axis=1)
                if (np.ptp(settlement, axis=1) > _MIN_VARIATION * rounding).any():
                    sides = chain.sides.nodes[_sides_at(places[run], chain)]
                    cases = zip(own[0][:, run], own[1][:, run], strict=True)
                    uniform = all(_ratio(*case, shares[run])[2].all() for case in cases)
                    yield FoundSpring(
                        axis, stiffness, uncertainty, sides, distinct=not uniform, lumped=lumped
                    )


def in_both_axes(springs: Sequence[FoundSpring]) -> list[FoundSpring]:
    """Beside each lone bed, one of no stiffness across it: noise may hide its forces."""
    across = [
        replace(bed, axis=1 - bed.axis, stiffness=0.0, uncertainty=0.0)
        for bed in springs
        if len(bed.sides)
        and not any(
            other.axis != bed.axis and np.isin(other.sides, bed.sides).all(axis=1).any()
            for other in springs
        )
    ]
    return [*springs, *across]


def find_point_springs(
    supports: NodalSupports, response: StoredResponse, residuals: Sequence[ResidualForces]
) -> Iterator[FoundSpring]:
    """Springs at nodes, from the forces that are left after self weight and side loads."""
    forces, noise = _in_global_axes(residuals, supports)
    shown = (np.abs(forces) > _MIN_SIGNAL * noise) & (forces * response.displacements < 0)
    for node, axis in np.argwhere(shown.sum(axis=0) > 1).tolist():
        own, cases = (slice(None), node, axis), shown[:, node, axis]
        stiffness, uncertainty, agree = _ratio(
            forces[own], noise[own], -response.displacements[own]
        )
        varies = np.ptp(forces[own][cases]) > _MIN_SIGNAL * noise[own][cases].max()
        if agree.all() and varies and not _are_proportional(response.displacements[cases]):
            yield FoundSpring(axis, stiffness, uncertainty, no_ints(2), node)


def _in_global_axes(
    residuals: Sequence[ResidualForces], supports: NodalSupports
) -> tuple[Floats, Floats]:
    """Forces and their noise, (cases, nodes, 2). An inclined roller hides both components."""
    noise = np.array([each.noise[:-1] for each in residuals])
    noise[:, supports.angles != 0] = np.inf
    return np.array([each.forces[:-1] for each in residuals]), noise


def _ratio(forces: Floats, noise: Floats, unit: Floats) -> tuple[float, float, Bools]:
    """The multiple of ``unit`` that fits best, its error bound, and where it fits."""
    scaled = unit / noise
    weight = float((scaled**2).sum()) or np.inf
    ratio, bound = (
        float((scaled * forces / noise).sum()) / weight,
        float(np.abs(scaled).sum()) / weight,
    )
    return ratio, bound, np.abs(forces - ratio * unit) <= noise + bound * np.abs(unit)


def _proportional_runs(
    forces: Floats, noise: Floats, unit: Floats, closed: bool
) -> Iterator[tuple[Ints, float, float]]:
    """Rows of nodes whose ``forces`` (cases, nodes) are one positive multiple of ``unit``."""
    signal = (np.abs(forces / noise) * (forces * unit > 0)).max(axis=0)
    shown, free = signal > _MIN_SIGNAL, np.ones(len(signal), dtype=bool)
    for seed in np.argsort(-signal)[: shown.sum()].tolist():
        run = np.array([seed] * int(free[seed]), dtype=np.int64)
        for _ in range(2 * len(run)):  # the first run gives a better ratio for the second
            ratio, bound, _ = _ratio(forces[:, run], noise[:, run], unit[:, run])
            agree = (np.abs(forces - ratio * unit) <= noise + bound * np.abs(unit)).all(axis=0)
            run = _run_through(seed, agree & free, closed)
            # Supported nodes, and those that hardly move, agree with any ratio.
            telling = np.flatnonzero((np.abs(ratio * unit[:, run]) > noise[:, run]).any(axis=0))
            run = run[telling[0] : telling[-1] + 1] if len(telling) else run
        if shown[run].sum() >= _MIN_BED_NODES:
            ratio, bound, fits = _ratio(forces[:, run], noise[:, run], unit[:, run])
            if fits.all() and ratio > 0:
                free[run] = False
                yield run, ratio, bound


def _run_through(seed: int, flags: Bools, closed: bool) -> Ints:
    """The indices of the true flags that are joined to ``seed``, which counts as one."""
    count = len(flags)
    ahead, behind = np.roll(flags, -seed)[1:], np.roll(flags, -seed)[:0:-1]
    if not closed:
        ahead, behind = ahead[: count - 1 - seed], behind[:seed]
    after, before = (int(np.append(each, False).argmin()) for each in (ahead, behind))
    return np.arange(seed - min(before, count - 1 - after), seed + after + 1) % count


def _sides_at(places: Ints, chain: Chain) -> Ints:
    """The sides that meet at these places of a chain, which count corners and middles in turn."""
    sides = np.column_stack([(places - 1) // 2, places // 2]).ravel()
    count = len(chain.rows)
    sides = sides % count if chain.closed else sides.clip(0, count - 1)
    return sides[np.sort(np.unique(sides, return_index=True)[1])]


def _are_proportional(fields: Floats) -> bool:
    rows = fields.reshape(len(fields), -1)
    values = np.linalg.svd(rows / np.linalg.norm(rows, axis=1, keepdims=True), compute_uv=False)
    return bool(values[1] < _PROPORTIONAL)
