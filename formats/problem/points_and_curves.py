"""The problem file's ``[points]`` and ``[curves]``."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from gidcompat.formats.drawing.arcs import TURN, arc_about, arc_through, is_half_turn
from gidcompat.formats.drawing.sketch import MAX_COORDINATE
from gidcompat.formats.drawing.splines import nurbs_pieces, spline_through, uniform_knots
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.curves.curve_shapes import Arc, Line, Point, Shape

MAX_PIECES = 5000

Shapes: TypeAlias = list[Shape]


class Points:
    """The named points of a file."""

    def __init__(self, table: Entry) -> None:
        self.named = {name: _coordinates(entry) for name, entry in table.table().items()}

    def __call__(self, entry: Entry) -> Point:
        """A point given by its name or its coordinates."""
        if not isinstance(entry.value, str):
            return _coordinates(entry)
        if entry.value not in self.named:
            hint = suggestion(entry.value, self.named)
            raise entry.error(f"names the point {entry.value!r}, which is not defined{hint}")
        return self.named[entry.value]

    def several(self, entry: Entry, fewest: int, most: float = math.inf) -> list[Point]:
        what = f"a list of {fewest} points" + (" or more" if most > fewest else "")
        return list(map(self, entry.items(what, fewest, most)))


def read_curves(table: Entry, points: Points) -> dict[str, Shapes]:
    """Each named curve, as smooth pieces end to end."""
    curves = {name: _curve(entry, points) for name, entry in table.table().items()}
    if sum(map(len, curves.values())) > MAX_PIECES:
        raise table.error(f"may hold {MAX_PIECES} lines and arcs at most: give a mesh instead")
    return curves


def _coordinates(entry: Entry) -> Point:
    point = entry.pair(Entry.number)
    if max(map(abs, point)) > MAX_COORDINATE:
        raise entry.error(f"has a coordinate beyond {MAX_COORDINATE:g}")
    return point


def _curve(entry: Entry, points: Points) -> Shapes:
    if not isinstance(entry.value, dict):
        raise entry.mismatch('a table such as { line = ["A", "B"] }')
    kinds = [key for key in entry.table() if key in _KINDS]
    if len(kinds) != 1:
        entry.allow(*_KINDS, *(key for _, keys in _KINDS.values() for key in keys))
        raise entry.error(f"needs exactly one of {', '.join(_KINDS)}")
    read, options = _KINDS[kinds[0]]
    entry.allow(*kinds, *options)
    with entry.blamed():
        return read(entry, points)


def _lines(entry: Entry, corners: list[Point]) -> Shapes:
    if any(start == end for start, end in pairwise(corners)):
        raise entry.error("has the same point twice in a row")
    return [Line(start, end) for start, end in pairwise(corners)]


def _line(entry: Entry, points: Points) -> Shapes:
    return _lines(entry, points.several(entry["line"], 2))


def _polygon(entry: Entry, points: Points) -> Shapes:
    corners = points.several(entry["polygon"], 3)
    return _lines(entry, corners if corners[0] == corners[-1] else [*corners, corners[0]])


def _rectangle(entry: Entry, points: Points) -> Shapes:
    (x0, x1), (y0, y1) = map(sorted, zip(*points.several(entry["rectangle"], 2, 2), strict=True))
    if x0 == x1 or y0 == y1:
        raise entry.error("needs two opposite corners")
    return _lines(entry, [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)])


def _arc(entry: Entry, points: Points) -> Shapes:
    start, end = points.several(entry["arc"], 2, 2)
    through = points(entry["through"]) if entry["through"] else None
    if entry["angle"] and not entry["radii"]:
        raise entry["angle"].error("turns an ellipse, so it needs radii")
    if not entry["centre"]:
        if through is None or entry["radii"]:
            raise entry.error("needs a centre or, for a circle, a point to pass through")
        return [arc_through(start, through, end)]
    radii = _radii(entry) if entry["radii"] else None
    arc = arc_about(start, end, points(entry["centre"]), radii, _tilt(entry), through)
    if through is None and is_half_turn(arc):
        raise entry.error("is half a turn: add through = a point on the side where it runs")
    return [arc]


def _circle(entry: Entry, points: Points) -> Shapes:
    radius = _radius(entry["radius"])
    return [Arc(points(entry["circle"]), (radius, radius), 0.0, TURN)]


def _ellipse(entry: Entry, points: Points) -> Shapes:
    return [Arc(points(entry["ellipse"]), _radii(entry), 0.0, TURN, _tilt(entry))]


def _spline(entry: Entry, points: Points) -> Shapes:
    given = entry["directions"]
    directions = given.pair(_coordinates, "a vector for each end") if given else ()
    return [spline_through(points.several(entry["spline"], 2 if given else 3), directions)]


def _nurbs(entry: Entry, points: Points) -> Shapes:
    control = np.array(points.several(entry["nurbs"], 2))
    degree = entry["degree"].number(min(3, len(control) - 1))
    if degree != int(degree) or not 1 <= degree < len(control):
        raise entry["degree"].mismatch(f"a whole number from 1 to {len(control) - 1}")
    knots, weights = (
        np.array([item.number() for item in entry[key].items()]) if entry[key] else None
        for key in ("knots", "weights")
    )
    if knots is None:
        knots = uniform_knots(len(control), int(degree))
    span = entry["span"].pair(Entry.number, "two knot values") if entry["span"] else None
    return nurbs_pieces(int(degree), knots, control, weights, span)


def _radius(entry: Entry) -> float:
    if not 1 / MAX_COORDINATE <= (radius := entry.positive()) <= MAX_COORDINATE:
        raise entry.error(f"must lie between {1 / MAX_COORDINATE:g} and {MAX_COORDINATE:g}")
    return radius


def _radii(entry: Entry) -> tuple[float, float]:
    return entry["radii"].pair(_radius, "a pair of half-axes")


def _tilt(entry: Entry) -> float:
    return math.radians(entry["angle"].number(0))


_KINDS: Mapping[str, tuple[Callable[[Entry, Points], Shapes], tuple[str, ...]]] = {
    "line": (_line, ()),
    "arc": (_arc, ("centre", "through", "radii", "angle")),
    "circle": (_circle, ("radius",)),
    "ellipse": (_ellipse, ("radii", "angle")),
    "rectangle": (_rectangle, ()),
    "polygon": (_polygon, ()),
    "spline": (_spline, ("directions",)),
    "nurbs": (_nurbs, ("degree", "knots", "weights", "span")),
}
