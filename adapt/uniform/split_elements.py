"""Split every element in four. Old nodes keep their numbers; new ones follow the true curves."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gidcompat.adapt.meshing.geometry_binding import Binding, with_sets
from gidcompat.adapt.uniform.curve_offsets import CurveOffsets
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.elements.element_sides import find_sides
from gidcompat.model.mesh import Block, Mesh, Source
from gidcompat.solver.elements.reference import ELEMENTS, Element

CHILDREN = 4
_QUARTERS = 4  # a node on a side lies at a multiple of a quarter of it
_MAX_POINTS = 21  # the nodes of a split Q8
_HALVES = [0, 1, 1, 2]  # of a side's start, middle and end


@dataclass(frozen=True, eq=False)
class _Subdivision:
    """Where the nodes of the four children lie in one kind of parent element."""

    children: Ints  # (4, nodes) indices of points
    shapes: Floats  # (points, nodes): the parent's shape functions
    along: Floats  # (sides, points): how far along each side a point lies
    blend: Floats  # (sides, points): the weight of a side's curve offset; 1 on that side

    @classmethod
    def of(cls, element: Element) -> Self:
        corners = element.nodes[: element.corner_count]
        children = (element.nodes + corners[:, None]) / 2
        if element.is_triangle:  # the middle child is upside down
            children = np.concatenate([children, [(corners.sum(axis=0) - element.nodes) / 2]])
        points, own = np.unique(children.reshape(-1, 2), axis=0, return_inverse=True)
        start = ELEMENTS["T3" if element.is_triangle else "Q4"].shapes(points).round(12).T
        end = np.roll(start, -1, axis=0)
        blend = start + end
        return cls(
            own.reshape(CHILDREN, -1),
            element.shapes(points).round(12),
            np.divide(end, blend, out=np.zeros_like(end), where=blend > 0),
            blend**2 if element.is_triangle else blend,
        )


def split(mesh: Mesh, binding: Binding) -> tuple[Mesh, Binding]:
    """A mesh of four times the elements, with the sets of the geometry."""
    curve_offsets = CurveOffsets(mesh, binding)
    finer, keys = _split_mesh(mesh, curve_offsets)
    start, end = binding.sides.T
    if mesh.degree == 1:
        middle = np.searchsorted(keys, _side_keys(mesh, start, end, _QUARTERS // 2))
    else:
        middle = find_sides(mesh, binding.sides).middle
    binding = replace(
        binding,
        sides=np.column_stack([start, middle, end])[:, _HALVES].reshape(-1, 2),
        curves=binding.curves.repeat(2),
        parameters=curve_offsets.parameters[:, _HALVES].reshape(-1, 2),
        regions=binding.regions.repeat(CHILDREN),
    )
    return with_sets(finer, binding), binding


def _split_mesh(mesh: Mesh, curve_offsets: CurveOffsets) -> tuple[Mesh, Ints]:
    """The finer mesh, and the key of each of its nodes."""
    subdivisions = [_Subdivision.of(ELEMENTS[block.kind]) for block in mesh.blocks]
    block_keys = [_keys(mesh, *each, p) for each, p in zip(mesh.spans(), subdivisions, strict=True)]
    keys = np.sort(np.concatenate([np.arange(mesh.node_count), *map(np.ravel, block_keys)]))
    keys = keys[np.diff(keys, prepend=-1) > 0]
    added = len(keys) - mesh.node_count
    points = np.pad(mesh.points, ((0, added), (0, 0)))
    blocks = []
    for block, subdivision, own_keys in zip(mesh.blocks, subdivisions, block_keys, strict=True):
        nodes = np.searchsorted(keys, own_keys)
        points[nodes] = _coordinates(mesh, block, subdivision, curve_offsets)
        blocks.append(Block(nodes[:, subdivision.children].reshape(CHILDREN * len(block), -1)))
    finer = Mesh(
        points,
        tuple(blocks),
        np.concatenate([mesh.node_ids, mesh.node_ids.max() + 1 + np.arange(added)]),
        np.arange(1, CHILDREN * mesh.element_count + 1),
        mesh.materials.repeat(CHILDREN),
        source=Source(mesh.path) if mesh.path else None,
    )
    return finer, keys


def _keys(mesh: Mesh, block: Block, span: slice, subdivision: _Subdivision) -> Ints:
    """(elements, points): a key for each node, the same from every element that shares it.

    Old nodes sort first, then those on sides, then those inside.
    """
    past_sides = mesh.node_count + _QUARTERS * mesh.node_count**2
    elements = np.arange(span.start, span.stop)[:, None]
    keys = past_sides + elements * _MAX_POINTS + np.arange(len(subdivision.shapes))
    ends = np.roll(block.corners, -1, axis=1)
    for side, on_side in enumerate(subdivision.blend == 1):
        quarters = np.rint(_QUARTERS * subdivision.along[side, on_side]).astype(np.int64)
        keys[:, on_side] = _side_keys(mesh, block.corners[:, [side]], ends[:, [side]], quarters)
    point, node = np.nonzero(subdivision.shapes == 1)
    keys[:, point] = block.nodes[:, node]
    return np.asarray(keys)


def _side_keys(mesh: Mesh, start: Ints, end: Ints, quarters: Ints | int) -> Ints:
    side = np.minimum(start, end) * mesh.node_count + np.maximum(start, end)
    from_lower = np.where(start < end, quarters, _QUARTERS - quarters)
    # A collapsed side has only its one node.
    return np.where(start == end, start, mesh.node_count + _QUARTERS * side + from_lower)


def _coordinates(
    mesh: Mesh, block: Block, subdivision: _Subdivision, curve_offsets: CurveOffsets
) -> Floats:
    """(elements, points, 2): by each element's own map, bent to meet the true curves."""
    points = subdivision.shapes @ mesh.points[block.nodes]
    ends = np.roll(block.corners, -1, axis=1)
    for side, (along, blend) in enumerate(zip(subdivision.along, subdivision.blend, strict=True)):
        elements, offsets = curve_offsets.of_sides(block.corners[:, side], ends[:, side], along)
        points[elements] += blend[:, None] * offsets
    return points
