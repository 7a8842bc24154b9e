"""Read a plane Gmsh mesh, with its physical groups as sets."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gidcompat.formats.convert.named_sets import EMPTIED_GROUPS
from gidcompat.formats.gmsh.msh_binary import is_binary, read_binary_sections
from gidcompat.formats.gmsh.msh_sections import physical_names, read_sections
from gidcompat.formats.gmsh.msh_versions import ElementBatch, MshNodes, read_version
from gidcompat.formats.gmsh.physical_groups import CURVE, POINT, SURFACE, PhysicalGroup, set_names
from gidcompat.formats.numeric.plane_coordinates import plane_points
from gidcompat.formats.numeric.rows import first_repeat
from gidcompat.formats.text.decoding import read_text
from gidcompat.model.arrays import Ints, no_ints, positions
from gidcompat.model.errors import FormatError, StrPath, warn
from gidcompat.model.mesh import Block, Mesh, Selection, Source

_Q8, _Q9 = 8, 9
_RESULTS = ("nodedata", "elementdata", "elementnodedata")


class _Listed(NamedTuple):
    """Elements as the file lists them, once for each group that they are in."""

    ids: Ints
    nodes: Ints  # rows of the file's nodes
    tags: Ints
    lines: Ints


def read_msh(path: StrPath) -> Mesh:
    """Version 1, 2 or 4.1, text or binary. Nodes that no surface element uses are left out."""
    return load_msh(path)[0]


def load_msh(path: StrPath, solid: Collection[str] = ()) -> tuple[Mesh, dict[PhysicalGroup, str]]:
    """The mesh, and each group's set. If ``solid`` names surfaces, only they are kept."""
    if is_binary(path):
        text, sections = read_binary_sections(path)
    else:
        sections = read_sections(text := read_text(path))
    nodes, batches = read_version(sections, text)
    if results := next((sections[name] for name in _RESULTS if name in sections), None):
        text.warn(f"only the mesh is read, not the results in ${results.name}", results.start - 1)
    groups = _groups(batches, given := physical_names(sections))
    if given and not groups:
        solid = ()
        text.warn(EMPTIED_GROUPS, sections["physicalnames"].start - 1)
        groups = {
            PhysicalGroup(min(d or 0, SURFACE), tag, name) for (d, tag), name in given.items()
        }
    names = set_names(groups)
    listed = _gather(nodes, [batch for batch in batches if len(batch.ids)])
    surfaces = [_without_centres(each, path) for (d, _), each in listed.items() if d == SURFACE]
    if not surfaces:
        cause = "the mesh has no triangles or quadrilaterals; once there are physical groups, "
        raise text.error(cause + "Gmsh saves only those, so add a Physical Surface", 0)
    if wanted := [g.tag for g in names if g.dimension == SURFACE and g.answers_to(solid)]:
        surfaces = _only(surfaces, wanted, path)
    mesh, members = _mesh(nodes, surfaces, path)
    renumbered = positions(mesh.node_ids, nodes.ids)
    sets = {}
    for group, name in names.items():
        if group.dimension == SURFACE:
            sets[name] = Selection(elements=np.unique(members[1, members[0] == group.tag]))
        else:
            own = [each for (d, _), each in listed.items() if d == group.dimension]
            sets[name] = _selection(group, own, renumbered, None if wanted else path)
    return replace(mesh, sets=sets), names


def _groups(
    batches: Sequence[ElementBatch], names: Mapping[tuple[int | None, int], str]
) -> set[PhysicalGroup]:
    return {
        PhysicalGroup(
            batch.dimension, tag, names.get((batch.dimension, tag), names.get((None, tag), ""))
        )
        for batch in batches
        for tag in np.unique(np.abs(batch.tags)).tolist()
        if tag
    }


