"""The formats that can be written: which a name implies, what each keeps, and its files."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias, get_args

from gidcompat.formats.calsef.deck import deck_content
from gidcompat.formats.calsef.listing import listing_content
from gidcompat.formats.convert.coerce import Data, mesh_of, model_of, results_of
from gidcompat.formats.convert.losses import OF_MESH, OF_RESULTS, Part, lost
from gidcompat.formats.export.csv_table import csv_content
from gidcompat.formats.export.vtu import vtu_files
from gidcompat.formats.gid.background_mesh import background_content
from gidcompat.formats.gid.before_v6.writer import old_mesh_content, old_results_content
from gidcompat.formats.gid.mesh.writer import mesh_content
from gidcompat.formats.gid.post_list import list_files
from gidcompat.formats.gid.results.writer import results_content
from gidcompat.formats.gmsh.msh_writer import gmsh_content
from gidcompat.formats.gmsh.sets_as_groups import with_sets
from gidcompat.formats.text.atomic_write import Content
from gidcompat.model.errors import FormatError, warn
from gidcompat.model.mesh import Mesh
from gidcompat.model.post_mesh import PostMesh
from gidcompat.model.post_results import Results
from gidcompat.model.size_field import SizeField
from gidcompat.model.solution import Solution

Files: TypeAlias = dict[Path, Content]


@dataclass(frozen=True)
class Target:
    title: str
    ending: str  # of the names that imply it, as a pattern
    keeps: frozenset[Part]
    files: Callable[[Path, Data], Files]


def files(path: Path, data: Data, format: str | None = None) -> Files:
    """What to write for ``data``, with a warning of whatever the format cannot hold."""
    if not isinstance(data, get_args(Data)):
        raise FormatError(f"a {type(data).__name__} cannot be written", path)
    target = TARGETS[target_format(path, data, format)]
    try:
        made = target.files(path, data)
    except FormatError as error:
        error.path = error.path or path
        raise
    if missing := lost(data, target.keeps):
        warn(f"{target.title} cannot hold {'; nor '.join(missing)}", path)
    return made


def target_format(path: Path, data: Data, format: str | None = None) -> str:
    """The format asked for, or else the one that the name implies."""
    name = path.name.lower().removesuffix(".gz")
    if format is not None and format not in TARGETS:
        raise FormatError(f"there is no format {format!r}; choose from {', '.join(TARGETS)}", path)
    if isinstance(data, Solution) and re.search(r"(?<!post)(?<!flavia)\.res$", name):
        return format or "listing"
    implied = (key for key, target in TARGETS.items() if re.search(f"(?:{target.ending})$", name))
    if chosen := format or next(implied, None):
        return chosen
    endings = ".post.res, .post.msh, .post.lst, .vtu, .pvd, .msh (Gmsh), .csv, .cal or .bgm"
    raise FormatError(f"the name implies no format; end it in {endings}", path)


def _mesh(data: Data) -> PostMesh:
    if (mesh := mesh_of(data)) is None:
        raise FormatError("these results have no mesh, and this format needs one")
    return mesh


def _results(data: Data, calsef: bool = False) -> Results:
    if (results := results_of(data, "flavia" if calsef else "post")) is None:
        raise FormatError("this format holds results, and a mesh or an unsolved model has none")
    return results


def _gid_results(path: Path, data: Data) -> Files:
    calsef = isinstance(data, Solution) and ".flavia." in path.name.lower()
    return {path: results_content(_results(data, calsef), fortran=calsef)}


def _gid_list(path: Path, data: Data) -> Files:
    return list_files(path, replace(results_of(data) or Results(), mesh=mesh_of(data)))


def _gmsh(path: Path, data: Data) -> Files:
    mesh = with_sets(data) if isinstance(data, Mesh) else _mesh(data)
    return {path: gmsh_content(mesh, results_of(data))}


def _background(path: Path, data: Data) -> Files:
    if not isinstance(data, SizeField):
        raise FormatError("a background mesh holds desired sizes, which gidcompat amg makes")
    return {path: background_content(data)}


def _listing(path: Path, data: Data) -> Files:
    if not isinstance(data, Solution):
        raise FormatError("a listing holds a solution, which gidcompat solve makes")
    return {path: listing_content(data)}


_VALUES = frozenset({Part.RESULTS, Part.SIZES})
_GID_MESH = OF_MESH | {Part.MESH, Part.GROUP_NAMES}
_GID = _GID_MESH | _VALUES | OF_RESULTS
TARGETS: Mapping[str, Target] = {
    "gid-results": Target("a GiD results file", r"\.res", _GID, _gid_results),
    "gid-mesh": Target(
        "a GiD mesh",
        r"[._](?:post|flavia|gid)\.msh",
        _GID_MESH,
        lambda path, data: {path: mesh_content(_mesh(data))},
    ),
    "gid-old-results": Target(
        "GiD's old results format",
        "(?!)",
        _VALUES | {Part.GAUSS_PLACES, Part.COMPONENT_NAMES},
        lambda path, data: {path: old_results_content(_results(data))},
    ),
    "gid-old-mesh": Target(
        "GiD's old mesh format",
        r"\.flavia\.(?:dat|bon)",
        frozenset({Part.MESH}),
        lambda path, data: {path: old_mesh_content(_mesh(data))},
    ),
    "gid-list": Target("a GiD list", r"\.lst", _GID - {Part.GROUP_NAMES}, _gid_list),
    "background": Target("a background mesh", r"\.bgm|\.txt", _VALUES, _background),
    "deck": Target(
        "a deck",
        r"\.cal",
        frozenset({Part.MESH, Part.MODEL}),
        lambda path, data: {path: deck_content(model_of(data), path)},
    ),
    "listing": Target("a listing", "(?!)", _VALUES, _listing),
    "vtu": Target(
        "a VTU file",
        r"\.vtu|\.pvd",
        _VALUES | {Part.MESH, Part.RADII, Part.COMPONENT_NAMES},
        lambda path, data: vtu_files(path, _mesh(data), results_of(data)),
    ),
    "gmsh": Target(
        "a Gmsh file",
        r"\.msh|\.gmsh",
        _VALUES | {Part.MESH, Part.MESH_NAMES, Part.SETS},
        _gmsh,
    ),
    "csv": Target(
        "a CSV file",
        r"\.csv",
        _VALUES | OF_MESH | {Part.MESH, Part.GROUP_NAMES, Part.UNITS, Part.COMPONENT_NAMES},
        lambda path, data: {path: csv_content(_results(data), mesh_of(data))},
    ),
}
