"""What the window does: it passes the user's wishes to the services, and shows their replies."""

import time
import tkinter as tk
from dataclasses import replace
from pathlib import Path
from tkinter import messagebox
from typing import Any

from gidcompat.gui import messages as say
from gidcompat.gui.file_watch import FileWatch
from gidcompat.gui.menus import Menus
from gidcompat.gui.notice_board import NoticeBoard
from gidcompat.gui.widgets.main_window import MainWindow
from gidcompat.gui.worker import Worker, failure_of

_POLL, _WATCH = 30, 500  # milliseconds
_COSTLY = 10  # seconds; results that took longer are not dropped unasked
_WELCOME = "Open a project, a file or a sample from the File menu."
_ACTIVITIES = {"open": "reading", "draw": "drawing", "probe": "finding the values"}


class Controller:
    def __init__(self, root: tk.Tk) -> None:
        self._viewer = Worker("gidcompat.gui.services.viewer:Viewer")
        self._runner = Worker("gidcompat.gui.services.runner:Runner")
        self.path: Path | None = None
        self._contents: say.Contents | None = None
        self._findings: say.Findings | None = None
        self._choice = say.Choice()
        self._drawn: object = None  # what the picture on the screen was asked to be
        self._clicked: tuple[say.Pair, float] | None = None
        self._stage, self._began, self._unsaved = "", 0.0, 0.0  # the last two in seconds
        self._runs_when_read = self._closes_when_saved = False
        self._watch = FileWatch()
        self.window = MainWindow(root, self)
        self.menus = Menus(self.window, self)
        self._board = NoticeBoard(self.window)
        self._board.start_over(_WELCOME)
        self.window.picture.clear("No model is open.\nTo try one, choose File > Open sample.")
        root.title("gidcompat")
        root.protocol("WM_DELETE_WINDOW", self.close)
        root.report_callback_exception = lambda _, error, __: self._report(error)
        self._viewer.start()
        self._timers = {"poll": root.after(0, self._poll), "watch": root.after(0, self._look)}

    @property
    def name(self) -> str:
        return self._contents.name if self._contents else ""

    @property
    def is_idle(self) -> bool:
        is_busy = self._viewer.pending or self._runner.pending or self._needs_drawing
        return not is_busy and self.window.picture.is_resting

    def may(self, action: str) -> bool:
        is_free = not self._is_saving
        is_changing = self._runner.pending or {"open", "conclude"} & set(self._viewer.pending)
        is_settled = is_free and not is_changing
        found = self._findings if is_settled else None
        allowed = {
            "open": is_free,
            "reload": is_free and self.path,
            "run": is_settled and self._contents and self._contents.pickled_model,
            "stop": self._runner.pending or "open" in self._viewer.pending,
            "save_results": found,
            "save_report": found and found.is_adaptive,
            "save_picture": is_free and self.window.picture.rendering,
        }
        return bool(allowed[action])

    def open(self, path: Path) -> None:
        if self._may_drop_results():
            self.path, self._choice = path.absolute(), say.Choice()
            self.window.picture.fit()
            self.menus.clear_ticks()
            self._watch.begin([self.path])
            self._read()

    def reload(self) -> bool:
        """Returns whether the user agreed to it."""
        if is_agreed := self._may_drop_results():
            self._watch.begin()
            self._read()
        return is_agreed

    def run(self) -> None:
        settings = self.window.form.read()
        if self._watch.is_stale:
            self._runs_when_read = self.reload()
            return
        if not self._may_drop_results():
            return
        assert self._contents
        self._runner.ask("run", self._contents.pickled_model, *settings)
        self._viewer.ask("clear")
        self._forget_results()
        self._stage, self._began = "starting", time.monotonic()
        self._board.start_over(f"Running {self.name}", keep_file=True)
        is_bare = self._choice.picture in (say.GEOMETRY, "mesh")
        self.choose(cycle=None, picture=None if is_bare else self._choice.picture)
        self.window.select_tab("Cycles")

    def stop(self) -> None:
        if self._runner.pending:
            self._runner.stop()
            self._runner.start()
            self._conclude("Stopped before the first result")
        elif "open" in self._viewer.pending:
            self._viewer.stop()
            self._close_document("Reading was stopped")

    def choose(self, **change: Any) -> None:
        self._choice = replace(self._choice, **change)

    def probe(self, point: say.Pair, reach: float) -> None:
        self._clicked = point, reach
        self._viewer.ask("probe", point, reach)
        self.window.select_tab("Point")

    def save(self, action: str, path: Path, *options: object) -> None:
        if not self.may(action):  # the file changed while the dialogue was open
            self._fail(say.Failure("nothing was saved, since the model has been read again"))
            return
        self._board.forget_last_save()
        self._viewer.ask(action, path, *options)

    def close(self) -> None:
        self._closes_when_saved = self._is_saving
        if not self._is_saving and self._may_drop_results():
            self.stop_workers()
            for timer in self._timers.values():
                self.window.root.after_cancel(timer)
            self.window.root.destroy()

    def stop_workers(self) -> None:
        self._viewer.stop()
        self._runner.stop()

    @property
    def _is_saving(self) -> bool:
        return any(request.startswith("save") for request in self._viewer.pending)

    @property
    def _has_costly_results(self) -> bool:
        spent = time.monotonic() - self._began if self._runner.pending else self._unsaved
        return spent > _COSTLY

    def _may_drop_results(self) -> bool:
        question = "The results of this run are not saved. Discard them?"
        return not self._has_costly_results or messagebox.askokcancel(
            "gidcompat", question, icon="warning", parent=self.window.root
        )

    def _read(self) -> None:
        assert self.path
        for worker in (self._viewer, self._runner):
            if worker.pending:
                worker.stop()
        self._close_document(f"Reading {self.path.name}")
        self.window.root.title(f"{self.path.name} \N{EN DASH} gidcompat")
        self._viewer.ask("open", self.path, self.menus.treatment)

    def _close_document(self, headline: str) -> None:
        self._contents, self._clicked, self._runs_when_read = None, None, False
        self._forget_results()
        self._board.start_over(headline)
        self.window.offer(None)
        self.window.picture.clear()
        self.window.tabs["Model"].show([])

    def _forget_results(self) -> None:
        self._findings, self._drawn, self._stage, self._unsaved = None, None, "", 0
        self.window.picture.mark(None)
        for tab in ("Answers", "Cycles", "Point"):
            self.window.tabs[tab].show([])

    def _conclude(self, otherwise: str) -> None:
        self._stage, self._unsaved = "", time.monotonic() - self._began
        if not self._findings and "take" not in self._viewer.pending:
            self._board.headline, self._unsaved = say.Remark(otherwise, "warning"), 0
        self._viewer.ask("conclude")

    def _fail(self, failure: say.Failure) -> None:
        self._board.failure = failure

    def _report(self, error: BaseException) -> None:
        if isinstance(error, KeyboardInterrupt):
            raise error
        self._fail(failure_of(error))

    def _look(self) -> None:
        self._timers["watch"] = self.window.root.after(_WATCH, self._look)
        if self._watch.settled_change() and not self._is_saving:
            if self._has_costly_results:
                self._board.is_outdated = True
            else:
                self.reload()

    def _poll(self) -> None:
        window = self.window
        self._timers["poll"] = window.root.after(_POLL, self._poll)
        for reply in self._runner.replies():
            self._hear_runner(reply)
        for reply in self._viewer.replies():
            self._hear_viewer(reply)
        self._draw_if_due()
        self._board.refresh()
        self.menus.refresh()
        window.form.enable(self.may("run"))
        for button, action in ((window.run_button, "run"), (window.stop_button, "stop")):
            button.state(["!disabled" if self.may(action) else "disabled"])
        window.show_activity(self._activity)
        if self._closes_when_saved and not self._is_saving:
            self._closes_when_saved = False
            if not self._board.failure:
                self.close()

    @property
    def _activity(self) -> str:
        if self._runner.pending:
            return f"{self._stage} ({time.monotonic() - self._began:.0f} s)"
        if self._is_saving:
            return "saving"
        return _ACTIVITIES.get(self._viewer.pending[0], "working") if self._viewer.pending else ""

    @property
    def _needs_drawing(self) -> bool:
        return bool(self._contents) and self._drawn != (self._choice, self.window.picture.screen)

    def _draw_if_due(self) -> None:
        """Only when the viewer is free, so that pictures already outdated are never drawn."""
        if self._needs_drawing and self.window.picture.is_resting and not self._viewer.pending:
            self._drawn = request = self._choice, self.window.picture.screen
            self._viewer.ask("draw", *request)
            if self._clicked:
                self._viewer.ask("probe", *self._clicked)

    def _hear_runner(self, reply: object) -> None:
        match reply:
            case say.Stage(text):
                self._stage = text
            case say.Remark():
                self._board.of_run.append(reply)
            case say.PickledResult(content):
                self._viewer.ask("take", content)
            case say.Finished(_, failure) if self._stage:
                self._board.failure = failure
                self._conclude("The run failed")

    def _hear_viewer(self, reply: object) -> None:
        window = self.window
        match reply:
            case say.Contents():
                self._show_contents(reply)
            case say.Findings():
                self._show_findings(reply)
            case say.Remark() if "open" in self._viewer.pending:
                self._board.of_file.append(reply)
            case say.Remark():
                self._board.of_run.append(reply)
            case say.Offer():
                window.offer(reply)
            case say.Rendering():
                window.picture.show(reply)
            case say.ClickedValues(at, page):
                window.picture.mark(at)
                window.tabs["Point"].show(page)
            case say.Finished():
                self._finish(reply)

    def _show_contents(self, contents: say.Contents) -> None:
        self._contents = contents
        self._watch.add(contents.inputs)
        self.window.tabs["Model"].show(contents.summary)
        self.window.select_tab("Model")
        self._board.headline = say.Remark(f"Opened {contents.name}, for viewing only")
        if contents.pickled_model:
            self._board.headline = say.Remark(f"Opened {contents.name}. Check it, then press Run")
            self.window.form.load(contents.settings, self.path)
            self._runner.start()

    def _show_findings(self, findings: say.Findings) -> None:
        self._findings, self._drawn = findings, None
        self._board.of_run += findings.remarks
        self.window.tabs["Answers"].show(findings.answers)
        self.window.tabs["Cycles"].show(findings.cycles)
        if findings.verdict:
            self._board.headline = findings.verdict
            self.window.select_tab("Answers")

    def _finish(self, finished: say.Finished) -> None:
        request, failure = finished.request, finished.failure
        if not failure:
            if request in ("save_results", "save_report"):
                self._unsaved = 0
            if request == "open" and self._runs_when_read and self.may("run"):
                self.run()
        elif request == "draw":  # this picture only: the others may be sound
            self.window.picture.clear(f"{failure.text}\n{failure.quotation}")
        else:
            if request == "lost":
                self._runner.stop()
                self._close_document("")
            if request == "open":
                self._watch.add(filter(None, [failure.path]))
                self.window.picture.clear("Mend the file and save it, and it is read again.")
            self._fail(failure)
