"""The ``gidcompat`` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from gidcompat import __version__
from gidcompat.terminal.console import run_command
from gidcompat.terminal.quick_start import defer_garbage_collection, defer_unused_numpy

COMMANDS = {
    "solve": "solve a model and write its results",
    "adapt": "solve and remesh until the error is within a tolerance",
    "amg": "turn existing results into desired element sizes, as AMG v1.0 does",
    "remesh": "make a new mesh of a model from a BackgroundMesh file",
    "recover": "work out a legacy project's supports and loads from its results",
    "converge": "split every element in four, again and again, and compare the results",
    "convert": "convert a file to another format",
    "info": "summarise a file",
    "diff": "compare two results or meshes within tolerances",
    "plot": "draw a mesh or a result",
    "report": "write one HTML file about an adaptive run",
    "gui": "open a window in which to view, adapt and save",
    "sample": "list the samples, or copy one",
    "problemtype": "install the problem type for GiD",
}
_WITHOUT_NUMPY = ("sample", "problemtype", "gui")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0 done, 1 not met, 2 bad input or usage."""
    if argv is None:
        defer_garbage_collection()
    words = sys.argv[1:] if argv is None else list(argv)
    try:
        args = _parser(words[0] if words else "").parse_args(words)
    except SystemExit as stop:
        return int(stop.code or 0)

    def work() -> int:
        if argv is None and words[0] not in _WITHOUT_NUMPY:
            defer_unused_numpy()
        return int(args.run(args))

    return run_command(work, args.json)


def _parser(chosen: str) -> argparse.ArgumentParser:
    """Only the chosen command is imported, which saves a quarter of the time of ``--help``."""
    parser = argparse.ArgumentParser(
        prog="gidcompat",
        description="Adaptive plane finite elements that read and write GiD and Calsef files.",
        epilog="example:\n  gidcompat sample cylinder\n"
        "  gidcompat adapt cylinder.cal --accuracy 0.1",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"gidcompat {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, formatter_class=parser.formatter_class)
        if name == chosen:
            module = import_module(f"gidcompat.commands.{name}")
            command.description = module.__doc__
            command.epilog = f"example:\n  {module.EXAMPLE}"
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print one JSON object")
            command.add_argument(
                "-q", "--quiet", action="store_true", help="no progress, tables or notes"
            )
            command.set_defaults(run=module.run)
    return parser
