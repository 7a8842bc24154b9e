"""Turn a model, solution, run or results file into scenes, the default one first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeAlias, cast

import numpy as np

from gidcompat.adapt.options import Options
from gidcompat.api import as_model
from gidcompat.formats.calsef.solution_results import post_mesh
from gidcompat.formats.convert.time_steps import Frame, frames, rows_in
from gidcompat.formats.detection import detect
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import GidCompatError, ModelError
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Result, Results
from gidcompat.model.problem import Problem
from gidcompat.model.results.adaptation import Adaptation
from gidcompat.model.results.answer_places import by_case
from gidcompat.model.results.answers import Answer
from gidcompat.model.results.size_field import SizeField
from gidcompat.model.results.solution import Solution
from gidcompat.plot.scenes import mesh_quantities
from gidcompat.plot.scenes.flat_mesh import usable
from gidcompat.plot.scenes.material_sides import own_results
from gidcompat.plot.scenes.result_quantities import Quantity
from gidcompat.plot.scenes.sample_points import Layer
from gidcompat.plot.scenes.scene import Scene
from gidcompat.plot.scenes.solution_quantities import solution_quantities
from gidcompat.plot.scenes.temperature_quantity import temperature_rise
from gidcompat.project.open_file import Opened
from gidcompat.solver.solve import with_interfaces

Drawable: TypeAlias = (
    Model | Problem | Solution | Adaptation | Mesh | PostMesh | Results | SizeField
)


def scenes_of(
    data: Drawable, eta: float | None = None, given: Model | Problem | None = None
) -> list[Scene]:
    """``eta`` is the permissible error in percent, and ``given`` the problem that was solved."""
    match data:
        case Adaptation():
            if data.accuracy is not None and eta is not None:
                data = _judged_at(data, eta)
            own = eta in (None, data.eta)
            errors = (
                mesh_quantities.recorded(data, data.best.number)
                if own
                else _error_quantities(data.solution, eta)
            )
            scenes = solution_scenes(data.solution, errors, data.answers)
            return [replace(scene, run=data) for scene in scenes]
        case Solution():
            return solution_scenes(data, _error_quantities(data, eta, given))
        case Model() | Problem():
            return _load_cases(as_model(data))
        case SizeField():
            return [
                Scene(PostMesh.from_mesh(data.mesh), (mesh_quantities.desired_size(lambda: data),))
            ]
        case Mesh():
            return [Scene(PostMesh.from_mesh(data))]
        case PostMesh():
            return [
                Scene(stage, step=step, label=name)
                for step, (name, stage) in enumerate(data.stages.items(), 1)
            ]
        case Results():
            if not (mesh := (results := _with_mesh(data)).mesh):
                raise GidCompatError("these results have no mesh to be drawn on")
            return _steps(mesh, results)[::-1]
    raise GidCompatError(f"a {type(data).__name__} cannot be drawn")


def solution_scenes(
    solution: Solution, errors: Sequence[Quantity] = (), answers: Sequence[Answer] = ()
) -> list[Scene]:
    """A scene for each load case."""
    model, scenes = solution.model, []
    with suppress(ModelError):  # an old listing may not hold its conductivity
        solution = with_interfaces(solution)
    arrays = zip(solution.displacements, solution.stresses, solution.reactions, strict=True)
    for scene, own, found in zip(_load_cases(model), arrays, by_case(answers, model), strict=True):
        results = (*solution_quantities(model.analysis_type, *own), *errors)
        if scene.case and model.is_heated:
            results += (temperature_rise(scene.case, model.mesh),)
        scenes.append(replace(scene, results=results, solution=solution, answers=found))
    return scenes


def stored_scenes(
    model: Model, results: Results, displacements: Floats, eta: float | None
) -> list[Scene]:
    """A model with the results that another program found for it."""
    errors = mesh_quantities.estimated(model, model, displacements, eta)
    steps = _steps(post_mesh(model), results)
    return [replace(scene, results=(*scene.results, *errors), model=model) for scene in steps]


def with_exact(scenes: Sequence[Scene], problem: object) -> Sequence[Scene]:
    """Stored results with the exact solution of the ``problem`` that they came from, if any."""
    if problem is None:
        return scenes
    if not isinstance(problem, Problem | Model) or not problem.exact:
        raise GidCompatError("an exact solution needs a problem that has an [exact] table")
    model = as_model(problem)
    return [replace(scene, exact_from=model) for scene in scenes]


def cycle_scene(run: Adaptation, number: int) -> Scene:
    """An earlier or later mesh of a run, of which only the errors are kept."""
    mesh = PostMesh.from_mesh(run.cycles[number].mesh)
    return Scene(mesh, mesh_quantities.recorded(run, number), label=f"cycle {number}", run=run)


def _judged_at(run: Adaptation, eta: float) -> Adaptation:
    """A run with an accuracy was not solved on its T6 mesh, so its error is not found again."""
    factor = run.eta / Options(eta=eta).eta
    cycles = tuple(replace(each, refinement=factor * each.refinement) for each in run.cycles)
    return replace(run, eta=eta, cycles=cycles, best=cycles[run.best.number])


def _load_cases(model: Model) -> list[Scene]:
    mesh, cases = post_mesh(model), model.load_cases
    return [
        Scene(mesh, step=number, label=case.title if len(cases) > 1 else "", model=model)
        for number, case in enumerate(cases, 1)
    ]


def _error_quantities(
    solution: Solution, eta: float | None, given: Model | Problem | None = None
) -> Sequence[Quantity]:
    return mesh_quantities.estimated(
        given or solution.model, solution.model, solution.displacements, eta
    )


def _with_mesh(results: Results) -> Results:
    """Results that were read from a file, with the mesh that lies beside it."""
    if results.mesh or not results.path:
        return results
    opened = Opened(Path(results.path), detect(results.path), results).with_mesh(needed=True)
    return cast(Results, opened.data)


def _steps(mesh: PostMesh, results: Results) -> list[Scene]:
    steps = frames(mesh, results)
    return [
        Scene(
            frame.mesh,
            (*_quantities(frame),),
            frame.step,
            _label(frame, len(steps) > 1),
            own_results=own_results(frame.results),
        )
        for frame in steps
    ]


def _label(frame: Frame, several: bool) -> str:
    group = frame.results[0].group if frame.results else ""
    return ", ".join(filter(None, [f"step {frame.step:.12g}" * several, group]))


def _quantities(frame: Frame) -> Iterator[Quantity]:
    """Give results distinct names, merging those that differ only in their kind of element."""
    named: dict[str, list[Result]] = defaultdict(list)
    for result in frame.results:
        base = result.name.strip() or "unnamed"
        analyses = {other.analysis for other in frame.results if other.name == result.name}
        base = f"{result.analysis}/{base}" if len(analyses) > 1 else base
        name, number = base, 1
        while not all(_complement(result, other) for other in named[name]):
            number += 1
            name = f"{base} ({number})"
        named[name].append(result)
    for name, (first, *rest) in named.items():
        read = partial(_layers, frame.mesh, [first, *rest])
        on_nodes = first.gauss_points is None
        yield Quantity(name, first.components, read, on_nodes, first.labels, first.unit)


def _complement(one: Result, other: Result) -> bool:
    """Whether the two are one quantity on different elements."""
    a, b = one.gauss_points, other.gauss_points
    if a is None or b is None or one.components != other.components:
        return False
    return (a.element, a.mesh) != (b.element, b.mesh) or not np.isin(one.ids, other.ids).any()


def _layers(mesh: PostMesh, results: Sequence[Result]) -> list[Layer]:
    layers = []
    for result in results:
        gauss, rows = result.gauss_points, rows_in(mesh, result)
        values = result.values.reshape(len(rows), -1, result.values.shape[1])
        whole = np.full(
            (mesh.element_count if gauss else mesh.node_count, *values.shape[1:]), np.nan
        )
        whole[rows[rows >= 0]] = values[rows >= 0]
        layers.append(Layer(np.where(usable(whole), whole, np.nan), gauss is None, gauss))
    return layers
