"""Tell the user what was decided about a geometry."""

from collections.abc import Sequence

import numpy as np

from gidcompat.adapt.outline.polyline_segmentation import Piece
from gidcompat.adapt.outline.trace_geometry import Traced
from gidcompat.model.arrays import Floats
from gidcompat.model.curve_shapes import Arc, Line, Point, Shape, length

_LISTED = 8
_DOUBTFUL = np.radians(65)  # a corner gentler than this might have been a coarse curve's node
_DIGITS = 5


def describe(traced: Sequence[Traced]) -> tuple[str, ...]:
    """One sentence for the whole, one for each curve, and one on the doubtful corners."""
    pieces = [(each, piece) for each in traced for piece in each.pieces]
    curved = [pair for pair in pieces if not isinstance(pair[1].fit.shape, Line)]
    counts = counted(len(pieces) - len(curved), "straight line"), counted(len(curved), "curve")
    notes = ["The geometry was recovered from the mesh: {} and {}.".format(*counts)]
    notes += [_rounded(*pair) for pair in curved[:_LISTED]]
    if len(curved) > _LISTED:
        notes.append(f"And {counted(len(curved) - _LISTED, 'more curve')}.")
    if any(each.line.stride == 1 for each, _ in curved):
        notes.append("If these are polygons, --corner-angle 0 keeps them so.")
    kept = [pair for each in traced for pair in _doubtful_corners(each)]
    if kept:
        turn, where = min(kept)
        notes.append(
            f"Kept {counted(len(kept), 'shallow corner')}, such as the turn of {turn:.3g} degrees "
            f"at {where}; a --corner-angle of 60 or more rounds the turns below it."
        )
    return tuple(notes)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def figure(value: float, scale: float) -> str:
    """A number without the digits that are noise beside ``scale``."""
    decimals = _DIGITS - 1 - int(np.floor(np.log10(scale))) if scale else 0
    return f"{round(float(value), decimals) + 0.0:.12g}"


def place(point: Point | Floats, scale: float) -> str:
    return f"({figure(point[0], scale)}, {figure(point[1], scale)})"


def shape_name(shape: Shape, scale: float) -> str:
    """Such as ``arc of radius 5 about (0, 0)``."""
    if not isinstance(shape, Arc):
        return "line" if isinstance(shape, Line) else "spline"
    whole = abs(shape.sweep) > 2 * np.pi - 1e-6
    major, minor = (figure(radius, radius) for radius in shape.radii)
    about = f"about {place(shape.centre, scale)}"
    if major == minor:
        return f"{'circle' if whole else 'arc'} of radius {major} {about}"
    return f"{'ellipse' if whole else 'elliptical arc'} of semi-axes {major} and {minor} {about}"


def _rounded(traced: Traced, piece: Piece) -> str:
    shape, line = piece.fit.shape, traced.line
    scale = min(line.size, 10 * length(shape))
    start, end = (place(line.points[line.stride * at], scale) for at in (piece.first, piece.last))
    name = shape_name(shape, scale)
    where = f"through {start}" if start == end else f"from {start} to {end}"
    article = "an" if name[0] in "ae" else "a"
    return f"Took the {counted(piece.last - piece.first, 'side')} {where} as {article} {name}."


def _doubtful_corners(traced: Traced) -> list[tuple[float, str]]:
    """Gentle turns between two edges of one side each."""
    line, pieces = traced.line, list(traced.pieces)
    if line.stride == 2 or not line.corner_angle:
        return []
    return [
        (float(np.degrees(turn)), place(line.points[after.first], line.size))
        for before, after in zip(pieces, pieces[1:] + pieces[: line.closed], strict=False)
        if before.last - before.first == 1 == after.last - after.first
        and (turn := abs(line.turn[after.first])) < _DOUBTFUL
    ]
