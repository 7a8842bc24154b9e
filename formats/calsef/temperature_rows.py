"""A load case's THERMAL_LOADS: a value at each node, for all materials or for one."""

from collections.abc import Sequence

import numpy as np

from gidcompat.formats.calsef.mesh_rows import find_nodes
from gidcompat.formats.numeric.rows import Rows, first_repeat
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.elements.material_zones import cut_by_material, node_uses
from gidcompat.model.loading.spatial_fields import evaluate
from gidcompat.model.loading.temperatures import Temperature
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model


def read_temperatures(rows: Rows, model: Model) -> tuple[Temperature, ...]:
    """A node without a row does not warm."""
    table = rows.finite(rows.table((2, 3), "THERMAL_LOADS"), "a value")
    mesh, is_for_all = model.mesh, table.shape[1] == 2
    nodes, materials = find_nodes(rows, table[:, 0], mesh.node_ids), np.zeros(len(table), np.int64)
    if not is_for_all:
        known = np.array([material.id for material in model.materials])
        materials = rows.look_up(known, rows.integers(table[:, 2], "the material"), "material")
    if (row := first_repeat(materials * mesh.node_count + nodes)) is not None:
        raise rows.error(row, f"node {mesh.node_ids[nodes[row]]} has a temperature already")
    return tuple(
        Temperature(
            np.bincount(nodes, table[:, 1] * (materials == index), mesh.node_count).astype(float),
            None if is_for_all else (index,),
        )
        for index in np.unique(materials).tolist()
    )


def nodal_rises(
    temperatures: Sequence[Temperature], mesh: Mesh
) -> tuple[Ints, Floats, Ints | None]:
    """The rows: nodes, their rises, and their materials unless all are alike."""
    nodes, materials = np.flatnonzero(node_uses(mesh)), None
    if any(each.materials is not None for each in temperatures):
        zones = cut_by_material(mesh)
        nodes, materials = zones.origins, zones.materials
    rises, heated = np.zeros(len(nodes)), np.zeros(len(nodes), dtype=bool)
    for each in temperatures:
        own = np.ones(len(nodes), dtype=bool)
        if materials is not None and each.materials is not None:
            own = np.isin(materials, each.materials)
        heated |= own
        if isinstance(each.rise, np.ndarray):
            rises[own] += each.factor * each.rise[nodes[own]]
        else:
            rises[own] += each.factor * evaluate(each.rise, mesh.points[nodes[own]])
    return nodes[heated], rises[heated], None if materials is None else materials[heated]
