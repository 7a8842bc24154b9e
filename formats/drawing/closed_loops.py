"""Chain edges into closed loops, and tell what lies inside them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gidcompat.formats.drawing.project_onto_curve import JOIN, project, typing_error
from gidcompat.formats.drawing.sketch import Edge, Label, Sketch
from gidcompat.model.arrays import Bools, Floats, cross, extents, norm
from gidcompat.model.curves.curve_shapes import Line, Shape
from gidcompat.model.geometry import VOID, Geometry
from gidcompat.model.point_text import point_text

_CHORDS = 256  # straight segments that approximate a curved edge
_PAIRS_AT_ONCE = 1_000_000
_NO_AREA = 1e-12  # a fraction of the square of the loop's extent


@dataclass(frozen=True, eq=False)
class Loop:
    """A closed chain of edges."""

    edges: Sequence[int]
    inside_on_left: Sequence[bool]
    polygon: Floats
    area: float

    def contains(self, points: Floats) -> Bools:
        return encloses(self.polygon, np.roll(self.polygon, -1, axis=0), points)


def boundary_chords(geometry: Geometry) -> tuple[Floats, Floats]:
    """The starts and the ends of short straight pieces that follow the body's boundary."""
    boundary = [curve for curve in geometry.curves if VOID in (curve.left, curve.right)]
    # The ends come from the geometry's points, so that neighbouring curves meet exactly.
    chains = [
        np.vstack([geometry.points[c.start], trace(c.shape, True)[1:], geometry.points[c.end]])
        for c in boundary
    ]
    starts = np.concatenate([chain[:-1] for chain in chains])
    return starts, np.concatenate([chain[1:] for chain in chains])


def covers(geometry: Geometry, points: Floats) -> Bools:
    """Whether points lie in the body, or on its boundary within the rounding of typed numbers."""
    covered = encloses(*boundary_chords(geometry), points)
    joined = JOIN * extents(geometry.points).max()
    for shape in (curve.shape for curve in geometry.curves if VOID in (curve.left, curve.right)):
        if covered.all():
            break
        covered |= project(shape, points)[1] <= max(typing_error(shape), joined)
    return covered


def find_loops(sketch: Sketch, edges: Sequence[int], owner: Label) -> list[Loop]:
    """The loops that edges form, whatever their order and direction."""
    meeting = _meeting_points(sketch, edges, owner)
    unused = dict.fromkeys(edges)
    loops = []
    while unused:
        edge = next(iter(unused))
        point = sketch.edges[edge].start
        chain = []
        while edge in unused:
            del unused[edge]
            forward = sketch.edges[edge].start == point
            chain.append((edge, forward))
            point = sketch.edges[edge].end if forward else sketch.edges[edge].start
            edge = sum(meeting[point]) - edge
        loops.append(_loop(sketch, chain, owner))
    return loops


def _meeting_points(sketch: Sketch, edges: Sequence[int], owner: Label) -> dict[int, list[int]]:
    """The two edges at each point."""
    for edge, count in Counter(edges).items():
        if count > 1:
            raise owner.error(f"runs twice along {sketch.edges[edge].label.name}")
    meeting = edges_at_points(sketch.edges, edges)
    check_closed(sketch, meeting, owner)
    return meeting


def edges_at_points(edges: Sequence[Edge], chosen: Iterable[int]) -> dict[int, list[int]]:
    """Those of the chosen edges that end at each point. A closed one counts twice."""
    meeting = defaultdict(list)
    for edge in chosen:
        meeting[edges[edge].start].append(edge)
        meeting[edges[edge].end].append(edge)
    return meeting


def check_closed(sketch: Sketch, meeting: Mapping[int, Sequence[int]], owner: Label) -> None:
    """Refuse an outline unless two edges meet at each of its points."""
    loose = [point for point, met in meeting.items() if len(met) == 1]
    for point in [*loose, *meeting]:
        if len(meeting[point]) == 2:
            continue
        place = point_text(sketch.points[point], extents(sketch.points).max())
        labels = [sketch.edges[edge].label for edge in meeting[point]]
        if not loose:
            names = " and ".join(dict.fromkeys(map(str, labels)))
            raise owner.error(f"branches or crosses itself at {place}, on {names}")
        gaps = norm(sketch.points[loose[1:]] - sketch.points[point])
        gap = f", {gaps.min():.3g} from the next loose end" if len(gaps) else ""
        raise labels[0].error(f"ends at {place}{gap}: the outline of {owner.name} is not closed")


def _loop(sketch: Sketch, chain: Sequence[tuple[int, bool]], owner: Label) -> Loop:
    polygon = np.concatenate([trace(sketch.edges[edge].shape, forward) for edge, forward in chain])
    local = polygon - polygon[0]
    area = float(cross(local, np.roll(local, -1, axis=0)).sum()) / 2
    if abs(area) <= _NO_AREA * math.hypot(*np.ptp(local, axis=0)) ** 2:
        name = sketch.edges[chain[0][0]].label.name
        raise owner.error(f"has a loop, along {name}, that crosses itself or encloses nothing")
    on_left = [forward == (area > 0) for _, forward in chain]
    return Loop([edge for edge, _ in chain], on_left, polygon, abs(area))


def trace(shape: Shape, forward: bool) -> Floats:
    """Points along a curve, without the last."""
    t = np.linspace(0, 1, 1 if isinstance(shape, Line) else _CHORDS, endpoint=False)
    return shape.at(t if forward else 1 - t)


def encloses(start: Floats, end: Floats, points: Floats) -> Bools:
    """Whether a ray from each point crosses an odd number of segments."""
    corners = np.concatenate([start, end])
    inside: Bools = ((points > corners.min(axis=0)) & (points < corners.max(axis=0))).all(axis=1)
    near = np.flatnonzero(inside)
    for some in np.array_split(near, 1 + len(near) * len(start) // _PAIRS_AT_ONCE):
        point = points[some, None]
        below = start[:, 1] <= point[..., 1]
        passes = below != (end[:, 1] <= point[..., 1])
        ahead = (cross(end - start, point - start) > 0) == below
        inside[some] = (passes & ahead).sum(axis=1) % 2 == 1
    return inside
