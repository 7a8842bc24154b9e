"""Compare two results files, or two meshes, by id and value, whatever their formats.

A value agrees if it is within ATOL + RTOL x the largest value of its result at that step; for
a coordinate, the mesh's extent. Listings count as results, and decks as meshes.
The exit status is 0 if all agrees, and 1 if not.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from gidcompat.terminal.console import DONE, NOT_MET, print_result

EXAMPLE = "gidcompat diff new.flavia.res golden.flavia.res --rtol 1e-5"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("first", metavar="A", help="a file of results or a mesh")
    parser.add_argument("second", metavar="B", help="the file to compare it with")
    parser.add_argument("--rtol", type=float, default=1e-6, help="relative (default: 1e-6)")
    parser.add_argument("--atol", type=float, default=0.0, help="absolute (default: 0)")


def run(args: Namespace) -> int:
    from gidcompat.compare.compare_data import compare
    from gidcompat.compare.tolerance import Tolerance
    from gidcompat.project.open_file import open_file

    tolerance = Tolerance(args.rtol, args.atol)
    first, second = open_file(args.first), open_file(args.second)
    found = compare(first.data, second.data, tolerance, (args.first, args.second))
    summary = {
        "equal": found.equal,
        "compared": found.subject,
        "values": found.count,
        "differences": found.differences,
        "worst": asdict(found.worst) if found.worst else None,
        "rounding_rtol": found.rounding_rtol,
    }
    print_result(args, str(found), summary)
    return DONE if found.equal else NOT_MET
