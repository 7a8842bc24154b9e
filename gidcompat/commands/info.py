"""Summarise a file of any supported format, and report the quality of its mesh."""

from argparse import ArgumentParser, Namespace

from gidcompat.terminal.console import DONE, print_result

EXAMPLE = "gidcompat info beam.flavia.res"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a file, or a project's folder")


def run(args: Namespace) -> int:
    from gidcompat.project.open_file import open_file
    from gidcompat.terminal.info_data import describe
    from gidcompat.terminal.info_text import description_text

    facts = describe(open_file(args.file).with_mesh())
    print_result(args, description_text(facts), facts)
    return DONE
