"""A load case's rise in temperature, as something to draw."""

import numpy as np

from gidcompat.formats.calsef.temperature_rows import nodal_rises
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.mesh import Mesh
from gidcompat.plot.scenes.result_quantities import Quantity
from gidcompat.plot.scenes.sample_points import Layer


def temperature_rise(case: LoadCase, mesh: Mesh) -> Quantity:
    """By element if it acts on only some materials, since it then jumps between them."""

    def layers() -> list[Layer]:
        from gidcompat.solver.elements.batches import gauss_points
        from gidcompat.solver.thermal_strain import rises

        nodes, values, materials = nodal_rises(case.temperatures, mesh)
        if materials is None:
            nodal = np.zeros((mesh.node_count, 1, 1))
            nodal[nodes, 0, 0] = values
            return [Layer(nodal, on_nodes=True)]
        means = [rises(case.temperatures, at).mean(axis=0) for at in gauss_points(mesh)]
        return [Layer(np.concatenate(means)[:, None, None])]

    return Quantity("temperature", ("value",), layers, title="Rise in temperature")
