"""Measures of a mesh: distortion, element size, refinement parameter and desired size."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.elements.element_quality import distortion, element_sizes
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.results.adaptation import Adaptation
from gidcompat.model.results.size_field import SizeField
from gidcompat.plot.drawing import colour_scales
from gidcompat.plot.scenes.flat_mesh import FlatMesh
from gidcompat.plot.scenes.result_quantities import Quantity
from gidcompat.plot.scenes.sample_points import Layer

if TYPE_CHECKING:
    from gidcompat.adapt.single_cycle import SizingStep

_ONE = ("value",)
_FLAT = 1e9  # stands for the infinite distortion of a flat element
_SHAPES = "Circumradius over inradius: 2 is equilateral, under 5 good, over 15 unfit."


def shape_measures(body: Callable[[], FlatMesh]) -> tuple[Quantity, ...]:
    """Distortion and element size, which need no results."""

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
        rule=colour_scales.around_limit(limit),
        title="Refinement parameter",
    )


def recorded(run: Adaptation, cycle: int) -> tuple[Quantity, ...]:
    """A run's stored refinement parameters, with the desired sizes for its best cycle."""
    basis = _settings_text(run.eta, run.strategy, run.solution.model)
    errors = refinement(lambda: run.cycles[cycle].refinement, run.local_limit or 1, basis)
    sizes = desired_size(lambda: run.sizes, f" of a further mesh{basis}")
    return (errors, sizes) if cycle == run.best.number else (errors,)


def estimated(
    given: Model | Problem, model: Model, displacements: Floats, eta: float | None
) -> tuple[Quantity, ...]:
    """Refinement parameters and desired sizes, as ``amg`` finds them for the meshed ``model``."""
    from gidcompat.adapt.options import Options

    options = Options.over(model.settings, {"eta": eta}, strategy="B")

    @cache
    def amg_step() -> "SizingStep":
        from gidcompat.adapt.single_cycle import step

        return step(given, model, displacements, options)

    basis = _settings_text(options.eta, options.strategy, model)
    errors = refinement(lambda: amg_step().refinement, 1, basis)
    return errors, desired_size(lambda: amg_step().plan.field, basis)


def _settings_text(eta: float, strategy: str, model: Model) -> str:
    worst = ", worst load case" if len(model.load_cases) > 1 else ""
    return f" (eta {eta:g} %, strategy {strategy}{worst})"
