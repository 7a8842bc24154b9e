"""Meshes with so many corners that judging each would take far longer than the solution did."""

import numpy as np

from gidcompat.model.errors import ModelError
from gidcompat.model.material_zones import cut_by_material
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
    if (corners := _corner_count(cut_by_material(model.mesh).mesh)) > _MAX_CORNERS:
        raise ModelError(f"the materials' outlines have {corners} corners", model.mesh.path)


def _corner_count(mesh: Mesh) -> int:
    """The elements' angles add up to a half turn on a smooth outline, and a whole one within it."""
    points, sums = mesh.points @ (1, 1j), np.zeros(mesh.node_count)
    for block in mesh.blocks:
        corners = points[block.corners]
        sides = np.roll(corners, -1, axis=1) - corners
        angles = np.abs(np.angle(-sides * np.roll(sides, 1, axis=1).conj()))
        sums += np.bincount(block.corners.ravel(), angles.ravel(), len(sums))
    return int(np.count_nonzero(np.abs(sums - np.pi * np.round(sums / np.pi)) > _TURN))
