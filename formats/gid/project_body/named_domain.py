"""A project's body with every set that a problem file may name."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project_body.drawn_body import DrawnBody
from gidcompat.formats.gid.project_body.meshed_body import MeshedBody, joined
from gidcompat.model.arrays import Bools, Ints
from gidcompat.model.elements.element_sides import side_keys
from gidcompat.model.errors import GidCompatError
from gidcompat.model.geometry import Geometry, Part
from gidcompat.model.mesh import Mesh, Selection

Body: TypeAlias = DrawnBody | MeshedBody
Place: TypeAlias = Part | Selection


def plane_body(project: GidProject, scale: float = 1.0) -> Body:
    """Its mesh, or else its geometry."""
    return MeshedBody(project, scale) if project.mesh else DrawnBody(project, scale)


def named_domain(project: GidProject) -> Geometry | Mesh:
    """With its conditions, groups, layers, materials and entities as sets, in that precedence.

    A name that covers several kinds of place gives ``point NAME``, ``curve NAME`` and so on.
    """
    body = plane_body(project)
    sets: dict[str, Any] = {}
    for name, places in _named_places(project, body):
        kinds = _by_kind(places)
        named = {f"{kind} {name}" if len(kinds) > 1 else name: p for kind, p in kinds.items()}
        sets |= {key: place for key, place in named.items() if key not in sets}
    return with_places(body.domain, np.zeros_like(body.layers), sets)


def with_places(
    domain: Geometry | Mesh, materials: Ints, sets: Mapping[str, Any]
) -> Geometry | Mesh:
    if isinstance(domain, Geometry):
        return replace(domain, materials=tuple(materials.tolist()), sets=sets)
    return replace(domain, materials=materials, sets=sets)


def _named_places(project: GidProject, body: Body) -> Iterator[tuple[str, Sequence[Place]]]:
    conditions: dict[str, list[Place]] = defaultdict(list)
    for assignment in project.assignments:
        with suppress(GidCompatError):  # it is on no part of the plane body, so it gives no set
            conditions[assignment.form.name].append(body.place(assignment))
    for name, places in conditions.items():
        yield name, places
        if len(places) > 1:
            yield from ((f"{name} {n}", [place]) for n, place in enumerate(places, 1))
    for name, members in project.groups.items():
        yield name, [body.entities(kind, ids.tolist()) for kind, ids in members.items()]
    entities = project.drawing.entities
    for layer, name in project.drawing.layers.items():
        own = {
            k: [n for n, e in entities[k].items() if e.layer == layer] for k in ("point", "line")
        }
        lower = [body.entities(kind, numbers) for kind, numbers in own.items()]
        yield name, [*lower, regions_of(body, body.layers == layer)]
    for number in np.unique(body.material_numbers).tolist():
        place = regions_of(body, body.material_numbers == number)
        if number in project.materials:
            yield project.materials[number].name, [place]
        yield f"material {number}", [place]
    for kind in ("point", "line", "surface"):
        yield from ((f"{kind} {n}", [body.entities(kind, [n])]) for n in entities[kind])


def regions_of(body: Body, chosen: Bools) -> Place:
    rows = np.flatnonzero(chosen)
    return (
        Selection(elements=rows)
        if isinstance(body, MeshedBody)
        else Part(regions=tuple(rows.tolist()))
    )


def _by_kind(places: Sequence[Place]) -> dict[str, Place]:
    """The points, the curves and the surfaces among some places, each once."""
    if parts := [place for place in places if isinstance(place, Part)]:
        points, curves, regions = (
            tuple(dict.fromkeys(index for part in parts for index in getattr(part, kind)))
            for kind in ("points", "curves", "regions")
        )
        backward = frozenset(curve for part in parts for curve in part.backward)
        drawn = {
            "point": Part(points),
            "curve": Part((), curves, backward),
            "surface": Part(regions=regions),
        }
        return {kind: part for kind, part in drawn.items() if part != Part()}
    whole = joined(place for place in places if isinstance(place, Selection))
    once = np.unique(side_keys(*whole.sides.T), return_index=True)[1]
    meshed = (
        ("point", whole.nodes, Selection(np.unique(whole.nodes))),
        ("curve", whole.sides, Selection(sides=whole.sides[once])),
        ("surface", whole.elements, Selection(elements=np.unique(whole.elements))),
    )
    return {kind: chosen for kind, members, chosen in meshed if len(members)}
