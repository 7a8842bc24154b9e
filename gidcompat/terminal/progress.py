"""A progress display for long work, shown only on a terminal."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from gidcompat.terminal.console import HIDE_PROGRESS

_TICK = 0.5  # seconds


@dataclass(frozen=True)
class Progress:
    """One line on standard error with the present stage and the time spent."""

    stage: Callable[[str], object]  # names the stage that begins now


@contextmanager
def progress(quiet: bool) -> Iterator[Progress]:
    """Show progress, unless ``quiet`` or the output is piped."""
    if quiet or not all(stream and stream.isatty() for stream in (sys.stdout, sys.stderr)):
        yield Progress(lambda _: None)
        return
    from tqdm import tqdm

    finished = threading.Event()
    with tqdm(bar_format="{desc} [{elapsed}]", leave=False) as bar:

        def keep_time() -> None:
            while not finished.wait(_TICK):
                bar.refresh()

        clock = threading.Thread(target=keep_time, daemon=True)
        clock.start()
        earlier = HIDE_PROGRESS.set(tqdm.external_write_mode)
        try:
            yield Progress(bar.set_description_str)
        finally:
            HIDE_PROGRESS.reset(earlier)
            finished.set()
            clock.join()
