"""The simple ways in which a load may vary along sides, and how well one explains the forces."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from gidcompat.adapt.load_identification.loaded_chains import Track
from gidcompat.adapt.load_identification.nodal_forces import Residual, oddness
from gidcompat.model.arrays import Bools, Floats, Ints, norm, turn_left

Pattern: TypeAlias = Callable[[Floats], list[Floats]]
"""From the ends of sides (sides, 2, 2), the shapes (sides, 2) that are added to a constant."""

_MISFIT = 1.3  # times the noise, since least squares does not minimise the largest error
_TELLING = 3  # sides
_STRAIGHT = 1e-3  # radians
_UNSEEN = 1e-5  # of the largest singular value
_LIKELY = 1.5  # times the root sum of squares of the bounds: some four standard deviations
# A node explained is worth 1, and a shape costs 1. Each number costs a little, and so does each
# supported node that shows nothing of the load.
_SMALL_COST = 0.1
_WHOLE_LINE = 0.3  # taken off the cost, since people put loads on lines rather than on sides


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
class Guess:
    """A load on the sides from ``first`` up to ``last``, of amounts yet to be found."""

    track: Track
    first: int
    last: int
    local: bool
    pattern: Pattern
    joints: frozenset[int] = frozenset()  # nodes where something else acts too, in half sides

    def ends(self) -> Floats:
        return self.track.points[self.track.rows(self.first, self.last)]

    def shapes(self) -> Floats:
        """(sides, 2, shapes)"""
        ends = self.ends()
        return np.stack([np.ones(ends.shape[:2]), *self.pattern(ends)], axis=-1)


@dataclass(frozen=True, eq=False)
class Trial:
    """A guess, fitted to the forces at its inner nodes; its ends are shared with other loads."""

    guess: Guess
    fits: bool
    gain: float  # nodes explained, less the cost of saying so
    amounts: Floats  # (shapes, 2)
    nodes: Ints
    forces: Floats  # (nodes, 2)
    doubt: Floats  # of those forces


def attempt(guess: Guess, residual: Residual) -> Trial:
    shapes = guess.shapes()
    nodes, design = guess.track.forces(guess.first, guess.last, guess.local, shapes)
    before, noise = residual.forces[nodes], residual.noise[nodes]
    columns, data = design / noise[..., None], before / noise
    alone = np.ones(len(nodes), dtype=bool)
    alone[[joint - 2 * guess.first for joint in guess.joints]] = False
    inner = alone.copy()
    inner[:: 2 * (guess.last - guess.first)] = False

    smallest = _UNSEEN * np.sqrt((columns**2).sum())
    inverse, rank = _inverse(columns[inner], smallest)
    amounts = inverse @ data[inner].ravel()
    fits = sound = np.abs(columns[inner] @ amounts - data[inner]).max(initial=0) <= _MISFIT
    if fits and rank < columns.shape[-1]:
        # Too few inner nodes to tell: then the ends must be this load's alone.
        wider, wider_rank = _inverse(columns[alone], smallest)
        if wider_rank > rank:
            inverse, amounts = wider, wider @ data[alone].ravel()
            sound = np.abs(columns[alone] @ amounts - data[alone]).max() <= _MISFIT

    spread = np.minimum(np.abs(inverse).sum(axis=1), _LIKELY * np.sqrt((inverse**2).sum(axis=1)))
    forces, doubt = design @ amounts, np.abs(design) @ spread
    unseen = (nodes >= 0) & np.isinf(noise).any(axis=1) & (np.abs(data) <= 1).all(axis=1)
    cost = _cost(guess, (np.abs(amounts) > spread).reshape(-1, 2)) + _SMALL_COST * unseen.sum()
    explained = oddness(before, noise) - oddness(before - forces, noise + doubt * ~inner[:, None])
    gain = explained - cost if sound else -np.inf
    return Trial(guess, bool(fits), gain, amounts.reshape(-1, 2), nodes, forces, doubt)


def in_other_axes(trial: Trial) -> Trial | None:
    """A load on a straight slope, in local axes for global or the reverse.

    The two differ by the rounding of the coordinates, which only the displacements can show.
    """
    chords = np.diff(trial.guess.ends(), axis=1)[:, 0]
    along = chords / norm(chords)[:, None]
    if not 0 < np.ptp(along, axis=0).max() < _STRAIGHT:
        return None
    axes = np.array([turn_left(along[0]), along[0]])
    amounts = trial.amounts @ (axes if trial.guess.local else axes.T)
    return replace(trial, guess=replace(trial.guess, local=not trial.guess.local), amounts=amounts)


def whole_lines(track: Track) -> list[tuple[int, int]]:
    """The lines with sides enough that a load would hardly fit all of one by chance."""
    return [(first, last) for first, last in track.lines if last - first >= _TELLING]


def _cost(guess: Guess, significant: Bools) -> float:
    """What it takes to state a load, given which of its amounts (shapes, 2) are not zero."""
    cost = len(significant) + _SMALL_COST * significant.sum()
    if not guess.local or significant[:, 1].any():  # only a pressure is apt to go round a corner
        cost += guess.track.sharp[guess.track.rows(guess.first + 1, guess.last)].sum()
    return float(cost - _WHOLE_LINE * ((guess.first, guess.last) in whole_lines(guess.track)))


def _inverse(columns: Floats, smallest: float) -> tuple[Floats, int]:
    """The pseudo-inverse of (nodes, 2, columns), and its rank."""
    left, values, right = np.linalg.svd(columns.reshape(-1, columns.shape[-1]), full_matrices=False)
    seen = values > smallest
    return (right[seen].T / values[seen]) @ left[:, seen].T, int(seen.sum())
