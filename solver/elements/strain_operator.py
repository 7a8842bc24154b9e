"""The matrix B, which takes nodal displacements to strains at quadrature points.

Axes are named as in :mod:`gidcompat.solver.elements.batches`.
"""

import numpy as np

from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.arrays import Floats
from gidcompat.solver.elements.batches import QuadraturePoints


class StrainOperator:
    """B for a batch of elements. Only assembly forms it: applying it is cheaper without."""

    def __init__(self, analysis: AnalysisType, at: QuadraturePoints) -> None:
        self._at = at
        self._on_gradients = analysis.strain_operator  # (s, c, i)
        self._on_values = analysis.value_operator(at)  # (s, c, q, e) or None

    def matrices(self) -> Floats:
        """(s, c, n, q, e): B itself."""
        b = np.tensordot(self._on_gradients, self._at.shape_gradients, 1)
        if self._on_values is not None:
            b += np.einsum("scqe,qn->scnqe", self._on_values, self._at.shapes)
        return b

    def strains(self, displacements: Floats) -> Floats:
        """(s, q, e): ``B @ u``, for nodal displacements (nodes, c)."""
        values = None if self._on_values is None else self._at.interpolate(displacements)
        return self.strains_of_field(self._at.gradients(displacements), values)

    def strains_of_field(self, gradients: Floats, values: Floats | None) -> Floats:
        """(s, q, e), from a field's ``gradients`` (c, i, q, e) and ``values`` (c, q, e)."""
        strains = np.tensordot(self._on_gradients, gradients, 2)
        if self._on_values is not None and values is not None:
            strains += np.einsum("scqe,cqe->sqe", self._on_values, values)
        return strains

    def nodal_forces(self, stresses: Floats) -> Floats:
        """(c, n, e): the integral of ``B.T @ stresses`` (s, q, e) over each element's area."""
        forces = self._at.against_gradients(np.tensordot(self._on_gradients, stresses, (0, 0)))
        if self._on_values is not None:
            forces += self._at.against_shapes(np.einsum("scqe,sqe->cqe", self._on_values, stresses))
        return forces
