"""Stiffness and internal forces, for every element and law."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.model import Model
from gidcompat.solver.constitutive import law_of, times
from gidcompat.solver.elements.batches import batches, gauss_points
from gidcompat.solver.elements.side_quadrature import between_ends, side_quadrature
from gidcompat.solver.equations.block_matrix import NodeMatrix, WholeMatrix, assemble, whole


class Piece(NamedTuple):
    """Springs of one kind, as elements."""

    nodes: Ints  # (n, e)
    matrices: Floats  # (c, c, n, n, e)


def stiffness_matrix(model: Model) -> WholeMatrix:
    """K of the elements, without springs or supports. Unknown ``c * node + component``."""
    return whole(total_stiffness(model, []).lower_triangle())


def spring_matrix(model: Model) -> WholeMatrix:
    """What point and side springs add to ``stiffness_matrix``."""
    springs = spring_pieces(model)
    tables, matrices = [each.nodes for each in springs], [each.matrices for each in springs]
    return whole(
        assemble(tables, matrices, model.mesh.node_count, model.components).lower_triangle()
    )


def total_stiffness(model: Model, springs: list[Piece]) -> NodeMatrix:
    """The stiffness of elements and springs together."""
    tables = [batch.nodes for batch in batches(model.mesh)] + [each.nodes for each in springs]
    matrices = chain(_element_matrices(model), (each.matrices for each in springs))
    return assemble(tables, matrices, model.mesh.node_count, model.components)


def spring_pieces(model: Model) -> list[Piece]:
    """The matrices of point springs and of side springs."""
    identity = np.eye(model.components)
    pieces = []
    if springs := model.springs:
        matrices = np.einsum("ec,cd->cde", springs.stiffness, identity)
        pieces.append(Piece(springs.nodes[None].astype(np.int64), matrices[:, :, None, None]))
    if bed := model.side_springs:
        along = side_quadrature(model.mesh, bed.sides, "a side spring")
        stiffness = between_ends(bed.stiffness) * along.lengths
        matrices = np.einsum(
            "eqn,eqm,eqc,cd->cdnme", along.shapes, along.shapes, stiffness, identity
        )
        pieces.append(Piece(along.nodes.T, matrices))
    return pieces


def internal_forces(model: Model, displacements: Floats) -> Floats:
    """K u without springs, both (cases, nodes, c).

    It goes by way of the stresses, where a rigid motion cancels before it is multiplied by a
    stiffness. In a slender body that keeps many digits which the assembled matrix loses.
    """
    law = law_of(model)
    forces = np.zeros(displacements.shape)
    if not displacements.any():
        return forces
    for at in gauss_points(model.mesh):
        for case, total in zip(displacements, forces, strict=True):
            resultants = law.stresses(at, case) * law.thickness(at)
            flux = np.tensordot(law.operator, resultants, (0, 0))
            at.batch.scatter(at.against_gradients(flux), total)
    return forces


def spring_forces(springs: list[Piece], displacements: Floats) -> Floats:
    """What springs add to ``internal_forces``."""
    forces = np.zeros(displacements.shape)
    for nodes, matrices in springs:
        for case, total in zip(displacements, forces, strict=True):
            np.add.at(total, nodes, np.einsum("cdnme,med->nec", matrices, case[nodes]))
    return forces


def _element_matrices(model: Model) -> Iterator[Floats]:
    """The integral of B' D B through each element."""
    law = law_of(model)
    for at in gauss_points(model.mesh):
        b = np.tensordot(law.operator, at.shape_gradients, 1)
        db = times(law.moduli(at) * (at.areas * law.thickness(at)), b)
        yield np.einsum("scnqe,sdmqe->cdnme", b, db)
