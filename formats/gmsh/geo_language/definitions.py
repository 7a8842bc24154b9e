"""Statements such as ``Line(1) = {1, 2};``, which define an entity or a physical group."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from gidcompat.formats.drawing.sketch import MAX_COORDINATE, Label
from gidcompat.formats.gmsh.geo_kernel import primitives
from gidcompat.formats.gmsh.geo_kernel.curves import curve_kind
from gidcompat.formats.gmsh.geo_kernel.entities import (
    LOOP,
    Entities,
    GeoCurve,
    GeoPoint,
    GeoSurface,
    Run,
    check_plane,
)
from gidcompat.formats.gmsh.geo_language.expressions import Value, whole
from gidcompat.formats.gmsh.physical_groups import CURVE, POINT, PhysicalGroup
from gidcompat.model.errors import FormatError

_NO_SIZE = 1e22  # what Gmsh writes for a point without one
_CONIC_RADII = {"Circle": 1, "Ellipse": 2}
_SAME_PLACE = 1e-7  # OpenCASCADE's own tolerance
_NEEDS_OPENCASCADE = 'needs SetFactory("OpenCASCADE"); before it'


def define(entities: Entities, word: str, tag: int, numbers: list[float], label: Label) -> None:
    if word == "Point":
        entities.add(_point(numbers, label), tag)
    elif word.endswith("Loop") or word == "Wire":
        tags = list(map(whole, numbers))
        runs = [Run(entities.find(CURVE, tag), tag >= 0) for tag in tags]
        entities.add_loop(tag, _chained(entities, runs), label)
    elif word.endswith("Surface"):
        loops = [list(entities.find(LOOP, whole(number))) for number in numbers]
        curves = [run.curve for loop in loops for run in loop]
        entities.spend(len(curves))
        entities.add_with_parts(curves, known=False)
        entities.add(surface := GeoSurface(loops, curves, label), tag)
        if entities.opencascade:
            _as_repaired(entities, surface, word)
    elif word in ("Rectangle", "Disk"):
        if not entities.opencascade:
            raise label.error(_NEEDS_OPENCASCADE)
        make = primitives.disk if word == "Disk" else primitives.rectangle
        entities.add(surface := make(_coordinates(numbers, label), label), tag)
        entities.add_loop(entities.highest[LOOP] + 1, surface.loops[0], label)
        entities.add_with_parts([surface])
    else:
        entities.add(curve := _curve(entities, word, numbers, label), tag)
        entities.add_with_parts([curve])


def define_group(
    entities: Entities, dimension: int, naming: Sequence[Value], operator: str, tags: list[int]
) -> PhysicalGroup:
    """Its members are looked up when the file ends, as in Gmsh."""
    groups = entities.groups
    entities.spend(len(groups) // 5)
    name = next((word for word in naming if isinstance(word, str)), "")
    given = [whole(number) for number in naming if isinstance(number, float)]
    named = [g.tag for g in groups if name and (g.dimension, g.name) == (dimension, name)]
    entities.highest_group = max(entities.highest_group + (not given), *given, 0)
    tag = [*given, *named, entities.highest_group][0]
    earlier = [group for group in groups if group[:2] == (dimension, tag)]
    if earlier and operator == "=":
        raise FormatError(f"physical group {name or tag} is defined twice; add to it with +=")
    members = groups.setdefault(group := [*earlier, PhysicalGroup(dimension, tag, name)][0], [])
    if operator == "-=":
        members[:] = [member for member in members if member not in set(tags)]
    else:
        members += tags
    return group


def mesh_size(size: float) -> float | None:
    return size if 0 < size < _NO_SIZE else None


def _coordinates(numbers: list[float], label: Label) -> list[float]:
    if max(map(abs, numbers), default=0) > MAX_COORDINATE:
        raise label.error(f"has a coordinate beyond {MAX_COORDINATE:g}")
    return numbers


def _point(numbers: list[float], label: Label) -> GeoPoint:
    if len(numbers) not in (3, 4):
        raise label.error("needs x, y, z and perhaps a size")
    x, y, z = _coordinates(numbers[:3], label)
    return GeoPoint((x, y), z, label, mesh_size([*numbers, 0][3]))


def _curve(entities: Entities, word: str, numbers: list[float], label: Label) -> GeoCurve:
    entities.spend(20)
    draw, fewest, most = curve_kind(word, entities.opencascade)
    if word in _CONIC_RADII and len(numbers) > most:
        if not entities.opencascade:
            raise label.error(
                f"takes {most} points; by its centre and radius it {_NEEDS_OPENCASCADE}"
            )
        return primitives.conic(_coordinates(numbers, label), _CONIC_RADII[word], label)
    if not fewest <= len(numbers) <= most:
        count = f"at least {fewest}" if len(numbers) < fewest else f"at most {most}"
        raise label.error(f"takes {count} points")
    points: list[GeoPoint] = [entities.find(POINT, whole(number)) for number in numbers]
    check_plane(points)
    if len({point.place for point in points}) == 1:
        raise label.error("cannot be drawn: its ends are at the same place")
    try:
        shape = draw([point.place for point in points])
    except FormatError as error:
        raise label.error(f"cannot be drawn: {error.cause}") from None
    if not entities.opencascade:
        return GeoCurve(shape, points, label, draw)
    if word == "BSpline" and points[0].place == points[-1].place:
        x, y = shape.at(np.array(0.0)).tolist()
        points = [GeoPoint((x, y), points[0].z, label)]
    return GeoCurve(shape, [points[0], points[-1]], label)


def _chained(entities: Entities, runs: list[Run]) -> list[Run]:
    """The curves in the order in which Gmsh keeps them, which numbers their copies."""
    if entities.opencascade:
        _weld(entities, runs)
    leaving: dict[GeoPoint, list[tuple[int, Run]]] = {}
    for turned in (False, True):
        for index, run in enumerate(runs):
            step = run.reversed() if turned else run
            leaving.setdefault(step.start, []).append((index, step))
    chained: dict[int, Run] = {}
    for index, run in enumerate(runs):
        while index not in chained:
            chained[index] = run
            onward = (step for step in leaving[run.end] if step[0] not in chained)
            index, run = next(onward, (index, run))
    return list(chained.values())


def _as_repaired(entities: Entities, surface: GeoSurface, word: str) -> None:
    """OpenCASCADE may turn a loop round, and the new loop takes a tag."""
    first, *holes = surface.loops or [[]]
    if not all(run.forward for run in first[:1]):
        surface.curves_in_order = 0
    elif any(len(hole) > 1 for hole in holes):
        surface.curves_in_order = len(first)
    if word != "Plane Surface" or not all(run.forward for run in first):
        entities.add_loop(entities.highest[LOOP] + 1, first, surface.label)


def _weld(entities: Entities, runs: list[Run]) -> None:
    """OpenCASCADE closes a loop over different points at one place."""
    ends = Counter(point for run in runs for point in (run.start, run.end))
    loose = [point for point, count in ends.items() if count == 1]
    entities.spend(len(loose) ** 2 // 10)
    same = {
        point: next(other for other in loose if math.dist(point.place, other.place) <= _SAME_PLACE)
        for point in loose
    }
    if any(point is not other for point, other in same.items()):
        entities.lose_count(POINT, CURVE)
    for curve, _ in runs:
        curve.parts = [same.get(point, point) for point in curve.parts]
