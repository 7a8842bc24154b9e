"""The results that a project's own solver left, in its folder or beside it."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from gidcompat.formats import read_and_write
from gidcompat.formats.convert.as_mesh_or_results import Data, mesh_of
from gidcompat.formats.format_spec import Role
from gidcompat.formats.gid.companion_files import find_mesh, stem
from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.known_formats import names_of
from gidcompat.model.arrays import no_ints
from gidcompat.project.earlier_results import earlier_results
from gidcompat.project.find_files import format_of

_ENDINGS = {".res", ".bin"}


def old_results(project: GidProject) -> list[Path]:
    """The latest first. Ours are left out: they may have come from the very guess to be checked."""
    folder, name = project.path.parent, project.path.stem
    outside = folder.resolve().parent if folder.name in ("", "..") else folder.parent
    prefixes = tuple(f"{each.casefold()}." for each in (name, folder.resolve().stem))
    beside = (path for path in outside.iterdir() if path.name.casefold().startswith(prefixes))
    paths = [
        path
        for path in (*folder.iterdir(), *beside)
        if _ENDINGS & set(map(str.lower, path.suffixes)) and path.is_file()
        if format_of(path) in names_of(Role.RESULTS)
        if path not in earlier_results(path.with_name(stem(path))).ours
    ]
    return sorted(paths, key=lambda path: (-path.stat().st_mtime, path))


def on_each_mesh(project: GidProject, results: Data, path: Path) -> Iterator[GidProject]:
    """The project as it is; then on the results' mesh, which serves if its own is gone or newer."""
    if project.mesh:
        yield project
    if not all(each.entities for each in project.assignments):
        return
    mesh = mesh_of(results)
    if not mesh and (beside := find_mesh(path)):
        mesh = mesh_of(read_and_write.read(beside))
    if mesh and mesh.blocks:
        none = no_ints()
        yield replace(
            project,
            # A deck renumbers the materials, so they are taken from the surfaces.
            mesh=replace(mesh, blocks=tuple(replace(b, materials=None) for b in mesh.blocks)),
            assignments=tuple(
                replace(a, mesh_ids=none, where=none, rows=none) for a in project.assignments
            ),
            files=tuple(file for file in project.files if file.suffix.lower() != ".msh"),
        )
