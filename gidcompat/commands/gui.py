"""Open a window in which to view a model or results, adapt, read the answers and save them.

The launcher gidcompat-gui does the same with no console.
"""

from argparse import ArgumentParser, Namespace

from gidcompat.terminal.console import DONE, print_result

EXAMPLE = "gidcompat gui wall.toml"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "project",
        nargs="?",
        metavar="PROJECT",
        help="a model, a folder, or a file of meshes or results",
    )


def run(args: Namespace) -> int:
    from gidcompat.gui.launch import show_window

    show_window(args.project)
    print_result(args, "", {})
    return DONE
