"""Opening any file for ``convert``, ``info`` and ``diff``, with the mesh that belongs to it."""

from dataclasses import dataclass, replace
from pathlib import Path

from gidcompat.api import as_model
from gidcompat.formats import read_and_write
from gidcompat.formats.convert.as_mesh_or_results import Data, mesh_of
from gidcompat.formats.gid.companion_files import existing, find_mesh
from gidcompat.formats.gid.results.gauss_positions import placed_on
from gidcompat.model.errors import FormatError, GidCompatError, StrPath, warn
from gidcompat.model.geometry import Geometry
from gidcompat.model.materials import Material
from gidcompat.model.post_results import Results
from gidcompat.model.problem import Problem
from gidcompat.project.find_files import find_model


@dataclass(frozen=True)
class Opened:
    path: Path
    format: str
    data: Data
    mesh_path: Path | None = None  # the separate file that the results' mesh came from

    @property
    def inputs(self) -> list[StrPath]:
        """Every file that was read."""
        others: list[StrPath | None] = [self.mesh_path]
        if isinstance(self.data, Results):
            others += self.data.files
        elif isinstance(self.data, Problem):
            others.append(self.data.domain.path)
        return [self.path, *filter(None, others)]

    def with_mesh(self, given: StrPath | None = None, needed: bool = False) -> "Opened":
        """Results with the ``given`` mesh, or else the one beside them, if any can be read."""
        if not isinstance(self.data, Results):
            if given:
                raise GidCompatError("--mesh is for results, and this has its own mesh", self.path)
            return self
        if self.data.mesh and not given:
            return self
        path = given or find_mesh(self.path)
        if path is None and needed:
            cause = "no mesh of the same name lies beside these results; name one with --mesh"
            raise FormatError(cause, self.path)
        try:
            return self._on(open_file(path)) if path else self
        except FormatError as error:
            if given or needed:
                raise
            warn(f"going on without the mesh, which cannot be read: {error}")
            return self

    def _on(self, other: "Opened") -> "Opened":
        mesh = mesh_of(meshed(other.data))
        if mesh is None or not isinstance(self.data, Results):
            raise FormatError("this file holds no mesh", other.path)
        results = placed_on(self.data, mesh) if self.format == "gid-old-results" else self.data
        files = (*results.files, *other.inputs)
        return replace(self, data=replace(results, mesh=mesh, files=files), mesh_path=other.path)


def open_file(given: StrPath) -> Opened:
    """A file; or the model of a project folder, or of a path without its extension."""
    path = existing(Path(given)) or find_model(given)
    return Opened(path, read_and_write.detect(path), read_and_write.read(path))


def meshed(data: Data) -> Data:
    """A problem or a geometry on its first mesh; anything else as it is."""
    if isinstance(data, Geometry):
        unit = tuple(Material(1, 0, id=n + 1) for n in range(max(data.materials, default=0) + 1))
        return as_model(Problem(data, unit)).mesh
    return as_model(data) if isinstance(data, Problem) else data
