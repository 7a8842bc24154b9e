"""Work out a legacy project's supports and loads from its results, and write a deck with them.

GiD's own files, if they are there, give the conditions by name, the materials and the true curves.
Without them, the loads are inferred: the deck's own condition sections are not read. Either way,
the model is accepted only if it reproduces the stored displacements.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gidcompat.terminal.console import DONE, print_result
from gidcompat.terminal.progress import progress

EXAMPLE = "gidcompat recover old.gid -o new.cal"

_MATERIAL = {
    "young": ("E", "Young's modulus"),
    "poisson": ("NU", "Poisson's ratio"),
    "thickness": ("T", "thickness"),
    "weight": ("W", "weight per volume; found from the results if they show it"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "project", metavar="PROJECT", help="a deck or a NAME.gid folder, with its results"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="NEW.cal",
        type=Path,
        help="the deck to write (default: only say what was found)",
    )
    group = parser.add_argument_group(
        "material",
        "For a deck with no Identifier trailer, or to override it. Give an option once for all\n"
        "materials, or once for each in the order of their numbers.",
    )
    for name, (metavar, meaning) in _MATERIAL.items():
        group.add_argument(f"--{name}", metavar=metavar, type=float, action="append", help=meaning)
    group.add_argument(
        "--analysis",
        choices=("plane_stress", "plane_strain"),
        type=lambda word: word.replace("-", "_"),
        help="default: the trailer's, or whichever fits the results",
    )


def run(args: Namespace) -> int:
    from gidcompat.commands.recover_before_adapting import warn_of_doubts
    from gidcompat.formats.calsef.deck import write_deck
    from gidcompat.formats.text.atomic_write import protect_inputs
    from gidcompat.gid_project.recover_from_files import open_legacy, recover_legacy
    from gidcompat.project.recover_legacy import recovery_text

    files = [args.output] if args.output else []
    material = {name: values for name in _MATERIAL if (values := getattr(args, name))}
    with progress(args.quiet) as display:
        display.stage("reading")
        project = open_legacy(args.project)
        protect_inputs(files, (*project.inputs, project.results_path or project.path))
        display.stage("recovering")
        found = recover_legacy(project, material, args.analysis)
        display.stage("writing")
        for path in files:
            write_deck(path, found.model)
    warn_of_doubts(found.doubts)
    data = {
        "findings": found.findings,
        "caveats": found.caveats,
        "doubts": found.doubts,
        "misfit": found.misfit,
        "files": list(map(str, files)),
    }
    print_result(args, recovery_text(found) + "".join(f"\nwrote {path}" for path in files), data)
    return DONE
