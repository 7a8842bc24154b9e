"""A labelled drop-down list."""

import tkinter as tk
from collections.abc import Callable, Mapping
from tkinter import ttk
from typing import Generic, TypeVar

from gidcompat.gui.widgets.theme import GAP

_Key = TypeVar("_Key")


class Chooser(ttk.Frame, Generic[_Key]):
    def __init__(
        self, parent: tk.Misc, label: str, width: int, on_choice: Callable[[_Key], None]
    ) -> None:
        super().__init__(parent)
        self._keys: list[_Key] = []
        ttk.Label(self, text=label).pack(side="left", padx=(GAP, "3p"))
        self.box = ttk.Combobox(self, width=width, height=24, state="disabled")
        self.box.pack(side="left", fill="x", expand=True)

        def chosen(_: object) -> None:
            self.box.selection_clear()
            on_choice(self._keys[self.box.current()])

        self.box.bind("<<ComboboxSelected>>", chosen)

    def offer(self, labels: Mapping[_Key, str], chosen: _Key | None) -> None:
        self._keys = list(labels)
        state = "readonly" if len(labels) > 1 else "disabled"
        self.box.configure(values=list(labels.values()), state=state)
        self.box.set("" if chosen is None else labels[chosen])
