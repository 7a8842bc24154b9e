"""A service in a process of its own.

A thread would not do: the mesher, the solver and matplotlib hold Python's lock for seconds at a
time, and cannot be stopped midway.
"""

import multiprocessing
import pkgutil
import signal
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeAlias

from gidcompat.gui.messages import Failure, Finished, Remark
from gidcompat.model.errors import GidCompatError, GidCompatWarning
from gidcompat.terminal.console import describe_error

Send: TypeAlias = Callable[[object], None]
_Pipe: TypeAlias = Any  # its class differs on Windows

_LOST = Failure("the work ended abruptly, perhaps for lack of memory")
_LONGEST_QUOTATION = 160


class Worker:
    """The window's end. No method waits for the process."""

    def __init__(self, service: str) -> None:
        """``service`` is ``module:Class``; the class is made with the function that sends."""
        self._service = service
        self._process: multiprocessing.process.BaseProcess | None = None
        self._requests: SimpleQueue[object] = SimpleQueue()
        self._replies: SimpleQueue[object] = SimpleQueue()
        self.pending: deque[str] = deque()

    def start(self) -> None:
        """Starting early lets the imports go on while the user is still choosing."""
        if self._process:
            return
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(self._service, theirs), daemon=True)
        self._process.start()
        theirs.close()
        Thread(target=_write, args=(ours, self._requests), daemon=True).start()
        Thread(target=_read, args=(ours, self._replies), daemon=True).start()

    def ask(self, method: str, *arguments: object) -> None:
        self.start()
        self.pending.append(method)
        self._requests.put((method, arguments))

    def stop(self) -> None:
        """End the work at once, and forget what it has not yet delivered."""
        if self._process:
            self._process.kill()
        self._requests.put(None)
        self._process, self._requests, self._replies = None, SimpleQueue(), SimpleQueue()
        self.pending.clear()

    def replies(self) -> Iterator[object]:
        """Those that have arrived."""
        while not self._replies.empty():
            reply = self._replies.get()
            if reply is None:
                self.stop()
                reply = Finished("lost", _LOST)
            elif isinstance(reply, Finished):
                self.pending.popleft()
            yield reply


def _write(pipe: _Pipe, requests: SimpleQueue[object]) -> None:
    with suppress(OSError):
        for request in iter(requests.get, None):
            pipe.send(request)


def _read(pipe: _Pipe, replies: SimpleQueue[object]) -> None:
    with suppress(EOFError, OSError):
        while True:
            replies.put(pipe.recv())
    replies.put(None)


def _serve(service_name: str, pipe: _Pipe) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the window, which ends us
    service = pkgutil.resolve_name(service_name)(pipe.send)
    warnings.simplefilter("always", GidCompatWarning)
    warnings.showwarning = lambda message, *_, **__: pipe.send(Remark(str(message), "warning"))
    with suppress(EOFError, OSError):  # the window is gone
        while True:
            method, arguments = pipe.recv()
            try:
                getattr(service, method)(*arguments)
            except Exception as error:
                pipe.send(Finished(method, failure_of(error)))
            else:
                pipe.send(Finished(method))


def failure_of(error: BaseException) -> Failure:
    if isinstance(error, GidCompatError) and error.path:
        return Failure(str(error), Path(error.path), _quotation(Path(error.path), error.line))
    if isinstance(error, GidCompatError | OSError | MemoryError):
        return Failure(describe_error(error))
    trace = "".join(traceback.format_exception(error))
    return Failure(f"a fault in gidcompat itself: {error!r}", None, trace)


def _quotation(path: Path, line: int | None) -> str:
    from gidcompat.formats.text.decoding import read_text

    with suppress(GidCompatError, OSError, IndexError):
        if line:
            words = read_text(path).content.split("\n", line)[line - 1]
            return f"{line} | {words.strip()[:_LONGEST_QUOTATION]}"
    return ""
