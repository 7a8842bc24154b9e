"""Draw the picture that a name such as ``stress:xx`` asks for."""

from collections.abc import Callable, Mapping, Sequence

from gidcompat.model.errors import GidCompatError, warn
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.drawing.labels import format_point, one_line
from gidcompat.plot.drawing.panel_layout import Sheet, house_style
from gidcompat.plot.options import PlotOptions
from gidcompat.plot.pictures.along_line import draw_along, mark_line
from gidcompat.plot.pictures.contours import draw_contours, draw_deformed
from gidcompat.plot.pictures.convergence import draw_convergence
from gidcompat.plot.pictures.mesh import draw_mesh
from gidcompat.plot.pictures.section import draw_section
from gidcompat.plot.pictures.vectors_and_tensors import draw_arrows, draw_directions
from gidcompat.plot.scenes.result_quantities import PlotField
from gidcompat.plot.scenes.scene import CONVERGENCE, MESH, Scene

MOST_PANELS = 16
# The parts that are not drawn as contours.
NOT_CONTOURS: Mapping[str, Callable[[Canvas, Scene, PlotField, PlotOptions], list[str]]] = {
    "arrows": draw_arrows,
    "deformed": draw_deformed,
    "directions": draw_directions,
}


def draw(canvas: Canvas, scene: Scene, name: str, options: PlotOptions) -> str:
    """Draw a picture that the scene is known to have, and return its full name."""
    if name == CONVERGENCE and scene.run:
        canvas.describe("Convergence", draw_convergence(canvas, scene.run))
        return name
    is_graph = name in scene.sections or (options.line and name != MESH)
    if (window := options.window) and not is_graph:
        canvas.ax.set(xlim=window[::2], ylim=window[1::2])
        low, high = bounds = scene.body.bounds
        if (high < window[:2]).any() or (low > window[2:]).any():
            span = f"{format_point(low, bounds)} to {format_point(high, bounds)}"
            warn(f"the window misses the body, which lies within {span}")
    if name == MESH:
        title, caption = "Mesh", draw_mesh(canvas, scene, options.numbers)
        if options.line:
            caption = [*caption, mark_line(canvas, options.line)]
    elif name in scene.sections:
        section = scene.sections[name]
        title, caption = f"Section {section}", draw_section(canvas, scene, section)
    else:
        field = scene.find(name)
        if field and scene.is_stress(field):
            field = (scene := scene.by_material).find(field.name)
        assert field is not None
        name, title = field.name, field.title
        if not options.line:
            caption = NOT_CONTOURS.get(field.part, draw_contours)(canvas, scene, field, options)
        elif field.part in NOT_CONTOURS:
            raise GidCompatError(f"{name!r} cannot be drawn along a line: choose a component")
        else:
            caption = draw_along(canvas, scene, field, options.line)
        if field.is_polar and scene.model and scene.model.analysis_type.is_revolved:
            caption.append("r and t lie in the drawn plane. The hoop stress round the axis is zz.")
    words = filter(None, (one_line(title), one_line(scene.label)))
    canvas.describe(" \N{EN DASH} ".join(words), caption)
    return name


def draw_sheet(
    heading: str, panels: Sequence[tuple[Scene, str]], options: PlotOptions, format: str
) -> tuple[bytes, list[str]]:
    """Return the bytes of a picture file, and the full name of each panel."""
    with house_style(warn_of_glyphs=format != "svg"):
        sheet = Sheet(heading)
        names = [draw(sheet.add(), scene, name, options) for scene, name in panels]
        sheet.pack()
        return sheet.content(format), names
