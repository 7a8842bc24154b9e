"""Write a solution's files: results, mesh and listing."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias

from gidcompat.formats.calsef.deck import read_deck
from gidcompat.formats.calsef.listing import listing_content
from gidcompat.formats.calsef.solution_results import Style, post_mesh, solution_results
from gidcompat.formats.gid.companion_files import existing
from gidcompat.formats.gid.mesh.writer import mesh_content
from gidcompat.formats.gid.results.writer import results_content
from gidcompat.formats.text.atomic_write import Content, protect_inputs, write_files
from gidcompat.model.errors import FormatError, GidCompatError, StrPath
from gidcompat.model.results.solution import Solution
from gidcompat.project.earlier_results import earlier_results, is_gid_folder
from gidcompat.project.find_files import find_decks, find_results, has_own_results

Format: TypeAlias = Literal["flavia", "post", "vtu"]
Files: TypeAlias = dict[Path, Content]


def write_solution(
    solution: Solution,
    folder: StrPath,
    name: str,
    format: Format = "flavia",
    *,
    more: Mapping[Path, Content] | None = None,
    inputs: Collection[StrPath] = (),
    for_gid: bool = False,
) -> list[Path]:
    """Write a solution's files and any ``more``, all or none, and never over one of ``inputs``.

    In a GiD project, or ``for_gid``, both Calsef's names and those that GiD now opens are written.
    So is every format of an earlier solution, which would otherwise pass for this one.
    """
    stem = Path(folder, name)
    files = _FORMATS[format](solution, stem) | {Path(f"{stem}.res"): listing_content(solution)}
    files |= _section_files(solution, stem) | dict(more or {})
    protect_inputs(files, inputs)
    from_project = _from_own_conditions(stem, inputs)  # whose folder may have lost its .gid
    if not from_project:
        protect_legacy(stem, solution.model.mesh.path)
    earlier = earlier_results(stem, inputs)
    also = {_format_of(path) for path in earlier.ours}
    also |= {"flavia", "post"} if for_gid or from_project or is_gid_folder(stem.parent) else set()
    movable = (*earlier.ours, *earlier.others, *earlier.lone_meshes)  # not the inputs
    for other in (each for each in _FORMATS if each in also and each != format):
        for path, content in _FORMATS[other](solution, stem).items():
            if not path.exists() or any(map(path.samefile, movable)):
                files[path] = content
    taken = [path for path in files if path.exists()]
    in_the_way = [mesh for mesh in earlier.lone_meshes if any(map(mesh.samefile, taken))]
    return write_files(files, delete=earlier.ours, keep=(*earlier.others, *in_the_way))


def _from_own_conditions(stem: Path, inputs: Collection[StrPath]) -> bool:
    """Whether GiD's own record of this project's loads was read: results are not the only one."""
    assigned = existing(Path(f"{stem}.lin"))
    return assigned is not None and assigned.resolve() in {Path(each).resolve() for each in inputs}


def _format_of(path: Path) -> str | None:
    endings = {"flavia": ".flavia.res", "post": ".post.res", "vtu": ".vtu"}
    return next((name for name, end in endings.items() if path.name.lower().endswith(end)), None)


def _section_files(solution: Solution, stem: Path) -> Files:
    if not (model := solution.model).sections:
        return {}
    from gidcompat.formats.export.section_table import section_table
    from gidcompat.solver.section_profiles import section_profiles

    profiles = list(section_profiles(solution, model.sections))
    return {Path(f"{stem}.sections.csv"): section_table(profiles, model)}


def _gid_files(style: Style, solution: Solution, stem: Path) -> Files:
    results, mesh = solution_results(solution, style), post_mesh(solution.model)
    return {
        Path(f"{stem}.{style}.res"): results_content(results, fortran=style == "flavia"),
        Path(f"{stem}.{style}.msh"): mesh_content(mesh),
    }


def _vtu_files(solution: Solution, stem: Path) -> Files:
    from gidcompat.formats.export.vtu import vtu_files

    results = solution_results(solution, "post")
    return vtu_files(Path(f"{stem}.vtu"), post_mesh(solution.model), results)


_FORMATS: Mapping[Format, Callable[[Solution, Path], Files]] = {
    "flavia": partial(_gid_files, "flavia"),
    "post": partial(_gid_files, "post"),
    "vtu": _vtu_files,
}


def protect_legacy(stem: Path, solved: StrPath | None) -> None:
    """Refuse to overwrite a legacy deck's results, which are the only record of its loads."""
    if has_own_results(stem):
        return
    for deck in find_decks(stem):
        if deck.suffix.lower() == ".res":
            raise GidCompatError("this is a deck, and the listing would replace it", deck)
        results = find_results(stem.parent, stem.name)
        if results and not (solved and deck == Path(solved)) and not _is_solvable(deck):
            cause = f"these are the only results of the legacy deck {deck.name}"
            raise GidCompatError(f"{cause}; write elsewhere, with -o", results)


def _is_solvable(deck: Path) -> bool:
    try:
        model = read_deck(deck)
    except FormatError:
        return False
    return not model.foreign and any((model.restraints, model.springs, model.side_springs))
