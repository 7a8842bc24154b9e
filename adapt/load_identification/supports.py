"""Find the supports: the directions in which a node stands still in every load case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.adapt.load_identification.nodal_forces import Evidence, Residual
from gidcompat.adapt.load_identification.regression import roundest
from gidcompat.adapt.outline.polyline_segmentation import Piece
from gidcompat.adapt.outline.trace_geometry import Traced
from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm, turn_left
from gidcompat.model.conditions import Restraints
from gidcompat.model.curve_shapes import Line

_STILL = 1e-12  # of the largest displacement: what a penalty method leaves at a support
_ALONG_LINE, _ALONG_CURVE = 1e-2, 2e-4  # radians by which rollers may be off their boundary
_CLEAR = 300  # times the noise: a smaller force could be square to the motion by chance
_LEVER = 4  # how much further than at the roller an error in its angle may move the body
_STEP = 1e-6  # of a shape's parameter, for its tangent


@dataclass(frozen=True, eq=False)
class Holds:
    """Each node's own axes, and which of them are held. Inclined rollers hold the second."""

    held: Bools  # (nodes, 2)
    angles: Floats  # degrees
    doubts: Floats  # radians by which each angle may be off
    used: Bools  # whether any element has the node

    @property
    def free(self) -> Bools:
        return ~self.held & self.used[:, None]

    def table(self) -> Restraints:
        nodes = np.flatnonzero(self.held.any(axis=1))
        return Restraints(nodes, self.held[nodes], np.zeros((len(nodes), 2)), self.angles[nodes])

    def to_own(self, vectors: Floats, nodes: Ints | slice = slice(None)) -> Floats:
        """Vectors (..., nodes, 2) from global axes to the nodes' own."""
        return _turned(vectors, -self.angles[nodes])

    def to_global(self, vectors: Floats, nodes: Ints | slice = slice(None)) -> Floats:
        return _turned(vectors, self.angles[nodes])

    def residual(self, evidence: Evidence, case: int) -> Residual:
        """The forces of a load case that are not reactions."""
        forces, noise = evidence.forces[case], evidence.noise[case].copy()
        inclined = self.angles != 0
        noise[inclined] = (norm(noise) + self.doubts * norm(forces))[inclined, None]
        return Residual(
            np.vstack([np.where(self.free, self.to_own(forces), 0.0), (0.0, 0.0)]),
            np.vstack([np.where(self.free, noise, np.inf), (np.inf, np.inf)]),
        )

    def slack(self, displacements: Floats) -> float:
        """How far the doubt about the angles may move any node in one load case."""
        return _LEVER * float((self.doubts * norm(displacements)).max())


def find_holds(evidence: Evidence, traced: Sequence[Traced], used: Bools) -> Holds:
    """Zero displacements, and rows of inclined rollers along boundaries."""
    size = np.abs(evidence.displacements)
    still = (size <= _STILL * size.max(axis=(1, 2), keepdims=True)).all(axis=0)
    pushed = (np.abs(evidence.forces) > evidence.noise).any(axis=0)
    outer = np.zeros(len(used) + 1, dtype=bool)
    for each in traced:
        outer[each.chain.nodes] = True
    # Symmetry alone leaves inner nodes at zero, or nearly so, but without a reaction.
    held = still & (pushed | (outer[:-1, None] & ~size.any(axis=0))) & used[:, None]
    holds = Holds(held, np.zeros(len(used)), np.zeros(len(used)), used)
    rows = [
        row for each in traced for piece in each.pieces for row in _rolling(evidence, each, piece)
    ]
    return _with_rollers(holds, evidence, np.concatenate(rows)) if rows else holds


def with_all_zeros(holds: Holds, evidence: Evidence) -> Holds:
    """With the inner zeros that carry no reaction: they may be what keeps the body in place."""
    zeros = ~evidence.displacements.any(axis=0) & (holds.used & (holds.angles == 0))[:, None]
    return replace(holds, held=holds.held | zeros)


