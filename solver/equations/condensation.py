"""Static condensation of the nodes inside triangles of high degree.

Such a node belongs to one element, so it can be eliminated there. At degree 5 that halves the
equations to be factorised. Vectors are (cases, nodes, c), in global axes.
"""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.model import Model
from gidcompat.solver.checks.overflow import finite
from gidcompat.solver.equations.assembly import SpringElements, weighted_moduli
from gidcompat.solver.equations.factorisation import SingularError
from gidcompat.solver.equations.unassembled_matrix import ElementMatrices, UnassembledMatrix


@dataclass(frozen=True, eq=False)
class InnerNodes:
    """Those of some elements, and how they follow the nodes on the elements' sides."""

    inner: Ints  # (e, m)
    outer: Ints  # (e, n)
    coupling: Floats  # (e, m c, n c): minus the inner displacements per outer one
    flexibility: Floats  # (e, m c, m c): the inner displacements per force, with the sides held

    def pass_on(self, forces: Floats) -> None:
        """Carry the ``forces`` on the inner nodes over to the outer ones, in place."""
        for case in forces:
            passed = case.take(self.inner, axis=0).reshape(len(self.inner), 1, -1) @ self.coupling
            for total, own in zip(case.T, passed.reshape(self.outer.size, -1).T, strict=True):
                total -= np.bincount(self.outer.ravel(), own, len(total))

    def recover(self, forces: Floats, displacements: Floats) -> None:
        """Fill in the inner nodes' ``displacements``."""
        columns = (len(forces), len(self.inner), -1, 1)
        inner = self.flexibility @ forces.take(self.inner, axis=1).reshape(columns)
        inner -= self.coupling @ displacements.take(self.outer, axis=1).reshape(columns)
        displacements[:, self.inner] = inner.reshape(len(forces), *self.inner.shape, -1)


def condensed_stiffness(
    model: Model, springs: list[SpringElements]
) -> tuple[UnassembledMatrix, list[InnerNodes]]:
    """The stiffness of elements and springs together, on the nodes of the triangles' sides."""
    parts, eliminated = [], []
    for batch, operator, moduli in weighted_moduli(model):
        outer, inner = np.split(batch.nodes.T, [3 * model.mesh.degree], axis=1)
        stiffness = finite(operator.stiffness_by_element(moduli))
        outer_dofs = outer.shape[1] * model.components
        outer_rows, inner_rows = np.split(stiffness, [outer_dofs], axis=1)
        right_sides = inner_rows.copy()
        right_sides[..., outer_dofs:] = np.eye(inner_rows.shape[1])
        try:
            solved = np.linalg.solve(inner_rows[..., outer_dofs:], right_sides)
        except np.linalg.LinAlgError as error:
            raise SingularError from error
        coupling, flexibility = np.split(solved, [outer_dofs], axis=2)
        condensed = outer_rows[..., outer_dofs:] @ coupling
        np.subtract(outer_rows[..., :outer_dofs], condensed, out=condensed)
        parts.append(ElementMatrices(outer, condensed))
        eliminated.append(InnerNodes(inner.copy(), outer.copy(), coupling, flexibility))
    for nodes, matrices in springs:
        size = len(nodes) * model.components
        by_element = matrices.transpose(4, 2, 0, 3, 1).reshape(-1, size, size).copy()
        parts.append(ElementMatrices(nodes.T, by_element))
    return UnassembledMatrix(model.mesh.node_count, parts), eliminated
