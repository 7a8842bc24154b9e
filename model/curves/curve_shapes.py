"""Plane curves, each traced by a parameter from 0 to 1."""

import math
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats, cross, norm

Point: TypeAlias = tuple[float, float]

_NEARBY = 1e-7  # in a curve's parameter
_SMALLEST_CORNER = np.radians(0.5)


@dataclass(frozen=True)
class Line:
    """A straight line.

    ``at(t)`` gives the points (..., 2) at an array of parameters from 0 to 1.

    Attributes
    ----------
    start, end : tuple of float
        x and y.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Line
    >>> Line((0, 0), (4, 2)).at(np.array([0.5])).tolist()
    [[2.0, 1.0]]
    """

    start: Point
    end: Point

    def at(self, t: Floats) -> Floats:
        start, end = np.array(self.start), np.array(self.end)
        return np.asarray(start + t[..., None] * (end - start))

    def part(self, first: float, last: float) -> Self:
        (x0, y0), (x1, y1) = self.at(np.array([first, last])).tolist()
        return replace(self, start=(x0, y0), end=(x1, y1))


@dataclass(frozen=True)
class Arc:
    """Part of a circle or an ellipse.

    ``at(t)`` gives the points (..., 2) at an array of parameters from 0 to 1.

    Attributes
    ----------
    centre : tuple of float
        x and y.
    radii : tuple of float
        Along the first axis and the second.
    start : float
        The eccentric angle from the first axis, in radians.
    sweep : float
        In radians; positive is anticlockwise.
    tilt : float
        The angle from x to the first axis, in radians.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Arc
    >>> Arc((0, 0), (3, 2), start=0, sweep=np.pi / 2).at(np.array([0, 1])).round(9).tolist()
    [[3.0, 0.0], [0.0, 2.0]]
    """

    centre: Point
    radii: tuple[float, float]
    start: float
    sweep: float
    tilt: float = 0.0

    def at(self, t: Floats) -> Floats:
        angle = self.start + t * self.sweep
        u, v = self.radii[0] * np.cos(angle), self.radii[1] * np.sin(angle)
        cos, sin = np.cos(self.tilt), np.sin(self.tilt)
        x, y = self.centre
        return np.stack([x + cos * u - sin * v, y + sin * u + cos * v], axis=-1)

    def part(self, first: float, last: float) -> Self:
        start, sweep = self.start + first * self.sweep, (last - first) * self.sweep
        return replace(self, start=start, sweep=sweep)


@dataclass(frozen=True, eq=False)
class Spline:
    """A piecewise cubic Hermite curve.

    ``at(t)`` gives the points (..., 2) at an array of parameters from 0 to 1.

    Attributes
    ----------
    knots : ndarray, shape (knots,)
        Rising values of the spline's own parameter.
    points, slopes : ndarray, shape (knots, 2)
        The position at each knot, and its derivative by that parameter.
    span : tuple of float
        The knot values at which the curve starts and ends.

    Examples
    --------
    The parabola y = x ** 2:

    >>> import numpy as np
    >>> from gidcompat import Spline
    >>> points, slopes = np.array([(0, 0), (2, 4)]), np.array([(1, 0), (1, 4)])
    >>> Spline(np.array([0, 2]), points, slopes, span=(0, 2)).at(np.array([0.5])).tolist()
    [[1.0, 1.0]]
    """

    knots: Floats
    points: Floats
    slopes: Floats
    span: tuple[float, float]

    def at(self, t: Floats) -> Floats:
        u = self.span[0] + t * (self.span[1] - self.span[0])
        i = (np.searchsorted(self.knots, u) - 1).clip(0, len(self.knots) - 2)
        width = (self.knots[i + 1] - self.knots[i])[..., None]
        s = (u - self.knots[i])[..., None] / width
        chord = self.points[i + 1] - self.points[i]
        bulge = (1 - s) * (width * self.slopes[i] - chord) - s * (
            width * self.slopes[i + 1] - chord
        )
        return np.asarray(self.points[i] + s * chord + s * (1 - s) * bulge)

    def part(self, first: float, last: float) -> Self:
        start, width = self.span[0], self.span[1] - self.span[0]
        return replace(self, span=(start + first * width, start + last * width))


