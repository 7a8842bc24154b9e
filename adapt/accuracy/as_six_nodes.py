"""A solution of high degree on six-node triangles, which is all that GiD's files hold.

The fifteen nodes of a quartic triangle are those of four six-node triangles.
"""

from dataclasses import replace

import numpy as np

from gidcompat.adapt.answers.fields import Fields, resample
from gidcompat.adapt.meshing.geometry_binding import Binding, with_sets
from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.elements.element_sides import find_sides
from gidcompat.model.elements.material_zones import cut_by_material
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.mesh import Mesh
from gidcompat.model.problem import Problem
from gidcompat.model.results.solution import InterfaceStresses, Solution
from gidcompat.solver.elements.reference import ELEMENTS

CHILDREN = 4


def as_six_nodes(problem: Problem, binding: Binding, fields: Fields) -> Solution:
    """The best solution's values, with the nodal forces of the quartic one."""
    best = fields.solutions[0]
    quartic = next(each for each in fields.solutions if each.model.mesh.degree == 4)
    mesh = quartic.model.mesh
    zones = cut_by_material(mesh)
    stresses = resample(fields.stresses[0], fields.mesh, zones.mesh)
    return replace(
        quartic,
        model=apply_conditions(problem, subdivided(mesh, binding)),
        displacements=_prescribed_exactly(best, quartic),
        stresses=np.stack([zones.merge(case, mesh.node_count) for case in stresses]),
        strain_energy=best.strain_energy,
        interfaces=InterfaceStresses.of(zones, stresses),
    )


def _prescribed_exactly(best: Solution, quartic: Solution) -> Floats:
    """Interpolation leaves rounding where a support has an exact zero."""
    displacements = resample(best.displacements, best.model.mesh, quartic.model.mesh)
    return np.where(quartic.displacements == 0, 0.0, displacements)


def subdivided(mesh: Mesh, binding: Binding) -> Mesh:
    triangles = mesh.blocks[0].nodes[:, _children()].reshape(-1, 6)
    finer = Mesh.from_arrays(mesh.points, triangles, materials=mesh.materials.repeat(CHILDREN))
    nodes = np.insert(binding.sides, 1, find_sides(mesh, binding.sides).middle, axis=1)
    parameters = np.insert(binding.parameters, 1, binding.parameters.mean(axis=1), axis=1)
    halves = replace(
        binding,
        sides=nodes[:, [0, 1, 1, 2]].reshape(-1, 2),
        curves=binding.curves.repeat(2),
        parameters=parameters[:, [0, 1, 1, 2]].reshape(-1, 2),
        regions=binding.regions.repeat(CHILDREN),
    )
    return with_sets(finer, halves)


def _children() -> Ints:
    """(4, 6): their nodes among the quartic triangle's. The middle child stands on its head."""
    six = ELEMENTS["T6"].nodes
    places = np.concatenate([six + six[:3, None], [1 - six]]) / 2
    return np.asarray(norm(places[:, :, None] - ELEMENTS["T15"].nodes).argmin(axis=-1))
