"""Sparse symmetric matrices, held as one block per pair of nodes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gidcompat.model.arrays import Bools, Floats, Ints, no_ints, positions

if TYPE_CHECKING:
    from scipy.sparse import csr_array

WholeMatrix: TypeAlias = "csr_array[np.float64, tuple[int, int]]"


class LowerTriangle(NamedTuple):
    """The entries of a symmetric matrix on and below its diagonal. Those that repeat add up."""

    size: int
    rows: NDArray[np.int32]
    columns: NDArray[np.int32]
    values: Floats


@dataclass(frozen=True, eq=False)
class NodeMatrix:
    """Each node's own block, in order; then those below the diagonal, by column and row."""

    node_count: int
    rows: Ints
    columns: Ints
    blocks: Floats  # (c, c, pairs)

    def traces(self) -> Floats:
        """The trace of each node's own block."""
        return np.asarray(np.trace(self.blocks[..., : self.node_count]))

    def rotate(self, nodes: Ints, axes: Floats) -> None:
        """Change, in place, to other ``axes`` (rows, axis, c) at some nodes."""
        for ends, subscripts in ((self.rows, "pac,cdp->adp"), (self.columns, "pad,cdp->cap")):
            pairs = np.flatnonzero(np.isin(ends, nodes))
            own = axes[positions(nodes, ends[pairs])]
            self.blocks[..., pairs] = np.einsum(subscripts, own, self.blocks[..., pairs])

    def lower_triangle(self, free: Bools | None = None) -> LowerTriangle:
        """The rows and columns of every dof, or of the ``free`` (nodes, c) ones, in order."""
        if free is None:
            free = np.ones((self.node_count, len(self.blocks)), dtype=bool)
        dofs = dof_numbers(free)
        rows, columns = np.empty((2, len(self.rows), *self.blocks.shape[:2]), dtype=np.int32)
        for row, column in np.ndindex(self.blocks.shape[:2]):
            rows[:, row, column] = dofs[:, row][self.rows]
            columns[:, row, column] = dofs[:, column][self.columns]
        kept = (rows >= columns) & (columns >= 0)
        values = np.ascontiguousarray(self.blocks.transpose(2, 0, 1))[kept]
        return LowerTriangle(int(free.sum()), rows[kept], columns[kept], values)


def assemble(
    tables: Sequence[Ints], matrices: Iterable[Floats], node_count: int, components: int
) -> NodeMatrix:
    """Sum symmetric element ``matrices`` (c, c, n, n, e), each on its table of nodes (n, e).

    The tables come first so that each matrix can be added as it is made, and never stored.
    """
    keys = [(nodes * node_count + nodes[:, None])[nodes[:, None] > nodes] for nodes in tables]
    # Asking for the indices selects a merge sort, which is quick on the long runs in these keys.
    pairs, _, places = np.unique(
        np.concatenate([no_ints(), *keys]), return_index=True, return_inverse=True
    )
    places += node_count
    ends = np.cumsum([len(each) for each in keys], dtype=np.int64)
    blocks = np.zeros((components**2, node_count + len(pairs)))
    for nodes, matrix, below in zip(tables, matrices, np.split(places, ends)[:-1], strict=True):
        same = nodes[:, None] == nodes
        taken = np.concatenate([np.flatnonzero(same), np.flatnonzero(nodes[:, None] > nodes)])
        where = np.concatenate([np.broadcast_to(nodes, same.shape)[same], below])
        for total, entries in zip(blocks, matrix.reshape(len(blocks), -1), strict=True):
            np.add.at(total, where, entries.take(taken))
    columns, rows = (np.append(np.arange(node_count), end) for end in np.divmod(pairs, node_count))
    return NodeMatrix(node_count, rows, columns, blocks.reshape(components, components, -1))


def dof_numbers(free: Bools) -> NDArray[np.int32]:
    """(nodes, c): those of the ``free`` dofs, in order, and -1 for the others."""
    dofs = np.full(free.shape, -1, dtype=np.int32)
    dofs[free] = np.arange(np.count_nonzero(free))
    return dofs


def whole(lower: LowerTriangle) -> WholeMatrix:
    """Both halves of a symmetric matrix."""
    from scipy.sparse import coo_array, csr_array, tril

    half = coo_array((lower.values, (lower.rows, lower.columns)), shape=(lower.size,) * 2)
    return csr_array(half + tril(half, -1).T)
