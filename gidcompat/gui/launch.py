"""Open the window, from the command or from the launcher that has no console."""

import ctypes
import sys
from contextlib import suppress
from pathlib import Path

from gidcompat.model.errors import GidCompatError
from gidcompat.terminal.console import BAD_INPUT, DONE, complain

_NO_TK = (
    "the window needs Tk, which this Python lacks. On Windows, run Python's installer again and "
    "tick 'tcl/tk and IDLE'; on Linux install python3-tk; with Homebrew, python-tk"
)
_ERROR_ICON = 0x10


def show_window(project: str | None) -> None:
    """Returns when the window is closed."""
    try:
        import tkinter as tk
    except ImportError:
        raise GidCompatError(_NO_TK) from None
    from gidcompat.gui.controller import Controller

    if sys.platform == "win32":
        with suppress(OSError, AttributeError):  # or Windows would stretch it, and blur it
            ctypes.windll.shcore.SetProcessDpiAwareness(1)
    try:
        root = tk.Tk(className="gidcompat")
    except tk.TclError as error:
        cause = f"the window cannot be opened: {str(error).splitlines()[0]}"
        raise GidCompatError(f"{cause}; the other commands need no display") from None
    controller = Controller(root)
    try:
        if project:
            controller.open(Path(project))
        root.mainloop()
    finally:
        controller.stop_workers()


def main() -> int:
    """``gidcompat-gui [PROJECT]``. On Windows it has no standard streams."""
    try:
        show_window(sys.argv[1] if len(sys.argv) > 1 else None)
    except GidCompatError as error:
        complain(str(error))
        if sys.platform == "win32" and sys.stderr is None:
            ctypes.windll.user32.MessageBoxW(None, str(error), "gidcompat", _ERROR_ICON)
        return BAD_INPUT
    return DONE
