"""Read a Gmsh ``.geo`` file as exact geometry, with its physical groups as sets."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gidcompat.formats.drawing.sketch import Area, Sketch
from gidcompat.formats.drawing.sketch_to_geometry import build_geometry
from gidcompat.formats.gmsh.geo_interpreter import Script
from gidcompat.formats.gmsh.geo_syntax import read_statements
from gidcompat.formats.gmsh.physical_groups import CURVE, POINT, SURFACE, PhysicalGroup, set_names
from gidcompat.formats.numeric.plane_coordinates import FLAT
from gidcompat.formats.text.decoding import read_text
from gidcompat.model.adapt_settings import TriangleKind
from gidcompat.model.errors import StrPath, warn
from gidcompat.model.geometry import Geometry, Part


class Geo(NamedTuple):
    geometry: Geometry
    names: dict[PhysicalGroup, str]  # of each group's set
    element: TriangleKind


def read_geo(path: StrPath) -> Geometry:
    """The plane surfaces of a file: those in a physical group, if any is, as in Gmsh."""
    return load_geo(path).geometry


def load_geo(path: StrPath, solid: Collection[str] = ()) -> Geo:
    """If ``solid`` names physical surfaces, only they are kept."""
    text = read_text(path)
    script = Script(path)
    for statement in read_statements(text):
        script.follow(statement)
    if not (surfaces := _meshed_surfaces(script, solid)):
        raise text.error("the file defines no Plane Surface", len(text.content))
    names = set_names(script.groups)
    sketch = _sketch(script, surfaces, names)
    size = script.options.get("size")
    geometry = build_geometry(sketch, path, size and size * script.options.get("factor", 1))
    for name, part in geometry.sets.items():
        drawn = sketch.sets[name]
        if not solid and 0 < len(part.points + part.curves) < len(drawn.points + drawn.curves):
            warn(f"part of physical group {name!r} is not on the body", path)
    return Geo(geometry, names, "T6" if script.options.get("order") == 2 else "T3")


def _meshed_surfaces(script: Script, solid: Collection[str]) -> list[int]:
    def members(groups: Sequence[PhysicalGroup]) -> list[int]:
        return list(dict.fromkeys(abs(tag) for group in groups for tag in script.groups[group]))

    physical = sorted(group for group in script.groups if group.dimension == SURFACE)
    named = members([group for group in physical if group.answers_to(solid)])
    for tag in members(physical) if named else ():
        if tag not in named:
            label = script.surfaces[tag].label
            warn(f"{label.name} is in no group that *SOLID names: left out", label.path, label.line)
    return named or members(physical) or list(script.surfaces)


def _sketch(script: Script, surfaces: Sequence[int], names: Mapping[PhysicalGroup, str]) -> Sketch:
    points, curves, regions = (
        {tag: index for index, tag in enumerate(tags)}
        for tags in (script.points, script.curves, surfaces)
    )
    areas = [
        Area(
            [[curves[tag] for tag in loop] for loop in loops], label, [curves[t] for t in embedded]
        )
        for loops, label, embedded in map(script.surfaces.__getitem__, surfaces)
    ]
    _check_plane(script)
    indices = {POINT: points, CURVE: curves, SURFACE: regions}
    factor = script.options.get("factor", 1)
    return Sketch(
        np.array([vertex.place for vertex in script.points.values()]),
        [replace(e, start=points[e.start], end=points[e.end]) for e in script.curves.values()],
        areas,
        {points[p]: script.points[p].label for p, on in script.embedded_points if on in regions},
        {name: _part(g, script.groups[g], indices[g.dimension]) for g, name in names.items()},
        {points[tag]: size * factor for tag, size in script.sizes.items()},
    )


def _part(group: PhysicalGroup, members: Sequence[int], indices: Mapping[int, int]) -> Part:
    own = tuple(dict.fromkeys(indices[abs(tag)] for tag in members if abs(tag) in indices))
    if group.dimension == CURVE:
        return Part(curves=own, backward=frozenset(indices[-tag] for tag in members if tag < 0))
    return Part(points=own) if group.dimension == POINT else Part(regions=own)


def _check_plane(script: Script) -> None:
    if not script.curves:
        raise next(iter(script.surfaces.values())).label.error("has no boundary")
    first, *others = script.points.values()
    extent = np.ptp([vertex.place for vertex in (first, *others)], axis=0).max()
    for vertex in others:
        if abs(vertex.z - first.z) > FLAT * extent:
            raise vertex.label.error(
                f"differs in z from {first.label.name}: all must lie in one x-y plane"
            )
