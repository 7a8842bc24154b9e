"""What the commands print: results on standard output, all else on standard error."""

import errno
import io
import json
import math
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TextIO

from gidcompat.model.errors import GidCompatError, GidCompatWarning

DONE, NOT_MET, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)  # the second on Windows

# A context that hides any progress display while a line is printed.
HIDE_PROGRESS: ContextVar[Callable[[], AbstractContextManager[object]]] = ContextVar(
    "make_room", default=nullcontext
)


def run_command(work: Callable[[], int], as_json: bool = False) -> int:
    """Run a command, turning warnings and expected errors into plain lines and a status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # legacy code pages lack some letters
    with warnings.catch_warnings():
        warnings.simplefilter("default", GidCompatWarning)
        warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
        try:
            return work()
        except (GidCompatError, OSError, MemoryError) as error:
            cause, status = describe_error(error), BAD_INPUT
        except KeyboardInterrupt:
            cause, status = "interrupted", INTERRUPTED
    complain(cause)
    if as_json:
        with suppress(OSError):  # standard output may be what failed
            say(json.dumps({"error": cause}))
    return status


def describe_error(error: BaseException) -> str:
    """One line for an error that is the input's or the machine's fault."""
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return "not enough memory for this model" if isinstance(error, MemoryError) else str(error)


def say(text: str) -> None:
    """Print to standard output."""
    _print(text, sys.stdout)


def complain(text: str) -> None:
    """Print a warning or an error. ``--quiet`` does not silence these."""
    _print(text, sys.stderr)


def _print(text: str, stream: TextIO | None) -> None:
    """A closed pipe, as after ``| head``, neither stops the work nor changes the exit status."""
    if stream is None:
        return
    try:
        with HIDE_PROGRESS.get()():
            print(text, file=stream, flush=True)
    except OSError as error:
        if error.errno not in _CLOSED_PIPE:
            raise
        with Path(os.devnull).open("wb") as nowhere:  # or Python's last flush would fail too
            os.dup2(nowhere.fileno(), stream.fileno())


def note(args: Namespace, text: str) -> None:
    """Tell the user what is being done."""
    if not args.quiet:
        complain(text)


def print_result(args: Namespace, text: str, data: Mapping[str, object]) -> None:
    """Print a command's result: ``data`` under ``--json``, else ``text``."""
    if args.json:
        say(json.dumps(_finite(data), indent=2))
    elif text and not args.quiet:
        say(text)


def _finite(value: object) -> object:
    """JSON has no NaN or infinity: write null."""
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
