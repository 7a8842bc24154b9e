"""Results at any point of the body."""

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.mesh import Mesh
from gidcompat.model.point_text import point_text
from gidcompat.model.results.adaptation import Reading
from gidcompat.model.results.solution import Solution, by_material
from gidcompat.solver.elements.point_search import Location, locate
from gidcompat.solver.solve import with_interfaces

# In element sizes.
_QUIET_REACH = 0.05  # outside the mesh, without a warning
_ON_INTERFACE = 1e-3


def probe(solution: Solution, points: Floats) -> tuple[Floats, Floats]:
    """Displacements (cases, p, c) and smoothed stresses (cases, p, s) at ``points`` (p, 2).

    On an interface the stress is that of the first of the materials that meet there.
    """
    zones, displacements, stresses = by_material(with_interfaces(solution))
    places = [sides[0] for sides in locate_by_material(zones.mesh, points)]

    def interpolate(field: Floats) -> Floats:
        values = np.empty((len(field), len(places), field.shape[-1]))
        for column, place in enumerate(places):
            values[:, column] = place.shapes @ field[:, place.nodes]
        return values

    return interpolate(displacements), interpolate(stresses)


def readings(solution: Solution) -> dict[str, Reading]:
    """At the model's own probes."""
    probes = solution.model.probes
    if not probes:
        return {}
    displacements, stresses = probe(solution, np.array(list(probes.values())))
    return {name: Reading(displacements[:, k], stresses[:, k]) for k, name in enumerate(probes)}


def locate_by_material(mesh: Mesh, points: Floats) -> list[list[Location]]:
    """For each point, its place in every material that it touches, in the materials' order."""
    points = np.asarray(points, dtype=np.float64).reshape(-1, 2)
    found = []
    for (x, y), near in zip(points, locate(mesh, points) if len(points) else [], strict=True):
        outside = f"the point {point_text((x, y))} is outside the mesh"
        if not near:
            raise ModelError(outside, mesh.path)
        gap, size = near[0].gap, near[0].size
        if gap > _QUIET_REACH * size:
            warn(f"{outside}; its results are taken on the boundary, {gap:.3g} away", mesh.path)
        touching = [each for each in near if each.gap <= gap + _ON_INTERFACE * min(size, each.size)]
        nearest = {int(mesh.materials[each.element]): each for each in reversed(touching)}
        found.append([nearest[material] for material in sorted(nearest)])
    return found
