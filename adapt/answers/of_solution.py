"""The answers of one solution, which have no error bars."""

from dataclasses import replace
from typing import cast

import numpy as np

from gidcompat.adapt.answers.collect import AnswerSheet
from gidcompat.adapt.answers.intricacy import refuse_intricate
from gidcompat.adapt.error.unrefined_mesh import mesh_cautions
from gidcompat.adapt.meshing.geometry_binding import Binding, with_sets
from gidcompat.adapt.outline.model_to_problem import model_to_problem
from gidcompat.adapt.outline.reconstruct import reconstruct_geometry
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.adapt.steady_temperatures import with_steady_temperatures
from gidcompat.model.arrays import no_ints
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.geometry import Geometry
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.results.solution import Smoothing, Solution
from gidcompat.solver.solve import solve


def answer_sheet(
    problem: Problem,
    binding: Binding,
    solution: Solution,
    regularity: PointRegularity | None = None,
) -> AnswerSheet:
    """For a problem on a geometry, and its solution on the mesh that is bound to it."""
    regularity = regularity or PointRegularity.of(problem, binding, solution)
    model = replace(solution.model, mesh=with_sets(solution.model.mesh, binding))
    return AnswerSheet.of(
        problem, [replace(solution, model=model)], regularity, binding.point_nodes
    )


def solve_with_answers(
    given: Model | Problem, smoothing: Smoothing
) -> tuple[Solution, AnswerSheet]:
    """Solve on the given mesh, or on the first mesh of a geometry."""
    given = with_steady_temperatures(given)
    if isinstance(given, Problem) and isinstance(given.domain, Geometry):
        from gidcompat.adapt.meshing.mesher import first_mesh

        mesh, binding = first_mesh(given)
        solution = solve(apply_conditions(given, mesh), smoothing)
        return solution, _with_cautions(given, binding, solution, is_first_mesh=True)
    model = given if isinstance(given, Model) else apply_conditions(given, cast(Mesh, given.domain))
    solution = solve(model, smoothing)
    try:
        refuse_intricate(model)
        outline = reconstruct_geometry(given)
    except ModelError as error:
        warn(f"singular points are not told from peaks, as {error.cause}", model.mesh.path)
        return solution, _without_geometry(given, solution)
    return solution, _with_cautions(outline.problem, outline.binding, solution, is_first_mesh=False)


def _with_cautions(
    problem: Problem, binding: Binding, solution: Solution, is_first_mesh: bool
) -> AnswerSheet:
    regularity = PointRegularity.of(problem, binding, solution)
    cautions = mesh_cautions(problem, binding, solution, regularity, is_first_mesh)
    return replace(answer_sheet(problem, binding, solution, regularity), cautions=cautions)


def _without_geometry(given: Model | Problem, solution: Solution) -> AnswerSheet:
    if isinstance(given, Model):  # each point load would become a set, and none has an answer
        cases = tuple(replace(case, point_loads=None) for case in given.load_cases)
        given = model_to_problem(replace(given, load_cases=cases))
    none = np.zeros((len(solution.loads), 0))
    regularity = PointRegularity(np.zeros((0, 2)), none, none > 0, [{} for _ in none])
    model = replace(solution.model, mesh=cast(Mesh, given.domain))
    return AnswerSheet.of(given, [replace(solution, model=model)], regularity, no_ints())
