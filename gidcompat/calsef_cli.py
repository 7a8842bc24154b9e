"""The ``calsef`` command: the solver as GiD's scripts call it."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from gidcompat import __version__
from gidcompat.commands.shared_arguments import add_join
from gidcompat.commands.solve import SMOOTHINGS
from gidcompat.terminal.console import run_command
from gidcompat.terminal.quick_start import defer_garbage_collection, defer_unused_numpy

_DESCRIPTION = """\
Solve a deck, and write beside it NAME.flavia.res and .msh as Calsef did, NAME.post.res and .msh
for today's GiD, the listing NAME.res and NAME.log.
A deck with an ADAPTIVITY section is remeshed until its error is permissible.
Warnings also go to NAME.wrn. On failure NAME.err says why, and no earlier result is left."""


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 when done, 1 if the permissible error was not reached, and 2 on failure."""
    try:
        args = _parser().parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    if argv is None:
        defer_garbage_collection()
        defer_unused_numpy()
    from gidcompat.project.calsef_run import calculate

    return run_command(lambda: calculate(args.folder / args.project, args.smoothing, args.join))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="calsef",
        description=_DESCRIPTION,
        epilog="example:\n  calsef cylinder",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "project", metavar="PROJECT", help="a deck, a NAME.gid folder, or a project's name"
    )
    parser.add_argument(
        "folder",
        metavar="FOLDER",
        nargs="?",
        type=Path,
        default=Path(),
        help="the project's folder",
    )
    parser.add_argument(
        "problem_type", metavar="PROBLEMTYPE", nargs="?", help="GiD's third argument; not used"
    )
    parser.add_argument(
        "--smoothing",
        choices=SMOOTHINGS,
        help="stress smoothing (default: nearest, as in Calsef; when adapting, that of adapt)",
    )
    add_join(parser)
    parser.add_argument("--version", action="version", version=f"calsef (gidcompat {__version__})")
    return parser


if __name__ == "__main__":  # as the problem type's scripts run it
    raise SystemExit(main())
