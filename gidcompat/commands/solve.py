"""Solve a model on the mesh that it has, and print its answers, which have no error bars.

Writes the results, the mesh and the listing NAME.res.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gidcompat.commands.shared_arguments import add_format, add_join, add_project
from gidcompat.terminal.console import DONE, complain, note, print_result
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
    add_join(parser)
    add_format(parser)


def run(args: Namespace) -> int:
    from gidcompat.adapt.answers.of_solution import solve_with_answers
    from gidcompat.formats.export.answer_records import answer_records, envelope_records
    from gidcompat.project.open_project import open_project, with_own_conditions
    from gidcompat.project.solution_files import write_solution
    from gidcompat.solver.checks.seam_checks import checked_seams
    from gidcompat.terminal.solution_summary import solution_text, summarise

    with progress(args.quiet) as display:
        display.stage("reading")
        project = with_own_conditions(open_project(args.project))
        display.stage("solving")
        model = checked_seams(project.content, args.join)
        solution, sheet = solve_with_answers(model, args.smoothing)
        summary = summarise(solution)
        display.stage("writing")
        folder = args.output or project.folder
        paths = write_solution(solution, folder, project.name, args.format, inputs=project.inputs)
        if solution.model.sections:
            from gidcompat.plot.section_sheet import write_section_sheet

            paths.append(write_section_sheet(solution, sheet.answers, folder, project.name))
    files = list(map(str, paths))
    answers = sheet.answers, sheet.local_peaks
    text = solution_text(solution, summary, *answers, sheet.regularity.singularities())
    data = answer_records(*answers) | envelope_records(sheet.answers, solution.model)
    data |= summary | {
        "notes": list(solution.notes),
        "cautions": list(sheet.cautions),
        "files": files,
    }
    for sentence in solution.notes:
        note(args, sentence)
    for caution in sheet.cautions:
        complain(f"warning: {caution}")
    print_result(args, f"{text}\nwrote {', '.join(files)}", data)
    return DONE
