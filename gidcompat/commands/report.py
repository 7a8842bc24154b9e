"""Write one HTML file about an adaptive run. It needs no network, and opens in any browser."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gidcompat.model.errors import GidCompatError
from gidcompat.terminal.console import DONE, print_result
from gidcompat.terminal.progress import progress

EXAMPLE = "gidcompat report cylinder-adapted -o cylinder.html"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the folder that adapt wrote")
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, help="default: report.html in that folder"
    )


def run(args: Namespace) -> int:
    from gidcompat.formats.export.run_history import read_summary
    from gidcompat.project.run_folder import load_run
    from gidcompat.report.html_page import write_report

    output = args.output or args.folder / "report.html"
    if output.suffix.lower() not in (".html", ".htm"):  # and so it is none of the run's own files
        raise GidCompatError("a report's name must end in .html", output)
    if not args.folder.exists():
        raise GidCompatError("no such folder", args.folder)
    with progress(args.quiet) as display:
        display.stage("reading")
        adaptation = load_run(args.folder)
        display.stage("drawing")
        write_report(adaptation, read_summary(args.folder)["name"], output)
    print_result(
        args, f"wrote {output}", {"files": [str(output)], "converged": adaptation.converged}
    )
    return DONE
