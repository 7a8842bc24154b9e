"""Sparse symmetric matrices, held as their elements' own.

Elements of high degree share few entries, so sorting them to sum those costs more than it saves.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, positions
from gidcompat.solver.equations.block_matrix import LowerTriangle, dof_numbers

_lower_indices = cache(np.tril_indices)


class ElementMatrices(NamedTuple):
    nodes: Ints  # (e, n)
    matrices: Floats  # (e, n c, n c), with each node's dofs together


@dataclass(frozen=True, eq=False)
class UnassembledMatrix:
    """Stands in for a ``NodeMatrix``. A node that is in none of the parts has no stiffness."""

    node_count: int
    parts: Sequence[ElementMatrices]

    def traces(self) -> Floats:
        """The trace of each node's own block."""
        traces = np.zeros(self.node_count)
        for nodes, matrices in self.parts:
            diagonals = matrices.diagonal(axis1=1, axis2=2)
            owners = nodes.repeat(diagonals.shape[1] // nodes.shape[1])
            traces += np.bincount(owners, diagonals.ravel(), self.node_count)
        return traces

    def rotate(self, nodes: Ints, axes: Floats) -> None:
        """Change, in place, to other ``axes`` (rows, axis, c) at some nodes."""
        if not len(nodes):
            return
        for own, matrices in self.parts:
            places = positions(nodes, own)
            turned = (places >= 0).any(axis=1)
            blocks = np.concatenate([axes, np.eye(axes.shape[1])[None]])[places[turned]]
            turns = np.einsum("enac,nm->enamc", blocks, np.eye(own.shape[1]))
            turns = turns.reshape(-1, *matrices.shape[1:])
            matrices[turned] = turns @ matrices[turned] @ turns.mT

    def lower_triangle(self, free: Bools) -> LowerTriangle:
        """The rows and columns of the ``free`` (nodes, c) dofs, in order."""
        numbers, triplets = dof_numbers(free), []
        for nodes, matrices in self.parts:
            dofs = numbers.take(nodes, axis=0).reshape(len(nodes), -1)
            down, across = _lower_indices(dofs.shape[1])
            one, other = dofs.take(down, axis=1), dofs.take(across, axis=1)
            rows, columns = np.maximum(one, other), np.minimum(one, other)
            values = matrices.reshape(len(nodes), -1).take(down * dofs.shape[1] + across, axis=1)
            kept = columns >= 0
            triplets.append((values[kept], rows[kept], columns[kept]))
        values, rows, columns = map(np.concatenate, zip(*triplets, strict=True))
        return LowerTriangle(int(free.sum()), rows, columns, values)
