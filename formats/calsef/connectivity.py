"""Element rows, in whichever order GiD listed their nodes, as blocks of one kind each."""

import numpy as np

from gidcompat.formats.convert.node_order import corners_first
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.mesh import Block

# A triangle as a quadrilateral with one side of no length, by the node counts of both.
AS_QUADRILATERAL = {(3, 4): [0, 1, 2, 2], (6, 8): [0, 1, 2, 2, 3, 4, 2, 5]}


def as_blocks(nodes: Ints, points: Floats) -> tuple[tuple[Block, ...], Ints | slice]:
    """The blocks, and the row that each of their elements came from."""
    if nodes.shape[1] > 4:
        nodes = corners_first(nodes, points)
    if nodes.shape[1] in (3, 6):
        return (Block(nodes),), slice(None)
    empty = nodes[:, :4] == nodes[:, [1, 2, 3, 0]]
    if not empty.any():
        return (Block(nodes),), slice(None)
    collapsed = empty.sum(axis=1) == 1
    kept = np.tile(~empty[collapsed], nodes.shape[1] // 4)
    triangles = nodes[collapsed][kept].reshape(-1, nodes.shape[1] * 3 // 4)
    parts = [
        (triangles, np.flatnonzero(collapsed)),
        (nodes[~collapsed], np.flatnonzero(~collapsed)),
    ]
    parts = sorted((part for part in parts if len(part[1])), key=lambda part: int(part[1][0]))
    return tuple(Block(table) for table, _ in parts), np.concatenate([rows for _, rows in parts])
