"""Smoothing by global least squares: M s* = the integral of N s."""

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.batches import product_points
from gidcompat.solver.equations.block_matrix import assemble
from gidcompat.solver.equations.factorisation import factorise
from gidcompat.solver.equations.nested_dissection import elimination_ranks
from gidcompat.solver.smoothing.element_stresses import RawStresses


def project(mesh: Mesh, raw: RawStresses) -> Floats:
    """(nodes, columns): the continuous field nearest to the elements' stresses."""
    moments = np.zeros((mesh.node_count, raw.columns))
    tables, masses = [], []
    for at in product_points(mesh):
        at.batch.scatter(at.against_shapes(raw.at(at)), moments)
        tables.append(at.batch.nodes)
        masses.append(at.against_shapes(at.shapes.T[..., None])[None, None])
    mass = assemble(tables, masses, mesh.node_count, 1).lower_triangle()
    return factorise(mass, elimination_ranks(mesh))(moments.T).T
