"""Files that belong together: the mesh of a results file, and names spelt in another case."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from gidcompat.formats.detection import detect
from gidcompat.formats.format_spec import Role
from gidcompat.formats.known_formats import names_of
from gidcompat.formats.text.decoding import read_text
from gidcompat.model.errors import FormatError, StrPath, warn
from gidcompat.model.post.post_results import Results

_ENDING = r"(?i)(?:[._](?:post|flavia))?(?:\.[a-z]{1,4})?(?:\.gz)?$"
# Where the mesh of a results file is looked for, in the order that the manual promises.
_MESH_ENDINGS = (".post.msh", ".flavia.msh", ".flavia.dat", ".msh", ".cal", ".flavia.bon")


def existing(path: Path) -> Path | None:
    """The file of that name, in whatever case: files from Windows are often named in another."""
    with suppress(OSError, ValueError, RecursionError):
        return path if path.is_file() else next(filter(Path.is_file, _spellings(path)), None)
    return None


def _spellings(path: Path) -> list[Path]:
    """The existing paths that differ from this one only in case."""
    if path.parent == path:
        return []
    folders = (
        [path.parent] if path.parent.is_dir() else filter(Path.is_dir, _spellings(path.parent))
    )
    name = path.name.casefold()
    return sorted(
        folder / each
        for folder in folders
        for each in os.listdir(folder)  # noqa: PTH208  (a Path for every file is slow)
        if each.casefold() == name
    )


def stem(path: StrPath) -> str:
    """``beam`` of ``beam.post.res.gz``."""
    return re.sub(_ENDING, "", Path(path).name, count=1)


def mesh_name(results: StrPath) -> Path:
    """What GiD expects the mesh of a results file to be called."""
    path = Path(results)
    name, count = re.subn(r"(?i)\.res(?=(\.gz)?$)", ".msh", path.name)
    return path.with_name(name if count else f"{stem(path)}.post.msh")


def find_mesh(results: StrPath) -> Path | None:
    """The mesh, or failing that the deck, that lies beside a results file under its name."""
    for path in filter(None, map(existing, _candidates(Path(results)))):
        with suppress(FormatError):  # GiD's own binary NAME.msh, say
            if detect(path) in names_of(Role.MESH_OF_RESULTS):
                return path
    return None


def warn_of_unknown_meshes(results: Results) -> None:
    """Check the Gauss point sets that are bound to a mesh by name, without reading its numbers."""
    bound = [points for points in results.gauss_points if points.mesh]
    path = find_mesh(results.path) if bound and results.path and not results.mesh else None
    if path is None or detect(path) != "gid-mesh":
        return
    with suppress(FormatError):
        headings = re.findall(r"(?i)\n[ \t]*+mesh\b(.*)", "\n" + read_text(path).content)
        for points in bound:
            name = rf"""(?i)\s*["{{']?\s*{re.escape(points.mesh.strip())}\s*["}}'\s]"""
            if not any(re.match(name, heading) for heading in headings):
                cause = f"the Gauss point set {points.name!r} names the mesh {points.mesh!r}"
                warn(f"{cause}, which {path.name} does not have", results.path)


def _candidates(results: Path) -> Iterator[Path]:
    own = mesh_name(results).name.removesuffix(".gz")
    for name in dict.fromkeys([own, *(stem(results) + ending for ending in _MESH_ENDINGS)]):
        yield results.with_name(name)
        yield results.with_name(f"{name}.gz")
