"""Identify the supports: the degrees of freedom that are zero in every load case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.adapt.load_identification.nodal_forces import ResidualForces, StoredResponse
from gidcompat.adapt.load_identification.sparse_regression import roundest
from gidcompat.adapt.outline.polyline_segmentation import FittedSegment
from gidcompat.adapt.outline.trace_geometry import TracedChain
from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm, turn_left
from gidcompat.model.curves.curve_shapes import Line
from gidcompat.model.loading.conditions import Restraints

_ZERO = 1e-12  # of the largest displacement: what a penalty method leaves at a support
_ALONG_LINE, _ALONG_CURVE = 1e-2, 2e-4  # radians by which rollers may be off their boundary
_MIN_SIGNAL = 300  # times the noise: a smaller force could be normal to the motion by chance
_LEVER_ARM = 4  # an error in a roller angle moves the body this much more than the roller itself
_STEP = 1e-6  # of a shape's parameter, for its tangent


@dataclass(frozen=True, eq=False)
class NodalSupports:
    """Each node's axes, and which of them are restrained. An inclined roller fixes the second."""

    fixed: Bools  # (nodes, 2)
    angles: Floats  # degrees
    uncertainties: Floats  # radians by which each angle may be off
    used: Bools  # whether any element has the node

    @property
    def free(self) -> Bools:
        return ~self.fixed & self.used[:, None]

    def table(self) -> Restraints:
        nodes = np.flatnonzero(self.fixed.any(axis=1))
        return Restraints(nodes, self.fixed[nodes], np.zeros((len(nodes), 2)), self.angles[nodes])

    def to_nodal(self, vectors: Floats, nodes: Ints | slice = slice(None)) -> Floats:
        """Rotate vectors (..., nodes, 2) from global to nodal axes."""
        return _rotated(vectors, -self.angles[nodes])

    def to_global(self, vectors: Floats, nodes: Ints | slice = slice(None)) -> Floats:
        return _rotated(vectors, self.angles[nodes])

    def residual(self, response: StoredResponse, case: int) -> ResidualForces:
        """The forces of a load case that are not reactions."""
        forces, noise = response.forces[case], response.noise[case].copy()
        inclined = self.angles != 0
        noise[inclined] = (norm(noise) + self.uncertainties * norm(forces))[inclined, None]
        return ResidualForces(
            np.vstack([np.where(self.free, self.to_nodal(forces), 0.0), (0.0, 0.0)]),
            np.vstack([np.where(self.free, noise, np.inf), (np.inf, np.inf)]),
        )

    def rollers_bear(self, nodes: Ints, response: StoredResponse, loads: Floats) -> bool:
        """False if these nodes have inclined rollers, and ``loads`` leave them no reaction."""
        nodes = nodes[self.angles[nodes] != 0]
        reactions = self.to_nodal((response.forces - loads)[:, nodes], nodes)[..., 1]
        return not len(nodes) or bool((np.abs(reactions) > norm(response.noise[:, nodes])).any())

    def displacement_error(self, displacements: Floats) -> float:
        """The displacement error that the uncertain roller angles may cause in one load case."""
        return _LEVER_ARM * float((self.uncertainties * norm(displacements)).max())


def rolling_rows(response: StoredResponse, traced: Sequence[TracedChain]) -> list[Ints]:
    """The rows of boundary nodes that seem to be on inclined rollers."""
    return [
        row
        for each in traced
        for segment in each.segments
        for row in _rolling(response, each, segment)
    ]


def find_supports(
    response: StoredResponse, traced: Sequence[TracedChain], used: Bools, rows: Sequence[Ints]
) -> NodalSupports:
    """Zero displacements, and inclined rollers at the nodes of ``rows``."""
    size = np.abs(response.displacements)
    is_zero = (size <= _ZERO * size.max(axis=(1, 2), keepdims=True)).all(axis=0)
    has_reaction = (np.abs(response.forces) > response.noise).any(axis=0)
    outer = np.zeros(len(used) + 1, dtype=bool)
    for each in traced:
        outer[each.chain.nodes] = True
    # Symmetry alone leaves inner nodes at zero, or nearly so, but without a reaction.
    fixed = is_zero & (has_reaction | (outer[:-1, None] & ~size.any(axis=0))) & used[:, None]
    supports = NodalSupports(fixed, np.zeros(len(used)), np.zeros(len(used)), used)
    return _with_rollers(supports, response, np.concatenate(rows)) if rows else supports


def with_all_zeros(supports: NodalSupports, response: StoredResponse) -> NodalSupports:
    """Also restrain the inner zeros without a reaction, which may be needed for stability."""
    zeros = ~response.displacements.any(axis=0) & (supports.used & (supports.angles == 0))[:, None]
    return replace(supports, fixed=supports.fixed | zeros)


