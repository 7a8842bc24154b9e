"""The entries that say how far to refine."""

import math
import re
import tkinter as tk
from dataclasses import asdict
from pathlib import Path
from tkinter import ttk
from typing import cast, get_args

from gidcompat.gui.messages import Goal
from gidcompat.gui.widgets.theme import GAP
from gidcompat.model.adapt_settings import ETA, MAX_ELEMENTS, AdaptSettings, Strategy, TriangleKind
from gidcompat.model.errors import GidCompatError

_AUTOMATIC = "auto"
_GOALS = {"accuracy": "Accuracy, %", "eta": "Energy error eta, %", "solve": "Solve this mesh only"}
_LABELS = {
    "strategy": "Strategy",
    "element": "Element",
    "min_size": "Min. size",
    "max_size": "Max. size",
    "max_elements": "Max. elements",
}
_CHOICES = {"strategy": get_args(Strategy), "element": (_AUTOMATIC, *get_args(TriangleKind))}
_DEFAULTS = {"accuracy": 1, "eta": ETA, "strategy": "optimal", "element": _AUTOMATIC}
_LIMITS = ("min_size", "max_size", "max_elements")
_USED = {"accuracy": ("accuracy", *_LIMITS), "eta": ("eta", *_CHOICES, *_LIMITS), "solve": ()}
_NUMBER = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")


def parse_number(text: str, label: str) -> float:
    """A positive number. A comma is a decimal sign, as a point is."""
    words = text.strip().removesuffix("%").strip()
    if _NUMBER.fullmatch(words) and 0 < (value := float(words.replace(",", "."))) < math.inf:
        return value
    raise GidCompatError(f"{label} must be a positive number such as 0.5 or 0,5, not {text!r}")


def parse_count(text: str, label: str) -> int:
    """``50.000`` and ``50,000`` mean fifty to some and fifty thousand to others."""
    if (digits := "".join(text.split())).isdecimal() and 0 < float(digits) < math.inf:
        return int(digits)
    raise GidCompatError(f"{label} must be a whole number with no point or comma, not {text!r}")


class SettingsForm(ttk.Frame):
    def __init__(self, parent: tk.Misc) -> None:
        super().__init__(parent)
        self.goal = tk.StringVar(self, "accuracy")
        self.entries: dict[str, ttk.Entry] = {}
        self._values = {name: tk.StringVar(self) for name in ("accuracy", "eta", *_LABELS)}
        self._labels: dict[str, ttk.Label] = {}
        self._loaded: tuple[AdaptSettings, Path | None] | None = None
        self._is_enabled = False
        self.goals = {
            goal: ttk.Radiobutton(self, text=text, value=goal, variable=self.goal)
            for goal, text in _GOALS.items()
        }
        for row, (goal, button) in enumerate(self.goals.items()):
            button.grid(row=row, column=0, sticky="w", columnspan=1 if goal in self._values else 2)
            if goal in self._values:
                self._add_entry(goal, row, 1)
        for row, name in enumerate(_LABELS):
            self._labels[name] = ttk.Label(self, text=_LABELS[name])
            self._labels[name].grid(row=row, column=3, sticky="w")
            self._add_entry(name, row, 4)
        self.columnconfigure(2, weight=1, minsize="12p")
        self.buttons = ttk.Frame(self)
        self.buttons.grid(row=3, column=0, rowspan=2, columnspan=2, sticky="sew")
        self.goal.trace_add("write", lambda *_: self._refresh())
        self.load(AdaptSettings())

    def load(self, settings: AdaptSettings, path: Path | None = None) -> None:
        """Take a file's settings. What was typed outlasts a reload that leaves them the same."""
        if (settings, path) == self._loaded:
            return
        self._loaded = settings, path
        own = {name: value for name, value in asdict(settings).items() if value is not None}
        values = _DEFAULTS | {"max_elements": MAX_ELEMENTS} | own
        for name, variable in self._values.items():
            value = values.get(name, "")
            variable.set(f"{value:.12g}" if isinstance(value, float) else str(value))
        self.goal.set("eta" if "eta" in own and "accuracy" not in own else "accuracy")

    def read(self) -> tuple[Goal, dict[str, object]]:
        """The goal, and the options for it."""
        goal, given = cast(Goal, self.goal.get()), dict[str, object]()
        if self._loaded and goal == "accuracy":
            given["eta"] = self._loaded[0].eta  # the file's holds too, as with `adapt --accuracy`
        for name in _USED[goal]:
            text, label = self._values[name].get(), _LABELS.get(name, name)
            if name in _CHOICES:
                given[name] = None if text == _AUTOMATIC else text
            elif text.strip() or name == goal:
                given[name] = (parse_count if name == "max_elements" else parse_number)(text, label)
        return goal, given

    def enable(self, is_enabled: bool) -> None:
        if is_enabled != self._is_enabled:
            self._is_enabled = is_enabled
            self._refresh()

    def _add_entry(self, name: str, row: int, column: int) -> None:
        entry = (
            ttk.Combobox(self, values=_CHOICES[name], state="readonly", width=7)
            if name in _CHOICES
            else ttk.Entry(self, width=6)
        )
        entry.configure(textvariable=self._values[name])
        entry.grid(row=row, column=column, sticky="ew", padx=(GAP, 0), pady="1.5p")
        self.entries[name] = entry

    def _refresh(self) -> None:
        used = _USED[self.goal.get()] if self._is_enabled else ()
        for name, widget in (*self.entries.items(), *self._labels.items()):
            widget.state(["!disabled" if name in used else "disabled"])
        for button in self.goals.values():
            button.state(["!disabled" if self._is_enabled else "disabled"])
