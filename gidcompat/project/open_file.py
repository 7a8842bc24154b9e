"""Opening any file for ``convert``, ``info`` and ``diff``, with the mesh that belongs to it."""

from dataclasses import dataclass, replace
from pathlib import Path

from gidcompat.api import as_model
from gidcompat.formats import read_and_write
from gidcompat.formats.convert.as_mesh_or_results import Data, mesh_of
from gidcompat.formats.gid.companion_files import existing, find_mesh, stem
from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project.find_drawing import find_drawing, is_project_drawing
from gidcompat.formats.gid.project.reader import read_project
from gidcompat.formats.gid.project_body.drawn_body import DrawnBody
from gidcompat.formats.gid.project_body.wireframe import wireframe
from gidcompat.formats.gid.results.gauss_positions import placed_on
from gidcompat.model.errors import FormatError, GidCompatError, StrPath, warn
from gidcompat.model.geometry import Geometry
from gidcompat.model.materials import Material
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Results
from gidcompat.model.problem import Problem
from gidcompat.project.find_files import find_model, format_in_project, format_of


@dataclass(frozen=True)
class Opened:
    path: Path
    format: str
    data: Data
    mesh_path: Path | None = None  # the separate file that the results' mesh came from
    gid: GidProject | None = None  # of which the data are the mesh, or else the geometry

    @property
    def inputs(self) -> list[StrPath]:
        """Every file that was read."""
        others: list[StrPath | None] = [self.mesh_path, *(self.gid.files if self.gid else ())]
        if isinstance(self.data, Results):
            others += self.data.files
        elif isinstance(self.data, Problem):
            others.append(self.data.domain.path)
        return [self.path, *filter(None, others)]

    def with_mesh(self, given: StrPath | None = None, needed: bool = False) -> "Opened":
        """Results with the ``given`` mesh, or else the one beside them, if any can be read."""
        if self.gid and not self.gid.mesh and needed and not given:
            return replace(self, data=_to_show(self.gid))
        if not isinstance(self.data, Results):
            if given:
                raise GidCompatError("--mesh is for results, and this has its own mesh", self.path)
            return self
        if self.data.mesh and not given:
            return self
        path = given or find_mesh(self.path) or _project_of(self.path)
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
    if path.suffix.lower() == ".msh" and not format_of(path):  # a project's own, in binary
        drawing = existing(path.with_suffix(".geo"))
        path = drawing if drawing and is_project_drawing(drawing) else path
    if (format := format_in_project(path)) == "gid-project":
        gid = read_project(path)
        return Opened(path, format, gid.mesh or PostMesh(), gid=gid)
    return Opened(path, format, read_and_write.read(path))


def _project_of(results: Path) -> Path | None:
    """Results with no mesh file of their own are on the mesh of the project that they lie by."""
    name = Path(stem(results)).stem if ".gid." in results.name.lower() else stem(results)
    meshes = (existing(results.parent / folder / f"{name}.msh") for folder in ("", f"{name}.gid"))
    return next(filter(None, (find_drawing(mesh.parent) for mesh in meshes if mesh)), None)


def _to_show(gid: GidProject) -> Geometry | PostMesh:
    """For a project that GiD did not mesh."""
    try:
        return replace(DrawnBody(gid).domain, sets={})
    except GidCompatError as error:
        lines = wireframe(gid)
        warn(f"the project has no mesh, so only its lines are given ({error.cause})", gid.path)
        return lines


def meshed(data: Data) -> Data:
    """A problem or a geometry on its first mesh; anything else as it is."""
    if isinstance(data, Geometry):
        unit = tuple(Material(1, 0, id=n + 1) for n in range(max(data.materials, default=0) + 1))
        return as_model(Problem(data, unit)).mesh
    return as_model(data) if isinstance(data, Problem) else data
