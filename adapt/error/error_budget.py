"""How much of the permissible error each element uses."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gidcompat.adapt.error.estimator import ErrorEstimate
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.mesh import Mesh
from gidcompat.model.results.solution import Smoothing

_DOMINANT_SHARE = 1 / 3  # of the permissible squared error


@dataclass(frozen=True, eq=False)
class ErrorBudget:
    """Shares of the permissible squared error, e_i^2 / (eta u)^2. A case passes at a sum of 1."""

    mesh: Mesh
    shares: Floats  # (cases, elements)
    counted: Bools  # the elements that make up e and u

    @classmethod
    def of(
        cls, mesh: Mesh, estimate: ErrorEstimate, eta: float, counted: Bools | None = None
    ) -> Self:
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
        """e / (eta u) in the worst load case."""
        return float(self.by_case.max())

    def is_dominated_by(self, elements: Bools) -> bool:
        """Whether ``elements`` use so much of the permissible error that too little is left."""
        return bool((self.shares @ elements).max() > _DOMINANT_SHARE)


def estimator_smoothing(mesh: Mesh) -> Smoothing:
    """AMG v1.0's nodal average for linear elements, and SPR for higher degrees.

    There, averaging underestimates the error.
    """
    return "average" if mesh.degree == 1 else "spr"
