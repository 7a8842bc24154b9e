"""Read a Gmsh ``.geo`` file as exact geometry, with its physical groups as sets."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from gidcompat.formats.drawing.sketch_to_geometry import build_geometry
from gidcompat.formats.gmsh.geo_kernel.entities import (
    KIND_NAMES,
    UNKNOWN_NUMBERS,
    Entity,
    GeoSurface,
    check_plane,
)
from gidcompat.formats.gmsh.geo_kernel.to_sketch import GroupMember, to_sketch, warn_of_seams
from gidcompat.formats.gmsh.geo_language.interpreter import Script
from gidcompat.formats.gmsh.physical_groups import POINT, SURFACE, PhysicalGroup, set_names
from gidcompat.formats.text.decoding import read_text
from gidcompat.model.adapt_settings import TriangleKind
from gidcompat.model.errors import StrPath, warn
from gidcompat.model.geometry import Geometry

_MOST_NAMED = 5


class Geo(NamedTuple):
    geometry: Geometry
    names: dict[PhysicalGroup, str]  # of each group's set
    element: TriangleKind


def read_geo(path: StrPath) -> Geometry:
    """The plane surfaces of a file: those in a physical group, if any is, as in Gmsh."""
    return load_geo(path).geometry


def load_geo(path: StrPath, solid: Collection[str] = (), check_seams: bool = True) -> Geo:
    """If ``solid`` names physical surfaces, only they are kept."""
    text = read_text(path)
    script = Script(text)
    entities, options = script.entities, script.options
    groups = {group: _members(script, group) for group in entities.groups}
    if not (surfaces := _meshed_surfaces(script, groups, solid)):
        raise text.error("the file defines no Plane Surface", len(text.content))
    if not any(surface.parts for surface in surfaces):
        raise surfaces[0].label.error("has no boundary")
    check_plane(list(entities.by_tag[POINT].values()))
    names = set_names(groups)
    sets = {name: groups[group] for group, name in names.items()}
    sketch = to_sketch(entities, surfaces, sets, options.factor)
    geometry = build_geometry(sketch, path, options.size and options.size * options.factor)
    for name, part in geometry.sets.items():
        drawn = sketch.sets[name]
        if not solid and 0 < len(part.points + part.curves) < len(drawn.points + drawn.curves):
            warn(f"part of physical group {name!r} is not on the body", path)
    if check_seams:
        warn_of_seams(surfaces, entities.opencascade)
    script.note_hints()
    return Geo(geometry, names, "T6" if options.order == 2 else "T3")


def _members(script: Script, group: PhysicalGroup) -> list[GroupMember]:
    """Tags that name nothing are left out, as in Gmsh, unless Gmsh may know them."""
    entities, label = script.entities, script.group_labels[group]
    known, tags = entities.by_tag[group.dimension], entities.groups[group]
    if missing := list(dict.fromkeys(abs(tag) for tag in tags if abs(tag) not in known)):
        listed = ", ".join(map(str, missing[:_MOST_NAMED])) + ", ..." * (len(missing) > _MOST_NAMED)
        named = f"names {KIND_NAMES[group.dimension]} {listed}"
        if not all(map(entities.is_known_tag, missing)):
            raise label.error("names what a later operation has replaced: define the group last")
        if entities.has_unknown_tags(group.dimension):
            raise label.error(f"{named}, but {UNKNOWN_NUMBERS}")
        cause = f"{label.name} {named}, which is not defined; as in Gmsh, it is left out"
        warn(cause, label.path, label.line)
    return [GroupMember(known[abs(tag)], tag >= 0) for tag in tags if abs(tag) in known]


def _meshed_surfaces(
    script: Script, groups: Mapping[PhysicalGroup, Sequence[GroupMember]], solid: Collection[str]
) -> list[GeoSurface]:
    def members(chosen: Sequence[PhysicalGroup]) -> list[GeoSurface]:
        found: list[Entity] = [entity for group in chosen for entity, _ in groups[group]]
        return [entity for entity in dict.fromkeys(found) if isinstance(entity, GeoSurface)]

    physical = sorted(group for group in groups if group.dimension == SURFACE)
    named = members([group for group in physical if group.answers_to(solid)])
    for surface in members(physical) if named else ():
        if surface not in named:
            label = surface.label
            warn(f"{label.name} is in no group that *SOLID names: left out", label.path, label.line)
    every = list(script.entities.by_tag[SURFACE].values())
    return named or (members(physical) if not script.options.save_all else []) or every
