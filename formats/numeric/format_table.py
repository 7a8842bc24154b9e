"""Arrays to rows of text. Digits are formed as byte arrays, a few thousand rows at a time.

benchmarks/writing.py compares this with ``np.savetxt``.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from gidcompat.formats.numeric.float_repr import LONGEST, shortest_words
from gidcompat.model.arrays import Bools, Floats, Ints

Letters: TypeAlias = NDArray[np.uint8]  # (values, width); a zero byte is no letter

_ROWS_AT_ONCE = 8192
_BLANK, _MINUS = ord(" "), ord("-")
_TENS = 10 ** np.arange(1, 19)
_FORTRAN_DIGITS = 7
_SAFE_EXPONENT = 99
_TIE = 1e-6  # far more than the error of scaling by a power of ten


@dataclass(frozen=True, eq=False)
class Integers:
    """Whole numbers, right-aligned in ``width``. Rows that are not ``shown`` are left blank."""

    values: Ints
    width: int = 0
    shown: Bools | None = None

    def letters(self, rows: slice) -> Letters:
        values = self.values[rows].ravel()
        size = np.abs(values)
        count = len(str(size.max()))
        signed = bool(values.min() < 0)
        cells = np.full((len(values), max(self.width, count + 1 + signed)), _BLANK, np.uint8)
        padding = _BLANK if self.width else 0
        cells[:, -count:] = _digits(size, count, padding)
        if signed:
            cells[:, -1 - count] = padding
            negative = np.flatnonzero(values < 0)
            cells[negative, -2 - np.searchsorted(_TENS, size[negative], "right")] = _MINUS
        if self.shown is not None:
            cells[~self.shown[rows], 1:] = padding
        return cells


@dataclass(frozen=True, eq=False)
class Fortran:
    """Reals as ``0.1234567E+01``, correctly rounded, right-aligned in ``width``, 16 or more."""

    values: Floats
    width: int = 16

    def letters(self, rows: slice) -> Letters:
        values = self.values[rows].ravel()
        mantissas, exponents, doubtful = _decimal(np.abs(values))
        higher = mantissas // 10_000
        words = np.empty((len(values), 4), np.uint32)  # "  -0", ".123", "4567" and "E+01"
        words[:, 0] = _words("   0", "  -0").take(values < 0)
        words[:, 1] = _point_and_digits().take(higher, mode="clip")
        words[:, 2] = _four_digits().take(mantissas - higher * 10_000)
        words[:, 3] = _exponents().take(exponents + _SAFE_EXPONENT)
        cells = words.view(np.uint8)
        if self.width > cells.shape[1]:
            cells = np.pad(
                cells, ((0, 0), (self.width - cells.shape[1], 0)), constant_values=_BLANK
            )
        if doubtful.any():
            distinct, where = np.unique(values[doubtful], return_inverse=True)
            exact = [fortran(value).rjust(cells.shape[1]) for value in distinct.tolist()]
            cells[doubtful] = _as_letters(exact)[where]
        return cells


@dataclass(frozen=True, eq=False)
class Exact:
    """Reals with the fewest digits that read back the same, right-aligned in ``width``."""

    values: Floats
    width: int = 0
    shown: Bools | None = None  # of the values' shape; the others are left empty

    def letters(self, rows: slice) -> Letters:
        words, lengths = shortest_words(self.values[rows].ravel())
        if self.shown is not None:
            lengths *= self.shown[rows].ravel()
        longest = int(lengths.max())
        cells = np.zeros((len(words), max(self.width, longest + 1)), np.uint8)
        cells[:, 0] = cells[:, cells.shape[1] - self.width + 1 :] = _BLANK
        own = np.tri(longest + 1, longest, -1, dtype=bool)[:, ::-1].take(lengths, axis=0)
        np.copyto(cells[:, cells.shape[1] - longest :], words[:, LONGEST - longest :], where=own)
        return cells


Column: TypeAlias = Integers | Fortran | Exact


def format_rows(*columns: Column, prefix: str = "", separator: str = " ") -> Iterator[bytes]:
    """Lines of the columns side by side. Each holds one value per row, or a table of them.

    Fields never touch: one too wide for its column pushes the rest along.
    """
    count = len(columns[0].values)
    for start in range(0, count, _ROWS_AT_ONCE):
        rows = slice(start, min(start + _ROWS_AT_ONCE, count))
        height = rows.stop - start
        parts = [c.letters(rows).reshape(height, -1) for c in columns if c.values.size]
        if not columns[0].width:
            parts[0] = parts[0][:, 1:]
        if separator != " ":
            parts = [np.where(part == _BLANK, np.uint8(ord(separator)), part) for part in parts]
        lead, end = (np.frombuffer(mark.encode(), np.uint8) for mark in (prefix, "\n"))
        parts = [np.broadcast_to(lead, (height, len(lead))), *parts, np.full((height, 1), end)]
        lines = np.concatenate(parts, axis=1).tobytes()
        yield lines.translate(None, b"\0") if b"\0" in lines else lines


def fortran(value: float) -> str:
    """One real as ``0.1234567E+01``. The E stays before three digits, for other readers."""
    if not np.isfinite(value):
        return "NaN" if np.isnan(value) else "-Inf" if value < 0 else "Inf"
    digits, exponent = f"{abs(value):.{_FORTRAN_DIGITS - 1}e}".replace(".", "").split("e")
    return f"{'-' if value < 0 else ''}0.{digits}E{int(exponent) + bool(value):+03d}"


def _decimal(sizes: Floats) -> tuple[Ints, Ints, Bools]:
    """Mantissa and exponent of each size, and where rounding error could make them wrong."""
    ordinary = (sizes > 10.0 ** (1 - _SAFE_EXPONENT)) & (sizes < 10.0 ** (_SAFE_EXPONENT - 2))
    safe = np.where(ordinary, sizes, 0.5)
    exponents = np.floor(np.log10(safe)).astype(np.int64) + 1
    scaled = safe * _scales().take(exponents + _SAFE_EXPONENT)
    rounded = np.rint(scaled)
    doubtful = (np.abs(scaled - rounded) > 0.5 - _TIE) | (~ordinary & (sizes != 0))
    carried = rounded == 10**_FORTRAN_DIGITS
    rounded[carried] = 10 ** (_FORTRAN_DIGITS - 1)
    return (rounded * ordinary).astype(np.int64), exponents + carried, doubtful


def _digits(values: Ints, count: int, padding: int) -> Letters:
    """Each value in ``count`` letters, looked up four at a time."""
    words = _inner_and_leading(padding)
    groups, rest = np.empty((len(values), -(-count // 4)), np.uint32), values
    for group in reversed(range(groups.shape[1])):
        higher = rest // 10_000
        groups[:, group] = words.take(rest - higher * 10_000 + (higher == 0) * 10_000)
        rest = higher
    digits = groups.view(np.uint8)[:, -count:]
    digits[values == 0, -1] = ord("0")
    return digits


def _as_letters(words: list[str]) -> Letters:
    return np.array(words, dtype="S").view(np.uint8).reshape(len(words), -1)


@cache
def _four_digits() -> NDArray[np.uint32]:
    digits = np.indices((10,) * 4, np.uint8).reshape(4, -1).T + ord("0")
    return np.ascontiguousarray(digits).view(np.uint32).ravel()


@cache
def _inner_and_leading(padding: int) -> NDArray[np.uint32]:
    """``_four_digits``, and then the same with ``padding`` for their leading zeros."""
    letters = _four_digits().view(np.uint8).reshape(-1, 4)
    leading = np.where(np.arange(10_000)[:, None] < [1000, 100, 10, 1], np.uint8(padding), letters)
    return np.append(_four_digits(), leading.view(np.uint32))


@cache
def _exponents() -> NDArray[np.uint32]:
    return _words(*(f"E{power:+03d}" for power in range(-_SAFE_EXPONENT, _SAFE_EXPONENT + 1)))


@cache
def _point_and_digits() -> NDArray[np.uint32]:
    letters = _four_digits()[:1000].copy().view(np.uint8)
    letters[::4] = ord(".")
    return letters.view(np.uint32)


def _words(*words: str) -> NDArray[np.uint32]:
    """Words of four letters, each as one item."""
    return np.frombuffer("".join(words).encode(), np.uint32)


@cache
def _scales() -> Floats:
    powers = range(-_SAFE_EXPONENT, _SAFE_EXPONENT + 1)
    return np.array([float(f"1e{_FORTRAN_DIGITS - power}") for power in powers])