def with_lone_rollers(holds: Holds, evidence: Evidence, residuals: Sequence[Residual]) -> Holds:
    """A point force that does no work in any load case is the reaction of an inclined roller."""
    nodes = np.flatnonzero(
        holds.free.all(axis=1) & np.any([r.notable() for r in residuals], 0)[:-1]
    )
    motion, doubt = _motion(evidence, nodes)
    forces = np.array([each.forces[nodes] for each in residuals])
    noise = norm(np.array([each.noise[nodes] for each in residuals]))
    idle = np.abs((forces * motion).sum(axis=-1)) <= noise + doubt * norm(forces)
    found = idle.all(axis=0) & (norm(forces) > _CLEAR * noise).any(axis=0) & (doubt < 1 / _CLEAR)
    return _with_rollers(holds, evidence, nodes[found]) if found.any() else holds


def _motion(evidence: Evidence, nodes: Ints) -> tuple[Floats, Floats]:
    """The direction in which each node moves, and its doubt: 1 unless all cases share it."""
    moved, rounding = evidence.displacements[:, nodes], norm(evidence.rounding[:, nodes])
    best = (norm(moved) / rounding).argmax(axis=0), np.arange(len(nodes))
    size = np.maximum(norm(moved[best]), rounding[best])
    direction, doubt = moved[best] / size[:, None], rounding[best] / size
    shared = (np.abs(cross(direction, moved)) <= rounding + doubt * norm(moved)).all(axis=0)
    return direction, np.where(shared, doubt, 1.0)


def _rolling(evidence: Evidence, traced: Traced, piece: Piece) -> Iterator[Ints]:
    """Rows of nodes that move along a piece of boundary, and are pushed across it."""
    places, t = traced.places(piece)
    nodes = traced.chain.nodes[places]
    nodes, t, shape = nodes[nodes >= 0], t[nodes >= 0], piece.fit.shape
    tangent = shape.at(t + _STEP) - shape.at(t - _STEP)
    motion, doubt = _motion(evidence, nodes)
    off = np.abs(cross(tangent, motion)) / norm(tangent)
    straight = isinstance(shape, Line)
    along = (doubt < 1 / _CLEAR) & (off <= (_ALONG_LINE if straight else _ALONG_CURVE) + doubt)
    joined = along[:-1] & along[1:]
    if straight:
        joined &= np.abs(cross(motion[:-1], motion[1:])) <= doubt[:-1] + doubt[1:]
    across = np.abs(cross(motion, evidence.forces[:, nodes]))
    pushed = np.asarray((across > norm(evidence.noise[:, nodes])).any(axis=0))
    for first, last in true_runs(joined):
        if last - first >= (1 if straight else 2) and pushed[first : last + 1].any():
            yield nodes[first : last + 1]


def true_runs(flags: Bools) -> list[list[int]]:
    """The start and the end, one past it, of each run of true flags."""
    runs: list[list[int]] = (
        np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist()
    )
    return runs


def _with_rollers(holds: Holds, evidence: Evidence, nodes: Ints) -> Holds:
    """Rollers whose directions agree within their doubts get one angle, a round one if it fits."""
    nodes = np.unique(nodes[holds.free[nodes].all(axis=1)])
    motion, doubt = _motion(evidence, nodes)
    radians = (np.arctan2(motion[:, 1], motion[:, 0]) + np.pi / 2) % np.pi - np.pi / 2
    order = np.argsort(radians)
    apart = np.diff(radians[order]) > doubt[order][:-1] + doubt[order][1:]
    held, angles, doubts = holds.held.copy(), holds.angles.copy(), holds.doubts.copy()
    for group in np.split(order, np.flatnonzero(apart) + 1) if len(nodes) else ():
        mean = float(np.degrees(np.average(radians[group], weights=doubt[group] ** -2.0)))
        angle = roundest(mean, float(np.degrees(doubt[group].min())))
        angles[nodes[group]] = angle
        doubts[nodes[group]] = doubt[group].min() if angle == mean else 0.0
    held[nodes, 1] = True
    return Holds(held, angles, doubts, holds.used)


def _turned(vectors: Floats, degrees: Floats) -> Floats:
    radians = np.radians(degrees)[..., None]
    return np.asarray(np.cos(radians) * vectors + np.sin(radians) * turn_left(vectors))
