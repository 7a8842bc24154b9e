"""A mesh's sets as blocks, which Gmsh's format keeps as physical groups."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from gidcompat.formats.convert.named_sets import PLACE_KINDS
from gidcompat.model.arrays import Ints, no_ints
from gidcompat.model.elements.element_sides import find_sides
from gidcompat.model.errors import warn
from gidcompat.model.mesh import Mesh, Selection
from gidcompat.model.post.post_mesh import ElementType, PostBlock, PostMesh

# Far above the usual, so that an old number finds nothing, rather than another group.
_FIRST_NEW_TAG = 1_000_001


def with_sets(mesh: Mesh) -> PostMesh:
    """Each set's blocks have its tag as their material. An element comes once for each set."""
    whole = PostMesh.from_mesh(mesh)
    if not mesh.sets:
        return whole
    blocks: list[PostBlock] = []
    next_id = int(mesh.element_ids.max()) + 1
    for (name, tag), chosen in zip(_groups(mesh.sets), mesh.sets.values(), strict=True):
        own = list(_surfaces(mesh, whole, chosen.elements))
        for element, nodes in _points_and_lines(mesh, chosen):
            own.append(PostBlock(element, next_id + np.arange(len(nodes)), nodes))
            next_id += len(nodes)
        blocks += [replace(block, name=name, materials=np.full(len(block), tag)) for block in own]
    in_sets = np.concatenate([no_ints(), *(chosen.elements for chosen in mesh.sets.values())])
    blocks += _surfaces(mesh, whole, np.setdiff1d(np.arange(mesh.element_count), in_sets))
    return replace(whole, blocks=tuple(blocks))


def _groups(names: Iterable[str]) -> list[tuple[str, int]]:
    """Each set's name and tag in Gmsh. ``curve 2`` has no name there."""
    groups = []
    for tag, name in enumerate(names, _FIRST_NEW_TAG):
        numbered = re.fullmatch(rf"(?:{'|'.join(PLACE_KINDS)}) ([1-9][0-9]{{0,5}})", name)
        groups.append(("", int(numbered[1])) if numbered else (name, tag))
    if any(name for name, _ in groups):
        warn(f"physical groups with a name get new numbers, from {_FIRST_NEW_TAG}")
    return groups


def _surfaces(mesh: Mesh, whole: PostMesh, elements: Ints) -> Iterator[PostBlock]:
    for block, (_, span) in zip(whole.blocks, mesh.spans(), strict=True):
        if len(rows := elements[(span.start <= elements) & (elements < span.stop)] - span.start):
            yield PostBlock(block.type, block.ids[rows], block.nodes[rows])


def _points_and_lines(mesh: Mesh, chosen: Selection) -> Iterator[tuple[ElementType, Ints]]:
    if len(chosen.nodes):
        yield "Point", chosen.nodes[:, None]
    if len(chosen.sides):
        middle = find_sides(mesh, chosen.sides).middle
        yield "Line", np.column_stack([chosen.sides, middle]) if middle.min() >= 0 else chosen.sides
