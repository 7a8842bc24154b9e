"""Convert a file to the format that OUT's ending implies.

{formats}

The mesh of GiD results is written beside them. Several steps for ParaView make a .pvd series.
A GiD project, NAME.gid, gives its mesh; or a deck; or, as .toml, a draft of a problem file.
Add .gz to compress. Whatever the new format cannot hold is named in a warning.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from gidcompat.formats.format_spec import Feature, Role
from gidcompat.formats.known_formats import FORMATS, names_of, writers
from gidcompat.terminal.console import DONE, print_result

if TYPE_CHECKING:
    from gidcompat.formats.convert.as_mesh_or_results import Data
    from gidcompat.formats.text.atomic_write import Files
    from gidcompat.model.post.post_mesh import PostMesh
    from gidcompat.project.open_file import Opened

EXAMPLE = "gidcompat convert beam.flavia.res beam.vtu"

_LISTED = 4  # files named one by one in the output


def add_arguments(parser: ArgumentParser) -> None:
    rows = (
        f"  {name:17}{', '.join(FORMATS[name].endings):26}{FORMATS[name].title}"
        for name in writers()
    )
    parser.description = (parser.description or "").format(formats="\n".join(rows))
    parser.add_argument("input", metavar="IN", help="a file of any supported format")
    parser.add_argument("output", metavar="OUT", help="the file to write")
    parser.add_argument(
        "--format",
        metavar="NAME",
        help="the format's name in the table above, instead of going by the ending",
    )
    parser.add_argument(
        "--mesh", metavar="FILE", help="the mesh or deck of IN (default: the one of its name)"
    )


def run(args: Namespace) -> int:
    from gidcompat.formats.output_files import output_files, output_format
    from gidcompat.formats.text.atomic_write import protect_inputs, write_files
    from gidcompat.project.earlier_results import records_among
    from gidcompat.project.open_file import meshed, open_file
    from gidcompat.project.open_project import as_project

    output = Path(args.output)
    if output.suffix.lower() == ".toml" and not args.format and (gid := _gid_project(args.input)):
        return _write_draft(gid, output, args)
    opened = open_file(args.input)
    protect_inputs([output], opened.inputs)
    target = output_format(output, opened.data, args.format)
    if opened.gid and Feature.MODEL in writers()[target].keeps:
        opened = replace(opened, data=as_project(opened.gid).content)
    else:
        opened = opened.with_mesh(args.mesh, writers()[target].needs_mesh or bool(opened.gid))
    data = meshed(opened.data)
    if Role.RESULTS in FORMATS[target].role:
        made = _results_and_mesh(output, data, target, opened)
    else:
        made = output_files(output, data, target)
    protect_inputs(made, opened.inputs)
    _protect_unnamed(list(made), output)
    written = list(map(str, write_files(made, keep=records_among(made))))
    named = written if len(written) <= _LISTED else [written[0], f"{written[1]} to {written[-1]}"]
    summary = {"input_format": opened.format, "output_format": target, "files": written}
    print_result(args, f"wrote {', '.join(named)}", summary)
    return DONE


def _gid_project(given: str) -> Path | None:
    """The drawing of the project that ``given`` names, even if a deck lies beside it."""
    from gidcompat.formats.gid.project.find_drawing import find_drawing
    from gidcompat.project.find_files import find_model

    drawing = find_drawing((model := find_model(given)).parent)
    return drawing if drawing and (drawing.stem == model.stem or Path(given).is_dir()) else None


def _write_draft(drawing: Path, output: Path, args: Namespace) -> int:
    from gidcompat.formats.gid.project.reader import read_project
    from gidcompat.formats.problem.toml_document import TO_CONFIRM
    from gidcompat.formats.text.atomic_write import write_file
    from gidcompat.gid_project.draft import project_draft
    from gidcompat.model.errors import warn

    lines = project_draft(read_project(drawing))
    write_file(output, lines)
    if doubts := sum(line.startswith(TO_CONFIRM) for line in lines):
        warn(f"check what is marked {TO_CONFIRM} ({doubts} in all) before you solve it", output)
    summary = {"input_format": "gid-project", "output_format": "problem", "files": [str(output)]}
    print_result(args, f"wrote {output}", summary | {"to_be_confirmed": doubts})
    return DONE


def _results_and_mesh(output: Path, data: "Data", target: str, opened: "Opened") -> "Files":
    """GiD looks for the mesh in a file of its own. One that came inside the results stays there."""
    from gidcompat.formats.convert.as_mesh_or_results import mesh_of
    from gidcompat.formats.gid.companion_files import mesh_name
    from gidcompat.formats.gid.mesh.writer import mesh_content
    from gidcompat.formats.output_files import output_files
    from gidcompat.model.errors import warn
    from gidcompat.model.post.post_results import Results
    from gidcompat.project.find_files import format_of

    mesh, beside = mesh_of(data), mesh_name(output)
    if mesh is None or (opened.format == target == "gid-results" and not opened.mesh_path):
        return output_files(output, data, target)
    made = output_files(
        output, replace(data, mesh=None) if isinstance(data, Results) else data, target
    )
    if beside.exists() and _holds(beside, mesh):
        return made
    if beside.exists() and not (output.exists() and format_of(beside) in names_of(Role.POST_MESH)):
        warn("the mesh is not written, since another file has its name", beside)
        return made
    return {**made, beside: mesh_content(mesh)}


def _holds(path: Path, mesh: "PostMesh") -> bool:
    """Whether the file is this very mesh, in whatever spelling."""
    from gidcompat.formats.gid.mesh.writer import mesh_content
    from gidcompat.formats.read_and_write import detect, read
    from gidcompat.model.errors import FormatError

    try:
        return detect(path) in names_of(Role.POST_MESH) and [*mesh_content(read(path))] == [
            *mesh_content(mesh)
        ]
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