@dataclass(frozen=True, eq=False)
class Nurbs:
    """A B-spline curve of any degree, rational or not, as CAD programs store it.

    ``at(t)`` gives the points (..., 2) at an array of parameters from 0 to 1.

    Attributes
    ----------
    degree : int
        1 or more.
    knots : ndarray, shape (points + degree + 1,)
        Values of the curve's own parameter, which never fall. The ends need not be repeated.
    points : ndarray, shape (points, 2)
        The control points.
    weights : ndarray, shape (points,), or None
        Positive. None if the curve is not rational.
    span : tuple of float
        The knot values at which the curve starts and ends, in either order. The whole curve is
        ``(knots[degree], knots[-degree - 1])``.

    Examples
    --------
    A quarter of the unit circle:

    >>> import numpy as np
    >>> from gidcompat import Nurbs
    >>> knots, points = np.array([0, 0, 0, 1, 1, 1]), np.array([(1, 0), (1, 1), (0, 1)])
    >>> quarter = Nurbs(2, knots, points, np.array([1, 0.5**0.5, 1]), span=(0, 1))
    >>> quarter.at(np.array([0.5])).round(4).tolist()
    [[0.7071, 0.7071]]
    """

    degree: int
    knots: Floats
    points: Floats
    weights: Floats | None
    span: tuple[float, float]

    def at(self, t: Floats) -> Floats:
        """De Boor's algorithm, in homogeneous coordinates."""
        degree, knots, count = self.degree, self.knots, len(self.points)
        u = np.asarray(self.span[0] + t * (self.span[1] - self.span[0]))[..., None]
        pieces = degree + np.flatnonzero(np.diff(knots[degree : count + 1]) > 0)
        piece = pieces[(np.searchsorted(knots[pieces], u, side="right") - 1).clip(0)]
        weights = np.ones(count) if self.weights is None else self.weights
        active = piece + np.arange(-degree, 1)
        blend = np.column_stack([self.points * weights[:, None], weights])[active]
        for level in range(1, degree + 1):
            low, high = (
                knots[active[..., level:]],
                knots[active[..., 1 : degree + 2 - level] + degree],
            )
            share = ((u - low) / (high - low))[..., None]
            blend = (1 - share) * blend[..., :-1, :] + share * blend[..., 1:, :]
        return np.asarray(blend[..., 0, :-1] / blend[..., 0, -1:])

    def part(self, first: float, last: float) -> Self:
        start, width = self.span[0], self.span[1] - self.span[0]
        return replace(self, span=(start + first * width, start + last * width))

    def corners(self) -> Floats:
        """The rising parameters, between 0 and 1, at which the tangent jumps.

        A mesh has a node there only if the curve is cut there into parts.
        """
        values, repeats = np.unique(self.knots, return_counts=True)
        t = np.sort((values[repeats >= self.degree] - self.span[0]) / (self.span[1] - self.span[0]))
        t = t[(t > _NEARBY) & (t < 1 - _NEARBY)]
        before, here, after = (self.at(t + step) for step in (-_NEARBY, 0, _NEARBY))
        into, out = here - before, after - here
        turns = np.arctan2(cross(into, out), (into * out).sum(axis=-1))
        return np.asarray(t[np.abs(turns) > _SMALLEST_CORNER])


Shape: TypeAlias = Line | Arc | Spline | Nurbs


def end_directions(shape: Shape) -> Floats:
    """(2, 2): short vectors into a curve, from its start and from its end."""
    first, second, last_but_one, last = shape.at(np.array([0, 1e-3, 1 - 1e-3, 1]))
    return np.array([second - first, last_but_one - last])


def length(shape: Shape) -> float:
    """The length of a curve, extrapolated from two inscribed polygons."""
    if isinstance(shape, Line):
        return math.dist(shape.start, shape.end)
    points = shape.at(np.linspace(0, 1, 1025))
    fine, coarse = (norm(np.diff(points[::step], axis=0)).sum() for step in (1, 2))
    return float(4 * fine - coarse) / 3
