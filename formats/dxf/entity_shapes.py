"""The exact plane curves of a DXF entity."""

import cmath
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.math import Matrix44, Vec3

from gidcompat.formats.drawing.arcs import TURN
from gidcompat.formats.drawing.sketch import MAX_COORDINATE
from gidcompat.formats.drawing.splines import nurbs_pieces, spline_through, uniform_knots
from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Arc, Line, Shape
from gidcompat.model.errors import FormatError

_STRAIGHT = 1e-7  # a smaller bulge is rounding
_LEVEL = 1e-3  # the most that a curve may rise in z, per extent
_ROUND = 1e-12  # the most that a circle's axes differ
_WHOLE_TURN = 1e-6  # in radians
_FRAME_VERTEX = 16  # the flag of a fitted polyline's control point, which is not on the curve


def plane_points(points: Iterable[Any], placement: Matrix44) -> Floats:
    """(points, 2): x and y, once placed. They must all be at one height."""
    xyz = np.array([p.xyz for p in placement.transform_vertices(Vec3.generate(points))])
    xyz = xyz.reshape(-1, 3)
    if not (np.abs(xyz) <= MAX_COORDINATE).all():
        raise FormatError(f"a coordinate is no number, or beyond {MAX_COORDINATE:g}")
    if len(xyz) and np.ptp(xyz[:, 2]) > _LEVEL * np.ptp(xyz, axis=0).max():
        raise FormatError("it is not parallel to the x-y plane; flatten the drawing")
    return xyz[:, :2]


def _in_own_axes(entity: Any, placement: Matrix44) -> Matrix44:
    """Circles and polylines are given in axes that follow from their extrusion direction."""
    axes = entity.ocs()
    return Matrix44.ucs(axes.ux, axes.uy, axes.uz) @ placement


def _lines(corners: Floats) -> list[Shape]:
    pairs = pairwise(corners.tolist())
    return [Line((x0, y0), (x1, y1)) for (x0, y0), (x1, y1) in pairs if (x0, y0) != (x1, y1)]


def _conic(
    centre: Vec3, axes: Sequence[Vec3], start: float, sweep: float, placement: Matrix44
) -> list[Shape]:
    """An arc of an ellipse, which a block may have mirrored, stretched or sheared."""
    (x, y), *_ = plane_points([centre, centre + axes[0], centre + axes[1]], placement).tolist()
    matrix = np.array([placement.transform_direction(axis).xyz[:2] for axis in axes]).T
    if not math.isfinite(start + sweep):
        raise FormatError("an angle is no number")
    if not sweep or not (area := np.linalg.det(matrix)):
        return []
    if area < 0:
        matrix, start, sweep = matrix * (1, -1), -start, -sweep
    # The matrix is a rotation times a size, plus a reflection times the departure from a circle.
    (a, b), (c, d) = matrix.tolist()
    turn, flip = complex(a + d, c - b) / 2, complex(a - d, c + b) / 2
    if abs(flip) <= _ROUND * abs(turn):
        return [Arc((x, y), (abs(turn), abs(turn)), start + cmath.phase(turn), sweep)]
    tilt = (cmath.phase(turn) + cmath.phase(flip)) / 2
    radii = abs(turn) + abs(flip), abs(turn) - abs(flip)
    if radii[1] <= _ROUND * radii[0]:
        raise FormatError("it is an ellipse with no width")
    return [Arc((x, y), radii, start + cmath.phase(turn) - tilt, sweep, tilt)]


def _circular(
    centre: Vec3, radius: float, start: float, sweep: float, placement: Matrix44
) -> list[Shape]:
    return _conic(centre, (Vec3(radius, 0), Vec3(0, radius)), start, sweep, placement)


def _sweep(start: float, end: float) -> float:
    """Anticlockwise. Angles that differ by a whole turn, as rounded, make a whole curve."""
    if abs(math.remainder(end - start, TURN)) < _WHOLE_TURN:
        return TURN if abs(end - start) > math.pi else 0.0
    return (end - start) % TURN


