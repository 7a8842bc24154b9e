"""OpenCASCADE's circles, ellipses, disks and rectangles, which bring their own points."""

import math
from collections.abc import Sequence

import numpy as np

from gidcompat.formats.drawing.sketch import Label
from gidcompat.formats.gmsh.geo_kernel.entities import GeoCurve, GeoPoint, GeoSurface, Run
from gidcompat.model.curves.curve_shapes import Arc, Line, Point

_TURN = 2 * math.pi
_CLOSED = 1e-9  # radians short of a whole turn


def conic(numbers: Sequence[float], radii: int, label: Label) -> GeoCurve:
    """x, y, z, one or two radii, and perhaps the last angle or both."""
    (x, y, z), a, b, angles = numbers[:3], numbers[3], numbers[2 + radii], numbers[3 + radii :]
    if len(angles) > 2:
        raise label.error("has too many numbers")
    if min(a, b) <= 0:
        raise label.error("needs a positive radius")
    if b > a:
        raise label.error("has a second radius larger than its first, which Gmsh refuses")
    first, last = ((0.0, _TURN), (0.0, *angles), angles)[len(angles)]
    sweep = (last - first) % _TURN
    closed = min(sweep, _TURN - sweep) < _CLOSED
    arc = Arc((x, y), (a, b), first, _TURN if closed else sweep)
    start, end = (GeoPoint((u, v), z, label) for u, v in arc.at(np.array([0.0, 1.0])).tolist())
    return GeoCurve(arc, [start, start if closed else end], label)


def disk(numbers: Sequence[float], label: Label) -> GeoSurface:
    if len(numbers) not in (4, 5):
        raise label.error("needs x, y, z and one or two radii")
    rim = conic(numbers, len(numbers) - 3, label)
    return GeoSurface([[Run(rim)]], [rim], label)


def rectangle(numbers: Sequence[float], label: Label) -> GeoSurface:
    if len(numbers) not in (5, 6) or not (numbers[3] and numbers[4]):
        raise label.error("needs x, y, z, a width, a height and perhaps a radius")
    x, y, z, width, height, radius = (*numbers, 0.0)[:6]
    shapes = (
        _rounded(x, y, width, height, radius, label)
        if radius > 0
        else _polygon([(x, y), (x + width, y), (x + width, y + height), (x, y + height)])
    )
    corners = [GeoPoint(s.start if isinstance(s, Line) else _start(s), z, label) for s in shapes]
    sides = [
        GeoCurve(shape, [start, end], label)
        for shape, start, end in zip(shapes, corners, [*corners[1:], corners[0]], strict=True)
    ]
    return GeoSurface([list(map(Run, sides))], sides, label)


def _polygon(corners: Sequence[Point]) -> list[Line | Arc]:
    return list(map(Line, corners, [*corners[1:], corners[0]]))


def _rounded(x: float, y: float, w: float, h: float, r: float, label: Label) -> list[Line | Arc]:
    if 2 * r >= min(abs(w), abs(h)):
        raise label.error("has a radius too large for its sides")
    (left, right), (low, high) = sorted((x + 0, x + w)), sorted((y + 0, y + h))
    centres = [
        (right - r, low + r),
        (right - r, high - r),
        (left + r, high - r),
        (left + r, low + r),
    ]
    arcs = [Arc(c, (r, r), (i - 1) * _TURN / 4, _TURN / 4) for i, c in enumerate(centres)]
    sides = [
        Line((left + r, low), (right - r, low)),
        Line((right, low + r), (right, high - r)),
        Line((right - r, high), (left + r, high)),
        Line((left, high - r), (left, low + r)),
    ]
    return [shape for pair in zip(sides, arcs, strict=True) for shape in pair]


def _start(arc: Arc) -> Point:
    x, y = arc.at(np.array(0.0)).tolist()
    return x, y
