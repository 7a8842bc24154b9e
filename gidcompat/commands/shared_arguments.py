"""Arguments that several commands share."""

from argparse import ArgumentParser, BooleanOptionalAction

from gidcompat.model.adapt_settings import ETA, MAX_ELEMENTS


def add_project(parser: ArgumentParser) -> None:
    parser.add_argument(
        "project",
        metavar="PROJECT",
        help="a model file, a NAME.gid folder, or a path without its extension",
    )


def add_sizing(parser: ArgumentParser, strategy: str) -> None:
    """These default to None, so that the model file's settings apply unless overridden."""
    parser.add_argument(
        "--eta",
        metavar="PERCENT",
        type=float,
        help=f"permissible error in the energy norm (default: the file's, or {ETA:g})",
    )
    parser.add_argument(
        "--strategy",
        type=lambda word: word.upper() if len(word) == 1 else word.lower(),
        choices=("optimal", "A", "B", "C"),
        help=f"how errors become sizes; B and C are AMG v1.0's (default: {strategy})",
    )
    parser.add_argument("--min-size", metavar="H", type=float, help="smallest mean side length")
    parser.add_argument("--max-size", metavar="H", type=float, help="largest mean side length")


def add_meshing(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--element",
        type=str.upper,
        choices=("T3", "T6"),
        help="element of the new meshes (default: the triangle of the model's degree)",
    )
    parser.add_argument(
        "--corner-angle",
        metavar="DEGREES",
        type=float,
        help="a given mesh has a corner wherever its outline turns by more; 0 keeps every polygon",
    )
    parser.add_argument(
        "--max-elements",
        metavar="N",
        type=int,
        default=MAX_ELEMENTS,
        help=f"refuse a mesh that is predicted to be larger (default: {MAX_ELEMENTS})",
    )
    add_join(parser)


def add_join(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--join",
        action=BooleanOptionalAction,
        help="join a given mesh's coincident and hanging nodes, or keep them as slits "
        "(default: keep them, with a warning)",
    )


def add_format(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=("flavia", "post", "vtu"),
        default="flavia",
        help="Calsef's files (default), or GiD's or ParaView's with reactions, "
        "principal and von Mises stress",
    )
