"""Split every element in four, again and again, and solve on each mesh.

Prints the values at the first mesh's nodes and at named points, the potential energy and the
observed rate, and the errors if the problem file gives an exact solution. Writes no file.
"""

from argparse import ArgumentParser, Namespace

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
    add_meshing(parser)


def run(args: Namespace) -> int:
    from gidcompat.adapt.uniform.convergence_study import converge
    from gidcompat.project.open_project import open_project
    from gidcompat.terminal.converge_output import study_data, study_text

    with progress(args.quiet) as display:
        display.stage("reading")
        study = converge(
            open_project(args.project).content,
            args.levels,
            case=args.case,
            element=args.element,
            corner_angle=args.corner_angle,
            max_elements=args.max_elements,
            on_stage=display.stage,
        )
    for sentence in study.notes:
        note(args, sentence)
    print_result(args, study_text(study), study_data(study))
    return DONE
