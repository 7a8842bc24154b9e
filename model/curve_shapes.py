"""Plane curves, each traced by a parameter from 0 to 1."""

from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats, norm

Point: TypeAlias = tuple[float, float]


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


Shape: TypeAlias = Line | Arc | Spline


def end_directions(shape: Shape) -> Floats:
    """(2, 2): short vectors into a curve, from its start and from its end."""
    first, second, last_but_one, last = shape.at(np.array([0, 1e-3, 1 - 1e-3, 1]))
    return np.array([second - first, last_but_one - last])


def length(shape: Shape) -> float:
    """The length of a curve, extrapolated from two inscribed polygons."""
    points = shape.at(np.linspace(0, 1, 3 if isinstance(shape, Line) else 1025))
    fine, coarse = (norm(np.diff(points[::step], axis=0)).sum() for step in (1, 2))
    return float(4 * fine - coarse) / 3
