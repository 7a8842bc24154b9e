"""Strokes as edges between shared points."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from gidcompat.formats.drawing.joining.crossings import crossings
from gidcompat.formats.drawing.joining.fit_ends import end_points, with_ends
from gidcompat.formats.drawing.joining.near_misses import EdgePath, Miss, NearMisses
from gidcompat.formats.drawing.joining.proximity import (
    approaches,
    around,
    bounding_boxes,
    first_at_place,
    overlapping,
)
from gidcompat.formats.drawing.project_onto_curve import JOIN, project, typing_error
from gidcompat.formats.drawing.sketch import Edge, Label, Stroke
from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.errors import warn
from gidcompat.model.geometry import Part
from gidcompat.model.point_text import point_text

MAX_CROSSINGS = 10_000
_SAME_PLACE = 1e-9  # points are the same within this fraction of the drawing's extent
_ROUND_OFF = 1e-14  # plus this fraction of the drawing's distance from the origin
_SAME_ARC = 1e-5  # edges with the same ends merge if they agree to this, per length
_PASSES = 8  # each closes the gaps that the last one left
_ALONG = np.array([0.2, 0.5, 0.8])

Stops: TypeAlias = Mapping[int, Sequence[tuple[float, int]]]  # for an edge: parameter and point


class Network:
    """Strokes, cut wherever they meet or cross. Where they run together they share edges.

    Near misses are joined, with a warning: up to ``tolerance``, or by default those that rounded
    coordinates explain. Every edge ends exactly at its points.
    """

    def __init__(self, strokes: Sequence[Stroke], tolerance: float | None = None) -> None:
        self._strokes = strokes
        boxes = bounding_boxes([stroke.shape for stroke in strokes])
        self.extent = float(np.ptp(boxes.reshape(-1, 2), axis=0).max())
        self._exact = _SAME_PLACE * self.extent + _ROUND_OFF * float(np.abs(boxes).max())
        self._tolerance = max(JOIN * self.extent if tolerance is None else tolerance, self._exact)
        self.points: Floats = np.concatenate([end_points(stroke.shape) for stroke in strokes])
        self.edges = [Edge(s.shape, 2 * i, 2 * i + 1, s.label) for i, s in enumerate(strokes)]
        self._paths: list[EdgePath] = [[(i, True)] for i in range(len(strokes))]
        self._drawn_at = {(x, y): i for i, (x, y) in enumerate(self.points.tolist())}

        self._rebuild(same=first_at_place(self.points, self._exact))
        self._cut_at_points()
        if tolerance != 0:
            self._join_near_misses(tolerance)
        self._cut_at_crossings()

    def part(self, strokes: Sequence[int]) -> Part:
        """The edges along some strokes, in their order and direction."""
        path = [step for stroke in strokes for step in self._paths[stroke]]
        backward = frozenset(edge for edge, forward in path if not forward)
        return Part(curves=tuple(edge for edge, _ in path), backward=backward)

    def add_points(self, places: Sequence[Point]) -> list[int]:
        """The numbers of more points. One that just misses an edge is moved onto it."""
        if not places:
            return []
        known = [self._drawn_at.get(place) for place in places]
        given = np.array(
            [p if k is None else self.points[k] for p, k in zip(places, known, strict=True)]
        )
        moved, least = given.astype(np.float64), np.full(len(given), np.inf)
        for stroke, path in zip(self._strokes, self._paths, strict=True):
            reach = typing_error(stroke.shape)
            for edge in (self.edges[index] for index, _ in path):
                t, distances = project(edge.shape, given)
                near = (distances <= reach) & (distances < least)
                least[near] = distances[near]
                exact = distances[near, None] <= self._exact
                moved[near] = np.where(exact, given[near], edge.shape.at(t[near]))
                for end in self.points[[edge.start, edge.end]]:
                    moved[near & (norm(given - end) <= reach)] = end
        numbers = self._numbers(moved).tolist()
        self._cut_at_points()
        return list(numbers)

    def _numbers(self, places: Floats) -> Ints:
        """The points at some places. They are added unless they exist."""
        numbers = np.full(len(places), -1)
        for place, near in overlapping(around(places, self._exact), around(self.points, 0.0)):
            numbers[place] = near[0]
        new = places[numbers < 0]
        firsts, order = np.unique(first_at_place(new, self._exact), return_inverse=True)
        numbers[numbers < 0] = len(self.points) + order
        self.points = np.vstack([self.points, new[firsts]])
        return numbers

    def _cut_at_points(self) -> None:
        shapes, ends = [e.shape for e in self.edges], [(e.start, e.end) for e in self.edges]
        stops = defaultdict(list)
        for near in approaches(shapes, ends, self.points, self._exact):
            stops[near.curve].append((near.t, near.point))
        if stops:
            self._rebuild(stops)

    def _cut_at_crossings(self) -> None:
        found: list[tuple[int, int, Floats]] = []
        for one, other, places in crossings(
            [e.shape for e in self.edges], self._exact, self._tolerance
        ):
            found += [(one, other, place) for place in places]
            if len(found) > MAX_CROSSINGS:
                raise self.edges[one].label.error(
                    f"and other curves cross over {MAX_CROSSINGS} times"
                )
        if not found:
            return
        stops = defaultdict(list)
        for (*pair, place), point in zip(
            found, self._numbers(np.array([f[2] for f in found])).tolist(), strict=True
        ):
            for edge in pair:
                if point not in (self.edges[edge].start, self.edges[edge].end):
                    stops[edge].append((project(self.edges[edge].shape, place[None])[0][0], point))
        self._rebuild(stops)

    def _join_near_misses(self, tolerance: float | None) -> None:
        closed: list[tuple[float, Label, Label, Floats]] = []
        for _ in range(_PASSES):
            search = NearMisses(self.points, self.edges, self._strokes, self._paths, self.extent)
            if not (misses := search.find(tolerance)):
                break
            # Points merge first, or several of them could land side by side on an edge.
            merging = [miss for miss in misses if miss.other is not None]
            edges, points = self.edges, self.points.copy()
            for miss in self._merge(merging) if merging else self._attach(misses):
                gap, point, edge, _ = miss.approach
                beyond = [edge] if miss.other is None else search.meeting[miss.other]
                pairs = [
                    (edges[a].label, edges[b].label) for a in search.meeting[point] for b in beyond
                ]
                label, other = next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])
                closed.append((gap, label, other, points[point]))
        if closed:
            self._tell(closed)

    def _tell(self, closed: Sequence[tuple[float, Label, Label, Floats]]) -> None:
        gap, label, other, place = max(closed, key=lambda each: each[0])
        met = "itself" if other == label else other.name
        more = f", the widest of {len(closed)} such gaps" if len(closed) > 1 else ""
        warn(
            f"{label.name} misses {met} by {gap:.2g} at {point_text(place, self.extent)}{more}: "
            "they were joined. If a gap is meant, set join = false in the problem file",
            label.path,
            label.line,
        )

    def _merge(self, misses: Sequence[Miss]) -> list[Miss]:
        """Move points to others. Returns the misses that did so."""
        same = np.arange(len(self.points))
        done = []
        for miss in misses:
            if same[miss.other] != same[miss.approach.point]:
                same[same == same[miss.approach.point]] = same[miss.other]
                done.append(miss)
        self._rebuild(same=same)
        return done

    def _attach(self, misses: Sequence[Miss]) -> Sequence[Miss]:
        stops = defaultdict(list)
        for (_, point, edge, t), _ in misses:
            stops[edge].append((t, point))
            self.points[point] = self.edges[edge].shape.at(np.array(t))
        self._rebuild(stops)
        return misses

    def _rebuild(self, stops: Stops | None = None, same: Ints | None = None) -> None:
        """Cut edges at stops, keep one of the points that are the same, and merge like edges."""
        number = list(range(len(self.points)))
        if same is not None:
            kept, inverse = np.unique(same, return_inverse=True)
            self.points, number = self.points[kept], inverse.tolist()
            self._drawn_at = {place: number[old] for place, old in self._drawn_at.items()}
        old, self.edges = self.edges, []
        between: dict[frozenset[int], list[int]] = defaultdict(list)
        pieces: list[EdgePath] = []
        for index, edge in enumerate(old):
            inner = sorted({p: (t, p) for t, p in (stops or {}).get(index, ())}.values())
            pieces.append([])
            for (first, a), (last, b) in pairwise([(0.0, edge.start), *inner, (1.0, edge.end)]):
                shape = edge.shape.part(first, last)
                piece = Edge(shape, number[a], number[b], edge.label)
                if not self._is_collapsed(piece):
                    piece = replace(
                        piece, shape=with_ends(shape, self.points[[piece.start, piece.end]])
                    )
                    pieces[-1].append(
                        self._add(piece, between[frozenset((piece.start, piece.end))])
                    )
        self._paths = [
            [
                (new, along == forward)
                for edge, forward in path
                for new, along in pieces[edge][:: 1 if forward else -1]
            ]
            for path in self._paths
        ]

    def _is_collapsed(self, edge: Edge) -> bool:
        """Whether its ends have merged, and it is no loop."""
        if edge.start != edge.end:
            return False
        first, last = end_points(edge.shape)
        return bool(norm(edge.shape.at(_ALONG) - first).max() <= norm(last - first) + self._exact)

    def _add(self, edge: Edge, rivals: list[int]) -> tuple[int, bool]:
        """The edge's number, or that of a rival with the same ends that runs along it."""
        for rival in rivals:
            places = edge.shape.at(_ALONG)
            t, distances = project(self.edges[rival].shape, places)
            size = norm(np.diff(edge.shape.at(np.linspace(0, 1, 9)), axis=0)).sum()
            if distances.max() <= _SAME_ARC * size + self._exact:
                return rival, bool(t[0] < t[-1])
        rivals.append(len(self.edges))
        self.edges.append(edge)
        return rivals[-1], True
