"""Least-squares fits of lines, circles, ellipses and splines to points."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from gidcompat.adapt.outline.side_chains import chord_lengths
from gidcompat.model.arrays import Floats, cross, norm, turn_left
from gidcompat.model.curves.curve_shapes import Arc, Line, Nurbs, Point, Shape, Spline

Distances: TypeAlias = Callable[[Floats, Floats], Floats]
"""Fits a curve to one array of points, and returns the distances of a second array from it."""

SplineEnd: TypeAlias = Literal["not-a-knot"] | tuple[Literal[1], Floats]  # free, or a unit tangent
SplineEnds: TypeAlias = Literal["not-a-knot", "periodic"] | tuple[SplineEnd, SplineEnd]

_KNOT_SPACING = 300  # times the noise: closer knots would turn rounding into curvature
_LEAST_SPANS = 16  # however noisy the points, or the spline would cut across their bends


@dataclass(frozen=True, eq=False)
class CurveFit:
    """A shape, and the parameter at each point that it was fitted to."""

    shape: Shape
    parameters: Floats

    def distances(self, points: Floats) -> Floats:
        return norm(self.shape.at(self.parameters) - points)


def line_distances(points: Floats, others: Floats) -> Floats:
    chord = points[-1] - points[0]
    if not chord.any():
        return norm(others - points[0])
    return np.asarray(np.abs(cross(chord, others - points[0])) / norm(chord))


def circle_distances(points: Floats, others: Floats) -> Floats:
    """Uses the implicit equation, which stays well conditioned for any radius."""
    origin, scale = _centroid_and_scale(points)
    a, b, c, d = weights = _null_vector(_circle_terms((points - origin) / scale))
    residual = _circle_terms((others - origin) / scale) @ weights
    discriminant = b * b + c * c - 4 * a * d
    root = np.sqrt(np.abs(discriminant)) + np.sqrt(np.abs(discriminant + 4 * a * residual))
    return np.asarray(2 * scale * np.abs(residual) / root)


def fit_line(points: Floats) -> CurveFit:
    chord = points[-1] - points[0]
    return CurveFit(
        Line(_point(points[0]), _point(points[-1])), _normalised((points - points[0]) @ chord)
    )


def fit_circle(points: Floats) -> CurveFit:
    """The points must not lie on a line."""
    origin, scale = _centroid_and_scale(points)
    a, b, c, _ = _null_vector(_circle_terms((points - origin) / scale))
    centre = origin - scale * np.array([b, c]) / (2 * a)
    radius = float(norm(points - centre).mean())
    return _arc(points, centre, (radius, radius), 0.0)


def fit_ellipse(points: Floats) -> CurveFit | None:
    """The conic nearest to the points, if it is an ellipse."""
    origin, scale = _centroid_and_scale(points)
    x, y = ((points - origin) / scale).T
    terms = np.column_stack([x * x, np.sqrt(2) * x * y, y * y, x, y, np.ones(len(x))])
    xx, xy, yy, *linear, constant = _null_vector(terms)
    form = np.array([[xx, xy / np.sqrt(2)], [xy / np.sqrt(2), yy]])
    if np.linalg.det(form) <= 1e-8 * np.trace(form) ** 2:
        return None
    centre = np.linalg.solve(form, linear) / -2
    eigenvalues, axes = np.linalg.eigh(form / (centre @ form @ centre - constant))
    if eigenvalues[0] <= 0:
        return None
    major, minor = (scale / np.sqrt(eigenvalues)).tolist()
    tilt = float(np.arctan2(axes[1, 0], axes[0, 0]) + np.pi / 2) % np.pi - np.pi / 2
    return _arc(points, origin + scale * centre, (major, minor), tilt)


def fit_spline(points: Floats, noise: float, ends: SplineEnds = "not-a-knot") -> CurveFit:
    """A cubic spline, parametrised by chord length."""
    from scipy.interpolate import CubicSpline

    along = np.append(0, np.cumsum(chord_lengths(points)))
    spacing = min(_KNOT_SPACING * noise, along[-1] / _LEAST_SPANS)
    _, kept = np.unique(np.floor(along / spacing), return_index=True)
    kept = np.append(kept[along[kept] < along[-1] - spacing / 2], len(points) - 1)
    knots = along[kept]
    curve = CubicSpline(knots, points[kept], bc_type=ends)
    spline = Spline(knots, points[kept], curve(knots, 1), (0.0, float(along[-1])))
    return CurveFit(spline, _normalised(along))


def snap_ends(shape: Shape, start: Floats, end: Floats) -> Shape:
    """The shape under the small similarity transform that puts its ends on two points."""
    if isinstance(shape, Line):
        return Line(_point(start), _point(end))
    first, last = shape.at(np.array([0.0, 1.0]))
    ratio = complex(*(end - start)) / complex(*(last - first)) if (start != end).any() else 1 + 0j

    def turned(vectors: Floats) -> Floats:
        return ratio.real * vectors + ratio.imag * turn_left(vectors)

    if isinstance(shape, Nurbs):
        return replace(shape, points=start + turned(shape.points - first))
    if isinstance(shape, Spline):
        points = start + turned(shape.points - first)
        return replace(shape, points=points, slopes=turned(shape.slopes))
    return replace(
        shape,
        centre=_point(start + turned(shape.centre - first)),
        radii=(abs(ratio) * shape.radii[0], abs(ratio) * shape.radii[1]),
        tilt=shape.tilt + float(np.angle(ratio)),
    )


def _arc(points: Floats, centre: Floats, radii: tuple[float, float], tilt: float) -> CurveFit:
    axis = np.array([np.cos(tilt), np.sin(tilt)])
    offsets = points - centre
    angles = np.unwrap(np.arctan2(cross(axis, offsets) / radii[1], offsets @ axis / radii[0]))
    arc = Arc(_point(centre), radii, float(angles[0]), float(angles[-1] - angles[0]), tilt)
    return CurveFit(arc, _normalised(angles))


def _normalised(values: Floats) -> Floats:
    """The values scaled to run from 0 to 1."""
    return np.asarray((values - values[0]) / ((values[-1] - values[0]) or 1.0))


def _centroid_and_scale(points: Floats) -> tuple[Floats, float]:
    origin = points.mean(axis=0)
    return origin, float(np.sqrt(np.mean(norm(points - origin) ** 2)))


def _circle_terms(points: Floats) -> Floats:
    return np.column_stack([norm(points) ** 2, points, np.ones(len(points))])


def _null_vector(terms: Floats) -> Floats:
    """The unit vector v that minimises the norm of ``terms @ v``."""
    return np.asarray(np.linalg.svd(terms, full_matrices=len(terms) < terms.shape[1])[2][-1])


def _point(xy: Floats) -> Point:
    return float(xy[0]), float(xy[1])
