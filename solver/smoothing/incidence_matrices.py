"""What touches what in a mesh, as sparse matrices of booleans that products chain together."""

from typing import TypeAlias

import numpy as np
from scipy.sparse import csr_array

from gidcompat.model.arrays import Bools, Ints, no_ints
from gidcompat.model.mesh import Mesh

Incidence: TypeAlias = "csr_array[np.bool_, tuple[int, int]]"


def incidence(tables: list[Ints], width: int) -> Incidence:
    """A matrix with a row for each row of the tables, true in the columns that it names."""
    lengths = np.concatenate([[0], *(np.full(len(table), table.shape[1]) for table in tables)])
    columns = np.concatenate(tables, axis=None)
    entries = (np.ones(len(columns), dtype=bool), columns, lengths.cumsum())
    return csr_array(entries, shape=(len(lengths) - 1, width))


def only(chosen: Bools) -> Incidence:
    """The diagonal matrix that keeps the chosen rows or columns of another."""
    places = np.flatnonzero(chosen)
    return _between(places, places, len(chosen))


def middles_beside(mesh: Mesh) -> Incidence:
    """(nodes, nodes): for each corner node, the mid-side nodes of the sides that end there."""
    corners, middles = [no_ints()], [no_ints()]
    for block in mesh.blocks:
        for ends in (block.corners, np.roll(block.corners, -1, axis=1)):
            corners.append(ends.repeat(block.degree - 1, axis=1))
            middles.append(block.side_nodes)
    rows, columns = (np.concatenate(tables, axis=None) for tables in (corners, middles))
    return _between(rows, columns, mesh.node_count)


def inner_corners(mesh: Mesh) -> Bools:
    """Corner nodes that elements surround: the neighbours ahead are also those behind."""
    corner, balance = np.zeros(mesh.node_count, dtype=bool), np.zeros(mesh.node_count, np.int64)
    for block, span in mesh.spans():
        corners = block.corners
        turn = np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1)
        turn[mesh.signed_areas[span] < 0] *= -1
        np.add.at(balance, corners.ravel(), turn.ravel())
        corner[corners] = True
    return np.asarray(corner & (balance == 0))


def _between(rows: Ints, columns: Ints, size: int) -> Incidence:
    return csr_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape=(size, size))
