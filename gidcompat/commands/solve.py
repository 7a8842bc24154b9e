"""Solve a model. Writes the results, the mesh and the listing NAME.res, and prints a summary."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gidcompat.commands.shared_arguments import add_format, add_project
from gidcompat.terminal.console import DONE, print_result
from gidcompat.terminal.progress import progress

EXAMPLE = "gidcompat solve cylinder.cal --format vtu -o results"
SMOOTHINGS = ("average", "nearest", "calsef2001", "spr", "l2")


def add_arguments(parser: ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIR",
        type=Path,
        help="where to write (default: beside the input)",
    )
    parser.add_argument(
        "--smoothing",
        choices=SMOOTHINGS,
        default="average",
        help="how stresses are smoothed to the nodes (default: average)",
    )
    add_format(parser)


def run(args: Namespace) -> int:
    from gidcompat.api import solve
    from gidcompat.project.open_project import open_project
    from gidcompat.project.solution_files import write_solution
    from gidcompat.terminal.solution_summary import summarise, summary_text

    with progress(args.quiet) as display:
        display.stage("reading")
        project = open_project(args.project)
        display.stage("solving")
        solution = solve(project.content, args.smoothing)
        summary = summarise(solution)
        display.stage("writing")
        folder = args.output or project.folder
        paths = write_solution(solution, folder, project.name, args.format, inputs=project.inputs)
    files = list(map(str, paths))
    print_result(
        args, f"{summary_text(summary)}\nwrote {', '.join(files)}", summary | {"files": files}
    )
    return DONE
