"""Quantities that judge a mesh: its elements' shape and size, their error, and the sizes wanted."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from gidcompat.model.adaptation import Adaptation
from gidcompat.model.arrays import Floats
from gidcompat.model.element_quality import distortion, element_sizes
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.size_field import SizeField
from gidcompat.plot.drawing import colour_scales
from gidcompat.plot.scenes.flat_mesh import Body
from gidcompat.plot.scenes.result_quantities import Quantity
from gidcompat.plot.scenes.sample_points import Layer

if TYPE_CHECKING:
    from gidcompat.adapt.options import Options

_ONE = ("value",)
_FLAT = 1e9  # stands for the infinite distortion of a flat element
_SHAPES = "Circumradius over inradius: 2 is equilateral, under 5 good, over 15 unfit."


def shape_measures(body: Callable[[], Body]) -> tuple[Quantity, ...]:
    """Those that any mesh has."""

    def measured(measure: Callable[[Mesh], Floats]) -> list[Layer]:
        plane, values = body().plane, np.full(body().mesh.element_count, np.nan)
        values[plane.element_ids] = measure(plane)
        return [Layer(values[:, None, None])]

    return (
        Quantity(
            "distortion",
            _ONE,
            lambda: measured(lambda mesh: distortion(mesh).clip(2, _FLAT)),
            remark=_SHAPES,
            rule=colour_scales.of_distortion,
            title="Distortion",
        ),
        Quantity(
            "size",
            _ONE,
            lambda: measured(element_sizes),
            remark="Mean side length.",
            title="Element size",
            rule=colour_scales.by_ratio,
        ),
    )


def desired_size(field: Callable[[], SizeField], basis: str = "") -> Quantity:
    return Quantity(
        "desired-size",
        _ONE,
        lambda: [Layer(field().sizes[:, None, None], field().on_nodes)],
        remark=f"Mean side length{basis}.",
        title="Desired size",
        rule=colour_scales.by_ratio,
    )


def refinement(values: Callable[[], Floats], limit: float, basis: str) -> Quantity:
    return Quantity(
        "refinement",
        _ONE,
        lambda: [Layer(values()[:, None, None])],
        remark=f"Error over permissible error{basis}; red is over the limit, {limit:g}.",
        rule=colour_scales.about(limit),
        title="Refinement parameter",
    )


def recorded(run: Adaptation, cycle: int) -> tuple[Quantity, ...]:
    """As an adaptive run found them. It keeps the desired sizes of its best cycle alone."""
    basis = _basis(run.eta, run.strategy, run.solution.model)
    errors = refinement(lambda: run.cycles[cycle].refinement, run.local_limit or 1, basis)
    sizes = desired_size(lambda: run.sizes, f" of a further mesh{basis}")
    return (errors, sizes) if cycle == run.best.number else (errors,)


def estimated(
    given: Model | Problem, model: Model, displacements: Floats, eta: float | None
) -> tuple[Quantity, ...]:
    """As ``gidcompat amg`` would find them. ``model`` is ``given`` on its mesh."""
    from gidcompat.adapt.options import Options

    options = Options.over(model.settings, {"eta": eta}, strategy="B")

    @cache
    def sizes() -> SizeField:
        from gidcompat.adapt.single_cycle import step

        return step(given, model, displacements, options).plan.field

    basis = _basis(options.eta, options.strategy, model)
    errors = refinement(lambda: _parameters(given, model, displacements, options), 1, basis)
    return errors, desired_size(sizes, basis)


def _parameters(
    given: Model | Problem, model: Model, displacements: Floats, options: "Options"
) -> Floats:
    """Those of ``adapt.step``, which returns only the largest."""
    from gidcompat.adapt.error.assessment import Assessment
    from gidcompat.adapt.error.budget import Budget, estimator_smoothing
    from gidcompat.adapt.error.estimator import estimate
    from gidcompat.adapt.initial_model import Start
    from gidcompat.adapt.sizing.amg_strategies import refinement_parameters
    from gidcompat.solver.solve import from_displacements

    if options.strategy == "optimal":
        known = replace(model, foreign=()) if model.foreign else given
        start = Start.of(known, replace(options, element=None))
        solution = from_displacements(model, displacements)
        return Assessment.of(start.problem, start.binding, solution, options, False).refinement
    errors = estimate(model, displacements, options.smoothing or estimator_smoothing(model.mesh))
    budget = Budget.of(model.mesh, errors, options.eta)
    return np.asarray(refinement_parameters(budget, options.strategy).max(axis=0))


def _basis(eta: float, strategy: str, model: Model) -> str:
    worst = ", worst load case" if len(model.load_cases) > 1 else ""
    return f" (eta {eta:g} %, strategy {strategy}{worst})"
