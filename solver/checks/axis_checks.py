"""Refuse a body of revolution that crosses its axis, and conditions that mean nothing on it."""

import numpy as np

from gidcompat.model.arrays import Bools, extents
from gidcompat.model.elements.element_sides import sides_among
from gidcompat.model.elements.material_zones import node_uses
from gidcompat.model.errors import warn
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model

_ROUNDING = 1e-6  # of the body's extent, or of a force or a displacement


def check_radii(model: Model) -> None:
    mesh = model.mesh
    if model.analysis_type.is_revolved:
        radii = np.where(node_uses(mesh) > 0, mesh.points[:, 0], np.inf)
        if radii.min() < -_ROUNDING * extents(mesh.points).max():
            raise mesh.node_error(
                int(radii.argmin()),
                f"has x = {radii.min():g}, so the body crosses its axis: x is the radius, "
                "and only the half section to the right of x = 0 is drawn",
            )


def check_conditions_on_axis(model: Model) -> None:
    mesh, is_elastic = model.mesh, model.analysis_type.is_elastic
    if not (on_axis := model.analysis_type.on_axis(mesh.points)).any():
        return
    for case in model.load_cases:
        if is_elastic and (points := case.point_loads):
            radial = np.abs(points.forces[:, 0]) > _ROUNDING * np.abs(points.forces[:, 1])
            for node in points.nodes[radial & on_axis[points.nodes]]:
                raise mesh.node_error(node, "is on the axis, where a force cannot be radial")
    tables = [model.side_springs, *(case.side_loads for case in model.load_cases)]
    if any(table and on_axis[table.sides].all(axis=1).any() for table in tables):
        warn("a load or a spring along the axis has no area to act on, and does nothing", mesh.path)
    if table := model.restraints:
        turns = np.radians(table.angles[:, None] + [0, 90])[:, : model.components]
        axial = table.fixed & (np.abs(np.sin(turns)) > _ROUNDING) if is_elastic else table.fixed
        _warn_of_held_axis(mesh, on_axis, np.isin(range(len(on_axis)), table.nodes[axial.any(1)]))
        if is_elastic:
            radial = np.abs((table.values * table.fixed * np.cos(turns)).sum(axis=1))
            moved = radial > _ROUNDING * np.abs(table.values).max(initial=0)
            moved &= table.fixed.all(axis=1) | ~axial.any(axis=1)
            for node in table.nodes[moved & on_axis[table.nodes]]:
                raise mesh.node_error(node, "is on the axis, and cannot be moved off it")


def _warn_of_held_axis(mesh: Mesh, on_axis: Bools, held: Bools) -> None:
    sides = sides_among(mesh, np.flatnonzero(on_axis & held))
    # A single side may just join two faces that are held.
    if (np.bincount(sides.nodes.ravel()) > 1).any():
        warn(
            "a support along the axis has no area, so it holds less the finer the mesh is; "
            "the axis needs no condition",
            mesh.path,
        )
