"""Stiffness and internal forces, for every element and law."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.model import Model
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.batches import Batch, batches, gauss_points
from gidcompat.solver.elements.side_quadrature import along_sides, side_quadrature
from gidcompat.solver.elements.strain_operator import StrainOperator
from gidcompat.solver.equations.block_matrix import NodeMatrix, WholeMatrix, assemble, whole


class SpringElements(NamedTuple):
    """Springs of one kind, as elements."""

    nodes: Ints  # (n, e)
    matrices: Floats  # (c, c, n, n, e)


def stiffness_matrix(model: Model) -> WholeMatrix:
    """K without springs or supports. A dof's number is ``c * node + component``."""
    return whole(total_stiffness(model, []).lower_triangle())


def total_stiffness(model: Model, springs: list[SpringElements]) -> NodeMatrix:
    """The stiffness of elements and springs together."""
    tables = [batch.nodes for batch in batches(model.mesh)] + [each.nodes for each in springs]
    of_elements = (operator.stiffness(moduli) for _, operator, moduli in weighted_moduli(model))
    matrices = chain(of_elements, (each.matrices for each in springs))
    return assemble(tables, matrices, model.mesh.node_count, model.components)


def spring_elements(model: Model) -> list[SpringElements]:
    """The matrices of point springs and of side springs."""
    identity = np.eye(model.components)
    elements = []
    if springs := model.springs:
        matrices = np.einsum("ec,cd->cde", springs.stiffness, identity)
        elements.append(
            SpringElements(springs.nodes[None].astype(np.int64), matrices[:, :, None, None])
        )
    if foundation := model.side_springs:
        along = side_quadrature(model.mesh, foundation.sides, "a side spring")
        stiffness = (
            along_sides(foundation.stiffness) * along.weights(model.analysis_type) * along.lengths
        )
        matrices = np.einsum(
            "eqn,eqm,eqc,cd->cdnme", along.shapes, along.shapes, stiffness, identity
        )
        elements.append(SpringElements(along.nodes.T, matrices))
    return elements


def internal_forces(model: Model, displacements: Floats) -> Floats:
    """``K @ u`` without springs, both (cases, nodes, c).

    It is computed as ``B.T @ stresses``, so a rigid motion cancels before it is multiplied by a
    stiffness. In a slender body that keeps many digits which the assembled matrix loses.
    """
    law = law_of(model)
    forces = np.zeros(displacements.shape)
    if not displacements.any():  # saves a pass over the mesh at the first step of most solves
        return forces
    for at in gauss_points(model.mesh):
        operator = StrainOperator(model.analysis_type, at)
        for case, total in zip(displacements, forces, strict=True):
            resultants = law.stresses(at, case) * law.thickness(at)
            at.batch.scatter(operator.nodal_forces(resultants), total)
    return forces


def spring_forces(springs: list[SpringElements], displacements: Floats) -> Floats:
    """What springs add to ``internal_forces``."""
    forces = np.zeros(displacements.shape)
    for nodes, matrices in springs:
        for case, total in zip(displacements, forces, strict=True):
            np.add.at(total, nodes, np.einsum("cdnme,med->nec", matrices, case[nodes]))
    return forces


def weighted_moduli(model: Model) -> Iterator[tuple[Batch, StrainOperator, Floats]]:
    """For each batch, B and the matrix D times the volume (s, s, q, e) of its Gauss points."""
    law = law_of(model)
    for at in gauss_points(model.mesh):
        moduli = law.moduli(at) * (at.areas * law.thickness(at))
        yield at.batch, StrainOperator(model.analysis_type, at), moduli
