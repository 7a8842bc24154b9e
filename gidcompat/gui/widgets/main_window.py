"""Where each part of the window lies. What they do is the controller's business."""

import tkinter as tk
from collections.abc import Callable, Mapping
from functools import partial
from tkinter import ttk
from typing import Protocol

from gidcompat.gui.messages import Choice, Offer, Pair, Remark
from gidcompat.gui.widgets.chooser import Chooser
from gidcompat.gui.widgets.picture_view import PictureView
from gidcompat.gui.widgets.settings_form import SettingsForm
from gidcompat.gui.widgets.text_pane import TextPane, capitalised
from gidcompat.gui.widgets.theme import BODY, GAP, TONES, apply_theme, wrap_to_width

_SIZE, _SMALLEST = ("930p", "580p"), ("660p", "420p")
_SIDE_WIDTH = "320p"
_TABS = {
    "Model": "Nothing is open.",
    "Answers": "Run, to get the peaks, probes, sections and reactions.",
    "Cycles": "An adaptive run lists its meshes here.",
    "Point": "Click in the picture for the values at a point.",
}


class Listener(Protocol):
    def choose(self, **change: object) -> None: ...
    def probe(self, point: Pair, reach: float) -> None: ...
    def run(self) -> None: ...
    def stop(self) -> None: ...


class MainWindow:
    def __init__(self, root: tk.Tk, listener: Listener) -> None:
        self.root = root
        apply_theme(root)
        room = root.winfo_screenwidth(), root.winfo_screenheight()
        size, least = (
            [
                min(root.winfo_pixels(each), int(0.9 * most))
                for each, most in zip(pair, room, strict=True)
            ]
            for pair in (_SIZE, _SMALLEST)
        )
        root.geometry(f"{size[0]}x{size[1]}")
        root.minsize(*least)
        self._add_status_bar()
        self.banner = tk.Label(root, anchor="w", font=BODY, padx="8p", pady="5p")
        wrap_to_width(self.banner)
        self.banner.pack(fill="x")
        halves = ttk.Panedwindow(root, orient="horizontal")
        halves.pack(fill="both", expand=True)
        halves.add(self._side(halves, listener), weight=1)
        halves.add(self._centre(halves, listener), weight=4)

    def announce(self, remark: Remark) -> None:
        colour, background = TONES[remark.tone]
        text = remark.text if remark.tone == "error" else capitalised(remark.text)
        self.banner.configure(text=text, foreground=colour, background=background)

    def offer(self, offer: Offer | None) -> None:
        offer = offer or Offer({}, {}, {}, Choice())
        self.pictures.offer(offer.pictures, offer.shown.picture)
        self.cases.offer(offer.cases, offer.shown.case)
        self.cycles.offer(offer.cycles, offer.shown.cycle)

    def show_activity(self, text: str) -> None:
        """No text means that nothing is going on."""
        if text and not self._progress.winfo_manager():
            self._progress.pack(side="right", padx=GAP)
            self._progress.start(30)
        elif not text and self._progress.winfo_manager():
            self._progress.stop()
            self._progress.pack_forget()
        hint = "Drag to pan, turn the wheel to zoom, click for values." * bool(
            self.picture.rendering
        )
        if (words := capitalised(text) or hint) != self.status["text"]:
            self.status.configure(text=words)

    def select_tab(self, name: str) -> None:
        self._notebook.select(self.tabs[name])  # type: ignore[no-untyped-call]

    def _add_status_bar(self) -> None:
        bar = ttk.Frame(self.root)
        bar.pack(side="bottom", fill="x")
        ttk.Separator(bar).pack(fill="x")
        self.status = ttk.Label(bar, style="Faint.TLabel", padding=("8p", "3p"))
        self.status.pack(side="left")
        self._progress = ttk.Progressbar(bar, mode="indeterminate", length="90p")

    def _side(self, parent: tk.Misc, listener: Listener) -> ttk.Frame:
        side = ttk.Frame(parent, padding=(GAP, GAP, 0, GAP))
        ttk.Frame(side, width=_SIDE_WIDTH).pack()
        self.form = SettingsForm(side)
        self.form.pack(fill="x", padx="2p", pady=(0, "8p"))
        buttons = self.form.buttons
        self.run_button = ttk.Button(buttons, text="Run", style="Run.TButton", command=listener.run)
        self.stop_button = ttk.Button(buttons, text="Stop", command=listener.stop)
        self.run_button.pack(side="left", fill="x", expand=True, padx=(0, GAP))
        self.stop_button.pack(side="left", fill="x", expand=True)
        self._notebook = ttk.Notebook(side)
        self._notebook.pack(fill="both", expand=True)
        self.tabs = {name: TextPane(self._notebook, hint) for name, hint in _TABS.items()}
        for name, pane in self.tabs.items():
            self._notebook.add(pane, text=name)
        return side

    def _centre(self, parent: tk.Misc, listener: Listener) -> ttk.Frame:
        centre = ttk.Frame(parent, padding=(0, GAP, GAP, GAP))
        bar = ttk.Frame(centre)
        bar.pack(fill="x", pady=(0, GAP))
        self.pictures = Chooser[str](bar, "Show", 14, lambda key: listener.choose(picture=key))
        self.cases = Chooser[int](bar, "Case", 5, lambda key: listener.choose(case=key))
        self.cycles = Chooser[int](bar, "Cycle", 7, lambda key: listener.choose(cycle=key))
        weights: dict[ttk.Frame, int] = {self.pictures: 2, self.cases: 1, self.cycles: 0}
        for column, (chooser, weight) in enumerate(weights.items()):
            chooser.grid(row=0, column=column, sticky="ew")
            bar.columnconfigure(column, weight=weight)
        stack = ttk.Panedwindow(centre, orient="vertical")
        stack.pack(fill="both", expand=True)
        self.picture = PictureView(stack, listener.probe)
        self.messages = TextPane(stack, "Warnings and notes appear here.", lines=4)
        for pane, weight in ((self.picture, 1), (self.messages, 0)):
            pane.configure(borderwidth=1, relief="solid")
            stack.add(pane, weight=weight)
        tools = ttk.Frame(self.picture.title, style="Paper.TFrame")
        tools.place(relx=1, x="-3p", y="4p", anchor="ne")
        views: Mapping[str, Callable[[], None]] = {
            "+": partial(self.picture.zoom, 2),
            "\N{MINUS SIGN}": partial(self.picture.zoom, -2),
            "Fit": self.picture.fit,
        }
        self.view_buttons = {
            text: ttk.Button(tools, text=text, width=3, padding=0, command=command)
            for text, command in views.items()
        }
        for button in self.view_buttons.values():
            button.pack(side="left", padx="1p")
        return centre
