"""Integration along element sides, straight or curved."""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, norm
from gidcompat.model.element_sides import find_sides
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.quadrature import line

_RULE = line(5)  # three would do on a straight side; a curved one's length is no polynomial
_XI = _RULE.points
_STRAIGHT = np.column_stack([(1 - _XI) / 2, (1 + _XI) / 2, 0 * _XI])
_CURVED = np.column_stack([_XI * (_XI - 1) / 2, _XI * (_XI + 1) / 2, 1 - _XI**2])


@dataclass(frozen=True, eq=False)
class Edges:
    """Gauss points along sides. A side with no middle node repeats its first, with shape 0."""

    nodes: Ints  # (sides, 3): first, second, middle
    shapes: Floats  # (sides, points, 3)
    steps: Floats  # (sides, points, 2): the tangent, as long as the piece that the point stands for
    body_on_left: Bools

    @property
    def lengths(self) -> Floats:
        """(sides, points, 1)"""
        return norm(self.steps)[..., None]


def between_ends(ends: Floats) -> Floats:
    """(sides, points, c): values that run linearly between ``ends`` (sides, 2, c)."""
    return _STRAIGHT[:, :2] @ ends


def edges(mesh: Mesh, pairs: Ints, what: str) -> Edges:
    """The sides between pairs of corner nodes, on which ``what`` acts."""
    sides = find_sides(mesh, pairs.astype(np.int64))
    if not sides.exist.all():
        first, second = mesh.node_ids[pairs[~sides.exist][0]]
        raise ModelError(
            f"{what} acts between nodes {first} and {second}, "
            "which are not the corners of an element's side",
            mesh.path,
        )
    curved = sides.middle >= 0
    nodes = np.column_stack([pairs, np.where(curved, sides.middle, pairs[:, 0])])
    chord, to_middle = (mesh.points[nodes[:, k]] - mesh.points[nodes[:, 0]] for k in (1, 2))
    bulge = (to_middle - chord / 2) * curved[:, None]
    tangents = chord[:, None] / 2 - 2 * _XI[:, None] * bulge[:, None]
    shapes = np.where(curved[:, None, None], _CURVED, _STRAIGHT)
    return Edges(nodes, shapes, tangents * _RULE.weights[:, None], sides.left >= 0)
