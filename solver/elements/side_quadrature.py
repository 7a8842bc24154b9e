"""Integration along element sides, straight or curved."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.arrays import Bools, Floats, Ints, norm
from gidcompat.model.elements.element_sides import find_sides, side_points
from gidcompat.model.elements.side_shapes import side_shapes
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.quadrature import line

_RULE = line(8)  # exact on a straight side; a curved one's length is no polynomial


@dataclass(frozen=True, eq=False)
class SideQuadrature:
    """Gauss points along sides. A side with fewer nodes is padded with shape functions of 0."""

    nodes: Ints  # (sides, n): both ends, then the inner nodes
    shapes: Floats  # (sides, points, n)
    points: Floats  # (sides, points, 2)
    steps: Floats  # (sides, points, 2): the unit tangent times the length ds of each point
    body_on_left: Bools

    @property
    def lengths(self) -> Floats:
        """(sides, points, 1)"""
        return norm(self.steps)[..., None]

    def weights(self, analysis: AnalysisType) -> Floats:
        """(sides or 1, points or 1, 1): the weight of data that already include the thickness."""
        return analysis.integration_weights(np.ones((1, 1)), self)[..., None]


def along_sides(values: Floats) -> Floats:
    """(sides, points, c): from ``values`` (sides, n, c) at both ends and any nodes between."""
    return _shapes(values.shape[-2] - 1) @ values


def side_quadrature(mesh: Mesh, pairs: Ints, what: str) -> SideQuadrature:
    """On the sides between ``pairs`` of corner nodes. An error names ``what`` acts there."""
    sides = find_sides(mesh, pairs.astype(np.int64))
    if not sides.exist.all():
        first, second = mesh.node_ids[pairs[~sides.exist][0]]
        raise ModelError(
            f"{what} acts between nodes {first} and {second}, "
            "which are not the corners of an element's side",
            mesh.path,
        )
    nodes = np.column_stack([pairs, np.where(sides.inner >= 0, sides.inner, pairs[:, :1])])
    points = side_points(mesh, sides)
    tangents = _shapes(mesh.degree, derivative=1) @ (points - points[:, :1])
    linear = _shapes(1) @ np.eye(2, mesh.degree + 1)
    is_linear = (sides.inner[:, None] < 0).any(axis=2, keepdims=True)
    shapes = np.where(is_linear, linear, _shapes(mesh.degree))
    return SideQuadrature(
        nodes, shapes, shapes @ points, tangents * _RULE.weights[:, None], sides.left >= 0
    )


@cache
def _shapes(degree: int, derivative: int = 0) -> Floats:
    return side_shapes(degree, _RULE.points, derivative)
