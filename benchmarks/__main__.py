"""Time gidcompat and its peers on the same work, and print the table in Markdown."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks import adapting, answering, commands, reading, scaling, solving, writing
from benchmarks.machine import describe_machine
from benchmarks.measuring import Bench, BenchmarkError
from benchmarks.table import HEADING

ROWS = {
    "solve": solving.smaller,
    "solve-large": solving.larger,
    "adapt": adapting.rows,
    "answers": answering.rows,
    "read-results": reading.results_rows,
    "read-deck": reading.deck_rows,
    "read-project": reading.project_rows,
    "write": writing.rows,
    "start": commands.start_up,
    "memory": commands.memory,
    "scaling": scaling.rows,
}


def main() -> int:
    """Return 1 if a program failed or the answers differ. A missed target is only reported."""
    args = _arguments()
    print(describe_machine(), f"Best of {args.repeats}.", end="\n\n")
    print(HEADING, flush=True)
    status = 0
    for name in args.rows or ROWS:
        with tempfile.TemporaryDirectory() as folder:
            try:
                for row in ROWS[name](Bench(Path(folder), args.scale, args.repeats)):
                    print(row, flush=True)
            except BenchmarkError as error:
                print(f"{name}: {error}", file=sys.stderr)
                status = 1
    return status


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("rows", metavar="ROW", nargs="*", help=f"{', '.join(ROWS)} (default: all)")
    parser.add_argument("--scale", type=float, default=1.0, help="multiply every size by this")
    parser.add_argument("--repeats", type=int, default=3, help="keep the best of so many runs")
    args = parser.parse_args()
    if unknown := set(args.rows) - set(ROWS):
        parser.error(f"no such row: {', '.join(sorted(unknown))}")
    if not (args.scale > 0 and args.repeats > 0):
        parser.error("--scale and --repeats must be positive")
    return args


if __name__ == "__main__":
    raise SystemExit(main())
