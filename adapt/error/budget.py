"""How much of the permissible error each element uses."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gidcompat.adapt.error.estimator import Estimate
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.mesh import Mesh
from gidcompat.model.solution import Smoothing

_ALLOWANCE = 1 / 3  # of the permissible squared error


@dataclass(frozen=True, eq=False)
class Budget:
    """Shares of the permissible squared error, e_i^2 / (eta u)^2. A case passes at a sum of 1."""

    mesh: Mesh
    shares: Floats  # (cases, elements)
    counted: Bools  # the elements that make up e and u

    @classmethod
    def of(cls, mesh: Mesh, estimate: Estimate, eta: float, counted: Bools | None = None) -> Self:
        """Each load case is held to ``eta`` percent of its own norm."""
        counted = np.ones(mesh.element_count, dtype=bool) if counted is None else counted
        squares = estimate.errors**2
        allowed = (eta / 100) ** 2 * ((estimate.energies + squares) @ counted)[:, None]
        shares = np.divide(squares, allowed, out=np.zeros_like(squares), where=allowed > 0)
        return cls(mesh, shares, counted)

    @property
    def by_case(self) -> Floats:
        """(cases,): xi_g = e / (eta u)."""
        return np.asarray(np.sqrt(self.shares @ self.counted))

    @property
    def xi_g(self) -> float:
        """Of the worst load case."""
        return float(self.by_case.max())

    def is_barred_by(self, elements: Bools) -> bool:
        """Whether they leave too little for the rest, should their error never fall."""
        return bool((self.shares @ elements).max() > _ALLOWANCE)


def estimator_smoothing(mesh: Mesh) -> Smoothing:
    """AMG v1.0's nodal mean on linear elements; on quadratic ones only patch recovery will do."""
    return "average" if mesh.degree == 1 else "spr"
