"""Continuous nodal stresses from the elements' own, within each material."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.elements.material_zones import (
    Zones,
    cut_by_material,
    first_mentions,
    node_uses,
)
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.results.solution import Smoothing
from gidcompat.solver.elements.batches import gauss_points
from gidcompat.solver.elements.reference import ELEMENTS, Element
from gidcompat.solver.smoothing.element_stresses import RawStresses
from gidcompat.solver.smoothing.l2_projection import project


@dataclass(frozen=True, eq=False)
class Smoothed:
    """A stress field that is continuous in each zone."""

    zones: Zones
    raw: RawStresses  # on the zones' mesh
    columns: Floats  # (cases, the zones' nodes, the raw stresses' width)

    @property
    def stresses(self) -> Floats:
        """(cases, the zones' nodes, s)"""
        return self.columns[..., : len(self.raw.law.analysis.strain_operator)]

    def reported(self) -> Floats:
        """The stresses with the components and the sign that a solution gives them."""
        law, materials = self.raw.law, self.zones.materials
        return np.stack([law.reported(case, materials) for case in self.columns])


def smooth(
    model: Model, displacements: Floats, smoothing: Smoothing, zones: Zones | None = None
) -> Smoothed:
    """Smooth the stresses of ``displacements`` (cases, nodes, c), by default in each material."""
    check_smoothing(smoothing)
    zones = zones or cut_by_material(model.mesh)
    raw = RawStresses.of(model, displacements, zones.origins)
    columns = _METHODS[smoothing](zones.mesh, raw)
    stresses = columns.reshape(len(columns), len(displacements), -1).transpose(1, 0, 2)
    return Smoothed(zones, raw, np.ascontiguousarray(stresses))


def check_smoothing(smoothing: str) -> None:
    """Refuse an unknown method of smoothing."""
    if smoothing not in _METHODS:
        raise ModelError(f"{smoothing!r} is not a smoothing: choose from {', '.join(_METHODS)}")


def _nodal_mean(to_nodes: Callable[[Element], Floats], mesh: Mesh, raw: RawStresses) -> Floats:
    """The unweighted mean of the values that ``to_nodes`` gives each node in each element."""
    totals = np.zeros((mesh.node_count, raw.columns))
    for at in gauss_points(mesh):
        values = to_nodes(at.batch.element) @ raw.at(at)
        if not at.batch.element.is_triangle:
            values *= first_mentions(at.batch.nodes)
        at.batch.scatter(values, totals)
    return totals / node_uses(mesh)[:, None]


def _as_calsef_2001(mesh: Mesh, raw: RawStresses) -> Floats:
    warn(
        "smoothing calsef2001 repeats a fault of Calsef 2001, which gives three corners of each "
        "Q4 element another corner's stress; use it only to compare with old results"
    )
    # Calsef hands a Q4's Gauss points to its nodes in the order in which it integrates them.
    return _nodal_mean(
        lambda each: np.eye(4) if each is ELEMENTS["Q4"] else each.nearest, mesh, raw
    )


def _by_patches(mesh: Mesh, raw: RawStresses) -> Floats:
    from gidcompat.solver.smoothing.spr import smooth_by_patches

    return smooth_by_patches(mesh, raw)


_METHODS: Mapping[str, Callable[[Mesh, RawStresses], Floats]] = {
    "average": partial(_nodal_mean, lambda element: element.extrapolation),
    "nearest": partial(_nodal_mean, lambda element: element.nearest),
    "calsef2001": _as_calsef_2001,
    "spr": _by_patches,
    "l2": project,
}
