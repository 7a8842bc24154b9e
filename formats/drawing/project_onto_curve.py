"""The place of a point on a curve, or beside it."""

import cmath

import numpy as np

from gidcompat.formats.drawing.arcs import on_unit_circle
from gidcompat.model.arrays import Floats, cross, norm
from gidcompat.model.curves.curve_shapes import Arc, Line, Shape, length

JOIN = 1e-5  # parts are joined across gaps up to this fraction of the drawing's extent
# A point with rounded coordinates is on a curve if within this fraction of its length.
_TYPED_ON_LINE, _TYPED_ON_CURVE = 1e-5, 1e-4
_SAMPLES, _SAMPLES_PER_KNOT = 256, 8
_PAIRS_AT_ONCE = 1_000_000
_STEP = 1e-5  # of the parameter, for a tangent
_ITERATIONS = 8
_TINY = np.finfo(np.float64).tiny


def typing_error(shape: Shape) -> float:
    """How far from a curve a point may be typed that is meant to lie on it."""
    return (_TYPED_ON_LINE if isinstance(shape, Line) else _TYPED_ON_CURVE) * length(shape)


def sample_parameters(shape: Shape) -> Floats:
    """From 0 to 1, close enough to follow every bend."""
    if isinstance(shape, Line):
        return np.array([0.0, 1.0])
    knots = 0 if isinstance(shape, Arc) else len(shape.knots)
    return np.linspace(0, 1, max(_SAMPLES, _SAMPLES_PER_KNOT * knots) + 1)


def project(shape: Shape, points: Floats) -> tuple[Floats, Floats]:
    """The parameter of each point, and its distance from the curve. Exact near the curve."""
    if isinstance(shape, Line):
        chord = np.subtract(shape.end, shape.start)
        t = (points - shape.start) @ chord / (chord @ chord)
    elif isinstance(shape, Arc):
        halfway = cmath.rect(1, shape.start + shape.sweep / 2)
        t = 0.5 + np.angle(on_unit_circle(shape, points) / halfway) / shape.sweep
    else:
        t = _nearest_parameters(shape, points)
    t = t.clip(0, 1)
    return t, norm(shape.at(t) - points)


def offsets(shape: Shape, points: Floats) -> Floats:
    """How far each point lies to the left of a curve, or of the tangent at its nearer end."""
    t, _ = project(shape, points)
    tangents = _tangents(shape, t)
    return np.asarray(cross(tangents, points - shape.at(t)) / norm(tangents).clip(_TINY))


def _tangents(shape: Shape, t: Floats) -> Floats:
    if isinstance(shape, Line):
        return np.asarray(np.subtract(shape.end, shape.start), dtype=np.float64)
    before, after = (t - _STEP).clip(0), (t + _STEP).clip(max=1)
    return np.asarray((shape.at(after) - shape.at(before)) / (after - before)[..., None])


def _nearest_parameters(shape: Shape, points: Floats) -> Floats:
    """Gauss-Newton steps from the nearest of many points, none of which is an end."""
    grid = sample_parameters(shape)
    middles = (grid[1:] + grid[:-1]) / 2
    places = shape.at(middles)
    batches = np.array_split(points, 1 + len(points) * len(grid) // _PAIRS_AT_ONCE)
    t = middles[np.concatenate([norm(some[:, None] - places).argmin(axis=1) for some in batches])]
    for _ in range(_ITERATIONS):
        tangents = _tangents(shape, t)
        speed = (tangents**2).sum(axis=1).clip(_TINY)
        step = ((points - shape.at(t)) * tangents).sum(axis=1) / speed
        t = (t + step.clip(-grid[1], grid[1])).clip(0, 1)
    return np.asarray(t)
