"""The adaptive loop: solve, estimate, size, remesh."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from gidcompat.adapt.answers.of_solution import answer_sheet
from gidcompat.adapt.error.assessment import Assessment
from gidcompat.adapt.error.faint_stress import TOO_FAINT, is_too_faint_for_t3
from gidcompat.adapt.initial_model import InitialModel
from gidcompat.adapt.options import Options
from gidcompat.adapt.sizing.remesh_controller import RemeshController
from gidcompat.adapt.steady_temperatures import with_steady_temperatures
from gidcompat.model.elements.element_quality import distortion
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.results.adaptation import Adaptation, Cycle
from gidcompat.model.results.solution import Solution
from gidcompat.solver.probes import readings
from gidcompat.solver.solve import solve

_MUCH_FINER = 1.5  # ratio of element counts


def adapt(
    given: Model | Problem, options: Options, on_stage: Callable[[str], object] = lambda _: None
) -> Iterator[Adaptation]:
    """Yield the run so far after each cycle; the last one is the result, and has the answers."""
    given = with_steady_temperatures(given, options.accuracy)
    if options.accuracy is not None:
        from gidcompat.adapt.accuracy.loop import adapt_to_accuracy

        runs = adapt_to_accuracy(given, options, on_stage)
    else:
        runs = _adapt_to_eta(given, options, on_stage)
    for run in runs:
        yield replace(run, notes=(*run.notes, *run.solution.notes))


def _adapt_to_eta(
    given: Model | Problem, options: Options, on_stage: Callable[[str], object]
) -> Iterator[Adaptation]:
    on_stage("preparing the geometry")
    initial, obstacle = InitialModel.of(given, options), ""
    if is_too_faint_for_t3(initial):
        if options.element:
            obstacle = f"{TOO_FAINT}; use --element T6 or --accuracy"
        else:
            initial = InitialModel.of(given, options := replace(options, element="T6"))
            initial = replace(initial, notes=(*initial.notes, f"T6 is used, since {TOO_FAINT}."))
    problem, model, binding = initial.problem, initial.model, initial.binding
    controller = RemeshController(options, initial.mesher)
    cycles: list[Cycle] = []
    best_ratio, best_count = np.inf, 0
    regularity, exclude_zones, smoothing_failed = None, False, False
    while True:
        on_stage(f"cycle {len(cycles)}: solving {model.mesh.element_count} elements")
        solution = solve(model, options.smoothing or "average")
        assessment = Assessment.of(problem, binding, solution, options, regularity, exclude_zones)
        if assessment.error_ratio <= 1 or smoothing_failed:
            assessment = assessment.checked(problem)
        regularity = assessment.singular.regularity
        exclude_zones |= assessment.excludes_zones
        smoothing_failed |= assessment.smoothing_failed
        cycle = _record(len(cycles), solution, assessment)
        cycles.append(cycle)
        decision = controller.decide(cycle.number, assessment)
        if obstacle and not decision.passed:
            decision = replace(decision, stop=True, reason=obstacle)

        # A coarse mesh in bending locks and underestimates its error. So until a mesh passes,
        # a much finer one counts as better even if its estimate is higher.
        much_finer = best_ratio > 1 and cycle.elements > _MUCH_FINER * best_count
        if decision.passed or decision.error_ratio <= best_ratio or much_finer:
            best_ratio, best_count, best = decision.error_ratio, cycle.elements, assessment
            run = Adaptation(
                options.eta,
                options.strategy,
                (),
                cycle,
                solution,
                decision.plan.field,
                assessment.singularities(regularity),
                decision.passed,
                "",
                tuple(curve.shape for curve in binding.geometry.curves),
                initial.notes,
                options.local_limit,
                doubts=assessment.cautions(),
            )
        reason = "" if run.converged else decision.reason or "the run was interrupted"
        run = replace(run, cycles=tuple(cycles), reason=reason)
        if decision.stop:
            yield _with_answers(run, problem, best)
            return
        yield run
        on_stage(f"cycle {len(cycles)}: meshing about {decision.plan.elements:.0f} elements")
        mesh, binding = initial.mesher.remesh(decision.plan.field)
        model = apply_conditions(problem, mesh)


def _with_answers(run: Adaptation, problem: Problem, best: Assessment) -> Adaptation:
    """The answers also show which singularities the loads do not excite."""
    sheet = answer_sheet(problem, best.singular.binding, best.solution, best.singular.regularity)
    return replace(
        run,
        singularities=best.singularities(sheet.regularity),
        answers=sheet.answers,
        local_peaks=sheet.local_peaks,
    )


def _record(number: int, solution: Solution, assessment: Assessment) -> Cycle:
    model, xi_g = solution.model, assessment.xi_g
    return Cycle(
        number,
        model.mesh,
        xi_g,
        xi_g * assessment.options.eta,
        assessment.refinement,
        float(distortion(model.mesh).max()),
        readings(solution),
    )
