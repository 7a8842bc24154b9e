"""Split every element in four. Old nodes keep their numbers; new ones follow the true curves."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gidcompat.adapt.meshing.binding import Binding, with_sets
from gidcompat.adapt.uniform.curve_offsets import Bulges
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.element_sides import find_sides
from gidcompat.model.mesh import Block, Mesh, Source
from gidcompat.solver.elements.reference import ELEMENTS, Element

CHILDREN = 4
_QUARTERS = 4  # a node on a side lies at a multiple of a quarter of it
_MOST_PLACES = 21  # in a split Q8
_HALVES = [0, 1, 1, 2]  # of a side's start, middle and end


@dataclass(frozen=True, eq=False)
class _Pattern:
    """The places of the children's nodes in one kind of element."""

    children: Ints  # (4, nodes) places
    shapes: Floats  # (places, nodes) of the parent
    along: Floats  # (sides, places): how far along each side a place lies
    share: Floats  # (sides, places): how much of a side's bulge it takes; 1 on the side

    @classmethod
    def of(cls, element: Element) -> Self:
        corners = element.nodes[: element.corner_count]
        children = (element.nodes + corners[:, None]) / 2
        if element.is_triangle:  # the middle child stands on its head
            children = np.concatenate([children, [(corners.sum(axis=0) - element.nodes) / 2]])
        places, own = np.unique(children.reshape(-1, 2), axis=0, return_inverse=True)
        start = ELEMENTS["T3" if element.is_triangle else "Q4"].shapes(places).round(12).T
        end = np.roll(start, -1, axis=0)
        share = start + end
        return cls(
            own.reshape(CHILDREN, -1),
            element.shapes(places).round(12),
            np.divide(end, share, out=np.zeros_like(end), where=share > 0),
            share**2 if element.is_triangle else share,
        )


def split(mesh: Mesh, binding: Binding) -> tuple[Mesh, Binding]:
    """A mesh of four times the elements, with the sets of the geometry."""
    bulges = Bulges(mesh, binding)
    finer, keys = _split_mesh(mesh, bulges)
    start, end = binding.sides.T
    if mesh.degree == 1:
        middle = np.searchsorted(keys, _side_keys(mesh, start, end, _QUARTERS // 2))
    else:
        middle = find_sides(mesh, binding.sides).middle
    binding = replace(
        binding,
        sides=np.column_stack([start, middle, end])[:, _HALVES].reshape(-1, 2),
        curves=binding.curves.repeat(2),
        parameters=bulges.parameters[:, _HALVES].reshape(-1, 2),
        regions=binding.regions.repeat(CHILDREN),
    )
    return with_sets(finer, binding), binding


def _split_mesh(mesh: Mesh, bulges: Bulges) -> tuple[Mesh, Ints]:
    """The finer mesh, and the key of each of its nodes."""
    patterns = [_Pattern.of(ELEMENTS[block.kind]) for block in mesh.blocks]
    named = [_keys(mesh, *each, p) for each, p in zip(mesh.spans(), patterns, strict=True)]
    keys = np.sort(np.concatenate([np.arange(mesh.node_count), *map(np.ravel, named)]))
    keys = keys[np.diff(keys, prepend=-1) > 0]
    added = len(keys) - mesh.node_count
    points = np.pad(mesh.points, ((0, added), (0, 0)))
    blocks = []
    for block, pattern, own_keys in zip(mesh.blocks, patterns, named, strict=True):
        nodes = np.searchsorted(keys, own_keys)
        points[nodes] = _places(mesh, block, pattern, bulges)
        blocks.append(Block(nodes[:, pattern.children].reshape(CHILDREN * len(block), -1)))
    finer = Mesh(
        points,
        tuple(blocks),
        np.concatenate([mesh.node_ids, mesh.node_ids.max() + 1 + np.arange(added)]),
        np.arange(1, CHILDREN * mesh.element_count + 1),
        mesh.materials.repeat(CHILDREN),
        source=Source(mesh.path) if mesh.path else None,
    )
    return finer, keys


def _keys(mesh: Mesh, block: Block, span: slice, pattern: _Pattern) -> Ints:
    """(elements, places): numbers that neighbours agree on. Old nodes, then sides, then insides."""
    past_sides = mesh.node_count + _QUARTERS * mesh.node_count**2
    elements = np.arange(span.start, span.stop)[:, None]
    keys = past_sides + elements * _MOST_PLACES + np.arange(len(pattern.shapes))
    ends = np.roll(block.corners, -1, axis=1)
    for side, on_side in enumerate(pattern.share == 1):
        quarters = np.rint(_QUARTERS * pattern.along[side, on_side]).astype(np.int64)
        keys[:, on_side] = _side_keys(mesh, block.corners[:, [side]], ends[:, [side]], quarters)
    place, node = np.nonzero(pattern.shapes == 1)
    keys[:, place] = block.nodes[:, node]
    return np.asarray(keys)


def _side_keys(mesh: Mesh, start: Ints, end: Ints, quarters: Ints | int) -> Ints:
    side = np.minimum(start, end) * mesh.node_count + np.maximum(start, end)
    from_lower = np.where(start < end, quarters, _QUARTERS - quarters)
    # A collapsed side has only its one node.
    return np.where(start == end, start, mesh.node_count + _QUARTERS * side + from_lower)


def _places(mesh: Mesh, block: Block, pattern: _Pattern, bulges: Bulges) -> Floats:
    """(elements, places, 2): by each element's own map, bent to meet the true curves."""
    points = pattern.shapes @ mesh.points[block.nodes]
    ends = np.roll(block.corners, -1, axis=1)
    for side, (along, share) in enumerate(zip(pattern.along, pattern.share, strict=True)):
        elements, offsets = bulges.of_sides(block.corners[:, side], ends[:, side], along)
        points[elements] += share[:, None] * offsets
    return points
