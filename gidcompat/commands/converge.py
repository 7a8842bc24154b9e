"""Split every element in four, again and again, and solve on each mesh.

Prints the values at the first mesh's nodes and at named points, the potential energy and the
observed rate, and the errors if the problem file gives an exact solution. Writes no file,
but for the picture that --plot asks for.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gidcompat.commands.plot import picture_format
from gidcompat.commands.shared_arguments import add_meshing, add_project
from gidcompat.terminal.console import DONE, note, print_result
from gidcompat.terminal.progress import progress

EXAMPLE = "gidcompat converge poisson.toml --levels 4"


def add_arguments(parser: ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument(
        "--levels", metavar="N", type=int, default=3, help="how often to split (default: 3)"
    )
    parser.add_argument(
        "--case", metavar="N", type=int, default=1, help="the load case to study (default: 1)"
    )
    parser.add_argument(
        "--plot",
        metavar="FILE",
        type=Path,
        help="draw the energy against the elements, in a .png, .svg or .pdf file",
    )
    add_meshing(parser)


def run(args: Namespace) -> int:
    from gidcompat.adapt.uniform.convergence_study import converge
    from gidcompat.formats.text.atomic_write import protect_inputs, write_file
    from gidcompat.project.open_project import open_project, with_own_curves
    from gidcompat.solver.checks.seam_checks import checked_seams
    from gidcompat.terminal.converge_output import study_data, study_text

    format = picture_format(args.plot)
    with progress(args.quiet) as display:
        display.stage("reading")
        project = open_project(args.project)
        study = converge(
            checked_seams(with_own_curves(project), args.join),
            args.levels,
            case=args.case,
            element=args.element,
            corner_angle=args.corner_angle,
            max_elements=args.max_elements,
            on_stage=display.stage,
        )
        if args.plot:
            from gidcompat.plot.pictures.energy_by_level import energy_picture

            display.stage("drawing")
            protect_inputs([args.plot], project.inputs)
            write_file(args.plot, energy_picture(study, project.name, format))
    for sentence in study.notes:
        note(args, sentence)
    files = [str(args.plot)] if args.plot else []
    text = "\n".join([study_text(study), *(f"wrote {name}" for name in files)])
    print_result(args, text, study_data(study) | {"files": files})
    return DONE
