"""Element sides joined end to end into chains."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.elements.element_sides import Sides


@dataclass(frozen=True, eq=False)
class Chain:
    """Consecutive sides, all oriented the same way."""

    sides: Sides
    rows: Ints  # their indices among the sides given
    flipped: Bools

    @property
    def corners(self) -> Ints:
        """(sides + 1,): a closed chain ends with its first node."""
        return np.append(self.sides.nodes[:, 0], self.sides.nodes[-1, 1])

    @cached_property
    def nodes(self) -> Ints:
        """(2 sides + 1,): corner and middle nodes in turn, with -1 for no middle node."""
        pairs = np.column_stack([self.sides.nodes[:, 0], self.sides.middle])
        return np.append(pairs, self.sides.nodes[-1, 1])

    @cached_property
    def closed(self) -> bool:
        return bool(self.sides.nodes[0, 0] == self.sides.nodes[-1, 1])

    def from_side(self, first: int) -> "Chain":
        """A closed chain, restarted at another side."""
        order = np.roll(np.arange(len(self.rows)), -first)
        return Chain(self.sides[order], self.rows[order], self.flipped[order])


def link_sides(sides: Sides, points: Floats) -> list[Chain]:
    """Chains of boundary sides and of inner sides. At a junction, the straightest pair joins.

    Boundary sides must have the body on their left, and so will their chains.
    """
    partner = _partners(sides, points)
    loose = np.flatnonzero(partner < 0)
    # End 2 i is the start of side i, and 2 i + 1 its finish. Loose starts first, loops last.
    starts = [*loose[np.argsort(loose % 2, kind="stable")].tolist(), *range(0, len(partner), 2)]
    following, seen = partner.tolist(), [False] * len(sides)
    chains = []
    for end in starts:
        entered = []
        while end >= 0 and not seen[end // 2]:
            seen[end // 2] = True
            entered.append(end)
            end = following[end ^ 1]
        if entered:
            rows, flipped = np.array(entered) // 2, np.array(entered) % 2 == 1
            chains.append(Chain(flip(sides[rows], flipped), rows, flipped))
    return chains


def flip(sides: Sides, which: Bools) -> Sides:
    """The sides, with those marked in ``which`` reversed."""
    return Sides(
        np.where(which[:, None], sides.nodes[:, ::-1], sides.nodes),
        np.where(which[:, None], sides.inner[:, ::-1], sides.inner),
        np.where(which, sides.right, sides.left),
        np.where(which, sides.left, sides.right),
    )


def start_middle_end(sides: Sides, points: Floats) -> Floats:
    """(sides, 3, 2): the start, middle and end of each side, whether linear or quadratic."""
    start, end = points[sides.nodes[:, 0]], points[sides.nodes[:, 1]]
    middle = np.where(sides.middle[:, None] < 0, (start + end) / 2, points[sides.middle])
    return np.stack([start, middle, end], axis=1)


def angle_between(a: Floats, b: Floats) -> Floats:
    """Radians anticlockwise from one vector to another."""
    return np.asarray(np.arctan2(cross(a, b), (a * b).sum(axis=-1)))


def turning_angles(points: Floats) -> Floats:
    """Radians by which a polyline turns left at each of its inner points."""
    chords = np.diff(points, axis=0)
    return angle_between(chords[:-1], chords[1:])


def chord_lengths(points: Floats) -> Floats:
    """The distance from each point to the next."""
    return norm(np.diff(points, axis=0))


def _partners(sides: Sides, points: Floats) -> Ints:
    """For each end of each side, the end that continues it, or -1."""
    node = sides.nodes.ravel()
    outer = np.repeat(sides.on_boundary, 2)
    away = points[sides.nodes[:, ::-1].ravel()] - points[node]
    key = 2 * node + outer
    order = np.argsort(key, kind="stable")
    best, partner = np.full(len(node), -np.inf), np.full(len(node), -1)
    for gap in range(1, len(node)):
        a, b = order[:-gap], order[gap:]
        meet = key[a] == key[b]
        if not meet.any():
            break
        meet &= ~outer[a] | (a % 2 != b % 2)
        a, b = a[meet], b[meet]
        opening = np.abs(angle_between(away[a], away[b]))
        for this, other in ((a, b), (b, a)):
            better = opening > best[this]
            best[this[better]], partner[this[better]] = opening[better], other[better]
    return np.where(partner[partner] == np.arange(len(node)), partner, -1)
