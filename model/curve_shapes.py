"""Plane curves, each traced by a parameter from 0 to 1."""

from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats, norm

Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Line:
    """A straight line."""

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
    """Part of a circle or ellipse. Angles are radians; a positive sweep is anticlockwise."""

    centre: Point
    radii: tuple[float, float]
    start: float  # eccentric angle from the first axis
    sweep: float
    tilt: float = 0.0  # of the first axis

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
    """A piecewise cubic, given by its points and derivatives at rising knots."""

    knots: Floats
    points: Floats  # (knots, 2)
    slopes: Floats  # (knots, 2), per unit of the knots
    span: tuple[float, float]  # the knot values at parameters 0 and 1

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
