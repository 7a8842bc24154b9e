"""What keeps signals and other runs from breaking into the writing of a group of files."""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_STOPS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # no system has all four
_LOCK_FILE = ".gidcompat.lock"
_PATIENCE, _POLL = 5.0, 0.01  # seconds; a lock is held only for a few renames


class _Stopped(BaseException):
    """Unwinds the stack before a signal is let through."""


class StopSignals:
    """Within this context, Ctrl-C or SIGTERM first unwinds the stack and then has its usual effect.

    After ``hold()``, it waits for the end of the context instead.
    """

    def __init__(self) -> None:
        self._received: int | None = None
        self._held = False
        self._restore = ExitStack()

    def hold(self) -> None:
        self._held = True

    def __enter__(self) -> "StopSignals":
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _STOPS if hasattr(signal, name)):
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    self._restore.callback(signal.signal, number, signal.signal(number, self._note))
        return self

    def __exit__(self, *_: object) -> None:
        self.hold()
        self._restore.close()
        if self._received == signal.SIGINT:
            raise KeyboardInterrupt from None
        if self._received is not None:
            signal.raise_signal(self._received)

    def _note(self, number: int, _: object) -> None:
        self._received = self._received or number
        if not self._held:
            self.hold()  # a second Ctrl-C must not cut the clearing up short
            raise _Stopped


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Take turns with other runs. The system frees the lock, however its holder ends.

    Where no lock is to be had, as on some network drives, the work goes on without one.
    """
    with ExitStack() as held:
        with suppress(OSError):
            for _ in range(round(_PATIENCE / _POLL)):
                if _try_lock(folder, held):
                    break
                time.sleep(_POLL)
        yield


def _try_lock(folder: Path, held: ExitStack) -> bool:
    if sys.platform == "win32":
        try:
            handle = os.open(folder / _LOCK_FILE, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except (FileExistsError, PermissionError):  # the second while it is being deleted
            return False
    else:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            os.close(handle)
            if isinstance(error, BlockingIOError):
                return False
            raise
    held.callback(os.close, handle)
    return True
