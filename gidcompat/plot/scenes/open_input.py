"""Open the input of ``gidcompat plot``: a run, a model, or a file of meshes or results."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import numpy as np

from gidcompat.api import as_model, solve
from gidcompat.formats.convert.as_mesh_or_results import results_of
from gidcompat.formats.export.run_history import SUMMARY, read_summary
from gidcompat.formats.gid.companion_files import stem
from gidcompat.model.errors import GidCompatError, StrPath, warn
from gidcompat.model.model import Model
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Results
from gidcompat.model.problem import Problem
from gidcompat.model.results.solution import Solution
from gidcompat.plot.scenes.build_scenes import Drawable, scenes_of, stored_scenes
from gidcompat.plot.scenes.scene import MESH, Scene
from gidcompat.project.find_files import find_model, find_results, project_name
from gidcompat.project.open_file import meshed, open_file
from gidcompat.project.open_project import Project, as_project
from gidcompat.project.run_folder import load_run
from gidcompat.project.stored_results import stored_displacements


@dataclass(frozen=True, eq=False)
class PlotInput:
    path: Path  # the picture is written beside this file
    name: str
    scenes: Sequence[Scene]
    inputs: Sequence[StrPath]
    source: str = ""  # where the results come from, if that is not obvious
    # For a model: solves it, or reads its results. Called only if a picture needs them.
    solved: Callable[[], "PlotInput"] | None = None
    in_space: PostMesh | None = None  # a 3D project's mesh, which has no scenes

    @property
    def heading(self) -> str:
        model = self.scenes[0].model
        return (model.title.strip() if model else "") or self.name

    def for_pictures(self, names: Sequence[str]) -> "PlotInput":
        """Add results if a picture needs them. With no ``names``, failing to is only a warning."""
        scene = self.scenes[0]
        if not self.solved or (names and all(n == MESH or scene.find(n) for n in names)):
            return self
        try:
            return self.solved()
        except GidCompatError as error:
            if names:
                raise
            warn(f"there are no results to draw: {error}")
            return self


def open_input(given: StrPath, mesh: StrPath | None, eta: float | None) -> PlotInput:
    """``mesh`` is the mesh of a results file, and ``eta`` the permissible error in percent."""
    if (folder := Path(given)).joinpath(SUMMARY).is_file() and not mesh:
        run, name = load_run(folder), read_summary(folder)["name"]
        return PlotInput(folder / SUMMARY, name, scenes_of(run, eta), [*folder.glob("history.*")])
    opened = open_file(_file(Path(given))).with_mesh(mesh, needed=True)
    if opened.gid and isinstance(opened.data, PostMesh) and _has_depth(opened.data):
        return PlotInput(opened.path, opened.path.stem, (), opened.inputs, in_space=opened.data)
    if opened.gid:
        with suppress(GidCompatError):  # any project has a mesh to draw, even if it is no model
            return _model(as_project(opened.gid), eta)
    if isinstance(opened.data, Model | Problem):
        return _model(Project(opened.path, opened.data), eta)
    data = cast(Drawable, meshed(opened.data))
    name = project_name(opened.path) if isinstance(data, Solution) else stem(opened.path)
    return PlotInput(opened.path, name, scenes_of(data, eta), opened.inputs)


def _has_depth(mesh: PostMesh) -> bool:
    extent = np.ptp(mesh.xyz, axis=0)
    return bool(extent[2] > 1e-6 * extent.max())


def _file(given: Path) -> Path:
    """The file itself, or a project's model; or its results, if it has no model."""
    try:
        return find_model(given)
    except GidCompatError:
        places = (given.parent, given.name), (given, given.stem), (Path(f"{given}.gid"), given.name)
        if found := next(filter(None, (find_results(*place) for place in places)), None):
            return found
        raise


def _model(project: Project, eta: float | None) -> PlotInput:
    model = as_model(project.content)

    def plot_input(scenes: Sequence[Scene], source: str) -> PlotInput:
        return PlotInput(project.path, project.name, scenes, project.inputs, source)

    def solved() -> PlotInput:
        """Results on disk are ignored, since the model may have changed after they were made."""
        source = f"solved {project.path}"
        if project.results_path:
            source += f" afresh; to draw the stored results, name {project.results_path}"
        return plot_input(scenes_of(solve(model), eta, project.content), source)

    def stored() -> PlotInput:
        data, path = project.read_results()
        displacements = stored_displacements(data, path, model)
        results = results_of(data) or Results()
        source = f"the results are those of {path}"
        return plot_input(stored_scenes(model, results, displacements, eta), source)

    with_results = stored if model.foreign else solved
    return PlotInput(
        project.path, project.name, scenes_of(model), project.inputs, solved=with_results
    )
