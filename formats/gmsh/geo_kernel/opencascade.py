"""Copying and moving in the OpenCASCADE kernel, where each entity has a shape of its own."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gidcompat.formats.gmsh.geo_kernel.entities import (
    Entities,
    Entity,
    GeoCurve,
    GeoPoint,
    Run,
    with_parts,
)
from gidcompat.formats.gmsh.geo_kernel.motions import Motion
from gidcompat.formats.gmsh.physical_groups import CURVE, SURFACE
from gidcompat.model.errors import FormatError


def duplicates(entities: Entities, chosen: Sequence[Entity]) -> list[Entity]:
    """The copies share what the originals share. Only the highest dimension is copied."""
    highest = max((entity.dimension for entity in chosen), default=0)
    chosen = [entity for entity in dict.fromkeys(chosen) if entity.dimension == highest]
    copies = _copies(chosen, None)
    entities.add_with_parts(copies, all(map(entities.is_known, with_parts(chosen))))
    return copies


def move(entities: Entities, chosen: Sequence[Entity], motion: Motion) -> None:
    """They keep their tags. What bounds them is numbered anew, and parts from its neighbours."""
    chosen = list(dict.fromkeys(chosen))
    known = all(map(entities.is_known, with_parts(chosen)))
    above = [
        entity for dimension in (CURVE, SURFACE) for entity in entities.by_tag[dimension].values()
    ]
    if set(chosen) & set(with_parts(part for entity in chosen for part in entity.parts)):
        raise FormatError("this moves an entity and also part of its boundary: list only the first")
    for original, moved in zip(chosen, _copies(chosen, motion), strict=True):
        tag = entities.tag_of[original]
        entities.remove([original], recursive=True)
        known &= original not in entities.tag_of
        entities.forget(original)
        entities.add(moved, tag)
        entities.add_with_parts([moved], known)
    # What still holds an entity that has moved away keeps one in the old place.
    entities.add_with_parts([entity for entity in above if entity in entities.tag_of], known=False)


def _copies(chosen: Sequence[Entity], motion: Motion | None) -> list[Entity]:
    copies: dict[Any, Any] = {}
    for old in sorted(with_parts(chosen), key=lambda entity: entity.dimension):
        new = copies[old] = replace(old)
        if isinstance(new, GeoPoint):
            if motion:
                new.place, new.z = motion.point(new.place, new.z)
            continue
        if isinstance(new, GeoCurve):
            new.shape = motion.shape(new.shape, new.parts[0].z) if motion else new.shape
        else:
            new.loops = [[Run(copies[c], forward) for c, forward in loop] for loop in new.loops]
            new.embedded = list(new.embedded) if motion else []
        new.parts = [copies[part] for part in new.parts]
    return [copies[entity] for entity in chosen]
