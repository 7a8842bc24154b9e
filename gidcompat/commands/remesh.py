"""Make a new mesh of a model, with the sizes of a BackgroundMesh file, and write it as a deck.

This is the part that GiD's mesher plays for AMG v1.0. Supports, springs, loads and materials
are transferred to the new mesh.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gidcompat.commands.shared_arguments import add_meshing, add_project
from gidcompat.terminal.console import DONE, note, print_result
from gidcompat.terminal.progress import progress

EXAMPLE = "gidcompat remesh cylinder.cal --background mesh.txt -o finer.cal"


def add_arguments(parser: ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument(
        "--background", metavar="FILE", type=Path, required=True, help="the desired sizes"
    )
    parser.add_argument(
        "-o", "--output", metavar="NEW.cal", type=Path, required=True, help="the deck to write"
    )
    add_meshing(parser)


def run(args: Namespace) -> int:
    from gidcompat.adapt.initial_model import InitialModel
    from gidcompat.adapt.options import Options
    from gidcompat.adapt.single_cycle import remesh
    from gidcompat.adapt.steady_temperatures import with_steady_temperatures
    from gidcompat.commands.recover_before_adapting import solvable
    from gidcompat.formats.gid.background_mesh import read_background
    from gidcompat.formats.read_and_write import write
    from gidcompat.formats.text.atomic_write import protect_inputs
    from gidcompat.model.elements.element_quality import distortion
    from gidcompat.project.open_project import open_project

    with progress(args.quiet) as display:
        display.stage("reading")
        project, field = open_project(args.project), read_background(args.background)
        protect_inputs([args.output], [*project.inputs, args.background])
        display.stage("meshing")
        start = InitialModel.of(
            with_steady_temperatures(solvable(project, args)),
            Options.over(project.content.settings, vars(args)),
        )
        model = remesh(start, field)
        display.stage("writing")
        write(args.output, model)
    for sentence in start.notes:
        note(args, sentence)
    mesh, worst = model.mesh, float(distortion(model.mesh).max())
    print_result(
        args,
        f"{mesh.element_count} {start.mesher.element} elements, {mesh.node_count} nodes, "
        f"distortion at most {worst:.2f}\nwrote {args.output}",
        {
            "elements": mesh.element_count,
            "nodes": mesh.node_count,
            "max_distortion": worst,
            "files": [str(args.output)],
        },
    )
    return DONE
