"""Decide which points were meant to meet another point or a curve, and narrowly miss it.

A loose end was. So was a point beside another outline. Where an outline comes close to itself, it
has a slit or a thin wall, which stays.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeAlias

import numpy as np

from gidcompat.formats.drawing.closed_loops import edges_at_points
from gidcompat.formats.drawing.joining.proximity import Approach, approaches, bounding_boxes
from gidcompat.formats.drawing.project_onto_curve import JOIN, offsets
from gidcompat.formats.drawing.sketch import Edge, Stroke
from gidcompat.model.arrays import Floats, norm
from gidcompat.model.curves.curve_shapes import Line
from gidcompat.model.disjoint_groups import group_numbers

LOOSE_END = 5e-4  # of the drawing's extent: an open outline is no use, so its ends reach further
_WIDEST = 1e-3  # no gap is closed that is wider than this fraction of the curves at the point
_ROUNDED_DIGITS = 6  # a number with fewer is taken as exact
_ROUNDING = 0.75  # of the last digit; a whole one is a difference that was typed
_BESIDE_START = np.array([0.01, 0.99])

EdgePath: TypeAlias = list[tuple[int, bool]]  # edges, and whether each is run from start to end


class Miss(NamedTuple):
    """A point that belongs at another, or else inside an edge."""

    approach: Approach
    other: int | None


class NearMisses:
    """Among the edges that strokes were cut into. ``paths`` are each stroke's edges, in order."""

    def __init__(
        self,
        points: Floats,
        edges: Sequence[Edge],
        strokes: Sequence[Stroke],
        paths: Sequence[EdgePath],
        extent: float,
    ) -> None:
        self.points, self.edges, self.extent = points, edges, extent
        self.meeting = edges_at_points(edges, range(len(edges)))
        self.strokes: list[list[Stroke]] = [[] for _ in edges]  # along each edge
        self.corner_of: dict[int, set[str]] = defaultdict(set)  # outlines, by point
        self.whole = {path[0][0] for path in paths if len(path) == 1}  # edges that are a stroke
        for stroke, path in zip(strokes, paths, strict=True):
            for edge, _ in path:
                self.strokes[edge].append(stroke)
            if path:
                (first, leaves), (last, arrives) = path[0], path[-1]
                self.corner_of[edges[first].start if leaves else edges[first].end] |= (
                    stroke.outlines
                )
                self.corner_of[edges[last].end if arrives else edges[last].start] |= stroke.outlines
        self.loose = {point for point, met in self.meeting.items() if self._is_loose(met)}

    def find(self, tolerance: float | None) -> list[Miss]:
        """Those within a distance; by default, within what rounded coordinates explain."""
        reach = np.zeros(len(self.points))
        boxes = bounding_boxes([edge.shape for edge in self.edges])
        sizes = norm(boxes[:, 1] - boxes[:, 0])
        for point, met in self.meeting.items():
            reach[point] = tolerance or self._reach(point, sizes[met].max())
        misses = [*self._short_edges(reach, sizes), *self._gaps(reach)]
        return sorted(misses, key=self._readiness)

    def _short_edges(self, reach: Floats, sizes: Floats) -> Iterator[Miss]:
        """The ends of two strokes, side by side on a third; or of one that nearly closes."""
        for index, edge in enumerate(self.edges):
            start, end = edge.start, edge.end
            gap, limit = math.dist(self.points[start], self.points[end]), max(reach[[start, end]])
            if not 0 < gap <= limit:
                continue
            meant = index in self.whole or self.corner_of[start] & self.corner_of[end]
            if self.loose >= {start, end} or (sizes[index] <= 2 * limit and not meant):
                yield Miss(Approach(gap, end, index, 0.0), start)

    def _gaps(self, reach: Floats) -> Iterator[Miss]:
        outlines = self._outlines()
        ends = [(edge.start, edge.end) for edge in self.edges]
        options, on_slit = defaultdict(list), set()
        for near in approaches([edge.shape for edge in self.edges], ends, self.points, reach):
            met = self.meeting.get(near.point, ())
            if near.point not in self.loose and any(
                outlines[near.curve] & outlines[e] for e in met
            ):
                on_slit.add(near.point)
            elif met and not self._grazes(near, met):
                options[near.point].append(self._miss(near, reach[near.point]))
        for point, choice in options.items():
            if point not in on_slit:
                yield min(choice, key=lambda miss: (miss.other is None, miss.approach))

    def _outlines(self) -> list[set[str]]:
        """Those of each edge. Where none is stated, a chain without branches stands for one."""
        stated = [{name for stroke in along for name in stroke.outlines} for along in self.strokes]
        links = [met for met in self.meeting.values() if len(met) == 2]
        chains = group_numbers(len(self.edges), links)
        return [names or {f"chain {chain}"} for names, chain in zip(stated, chains, strict=True)]

    def _is_loose(self, met: Sequence[int]) -> bool:
        if len(met) == 1:
            return not all(stroke.may_end_freely for stroke in self.strokes[met[0]])
        names = (
            name for edge in met for name in {n for s in self.strokes[edge] for n in s.outlines}
        )
        return 1 in Counter(names).values()

    def _reach(self, point: int, size: float) -> float:
        loose = point in self.loose
        usual = LOOSE_END * self.extent if loose else min(JOIN * self.extent, _WIDEST * size)
        rounding = max(map(_last_digit, self.points[point].tolist()))
        return max(usual, min(_ROUNDING * rounding, 2 * _WIDEST * size))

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

    def _readiness(self, miss: Miss) -> tuple[int, ...]:
        """Of two points that miss each other, the one to move is loose, or on lines, or later."""
        point = miss.approach.point
        curved = any(not isinstance(self.edges[edge].shape, Line) for edge in self.meeting[point])
        return point not in self.loose, curved, -point


def _last_digit(number: float) -> float:
    """The worth of the last digit of a number that looks rounded, and otherwise 0."""
    _, digits, exponent = Decimal(repr(number)).normalize().as_tuple()
    return 10.0 ** int(exponent) if len(digits) >= _ROUNDED_DIGITS else 0.0
