"""Copying, moving and merging in Gmsh's own kernel, where curves follow their points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gidcompat.formats.gmsh.geo_kernel.entities import (
    LOOP,
    Entities,
    Entity,
    GeoCurve,
    GeoPoint,
    GeoSurface,
    Run,
    with_parts,
)
from gidcompat.formats.gmsh.geo_kernel.motions import Motion
from gidcompat.formats.gmsh.physical_groups import CURVE, POINT, SURFACE
from gidcompat.model.curves.curve_shapes import Arc
from gidcompat.model.errors import FormatError


def duplicates(entities: Entities, chosen: Sequence[Entity]) -> list[Entity]:
    return [_duplicate(entities, entity) for entity in chosen]


def _duplicate(entities: Entities, original: Entity, forward: bool = True) -> Any:
    """Each curve gets points of its own. Gmsh spends two more tags on its ends, and merges them."""
    label = replace(
        original.label, name=f"a copy of {original.label.name.removeprefix('a copy of ')}"
    )
    copy = replace(original, label=label)
    entities.add(copy, None if isinstance(copy, GeoPoint) else entities.new_tag("newreg"))
    if isinstance(copy, GeoCurve):
        points = _along(Run(copy, forward))
        copy.parts = [_duplicate(entities, point) for point in points]
        entities.highest[POINT] += 2
        _redraw(entities, [copy])
    elif isinstance(copy, GeoSurface):
        copy.loops = [[Run(_duplicate(entities, *run)) for run in loop] for loop in copy.loops]
        copy.parts, copy.embedded = [run.curve for loop in copy.loops for run in loop], []
    return copy


def move(entities: Entities, chosen: Sequence[Entity], motion: Motion) -> None:
    points = {entity for entity in with_parts(chosen) if isinstance(entity, GeoPoint)}
    for point in points:
        point.place, point.z = motion.point(point.place, point.z)
    _redraw_those_on(entities, points)


def merge_duplicates(entities: Entities, tolerance: float) -> None:
    """``Coherence``: of points at one place, and what they define alike, the lowest tag stays."""
    from scipy.spatial import KDTree

    points = _in_order(entities, POINT)
    if not points:
        return
    entities.spend(len(entities.tag_of))
    places = np.array([(*point.place, point.z) for point in points])
    reach = tolerance * np.linalg.norm(np.ptp(places, axis=0))
    near = KDTree(places).query_ball_point(places, reach, p=np.inf)
    kept: dict[Any, Any] = {}
    for point, others in zip(points, near, strict=True):
        kept[point] = kept.get(points[min(others)], point)
    changed = []
    for curve in entities.by_tag[CURVE].values():
        before, curve.parts = curve.parts, [kept[point] for point in curve.parts]
        if any(kept[point].place != point.place for point in before):
            changed.append(curve)
    _redraw(entities, changed)
    runs = _merge_curves(entities)
    kept |= {curve: run.curve for curve, run in runs.items()}
    outlines: dict[frozenset[GeoCurve], GeoSurface] = {}
    for surface in _in_order(entities, SURFACE):
        surface.parts = [kept.get(curve, curve) for curve in surface.parts]
        surface.embedded = [kept.get(entity, entity) for entity in surface.embedded]
        kept[surface] = outlines.setdefault(frozenset(surface.parts), surface)
    loops = [loop for surface in entities.by_tag[SURFACE].values() for loop in surface.loops]
    for loop in [*loops, *entities.by_tag[LOOP].values()]:
        loop[:] = [_replaced(run, runs) for run in loop]
    _drop(entities, {old: new for old, new in kept.items() if old is not new}, runs)


def _merge_curves(entities: Entities) -> dict[GeoCurve, Run]:
    first: dict[tuple[object, ...], Run] = {}
    runs = {}
    for curve in _in_order(entities, CURVE):
        runs[curve] = first.setdefault((curve.draw or curve, *curve.parts), Run(curve))
        if runs[curve].curve is curve:
            back = Run(curve, False)
            first.setdefault((curve.draw or curve, *_along(back)), back)
    return runs


def _drop(entities: Entities, merged: Mapping[Any, Entity], runs: Mapping[Any, Run]) -> None:
    for group, tags in entities.groups.items():
        for index, tag in enumerate(tags):
            if (old := entities.by_tag[group.dimension].get(abs(tag))) in merged:
                forward = (tag > 0) == (old not in runs or runs[old].forward)
                tags[index] = entities.tag_of[merged[old]] * (1 if forward else -1)
    for old in merged:
        entities.forget(old)
    entities.recount()


def _replaced(run: Run, runs: Mapping[GeoCurve, Run]) -> Run:
    same = runs.get(run.curve, Run(run.curve))
    return same if run.forward else same.reversed()


def _along(run: Run) -> list[GeoPoint]:
    """The points that define a curve in this direction. An ellipse keeps its centre second."""
    points = run.curve.parts
    if run.forward:
        return points
    is_ellipse = len(points) == 4 and isinstance(run.curve.shape, Arc)
    return [points[3], *points[1:3], points[0]] if is_ellipse else points[::-1]


def _in_order(entities: Entities, dimension: int) -> list[Any]:
    return [entities.by_tag[dimension][tag] for tag in sorted(entities.by_tag[dimension])]


def _redraw_those_on(entities: Entities, points: set[GeoPoint]) -> None:
    curves = entities.by_tag[CURVE].values()
    entities.spend(len(curves) // 5 + 5 * len(points))
    _redraw(entities, [curve for curve in curves if not points.isdisjoint(curve.parts)])


def _redraw(entities: Entities, curves: Sequence[GeoCurve]) -> None:
    for curve in curves:
        entities.spend(20 + len(curve.parts))
        if curve.draw is None:
            raise FormatError(f"{curve.label} belongs to OpenCASCADE, not to the built-in kernel")
        try:
            curve.shape = curve.draw([point.place for point in curve.parts])
        except FormatError as error:
            raise FormatError(f"{curve.label} cannot be drawn after this: {error.cause}") from None
