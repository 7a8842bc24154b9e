"""The fewest digits that read back as the same float, for whole arrays at once.

With orjson, writing is about four times as fast as with ``repr`` (benchmarks/fast_paths.py).
"""

from collections.abc import Callable

import numpy as np
import orjson
from numpy.typing import NDArray

from gidcompat.model.arrays import Bools, Floats, Ints

LONGEST = 24  # letters, as in -1.2345678901234567e-100
_SPECIAL: dict[bytes, Callable[[Floats], Bools]] = {
    b" nan": np.isnan,
    b" inf": np.isposinf,
    b"-inf": np.isneginf,
}


def shortest_words(values: Floats) -> tuple[NDArray[np.uint8], Ints]:
    """Each value as right-aligned ASCII in a row of ``LONGEST`` bytes, and its length."""
    text = orjson.dumps(np.ascontiguousarray(values, np.float64), option=orjson.OPT_SERIALIZE_NUMPY)
    text = b" " * LONGEST + text[1:-1] + b","
    if b"e" in text:
        for power in range(1, 10):  # two digits, as C and Fortran write them
            text = text.replace(b"e-%d," % power, b"e-0%d," % power)
    letters = np.frombuffer(text, np.uint8)
    ends = np.flatnonzero(letters == ord(","))
    lengths = np.diff(ends, prepend=LONGEST - 1) - 1
    rows = np.lib.stride_tricks.sliding_window_view(letters, LONGEST)[ends - LONGEST]
    if not np.isfinite(values).all():
        for word, test in _SPECIAL.items():  # JSON has null for all three
            rows[test(values), -len(word) :] = list(word)
            lengths[test(values)] = len(word.strip())
    return rows, lengths
