"""A project: a model file, and the results that lie beside it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from gidcompat.formats import read_and_write
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import FormatError, GidCompatError, StrPath
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.solution import Solution
from gidcompat.project.find_files import MODEL_FORMATS, find_model, find_results, project_name

if TYPE_CHECKING:
    from gidcompat.formats.convert.as_mesh_or_results import Data


@dataclass(frozen=True, eq=False)
class Project:
    path: Path  # of the model file
    content: Model | Problem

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
        paths = (self.path, source, self.results_path if self.is_foreign else None)
        return tuple(dict.fromkeys(Path(path) for path in paths if path))

    @cached_property
    def results_path(self) -> Path | None:
        if read_and_write.detect(self.path) == "listing":
            return self.path
        return find_results(self.folder, self.name)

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


def open_project(name: StrPath) -> Project:
    """Read a model file of any format, a ``NAME.gid`` folder, or a path without its extension."""
    path = find_model(name)
    if (format := read_and_write.detect(path)) not in MODEL_FORMATS:
        way = "name it in a problem file" if "results" not in format else "name their deck"
        cause = (
            f"this file ({read_and_write.READERS[format].title}) has no materials or loads; {way}"
        )
        raise FormatError(cause, path)
    content = read_and_write.read(path)
    return Project(path, content.model if isinstance(content, Solution) else content)
