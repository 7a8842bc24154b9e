"""A picture that fills a part of the screen, in place of a page that is cut to fit it."""

from collections.abc import Callable, Iterable

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from gidcompat.gui.messages import Rendering, Screen, Viewpoint
from gidcompat.model.arrays import Floats
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.drawing.colour_scales import Scale
from gidcompat.plot.drawing.panel_layout import house_style

# Inches left, below, right and above. They hold most labels, so the axes stay put between fields.
_MARGINS = np.array([0.6, 0.35, 0.25, 0.2])
_WITH_COLOUR_BAR = np.array([0.6, 0.35, 1.0, 0.2])
_CLEARANCE = 0.08
_SMALLEST_BOX = 40  # pixels


class ScreenCanvas(Canvas):
    """The title and caption are kept as text, for the window to set in the system's font."""

    def __init__(self, figure: Figure, viewpoint: Viewpoint | None) -> None:
        super().__init__(figure.add_axes((0, 0, 1, 1)), own=True)
        self.title = self.caption = ""
        self.viewpoint: Viewpoint | None = None
        self._wanted = viewpoint
        self._body: tuple[Floats, Floats] | None = None  # its centre and size
        self._lay_out(_MARGINS * figure.dpi)

    @property
    def wide(self) -> bool:
        return False

    def resize(self, inches: Floats | tuple[float, float]) -> None:
        """The screen decides."""

    def frame(self, bounds: Floats, margin: float = 0.03) -> None:
        super().frame(bounds, margin)
        size = bounds[1] - bounds[0]
        self._body = bounds.mean(axis=0), size + 2 * margin * (size.max() or 1)
        self.ax.set_aspect("auto")
        self._lay_out(self._margins)

    def colour_bar(self, scale: Scale, label: str) -> None:
        self._lay_out(_WITH_COLOUR_BAR * self.ax.figure.dpi)
        super().colour_bar(scale, label)

    def describe(self, title: str, sentences: Iterable[str]) -> None:
        self.title, self.caption = title, "  ".join(filter(None, sentences))

    def make_room(self) -> None:
        """Widen any margin that its labels or a legend overflow."""
        box, whole = self.ax.bbox, self.ax.get_tightbbox()
        assert whole is not None
        overhang = np.subtract(whole.extents, box.extents) * (-1, -1, 1, 1)
        self._lay_out(np.maximum(self._margins, overhang + _CLEARANCE * self.ax.figure.dpi))

    def _lay_out(self, margins: Floats) -> None:
        self._margins, whole = margins.round(), self.ax.figure.bbox.size
        size = np.maximum(whole - self._margins[:2] - self._margins[2:], _SMALLEST_BOX)
        self.ax.set_position((*(self._margins[:2] / whole), *(size / whole)))
        if self._body:
            (x, y), extent = self._body[0].tolist(), self._body[1]
            self.viewpoint = view = self._wanted or Viewpoint((x, y), float((extent / size).max()))
            corners = view.centre + np.outer([-0.5, 0.5], size * view.scale)
            self.ax.set(xlim=corners[:, 0], ylim=corners[:, 1])


def render(paint: Callable[[Canvas], object], screen: Screen) -> Rendering:
    with house_style(warn_of_glyphs=True):
        figure = Figure(figsize=tuple(np.divide(screen.size, screen.dpi)), dpi=screen.dpi)
        raster, canvas = FigureCanvasAgg(figure), ScreenCanvas(figure, screen.viewpoint)
        paint(canvas)
        canvas.make_room()
        rgba, (width, height) = raster.print_to_buffer()  # type: ignore[no-untyped-call]
    left, bottom, right, top = (round(each) for each in canvas.ax.bbox.extents)
    box = left, height - top, right, height - bottom
    return Rendering(canvas.title, canvas.caption, (width, height), rgba, box, canvas.viewpoint)
