"""The curves of a ``.geo`` file, from the points that define them."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gidcompat.formats.drawing.arcs import arc_about
from gidcompat.formats.gmsh.geo_kernel import splines
from gidcompat.model.curves.curve_shapes import Arc, Line, Point, Shape
from gidcompat.model.errors import FormatError

_DEGENERATE = 1e-10


def _line(points: Sequence[Point]) -> Shape:
    if len(points) > 2:
        return splines.polyline(points)
    if points[0] == points[1]:
        raise FormatError("its ends are at the same place")
    return Line(*points)


def _circle(points: Sequence[Point]) -> Arc:
    """Gmsh's own kernel draws half a turn anticlockwise."""
    start, centre, end = points
    arc = arc_about(start, end, centre)
    return replace(arc, sweep=math.pi) if _is_half(arc) else arc


def _opencascade_circle(points: Sequence[Point]) -> Arc:
    """This kernel draws it clockwise, unless rounding takes the centre off the diameter."""
    arc = _circle(points)
    if not _is_half(arc):
        return arc
    start, centre, end = (complex(*point) for point in points)
    if ((start - centre).conjugate() * (end - centre)).imag:
        raise FormatError(
            "it is half a turn, and OpenCASCADE may take either side; split it in two"
        )
    return replace(arc, sweep=-math.pi)


def _ellipse(points: Sequence[Point]) -> Arc:
    """Start, centre, a point on the major axis, end. The start may stand for the third."""
    start, centre, major, end = points if len(points) == 4 else (*points[:2], *points[::2])
    tilt = cmath.phase(complex(*major) - complex(*centre))
    a, b = ((complex(*p) - complex(*centre)) * cmath.rect(1, -tilt) for p in (start, end))
    # Each end gives one equation, linear in the inverse squares of the half-axes.
    determinant = (a.real * b.imag) ** 2 - (b.real * a.imag) ** 2
    across, along = b.imag**2 - a.imag**2, a.real**2 - b.real**2
    clear = abs(determinant) > _DEGENERATE * (abs(a) * abs(b)) ** 2
    if not clear or determinant * across <= 0 or determinant * along <= 0:
        raise FormatError("its points do not fix one ellipse; split the arc where it meets an axis")
    radii = math.sqrt(determinant / across), math.sqrt(determinant / along)
    return arc_about(start, end, centre, radii, tilt)


def _is_half(arc: Arc) -> bool:
    return math.isclose(abs(arc.sweep), math.pi)


class CurveKind(NamedTuple):
    draw: Callable[[Sequence[Point]], Shape]
    fewest: int = 2  # points
    most: float = math.inf


_BUILT_IN: Mapping[str, CurveKind] = {
    "Line": CurveKind(_line),
    "Circle": CurveKind(_circle, 3, 3),
    "Ellipse": CurveKind(_ellipse, 3, 4),
    "Ellipsis": CurveKind(_ellipse, 4, 4),
    "Spline": CurveKind(splines.catmull_rom),
    "CatmullRom": CurveKind(splines.catmull_rom),
    "BSpline": CurveKind(splines.uniform_b_spline),
    "Bezier": CurveKind(splines.bezier, 2, 26),
}
_OPENCASCADE: Mapping[str, CurveKind] = {
    **_BUILT_IN,
    "Line": CurveKind(_line, 2, 2),
    "Circle": CurveKind(_opencascade_circle, 3, 3),
    "BSpline": CurveKind(partial(splines.uniform_b_spline, start=1)),
    "Spline": CurveKind(splines.chord_length_spline),
    "CatmullRom": CurveKind(splines.chord_length_spline),
}


def curve_kind(word: str, opencascade: bool) -> CurveKind:
    return (_OPENCASCADE if opencascade else _BUILT_IN)[word]
