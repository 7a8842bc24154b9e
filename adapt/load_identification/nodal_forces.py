"""What stored displacements tell of the forces on the nodes, and how exactly."""

from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.outline.file_precision import last_digits
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.model import Model
from gidcompat.solver.equations.assembly import stiffness_matrix

_USUAL_DIGITS = 7
_FEW_DIGITS = 1e-3  # a last digit worth more than this of the largest value may not be rounding
_SOLVER_ERROR = 5e-9  # of the largest displacement; digits beyond it differ between programs
_LEAST_NOISE = 0.01  # of the largest rounding: keeps the weights of a fit within bounds


@dataclass(frozen=True, eq=False)
class Evidence:
    """Arrays are (cases, nodes, 2), in global axes."""

    displacements: Floats
    rounding: Floats  # the most by which each may be off
    forces: Floats  # K u: loads and reactions together
    noise: Floats  # the most by which each force may be off


@dataclass(eq=False)
class Residual:
    """The forces of one load case that nothing explains yet, in each node's own axes.

    The last row stands for the middle node that a linear side lacks.
    """

    forces: Floats  # (nodes + 1, 2)
    noise: Floats  # infinite where a support hides the force

    def clarity(self) -> Floats:
        """Per node, its force over its noise."""
        return np.asarray(np.abs(self.forces / self.noise).max(axis=1))

    def notable(self, nodes: Ints | slice = slice(None)) -> Bools:
        """Whether each node's force stands out of the noise."""
        return np.asarray((np.abs(self.forces[nodes]) > self.noise[nodes]).any(axis=-1))


def oddness(forces: Floats, noise: Floats) -> float:
    """A soft count of the nodes whose forces (nodes, 2) stand out of the noise."""
    return float((np.minimum(np.abs(forces / noise).max(axis=1), 1.0) ** 4).sum())


def possible_roundings(displacements: Floats) -> list[Floats]:
    """Half the last printed digit of each value, the finer reading first.

    Results such as -0.01 may be rounded to one digit, or exact to seven.
    """
    size = np.abs(displacements)
    shown = last_digits(displacements)
    shown[size == 0] = shown[size > 0].min()
    decade = 10.0 ** np.floor(np.log10(np.maximum(size, np.finfo(np.float64).tiny)))
    usual = np.minimum(shown, decade / 10 ** (_USUAL_DIGITS - 1))
    largest = size.max(axis=(1, 2), keepdims=True)
    floor = _SOLVER_ERROR * np.where(largest > 0, largest, size.max())
    fine, coarse = np.maximum(usual / 2, floor), np.maximum(shown / 2, floor)
    return [fine, coarse] if shown.max() > _FEW_DIGITS * size.max() else [coarse]


def weigh(model: Model, displacements: Floats, rounding: Floats) -> Evidence:
    stiffness = stiffness_matrix(model)
    doubt = np.maximum(rounding, _LEAST_NOISE * rounding.max(axis=(1, 2), keepdims=True))
    forces, noise = (
        np.asarray(matrix @ values.reshape(len(values), -1).T).T.reshape(values.shape)
        for matrix, values in ((stiffness, displacements), (abs(stiffness), doubt))
    )
    return Evidence(displacements, rounding, forces, noise)
