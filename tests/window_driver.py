"""Operate the window as a user does: by its menus, buttons and mouse."""

import time
import tkinter as tk
from tkinter import filedialog
from unittest import mock

from gidcompat.gui.controller import Controller

PATIENCE = 60  # seconds


class Driver:
    def __init__(self, display):
        self.root = tk.Tk(screenName=display)
        self.controller = Controller(self.root)
        self.window = self.controller.window
        self.picture = self.window.picture

    def wait(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, self.banner
            self.root.update()
            time.sleep(0.01)

    def settle(self):
        """Until nothing has gone on for long enough that the controls show it."""
        busy_at = time.monotonic()

        def is_quiet():
            nonlocal busy_at
            now = time.monotonic()  # read once, or a stall would pass for quiet
            busy_at = busy_at if self.controller.is_idle else now
            return now - busy_at > 0.1

        self.wait(is_quiet)

    def entry(self, *labels):
        """The menu that holds the last of ``labels``, and its index there."""
        menu = self.controller.menus.bar
        for label in labels[:-1]:
            menu = self.root.nametowidget(menu.entrycget(label, "menu"))
        return menu, menu.index(f"{labels[-1]}*")

    def is_offered(self, *labels):
        menu, index = self.entry(*labels)
        return menu.entrycget(index, "state") != "disabled"

    def menu(self, *labels, answer=""):
        """``answer`` is what is chosen in the file dialogue."""
        assert self.is_offered(*labels)
        dialogues = ("askopenfilename", "askdirectory", "asksaveasfilename")
        menu, index = self.entry(*labels)
        with mock.patch.multiple(filedialog, **dict.fromkeys(dialogues, lambda **_: str(answer))):
            menu.invoke(index)
        self.settle()

    def open(self, path):
        self.menu("File", "Open project folder" if path.is_dir() else "Open file", answer=path)

    def fill(self, goal, **texts):
        self.window.form.goals[goal].invoke()
        for name, text in texts.items():
            entry = self.window.form.entries[name]
            assert entry.instate(["!disabled"])
            self.root.setvar(str(entry.cget("textvariable")), text)

    def run(self, goal, **texts):
        self.fill(goal, **texts)
        self.window.run_button.invoke()
        self.settle()

    def choose(self, chooser, label):
        chooser.box.current([each.startswith(label) for each in chooser.box["values"]].index(True))
        chooser.box.event_generate("<<ComboboxSelected>>")
        self.settle()

    def mouse(self, event, point, **details):
        x, y = map(round, self.picture.pixel_of(point))
        self.picture.area.event_generate(event, x=x, y=y, **details)

    def click(self, point):
        self.mouse("<ButtonPress-1>", point)
        self.mouse("<ButtonRelease-1>", point)
        self.settle()

    def colour_at(self, point):
        return self.picture._photo.get(*map(round, self.picture.pixel_of(point)))

    def tab(self, name):
        return self.window.tabs[name].text.get("1.0", "end")

    @property
    def messages(self):
        return self.window.messages.text.get("1.0", "end")

    @property
    def banner(self):
        return self.window.banner["text"]
