"""Numbers taken in turn from a binary file or from text. Every count is checked first."""

import struct
from abc import ABC, abstractmethod
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike, NDArray

from gidcompat.formats.drawing.sketch import MAX_COORDINATE
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text.gzip_input import read_bytes
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import FormatError


class NumberStream(ABC):
    """``what`` names the thing that is read, for an error."""

    offset = 0

    @abstractmethod
    def error(self, cause: str, offset: int | None = None) -> FormatError: ...

    @abstractmethod
    def integers(self, count: int, what: str) -> tuple[int, ...]: ...

    @abstractmethod
    def _reals(self, count: int, what: str, single: bool) -> Floats: ...

    def integer(self, what: str) -> int:
        return self.integers(1, what)[0]

    def reals(self, count: int, what: str, single: bool = False) -> Floats:
        start = self.offset
        values = self._reals(count, what, single)
        if not (np.abs(values) <= MAX_COORDINATE).all():
            raise self.error(f"{what} has a number that is not finite, or is too large", start)
        return values

    def _check_room(self, count: int, room: int, what: str) -> None:
        if count < 0:
            raise self.error(f"{what} has a negative count, {count}")
        if count > room:
            raise self.error(f"the file ends within {what}: it is truncated, or a count is wrong")


class ByteStream(NumberStream):
    """A little-endian file with no alignment."""

    def __init__(self, path: Path) -> None:
        self.path, self.data = path, read_bytes(path)

    @property
    def left(self) -> int:
        return len(self.data) - self.offset

    def error(self, cause: str, offset: int | None = None) -> FormatError:
        return FormatError(
            f"at byte {self.offset if offset is None else offset}: {cause}", self.path
        )

    def skip(self, count: int, size: int, what: str) -> int:
        """Pass ``count`` items of ``size`` bytes, and give the offset of the first."""
        self._check_room(count, self.left // size, what)
        start, self.offset = self.offset, self.offset + count * size
        return start

    def peek(self) -> int | None:
        """The next integer; None at the end."""
        return struct.unpack_from("<i", self.data, self.offset)[0] if self.left >= 4 else None

    def integers(self, count: int, what: str) -> tuple[int, ...]:
        start = self.skip(count, 4, what)
        return struct.unpack_from(f"<{count}i", self.data, start)

    def records(self, count: int, layout: DTypeLike, what: str) -> NDArray[np.void]:
        start = self.skip(count, np.dtype(layout).itemsize, what)
        return np.frombuffer(self.data, layout, count, start)

    def end_mark(self, what: str) -> None:
        if mark := self.integer(what):
            raise self.error(f"expected the 0 that ends {what}, but found {mark}", self.offset - 4)

    def string(self, what: str) -> str:
        """A length that counts the final NUL, then the bytes: UTF-8, or Western before GiD 10."""
        start = self.skip(self.integer(what), 1, what)
        raw = self.data[start : self.offset]
        if raw and raw[-1]:
            raise self.error(f"{what} is not a text of the stated length", start - 4)
        raw = raw.partition(b"\0")[0]
        try:
            return raw.decode()
        except UnicodeError:
            return raw.decode("cp1252", "replace")

    def _reals(self, count: int, what: str, single: bool) -> Floats:
        with np.errstate(invalid="ignore"):  # a signalling NaN
            return self.records(count, "<f4" if single else "<f8", what).astype(np.float64)


class TextStream(NumberStream):
    """The numbers of a block of rows, wherever its lines break."""

    def __init__(self, rows: Rows, path: Path) -> None:
        self.rows, self.path = rows, path

    def error(self, cause: str, offset: int | None = None) -> FormatError:
        ends = np.cumsum(self.rows.counts)[:-1]
        row = np.searchsorted(ends, self.offset if offset is None else offset, side="right")
        return FormatError(cause, self.path, int(self.rows.lines[row]) if len(self.rows) else None)

    def integers(self, count: int, what: str) -> tuple[int, ...]:
        start, values = self.offset, self.reals(count, what)
        if (values != values.round()).any() or (np.abs(values) >= 2**31).any():
            raise self.error(f"{what} needs whole numbers", start)
        return tuple(map(int, values))

    def _reals(self, count: int, what: str, single: bool) -> Floats:
        self._check_room(count, len(self.rows.values) - self.offset, what)
        self.offset += count
        return self.rows.values[self.offset - count : self.offset]
