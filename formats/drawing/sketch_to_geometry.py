"""Turn a sketch into a geometry: find the regions on the left and right of each edge."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gidcompat.formats.drawing.closed_loops import Loop, boundary_chords, encloses, find_loops
from gidcompat.formats.drawing.sketch import Area, Sketch
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.errors import StrPath
from gidcompat.model.geometry import VOID, Curve, Geometry, Part
from gidcompat.model.point_text import point_text

_LEFT, _RIGHT = 0, 1
# Parameters at which an edge is tested against a loop. The mesher finds finer crossings.
_SAMPLES = np.array([0.03, 0.21, 0.47, 0.76, 0.97])


@dataclass(frozen=True, eq=False)
class _Region:
    boundary: Loop
    holes: Sequence[Loop]

    def contains(self, points: Floats) -> Bools:
        inside = self.boundary.contains(points)
        for hole in self.holes:
            inside &= ~hole.contains(points)
        return inside


def build_geometry(sketch: Sketch, path: StrPath, size: float | None = None) -> Geometry:
    """The geometry of a sketch. Open loops, stray holes and overlapping areas are errors."""
    samples = np.array([edge.shape.at(_SAMPLES) for edge in sketch.edges])
    regions = [_region(sketch, area, samples) for area in sketch.areas]
    left_right = _left_and_right(sketch, regions)
    _refuse_overlaps(sketch, regions, left_right, samples)
    _embed_edges(sketch, regions, left_right, samples)
    return assemble_geometry(sketch, left_right, path, size)


def assemble_geometry(
    sketch: Sketch, left_right: Ints, path: StrPath, size: float | None = None
) -> Geometry:
    """The geometry, given the area on either side of each edge, (edges, 2)."""
    kept = np.flatnonzero((left_right != VOID).any(axis=1)).tolist()
    ends = {point for edge in kept for point in (sketch.edges[edge].start, sketch.edges[edge].end)}
    points = {old: new for new, old in enumerate(sorted(ends | set(sketch.embedded_points)))}
    edges = {old: new for new, old in enumerate(kept)}
    curves = [
        Curve(edge.shape, points[edge.start], points[edge.end], left, right, name=str(edge.label))
        for edge, (left, right) in zip(sketch.edges, left_right.tolist(), strict=True)
        if (left, right) != (VOID, VOID)
    ]
    geometry = Geometry(
        sketch.points[list(points)],
        tuple(curves),
        tuple(area.material for area in sketch.areas),
        {name: _renumbered(part, points, edges) for name, part in sketch.sets.items()},
        size,
        {points[old]: near for old, near in sketch.point_sizes.items() if old in points},
        path,
    )
    _check_embedded_points(sketch, geometry, sorted(set(sketch.embedded_points) - ends))
    return geometry


def _region(sketch: Sketch, area: Area, samples: Floats) -> _Region:
    loops = [loop for edges in area.outlines for loop in find_loops(sketch, edges, area.label)]
    if not loops:
        raise area.label.error("has no boundary")
    boundary, *holes = sorted(loops, key=lambda loop: -loop.area)
    on_holes = np.array([edge for hole in holes for edge in hole.edges], dtype=np.int64)
    if shared := set(on_holes.tolist()) & set(boundary.edges):
        cause = f"bounds both {area.label.name} and a hole in it: draw the boundary round the notch"
        raise sketch.edges[min(shared)].label.error(cause)
    points = samples[on_holes].reshape(-1, 2)
    owners = on_holes.repeat(len(_SAMPLES))
    for edge in owners[~boundary.contains(points)]:
        cause = f"is a hole that does not lie inside the boundary of {area.label.name}"
        raise sketch.edges[edge].label.error(cause)
    for hole in holes:
        for edge in np.setdiff1d(owners[hole.contains(points)], hole.edges):
            other = sketch.edges[hole.edges[0]].label.name
            raise sketch.edges[edge].label.error(f"is a hole that overlaps another, {other}")
    return _Region(boundary, holes)


def _left_and_right(sketch: Sketch, regions: Sequence[_Region]) -> Ints:
    """(edges, 2): the region on the left and on the right."""
    left_right = np.full((len(sketch.edges), 2), VOID)
    for index, region in enumerate(regions):
        for loop in (region.boundary, *region.holes):
            for edge, on_left in zip(loop.edges, loop.inside_on_left, strict=True):
                side = _LEFT if on_left == (loop is region.boundary) else _RIGHT
                name = sketch.edges[edge].label.name
                if index in left_right[edge]:
                    raise sketch.areas[index].label.error(f"runs twice along {name}")
                if left_right[edge, side] != VOID:
                    other = sketch.areas[left_right[edge, side]].label.name
                    raise sketch.areas[index].label.error(f"overlaps {other} along {name}")
                left_right[edge, side] = index
    return left_right


def _refuse_overlaps(
    sketch: Sketch, regions: Sequence[_Region], left_right: Ints, samples: Floats
) -> None:
    for index, region in enumerate(regions):
        others = np.flatnonzero(
            (left_right != VOID).any(axis=1) & (left_right != index).all(axis=1)
        )
        inside = region.contains(samples[others].reshape(-1, 2))
        for edge in others.repeat(len(_SAMPLES))[inside]:
            raise sketch.areas[left_right[edge].max()].label.error(
                f"overlaps {sketch.areas[index].label.name}; "
                "if it lies within it, make its boundary a hole there"
            )


def _embed_edges(
    sketch: Sketch, regions: Sequence[_Region], left_right: Ints, samples: Floats
) -> None:
    for index, (area, region) in enumerate(zip(sketch.areas, regions, strict=True)):
        for edge in area.embedded:
            if index in left_right[edge]:
                continue
            if not region.contains(samples[edge]).all():
                cause = f"is embedded in {area.label.name}, but does not lie inside it"
                raise sketch.edges[edge].label.error(cause)
            left_right[edge] = index


def _check_embedded_points(sketch: Sketch, geometry: Geometry, points: list[int]) -> None:
    if not points:
        return
    inside = encloses(*boundary_chords(geometry), sketch.points[points])
    for point in np.array(points)[~inside]:
        place = point_text(sketch.points[point])
        raise sketch.embedded_points[point].error(f"lies outside the body, at {place}")


def _renumbered(part: Part, points: Mapping[int, int], edges: Mapping[int, int]) -> Part:
    return Part(
        tuple(points[old] for old in part.points if old in points),
        tuple(edges[old] for old in part.curves if old in edges),
        frozenset(edges[old] for old in part.backward if old in edges),
        part.regions,
    )
