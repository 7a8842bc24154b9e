"""Solve the heat problems from which a problem takes its temperatures.

Each gets a mesh of its own, in the three degrees that give error bars. A stress solution takes the
temperature of its own degree, so its bars hold the temperature's error too.
"""

from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.loading.temperatures import Temperature
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem, SteadyTemperature

if TYPE_CHECKING:
    from gidcompat.adapt.answers.collect import AnswerSheet

_Whole = TypeVar("_Whole", bound=Model | Problem)

_ETA = 0.1  # percent of the heat flow's energy norm
_MARGIN = 5  # by which that error is less than the accuracy that the stresses are to have


def with_steady_temperatures(given: _Whole, accuracy: float | None = None) -> _Whole:
    """The same, with the values of each `SteadyTemperature` in its place."""
    cases = given.loadings if isinstance(given, Problem) else given.load_cases
    if not any(isinstance(t.rise, SteadyTemperature) for c in cases for t in c.temperatures):
        return given
    from gidcompat.solver.elements.interpolated_field import InterpolatedField

    @cache
    def solved(heat: Problem) -> "AnswerSheet":
        _check(heat, given)
        return _solved(heat, min(_ETA, accuracy / _MARGIN) if accuracy else _ETA)

    def resolved(temperature: Temperature) -> Temperature:
        if not isinstance(source := temperature.rise, SteadyTemperature):
            return temperature
        path = source.problem.domain.path or "the heat problem"
        name = f"the temperature from {path}, which must cover the body,"
        field, sheet = None, solved(source.problem)
        jumps, poles = _rough_points(sheet)
        for each in reversed(sheet.fields.solutions):
            rises = each.displacements[0, :, 0] - source.reference
            field = InterpolatedField(name, each.model.mesh, rises, field, jumps, poles)
        assert field
        return replace(temperature, rise=field)

    changed: Any = tuple(replace(c, temperatures=(*map(resolved, c.temperatures),)) for c in cases)
    if isinstance(given, Problem):
        return replace(given, loadings=changed)
    return replace(given, load_cases=changed)


def _check(heat: Problem, given: Model | Problem) -> None:
    kind, path = heat.analysis_type, heat.domain.path
    if kind.is_elastic or kind.is_revolved != given.analysis_type.is_revolved:
        cause = f"a {kind.title} problem cannot give the temperatures of a body in"
        raise ModelError(f"{cause} {given.analysis_type.title}", path)
    if len(heat.loadings) != 1:
        raise ModelError("a heat problem that gives temperatures must have one load case", path)
    if not (heat.supports or heat.springs):
        cause = "nothing sets the level of the temperature: prescribe it somewhere"
        raise ModelError(f"{cause}, or add convection", path)


def _solved(heat: Problem, eta: float) -> "AnswerSheet":
    """Its solutions of falling degree, on a mesh that is refined to an error of ``eta`` percent."""
    from gidcompat.adapt.accuracy.energy_loop import refine_for_energy

    sheet, error = refine_for_energy(replace(heat, probes={}, sections={}), eta)
    if error > eta:
        cause = f"the heat flow keeps an error of {error:.2g} %, which the stresses inherit"
        warn(cause, heat.domain.path)
    return sheet


def _rough_points(heat: "AnswerSheet") -> tuple[tuple[Point, ...], tuple[Point, ...]]:
    """Where the temperature jumps, and where it is infinite."""
    jumps: list[Point] = []
    poles: list[Point] = []
    for point, cause in heat.regularity.unbounded[0].items():
        x, y = heat.regularity.points[point].tolist()
        (jumps if cause == "jump in prescribed values" else poles).append((x, y))
    return tuple(jumps), tuple(poles)
