"""The entities of a ``.geo`` file as a sketch, from which a geometry is built."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gidcompat.formats.drawing.project_onto_curve import project
from gidcompat.formats.drawing.sketch import MAX_COORDINATE, Area, Edge, Sketch
from gidcompat.formats.gmsh.geo_kernel.entities import (
    Entities,
    Entity,
    GeoCurve,
    GeoPoint,
    GeoSurface,
    with_parts,
)
from gidcompat.formats.gmsh.physical_groups import CURVE, POINT
from gidcompat.model.curves.curve_shapes import Arc, Line, Nurbs, Point
from gidcompat.model.errors import warn
from gidcompat.model.geometry import Part
from gidcompat.model.point_text import point_text

_ON_IT = 1e-8  # of the body's extent
_INSIDE = np.array([0.001, 0.5, 0.999])  # where a curve is tested for lying along another
_MOST_PAIRS = 4_000_000  # of curves, in the search for seams


class GroupMember(NamedTuple):
    """Of a physical group."""

    entity: Entity
    forward: bool


def to_sketch(
    entities: Entities,
    surfaces: Sequence[GeoSurface],
    sets: Mapping[str, Sequence[GroupMember]],
    size_factor: float,
) -> Sketch:
    inner = [entity for surface in surfaces for entity in surface.embedded]
    drawn = with_parts([*entities.by_tag[POINT].values(), *entities.by_tag[CURVE].values(), *inner])
    points = [entity for entity in drawn if isinstance(entity, GeoPoint)]
    for point in points:
        if not all(abs(number) <= MAX_COORDINATE for number in point.place):
            raise point.label.error(f"is moved to a coordinate beyond {MAX_COORDINATE:g}")
    rows: dict[Any, Sequence[int]] = {point: [row] for row, point in enumerate(points)}
    rows |= {surface: [row] for row, surface in enumerate(surfaces)}
    places, edges = [point.place for point in points], list[Edge]()
    for curve in (entity for entity in drawn if isinstance(entity, GeoCurve)):
        own = _edges(curve, rows[curve.parts[0]][0], rows[curve.parts[-1]][0], places)
        rows[curve] = range(len(edges), len(edges) + len(own))
        edges += own
    areas = [
        Area(
            [[edge for run in loop for edge in rows[run.curve]] for loop in surface.loops],
            surface.label,
            [edge for each in surface.embedded if each.dimension == CURVE for edge in rows[each]],
        )
        for surface in surfaces
    ]
    return Sketch(
        np.array(places),
        edges,
        areas,
        {rows[each][0]: each.label for each in inner if each.dimension == POINT},
        {name: _part(members, rows) for name, members in sets.items()},
        {rows[point][0]: point.size * size_factor for point in points if point.size},
    )


def warn_of_seams(surfaces: Sequence[GeoSurface], opencascade: bool) -> None:
    """Surfaces that touch along curves of their own get meshes that are not joined."""
    owners = {curve: index for index, surface in enumerate(surfaces) for curve in surface.parts}
    uses = Counter(curve for surface in surfaces for curve in surface.parts)
    free = [curve for curve in owners if uses[curve] == 1]
    if len(surfaces) < 2 or not free or len(free) ** 2 > _MOST_PAIRS:
        return
    owner = np.array([owners[curve] for curve in free])
    samples = np.array([curve.shape.at(_INSIDE) for curve in free])
    reach = _ON_IT * np.ptp(samples, axis=(0, 1)).max()
    for index, curve in enumerate(free):
        if isinstance(curve.shape, Line | Arc):
            gaps = project(curve.shape, samples.reshape(-1, 2))[1].reshape(len(free), -1)
        else:
            gaps = np.linalg.norm(samples - curve.shape.at(_INSIDE)[1], axis=2)
        for other, sample in np.argwhere((gaps <= reach) & (owner != owner[index])[:, None])[:1]:
            one, another = surfaces[owner[index]].label, surfaces[owner[other]].label
            cure = "end the file with Coherence;" if opencascade else "let them share their curves"
            cause = (
                f"{one.name} and {another.name} touch at {point_text(samples[other, sample])} but "
                f"are not joined, so no force or flow passes there; unless that is a slit, {cure}"
            )
            warn(cause, another.path, another.line)
            return


def _edges(curve: GeoCurve, start: int, end: int, places: list[Point]) -> list[Edge]:
    """One edge from each corner to the next. The corners are added to ``places``."""
    shape = curve.shape
    if not isinstance(shape, Nurbs) or not len(corners := shape.corners()):
        return [Edge(shape, start, end, curve.label)]
    rows = [start, *range(len(places), len(places) + len(corners)), end]
    places += [(x, y) for x, y in shape.at(corners).tolist()]
    return [
        Edge(
            Line(places[a], places[b]) if shape.degree == 1 else shape.part(*span),
            a,
            b,
            curve.label,
        )
        for span, (a, b) in zip(pairwise([0, *corners.tolist(), 1]), pairwise(rows), strict=True)
    ]


def _part(members: Sequence[GroupMember], rows: Mapping[Any, Sequence[int]]) -> Part:
    own: list[dict[int, bool]] = [{}, {}, {}]
    for entity, forward in members:
        own[entity.dimension] |= dict.fromkeys(rows.get(entity, ()), forward)
    points, curves, regions = map(tuple, own)
    return Part(points, curves, frozenset(row for row in curves if not own[CURVE][row]), regions)
