"""Splines from the points or the coefficients that define them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gidcompat.model.arrays import Floats, norm
from gidcompat.model.curves.curve_shapes import Line, Nurbs, Point, Shape, Spline
from gidcompat.model.errors import FormatError

MAX_DEGREE = 25


def spline_through(points: Sequence[Point], directions: Sequence[Point] = ()) -> Spline:
    """The cubic spline through points, with the chords' length as its parameter.

    Without ``directions`` at the ends it is periodic if closed, and otherwise not-a-knot.
    """
    from scipy.interpolate import CubicSpline

    places = np.array(points, dtype=np.float64)
    chords = norm(np.diff(places, axis=0))
    knots = np.append(0, chords.cumsum()) / (chords.sum() or 1)
    if not (np.diff(knots) > 0).all():
        raise FormatError("it has the same point twice in a row")
    local = places - places[0]
    if directions:
        ends = np.array(directions, dtype=np.float64)
        if not norm(ends).all():
            raise FormatError("a direction cannot be [0, 0]")
        first, last = chords.sum() * ends / norm(ends)[:, None]
        curve = CubicSpline(knots, local, bc_type=((1, first), (1, last)))
    elif points[0] == points[-1]:
        if len(points) < 4:
            raise FormatError("it is closed, so it needs three different points or more")
        curve = CubicSpline(knots, local, bc_type="periodic")
    else:
        curve = CubicSpline(knots, local)
    return Spline(knots, places, np.asarray(curve(knots, 1)), (0.0, float(knots[-1])))


def uniform_knots(count: int, degree: int) -> Floats:
    """Even knots for a curve that starts at its first control point and ends at its last."""
    return np.arange(-degree, count + 1.0).clip(0, max(count - degree, 0))


def nurbs_pieces(
    degree: int,
    knots: Floats,
    points: Floats,
    weights: Floats | None = None,
    span: tuple[float, float] | None = None,
) -> list[Shape]:
    """A checked NURBS curve, cut at its corners."""
    count = len(points)
    if not 1 <= degree <= MAX_DEGREE:
        raise FormatError(f"its degree must lie between 1 and {MAX_DEGREE}")
    if count <= degree:
        raise FormatError(f"it needs {degree + 1} control points or more for degree {degree}")
    if len(knots) != count + degree + 1:
        wanted = f"{count + degree + 1} knots (points + degree + 1)"
        raise FormatError(f"it needs {wanted}, not {len(knots)}")
    low, high = float(knots[degree]), float(knots[count])
    if not (np.isfinite(knots).all() and (np.diff(knots) >= 0).all() and low < high):
        raise FormatError("its knots must rise")
    inner = knots[(low < knots) & (knots < high)]
    if (inner[degree:] == inner[:-degree]).any():
        raise FormatError("a knot is repeated more often than the degree, which breaks the curve")
    if weights is not None and not (len(weights) == count and (weights > 0).all()):
        raise FormatError("it needs a positive weight for each control point")
    if span and not low <= min(span) < max(span) <= high:
        raise FormatError(f"its span must be two different knot values from {low:g} to {high:g}")
    curve = Nurbs(degree, knots, points, weights, span or (low, high))
    pieces = [curve.part(*ends) for ends in pairwise([0, *curve.corners().tolist(), 1])]
    if degree > 1:
        return list(pieces)
    ends = (piece.at(np.array([0.0, 1.0])).tolist() for piece in pieces)
    return [Line((x0, y0), (x1, y1)) for (x0, y0), (x1, y1) in ends]
