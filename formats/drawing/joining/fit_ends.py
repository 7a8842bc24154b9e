"""Bend a curve a little, so that it ends exactly at two points."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gidcompat.formats.drawing.arcs import TURN, on_unit_circle
from gidcompat.model.arrays import Floats, norm
from gidcompat.model.curves.curve_shapes import Arc, Line, Nurbs, Shape, Spline

_ENDS = np.array([0.0, 1.0])
_CLOSED = 1e-9  # of a curve's size
_ROUND_OFF = 4 * np.finfo(np.float64).eps


def end_points(shape: Shape) -> Floats:
    """(2, 2): where a curve starts and ends."""
    return np.array([shape.start, shape.end], float) if isinstance(shape, Line) else shape.at(_ENDS)


def is_closed(shapes: Sequence[Shape]) -> bool:
    """Whether curves that run end to end come back to their start."""
    ends = np.array([end_points(shapes[0])[0], end_points(shapes[-1])[1]])
    size = norm(shapes[0].at(np.array(0.5)) - ends[0])
    return bool(math.dist(*ends) <= _CLOSED * size + _ROUND_OFF * np.abs(ends).max())


def with_ends(shape: Shape, ends: Floats) -> Shape:
    """A curve of the same kind between ``ends`` (2, 2), which lie near its own."""
    misses = ends - end_points(shape)
    if np.abs(misses).max() <= _ROUND_OFF * np.abs(ends).max():
        return shape
    if isinstance(shape, Line):
        (x0, y0), (x1, y1) = ends.tolist()
        return Line((x0, y0), (x1, y1))
    if isinstance(shape, Arc):
        return _fitted_arc(shape, ends)
    return _sheared(shape, misses)


def _fitted_arc(arc: Arc, ends: Floats) -> Arc:
    """The ends slide along the arc, and it is turned and scaled to take up the rest."""
    angles = arc.start + arc.sweep * _ENDS
    first, last = np.angle(on_unit_circle(arc, ends) / np.exp(1j * angles)).tolist()
    closed = bool((ends[0] == ends[1]).all())
    sweep = math.copysign(TURN, arc.sweep) if closed else arc.sweep + last - first
    arc = replace(arc, start=arc.start + first, sweep=sweep)
    old = end_points(replace(arc, centre=(0.0, 0.0))) @ [1, 1j]
    new = ends @ [1, 1j]
    factor = 1 if closed else complex((new[1] - new[0]) / (old[1] - old[0]))
    centre = complex(new[0] - factor * old[0])
    radii = arc.radii[0] * abs(factor), arc.radii[1] * abs(factor)
    tilt = arc.tilt + cmath.phase(factor)
    return replace(arc, centre=(centre.real, centre.imag), radii=radii, tilt=tilt)


def _sheared(shape: Spline | Nurbs, misses: Floats) -> Shape:
    """Each defining point moves by a share of the ends' misses that is linear in a ramp."""
    if isinstance(shape, Spline):
        rate = (misses[1] - misses[0]) / (shape.span[1] - shape.span[0])
        moves = misses[0] + (shape.knots - shape.span[0])[:, None] * rate
        return replace(shape, points=shape.points + moves, slopes=shape.slopes + rate)
    ramp = np.arange(len(shape.points), dtype=np.float64)[:, None]
    first, last = replace(shape, points=ramp.repeat(2, axis=1)).at(_ENDS)[:, 0]
    moves = misses[0] + (ramp - first) / (last - first) * (misses[1] - misses[0])
    return replace(shape, points=shape.points + moves)
