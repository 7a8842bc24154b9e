"""A project: a model file, and the results that lie beside it."""

import gc
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from gidcompat.formats import read_and_write
from gidcompat.formats.gid.companion_files import existing
from gidcompat.formats.gid.project.find_drawing import is_project_drawing
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import FormatError, GidCompatError, StrPath, warn
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.results.solution import Solution
from gidcompat.project.find_files import (
    MODEL_FORMATS,
    find_model,
    find_results,
    format_in_project,
    project_name,
)

if TYPE_CHECKING:
    from gidcompat.formats.convert.as_mesh_or_results import Data
    from gidcompat.formats.gid.project.contents import GidProject

_LARGE_FILE = 10 << 20  # bytes


@dataclass(frozen=True, eq=False)
class Project:
    path: Path  # of the model file
    content: Model | Problem
    gid: "GidProject | None" = None  # where the content came from, if from GiD's own files

    @property
    def name(self) -> str:
        return project_name(self.path)

    @property
    def folder(self) -> Path:
        return self.path.parent

    @property
    def is_foreign(self) -> bool:
        return isinstance(self.content, Model) and bool(self.content.foreign)

    @property
    def inputs(self) -> tuple[Path, ...]:
        """The files that make the model. A foreign deck's results are among them."""
        content = self.content
        source = (content.mesh if isinstance(content, Model) else content.domain).path
        paths = [self.path, source, self.results_path if self.is_foreign else None]
        paths += self.gid.files if self.gid else ()
        return tuple(dict.fromkeys(Path(path) for path in paths if path))

    @cached_property
    def results_path(self) -> Path | None:
        if read_and_write.detect(self.path) == "listing":
            return self.path
        found = find_results(self.folder, self.name)
        if found or not self.gid:
            return found
        from gidcompat.project.old_results import old_results

        return next(iter(old_results(self.gid)), None)

    @property
    def drawing_path(self) -> Path | None:
        """GiD's ``NAME.geo``, if it lies beside the model file under the same name."""
        path = existing(self.folder / f"{self.name}.geo")
        return path if path and is_project_drawing(path) else None

    @cached_property
    def gid_beside(self) -> "GidProject | None":
        """GiD's own files in the folder of a foreign deck. They name what the deck does not."""
        if not self.is_foreign or not (path := self.drawing_path):
            return None
        from gidcompat.formats.gid.project.reader import read_project

        try:
            return read_project(path)
        except FormatError as error:
            warn(f"going on without GiD's own files, which cannot be read: {error}")
            return None

    def read_results(self) -> tuple["Data", Path]:
        """What the existing results file holds, and its path."""
        if not self.results_path:
            way = "only they can tell its loads" if self.is_foreign else "run `gidcompat solve`"
            cause = f"found no results ({self.name}.flavia.res or .post.res) beside it: {way}"
            raise GidCompatError(cause, self.path)
        return read_and_write.read(self.results_path), self.results_path

    def displacements(self, model: Model) -> Floats:
        """(cases, nodes, c) from the existing results, which must belong to ``model``'s mesh."""
        from gidcompat.project.stored_results import stored_displacements

        return stored_displacements(*self.read_results(), model)


def as_project(gid: "GidProject") -> Project:
    """A GiD project whose conditions are understood."""
    from gidcompat.gid_project.understand import project_problem

    return Project(gid.path, project_problem(gid), gid)


def with_own_conditions(project: Project) -> Project:
    """In place of a foreign deck, the GiD project that it came from, if that is understood."""
    if project.gid_beside and project.gid_beside.assignments:
        try:
            return as_project(project.gid_beside)
        except GidCompatError as error:
            warn(f"going on without GiD's own conditions: {error.cause}", project.folder)
    return project


def with_own_curves(project: Project) -> Model | Problem:
    """The content; for a deck that GiD wrote, with the curves that new meshes should follow."""
    content = project.content
    if not isinstance(content, Model) or not (path := project.drawing_path):
        return content
    from gidcompat.formats.gid.project.geo_file import read_drawing
    from gidcompat.formats.gid.project_body.plane_shapes import plane_shapes

    try:
        curves = tuple(plane_shapes(read_drawing(path), 1.0).values())
    except FormatError as error:
        warn(f"going on without GiD's own curves, which cannot be read: {error}")
        return content
    return replace(content, mesh=replace(content.mesh, curves=curves))


def open_project(name: StrPath) -> Project:
    """Read a model file of any format, a ``NAME.gid`` folder, or a path without its extension."""
    path = find_model(name)
    if (format := format_in_project(path)) == "gid-project":
        from gidcompat.formats.gid.project.reader import read_project

        return as_project(read_project(path))
    if format not in MODEL_FORMATS:
        way = "name it in a problem file" if "results" not in format else "name their deck"
        cause = (
            f"this file ({read_and_write.READERS[format].title}) has no materials or loads; {way}"
        )
        raise FormatError(cause, path)
    content = read_and_write.read(path)
    if path.stat().st_size > _LARGE_FILE:
        gc.collect()  # pyparsing leaves the text and its numbers in cycles, twice the file's size
    return Project(path, content.model if isinstance(content, Solution) else content)
