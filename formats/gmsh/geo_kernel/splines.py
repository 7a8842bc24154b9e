"""The free curves of Gmsh's two kernels. One whose last point is its first is periodic."""

from collections.abc import Sequence

import numpy as np

from gidcompat.model.arrays import Floats, norm
from gidcompat.model.curves.curve_shapes import Nurbs, Point, Spline
from gidcompat.model.errors import FormatError

_CUBIC = 3


def polyline(places: Sequence[Point]) -> Nurbs:
    return _clamped(_distinct(places), 1)


def bezier(places: Sequence[Point]) -> Nurbs:
    return _clamped(np.array(places), len(places) - 1)


def uniform_b_spline(places: Sequence[Point], start: int = 0) -> Nurbs:
    """A periodic one begins near the point ``start``, but not at it."""
    if places[0] != places[-1]:
        return _clamped(np.array(places), min(_CUBIC, len(places) - 1))
    count = len(places) - 1
    points = np.array(places)[(start + np.arange(-1, count + 2)) % count]
    return Nurbs(_CUBIC, np.arange(-3.0, count + 4), points, None, (0.0, float(count)))


def catmull_rom(places: Sequence[Point]) -> Spline:
    """The built-in kernel's ``Spline``."""
    points = np.array(places)
    slopes = np.gradient(points, axis=0)
    if places[0] == places[-1]:
        slopes[[0, -1]] = (points[1] - points[-2]) / 2
    return Spline(np.arange(len(points), dtype=np.float64), points, slopes, (0, len(points) - 1))


def chord_length_spline(places: Sequence[Point]) -> Spline:
    """OpenCASCADE's ``Spline``. At an end it follows the polynomial through the nearest points."""
    from scipy.interpolate import CubicSpline

    points = _distinct(places)
    knots = np.r_[0, norm(np.diff(points, axis=0)).cumsum()]
    closed = places[0] == places[-1]
    near = min(_CUBIC + 1, len(points) - closed)
    first = CubicSpline(knots[:near], points[:near])(0, 1)
    last = first if closed else CubicSpline(knots[-near:], points[-near:])(knots[-1], 1)
    slopes = CubicSpline(knots, points, bc_type=((1, first), (1, last)))(knots, 1)
    return Spline(knots, points, slopes, (0.0, float(knots[-1])))


def _distinct(places: Sequence[Point]) -> Floats:
    points = np.array(places)
    if not np.diff(points, axis=0).any(axis=1).all():
        raise FormatError("two of its points, one after the other, are at the same place")
    return points


def _clamped(points: Floats, degree: int) -> Nurbs:
    knots = np.pad(np.linspace(0, 1, len(points) - degree + 1), degree, mode="edge")
    return Nurbs(degree, knots, points, None, (0.0, 1.0))
