"""Draw a model, the folder of an adaptive run, or any flat GiD mesh and results.

A model is solved afresh when a picture needs results. By default the picture shows the mesh
beside the main result. --show takes one or more of:

  mesh                  with supports and loads
  deformed              the displaced shape
  stress                von Mises; also stress:xx, :yy, :xy, :zz, :principal-1, :principal-2
  displacement, flux    the magnitude; also :x, :y
  stress:rr, :tt, :rt   radial, hoop and shear about --centre; for a vector, :r and :t
  value                 the unknown of a scalar problem
  directions, arrows    principal directions; displacement or flux arrows
  sections              the stress or flux along each section; or one, as section:NAME
  refinement, desired-size, size, distortion, convergence
  NAME, NAME:PART       a result in a GiD file; --list names them all

With --along, each field is a graph along a line, with the problem's exact solution over it.
"""

import re
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from gidcompat.model.adapt_settings import ETA
from gidcompat.model.errors import GidCompatError
from gidcompat.terminal.console import DONE, note, print_result
from gidcompat.terminal.progress import progress

if TYPE_CHECKING:
    from gidcompat.plot.scenes.open_input import PlotInput
    from gidcompat.plot.scenes.scene import Scene

EXAMPLE = "gidcompat plot cylinder.cal --show deformed stress:xx -o cylinder.pdf"
_FORMATS = ("png", "svg", "pdf")


def add_arguments(parser: ArgumentParser) -> None:
    # Before Python 3.14, argparse takes a limit such as -1e5 for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add = parser.add_argument
    add("project", metavar="PROJECT", help="a model, a folder, or a file of meshes or results")
    add(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help="a .png, .svg or .pdf file (default: NAME.png beside the input)",
    )
    add("--show", metavar="WHAT", nargs="+", action="extend", default=[], help="a panel for each")
    add("--list", action="store_true", help="name what can be shown, and draw nothing")
    add(
        "--step",
        metavar="N",
        type=float,
        help="a load case (default: the first), or a step of GiD results (default: the last)",
    )
    add("--numbers", action="store_true", help="number the mesh's nodes and elements")
    add("--window", metavar=("X0", "Y0", "X1", "Y1"), nargs=4, type=float, help="the part to show")
    add("--limits", metavar=("LOW", "HIGH"), nargs=2, type=float, help="the colour scale's ends")
    add("--magnify", metavar="FACTOR", type=float, help="draw contours on the deformed shape")
    add("--edges", action=BooleanOptionalAction, help="draw the elements over contours")
    add(
        "--eta",
        metavar="PERCENT",
        type=float,
        help=f"for refinement and desired-size (default: the run's, the file's, or {ETA:g})",
    )
    add(
        "--centre",
        "--center",
        metavar=("X", "Y"),
        nargs=2,
        type=float,
        help="of radial and hoop components",
    )
    add("--along", metavar="LINE", nargs="+", help="draw graphs along X0 Y0 X1 Y1, or a section")
    add("--exact", metavar="FILE", help="the problem whose [exact] to draw over stored results")
    add("--mesh", metavar="FILE", help="the mesh of a results file (default: the one of its name)")


def run(args: Namespace) -> int:
    from gidcompat.formats.read_and_write import read
    from gidcompat.formats.text.atomic_write import protect_inputs, write_file
    from gidcompat.plot.options import PlotOptions
    from gidcompat.plot.pictures.draw_by_name import MOST_PANELS, draw_sheet
    from gidcompat.plot.scenes.build_scenes import with_exact
    from gidcompat.plot.scenes.open_input import open_input
    from gidcompat.plot.scenes.scene import MESH, SECTIONS, about, canonical_name, choose, line_of

    format = picture_format(args.output)
    options = PlotOptions(args.limits, args.magnify, args.edges, args.numbers, args.window)
    names = (
        [MESH]
        if args.numbers and not args.show
        else list(dict.fromkeys(map(canonical_name, args.show)))
    )
    if args.numbers and MESH not in names:
        raise GidCompatError("--numbers goes with --show mesh")
    if args.exact and not (args.along or any(name.startswith("section") for name in names)):
        raise GidCompatError("--exact goes with --along or --show sections")
    if args.along and (args.limits or args.magnify is not None):
        raise GidCompatError("--limits and --magnify are for contours, so not for --along")
    with progress(args.quiet) as display:
        display.stage("reading")
        plot_input = open_input(args.project, args.mesh, args.eta)
        if plot_input.in_space:
            return _draw_in_space(args, plot_input, names, format)
        display.stage("finding the results")
        plot_input = plot_input.for_pictures([] if args.list else names)
        scenes = with_exact(about(plot_input.scenes, args.centre), args.exact and read(args.exact))
        plot_input = replace(plot_input, scenes=scenes)
        if args.along:
            line = args.along[0] if len(args.along) == 1 else args.along
            options = replace(options, line=line_of(scenes[0], line))
        if args.list:
            return _list(args, plot_input, choose(plot_input.scenes, args.step))
        display.stage("drawing")
        output = args.output or plot_input.path.with_name(f"{plot_input.name}.{format}")
        protect_inputs([output], plot_input.inputs)
        names = names or choose(plot_input.scenes, args.step).overview
        every_section = list(plot_input.scenes[0].sections) or [SECTIONS]
        names = [each for name in names for each in (every_section if name == SECTIONS else [name])]
        if len(names) > MOST_PANELS:
            raise GidCompatError(f"one picture holds at most {MOST_PANELS} panels")
        panels = [(choose(plot_input.scenes, args.step, name), name) for name in names]
        content, drawn = draw_sheet(plot_input.heading, panels, options, format)
        write_file(output, content)
    if plot_input.source:
        note(args, plot_input.source)
    print_result(args, f"wrote {output}", {"files": [str(output)], "pictures": drawn})
    return DONE


def picture_format(output: Path | None) -> str:
    """The one that a file's name asks for."""
    format = output.suffix.lower().removeprefix(".") if output else _FORMATS[0]
    if format not in _FORMATS:
        raise GidCompatError("a picture's name must end in .png, .svg or .pdf", output)
    return format


def _draw_in_space(args: Namespace, plot_input: "PlotInput", names: list[str], format: str) -> int:
    from gidcompat.formats.text.atomic_write import write_file
    from gidcompat.plot.pictures.mesh_in_space import draw_in_space
    from gidcompat.plot.scenes.scene import MESH

    if args.list:
        print_result(args, MESH, {"pictures": [MESH], "steps": []})
        return DONE
    if set(names) - {MESH} or args.numbers or args.window or args.along or not plot_input.in_space:
        raise GidCompatError("of a 3D project, only the whole mesh is drawn", plot_input.path)
    output = args.output or plot_input.path.with_name(f"{plot_input.name}.{format}")
    write_file(output, draw_in_space(plot_input.name, plot_input.in_space, format))
    print_result(args, f"wrote {output}", {"files": [str(output)], "pictures": [MESH]})
    return DONE


def _list(args: Namespace, plot_input: "PlotInput", scene: "Scene") -> int:
    steps = sorted({each.step for each in plot_input.scenes})
    names = list(dict.fromkeys(name for each in (scene, *plot_input.scenes) for name in each.names))
    names = names if args.step is None else scene.names
    lines = [*names, *[f"steps: {', '.join(f'{step:.12g}' for step in steps)}"] * (len(steps) > 1)]
    print_result(args, "\n".join(lines), {"pictures": names, "steps": steps})
    return DONE
