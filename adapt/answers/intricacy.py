"""Meshes with so many corners that judging each would take far longer than the solution did."""

import numpy as np

from gidcompat.model.arrays import Bools
from gidcompat.model.elements.element_sides import boundary_sides
from gidcompat.model.elements.material_zones import cut_by_material
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model

# Either takes a few seconds.
_MAX_CORNERS = 500
_MAX_LOADED_NODES = 5000
_TURN = np.radians(40)  # an outline that turns by more at a node has a corner


def refuse_intricate(model: Model) -> None:
    """As where the materials change from element to element, or the outline is made of pixels."""
    loaded = max(
        len(case.point_loads.nodes) if case.point_loads else 0 for case in model.load_cases
    )
    if loaded > _MAX_LOADED_NODES:
        raise ModelError(f"{loaded} nodes have point loads", model.mesh.path)
    if (corners := is_corner(cut_by_material(model.mesh).mesh).sum()) > _MAX_CORNERS:
        raise ModelError(f"the materials' outlines have {corners} corners", model.mesh.path)


def is_corner(mesh: Mesh) -> Bools:
    """Up to half turns, the outline turns by the directions that leave less those that arrive."""
    start, end = boundary_sides(mesh).nodes.T
    directions = np.angle((mesh.points[end] - mesh.points[start]) @ (1, 1j))
    sums = np.bincount(np.append(start, end), np.append(directions, -directions), mesh.node_count)
    return np.asarray(np.abs(sums - np.pi * np.round(sums / np.pi)) > _TURN)
