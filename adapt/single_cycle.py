"""Sizing and remeshing as separate steps, for the ``amg`` and ``remesh`` commands."""

from dataclasses import dataclass, replace

import numpy as np

from gidcompat.adapt.error.assessment import Assessment
from gidcompat.adapt.error.error_budget import ErrorBudget, estimator_smoothing
from gidcompat.adapt.error.estimator import estimate
from gidcompat.adapt.initial_model import InitialModel
from gidcompat.adapt.meshing.size_mesh import SizeMesh
from gidcompat.adapt.options import Options
from gidcompat.adapt.sizing.amg_strategies import amg_sizes, refinement_parameters, size_range
from gidcompat.adapt.sizing.remesh_controller import RemeshController
from gidcompat.adapt.sizing.size_plan import SizePlan
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.results.size_field import SizeField
from gidcompat.solver.solve import from_displacements

# How far the model may reach past a background mesh, as a fraction of its own extent. It is not
# zero because an arc bulges beyond the chords of a coarse mesh.
_MAX_OVERHANG = 0.2


@dataclass(frozen=True, eq=False)
class SizingStep:
    """The error of stored results, and the sizes that they ask for."""

    xi_g: float
    refinement: Floats  # (elements,): the refinement parameter, in the worst load case
    plan: SizePlan
    accepted: bool


def step(
    given: Model | Problem, model: Model, displacements: Floats, options: Options
) -> SizingStep:
    """Estimate the error of ``displacements``, and size the next mesh.

    ``model`` is ``given`` on its mesh. Strategies A, B and C need only its mesh and materials.
    """
    if options.strategy == "optimal":
        return _optimal_step(given, model, displacements, options)
    mesh = model.mesh
    errors = estimate(model, displacements, options.smoothing or estimator_smoothing(mesh))
    budget = ErrorBudget.of(mesh, errors, options.eta)
    smallest, largest = size_range(mesh, options)
    sizes = amg_sizes(budget, options.strategy)
    refinement = refinement_parameters(budget, options.strategy).max(axis=0)
    accepted = budget.xi_g <= 1
    if options.local_limit is not None:
        # As in AMG v1.0, an element that the minimum size holds back does not fail the mesh.
        refinement = np.where(sizes < smallest, refinement.clip(max=1), refinement)
        accepted = bool(refinement.max() <= options.local_limit)
    plan = SizePlan.by_element(mesh, SizeMesh.of(mesh), sizes.clip(smallest, largest))
    return SizingStep(budget.xi_g, refinement, plan, accepted)


def _optimal_step(
    given: Model | Problem, model: Model, displacements: Floats, options: Options
) -> SizingStep:
    initial = InitialModel.of(
        replace(model, foreign=()) if model.foreign else given, replace(options, element=None)
    )
    solution = from_displacements(model, displacements)
    assessment = Assessment.of(initial.problem, initial.binding, solution, options)
    plan = RemeshController(options, initial.mesher).decide(0, assessment).plan
    return SizingStep(assessment.xi_g, assessment.refinement, plan, assessment.error_ratio <= 1)


def remesh(initial: InitialModel, field: SizeField) -> Model:
    """The model on a new mesh of the sizes in ``field``, whose mesh must cover the body."""
    body, background = initial.model.mesh.points, field.mesh.points
    overhang = np.maximum(background.min(0) - body.min(0), body.max(0) - background.max(0))
    if (
        not field.mesh.signed_areas.any()
        or overhang.max() > _MAX_OVERHANG * np.ptp(body, axis=0).max()
    ):
        raise ModelError("the background mesh does not cover the model", field.mesh.path)
    return apply_conditions(initial.problem, initial.mesher.remesh(field)[0])
