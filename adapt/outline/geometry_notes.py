"""Notes that tell the user which curves and corners were reconstructed."""

from collections.abc import Sequence

import numpy as np

from gidcompat.adapt.outline.polyline_segmentation import FittedSegment
from gidcompat.adapt.outline.trace_geometry import TracedChain
from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Arc, Line, Point, Shape, length

_LISTED = 8
_DOUBTFUL = np.radians(65)  # a corner gentler than this might have been a coarse curve's node
_DIGITS = 5


def describe(traced: Sequence[TracedChain]) -> tuple[str, ...]:
    """One sentence for the whole, one for each curve, and one on the doubtful corners."""
    exact = [segment.fit.shape for each in traced if each.is_exact for segment in each.segments]
    fitted = [each for each in traced if not each.is_exact]
    if not exact:
        return _fitted_notes(fitted, "The geometry")
    lines = sum(isinstance(shape, Line) for shape in exact)
    counts = counted(lines, "straight line"), counted(len(exact) - lines, "curve")
    note = "The geometry is the project's own: {} and {}.".format(*counts)
    return (
        (note, *_fitted_notes(fitted, "The rest, which is off its curves,")) if fitted else (note,)
    )


def _fitted_notes(traced: Sequence[TracedChain], subject: str) -> tuple[str, ...]:
    segments = [(each, segment) for each in traced for segment in each.segments]
    curved = [pair for pair in segments if not isinstance(pair[1].fit.shape, Line)]
    counts = counted(len(segments) - len(curved), "straight line"), counted(len(curved), "curve")
    notes = ["{} was reconstructed from the mesh: {} and {}.".format(subject, *counts)]
    notes += [_curve_note(*pair) for pair in curved[:_LISTED]]
    if len(curved) > _LISTED:
        notes.append(f"And {counted(len(curved) - _LISTED, 'more curve')}.")
    if any(each.polyline.stride == 1 for each, _ in curved):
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


def format_number(value: float, scale: float) -> str:
    """A number, printed to the decimal place of the fifth significant digit of ``scale``."""
    decimals = _DIGITS - 1 - int(np.floor(np.log10(scale))) if scale else 0
    return f"{round(float(value), decimals) + 0.0:.12g}"


def format_point(point: Point | Floats, scale: float) -> str:
    return f"({format_number(point[0], scale)}, {format_number(point[1], scale)})"


def shape_name(shape: Shape, scale: float) -> str:
    """Such as ``arc of radius 5 about (0, 0)``."""
    if not isinstance(shape, Arc):
        return "line" if isinstance(shape, Line) else "spline"
    whole = abs(shape.sweep) > 2 * np.pi - 1e-6
    major, minor = (format_number(radius, radius) for radius in shape.radii)
    about = f"about {format_point(shape.centre, scale)}"
    if major == minor:
        return f"{'circle' if whole else 'arc'} of radius {major} {about}"
    return f"{'ellipse' if whole else 'elliptical arc'} of semi-axes {major} and {minor} {about}"


def _curve_note(traced: TracedChain, segment: FittedSegment) -> str:
    shape, polyline = segment.fit.shape, traced.polyline
    scale = min(polyline.size, 10 * length(shape))
    start, end = (
        format_point(polyline.points[polyline.stride * at], scale)
        for at in (segment.first, segment.last)
    )
    name = shape_name(shape, scale)
    where = f"through {start}" if start == end else f"from {start} to {end}"
    article = "an" if name[0] in "ae" else "a"
    return f"Took the {counted(segment.last - segment.first, 'side')} {where} as {article} {name}."


def _doubtful_corners(traced: TracedChain) -> list[tuple[float, str]]:
    """Shallow corners between two one-sided lines, which might be nodes of a coarse curve."""
    polyline, segments = traced.polyline, list(traced.segments)
    if polyline.stride == 2 or not polyline.corner_angle:
        return []
    return [
        (float(np.degrees(turn)), format_point(polyline.points[after.first], polyline.size))
        for before, after in zip(segments, segments[1:] + segments[: polyline.closed], strict=False)
        if before.last - before.first == 1 == after.last - after.first
        and (turn := abs(polyline.turn[after.first])) < _DOUBTFUL
    ]
