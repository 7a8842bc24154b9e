"""Simple distributions of a load along sides, and the fit of one to the nodal forces."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from gidcompat.adapt.load_identification.nodal_forces import ResidualForces, count_unbalanced
from gidcompat.adapt.load_identification.side_loads.loadable_edges import LoadableEdge
from gidcompat.model.arrays import Floats, Ints, norm, turn_left

Pattern: TypeAlias = Callable[[Floats], list[Floats]]
"""Maps the end points (sides, 2, 2) to basis functions (sides, 2). A constant is implied."""

_MAX_MISFIT = 1.3  # times the noise: least squares may overshoot it, and a true load be rejected
_MIN_LINE_SIDES = 3  # with fewer, the error of a moved node passes for a load on a whole line
_STRAIGHT = 1e-3  # radians
_RANK_TOLERANCE = 1e-5  # without it, combinations that supports hide would be fitted to noise
# A node explained scores 1, and a basis function costs 1. A load on a whole line costs this much
# less, or water on a wall of three sides would come back as a shorter load and a point load.
_WHOLE_LINE_BONUS = 0.3
_HIDDEN_NODE_PENALTY = 0.1  # breaks ties against loads that would partly vanish into supports


def _unit_range(values: Floats) -> Floats:
    return np.asarray((values - values.min()) / (np.ptp(values) or 1.0))


def distance_along(ends: Floats) -> Floats:
    """(sides, 2): from 0 at the start of the first side to 1 at the end of the last."""
    lengths = norm(ends[:, 1] - ends[:, 0])
    reached = np.cumsum(lengths)
    return _unit_range(np.column_stack([reached - lengths, reached]))


def uniform(_: Floats) -> list[Floats]:
    return []


def _linear(ends: Floats) -> list[Floats]:
    return [distance_along(ends)]


def _with_x(ends: Floats) -> list[Floats]:
    return [_unit_range(ends[..., 0])]


def _with_y(ends: Floats) -> list[Floats]:
    return [_unit_range(ends[..., 1])]


def _with_x_and_y(ends: Floats) -> list[Floats]:
    return _with_x(ends) + _with_y(ends)


def _parabolic(ends: Floats) -> list[Floats]:
    along = distance_along(ends)
    return [along, 4 * along * (1 - along)]


PATTERNS: tuple[Pattern, ...] = (uniform, _linear, _with_y, _with_x, _parabolic, _with_x_and_y)


@dataclass(frozen=True)
class CandidateLoad:
    """A load of unknown magnitude on the sides from ``first`` up to ``last``."""

    edge: LoadableEdge
    first: int
    last: int
    local: bool
    pattern: Pattern
    shared_nodes: frozenset[int] = frozenset()  # nodes shared with another load, in half sides

    def ends(self) -> Floats:
        return self.edge.points[self.edge.rows(self.first, self.last)]

    def shapes(self) -> Floats:
        """(sides, 2, shapes): each basis function at both ends of each side."""
        ends = self.ends()
        return np.stack([np.ones(ends.shape[:2]), *self.pattern(ends)], axis=-1)


@dataclass(frozen=True, eq=False)
class CandidateFit:
    """A candidate fitted to the forces at its inner nodes. Other loads may share its end nodes."""

    candidate: CandidateLoad
    within_noise: bool
    score: float  # the number of nodes explained, less a penalty for complexity
    magnitudes: Floats  # (shapes, 2)
    nodes: Ints
    forces: Floats  # (nodes, 2)
    uncertainty: Floats  # of those forces


def fit_candidate(candidate: CandidateLoad, residual: ResidualForces) -> CandidateFit:
    shapes = candidate.shapes()
    nodes, design = candidate.edge.forces(candidate.first, candidate.last, candidate.local, shapes)
    before, noise = residual.forces[nodes], residual.noise[nodes]
    columns, data = design / noise[..., None], before / noise
    unshared = np.ones(len(nodes), dtype=bool)
    unshared[[shared - 2 * candidate.first for shared in candidate.shared_nodes]] = False
    inner = unshared.copy()
    inner[:: 2 * (candidate.last - candidate.first)] = False

    smallest = _RANK_TOLERANCE * np.sqrt((columns**2).sum())
    inverse, rank = _inverse(columns[inner], smallest)
    magnitudes = inverse @ data[inner].ravel()
    within_noise = acceptable = (
        np.abs(columns[inner] @ magnitudes - data[inner]).max(initial=0) <= _MAX_MISFIT
    )
    if within_noise and rank < columns.shape[-1]:
        # The inner nodes leave it undetermined, so assume that no other load shares the ends.
        wider, wider_rank = _inverse(columns[unshared], smallest)
        if wider_rank > rank:
            inverse, magnitudes = wider, wider @ data[unshared].ravel()
            acceptable = (
                np.abs(columns[unshared] @ magnitudes - data[unshared]).max() <= _MAX_MISFIT
            )

    bounds = np.abs(inverse).sum(axis=1)
    forces, uncertainty = design @ magnitudes, np.abs(design) @ bounds
    on_whole_line = (candidate.first, candidate.last) in whole_lines(candidate.edge)
    hidden = (nodes >= 0) & np.isinf(noise).any(axis=1) & (np.abs(data) <= 1).all(axis=1)
    penalty = shapes.shape[-1] + _HIDDEN_NODE_PENALTY * hidden.sum()
    penalty -= _WHOLE_LINE_BONUS * on_whole_line
    explained = count_unbalanced(before, noise) - count_unbalanced(
        before - forces, noise + uncertainty * ~inner[:, None]
    )
    score = explained - penalty if acceptable else -np.inf
    return CandidateFit(
        candidate, bool(within_noise), score, magnitudes.reshape(-1, 2), nodes, forces, uncertainty
    )


def in_other_axes(fit: CandidateFit) -> CandidateFit | None:
    """The same load on a straight slope, with local axes exchanged for global or the reverse.

    The two differ by the rounding of the coordinates, which only the displacements can show.
    """
    chords = np.diff(fit.candidate.ends(), axis=1)[:, 0]
    along = chords / norm(chords)[:, None]
    if not 0 < np.ptp(along, axis=0).max() < _STRAIGHT:
        return None
    axes = np.array([turn_left(along[0]), along[0]])
    magnitudes = fit.magnitudes @ (axes if fit.candidate.local else axes.T)
    return replace(
        fit, candidate=replace(fit.candidate, local=not fit.candidate.local), magnitudes=magnitudes
    )


def whole_lines(edge: LoadableEdge) -> list[tuple[int, int]]:
    """The corner-to-corner lines with too many sides for a load to fit by chance."""
    return [(first, last) for first, last in edge.lines if last - first >= _MIN_LINE_SIDES]


def _inverse(columns: Floats, smallest: float) -> tuple[Floats, int]:
    """The pseudo-inverse of (nodes, 2, columns), and its rank."""
    left, values, right = np.linalg.svd(columns.reshape(-1, columns.shape[-1]), full_matrices=False)
    seen = values > smallest
    return (right[seen].T / values[seen]) @ left[:, seen].T, int(seen.sum())
