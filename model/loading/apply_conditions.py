"""Apply a problem's boundary conditions and loads to a mesh."""

from collections.abc import Sequence

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.elements.element_sides import find_sides
from gidcompat.model.errors import ModelError
from gidcompat.model.index_range import first_outside, out_of_range
from gidcompat.model.loading.conditions import (
    BodyLoad,
    LoadCase,
    PointLoads,
    Restraints,
    SideLoads,
    SideSprings,
    Springs,
)
from gidcompat.model.loading.merge_restraints import merge_restraints
from gidcompat.model.loading.side_load_values import side_stiffness, side_values
from gidcompat.model.loading.spatial_fields import Field, evaluate, evaluate_all
from gidcompat.model.mesh import Mesh, Selection
from gidcompat.model.model import Model
from gidcompat.model.problem import Load, Loading, Problem, Spring, Support


def apply_conditions(problem: Problem, mesh: Mesh) -> Model:
    """The problem on ``mesh``, whose sets bear the names that the conditions use."""
    _check(problem, mesh)
    return Model(
        mesh,
        problem.materials,
        problem.analysis,
        _restraints(problem.supports, mesh),
        _point_springs(problem.springs, mesh),
        _side_springs(problem.springs, mesh),
        tuple(_load_case(loading, mesh) for loading in problem.loadings),
        problem.title,
        problem.probes,
        problem.settings,
        sections=problem.sections,
        exact=problem.exact,
    )


def _check(problem: Problem, mesh: Mesh) -> None:
    components, elastic = problem.analysis_type.components, problem.analysis_type.is_elastic
    loads = [load for loading in problem.loadings for load in loading.loads]
    conditions: list[Support | Spring | Load] = [*problem.supports, *problem.springs, *loads]
    for condition in conditions:
        what = f"the {type(condition).__name__.lower()} on {condition.on!r}"
        values = condition.stiffness if isinstance(condition, Spring) else condition.values
        if condition.on not in mesh.sets:
            raise ModelError(f"{what} names a set that is not defined", mesh.path)
        if len(values) != components:
            raise ModelError(f"{what} has {len(values)} values, not {components}", mesh.path)
        chosen = mesh.sets[condition.on]
        if not len(chosen.nodes) + len(chosen.sides) + len(chosen.elements):
            raise ModelError(f"{what} acts on nothing: the set is empty", mesh.path)
        if stray := first_outside(np.append(chosen.nodes, chosen.sides), mesh.node_count):
            raise ModelError(f"{what} {out_of_range('node', stray[1], mesh.node_count)}", mesh.path)
        if len(chosen.elements) and not isinstance(condition, Load):
            raise ModelError(f"{what} needs points or curves, not a region", mesh.path)
        local = isinstance(condition, Load) and condition.axes != "global"
        if local and (not elastic or len(chosen.nodes) or len(chosen.elements)):
            raise ModelError(f"{what} has local axes, which need an elastic curve", mesh.path)


def _restraints(supports: Sequence[Support], mesh: Mesh) -> Restraints | None:
    tables = []
    for support in supports:
        nodes = all_nodes(mesh.sets[support.on], mesh)
        points = mesh.points[nodes]
        fixed = np.tile([value is not None for value in support.values], (len(nodes), 1))
        values = evaluate_all([0.0 if value is None else value for value in support.values], points)
        tables.append(Restraints(nodes, fixed, values, evaluate(support.angle, points)))
    return merge_restraints(tables) if tables else None


def all_nodes(chosen: Selection, mesh: Mesh) -> Ints:
    """A set's own nodes, and those of its sides."""
    among = np.zeros(mesh.node_count, dtype=bool)
    among[np.append(chosen.nodes, chosen.sides)] = True
    if mesh.degree > 1 and len(chosen.sides):
        inner = find_sides(mesh, chosen.sides).inner
        among[inner[inner >= 0]] = True
    return np.flatnonzero(among)


def _point_springs(springs: Sequence[Spring], mesh: Mesh) -> Springs | None:
    rows = _at_nodes([(spring.on, spring.stiffness) for spring in springs], mesh)
    return Springs(*rows) if rows else None


def _side_springs(springs: Sequence[Spring], mesh: Mesh) -> SideSprings | None:
    springs = [spring for spring in springs if len(mesh.sets[spring.on].sides)]
    if not springs:
        return None
    sets = [mesh.sets[spring.on] for spring in springs]
    stiffness = [
        _stretched(side_stiffness(spring.stiffness, chosen.sides, mesh), chosen)
        for spring, chosen in zip(springs, sets, strict=True)
    ]
    return SideSprings(np.concatenate([chosen.sides for chosen in sets]), np.concatenate(stiffness))


def _load_case(loading: Loading, mesh: Mesh) -> LoadCase:
    forces = _at_nodes([(load.on, load.values) for load in loading.loads], mesh)
    return LoadCase(
        loading.title,
        loading.self_weight,
        PointLoads(*forces) if forces else None,
        _side_loads([load for load in loading.loads if len(mesh.sets[load.on].sides)], mesh),
        tuple(
            BodyLoad(mesh.sets[load.on].elements, load.values)
            for load in loading.loads
            if len(mesh.sets[load.on].elements)
        ),
        loading.temperatures,
        loading.factors,
    )


def _side_loads(loads: Sequence[Load], mesh: Mesh) -> SideLoads | None:
    if not loads:
        return None
    sides, local, values = [], [], []
    for load in loads:
        chosen = mesh.sets[load.on]
        ends = side_values(load.values, chosen.sides, mesh)
        if load.axes == "global":
            ends = _stretched(ends, chosen)
        if load.axes == "drawn":
            ends[find_sides(mesh, chosen.sides).left < 0, :, 0] *= -1
        sides.append(chosen.sides)
        local.append(np.full(len(ends), load.axes != "global"))
        values.append(ends)
    return SideLoads(np.concatenate(sides), np.concatenate(local), np.concatenate(values))


def _at_nodes(
    conditions: Sequence[tuple[str, Sequence[Field]]], mesh: Mesh
) -> tuple[Ints, Floats] | None:
    nodes = [mesh.sets[name].nodes for name, _ in conditions]
    if not any(map(len, nodes)):
        return None
    values = [
        evaluate_all(fields, mesh.points[mesh.sets[name].nodes]) for name, fields in conditions
    ]
    return np.concatenate(nodes), np.concatenate(values)


def _stretched(values: Floats, chosen: Selection) -> Floats:
    return values if chosen.stretch is None else values * chosen.stretch[:, None, None]
