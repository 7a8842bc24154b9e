"""The matrix B, which takes nodal displacements to strains at quadrature points.

Axes are named as in :mod:`gidcompat.solver.elements.batches`.
"""

from functools import cache

import numpy as np

from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.solver.elements.batches import QuadraturePoints
from gidcompat.solver.elements.reference import Element

_ALIKE = 1e-11  # what rounding leaves of a difference between points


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
        b = self.matrices()
        return np.asarray(
            np.einsum("scnqe,sdmqe->cdnme", b, np.einsum("stqe,tdmqe->sdmqe", moduli, b))
        )

    def stiffness_by_element(self, moduli: Floats) -> Floats:
        """(e, n c, n c): the same without forming B, which is large at a high degree.

        B is A times the natural derivatives, which all elements share. That makes the sum a
        matrix product, and symmetry halves it.
        """
        element = self._at.batch.element
        a = np.einsum("sci,kiqe->sckqe", self._on_gradients, self._at.inverse_jacobians)
        if self._on_values is not None:
            a = np.concatenate([a, self._on_values[:, :, None]], axis=2)
        products, weights = _shape_products(element, a.shape[2]), element.rule.weights
        densities = moduli / weights[:, None]
        # In a straight element of one stiffness all points are alike, and one stands for them.
        blocks = _blocks(a[..., :1, :], densities[..., :1, :], weights @ products)
        varies = _varies(a) | _varies(densities)
        blocks[varies] = _blocks(a[..., varies], moduli[..., varies], products)
        return blocks.take(_entry_places(len(element.nodes), a.shape[1]), axis=1)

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


def _varies(values: Floats) -> Bools:
    """(e,): whether ``values`` (..., q, e) differ between an element's points."""
    rows = values.reshape(-1, *values.shape[-2:])
    return np.asarray(np.ptp(rows, axis=1).max(axis=0) > _ALIKE * np.abs(rows[:, 0]).max(axis=0))


def _blocks(a: Floats, moduli: Floats, products: Floats) -> Floats:
    """(e, c c n >= m): the sum of ``A.T @ moduli @ A`` times the ``products`` of shapes."""
    ada = np.einsum("sckqe,sdlqe->cdklqe", a, np.einsum("stqe,tdlqe->sdlqe", moduli, a))
    count, pairs, products = a.shape[-1], len(ada) ** 2, products.reshape(-1, products.shape[-1])
    # A product for each element is too small for BLAS to share among threads, which would wait
    # long for each other on a busy machine.
    terms = np.ascontiguousarray(ada.reshape(pairs, len(products), count).transpose(2, 0, 1))
    return np.reshape(terms @ products, (count, pairs * products.shape[1]))


@cache
def _shape_products(element: Element, count: int) -> Floats:
    """(k k, q, n >= m): of both natural derivatives and, for a ``count`` of 3, the shapes too."""
    points = element.rule.points
    terms = np.concatenate([element.shape_derivatives(points), element.shapes(points)[None]])
    n, m = np.tril_indices(len(element.nodes))
    products = terms[:count, None, :, n] * terms[:count, :, m]
    return np.ascontiguousarray(products.reshape(count**2, -1, len(n)))


@cache
def _entry_places(nodes: int, components: int) -> Ints:
    """(n c, n c): where each entry of a symmetric matrix stands among its blocks (c, c, n >= m)."""
    n, c, m, d = np.indices((nodes, components) * 2).reshape(4, nodes * components, -1)
    n, c, m, d = np.where(n >= m, [n, c, m, d], [m, d, n, c])
    return np.asarray((c * components + d) * (nodes * (nodes + 1) // 2) + n * (n + 1) // 2 + m)
