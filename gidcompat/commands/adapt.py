"""Solve and refine until the answers are within an accuracy, or the error within a tolerance.

Prints the answers: each material's peak stresses, and the results at probes, sections and supports.
Leaves the final deck, its results, the desired sizes and the history in one folder, which is
brought up to date after every cycle. The exit status is 1 if the tolerance was not reached.
"""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from gidcompat.commands.shared_arguments import add_format, add_meshing, add_project, add_sizing
from gidcompat.model.adapt_settings import MAX_CYCLES
from gidcompat.terminal.console import DONE, NOT_MET, complain, note, print_result
from gidcompat.terminal.progress import progress

if TYPE_CHECKING:
    from gidcompat.model.results.adaptation import Adaptation

EXAMPLE = "gidcompat adapt cylinder.cal --accuracy 0.1 --report"


def add_arguments(parser: ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIR",
        type=Path,
        help="where to write (default: a new folder NAME-adapted beside the project)",
    )
    parser.add_argument(
        "--accuracy",
        metavar="PERCENT",
        type=float,
        help="refine until every answer is within this, and give each an error bar "
        "(default: the file's, or none)",
    )
    add_sizing(parser, "optimal")
    add_meshing(parser)
    parser.add_argument(
        "--max-cycles",
        metavar="N",
        type=int,
        default=MAX_CYCLES,
        help=f"the most remeshes (default: {MAX_CYCLES})",
    )
    parser.add_argument(
        "--local-limit",
        metavar="X",
        type=float,
        help="stop as AMG v1.0 does: when no element's refinement parameter exceeds X",
    )
    parser.add_argument(
        "--smoothing",
        choices=("average", "spr", "l2"),
        help="for the estimate and the results (default: average; spr for a quadratic estimate)",
    )
    add_format(parser)
    parser.add_argument("--report", action="store_true", help="also write report.html")


def run(args: Namespace) -> int:
    from gidcompat.adapt.loop import adapt
    from gidcompat.adapt.options import Options
    from gidcompat.commands.recover_before_adapting import solvable_with_doubts
    from gidcompat.formats.calsef.deck import deck_fault
    from gidcompat.formats.export.run_history import describe
    from gidcompat.project.open_project import open_project
    from gidcompat.project.run_folder import new_folder, save_run
    from gidcompat.terminal.answer_text import answers_text
    from gidcompat.terminal.cycle_table import cycle_lines, error_so_far

    with progress(args.quiet) as display, ExitStack() as claims:
        display.stage("reading")
        project = open_project(args.project)
        options = Options.over(project.content.settings, vars(args))
        folder, so_far = args.output, ""

        def show_stage(stage: str) -> None:
            display.stage(stage + so_far)

        content, provisos = solvable_with_doubts(project, args)
        for reached in adapt(content, options, show_stage):
            state = replace(reached, provisos=provisos)
            so_far = f"; {error_so_far(state)} so far"
            show_stage(f"cycle {state.cycles[-1].number}: writing")
            folder = folder or claims.enter_context(new_folder(project))
            paths = save_run(state, folder, project, args.format)
            _show_progress(state, args)
        if state.solution.model.sections:
            from gidcompat.plot.section_sheet import write_section_sheet

            paths.append(write_section_sheet(state.solution, state.answers, folder, project.name))
        if args.report:
            from gidcompat.report.html_page import write_report

            display.stage("writing the report")
            paths.append(write_report(state, project.name, folder / "report.html"))
    if fault := deck_fault(state.solution.model):
        note(args, f"no deck is written: {fault}")
    data = describe(state) | {"folder": str(folder), "files": list(map(str, paths))}
    answers = answers_text(state.solution.model, state.answers, state.local_peaks)
    ending = [state.verdict, f"wrote {folder}"]  # a qualified verdict has the last word
    lines = [*cycle_lines(state, state.cycles), *(reversed(ending) if provisos else ending)]
    print_result(args, answers + "\n".join(lines), data)
    for caution in state.cautions:
        complain(f"warning: {caution}")
    if (provisos or not state.converged) and (args.json or args.quiet):
        complain(state.verdict)
    return DONE if state.converged else NOT_MET


def _show_progress(state: "Adaptation", args: Namespace) -> None:
    """Under ``--json`` the table of cycles is no part of the result, and need not wait for it."""
    from gidcompat.terminal.cycle_table import cycle_lines

    if len(state.cycles) == 1:
        for sentence in state.notes:
            note(args, sentence)
    if args.json:
        note(args, "\n".join(cycle_lines(state, state.cycles[-1:])))
