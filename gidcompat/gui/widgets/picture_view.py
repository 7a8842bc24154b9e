"""The picture, and the mouse on it.

Panning and zooming stretch the last picture at once. A sharp one is asked for when the mouse rests.
"""

import io
import time
import tkinter as tk
from collections.abc import Callable
from tkinter import ttk

from PIL import Image

from gidcompat.gui.messages import Pair, Rendering, Screen, Viewpoint
from gidcompat.gui.widgets.theme import FAINT, INK, PAPER, wrap_to_width

_ZOOM_STEP = 1.3
_ZOOM_RANGE = 0.1, 1e7  # against the whole body
_REST = 0.15  # seconds
_SLIP, _REACH = "3p", "4p"  # of a click: before it is a drag, and to the outline
_SMALLEST = 200  # pixels


class PictureView(ttk.Frame):
    def __init__(self, parent: tk.Misc, on_click: Callable[[Pair, float], None]) -> None:
        super().__init__(parent, style="Paper.TFrame")
        self._on_click = on_click
        self.rendering: Rendering | None = None
        self.viewpoint: Viewpoint | None = None  # None while the whole body is shown
        self._whole_scale = 1.0
        self._marked: Pair | None = None
        self._pressed: tuple[int, int, Viewpoint] | None = None
        self._has_dragged = False
        self._changed_at = 0.0
        self._notice = ""
        self.title = ttk.Label(self, style="Title.TLabel", padding=("8p", "5p", "8p", 0))
        self.caption = ttk.Label(self, style="Caption.TLabel", padding=("8p", 0))
        self.area = tk.Canvas(self, background=PAPER, highlightthickness=0, width=1, height=1)
        for label, margins in ((self.title, "95p"), (self.caption, "20p")):  # room for buttons
            wrap_to_width(label, margins)
            label.pack(fill="x")
        self.area.pack(fill="both", expand=True)
        self._photo = tk.PhotoImage(master=self)
        self.area.bind("<Configure>", lambda _: self._changed())
        self.area.bind("<ButtonPress-1>", self._press)
        self.area.bind("<B1-Motion>", self._drag)
        self.area.bind("<ButtonRelease-1>", self._release)
        for wheel in ("<MouseWheel>", "<Button-4>", "<Button-5>"):  # X11 has buttons for it
            self.area.bind(wheel, self._turn_wheel)

    @property
    def screen(self) -> Screen:
        width, height = self.area.winfo_width(), self.area.winfo_height()
        size = max(width, _SMALLEST), max(height, _SMALLEST)
        return Screen(size, max(round(self.winfo_fpixels("1i")), 96), self.viewpoint)

    @property
    def is_resting(self) -> bool:
        return time.monotonic() - self._changed_at > _REST

    def show(self, rendering: Rendering) -> None:
        self.rendering = rendering
        self._image = Image.frombytes("RGBA", rendering.size, rendering.rgba).convert("RGB")
        if rendering.viewpoint and not self.viewpoint:
            self._whole_scale = rendering.viewpoint.scale
        self.title.configure(text=rendering.title)
        self.caption.configure(text=rendering.caption)
        self.area.configure(cursor="crosshair" if rendering.viewpoint else "")
        self._repaint()

    def clear(self, notice: str = "") -> None:
        self.rendering, self._notice = None, notice
        self.title.configure(text="")
        self.caption.configure(text="")
        self._repaint()

    def mark(self, point: Pair | None) -> None:
        self._marked = point
        self._repaint()

    def fit(self) -> None:
        self.viewpoint = None

    def zoom(self, steps: float, offset: Pair = (0, 0)) -> None:
        if view := self._view:
            least, most = (limit * view.scale / self._whole_scale for limit in _ZOOM_RANGE)
            self.viewpoint = view.zoomed(min(max(_ZOOM_STEP**steps, least), most), offset)
            self._changed()

    def pixel_of(self, point: Pair) -> Pair:
        assert self._view
        (x, y), (right, down) = self._middle, self._view.offset_of(point)
        return x + right, y + down

    @property
    def _view(self) -> Viewpoint | None:
        """The one on the screen now; None if that shows no body."""
        drawn = self.rendering and self.rendering.viewpoint
        return (self.viewpoint or drawn) if drawn else None

    @property
    def _middle(self) -> Pair:
        assert self.rendering
        left, top, right, bottom = self.rendering.box
        return (left + right) / 2, (top + bottom) / 2

    def _offset(self, event: "tk.Event[tk.Canvas]") -> Pair:
        return event.x - self._middle[0], event.y - self._middle[1]

    def _in_axes(self, x: float, y: float) -> bool:
        left, top, right, bottom = self.rendering.box if self.rendering else (0, 0, 0, 0)
        return left < x < right and top < y < bottom

    def _press(self, event: "tk.Event[tk.Canvas]") -> None:
        view = self._view if self._in_axes(event.x, event.y) else None
        self._pressed, self._has_dragged = (event.x, event.y, view) if view else None, False

    def _drag(self, event: "tk.Event[tk.Canvas]") -> None:
        if not self._pressed:
            return
        x, y, view = self._pressed
        self._has_dragged |= max(abs(event.x - x), abs(event.y - y)) > self.winfo_pixels(_SLIP)
        if self._has_dragged:
            self.viewpoint = Viewpoint(view.point_at((x - event.x, y - event.y)), view.scale)
            self._changed()

    def _release(self, event: "tk.Event[tk.Canvas]") -> None:
        if self._pressed and not self._has_dragged and (view := self._view):
            reach = self.winfo_pixels(_REACH) * view.scale
            self._on_click(view.point_at(self._offset(event)), reach)
        self._pressed = None

    def _turn_wheel(self, event: "tk.Event[tk.Canvas]") -> None:
        notch = 1 if self.tk.call("tk", "windowingsystem") == "aqua" else 120
        if self._view:
            steps = {4: 1, 5: -1}.get(event.num) or event.delta / notch
            self.zoom(min(max(steps, -3), 3), self._offset(event))

    def _changed(self) -> None:
        self._changed_at = time.monotonic()
        self._repaint()

    def _repaint(self) -> None:
        area = self.area
        area.delete("all")
        if not self.rendering:
            middle = area.winfo_width() / 2, area.winfo_height() / 2
            area.create_text(middle, text=self._notice, fill=FAINT, justify="center", width="260p")
            return
        stream = io.BytesIO()
        self._stretched(self.rendering).save(stream, "PPM")
        self._photo = tk.PhotoImage(master=self, data=stream.getvalue(), format="PPM")
        area.create_image(0, 0, image=self._photo, anchor="nw")
        if self._marked and self._view and self._in_axes(*(pixel := self.pixel_of(self._marked))):
            (x, y), radius = pixel, self.winfo_fpixels("4p")
            ring = x - radius, y - radius, x + radius, y + radius
            for colour, width in ((PAPER, "3.5p"), (INK, "1.5p")):
                area.create_oval(ring, outline=colour, width=width)

    def _stretched(self, rendering: Rendering) -> Image.Image:
        """The last picture, with what is inside its axes moved to the present viewpoint."""
        drawn, view = rendering.viewpoint, self._view
        if not drawn or not view or drawn == view:
            return self._image
        inside = self._image.crop(rendering.box)
        x, y = inside.width / 2, inside.height / 2
        left, top = drawn.offset_of(view.point_at((-x, -y)))
        ratio, image = view.scale / drawn.scale, self._image.copy()
        matrix = (ratio, 0, left + x, 0, ratio, top + y)
        moved = inside.transform(inside.size, Image.Transform.AFFINE, matrix, fillcolor=PAPER)
        image.paste(moved, rendering.box)
        return image
