"""The sides of a mesh's elements, and what lies on either hand of them."""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Bools, Ints, positions
from gidcompat.model.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Sides:
    """Directed element sides. -1 stands for no node, or no element."""

    nodes: Ints  # (sides, 2) corner nodes
    middle: Ints
    left: Ints
    right: Ints

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, chosen: Bools | Ints) -> "Sides":
        return Sides(self.nodes[chosen], self.middle[chosen], self.left[chosen], self.right[chosen])

    @property
    def exist(self) -> Bools:
        return (self.left >= 0) | (self.right >= 0)

    @property
    def on_boundary(self) -> Bools:
        return (self.left >= 0) ^ (self.right >= 0)


def all_sides(mesh: Mesh) -> Sides:
    """Every side once, with an element on its left: boundaries run with the body on their left."""
    nodes, middle, element = _anticlockwise_sides(mesh)
    keys = side_keys(*nodes.T)
    order = np.argsort(keys)
    repeats = np.diff(keys[order], prepend=-1, append=-1) == 0
    starts = np.flatnonzero(~repeats[:-1])
    first, second = order[starts], order[starts + repeats[starts + 1]]
    first, second = np.minimum(first, second), np.maximum(first, second)
    right = np.where(first == second, -1, element[second])
    return Sides(nodes[first], middle[first], element[first], right)


def find_sides(mesh: Mesh, pairs: Ints) -> Sides:
    """The sides that run between pairs of corner nodes; see ``exist`` for those that do."""
    among = np.zeros(mesh.node_count, dtype=bool)
    among[pairs] = True
    nodes, middle, element = _anticlockwise_sides(mesh, among)
    keys = _keys(mesh, *nodes.T)
    along = positions(keys, _keys(mesh, pairs[:, 0], pairs[:, 1]))
    against = positions(keys, _keys(mesh, pairs[:, 1], pairs[:, 0]))
    middle, element = np.append(middle, -1), np.append(element, -1)
    return Sides(pairs, middle[np.maximum(along, against)], element[along], element[against])


def sides_among(mesh: Mesh, nodes: Ints) -> Sides:
    """Every side with both ends in ``nodes``, once, with an element on its left."""
    among = np.zeros(mesh.node_count, dtype=bool)
    among[nodes] = True
    sides = find_sides(mesh, _anticlockwise_sides(mesh, among)[0])
    return sides[sides.on_boundary | (sides.left < sides.right)]


def side_keys(start: Ints, end: Ints) -> Ints:
    """One integer for each side between two nodes, whichever way it runs."""
    return np.asarray(np.minimum(start, end, dtype=np.int64) << 32 | np.maximum(start, end))


def _keys(mesh: Mesh, start: Ints, end: Ints) -> Ints:
    return start * mesh.node_count + end


def _anticlockwise_sides(mesh: Mesh, among: Bools | None = None) -> tuple[Ints, Ints, Ints]:
    """Corner nodes, middle node and element of each element's sides, with both ends ``among``."""
    nodes, middles, elements = [], [], []
    for block, span in mesh.spans():
        corners = block.corners
        following = np.roll(corners, -1, axis=1)
        wanted = (
            np.ones(corners.shape, bool) if among is None else among[corners] & among[following]
        )
        row, side = np.nonzero(wanted)
        pairs = np.column_stack([corners[wanted], following[wanted]])
        clockwise = mesh.signed_areas[span][row] < 0
        pairs[clockwise] = pairs[clockwise, ::-1]
        nodes.append(pairs)
        quadratic = block.degree == 2
        middles.append(block.nodes[row, side + corners.shape[1]] if quadratic else row * 0 - 1)
        elements.append(row + span.start)
    return np.concatenate(nodes), np.concatenate(middles), np.concatenate(elements)
