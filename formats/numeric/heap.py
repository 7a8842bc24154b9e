"""Keeping the memory of short-lived work arrays at hand."""

from functools import cache

import numpy as np


@cache
def keep_work_memory() -> None:
    """Call before a loop that makes and drops a few megabytes of arrays on every turn.

    glibc hands freed memory back to the system, only to fault it in again, until it has once
    seen a larger block freed. That halves such a loop's speed. Elsewhere this does nothing.
    """
    np.empty(16 << 20, np.uint8)
