"""What each supported set exerts on the body, or the flow into the body through it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gidcompat.adapt.answers.answer_group import LEAST_SCALE, ROUNDING_ROOM, AnswerGroup
from gidcompat.adapt.answers.error_bars import changes, error_bars
from gidcompat.adapt.answers.fields import Fields
from gidcompat.adapt.answers.rough_points import RoughPoints
from gidcompat.model.arrays import Floats, Ints, extents, positions, turn_left
from gidcompat.model.elements.element_sides import find_sides, side_keys
from gidcompat.model.loading.apply_conditions import all_nodes, apply_conditions
from gidcompat.model.loading.conditions import LoadCase, SideLoads
from gidcompat.model.loading.spatial_fields import evaluate
from gidcompat.model.model import Model
from gidcompat.model.problem import Loading, Problem, Support
from gidcompat.model.results.solution import Solution, by_material
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.side_quadrature import side_quadrature
from gidcompat.solver.equations.assembly import spring_elements, spring_forces
from gidcompat.solver.equations.load_vectors import load_vectors

_BALANCED = 1e-3  # of the sizes of all nodal forces: the least scale, where every set's total is 0
_PARALLEL = 1e-3  # radians
_POINT_WEIGHT = 1e-6  # against a curve's: a point takes only what no supported curve can


def reaction_groups(fields: Fields, rough: RoughPoints, problem: Problem) -> Iterator[AnswerGroup]:
    """Sums of nodal forces, which converge twice as fast as the stresses do."""
    mesh, best = fields.model.mesh, fields.solutions[0]
    totals = [_totals(problem, solution) for solution in fields.solutions]
    if not totals[0]:
        return
    forces = np.abs(best.loads).sum(axis=(1, 2)) + np.abs(best.reactions).sum(axis=(1, 2))
    forces += (
        ROUNDING_ROOM * fields.stress_rounding.max(axis=1) * extents(mesh.points).max() / _BALANCED
    )
    least = np.maximum(np.abs(list(totals[0].values())).max(axis=(0, 2)), _BALANCED * forces)
    for name in totals[0]:
        values, nodes = np.array([each[name] for each in totals]), all_nodes(mesh.sets[name], mesh)
        bars = error_bars(changes(values), is_smooth=True) if fields.has_bars else None
        middle = (mesh.points[nodes].min(axis=0) + mesh.points[nodes].max(axis=0)) / 2
        for case, own in enumerate(values[0]):
            yield AnswerGroup(
                name,
                "reaction",
                case,
                None,
                middle,
                ("rx", "ry") if fields.model.analysis_type.is_elastic else ("flow",),
                own,
                None if bars is None else bars[case],
                max(np.abs(own).max(), LEAST_SCALE * least[case]),
                rough.reaction_remark(case, nodes),
                nodes,
            )


def _totals(problem: Problem, solution: Solution) -> dict[str, Floats]:
    """Per set, (cases, c)."""
    mesh, u = solution.model.mesh, solution.displacements
    totals: dict[str, Floats] = defaultdict(lambda: np.zeros(u.shape[::2]))
    totals |= _support_totals(problem, solution)
    bare = replace(problem, supports=(), springs=(), loadings=(Loading(),))
    for spring in problem.springs:
        springs = spring_elements(apply_conditions(replace(bare, springs=(spring,)), mesh))
        totals[spring.on] -= spring_forces(springs, u).sum(axis=1)
    for case, loading in enumerate(() if problem.analysis_type.is_elastic else problem.loadings):
        for flux in (load for load in loading.loads if len(mesh.sets[load.on].sides)):
            alone = apply_conditions(replace(bare, loadings=(Loading((flux,)),)), mesh)
            totals[flux.on][case] += load_vectors(alone).sum(axis=(0, 1))
    return dict(totals)


def _support_totals(problem: Problem, solution: Solution) -> dict[str, Floats]:
    """A node where sets meet is shared out by the traction on each set's own sides."""
    model, mesh = solution.model, solution.model.mesh
    forces = solution.reactions + spring_forces(spring_elements(model), solution.displacements)
    names = list(dict.fromkeys(support.on for support in problem.supports))
    nodes = {name: all_nodes(mesh.sets[name], mesh) for name in names}
    uses = np.bincount(
        np.concatenate([[0], *nodes.values()]).astype(int), minlength=mesh.node_count
    )
    uses[0] -= 1
    totals = {name: forces[:, own[uses[own] == 1]].sum(axis=1) for name, own in nodes.items()}
    if not len(shared := np.flatnonzero(uses > 1)):
        return totals
    held = np.zeros((len(names), len(shared), model.components, model.components))
    for name, own in zip(names, held, strict=True):
        if (among := np.isin(shared, nodes[name])).any():
            supports = [support for support in problem.supports if support.on == name]
            own[among] = _held_directions(supports, mesh.points[shared[among]])
    estimates = np.zeros((len(names), len(forces), len(shared), model.components))
    contested = np.linalg.eigvalsh(held.sum(axis=0)).max(axis=1) > 1 + _POINT_WEIGHT
    for name, own, estimate in zip(names, held, estimates, strict=True):
        if own[contested].any():
            sides = _side_forces(solution, mesh.sets[name].sides, shared)
            estimate[:] = np.einsum("ncd,lnd->lnc", own, sides)
    weights = [1 if len(mesh.sets[name].sides) else _POINT_WEIGHT for name in names]
    held *= np.reshape(weights, (-1, 1, 1, 1))
    parts = held @ np.linalg.pinv(held.sum(axis=0), rtol=_POINT_WEIGHT**2)
    shares = estimates + np.einsum(
        "kncd,lnd->klnc", parts, forces[:, shared] - estimates.sum(axis=0)
    )
    return {name: totals[name] + own.sum(axis=1) for name, own in zip(names, shares, strict=True)}


