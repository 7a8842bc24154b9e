"""Plainly written numbers to arrays, at numpy's speed.

Files read about seven times as fast as row by row (benchmarks/fast_paths.py).
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gidcompat.formats.numeric.parse_aligned import aligned_table
from gidcompat.formats.numeric.parse_decimals import WINDOW, Bytes, to_floats
from gidcompat.model.arrays import Floats, Ints

Counts: TypeAlias = NDArray[np.int32]

_BLANK, _LINE_END = ord(" "), ord("\n")
_MARGIN = b" " * WINDOW + b"\n"
# Below these counts the set-up of the array methods costs more than it saves.
_FEW_WORDS, _FEW_LINES = 1000, 500
# Words too long for to_floats go to np.loadtxt. If many are, it is faster to give it all of them.
_LONG_WORD, _MOST_FALLBACKS = 25, 0.3  # characters; fraction of the words
_SAMPLE_STRIDE = 31


@dataclass(frozen=True, eq=False)
class Scan:
    """The numbers on some lines."""

    values: Floats
    counts: Counts  # per line, of its numbers
    lengths: Counts  # per line, of its characters

    @classmethod
    def join(cls, parts: Iterable[Self]) -> Self:
        """One after the other. The buffers grow in place, to spare memory."""
        values, counts, lengths = bytearray(), bytearray(), bytearray()
        for part in parts:
            values += part.values.data
            counts += part.counts.data
            lengths += part.lengths.data
        return cls(
            np.frombuffer(values), np.frombuffer(counts, np.int32), np.frombuffer(lengths, np.int32)
        )


def first_word(lines: str) -> int | None:
    """The first place that may be in a word rather than in a number."""
    _keep_work_memory()
    letters = np.frombuffer(f" {lines}".encode("ascii", "replace"), np.uint8)
    signs_at_least = (letters - ord("!")).min() >= ord("+") - ord("!")  # blanks wrap round
    if signs_at_least and letters.max() <= ord("9") and "/" not in lines:
        return None
    filled = letters > _BLANK
    odd = (letters[1:] > ord("9")) | (letters[1:] < ord("+")) | (letters[1:] == ord("/"))
    odd &= filled[1:] > filled[:-1]
    odd |= letters[1:] > ord("e")  # as in 2Dstress
    place = int(odd.argmax())
    return place if odd[place] else None


def scan(lines: str) -> Scan | None:
    """The numbers of whole lines, or None if any is oddly spelt."""
    if not lines.isascii():
        return None
    _keep_work_memory()
    return _scan_aligned(lines) or _scan_words(lines)


@cache
def _keep_work_memory() -> None:
    """With this a large deck reads about 1.3 times as fast (benchmarks/fast_paths.py).

    glibc returns each chunk's work arrays to the system, only to fault them in again, until it
    has once seen a larger block freed. Elsewhere this does nothing.
    """
    np.empty(16 << 20, np.uint8)


def _scan_aligned(lines: str) -> Scan | None:
    width = lines.find("\n") + 1
    if not width or len(lines) < _FEW_LINES * width or len(lines) % width:
        return None
    if (table := aligned_table(np.frombuffer(lines.encode(), np.uint8), width)) is None:
        return None
    values, filled = table
    lengths = np.full(len(values), width - 1, np.int32)
    if filled.all():
        return Scan(values.ravel(), np.full(len(values), values.shape[1], np.int32), lengths)
    return Scan(values[filled], filled.sum(axis=1, dtype=np.int32), lengths)


def _scan_words(lines: str) -> Scan | None:
    letters = np.frombuffer(_MARGIN + lines.encode(), np.uint8)
    filled = letters > _BLANK
    edges = np.flatnonzero(filled[1:] != filled[:-1])
    starts, ends = edges[::2] + 1, edges[1::2] + 1
    values = _values(lines, letters, starts, ends)
    if values is None:
        return None
    is_break = letters == _LINE_END
    last_words = np.flatnonzero(is_break.take(ends))
    if len(last_words) == np.count_nonzero(is_break) - 1:  # each line ends with a word
        passed, breaks = last_words + 1, ends.take(last_words)
    else:
        breaks = np.flatnonzero(is_break)[1:]
        passed = np.searchsorted(starts, breaks)
    return Scan(values, _steps(passed, 0), _steps(breaks, len(_MARGIN) - 1) - 1)


def _steps(rising: Ints, start: int) -> Counts:
    steps = rising.astype(np.int32)
    steps[1:] -= steps[:-1].copy()
    steps[:1] -= start
    return steps


def _values(lines: str, letters: Bytes, starts: Ints, ends: Ints) -> Floats | None:
    if (
        len(starts) > _FEW_WORDS
        and (ends[::_SAMPLE_STRIDE] - starts[::_SAMPLE_STRIDE] > _LONG_WORD).mean()
        < _MOST_FALLBACKS
    ):
        values, valid = to_floats(letters, starts, ends)
        left = np.flatnonzero(~valid)
        if len(left) < _MOST_FALLBACKS * len(starts):
            spans = (starts[left] - len(_MARGIN)).tolist(), (ends[left] - len(_MARGIN)).tolist()
            rest = _loaded(" ".join(map(lines.__getitem__, map(slice, *spans))), len(left))
            if rest is None:
                return None
            values[left] = rest
            return values
    return _loaded(lines.replace("\n", " "), len(starts))


def _loaded(words: str, count: int) -> Floats | None:
    if not count:
        return np.empty(0)
    try:
        values = np.loadtxt([words.replace("D", "E").replace("d", "e")], comments=None, ndmin=1)
    except ValueError:
        return None
    return values if len(values) == count else None
