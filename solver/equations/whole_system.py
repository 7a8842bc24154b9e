"""The stiffness equations of every dof, for those who want to see them."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import bsr_array, csr_array

from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.elements.material_zones import node_uses
from gidcompat.model.model import Model
from gidcompat.solver.checks.model_checks import check_model
from gidcompat.solver.checks.overflow import finite, refusing_overflow
from gidcompat.solver.equations.assembly import spring_elements, total_stiffness
from gidcompat.solver.equations.block_matrix import WholeMatrix, whole
from gidcompat.solver.equations.dirichlet import DirichletConditions, dirichlet_conditions
from gidcompat.solver.equations.load_vectors import load_vectors
from gidcompat.solver.thermal_strain import thermal_forces


@dataclass(frozen=True, eq=False)
class Equations:
    """``K u = f`` before the supports are applied, in the model's units.

    The dofs run along x and y, but at an inclined support along its own axes.

    Attributes
    ----------
    stiffness : scipy.sparse.csr_array, shape (dofs, dofs)
        K of the elements and the springs. It is symmetric.
    loads : ndarray, shape (cases, dofs)
        f: the consistent nodal forces, with those that stand for a change of temperature.
    dofs : ndarray of int, shape (nodes, c)
        The row of each node's ux and uy, or of its u.
    prescribed : ndarray of bool, shape (dofs,)
        Held by a support or by an axis of revolution. So is a node that no element uses.
    values : ndarray, shape (dofs,)
        What the prescribed dofs are held at; 0 for the others.
    to_global : scipy.sparse.csr_array, shape (dofs, dofs)
        Turns u or f to x and y. Without inclined supports it is the identity.

    Examples
    --------
    >>> from gidcompat import Conductor, Mesh, Model, assemble
    >>> triangle = Mesh.from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)])
    >>> assemble(Model(triangle, (Conductor(),), "scalar")).stiffness.toarray().tolist()
    [[1.0, -0.5, -0.5], [-0.5, 0.5, 0.0], [-0.5, 0.0, 0.5]]
    """

    stiffness: WholeMatrix
    loads: Floats
    dofs: Ints
    prescribed: Bools
    values: Floats
    to_global: WholeMatrix


def equations_of(model: Model) -> Equations:
    """A model that can move freely is not refused: its matrix is singular."""
    check_model(model)
    supports = dirichlet_conditions(model)
    with refusing_overflow(model.mesh):
        stiffness = total_stiffness(model, spring_elements(model))
        stiffness.rotate(supports.inclined, supports.axes)
        finite(stiffness.blocks)
        loads = supports.to_local(finite(load_vectors(model) + thermal_forces(model)))
    prescribed = supports.prescribed | (node_uses(model.mesh) == 0)[:, None]
    return Equations(
        whole(stiffness.lower_triangle()),
        loads.reshape(len(loads), -1),
        np.arange(prescribed.size).reshape(prescribed.shape),
        prescribed.ravel(),
        supports.values.ravel(),
        _to_global(supports),
    )


def _to_global(supports: DirichletConditions) -> WholeMatrix:
    nodes, components = supports.prescribed.shape
    blocks = np.tile(np.eye(components), (nodes, 1, 1))
    blocks[supports.inclined] = supports.axes.transpose(0, 2, 1)
    return csr_array(bsr_array((blocks, np.arange(nodes), np.arange(nodes + 1))))
