"""Elements in batches, mapped from the reference element to the plane.

The element is the last axis of every array here, so that numpy's inner loops are long, and a
batch is small enough to stay in the processor's cache. In ``einsum`` subscripts and shapes,
``e`` is the element, ``q`` the point in it, ``n`` and ``m`` its nodes, ``c`` and ``d`` a node's
dofs, ``s`` and ``t`` stress components, ``i`` a global axis and ``k`` a natural one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.quadrature import Rule
from gidcompat.solver.elements.reference import ELEMENTS, Element

# Assembly of 200,000 T3 takes 1.6 times as long in one batch, and internal forces 1.9 times.
_NODES_PER_BATCH = 16384


@dataclass(frozen=True, eq=False)
class Batch:
    """Some elements of one kind."""

    mesh: Mesh
    element: Element
    elements: Ints  # their places in the mesh
    nodes: Ints  # (n, e)

    def gather(self, values: Floats) -> Floats:
        """Nodal values (nodes, c) by element: (c, n, e)."""
        return np.ascontiguousarray(values.take(self.nodes, axis=0).transpose(2, 0, 1))

    def scatter(self, values: Floats, totals: Floats) -> None:
        """Add each element's ``values`` (c, n, e) to nodal ``totals`` (nodes, c)."""
        for total, value in zip(totals.T, values, strict=True):
            np.add.at(total, self.nodes.ravel(), value.ravel())

    def differences(self, values: Floats) -> Floats:
        """As ``gather``, less the value at the first node, so that an offset costs no digits."""
        local = self.gather(values)
        return local - local[:, :1]

    def jacobians(self, at: Floats) -> Floats:
        """(i, k, q, e): derivatives of the global coordinates by the natural ones."""
        return self.element.shape_derivatives(at) @ self.differences(self.mesh.points)[:, None]


@dataclass(frozen=True, eq=False)
class QuadraturePoints:
    """The points of a rule in every element of a batch."""

    batch: Batch
    rule: Rule

    @cached_property
    def shapes(self) -> Floats:
        """(q, n)"""
        return self.batch.element.shapes(self.rule.points)

    @cached_property
    def points(self) -> Floats:
        """(q, e, 2): where they lie."""
        return np.moveaxis(self.interpolate(self.batch.mesh.points), 0, -1)

    @cached_property
    def areas(self) -> Floats:
        """(q, e): the weight times the Jacobian, dA."""
        return self.rule.weights[:, None] * np.abs(determinants(self._jacobians))

    @cached_property
    def shape_gradients(self) -> Floats:
        """(i, n, q, e)"""
        return np.asarray(
            np.einsum("kqn,kiqe->inqe", self._shape_derivatives, self.inverse_jacobians)
        )

    def interpolate(self, values: Floats) -> Floats:
        """(c, q, e): nodal values (nodes, c) at the points."""
        return self.shapes @ self.batch.gather(values)

    def gradients(self, values: Floats) -> Floats:
        """(c, i, q, e): the gradient of nodal values (nodes, c)."""
        natural = self._shape_derivatives @ self.batch.differences(values)[:, None]
        return np.asarray(np.einsum("ckqe,kiqe->ciqe", natural, self.inverse_jacobians))

    def against_shapes(self, density: Floats) -> Floats:
        """(c, n, e): the integral of ``density`` (c, q, e) times each shape function."""
        return self.shapes.T @ (density * self.areas)

    def against_gradients(self, flux: Floats) -> Floats:
        """(c, n, e): the integral of ``flux`` (c, i, q, e) times each shape function's gradient."""
        natural = np.einsum("ciqe,kiqe->ckqe", flux * self.areas, self.inverse_jacobians)
        derivatives = self._shape_derivatives.reshape(-1, len(self.batch.nodes))
        return np.asarray(derivatives.T @ natural.reshape(len(flux), len(derivatives), -1))

    @cached_property
    def _shape_derivatives(self) -> Floats:
        return self.batch.element.shape_derivatives(self.rule.points)

    @cached_property
    def _jacobians(self) -> Floats:
        return self.batch.jacobians(self.rule.points)

    @cached_property
    def inverse_jacobians(self) -> Floats:
        """(k, i, q, e)"""
        (a, b), (c, d) = self._jacobians
        return np.asarray(np.array([[d, -b], [-c, a]]) / determinants(self._jacobians))


def determinants(jacobians: Floats) -> Floats:
    """(q, e): negative in a clockwise element."""
    (a, b), (c, d) = jacobians
    return np.asarray(a * d - b * c)


def batches(mesh: Mesh, chosen: Ints | None = None) -> Iterator[Batch]:
    """All elements in order, or the ``chosen`` ones."""
    for block, span in mesh.spans():
        if chosen is None:
            elements = np.arange(span.start, span.stop)
        else:
            elements = chosen[(span.start <= chosen) & (chosen < span.stop)]
        size = _NODES_PER_BATCH // block.nodes.shape[1]
        for start in range(0, len(elements), size):
            some = elements[start : start + size]
            nodes = np.ascontiguousarray(block.nodes.take(some - span.start, axis=0).T)
            yield Batch(mesh, ELEMENTS[block.kind], some, nodes)


def gauss_points(mesh: Mesh, chosen: Ints | None = None) -> Iterator[QuadraturePoints]:
    """The points at which stiffness and loads are integrated."""
    if chosen is None and mesh.degree > 2 and mesh.blocks[0].nodes.size <= _NODES_PER_BATCH:
        return iter(_remembered_points(mesh))
    return _gauss_points(mesh, chosen)


def _gauss_points(mesh: Mesh, chosen: Ints | None = None) -> Iterator[QuadraturePoints]:
    return (QuadraturePoints(batch, batch.element.rule) for batch in batches(mesh, chosen))


@lru_cache(maxsize=4)
def _remembered_points(mesh: Mesh) -> tuple[QuadraturePoints, ...]:
    """A small mesh of high degree is asked often, and its Jacobians cost as much as a stress."""
    return tuple(_gauss_points(mesh))


def product_points(mesh: Mesh) -> Iterator[QuadraturePoints]:
    """Points enough to integrate the square of a nodal field."""
    return (QuadraturePoints(batch, batch.element.product_rule) for batch in batches(mesh))
