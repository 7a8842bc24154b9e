"""Join curves that were drawn one by one, so that they meet only at their ends."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gidcompat.formats.drawing.arcs import project, typing_error
from gidcompat.formats.drawing.sketch import Edge, Label
from gidcompat.model.arrays import Floats, norm
from gidcompat.model.curve_shapes import Arc, Line, Point, length
from gidcompat.model.geometry import Part

_SAME_PLACE = 1e-9  # points merge within this fraction of the drawing's extent
_ROUND_OFF = 1e-14  # plus this fraction of the drawing's distance from the origin
_SAME_ARC = 1e-5  # edges with the same ends merge if their middles agree to this, per length
_ENDS, _MIDDLE = np.array([0.0, 1.0]), np.array(0.5)


class Stroke(NamedTuple):
    """A line or an arc as it was drawn."""

    shape: Line | Arc
    label: Label


class Network:
    """Strokes, cut wherever a point lies on them. Where they run together they share edges."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        self._strokes = strokes
        spread = np.concatenate([shape.at(np.linspace(0, 1, 5)) for shape, _ in strokes])
        self._tolerance = _SAME_PLACE * np.ptp(spread, axis=0).max()
        self._tolerance += _ROUND_OFF * np.abs(spread).max()
        self.points: Floats = np.zeros((0, 2))
        self._ends = [[self._point(end) for end in _ends(shape)] for shape, _ in strokes]
        for shape, label in strokes:
            if length(shape) <= self._tolerance:
                raise label.error("has no length: two of its points are the same")

    def add_points(self, places: Sequence[Point]) -> list[int]:
        """The numbers of more points. One that just misses a stroke is moved onto it."""
        given = np.array(places, dtype=np.float64).reshape(-1, 2)
        moved, least = given.copy(), np.full(len(given), np.inf)
        for (shape, _), ends in zip(self._strokes, self._ends, strict=True):
            t, distances = project(shape, given)
            reach = typing_error(shape)
            near = (distances <= reach) & (distances < least)
            least[near] = distances[near]
            exact = distances[near, None] <= self._tolerance
            moved[near] = np.where(exact, given[near], shape.at(t[near]))
            for end in self.points[ends]:
                moved[near & (norm(given - end) <= reach)] = end
        return list(map(self._point, moved))

    def cut(self) -> tuple[list[Edge], list[Part]]:
        """The edges, and those that make up each stroke."""
        edges: list[Edge] = []
        between: dict[frozenset[int], list[int]] = {}
        parts = []
        for stroke, ends in zip(self._strokes, self._ends, strict=True):
            own, backward = [], set()
            for piece in self._pieces(stroke, *ends):
                rivals = between.setdefault(frozenset((piece.start, piece.end)), [])
                same = [edge for edge in rivals if self._coincide(edges[edge], piece)]
                if not same:
                    same = [len(edges)]
                    rivals.append(len(edges))
                    edges.append(piece)
                own.append(same[0])
                if edges[same[0]].start != piece.start:
                    backward.add(same[0])
            parts.append(Part(curves=tuple(own), backward=frozenset(backward)))
        return edges, parts

    def _point(self, place: Floats) -> int:
        for known in np.flatnonzero(norm(self.points - place) <= self._tolerance):
            return int(known)
        self.points = np.vstack([self.points, place])
        return len(self.points) - 1

    def _pieces(self, stroke: Stroke, start: int, end: int) -> list[Edge]:
        t, distances = project(stroke.shape, self.points)
        inner = np.setdiff1d(np.flatnonzero(distances <= self._tolerance), [start, end])
        stops = [(0.0, start), *sorted(zip(t[inner].tolist(), inner.tolist(), strict=True))]
        return [
            Edge(stroke.shape.part(first, last), a, b, stroke.label)
            for (first, a), (last, b) in pairwise([*stops, (1.0, end)])
        ]

    def _coincide(self, one: Edge, other: Edge) -> bool:
        gap = norm(one.shape.at(_MIDDLE) - other.shape.at(_MIDDLE))
        return bool(gap <= _SAME_ARC * length(one.shape))


def _ends(shape: Line | Arc) -> Floats:
    return np.array([shape.start, shape.end]) if isinstance(shape, Line) else shape.at(_ENDS)
