"""One step of AMG v1.0: from a model and its existing results to a BackgroundMesh file.

It does not solve. Give the file to GiD's mesher, or to `gidcompat remesh`.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from gidcompat.commands.shared_arguments import add_project, add_sizing
from gidcompat.terminal.console import DONE, print_result
from gidcompat.terminal.progress import progress

if TYPE_CHECKING:
    from gidcompat.adapt.single_cycle import SizingStep
    from gidcompat.formats.text.atomic_write import Content

EXAMPLE = "gidcompat amg cylinder.gid --eta 5 --batch"


def add_arguments(parser: ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help="the BackgroundMesh file (default: mesh.txt beside the model)",
    )
    add_sizing(parser, "B")
    parser.add_argument(
        "--local-limit",
        metavar="X",
        type=float,
        help="accept the mesh as AMG v1.0 does: when no element's refinement parameter exceeds X",
    )
    parser.add_argument(
        "--smoothing",
        choices=("average", "spr", "l2"),
        help="for the estimate (default: average, but spr on quadratic elements)",
    )
    parser.add_argument(
        "--batch",
        action="store_true",
        help="also write batch files that make GiD remesh: NAME.bch, and NAME-old.bch as AMG did",
    )


def run(args: Namespace) -> int:
    from gidcompat.adapt.options import Options
    from gidcompat.adapt.single_cycle import step
    from gidcompat.api import as_model
    from gidcompat.formats.gid.background_mesh import background_content
    from gidcompat.formats.text.atomic_write import protect_inputs, write_files
    from gidcompat.project.open_project import open_project
    from gidcompat.project.run_folder import SIZES

    with progress(args.quiet) as display:
        display.stage("reading")
        project = open_project(args.project)
        options = Options.over(project.content.settings, vars(args), strategy="B")
        model = as_model(project.content)
        displacements = project.displacements(model)
        display.stage("estimating the error")
        result = step(project.content, model, displacements, options)
        display.stage("writing")
        output = args.output or project.folder / SIZES
        files: dict[Path, Content] = {output: background_content(result.plan.field)}
        if args.batch:
            files |= _batch_files(result, output, project.name)
        protect_inputs(files, filter(None, (*project.inputs, project.results_path)))
        written = list(map(str, write_files(files)))
    data = {
        "xi_g": result.xi_g,
        "error_percent": result.xi_g * options.eta,
        "eta": options.eta,
        "strategy": options.strategy,
        "local_limit": options.local_limit,
        "accepted": result.accepted,
        "elements": model.mesh.element_count,
        "nodes": model.mesh.node_count,
        "max_refinement": float(result.refinement.max()),
        "predicted_elements": round(result.plan.elements),
        "files": written,
    }
    verdict = _VERDICTS[result.accepted]
    if options.local_limit is not None:
        verdict += f" by the local limit {options.local_limit:g}"
    print_result(args, _TEXT.format(**data, verdict=verdict, written=", ".join(written)), data)
    return DONE


_VERDICTS = {True: "the mesh is accepted", False: "the mesh needs refining"}
_TEXT = """\
xi_g = {xi_g:.4f}: {verdict} (estimated error {error_percent:.4g} %, eta {eta:g} %)
largest refinement parameter {max_refinement:.3f}
strategy {strategy} asks for about {predicted_elements} elements in place of {elements}
wrote {written}"""


def _batch_files(result: "SizingStep", background: Path, name: str) -> dict[Path, "Content"]:
    from gidcompat.formats.calsef.remesh_batch import batch_text

    largest, again = float(result.plan.field.sizes.max()), not result.accepted
    return {
        background.with_name(f"{name}.bch"): [batch_text(background, largest, "new", again)],
        background.with_name(f"{name}-old.bch"): [batch_text(background, largest, "old", again)],
    }
