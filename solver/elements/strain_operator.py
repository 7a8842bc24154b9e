"""The matrix B, which takes nodal displacements to strains at quadrature points.

Axes are named as in :mod:`gidcompat.solver.elements.batches`.
"""

from functools import cache

import numpy as np

from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.arrays import Floats
from gidcompat.solver.elements.batches import QuadraturePoints
from gidcompat.solver.elements.reference import Element

_FEW_NODES = 8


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

    def stiffness(self, moduli: Floats) -> Floats:
        """(c, c, n, n, e): the sum of ``B.T @ moduli @ B``, for weighted moduli (s, s, q, e)."""
        at = self._at
        if len(at.batch.nodes) <= _FEW_NODES:
            b = self.matrices()
            return np.asarray(
                np.einsum("scnqe,sdmqe->cdnme", b, np.einsum("stqe,tdmqe->sdmqe", moduli, b))
            )
        # B is A times the natural derivatives, which all elements share. That makes the sum one
        # matrix product, which is ten times as fast at degree 5.
        a = np.einsum("sci,kiqe->sckqe", self._on_gradients, at.inverse_jacobians)
        if self._on_values is not None:
            a = np.concatenate([a, self._on_values[:, :, None]], axis=2)
        ada = np.einsum("sckqe,sdlqe->cdklqe", a, np.einsum("stqe,tdlqe->sdlqe", moduli, a))
        c, n = len(ada), len(at.batch.nodes)
        products = _shape_products(at.batch.element, a.shape[2])
        return np.reshape(products @ ada.reshape(c, c, products.shape[1], -1), (c, c, n, n, -1))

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


@cache
def _shape_products(element: Element, count: int) -> Floats:
    """(n n, k k q): of the two natural derivatives and, for a ``count`` of 3, the shapes too."""
    points = element.rule.points
    terms = np.concatenate([element.shape_derivatives(points), element.shapes(points)[None]])[
        :count
    ]
    return np.reshape(np.einsum("kqn,lqm->nmklq", terms, terms), (len(element.nodes) ** 2, -1))
