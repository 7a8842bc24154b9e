"""Loaded or supported lines inside a material. The stress jumps across them as at an interface."""

from dataclasses import replace

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.disjoint_groups import group_numbers
from gidcompat.model.elements.element_sides import all_sides, find_sides, side_keys
from gidcompat.model.elements.material_zones import Zones
from gidcompat.model.mesh import Block, Mesh
from gidcompat.model.problem import Problem
from gidcompat.model.results.solution import Solution
from gidcompat.solver.smoothing.methods import smooth


def inner_lines(problem: Problem, mesh: Mesh) -> list[Ints]:
    """Per load case, (sides, 2): those within one material that bear a load or a support."""
    held = {each.on for each in problem.supports} | {each.on for each in problem.springs}
    lines = []
    for loading in problem.loadings:
        names = held | {each.on for each in loading.loads}
        pairs = [np.zeros((0, 2), np.int64), *(mesh.sets[name].sides for name in sorted(names))]
        sides = find_sides(mesh, np.concatenate(pairs))
        alike = mesh.materials[sides.left] == mesh.materials[sides.right]
        lines.append(sides.nodes[alike & sides.exist & ~sides.on_boundary])
    return lines


def by_side(solution: Solution, lines: Ints) -> tuple[Zones, Floats, Floats]:
    """As ``by_material``, but with the stresses smoothed anew on either side of the ``lines``."""
    zones = _cut_along(solution.model.mesh, lines)
    field = smooth(solution.model, solution.displacements, solution.smoothing, zones)
    return zones, solution.displacements.take(zones.origins, axis=1), field.reported()


def _cut_along(mesh: Mesh, lines: Ints) -> Zones:
    """Elements share a node only through sides that are neither interfaces nor ``lines``."""
    count, sides = mesh.node_count, all_sides(mesh)
    alike = mesh.materials[sides.left] == mesh.materials[sides.right]
    is_cut = np.isin(side_keys(*sides.nodes.T), side_keys(*lines.T))
    sides = sides[alike & ~sides.on_boundary & ~is_cut]
    keys = [block.nodes + count * np.r_[span][:, None] for block, span in mesh.spans()]
    uses = np.unique(np.concatenate(keys, axis=None))  # of a node by an element
    shared = np.hstack([sides.nodes, sides.inner])
    shared = np.where(shared < 0, shared[:, :1], shared)
    ends = [
        uses.searchsorted(shared + count * own[:, None]).ravel()
        for own in (sides.left, sides.right)
    ]
    copies = group_numbers(len(uses), np.transpose(ends))
    elements, origins = np.divmod(uses[np.unique(copies, return_index=True)[1]], count)
    blocks = tuple(Block(copies[uses.searchsorted(key)]) for key in keys)
    cut = replace(
        mesh, points=mesh.points[origins], blocks=blocks, node_ids=mesh.node_ids[origins], sets={}
    )
    return Zones(cut, origins, mesh.materials[elements])
