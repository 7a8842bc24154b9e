"""What ``gidcompat plot`` was pointed at: a run, a model, or a file of meshes or results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from gidcompat.api import as_model, solve
from gidcompat.formats import registry
from gidcompat.formats.convert.coerce import results_of
from gidcompat.formats.export.run_history import SUMMARY, read_summary
from gidcompat.formats.gid.companion_files import stem
from gidcompat.model.errors import GidCompatError, StrPath, warn
from gidcompat.model.model import Model
from gidcompat.model.post_results import Results
from gidcompat.model.problem import Problem
from gidcompat.model.solution import Solution
from gidcompat.plot.scenes.build_scenes import Drawable, scenes_of, stored_scenes
from gidcompat.plot.scenes.scene import MESH, Scene
from gidcompat.project.find_files import find_model, find_results, project_name
from gidcompat.project.open_file import meshed, open_file
from gidcompat.project.open_project import Project
from gidcompat.project.run_folder import load_run


@dataclass(frozen=True, eq=False)
class Subject:
    path: Path  # of a file, beside which a picture goes
    name: str
    scenes: Sequence[Scene]
    inputs: Sequence[StrPath]
    source: str = ""  # where the results come from, if that is not plain
    # For a model: the same with its results, which take time to find.
    solved: Callable[[], "Subject"] | None = None

    @property
    def heading(self) -> str:
        model = self.scenes[0].model
        return (model.title.strip() if model else "") or self.name

    def for_pictures(self, names: Sequence[str]) -> "Subject":
        """With results, if some picture needs them. With no ``names``, they are only tried for."""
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


def open_subject(given: StrPath, mesh: StrPath | None, eta: float | None) -> Subject:
    """``mesh`` is that of a results file, and ``eta`` the tolerance that judges the error."""
    if (folder := Path(given)).joinpath(SUMMARY).is_file() and not mesh:
        run, name = load_run(folder), read_summary(folder)["name"]
        return Subject(folder / SUMMARY, name, scenes_of(run, eta), [*folder.glob("history.*")])
    opened = open_file(_file(Path(given))).with_mesh(mesh, needed=True)
    if isinstance(opened.data, Model | Problem):
        return _model(Project(opened.path, opened.data), eta)
    data = cast(Drawable, meshed(opened.data))
    name = project_name(opened.path) if isinstance(data, Solution) else stem(opened.path)
    return Subject(opened.path, name, scenes_of(data, eta), opened.inputs)


def _file(given: Path) -> Path:
    """The file itself, or a project's model; or its results, if it has no model."""
    try:
        return find_model(given)
    except GidCompatError:
        places = (given.parent, given.name), (given, given.stem), (Path(f"{given}.gid"), given.name)
        if found := next(filter(None, (find_results(*place) for place in places)), None):
            return found
        raise


def _model(project: Project, eta: float | None) -> Subject:
    model = as_model(project.content)

    def subject(scenes: Sequence[Scene], source: str) -> Subject:
        return Subject(project.path, project.name, scenes, project.inputs, source)

    def solved() -> Subject:
        """Results on disk are never taken for the model's: it may have changed since."""
        source = f"solved {project.path}"
        if project.results_path:
            source += f" afresh; to draw the stored results, name {project.results_path}"
        return subject(scenes_of(solve(model), eta, project.content), source)

    def stored() -> Subject:
        displacements = project.displacements(model)
        assert project.results_path
        results = results_of(registry.read(project.results_path)) or Results()
        source = f"the results are those of {project.results_path}"
        return subject(stored_scenes(model, results, displacements, eta), source)

    finding = stored if model.foreign else solved
    return Subject(project.path, project.name, scenes_of(model), project.inputs, solved=finding)
