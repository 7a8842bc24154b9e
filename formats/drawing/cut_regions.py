"""Regions as what a boundary encloses, less its holes, which may cross it and each other."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from gidcompat.formats.drawing.closed_loops import check_closed, edges_at_points
from gidcompat.formats.drawing.faces import Faces
from gidcompat.formats.drawing.sketch import Area, Edge, Label, Sketch
from gidcompat.model.arrays import Bools, Ints, extents
from gidcompat.model.disjoint_groups import group_numbers
from gidcompat.model.errors import warn
from gidcompat.model.geometry import VOID
from gidcompat.model.point_text import point_text

_SLIVER = 1e-3  # of a region's area


@dataclass(frozen=True, eq=False)
class _ClosedOutline:
    edges: Sequence[int]
    inside: Bools  # for each face
    area: float
    label: Label
    is_hole: bool  # as it was listed


def regions_beside(sketch: Sketch) -> Ints:
    """(edges, 2): the area on the left and on the right, or VOID where an edge is cut away.

    Here an area's ``outlines`` and ``holes`` are the edges along each of its curves.
    """
    faces = Faces(sketch.points, sketch.edges)
    regions = np.full(len(faces), VOID)
    for index, area in enumerate(sketch.areas):
        inside = _region(sketch, faces, area)
        if (twice := inside & (regions != VOID)).any():
            raise _overlap(sketch, faces, area, inside, twice, regions)
        regions[inside] = index
    sides = faces.sides(regions)
    beside = regions[faces.left_right]
    for index, area in enumerate(sketch.areas):
        embedded = np.array(area.embedded, dtype=np.int64)
        on_region = (beside[embedded] == index).any(axis=1)
        sides[embedded[on_region]] = beside[embedded[on_region]]
        reaching = {sketch.edges[edge].label for edge in embedded[on_region]}
        for label in (sketch.edges[edge].label for edge in embedded[~on_region]):
            if label not in reaching and label not in _labels(sketch, area.outlines):
                raise label.error(f"is embedded in {area.label.name}, but does not lie inside it")
    return sides


def chained(edges: Sequence[Edge], curves: Sequence[Sequence[int]]) -> list[list[int]]:
    """The edges of each closed curve, and of each group of open ones that meet end to end.

    An open curve that only runs along closed ones is left out: it just names a stretch.
    """
    ends = [_odd_points(edges, curve) for curve in curves]
    covered = {edge for curve, odd in zip(curves, ends, strict=True) if not odd for edge in curve}
    kept = [i for i, curve in enumerate(curves) if not (ends[i] and covered.issuperset(curve))]
    first: dict[tuple[str, int], int] = {}
    links = [
        (i, first.setdefault(key, i))
        for i in kept
        if ends[i]
        for key in [*(("point", p) for p in ends[i]), *(("edge", e) for e in curves[i])]
    ]
    groups: dict[int, list[int]] = {}
    for i, group in zip(kept, group_numbers(len(curves), links)[kept].tolist(), strict=True):
        groups.setdefault(group, []).extend(curves[i])
    distinct = {frozenset(group): list(dict.fromkeys(group)) for group in groups.values() if group}
    return list(distinct.values())


def _odd_points(edges: Sequence[Edge], curve: Collection[int]) -> list[int]:
    count = Counter(end for edge in curve for end in (edges[edge].start, edges[edge].end))
    return [point for point, times in count.items() if times % 2]


def _labels(sketch: Sketch, curves: Sequence[Sequence[int]]) -> set[Label]:
    return {sketch.edges[edge].label for curve in curves for edge in curve}


def _region(sketch: Sketch, faces: Faces, area: Area) -> Bools:
    loops = []
    for is_hole, curves in enumerate((area.outlines, area.holes)):
        for edges in chained(sketch.edges, curves):
            check_closed(sketch, edges_at_points(sketch.edges, edges), area.label)
            inside, label = faces.enclosed(edges), _own_label(sketch, edges)
            loops.append(
                _ClosedOutline(edges, inside, faces.areas[inside].sum(), label, bool(is_hole))
            )
    if all(loop.is_hole for loop in loops):
        raise area.label.error("has no boundary")
    boundary = _boundary(loops, area)
    holes = [loop for loop in loops if loop is not boundary]
    times_cut = sum((hole.inside for hole in holes), np.zeros(len(faces), dtype=np.int64))
    for hole in holes:
        if not (hole.inside & boundary.inside).any():
            cause = f"is a hole that does not lie inside the boundary of {area.label.name}"
            raise hole.label.error(cause)
        for other in holes if (times_cut[hole.inside] > 1).all() else ():
            if other is not hole and other.inside[faces.left_right[hole.edges]].all():
                raise hole.label.error(
                    f"is a hole that overlaps another, {other.label.name}, and lies within it"
                )
    if not (inside := boundary.inside & (times_cut == 0)).any():
        raise area.label.error("is wholly cut away by its holes")
    return np.asarray(inside)


def _own_label(sketch: Sketch, edges: Sequence[int]) -> Label:
    """An edge that curves share has the label of the first, so take the last."""
    return sketch.edges[max(edges)].label


def _boundary(loops: Sequence[_ClosedOutline], area: Area) -> _ClosedOutline:
    """The largest loop. A hole may be larger, if it does not hold all of that."""
    listed = max((loop for loop in loops if not loop.is_hole), key=lambda loop: loop.area)
    largest = max(loops, key=lambda loop: loop.area)
    if largest.inside[listed.inside].all() and largest.area > listed.area:
        return largest
    first = loops[0]
    if (first.inside & listed.inside).any() and first.inside[~listed.inside].any():
        warn(
            f"{first.label.name} crosses the larger {listed.label.name}, and is taken as a notch "
            "in it. To choose, give [regions] a boundary and holes",
            first.label.path,
            first.label.line,
        )
    return listed


def _overlap(
    sketch: Sketch, faces: Faces, area: Area, inside: Bools, twice: Bools, regions: Ints
) -> Exception:
    other = sketch.areas[regions[twice][0]].label.name
    edge = sketch.edges[int(twice[faces.left_right].any(axis=1).argmax())]
    place = point_text(edge.shape.at(np.array(0.5)), extents(sketch.points).max())
    cure = "if it lies within it, make its boundary a hole there"
    if faces.areas[twice].sum() < _SLIVER * faces.areas[inside].sum():
        cure = "if they should just meet, type their points alike, or set join = DISTANCE"
    return area.label.error(f"overlaps {other} near {place}; {cure}")
