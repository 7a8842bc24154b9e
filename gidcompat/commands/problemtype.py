"""Install a classic problem type, with which GiD writes a deck and runs calsef on it."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gidcompat.terminal.console import DONE, print_result

EXAMPLE = "gidcompat problemtype C:\\GiD\\problemtypes"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        help="GiD's problemtypes folder, or a new NAME.gid to give it another name",
    )


def run(args: Namespace) -> int:
    from gidcompat.problemtype.install import install

    files = install(args.folder)
    folder = files[0].parent
    text = f"wrote {folder}\nin GiD, choose Data > Problem type > {folder.stem}"
    print_result(args, text, {"folder": str(folder), "files": list(map(str, files))})
    return DONE
