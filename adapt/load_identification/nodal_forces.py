"""The nodal forces K u of stored displacements, with bounds on their rounding error."""

from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.outline.file_precision import last_digits
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.model import Model
from gidcompat.solver.equations.assembly import stiffness_matrix

_USUAL_DIGITS = 7
_FEW_DIGITS = 1e-3  # of the largest value: a coarser last digit may be a round, exact result
_SOLVER_ERROR = 5e-9  # of the largest displacement; digits beyond it differ between programs


@dataclass(frozen=True, eq=False)
class StoredResponse:
    """Stored displacements and their nodal forces: (cases, nodes, 2), in global axes."""

    displacements: Floats
    rounding: Floats  # error bound of each displacement
    forces: Floats  # K u: loads and reactions together
    noise: Floats  # error bound of each force


@dataclass(eq=False)
class ResidualForces:
    """The forces of one load case that no load explains yet, in nodal axes.

    The last row stands for the middle node that a linear side lacks.
    """

    forces: Floats  # (nodes + 1, 2)
    noise: Floats  # infinite where a support hides the force

    def signal_to_noise(self) -> Floats:
        """Per node, its force over its noise."""
        return np.asarray(np.abs(self.forces / self.noise).max(axis=1))

    def above_noise(self, nodes: Ints | slice = slice(None)) -> Bools:
        """Whether each node's force exceeds its error bound."""
        return np.asarray((np.abs(self.forces[nodes]) > self.noise[nodes]).any(axis=-1))


def count_unbalanced(forces: Floats, noise: Floats) -> float:
    """A smoothed count of the nodes whose forces (nodes, 2) exceed their error bounds."""
    return float((np.minimum(np.abs(forces / noise).max(axis=1), 1.0) ** 4).sum())


def possible_roundings(displacements: Floats) -> list[Floats]:
    """Half the last printed digit of each value, in one or two readings, the finer first.

    Results such as -0.01 may be rounded to one digit, or exact to seven.
    """
    size = np.abs(displacements)
    shown = last_digits(displacements)
    with np.errstate(over="ignore"):
        single = size.astype(np.float32)
    if not shown.any() and (single == size).all():  # from a binary file
        shown = np.spacing(single).astype(np.float64)
    shown[size == 0] = shown[size > 0].min()
    decade = 10.0 ** np.floor(np.log10(np.maximum(size, np.finfo(np.float64).tiny)))
    usual = np.minimum(shown, decade / 10 ** (_USUAL_DIGITS - 1))
    largest = size.max(axis=(1, 2), keepdims=True)
    noise_floor = _SOLVER_ERROR * np.where(largest > 0, largest, size.max())
    fine, coarse = np.maximum(usual / 2, noise_floor), np.maximum(shown / 2, noise_floor)
    return [fine, coarse] if shown.max() > _FEW_DIGITS * size.max() else [coarse]


def with_nodal_forces(model: Model, displacements: Floats, rounding: Floats) -> StoredResponse:
    stiffness = stiffness_matrix(model)
    forces, noise = (
        np.asarray(matrix @ values.reshape(len(values), -1).T).T.reshape(values.shape)
        for matrix, values in ((stiffness, displacements), (abs(stiffness), rounding))
    )
    return StoredResponse(displacements, rounding, forces, noise)