def _gather(nodes: MshNodes, batches: Sequence[ElementBatch]) -> dict[tuple[int, int], _Listed]:
    """By dimension and node count."""
    kinds: dict[tuple[int, int], list[ElementBatch]] = {}
    for batch in batches:
        kinds.setdefault((batch.dimension, batch.nodes.shape[1]), []).append(batch)
    listed = {}
    for kind, some in kinds.items():
        columns = zip(*((b.ids, b.nodes, b.tags, b.rows.lines) for b in some), strict=True)
        ids, named, tags, lines = map(np.concatenate, columns)
        if ((found := positions(nodes.ids, named)) < 0).any():
            for batch in some:
                batch.rows.look_up(nodes.ids, batch.nodes, "node", batch.ids)
        listed[kind] = _Listed(ids, found, tags, lines)
    return listed


def _without_centres(listed: _Listed, path: StrPath) -> _Listed:
    if listed.nodes.shape[1] != _Q9:
        return listed
    warn("nine-node quadrilaterals are read as Q8, without their centres", path, listed.lines[0])
    return listed._replace(nodes=listed.nodes[:, :_Q8])


def _only(surfaces: Sequence[_Listed], tags: Sequence[int], path: StrPath) -> list[_Listed]:
    kept, left_out = [], 0
    for each in surfaces:
        first, element = _distinct(each.nodes)
        chosen = np.isin(element, element[np.isin(np.abs(each.tags), tags)])
        left_out += int((~chosen[first]).sum())
        kept += [_Listed(*(column[chosen] for column in each))] if chosen.any() else []
    if left_out:
        warn(f"{left_out} elements are in no surface that *SOLID names, and are left out", path)
    return kept


def _distinct(nodes: Ints) -> tuple[Ints, Ints]:
    """The rows where an element first appears, and which element each row is."""
    keys = np.sort(nodes, axis=1)
    order = np.lexsort(keys.T)
    new = np.concatenate([[True], np.diff(keys[order], axis=0).any(axis=1)])
    earliest = np.empty(len(nodes), dtype=np.int64)
    earliest[order] = order[new][np.cumsum(new) - 1]
    is_first = earliest == np.arange(len(nodes))
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[earliest]


def _mesh(nodes: MshNodes, surfaces: Sequence[_Listed], path: StrPath) -> tuple[Mesh, Ints]:
    """The mesh, and (2, n) pairs of a physical tag and an element that has it."""
    blocks, members, count = [], [], 0
    for each in surfaces:
        first, element = _distinct(each.nodes)
        blocks.append(_Listed(*(column[first] for column in each)))
        members.append([np.abs(each.tags), count + element])
        count += len(first)
    ids, tags, lines = (
        np.concatenate(c) for c in zip(*((b.ids, b.tags, b.lines) for b in blocks), strict=True)
    )
    if (row := first_repeat(ids)) is not None:
        raise FormatError(f"element {ids[row]} is repeated, on other nodes", path, int(lines[row]))
    used = np.zeros(len(nodes.ids), dtype=bool)
    for block in blocks:
        used[block.nodes] = True
    renumbered = np.cumsum(used) - 1
    mesh = Mesh(
        plane_points(nodes.rows[used], nodes.xyz[used]),
        tuple(Block(renumbered[block.nodes]) for block in blocks),
        nodes.ids[used],
        ids,
        np.unique(np.abs(tags), return_inverse=True)[1],
        source=Source(path, nodes.rows.lines[used], lines),
    )
    return mesh, np.concatenate(members, axis=1)


def _selection(
    group: PhysicalGroup, listed: Sequence[_Listed], renumbered: Ints, path: StrPath | None
) -> Selection:
    """The group's points or sides that lie on the body. Given a path, it warns of the others."""
    width = 1 if group.dimension == POINT else 2
    rows = no_ints(width)
    for each in listed:
        own = np.abs(each.tags) == group.tag
        ends = renumbered[each.nodes[own, :width]]
        rows = np.concatenate([rows, np.where(each.tags[own, None] < 0, ends[:, ::-1], ends)])
    on_body = (rows >= 0).all(axis=1)
    if path and on_body.any() and not on_body.all():
        warn(f"part of physical group {group.name or group.tag} is not on the body", path)
    rows = rows[on_body][_distinct(rows[on_body])[0]] if on_body.any() else no_ints(width)
    return Selection(sides=rows) if group.dimension == CURVE else Selection(rows[:, 0])
