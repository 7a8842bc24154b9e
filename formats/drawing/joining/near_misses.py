"""Decide which points were meant to meet another point or a curve, and narrowly miss it.

A loose end was. So was a point beside another outline. Where an outline comes close to itself, it
has a slit or a thin wall, which stays.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from gidcompat.formats.drawing.closed_loops import edges_at_points
from gidcompat.formats.drawing.joining.proximity import Approach, approaches, bounding_boxes
from gidcompat.formats.drawing.projection import JOIN, offsets
from gidcompat.formats.drawing.sketch import Edge, Stroke
from gidcompat.model.arrays import Floats, norm
from gidcompat.model.curve_shapes import Line
from gidcompat.model.disjoint_groups import group_numbers

LOOSE_END = 5e-4  # of the drawing's extent: an open outline is no use, so its ends reach further
_WIDEST = 1e-3  # no gap is closed that is wider than this fraction of the curves at the point
_ROUNDED_DIGITS = 6  # a number with fewer is taken as exact
_ROUNDING = 0.75  # of the last digit; a whole one is a difference that was typed
_BESIDE_START = np.array([0.01, 0.99])


class Miss(NamedTuple):
    """A point that belongs at another, or else inside an edge."""

    approach: Approach
    other: int | None


@dataclass(frozen=True, eq=False)
class NearMisses:
    points: Floats
    edges: Sequence[Edge]
    strokes: Sequence[Sequence[Stroke]]  # that run along each edge
    extent: float

    def find(self, tolerance: float | None) -> list[Miss]:
        """Those within a distance; by default, within what rounded coordinates explain."""
        meeting = edges_at_points(self.edges, range(len(self.edges)))
        outlines = self._outlines(meeting)
        loose = {point for point, met in meeting.items() if self._is_loose(met)}
        reach = np.zeros(len(self.points))
        boxes = bounding_boxes([edge.shape for edge in self.edges])
        sizes = norm(boxes[:, 1] - boxes[:, 0])
        for point, met in meeting.items():
            reach[point] = tolerance or self._reach(point, point in loose, sizes[met].max())
        nearest: dict[int, Approach] = {}
        on_slit = set()
        for near in self._approaches(reach, loose):
            own = (outlines[edge] for edge in meeting[near.point])
            if near.point not in loose and any(outlines[near.curve] & each for each in own):
                on_slit.add(near.point)
            elif not self._grazes(near, meeting[near.point]):
                nearest.setdefault(near.point, near)
        misses = [self._miss(near, reach[p]) for p, near in nearest.items() if p not in on_slit]
        # Of two points that miss each other, the first to move is a loose one, or one on lines.
        return sorted(misses, key=lambda miss: self._rank(miss.approach.point, meeting, loose))

    def _outlines(self, meeting: dict[int, list[int]]) -> list[set[Hashable]]:
        """Those of each edge. Where none is stated, a chain without branches stands for one."""
        stated = [{name for stroke in along for name in stroke.outlines} for along in self.strokes]
        chains = group_numbers(len(self.edges), [met for met in meeting.values() if len(met) == 2])
        return [names or {int(chain)} for names, chain in zip(stated, chains, strict=True)]

    def _is_loose(self, met: Sequence[int]) -> bool:
        if len(met) == 1:
            return not all(stroke.may_end_freely for stroke in self.strokes[met[0]])
        names = (name for edge in met for name in {n for s in self.strokes[edge] for n in s.outlines})
        return 1 in Counter(names).values()

    def _reach(self, point: int, loose: bool, size: float) -> float:
        usual = LOOSE_END * self.extent if loose else min(JOIN * self.extent, _WIDEST * size)
        rounding = max(map(_last_digit, self.points[point].tolist()))
        return max(usual, min(_ROUNDING * rounding, 2 * _WIDEST * size))

    def _approaches(self, reach: Floats, loose: set[int]) -> list[Approach]:
        ends = [(edge.start, edge.end) for edge in self.edges]
        found = approaches([edge.shape for edge in self.edges], ends, self.points, reach)
        for curve, (start, end) in enumerate(ends):
            # One curve may nearly close on itself.
            if start in loose and end in loose:
                gap = float(norm(self.points[start] - self.points[end]))
                if gap <= reach[end]:
                    found.append(Approach(gap, end, curve, 0.0))
        return sorted(near for near in found if reach[near.point])

    def _grazes(self, near: Approach, met: Sequence[int]) -> bool:
        """Whether the point is just where a closed curve starts, as it passes by another."""
        if len(met) != 2 or met[0] != met[1]:
            return False
        beside = offsets(self.edges[near.curve].shape, self.edges[met[0]].shape.at(_BESIDE_START))
        return bool(beside.prod() > 0 and np.abs(beside).min() > JOIN * self.extent)

    def _miss(self, near: Approach, reach: float) -> Miss:
        edge = self.edges[near.curve]
        ends = [end for end in (edge.start, edge.end) if end != near.point]
        from_foot = norm(self.points[ends] - edge.shape.at(np.array(near.t)))
        if from_foot.min() > min(reach, max(JOIN * self.extent, 10 * near.distance)):
            return Miss(near, None)
        other = ends[from_foot.argmin()]
        gap = float(norm(self.points[other] - self.points[near.point]))
        return Miss(near._replace(distance=gap), other)

    def _rank(self, point: int, meeting: dict[int, list[int]], loose: set[int]) -> tuple[int, ...]:
        curved = any(not isinstance(self.edges[edge].shape, Line) for edge in meeting[point])
        return point not in loose, curved, -point


def _last_digit(number: float) -> float:
    """The worth of the last digit of a number that looks rounded, and otherwise 0."""
    _, digits, exponent = Decimal(repr(number)).normalize().as_tuple()
    return 10.0 ** int(exponent) if len(digits) >= _ROUNDED_DIGITS else 0.0
