"""From a name to its picture."""

from collections.abc import Callable, Mapping, Sequence

from gidcompat.model.errors import warn
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.drawing.labels import place, plain
from gidcompat.plot.drawing.panel_layout import Sheet, house_style
from gidcompat.plot.options import Request
from gidcompat.plot.pictures.contours import draw_contours, draw_deformed
from gidcompat.plot.pictures.convergence import draw_convergence
from gidcompat.plot.pictures.mesh import draw_mesh
from gidcompat.plot.pictures.vectors_and_tensors import draw_arrows, draw_directions
from gidcompat.plot.scenes.result_quantities import Choice
from gidcompat.plot.scenes.scene import CONVERGENCE, MESH, Scene

# The parts that are not drawn as contours.
SPECIAL: Mapping[str, Callable[[Canvas, Scene, Choice, Request], list[str]]] = {
    "arrows": draw_arrows,
    "deformed": draw_deformed,
    "directions": draw_directions,
}


def draw(canvas: Canvas, scene: Scene, name: str, request: Request) -> str:
    """Draw a picture that the scene is known to have, and return its full name."""
    if name == CONVERGENCE and scene.run:
        canvas.describe("Convergence", draw_convergence(canvas, scene.run))
        return name
    if window := request.window:
        canvas.ax.set(xlim=window[::2], ylim=window[1::2])
        low, high = bounds = scene.body.bounds
        if (high < window[:2]).any() or (low > window[2:]).any():
            span = f"{place(low, bounds)} to {place(high, bounds)}"
            warn(f"the window misses the body, which lies within {span}")
    if name == MESH:
        title, caption = "Mesh", draw_mesh(canvas, scene, request.numbers)
    else:
        choice = scene.find(name)
        assert choice is not None
        name, title = choice.name, choice.title
        caption = SPECIAL.get(choice.part, draw_contours)(canvas, scene, choice, request)
    words = filter(None, (plain(title), plain(scene.label)))
    canvas.describe(" \N{EN DASH} ".join(words), caption)
    return name


def draw_sheet(
    heading: str, panels: Sequence[tuple[Scene, str]], request: Request, format: str
) -> tuple[bytes, list[str]]:
    """The content of a picture file, and the full name of each panel."""
    with house_style(letters_matter=format != "svg"):
        sheet = Sheet(heading)
        names = [draw(sheet.add(), scene, name, request) for scene, name in panels]
        sheet.pack()
        return sheet.content(format), names
