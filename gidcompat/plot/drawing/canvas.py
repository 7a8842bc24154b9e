"""Axes with what every picture has: equal scales, a title, a caption, a colour bar or legend."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.transforms import ScaledTranslation

from gidcompat.model.arrays import Bools, Floats
from gidcompat.plot.drawing.colour_scales import Scale
from gidcompat.plot.drawing.labels import one_line, tick_labels

Look: TypeAlias = dict[str, Any]  # style keywords for a matplotlib artist

INK, FAINT, FILL = "#1c2530", "#5c6773", "#eef1f4"
LITERAL: Look = {"parse_math": False, "usetex": False}  # a `$` in a name is a `$`
SMALL = 8.5  # points
POINTS_PER_INCH = 72

_CAPTION = "gidcompat-caption"
_WIDE = 2.2  # width over height, from which the colour bar lies below
_FLATTEST, _TALLEST = 12, 4  # the view's largest width over height, and height over width
_BOX, _WIDE_BOX, _TALL_BOX = (5.6, 5.2), (9, 9), (5.6, 7.5)  # inches that our own axes fit in
_BESIDE_BAR = 0.8  # the share of a caller's axes that matplotlib leaves beside a colour bar
_LETTER_WIDTH = 0.061  # inches
_OVERHANG = 0.5  # inches that a caption may extend beyond the axes
_EXTENDS: Sequence[Literal["neither", "min", "max", "both"]] = ("neither", "min", "max", "both")


class Canvas:
    """Wraps matplotlib axes. Our ``own`` are resized to fit the body; a caller's are not."""

    def __init__(self, ax: Axes, own: bool) -> None:
        self.ax, self.own = ax, own
        self._caption = next((text for text in ax.texts if text.get_gid() == _CAPTION), None)
        self.overlay = self._caption is not None  # an earlier picture lies underneath

    def frame(self, bounds: Floats, margin: float = 0.03) -> None:
        """Bring ``bounds`` into view, unless the axes' limits have been set."""
        size = bounds[1] - bounds[0]
        size = size + 2 * margin * (size.max() or 1)
        size = np.maximum(size, size[::-1] / (_TALLEST, _FLATTEST))
        self.ax.update_datalim(bounds.mean(axis=0) + np.outer([-0.5, 0.5], size))
        self.ax.use_sticky_edges = False
        self.ax.margins(0)
        self.ax.set_aspect("equal", adjustable="box")
        self.ax.tick_params(labelsize=SMALL, colors=FAINT, length=2.5, width=0.5)
        for axis in (self.ax.xaxis, self.ax.yaxis):
            axis.get_offset_text().set(size=SMALL, color=FAINT)
        for spine in self.ax.spines.values():
            spine.set(color="#c3cad2", linewidth=0.5)
        if self.own:
            box = _WIDE_BOX if self.wide else _TALL_BOX if self.span[1] > 2 * self.span[0] else _BOX
            self.resize(self.span / (self.span / box).max())

    def graph_axes(self, across: str, up: str) -> None:
        """Name the axes of a graph, and give it a grid."""
        for axis, label in ((self.ax.xaxis, across), (self.ax.yaxis, up)):
            axis.set_label_text(label, size=SMALL + 0.5, color=INK, usetex=False)
            axis.get_offset_text().set(size=SMALL, color=FAINT)
        self.ax.tick_params(which="both", labelsize=SMALL, colors=FAINT, width=0.5)
        self.ax.grid(color="#e3e7eb", linewidth=0.6)
        for spine in self.ax.spines.values():
            spine.set(color="#c3cad2", linewidth=0.5)

    def resize(self, inches: Floats | tuple[float, float]) -> None:
        width, height = np.asarray(inches) * self.ax.figure.dpi / self.ax.figure.bbox.size
        self.ax.set_position((0, 0, width, height))

    @property
    def span(self) -> Floats:
        """The width and height of the view."""
        return np.abs(self.ax.viewLim.size)

    @property
    def wide(self) -> bool:
        return bool(self.span[0] > _WIDE * self.span[1])

    @property
    def inches(self) -> Floats:
        """The width and height of the box."""
        pixels = np.multiply(self.ax.get_position().size, self.ax.figure.bbox.size)
        return np.asarray(pixels / self.ax.figure.dpi)

    @property
    def point(self) -> float:
        """One typographic point (1/72 inch), in the model's units."""
        return float(self.span[0] / self.inches[0] / POINTS_PER_INCH)

    def in_view(self, points: Floats) -> Bools:
        low, high = np.sort(self.ax.viewLim.get_points(), axis=0)
        return np.asarray(((points >= low) & (points <= high)).all(axis=1))

    def describe(self, title: str, sentences: Iterable[str]) -> None:
        """Write the title and caption. An overlay keeps the title and adds to the caption."""
        letters = int(max(self.inches[0] + _OVERHANG, 4.2 if self.own else 2.5) / _LETTER_WIDTH)
        lines = [line for sentence in sentences for line in textwrap.wrap(sentence, letters)]
        if self._caption:
            lines = [*self._caption.get_text().splitlines(), *lines]
            title = self.ax.get_title("left")
            self._caption.remove()
        style = {"size": SMALL, "color": FAINT, "va": "bottom", "gid": _CAPTION, **LITERAL}
        above = self.ax.transAxes + self._shift(0, 0.07 + 0.14 * self._has_offset())
        self.ax.text(0, 1, "\n".join(lines), transform=above, linespacing=1.3, **style)
        pad = 9 + 1.33 * SMALL * len(lines) + 10 * self._has_offset()
        self.ax.set_title(title, loc="left", y=1, pad=pad, size=11, color=INK, **LITERAL)

    def colour_bar(self, scale: Scale, label: str) -> None:
        under, *colours, over = map(tuple, scale.palette)
        colour_map = ListedColormap(colours).with_extremes(under=under, over=over)
        bar = self.ax.figure.colorbar(
            ScalarMappable(BoundaryNorm(scale.levels, len(colours)), colour_map),
            extend=_EXTENDS[scale.below + 2 * scale.above],
            **self._bar_place(),
        )
        ticks = scale.ticks(int(self.inches[0] / 0.6 if self.wide else self.inches[1] / 0.3))
        words, factor = tick_labels(ticks, np.abs(scale.levels).max())
        bar.set_ticks(ticks.tolist(), labels=words)
        bar.set_label(one_line(label) + factor, size=SMALL + 0.5, color=INK, **LITERAL)
        bar.ax.minorticks_off()
        bar.ax.tick_params(labelsize=SMALL, colors=INK, length=2.5, width=0.5)
        bar.ax.spines["outline"].set_linewidth(0.5)

    def legend(
        self, handles: Sequence[Artist], inside: bool = False, corner: str = "upper right"
    ) -> None:
        """A legend of labelled artists, below the axes or else in their corner."""
        if not handles:
            return
        place: Look = {"loc": corner, "framealpha": 0.9, "edgecolor": "none"}
        if not inside:
            widest = max(len(str(handle.get_label())) for handle in handles) * _LETTER_WIDTH + 0.6
            place = {
                "loc": "upper left",
                "bbox_to_anchor": (0, 0),
                "bbox_transform": self.ax.transAxes + self._shift(0, -0.3),
                "ncols": max(int((self.inches[0] + _OVERHANG) / widest), 1),
                "frameon": False,
                "borderaxespad": 0,
            }
        legend = self.ax.legend(handles=handles, fontsize=SMALL, labelcolor=INK, **place)
        for text in legend.get_texts():
            text.set(**LITERAL)

    def _bar_place(self) -> Look:
        width, height = self.inches
        if not self.own:
            allotted, box = self.ax.get_position(original=True), self.ax.get_position()
            narrowed = min(_BESIDE_BAR * allotted.width / box.width, 1)
            shrink = 0.8 if self.wide else narrowed * box.height / allotted.height
            return {"ax": self.ax, "location": "bottom" if self.wide else "right", "shrink": shrink}
        if self.wide:
            cax = self.ax.inset_axes((0.1, -0.5 / height, 0.8, 0.14 / height))
            return {"cax": cax, "orientation": "horizontal"}
        return {"cax": self.ax.inset_axes((1 + 0.16 / width, 0, 0.16 / width, 1))}

    def _shift(self, right: float, up: float) -> ScaledTranslation:
        return ScaledTranslation(right, up, self.ax.figure.dpi_scale_trans)

    def _has_offset(self) -> bool:
        """Whether the y axis has an offset label, such as 1e6, where the caption would go."""
        formatter = self.ax.yaxis.get_major_formatter()
        formatter.set_locs(list(self.ax.get_yticks()))
        return bool(formatter.get_offset())
