"""A model's equations in the unknowns that its supports leave, factorised once."""

import numpy as np

from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.model import Model
from gidcompat.solver.checks.overflow import finite
from gidcompat.solver.equations.assembly import (
    internal_forces,
    spring_forces,
    spring_pieces,
    total_stiffness,
)
from gidcompat.solver.equations.dirichlet import Supports
from gidcompat.solver.equations.factorisation import factorise


class Equations:
    """Takes and gives nodal vectors (cases, nodes, c) in global axes."""

    def __init__(self, model: Model, supports: Supports, unknown: Bools) -> None:
        """``unknown`` (nodes, c) is in the nodes' own axes."""
        self._model, self._supports, self._springs = model, supports, spring_pieces(model)
        self._places = np.flatnonzero(unknown)
        stiffness = total_stiffness(model, self._springs)
        stiffness.turn(supports.inclined, supports.axes)
        finite(stiffness.blocks)
        self._nodal_stiffness = np.abs(stiffness.traces())[:, None]
        lower = stiffness.lower_triangle(unknown)
        del stiffness  # its memory is better spent on the factors
        self._solve = factorise(lower)

    def step(self, loads: Floats, displacements: Floats) -> Floats:
        """The displacements that the forces still out of balance cause."""
        residual = loads - internal_forces(self._model, displacements)
        residual -= spring_forces(self._springs, displacements)
        residual = self._supports.to_own(residual).reshape(len(loads), -1)
        step = np.zeros(residual.shape)
        step[:, self._places] = finite(self._solve(residual.take(self._places, axis=1)))
        return self._supports.to_global(step.reshape(loads.shape))

    def share(self, step: Floats, displacements: Floats) -> float:
        """How large a step is against the displacements, in the worst load case.

        It is also weighed by stiffness, or a stiff part that rounding has stuck fast would hide
        behind the larger motion of a soft one.
        """
        weights = self._nodal_stiffness
        return max(_share(step, displacements), _share(step * weights, displacements * weights))


def _share(part: Floats, whole: Floats) -> float:
    parts, wholes = (np.abs(each).max(axis=(1, 2)) for each in (part, whole))
    return float((parts / np.where(wholes > 0, wholes, 1.0)).max())
