"""Open whatever the user names: a model to solve, or else something to look at."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gidcompat.adapt.outline.reconstruct import reconstruct_geometry
from gidcompat.api import as_model
from gidcompat.formats.export.run_history import SUMMARY
from gidcompat.gid_project.recover_from_files import infer_conditions
from gidcompat.gui.messages import MeshTreatment, Remark
from gidcompat.model.curves.curve_shapes import Shape
from gidcompat.model.errors import GidCompatError, ModelError, warn
from gidcompat.model.geometry import Geometry
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.plot.scenes.build_scenes import scenes_of
from gidcompat.plot.scenes.open_input import PlotInput, open_input
from gidcompat.project.find_files import MODEL_FORMATS, find_model, format_in_project
from gidcompat.project.open_project import (
    Project,
    open_project,
    with_own_conditions,
    with_own_curves,
)
from gidcompat.solver.checks.seam_checks import checked_seams

_MOST_OUTLINED = 100_000  # elements; a larger mesh's geometry waits for the run


@dataclass(frozen=True, eq=False)
class OpenDocument:
    shown: PlotInput
    project: Project | None = None  # None if it cannot be solved
    curves: tuple[Shape, ...] = ()
    notes: tuple[Remark, ...] = ()  # what was recovered or assumed
    provisos: tuple[str, ...] = ()


def open_document(given: Path, treatment: MeshTreatment) -> OpenDocument:
    given = given.parent if given.name == SUMMARY else given
    format = None if (given / SUMMARY).is_file() else _format(given)
    if format not in (*MODEL_FORMATS, "gid-project") or format == "listing":
        return _to_view(given)
    try:
        return _to_solve(open_project(given), treatment)
    except GidCompatError as error:
        try:
            document = _to_view(given)
        except GidCompatError:
            raise error from None
        warn(f"it can be viewed, but not solved: {error}")
        return document


def _format(given: Path) -> str | None:
    try:
        return format_in_project(find_model(given))
    except GidCompatError:  # a folder may hold only results
        return None


def _to_view(given: Path) -> OpenDocument:
    shown = open_input(given, None, None)
    if shown.in_space:
        cause = "the window shows plane meshes, and this is 3D; `gidcompat plot` draws it"
        raise GidCompatError(cause, shown.path)
    if shown.scenes[0].model and shown.scenes[0].model.foreign:
        shown = shown.for_pictures([])
    _ = shown.scenes[0].body  # refuses a mesh that cannot be drawn
    return OpenDocument(shown, notes=(Remark(shown.source),) if shown.source else ())


def _to_solve(project: Project, treatment: MeshTreatment) -> OpenDocument:
    notes: list[Remark] = []
    provisos: tuple[str, ...] = ()
    project = with_own_conditions(project)
    inputs = tuple(dict.fromkeys([*project.inputs, *_heat_files(project.content)]))
    content = with_own_curves(project)
    if project.is_foreign:
        recovery = infer_conditions(project)
        content, provisos = recovery.model, recovery.doubts
        source = f"the supports and loads were recovered from {project.results_path}"
        notes += map(Remark, (source, *recovery.findings, *recovery.caveats))
        notes += (Remark(doubt, "warning") for doubt in provisos)
    content = checked_seams(content, treatment.joins_seams or None)
    model = as_model(content)
    curves, decisions = _geometry(content, model, treatment.corner_angle)
    shown = PlotInput(project.path, project.name, scenes_of(model), inputs)
    notes += map(Remark, decisions)
    return OpenDocument(shown, replace(project, content=content), curves, tuple(notes), provisos)


def _heat_files(content: Model | Problem) -> Iterator[Path]:
    """Those of the heat problems that give the temperatures."""
    for loading in content.loadings if isinstance(content, Problem) else ():
        for temperature in loading.temperatures:
            heat = getattr(temperature.rise, "problem", None)
            if heat and heat.domain.path:
                yield Path(heat.domain.path)


def _geometry(
    content: Model | Problem, model: Model, corner_angle: float | None
) -> tuple[tuple[Shape, ...], Sequence[str]]:
    """The curves that a run will mesh, and what was decided in finding them."""
    if isinstance(content, Problem) and isinstance(content.domain, Geometry):
        return tuple(curve.shape for curve in content.domain.curves), ()
    if model.mesh.element_count > _MOST_OUTLINED:
        return (), ()
    try:
        outline = reconstruct_geometry(content, corner_angle)
    except ModelError as error:
        return (), (f"it cannot be remeshed: {error.cause}",)
    return tuple(curve.shape for curve in outline.binding.geometry.curves), outline.notes