def with_lone_rollers(
    supports: NodalSupports, response: StoredResponse, residuals: Sequence[ResidualForces]
) -> NodalSupports:
    """A point force that does no work in any load case is the reaction of an inclined roller."""
    nodes = np.flatnonzero(
        supports.free.all(axis=1) & np.any([r.above_noise() for r in residuals], 0)[:-1]
    )
    motion, uncertainty = _motion(response, nodes)
    forces = np.array([each.forces[nodes] for each in residuals])
    noise = norm(np.array([each.noise[nodes] for each in residuals]))
    does_no_work = np.abs((forces * motion).sum(axis=-1)) <= noise + uncertainty * norm(forces)
    found = (
        does_no_work.all(axis=0)
        & (norm(forces) > _MIN_SIGNAL * noise).any(axis=0)
        & (uncertainty < 1 / _MIN_SIGNAL)
    )
    return _with_rollers(supports, response, nodes[found]) if found.any() else supports


def _motion(response: StoredResponse, nodes: Ints) -> tuple[Floats, Floats]:
    """Each node's direction of motion, and its uncertainty: 1 if the load cases disagree."""
    displacements, rounding = response.displacements[:, nodes], norm(response.rounding[:, nodes])
    best = (norm(displacements) / rounding).argmax(axis=0), np.arange(len(nodes))
    size = np.maximum(norm(displacements[best]), rounding[best])
    direction, uncertainty = displacements[best] / size[:, None], rounding[best] / size
    shared = (
        np.abs(cross(direction, displacements)) <= rounding + uncertainty * norm(displacements)
    ).all(axis=0)
    return direction, np.where(shared, uncertainty, 1.0)


def _rolling(
    response: StoredResponse, traced: TracedChain, segment: FittedSegment
) -> Iterator[Ints]:
    """Runs of nodes that move along a boundary segment and have a reaction normal to it."""
    indices, t = traced.node_parameters(segment)
    nodes = traced.chain.nodes[indices]
    nodes, t, shape = nodes[nodes >= 0], t[nodes >= 0], segment.fit.shape
    tangent = shape.at(t + _STEP) - shape.at(t - _STEP)
    motion, uncertainty = _motion(response, nodes)
    off = np.abs(cross(tangent, motion)) / norm(tangent)
    straight = isinstance(shape, Line)
    along = (uncertainty < 1 / _MIN_SIGNAL) & (
        off <= (_ALONG_LINE if straight else _ALONG_CURVE) + uncertainty
    )
    joined = along[:-1] & along[1:]
    if straight:
        joined &= np.abs(cross(motion[:-1], motion[1:])) <= uncertainty[:-1] + uncertainty[1:]
    across = np.abs(cross(motion, response.forces[:, nodes]))
    has_reaction = np.asarray((across > norm(response.noise[:, nodes])).any(axis=0))
    for first, last in true_runs(joined):
        if last - first >= (1 if straight else 2) and has_reaction[first : last + 1].any():
            yield nodes[first : last + 1]


def true_runs(flags: Bools) -> list[list[int]]:
    """The start and the end, one past it, of each run of true flags."""
    runs: list[list[int]] = (
        np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist()
    )
    return runs


def _with_rollers(supports: NodalSupports, response: StoredResponse, nodes: Ints) -> NodalSupports:
    """Add rollers. Those whose directions agree within error share one angle, round if it fits."""
    nodes = np.unique(nodes[supports.free[nodes].all(axis=1)])
    motion, uncertainty = _motion(response, nodes)
    radians = (np.arctan2(motion[:, 1], motion[:, 0]) + np.pi / 2) % np.pi - np.pi / 2
    order = np.argsort(radians)
    apart = np.diff(radians[order]) > uncertainty[order][:-1] + uncertainty[order][1:]
    fixed, angles, uncertainties = (
        supports.fixed.copy(),
        supports.angles.copy(),
        supports.uncertainties.copy(),
    )
    for group in np.split(order, np.flatnonzero(apart) + 1) if len(nodes) else ():
        mean = float(np.degrees(np.average(radians[group], weights=uncertainty[group] ** -2.0)))
        angle = roundest(mean, float(np.degrees(uncertainty[group].min())))
        angles[nodes[group]] = angle
        uncertainties[nodes[group]] = uncertainty[group].min() if angle == mean else 0.0
    fixed[nodes, 1] = True
    return NodalSupports(fixed, angles, uncertainties, supports.used)


def _rotated(vectors: Floats, degrees: Floats) -> Floats:
    radians = np.radians(degrees)[..., None]
    return np.asarray(np.cos(radians) * vectors + np.sin(radians) * turn_left(vectors))
