"""The results that already lie under a project's name: whose they are, and what becomes of them.

Ours can be computed again, so they are replaced or deleted. Any others are the user's only record
and are renamed. None keeps its name beside a newer result, for which it could be taken.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from gidcompat.formats.format_spec import Role
from gidcompat.formats.gid.companion_files import existing, mesh_name
from gidcompat.formats.gid.companion_files import stem as name_of
from gidcompat.formats.gid.project.find_drawing import is_project_drawing
from gidcompat.formats.known_formats import FORMATS
from gidcompat.formats.text.gzip_input import read_bytes
from gidcompat.model.errors import FormatError, StrPath
from gidcompat.project.find_files import format_of

_STYLES = ("flavia", "post")
_NEVER_OURS = (".post.bin", ".post.h5", ".post.lst")
_SECTIONS = (".sections.csv", ".sections.png")
_HEAD = 4096  # bytes
# How our solutions begin. Calsef's own results open with a comment.
_OUR_RESULTS = re.compile(
    rb"\AGiD Post Results File 1\.0\r?\n(?:# encoding.*\n)?"
    rb'Result "(?:DISPLACEMENTS|Displacements|Value)" "Load (?:Analsys|case)" 1 '
)
_OUR_GRID = re.compile(rb'Name="TimeValue".*Name="(?:Displacements|Value)"', re.DOTALL)
_OUR_BARE_GRID = re.compile(rb'<PointData>\s*<DataArray [^>]*Name="node_id"')


@dataclass(frozen=True)
class EarlierResults:
    ours: tuple[Path, ...]
    others: tuple[Path, ...]
    lone_meshes: tuple[Path, ...]  # these pass for no result, so they move only if in the way


def earlier_results(stem: Path, inputs: Collection[StrPath] = ()) -> EarlierResults:
    """Every results file of this name, with its mesh or listing. ``inputs`` are left out."""
    listing = existing(Path(f"{stem}.res"))
    solved_here = bool(listing and format_of(listing) == "listing")
    is_ours, meshes = {listing: solved_here}, set()
    is_ours |= {existing(Path(f"{stem}{ending}")): solved_here for ending in _SECTIONS}
    for style in _STYLES:
        results = existing(Path(f"{stem}.{style}.res"))
        ours = solved_here and (not results or _begins(results, _OUR_RESULTS))
        mesh = existing(Path(f"{stem}.{style}.msh"))
        is_ours |= {results: ours, mesh: ours and bool(results)}
        meshes |= set() if results else {mesh}
        is_ours |= {existing(Path(f"{stem}.{style}.{kind}.gz")): False for kind in ("res", "msh")}
    is_ours |= {existing(Path(f"{stem}{ending}")): False for ending in _NEVER_OURS}
    is_ours |= _paraview_files(stem, solved_here)
    if (grid := existing(Path(f"{stem}.vtu"))) and _begins(grid, _OUR_BARE_GRID):
        meshes.add(grid)
    sources = [path for path in map(Path, inputs) if path.exists()]
    paths = [path for path in is_ours if path and not any(map(path.samefile, sources))]
    return EarlierResults(
        tuple(path for path in paths if is_ours[path]),
        tuple(path for path in paths if not is_ours[path] and path not in meshes),
        tuple(path for path in paths if path in meshes),
    )


def records_among(outputs: Collection[Path]) -> list[Path]:
    """Those of ``outputs`` that now hold a project's results from another program, or GiD's own."""
    records: list[Path] = []
    for path in filter(Path.is_file, outputs):
        stem = path.with_name(name_of(path))
        in_project = is_gid_folder(path.parent) or existing(Path(f"{stem}.cal"))
        format = format_of(path)
        holds_results = not format or Role.RESULTS in FORMATS[format].role
        if format in (None, "gid-project") and _has_drawing(stem):
            records.append(path)
        elif in_project and holds_results and not _begins(path, _OUR_RESULTS):
            records += [path] if format or path in earlier_results(stem).others else []
    return [*records, *(mesh for mesh in map(mesh_name, records) if mesh in outputs)]


def is_gid_folder(folder: Path) -> bool:
    return folder.resolve().suffix.lower() == ".gid"


def _has_drawing(stem: Path) -> bool:
    drawing = existing(Path(f"{stem}.geo"))
    return drawing is not None and is_project_drawing(drawing)


def _paraview_files(stem: Path, solved_here: bool) -> dict[Path | None, bool]:
    """NAME.vtu, and the series NAME.pvd with its NAME_0001.vtu and so on."""
    single, index = existing(Path(f"{stem}.vtu")), existing(Path(f"{stem}.pvd"))
    steps: list[Path] = []
    while index and (step := existing(Path(f"{stem}_{len(steps) + 1:04}.vtu"))):
        steps.append(step)
    series_is_ours = solved_here and bool(steps) and _begins(steps[0], _OUR_GRID)
    single_is_ours = solved_here and single is not None and _begins(single, _OUR_GRID)
    return {single: single_is_ours} | dict.fromkeys([index, *steps], series_is_ours)


def _begins(path: Path, pattern: re.Pattern[bytes]) -> bool:
    try:
        return bool(pattern.search(read_bytes(path, _HEAD)))
    except FormatError:
        return False
