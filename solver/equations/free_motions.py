"""The rigid motions that no support prevents, and how a body is solved in spite of them.

A few dofs are held, which carry nothing because the load balances. The mean rigid motion is then
taken out of the displacements, so that they depend neither on those dofs nor on the mesh.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.model import Model
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.batches import product_points


@dataclass(frozen=True, eq=False)
class FreeMotions:
    """Nodal fields (motions, nodes, c), orthonormal over the body's volume."""

    displacements: Floats
    inertia: Floats  # the nodal forces that would accelerate each, at a unit density

    @classmethod
    def of(cls, model: Model, motions: Floats) -> Self:
        """From any independent ``motions`` (motions, nodes, c)."""
        law, inertia = law_of(model), np.zeros(motions.shape)
        for at in product_points(model.mesh):
            for motion, total in zip(motions, inertia, strict=True):
                density = at.interpolate(motion) * law.thickness(at)
                at.batch.scatter(at.against_shapes(density), total)
        change = np.linalg.inv(np.linalg.cholesky(np.tensordot(motions, inertia, ([1, 2], [1, 2]))))
        return cls(np.tensordot(change, motions, 1), np.tensordot(change, inertia, 1))

    def balanced(self, forces: Floats) -> Floats:
        """``forces`` (cases, nodes, c), with any resultant spread over the body against them."""
        return forces - _projected(forces, self.displacements, self.inertia)

    def removed_from(self, displacements: Floats) -> Floats:
        """``displacements`` (cases, nodes, c), less their mean rigid motion."""
        return displacements - _projected(displacements, self.inertia, self.displacements)


def dofs_to_hold(motions: Floats) -> Ints:
    """One dof for each of ``motions`` (motions, dofs), as large and as independent as can be."""
    from scipy.linalg import qr

    return np.asarray(qr(motions, mode="r", pivoting=True)[1][: len(motions)], dtype=np.int64)


def _projected(fields: Floats, onto: Floats, along: Floats) -> Floats:
    return np.tensordot(np.tensordot(fields, onto, ([1, 2], [1, 2])), along, 1)