def _held_directions(supports: Sequence[Support], points: Floats) -> Floats:
    """(points, c, c): the projection on the directions that some supports hold."""
    count = len(supports[0].values)
    turns = np.radians(
        [
            evaluate(support.angle, points) + 90 * axis
            for support in supports
            for axis, value in enumerate(support.values)
            if value is not None
        ]
    ).reshape(-1, len(points))
    directions = np.array([np.cos(turns), np.sin(turns)])[:count].T
    return np.asarray(np.linalg.pinv(directions, rtol=_PARALLEL) @ directions)


def _side_forces(solution: Solution, pairs: Ints, nodes: Ints) -> Floats:
    """(cases, nodes, c): the support's nodal forces from the smoothed stress on some sides."""
    model, law = solution.model, law_of(solution.model)
    pairs = pairs[np.isin(pairs, nodes).any(axis=1)]
    if not len(pairs):
        return np.zeros((len(solution.loads), len(nodes), model.components))
    zones, _, stresses = by_material(solution)
    along, sides = side_quadrature(model.mesh, pairs, "a support"), find_sides(model.mesh, pairs)
    forces = -load_vectors(replace(model, load_cases=tuple(_loads_on(model, pairs))))
    count = len(model.materials)
    for elements, outward in ((sides.left, -1), (sides.right, 1)):
        materials = model.mesh.materials[elements, None]
        copies = positions(zones.origins * count + zones.materials, along.nodes * count + materials)
        thickness = law.thicknesses[materials] * (elements >= 0)[:, None]
        normals = (
            outward * turn_left(along.steps) * along.weights(law.analysis) * thickness[..., None]
        )
        tractions = law.analysis.tractions(along.shapes @ stresses[:, copies], normals)
        for total, own in zip(forces, along.shapes.transpose(0, 2, 1) @ tractions, strict=True):
            np.add.at(total, along.nodes, own)
    return forces[:, nodes]


def _loads_on(model: Model, pairs: Ints) -> Iterator[LoadCase]:
    """Each load case with only its side loads on some sides."""
    for loads in (case.side_loads for case in model.load_cases):
        if loads and (own := np.isin(side_keys(*loads.sides.T), side_keys(*pairs.T))).any():
            yield LoadCase(
                side_loads=SideLoads(loads.sides[own], loads.local[own], loads.values[own])
            )
        else:
            yield LoadCase()
