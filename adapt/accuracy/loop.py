"""The loop that refines until every answer is within an accuracy."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from gidcompat.adapt.accuracy.as_six_nodes import CHILDREN, as_six_nodes
from gidcompat.adapt.accuracy.bar_history import BarHistory
from gidcompat.adapt.accuracy.graded_mesh import GradedMesh
from gidcompat.adapt.accuracy.trial import DEGREES, Trial, share_of
from gidcompat.adapt.answers.answer_group import AnswerGroup
from gidcompat.adapt.answers.collect import AnswerSheet
from gidcompat.adapt.answers.probe_answers import probe_readings
from gidcompat.adapt.initial_model import geometry_problem
from gidcompat.adapt.meshing.raise_degree import model_of_degree
from gidcompat.adapt.options import Options
from gidcompat.adapt.singular.load_steps import with_points_at_load_steps
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.model.adapt_settings import MAX_ELEMENTS
from gidcompat.model.arrays import Floats
from gidcompat.model.elements.element_quality import distortion, element_sizes
from gidcompat.model.geometry import Geometry
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.results.adaptation import Adaptation, Cycle
from gidcompat.model.results.size_field import HEIGHT_PER_SIDE, SizeField
from gidcompat.model.results.solution import Solution
from gidcompat.solver.solve import solve

_FIRST_COUNT = 30  # triangles, unless the geometry's features need more
_LARGEST_MESH = MAX_ELEMENTS // DEGREES[0] ** 2  # as many unknowns as the default limit in T3


def adapt_to_accuracy(
    given: Model | Problem, options: Options, on_stage: Callable[[str], object]
) -> Iterator[Adaptation]:
    """Yield the run so far after each cycle; the last one is the result."""
    assert options.accuracy is not None
    on_stage("preparing the geometry")
    if isinstance(given, Problem):
        given = with_points_at_load_steps(given)
    problem, mesher, notes = geometry_problem(given, replace(options, element="T3"))
    mesh, binding = mesher.uniform(_FIRST_COUNT, options.max_size)
    regularity = PointRegularity.of(
        problem, binding, solve(model_of_degree(problem, mesh, binding, DEGREES[-1]))
    )
    tolerance = options.accuracy / 100
    graded = GradedMesh.first(
        mesh, binding, regularity.rates.min(axis=0), tolerance, options.min_size
    )
    cycles: list[Cycle] = []
    history = BarHistory()
    while True:
        count = graded.skeleton.mesh.element_count
        on_stage(f"cycle {len(cycles)}: solving {count} elements of degree {DEGREES[0]}")
        trial = Trial(problem, graded.skeleton, regularity, tolerance)
        solution = as_six_nodes(problem, graded.skeleton.binding, trial.sheet.fields)
        cycles.append(_record(len(cycles), trial, solution, options.eta))

        failing = [group for group in trial.sheet.groups if _fails(group, tolerance)]
        excess = trial.excess(*history.worth_refining(failing, trial))
        if cycles[-1].xi_g > 1:
            excess = np.maximum(excess, _energy_excess(trial.energy_shares, options.eta))
        finer = graded.refined(excess) if excess.max() > 1 else graded
        passed = not failing and cycles[-1].xi_g <= 1
        obstacle = "" if passed else _obstacle(count, finer, len(cycles), options)
        drifting = [group.remark for group in trial.sheet.groups if group.drifts]
        yield Adaptation(
            options.eta,
            options.strategy,
            tuple(cycles),
            cycles[-1],
            solution,
            SizeField(solution.model.mesh, element_sizes(solution.model.mesh) * HEIGHT_PER_SIDE),
            trial.sheet.regularity.singularities(),
            passed and not drifting,
            _reason(passed, obstacle, drifting, problem.analysis_type.is_elastic),
            tuple(curve.shape for curve in binding.geometry.curves),
            (*notes, *_notes(options, mesher.geometry)),
            accuracy=options.accuracy,
            answers=_marked(trial, failing if obstacle else ()).answers,
            local_peaks=trial.sheet.local_peaks if passed or obstacle else (),
        )
        if passed or obstacle:
            return
        graded = finer


def _fails(group: AnswerGroup, tolerance: float) -> bool:
    return (group.drifts or not group.remark) and group.relative_bar > tolerance


def _energy_excess(shares: Floats, eta: float) -> Floats:
    worst = shares.max(axis=0)
    return np.asarray(worst / share_of(worst, (eta / 100) ** 2 / 2))


def _obstacle(count: int, finer: GradedMesh, cycles: int, options: Options) -> str:
    """Why the run cannot go on from ``count`` triangles to the ``finer`` mesh, if so."""
    needed = finer.skeleton.mesh.element_count
    limit = min(
        options.max_elements, CHILDREN * _LARGEST_MESH * max(options.max_elements / MAX_ELEMENTS, 1)
    )
    if needed <= count:
        return "the minimum size bars it" if options.min_size else "refinement has stopped helping"
    if CHILDREN * needed > limit:
        return f"the mesh would need {CHILDREN * needed} elements, and the limit is {limit:.0f}"
    return f"the cycle limit is {options.max_cycles}" if cycles > options.max_cycles else ""


def _reason(passed: bool, obstacle: str, drifting: Sequence[str], is_elastic: bool) -> str:
    if drifting and not is_elastic:
        return "a flow passes through a point; prescribe the value on a short curve instead"
    if drifting:
        return "a point support is statically indeterminate; support a short curve instead"
    return "" if passed else obstacle or "the run was interrupted"


def _marked(trial: Trial, failed: Sequence[AnswerGroup]) -> AnswerSheet:
    groups = [replace(group, has_failed=group in failed) for group in trial.sheet.groups]
    return replace(trial.sheet, groups=groups)


def _notes(options: Options, geometry: Geometry) -> Iterator[str]:
    yield (f"Triangles of degree {DEGREES[0]} are solved, and each is written as {CHILDREN} T6.")
    if any(curve.stated_length for curve in geometry.curves):  # as only a fitted curve has
        yield "The error bars hold for the geometry that was reconstructed from the mesh."
    chosen = {
        "element": options.element,
        "smoothing": options.smoothing,
        "local limit": options.local_limit,
    }
    unused = [name for name, value in chosen.items() if value]
    if unused := unused + ["strategy"] * (options.strategy != "optimal"):
        yield f"With an accuracy these settings are not used: {', '.join(unused)}."


def _record(number: int, trial: Trial, solution: Solution, eta: float) -> Cycle:
    mesh, shares = solution.model.mesh, trial.energy_shares
    error = 100 * float(np.sqrt(shares.sum(axis=1).max()))
    refinement = 100 / eta * np.sqrt(shares.max(axis=0) * shares.shape[1])
    bars = [100 * group.relative_bar for group in trial.sheet.groups if not group.remark]
    return Cycle(
        number,
        mesh,
        error / eta,
        error,
        refinement.repeat(CHILDREN),
        float(distortion(trial.skeleton.mesh).max()),
        probe_readings(trial.sheet.fields),
        max(bars, default=None),
    )
