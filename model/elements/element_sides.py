"""The sides of a mesh's elements, and the elements to their left and right."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.elements.side_shapes import chord_weights
from gidcompat.model.mesh import Mesh

_TABLES: WeakKeyDictionary[Mesh, tuple[Ints, Ints, Ints]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Sides:
    """Directed element sides. -1 stands for no node, or no element."""

    nodes: Ints  # (sides, 2) corner nodes
    inner: Ints  # (sides, degree - 1): the nodes between the corners, in order
    left: Ints
    right: Ints

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, chosen: Bools | Ints) -> "Sides":
        return Sides(self.nodes[chosen], self.inner[chosen], self.left[chosen], self.right[chosen])

    @property
    def middle(self) -> Ints:
        """The node halfway along each side. Sides of an odd degree have none."""
        count = self.inner.shape[1]
        return self.inner[:, count // 2] if count % 2 else np.full(len(self), -1)

    @property
    def exist(self) -> Bools:
        return (self.left >= 0) | (self.right >= 0)

    @property
    def on_boundary(self) -> Bools:
        return (self.left >= 0) ^ (self.right >= 0)


def all_sides(mesh: Mesh) -> Sides:
    """Every side once, with an element on its left: boundaries run with the body on their left."""
    nodes, inner, element = _anticlockwise_sides(mesh)
    keys = side_keys(*nodes.T)
    order = np.argsort(keys, kind="stable")  # which is quick on the long runs in a mesh's keys
    repeats = np.diff(keys[order], prepend=-1, append=-1) == 0
    starts = np.flatnonzero(~repeats[:-1])
    first, second = order[starts], order[starts + repeats[starts + 1]]
    right = np.where(first == second, -1, element[second])
    return Sides(nodes.take(first, axis=0), inner.take(first, axis=0), element[first], right)


def boundary_sides(mesh: Mesh) -> Sides:
    """Those of some length with one element, which is on their left."""
    nodes, inner, element = _anticlockwise_sides(mesh, _unbalanced_nodes(mesh))
    _, first, uses = np.unique(side_keys(*nodes.T), return_index=True, return_counts=True)
    once = first[uses == 1]
    once = once[(mesh.points[nodes[once, 0]] != mesh.points[nodes[once, 1]]).any(axis=1)]
    return Sides(nodes[once], inner[once], element[once], np.full(len(once), -1))


def _unbalanced_nodes(mesh: Mesh) -> Bools:
    """Nodes whose neighbours ahead are not also those behind, as all on the boundary are.

    Sums of random 64-bit labels compare the two, in a fifth of the time that sorting would take.
    """
    labels = np.random.default_rng(0).integers(1 << 64, size=mesh.node_count, dtype=np.uint64)
    balance = np.zeros_like(labels)
    for block in mesh.blocks:
        own = labels[block.corners.T]
        for corner, nodes in enumerate(block.corners.T):
            np.add.at(balance, nodes, own[(corner + 1) % len(own)] - own[corner - 1])
    return np.asarray(balance != 0)


def find_sides(mesh: Mesh, pairs: Ints) -> Sides:
    """The sides that run between pairs of corner nodes; see ``exist`` for those that do."""
    if mesh.degree > 2:  # such meshes are small, and are asked often
        if mesh not in _TABLES:
            _TABLES[mesh] = _side_table(mesh, None)
        keys, inner, element = _TABLES[mesh]
    else:
        among = np.zeros(mesh.node_count, dtype=bool)
        among[pairs] = True
        keys, inner, element = _side_table(mesh, among)
    wanted = _keys(mesh, pairs.T, pairs.T[::-1])
    found = np.searchsorted(keys[:-1], wanted)
    along, against = np.where(keys[found] == wanted, found, -1)
    inner = np.where((along > against)[:, None], inner[along], inner[against, ::-1])
    return Sides(pairs, inner, element[along], element[against])


def _side_table(mesh: Mesh, among: Bools | None) -> tuple[Ints, Ints, Ints]:
    """The rising keys, inner nodes and element of each directed side, then a row of -1."""
    nodes, inner, element = _anticlockwise_sides(mesh, among)
    keys = _keys(mesh, *nodes.T)
    order = np.argsort(keys, kind="stable")
    inner = np.vstack([inner[order], np.full(inner.shape[1], -1)])
    return np.append(keys[order], -1), inner, np.append(element[order], -1)


def sides_among(mesh: Mesh, nodes: Ints) -> Sides:
    """Every side with both ends in ``nodes``, once, with an element on its left."""
    among = np.zeros(mesh.node_count, dtype=bool)
    among[nodes] = True
    sides = find_sides(mesh, _anticlockwise_sides(mesh, among)[0])
    return sides[sides.on_boundary | (sides.left < sides.right)]


def side_points(mesh: Mesh, sides: Sides) -> Floats:
    """(sides, degree + 1, 2): both ends, then the inner nodes or their places on the chord."""
    ends = mesh.points[sides.nodes]
    points = chord_weights(mesh.degree) @ ends
    present = sides.inner >= 0
    points[:, 2:][present] = mesh.points[sides.inner[present]]
    return points


def side_keys(start: Ints, end: Ints) -> Ints:
    """One integer for each side between two nodes, whichever way it runs."""
    return np.asarray(np.minimum(start, end, dtype=np.int64) << 32 | np.maximum(start, end))


def _keys(mesh: Mesh, start: Ints, end: Ints) -> Ints:
    return start * mesh.node_count + end


def _anticlockwise_sides(mesh: Mesh, among: Bools | None = None) -> tuple[Ints, Ints, Ints]:
    """Corner nodes, inner nodes and element of each element's sides, with both ends ``among``."""
    nodes, inners, elements = [], [], []
    for block, span in mesh.spans():
        count = block.corners.shape[1]
        if among is None:
            row, side = np.arange(len(block)).repeat(count), np.tile(np.arange(count), len(block))
            ends = block.corners.ravel(), np.roll(block.corners, -1, axis=1).ravel()
        else:
            row, side = np.divmod(np.flatnonzero(among[block.corners]), count)
            wanted = among[block.corners[row, (side + 1) % count]]
            row, side = row[wanted], side[wanted]
            ends = block.corners[row, side], block.corners[row, (side + 1) % count]
        pairs = np.column_stack(ends)
        clockwise = np.flatnonzero(mesh.signed_areas[span][row] < 0)
        pairs[clockwise] = pairs[clockwise, ::-1]
        nodes.append(pairs)
        inner = np.full((len(row), mesh.degree - 1), -1)
        if block.degree > 1:
            inner[:] = block.side_nodes[row, side]
            inner[clockwise] = inner[clockwise, ::-1]
        inners.append(inner)
        elements.append(row + span.start)
    return np.concatenate(nodes), np.concatenate(inners), np.concatenate(elements)
