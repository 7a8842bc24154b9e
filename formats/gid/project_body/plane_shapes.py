"""A project's lines as exact plane curves."""

from dataclasses import replace

import numpy as np

from gidcompat.formats.gid.project.contents import Drawing, Entity
from gidcompat.model.arrays import Floats, norm, turn_left
from gidcompat.model.curves.curve_shapes import Arc, Line, Shape

_FLAT = 1e-5  # of a line's size: arcs are stored in single precision
_ROUND_ANGLE, _SINGLE_PRECISION = np.pi / 12, 1e-6


def trace(drawing: Drawing, line: Entity) -> Floats:
    """(n, 3): points along a line, in space."""
    if line.nurbs:
        return line.nurbs.at(np.linspace(0, 1, 8 * len(line.nurbs.points) + 1))
    return line.xyz if line.xyz is not None else end_points(drawing, line)


def end_points(drawing: Drawing, line: Entity) -> Floats:
    return np.array([drawing.entities["point"][number].xyz for number in line.boundary])


def plane_shapes(drawing: Drawing, scale: float) -> dict[int, Shape]:
    """By number, the lines that are parallel to the xy plane, with lengths times ``scale``."""
    shapes = {}
    for number, line in drawing.entities["line"].items():
        extent = np.ptp(trace(drawing, line), axis=0)
        if extent[2] < _FLAT * extent.max():
            shapes[number] = _shape(line, end_points(drawing, line)[:, :2] * scale, scale)
    return shapes


def _shape(line: Entity, ends: Floats, scale: float) -> Shape:
    if line.xyz is not None:
        return _arc(line.xyz[:, :2] * scale, line.turn, ends)
    if line.nurbs and len(line.nurbs.points) > 2:
        curve = replace(line.nurbs, points=line.nurbs.points[:, :2] * scale)
        own = curve.at(np.array([0.0, 1.0]))
        return (
            curve.part(1, 0) if norm(own - ends[::-1]).sum() < norm(own - ends).sum() / 2 else curve
        )
    start, end = map(tuple, ends.tolist())
    return Line(start, end)


def _arc(points: Floats, turn: float, ends: Floats) -> Arc:
    """From its ends and its angle, since its stored centre and radius have only seven digits."""
    nearest = round(turn / _ROUND_ANGLE) * _ROUND_ANGLE
    turn = nearest if nearest and abs(turn - nearest) < _SINGLE_PRECISION else turn
    chord = ends[1] - ends[0]
    if abs(turn) > 2 * np.pi - 100 * _SINGLE_PRECISION or not chord.any():
        centre, turn = points[:-1].mean(axis=0), float(np.copysign(2 * np.pi, turn))
    else:
        turn *= -1 if (points[-1] - points[0]) @ chord < 0 else 1
        centre = ends.mean(axis=0) + turn_left(chord) / 2 / np.tan(turn / 2)
    (x, y), (dx, dy) = centre.tolist(), ends[0] - centre
    radius = float(np.hypot(dx, dy))
    return Arc((x, y), (radius, radius), float(np.arctan2(dy, dx)), turn)
