"""Convert a file to the format that OUT's ending implies.

  .post.res, .flavia.res   GiD results; their mesh, if there is one, is written beside them
  .post.msh, .flavia.msh   GiD mesh            .flavia.dat   GiD's old mesh format
  .post.lst                GiD list, with its results and meshes
  .vtu, .pvd               ParaView; several steps make a .pvd series
  .msh                     Gmsh                .csv          results as a table
  .cal                     Calsef deck         .bgm, .txt    GiD background mesh

Add .gz to compress. Whatever the new format cannot hold is named in a warning.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from gidcompat.terminal.console import DONE, answer

if TYPE_CHECKING:
    from gidcompat.formats.convert.coerce import Data
    from gidcompat.formats.writers import Files
    from gidcompat.model.post_mesh import PostMesh
    from gidcompat.project.open_file import Opened

EXAMPLE = "gidcompat convert beam.flavia.res beam.vtu"

_GID_MESHES = ("gid-mesh", "gid-old-mesh")
_NEED_MESH = (*_GID_MESHES, "vtu", "gmsh")
_WITH_COMPANION = ("gid-results", "gid-old-results")
_LISTED = 4  # files named one by one in the answer


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a file of any supported format")
    parser.add_argument("output", metavar="OUT", help="the file to write")
    parser.add_argument(
        "--format",
        metavar="NAME",
        help="instead of going by the ending: gid-results, gid-mesh, gid-old-results,"
        " gid-old-mesh, gid-list, background, deck, listing, vtu, gmsh or csv",
    )
    parser.add_argument(
        "--mesh", metavar="FILE", help="the mesh or deck of IN (default: the one of its name)"
    )


def run(args: Namespace) -> int:
    from gidcompat.formats.text.atomic_write import protect_inputs, write_files
    from gidcompat.formats.writers import files, target_format
    from gidcompat.project.open_file import meshed, open_file

    output, opened = Path(args.output), open_file(args.input)
    protect_inputs([output], opened.inputs)
    target = target_format(output, opened.data, args.format)
    opened = opened.with_mesh(args.mesh, needed=target in _NEED_MESH)
    data = meshed(opened.data)
    if target in _WITH_COMPANION:
        made = _results_and_mesh(output, data, target, opened)
    else:
        made = files(output, data, target)
    protect_inputs(made, opened.inputs)
    _protect_unnamed(list(made), output)
    written = list(map(str, write_files(made)))
    named = written if len(written) <= _LISTED else [written[0], f"{written[1]} to {written[-1]}"]
    summary = {"input_format": opened.format, "output_format": target, "files": written}
    answer(args, f"wrote {', '.join(named)}", summary)
    return DONE


def _results_and_mesh(output: Path, data: "Data", target: str, opened: "Opened") -> "Files":
    """GiD looks for the mesh in a file of its own. One that came inside the results stays there."""
    from gidcompat.formats.convert.coerce import mesh_of
    from gidcompat.formats.gid.companion_files import mesh_name
    from gidcompat.formats.gid.mesh.writer import mesh_content
    from gidcompat.formats.writers import files
    from gidcompat.model.errors import warn
    from gidcompat.model.post_results import Results
    from gidcompat.project.find_files import format_of

    mesh, beside = mesh_of(data), mesh_name(output)
    if mesh is None or (opened.format == target == "gid-results" and not opened.mesh_path):
        return files(output, data, target)
    made = files(output, replace(data, mesh=None) if isinstance(data, Results) else data, target)
    if beside.exists() and _holds(beside, mesh):
        return made
    if beside.exists() and not (output.exists() and format_of(beside) in _GID_MESHES):
        warn("the mesh is not written, since another file has its name", beside)
        return made
    return {**made, beside: mesh_content(mesh)}


def _holds(path: Path, mesh: "PostMesh") -> bool:
    """Whether the file is this very mesh, in whatever spelling."""
    from gidcompat.formats.gid.mesh.writer import mesh_content
    from gidcompat.formats.registry import detect, read
    from gidcompat.model.errors import FormatError

    try:
        return detect(path) in _GID_MESHES and [*mesh_content(read(path))] == [*mesh_content(mesh)]
    except FormatError:
        return False


def _protect_unnamed(paths: list[Path], output: Path) -> None:
    """A file that the user did not name is replaced only along with the one that it goes with."""
    from gidcompat.model.errors import GidCompatError, warn

    taken = [path for path in paths if path != output and path.exists()]
    if taken and not paths[0].exists():
        cause = f"writing {output.name} would replace this file too; choose another name"
        raise GidCompatError(cause, taken[0])
    if taken:
        more = f" and {len(taken) - 1} more" if len(taken) > 1 else ""
        warn(f"replacing the earlier {taken[0].name}{more} as well", output)
