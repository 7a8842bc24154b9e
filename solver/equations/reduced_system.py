"""The stiffness equations of the free dofs, factorised once."""

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.model import Model
from gidcompat.solver.checks.overflow import finite
from gidcompat.solver.equations.assembly import (
    SpringElements,
    internal_forces,
    spring_elements,
    spring_forces,
    total_stiffness,
)
from gidcompat.solver.equations.block_matrix import LowerTriangle, NodeMatrix
from gidcompat.solver.equations.condensation import InnerNodes, condensed_stiffness
from gidcompat.solver.equations.dirichlet import DirichletConditions
from gidcompat.solver.equations.factorisation import factorise
from gidcompat.solver.equations.free_motions import FreeMotions, dofs_to_hold
from gidcompat.solver.equations.nested_dissection import elimination_ranks
from gidcompat.solver.equations.unassembled_matrix import UnassembledMatrix


class ReducedSystem:
    """Takes and gives nodal vectors (cases, nodes, c) in global axes."""

    def __init__(
        self, model: Model, supports: DirichletConditions, free: Bools, motions: FreeMotions | None
    ) -> None:
        """``free`` (nodes, c) is in local axes. No support prevents the ``motions``."""
        self._model, self._supports, self._springs = model, supports, spring_elements(model)
        self._motions = motions
        # Passed on unnamed, so that the matrix can be freed before the factors are made.
        self._solve = factorise(self._free_stiffness(free.copy()), self._ranks())

    def _free_stiffness(self, free: Bools) -> LowerTriangle:
        """Also settles which dofs are solved for: not inner nodes, nor those that stop motions."""
        stiffness, self._eliminated = _stiffness(self._model, self._springs)
        for each in self._eliminated:
            free[each.inner] = False
        stiffness.rotate(self._supports.inclined, self._supports.axes)
        self._nodal_stiffness = np.abs(stiffness.traces())[:, None]
        if self._motions:
            moved = self._supports.to_local(self._motions.displacements)
            moved = moved * np.sqrt(self._nodal_stiffness) * free
            free.flat[dofs_to_hold(moved.reshape(len(moved), -1))] = False
        self._free_dofs = np.flatnonzero(free)
        return stiffness.lower_triangle(free)

    def _ranks(self) -> Ints | None:
        ranks = elimination_ranks(self._model.mesh)
        return None if ranks is None else ranks[self._free_dofs // self._model.components]

    def step(self, loads: Floats, displacements: Floats) -> Floats:
        """The correction that the residual forces cause."""
        residual = loads - internal_forces(self._model, displacements)
        residual -= spring_forces(self._springs, displacements)
        if self._motions:
            residual = self._motions.balanced(residual)
        for each in self._eliminated:
            each.pass_on(residual)
        local = self._supports.to_local(residual).reshape(len(loads), -1)
        step = np.zeros(local.shape)
        step[:, self._free_dofs] = finite(self._solve(local.take(self._free_dofs, axis=1)))
        step = self._supports.to_global(step.reshape(loads.shape))
        for each in self._eliminated:
            each.recover(residual, step)
        if self._motions:
            return self._motions.removed_from(displacements + step) - displacements
        return step

    def relative_size(self, step: Floats, displacements: Floats) -> float:
        """How large a step is against the displacements, in the worst load case.

        It is also measured with stiffness as a weight. Otherwise the error in a stiff part would
        hide behind the larger motion of a soft one.
        """
        weights = self._nodal_stiffness
        return max(_ratio(step, displacements), _ratio(step * weights, displacements * weights))


def _stiffness(
    model: Model, springs: list[SpringElements]
) -> tuple[NodeMatrix | UnassembledMatrix, list[InnerNodes]]:
    if model.mesh.degree > 2:
        return condensed_stiffness(model, springs)
    stiffness = total_stiffness(model, springs)
    finite(stiffness.blocks)
    return stiffness, []


def _ratio(part: Floats, whole: Floats) -> float:
    parts, wholes = (np.abs(each).max(axis=(1, 2)) for each in (part, whole))
    return float((parts / np.where(wholes > 0, wholes, 1.0)).max())
