"""Reading any supported file, and writing any format. Only the module needed is imported."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gidcompat.formats.detection import detect
from gidcompat.model.errors import StrPath

if TYPE_CHECKING:
    from gidcompat.formats.convert.coerce import Data

__all__ = ["READERS", "detect", "read", "write"]


@dataclass(frozen=True)
class Reader:
    title: str
    module: str
    function: str


READERS: Mapping[str, Reader] = {
    "gid-results": Reader("GiD results", "gid.results.reader", "read_results"),
    "gid-mesh": Reader("GiD mesh", "gid.mesh.reader", "read_mesh"),
    "gid-old-results": Reader(
        "GiD results, old format", "gid.before_v6.results_reader", "read_old_results"
    ),
    "gid-old-mesh": Reader("GiD mesh, old format", "gid.before_v6.mesh_reader", "read_old_mesh"),
    "gid-list": Reader("GiD list of files", "gid.post_list", "read_list"),
    "background": Reader("GiD background mesh", "gid.background_mesh", "read_background"),
    "deck": Reader("Calsef deck", "calsef.deck", "read_deck"),
    "listing": Reader("gidcompat listing", "calsef.listing", "read_listing"),
    "problem": Reader("problem file", "problem.reader", "read_problem"),
    "inp": Reader("linel_T problem file", "teaching.inp", "read_inp"),
    "gmsh": Reader("Gmsh mesh", "gmsh.msh_reader", "read_msh"),
    "geo": Reader("Gmsh geometry", "gmsh.geo_reader", "read_geo"),
    "ansys": Reader("ANSYS-derived mesh", "teaching.ansys", "read_ansys"),
    "matfem": Reader("MAT-fem model", "teaching.matfem", "read_matfem"),
}


def read(path: StrPath) -> Any:
    """Read a file of any supported format, which is told by its content.

    A deck or MAT-fem file gives a Model, a problem file a Problem, and a listing a Solution.
    GiD's files give Results, a PostMesh or a SizeField. Other meshes give a Mesh, and a
    ``.geo`` file a Geometry.
    """
    reader = READERS[detect(path)]
    return getattr(import_module(f"gidcompat.formats.{reader.module}"), reader.function)(path)


def write(path: StrPath, data: "Data", format: str | None = None) -> list[Path]:
    """Write ``data`` in the format that the name's ending implies, and return the files made.

    Whatever the format cannot hold is named in a GidCompatWarning.
    """
    from gidcompat.formats.text.atomic_write import write_files
    from gidcompat.formats.writers import files

    return write_files(files(Path(path), data, format))
