"""Colours, fonts and sizes. Lengths are given in points, so that they follow the screen's DPI."""

import tkinter as tk
from tkinter import font, ttk

from gidcompat.gui.messages import Tone

INK, FAINT, ACCENT = "#1c2530", "#5c6773", "#1f5fa8"
PAPER, PANEL, RULE = "#ffffff", "#f3f5f7", "#c9d0d8"
# The text's colour, and the background's.
TONES: dict[Tone, tuple[str, str]] = {
    "plain": (INK, "#e4edf7"),
    "good": ("#17602f", "#dff2e4"),
    "warning": ("#7d4a00", "#fdf0d5"),
    "error": ("#a11d1d", "#fce4e2"),
}
BODY, BOLD, LARGE = "TkDefaultFont", "GidcompatBold", "GidcompatLarge"
GAP = "6p"


def apply_theme(root: tk.Tk) -> None:
    """Windows and macOS keep their own controls. Tk's default elsewhere is dated."""
    style, body = ttk.Style(root), font.nametofont(BODY, root)
    if root.tk.call("tk", "windowingsystem") == "x11":
        for name in (BODY, "TkTextFont", "TkMenuFont"):
            font.nametofont(name, root).configure(size=9)
        _flatten(root, style)
    family, size = body.actual("family"), body.actual("size")
    for name, points in ((BOLD, size), (LARGE, round(1.2 * size))):
        root.tk.call("font", "create", name, "-family", family, "-size", points, "-weight", "bold")
    style.configure("Paper.TFrame", background=PAPER)
    style.configure("Title.TLabel", background=PAPER, foreground=INK, font=LARGE)
    style.configure("Caption.TLabel", background=PAPER, foreground=FAINT)
    style.configure("Faint.TLabel", foreground=FAINT)
    style.configure("Run.TButton", font=BOLD)


def _flatten(root: tk.Tk, style: ttk.Style) -> None:
    style.theme_use("clam")
    edges = {"bordercolor": RULE, "lightcolor": PANEL, "darkcolor": PANEL}
    style.configure(".", background=PANEL, foreground=INK, troughcolor=PANEL, **edges)
    style.map(".", background=[("active", "#e4e9ee")], foreground=[("disabled", "#9aa3ad")])
    style.configure("TButton", background=PAPER, padding=("6p", "2p"), width=-7)
    style.map("TButton", background=[("disabled", PANEL), ("active", "#e4edf7")])
    style.configure("Run.TButton", background=ACCENT, foreground=PAPER)
    style.map("Run.TButton", background=[("disabled", PANEL), ("active", "#2a72c4")])
    style.configure("TNotebook.Tab", background=PANEL, padding=("8p", "2p"))
    style.map("TNotebook.Tab", background=[("selected", PAPER)], padding=[])
    style.configure("TSeparator", background=PAPER)
    style.configure("TRadiobutton", indicatorsize="8p", indicatormargin=(0, 0, "3p", 0))
    style.configure("TProgressbar", background=ACCENT)
    style.configure("TScrollbar", background="#dde2e8", gripcount=0)
    style.map("TScrollbar", background=[("disabled", PANEL)])
    for field in ("TEntry", "TCombobox"):
        style.configure(field, padding="1.5p", arrowsize="10p")
        style.map(field, fieldbackground=[("disabled", PANEL), ("readonly", PAPER)])
    style.map("TCombobox", foreground=[("disabled", "#9aa3ad")], background=[("disabled", PANEL)])
    for option, value in (("background", PANEL), ("borderWidth", 1), ("activeBorderWidth", 0)):
        root.option_add(f"*Menu.{option}", value)


def wrap_to_width(label: ttk.Label | tk.Label, margins: str = "20p") -> None:
    """Let a label take the width that it is given, and as many lines as it then needs."""
    inset = label.winfo_pixels(margins)
    label.configure(width=1, justify="left")
    label.bind("<Configure>", lambda event: label.configure(wraplength=event.width - inset))
