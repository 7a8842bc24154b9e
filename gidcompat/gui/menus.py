"""The menus, their keys and their dialogues."""

import tkinter as tk
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tkinter import filedialog, messagebox
from typing import Protocol

from gidcompat import __version__
from gidcompat.gui.messages import MeshTreatment
from gidcompat.gui.widgets.main_window import MainWindow
from gidcompat.samples.catalogue import FOLDER, SAMPLES

_RESULT_FORMATS = {"post": "For GiD", "flavia": "As Calsef's files", "vtu": "For ParaView"}
_TREATMENTS = ("Join seams (--join)", "Keep polygons (--corner-angle 0)")
_PICTURE_TYPES = [("PNG image", ".png"), ("SVG drawing", ".svg"), ("PDF document", ".pdf")]


class Session(Protocol):
    path: Path | None

    @property
    def name(self) -> str: ...
    def may(self, action: str) -> bool: ...
    def open(self, path: Path) -> None: ...
    def reload(self) -> bool: ...
    def run(self) -> None: ...
    def stop(self) -> None: ...
    def save(self, action: str, path: Path, *options: object) -> None: ...
    def close(self) -> None: ...


class Menus:
    def __init__(self, window: MainWindow, session: Session) -> None:
        self._root, self._picture, self._session = window.root, window.picture, session
        self._guarded: list[tuple[tk.Menu, str, str]] = []
        self.bar = tk.Menu(self._root, relief="flat")
        self._root.configure(menu=self.bar)
        file = self._cascade(self.bar, "File")
        self._add(file, "Open file...", "open", self._open_file, "Control-o")
        self._add(file, "Open project folder...", "open", self._open_folder)
        samples = self._cascade(file, "Open sample", "open")
        for name, sample in SAMPLES.items():
            self._add(samples, f"{name}: {sample.summary}", "", partial(session.open, sample.path))
        self._add(file, "Reload", "reload", session.reload, "Control-r")
        self._ticks = [tk.BooleanVar(self._root) for _ in _TREATMENTS]
        for label, tick in zip(_TREATMENTS, self._ticks, strict=True):
            file.add_checkbutton(label=label, variable=tick, command=partial(self._ticked, tick))
            self._guarded.append((file, label, "reload"))
        file.add_separator()
        results = self._cascade(file, "Save results", "save_results")
        for format, label in _RESULT_FORMATS.items():
            self._add(results, f"{label}...", "save_results", partial(self._save_results, format))
        self._add(file, "Save picture...", "save_picture", self._save_picture)
        self._add(file, "Save report...", "save_report", self._save_report)
        file.add_separator()
        self._add(file, "Exit", "", session.close, "Control-q")
        run = self._cascade(self.bar, "Run")
        self._add(run, "Run", "run", session.run, "F5")
        self._add(run, "Stop", "stop", session.stop, "Shift-F5")
        view = self._cascade(self.bar, "View")
        self._add(view, "Zoom in", "", partial(self._picture.zoom, 2), "Control-plus")
        self._add(view, "Zoom out", "", partial(self._picture.zoom, -2), "Control-minus")
        self._add(view, "Fit", "", self._picture.fit, "Control-Key-0")
        self._add(self._cascade(self.bar, "Help"), "About gidcompat", "", self._about)

    @property
    def treatment(self) -> MeshTreatment:
        return MeshTreatment(*(tick.get() for tick in self._ticks))

    def clear_ticks(self) -> None:
        for tick in self._ticks:
            tick.set(False)

    def refresh(self) -> None:
        for menu, label, action in self._guarded:
            state = "normal" if self._session.may(action) else "disabled"
            if menu.entrycget(label, "state") not in (state, "active" * (state == "normal")):
                menu.entryconfigure(label, state=state)

    def _cascade(self, parent: tk.Menu, label: str, action: str = "") -> tk.Menu:
        menu = tk.Menu(parent, tearoff=False)
        parent.add_cascade(label=label, menu=menu, underline=0 if parent is self.bar else -1)
        self._guarded += [(parent, label, action)] * bool(action)
        return menu

    def _add(
        self, menu: tk.Menu, label: str, action: str, command: Callable[[], object], key: str = ""
    ) -> None:
        def guarded(*_: object) -> None:
            if not action or self._session.may(action):
                command()

        *held, last = key.replace("Control", "Ctrl").replace("Key-", "").split("-")
        shown = "+".join([*held, {"plus": "+", "minus": "-"}.get(last, last.upper())])
        menu.add_command(label=label, command=guarded, accelerator=shown)
        self._guarded += [(menu, label, action)] * bool(action)
        if key:
            self._root.bind(f"<{key}>", guarded)

    @property
    def _folder(self) -> Path:
        """Where a dialogue begins: beside what is open, but never among the installed samples."""
        path = self._session.path
        return Path.cwd() if path is None or path.parent == FOLDER.absolute() else path.parent

    def _open_file(self) -> None:
        title = "Open a model, a mesh or results"
        if name := filedialog.askopenfilename(
            parent=self._root, title=title, initialdir=self._folder
        ):
            self._session.open(Path(name))

    def _ticked(self, tick: tk.BooleanVar) -> None:
        if not self._session.reload():
            tick.set(not tick.get())

    def _open_folder(self) -> None:
        if folder := self._ask_folder("Open a GiD project, or the folder of a run"):
            self._session.open(folder)

    def _save_results(self, format: str) -> None:
        if folder := self._ask_folder("Save the results in a new folder within"):
            self._session.save("save_results", folder, format)

    def _save_picture(self) -> None:
        if path := self._ask_file("Save the picture", _PICTURE_TYPES):
            self._session.save("save_picture", path, self._picture.viewpoint is None)

    def _save_report(self) -> None:
        if path := self._ask_file("Save the report", [("Web page", ".html")]):
            self._session.save("save_report", path)

    def _ask_folder(self, title: str) -> Path | None:
        name = filedialog.askdirectory(parent=self._root, title=title, initialdir=self._folder)
        return Path(name) if name else None

    def _ask_file(self, title: str, types: list[tuple[str, str]]) -> Path | None:
        name = filedialog.asksaveasfilename(
            parent=self._root,
            title=title,
            initialdir=self._folder,
            initialfile=self._session.name,
            filetypes=types,
            defaultextension=types[0][1],
        )
        return Path(name) if name else None

    def _about(self) -> None:
        about = "Adaptive plane finite elements that read and write GiD and Calsef files."
        messagebox.showinfo(
            "About gidcompat", f"gidcompat {__version__}", detail=about, parent=self._root
        )
