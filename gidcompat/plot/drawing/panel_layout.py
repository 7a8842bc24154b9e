"""Lay panels out on one figure, and save it without a display."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from matplotlib import style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.errors import warn
from gidcompat.plot.drawing.canvas import INK, LITERAL, Canvas
from gidcompat.plot.drawing.labels import one_line

_DPI = 170
_MARGIN, _GAP, _HEADING = 0.15, 0.3, 0.4  # inches
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "gidcompat", "pdf.fonttype": 42}
# Without a date, the same picture is the same file.
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Sheet:
    def __init__(self, heading: str = "") -> None:
        self.figure = Figure(figsize=(1, 1), dpi=_DPI)
        self._raster = FigureCanvasAgg(self.figure)
        self.heading = one_line(heading)
        self.panels: list[Canvas] = []

    def add(self) -> Canvas:
        self.panels.append(Canvas(self.figure.add_axes((0, 0, 1, 1)), own=True))
        return self.panels[-1]

    def pack(self) -> None:
        """Size the figure to what has been drawn. Panels of slender bodies go one above another."""
        count = len(self.panels)
        stacked = any(panel.wide and panel.ax.get_aspect() == 1 for panel in self.panels)
        columns = 1 if stacked else count if count <= 3 else math.ceil(math.sqrt(count))
        row, column = np.divmod(np.arange(count), columns)
        boxes = np.array([panel.inches for panel in self.panels])
        left, below, right, above = np.array([_extent_inches(panel) for panel in self.panels]).T
        x, width = _spaced(column, left, right)
        y, height = _spaced(row, above, below, _HEADING * bool(self.heading))
        if self.heading:
            place = {"transform": self.figure.dpi_scale_trans, "va": "top", "weight": "bold"}
            look = {"size": 13, "color": INK, **place, **LITERAL}
            text = self.figure.text(x[0], height - _MARGIN, self.heading, **look)
            width = max(width, text.get_window_extent().x1 / _DPI + _MARGIN)
        self.figure.set_size_inches(width, height)
        corners = np.column_stack([x, height - y - boxes[:, 1]])
        for panel, box in zip(self.panels, np.hstack([corners, boxes]), strict=True):
            panel.ax.set_position(tuple(box / (width, height, width, height)))

    def pixels(self) -> NDArray[np.uint8]:
        """(rows, columns, 4)"""
        self._raster.draw()  # type: ignore[no-untyped-call]
        return np.asarray(self._raster.buffer_rgba())  # type: ignore[no-untyped-call]

    def content(self, format: str) -> bytes:
        stream = io.BytesIO()
        self.figure.savefig(stream, format=format, dpi=_DPI, metadata=_UNDATED.get(format))
        return stream.getvalue()


@contextmanager
def house_style(warn_of_glyphs: bool) -> Iterator[None]:
    """Ignore the user's matplotlibrc, and merge the warnings of missing glyphs into one."""
    with warnings.catch_warnings(record=True) as caught, style.context(["default", _STYLE]):
        warnings.simplefilter("always", UserWarning)
        yield
    glyphs = [each for each in caught if re.search("Glyph|support .* natively", str(each.message))]
    for each in {str(each.message): each for each in caught if each not in glyphs}.values():
        warnings.warn(each.message, stacklevel=1)
    if glyphs and warn_of_glyphs:
        warn("the font lacks some letters of a title or name; an .svg file keeps them")


def _extent_inches(panel: Canvas) -> Floats:
    """How far a panel and its labels extend left, down, right and up from its top left corner."""
    box, whole = panel.ax.get_window_extent(), panel.ax.get_tightbbox()
    assert whole is not None
    pixels = [box.x0 - whole.x0, box.y1 - whole.y0, whole.x1 - box.x0, whole.y1 - box.y1]
    return np.asarray(np.divide(pixels, _DPI))


def _spaced(lanes: Ints, before: Floats, after: Floats, start: float = 0.0) -> tuple[Floats, float]:
    """Each panel's offset and the total length. ``lanes`` is each one's row, or its column."""
    places, reached = np.zeros(len(lanes)), start + _MARGIN
    for lane in range(lanes.max() + 1):
        places[lanes == lane] = reached = reached + before[lanes == lane].max()
        reached += after[lanes == lane].max() + _GAP
    return places, reached - _GAP + _MARGIN