def _line(entity: Any, placement: Matrix44) -> list[Shape]:
    return _lines(plane_points([entity.dxf.start, entity.dxf.end], placement))


def _circle(entity: Any, placement: Matrix44) -> list[Shape]:
    radius = abs(entity.dxf.radius)
    return _circular(Vec3(entity.dxf.center), radius, 0.0, TURN, _in_own_axes(entity, placement))


def _arc(entity: Any, placement: Matrix44) -> list[Shape]:
    start, end = math.radians(entity.dxf.start_angle), math.radians(entity.dxf.end_angle)
    centre, radius = Vec3(entity.dxf.center), abs(entity.dxf.radius)
    return _circular(centre, radius, start, _sweep(start, end), _in_own_axes(entity, placement))


def _ellipse(entity: Any, placement: Matrix44) -> list[Shape]:
    start, axes = entity.dxf.start_param, (Vec3(entity.dxf.major_axis), entity.minor_axis)
    sweep = _sweep(start, entity.dxf.end_param) or TURN
    return _conic(Vec3(entity.dxf.center), axes, start, sweep, placement)


def _bulging(
    corners: Sequence[tuple[float, float, float]], closed: bool, placement: Matrix44
) -> list[Shape]:
    """Each corner has x, y and a bulge: the tangent of a quarter of the arc that follows it."""
    shapes = []
    for (x0, y0, bulge), (x1, y1, _) in pairwise([*corners, *corners[: int(closed)]]):
        start, end = complex(x0, y0), complex(x1, y1)
        if abs(bulge) < _STRAIGHT or start == end:
            shapes += _lines(plane_points([(x0, y0), (x1, y1)], placement))
            continue
        centre = (start + end) / 2 + 1j * (end - start) * (1 / bulge - bulge) / 4
        radius, angle = cmath.polar(start - centre)
        sweep = 4 * math.atan(bulge)
        shapes += _circular(Vec3(centre.real, centre.imag), radius, angle, sweep, placement)
    return shapes


def _light_polyline(entity: Any, placement: Matrix44) -> list[Shape]:
    corners = [(float(x), float(y), float(bulge)) for x, y, bulge in entity.get_points("xyb")]
    return _bulging(corners, entity.closed, _in_own_axes(entity, placement))


def _polyline(entity: Any, placement: Matrix44) -> list[Shape]:
    vertices = [each.dxf for each in entity.vertices if not each.dxf.flags & _FRAME_VERTEX]
    if entity.is_2d_polyline:
        corners = [(each.location.x, each.location.y, each.bulge) for each in vertices]
        return _bulging(corners, entity.is_closed, _in_own_axes(entity, placement))
    if not entity.is_3d_polyline:
        raise FormatError("it is a mesh of faces, and no outline")
    vertices += vertices[: int(entity.is_closed)]
    return _lines(plane_points([each.location for each in vertices], placement))


def _spline(entity: Any, placement: Matrix44) -> list[Shape]:
    if len(entity.control_points):
        degree, points = entity.dxf.degree, entity.control_points
        knots, weights = entity.knots, entity.weights
    elif entity.closed:
        through = [(x, y) for x, y in plane_points(entity.fit_points, placement).tolist()]
        return [spline_through(through if through[0] == through[-1] else [*through, through[0]])]
    else:
        fitted = entity.construction_tool()
        degree, points, knots, weights = fitted.degree, fitted.control_points, fitted.knots(), ()
    return nurbs_pieces(
        degree,
        np.array(knots) if len(knots) else uniform_knots(len(points), min(degree, len(points))),
        plane_points(points, placement),
        np.array(weights) if len(weights) else None,
    )


SHAPES: Mapping[str, Callable[[Any, Matrix44], list[Shape]]] = {
    "LINE": _line,
    "CIRCLE": _circle,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
}
