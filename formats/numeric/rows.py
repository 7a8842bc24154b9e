"""A block of rows of numbers, as arrays that remember their lines."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from gidcompat.formats.numeric.fixed_width import split_evenly
from gidcompat.formats.numeric.parse_plain import Counts
from gidcompat.formats.text.decoding import Text
from gidcompat.model.arrays import Bools, Floats, Ints, positions
from gidcompat.model.errors import FormatError, warn

LARGEST_ID = 2**53 - 1  # beyond it a float no longer holds every whole number
_ROWS_AT_ONCE = 1 << 14


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of numbers, of any widths. Blank and comment lines are not rows."""

    text: Text
    start: int  # where the block begins in the text
    values: Floats  # every number, row after row
    counts: Counts  # per row, how many it has
    offsets: Counts  # per row, the lines between the block's beginning and it

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, chosen: slice | Bools) -> Self:
        kept = np.zeros(len(self), dtype=bool)
        kept[chosen] = True
        values = self.values[np.repeat(kept, self.counts)]
        return replace(self, values=values, counts=self.counts[kept], offsets=self.offsets[kept])

    @cached_property
    def starts(self) -> Ints:
        """Where each row begins in ``values``."""
        return np.cumsum(self.counts, dtype=np.int64) - self.counts

    @property
    def lines(self) -> Ints:
        """Each row's line in the file."""
        return self.offsets.astype(np.int64) + self.text.line_at(self.start)

    def error(self, row: int, cause: str) -> FormatError:
        return FormatError(cause, self.text.path, int(self.lines[row]))

    def warn(self, row: int, cause: str) -> None:
        warn(cause, self.text.path, int(self.lines[row]))

    def refuse(self, wrong: Bools, cause: str) -> None:
        """Raise at the first row that is ``wrong``, anywhere along it."""
        if wrong.any():
            raise self.error(int(np.argwhere(wrong)[0, 0]), cause)

    def table(self, widths: int | Collection[int], what: str) -> Floats:
        """The rows as one array. All have the same width, which is one of ``widths``."""
        allowed = [widths] if isinstance(widths, int) else sorted(widths)
        if not len(self):
            return np.empty((0, allowed[0]))
        width = int(self.counts[0])
        if width not in allowed or (self.counts != width).any():
            usual = int(np.bincount(self.counts).argmax())
            if (self.counts == usual).sum() > (self.counts == width).sum():
                width = usual
            return self.padded([width] if width in allowed else allowed, what)
        return self.values.reshape(-1, width)

    def padded(self, widths: Collection[int], what: str, fill: float = 0.0) -> Floats:
        """The rows as one array. Each has any of ``widths``, and is padded with ``fill``."""
        wrong = ~np.isin(self.counts, list(widths))
        table = np.full((len(self), max(widths)), fill)
        kept = self[~wrong] if wrong.any() else self
        table[np.arange(max(widths)) < (self.counts * ~wrong)[:, None]] = kept.values
        for row, line in zip(np.flatnonzero(wrong), self[wrong].written(), strict=True):
            if (split := split_evenly(line, widths)) is None:
                needed = " or ".join(map(str, sorted(widths)))
                cause = f"this row of {what} has {self.counts[row]} numbers, but needs {needed}"
                raise self.error(int(row), cause)
            table[row, : len(split)] = split
        return table

    def written(self) -> Iterator[str]:
        """Each row as the file has it."""
        content, start, passed = self.text.content, self.start, 0
        for offset in self.offsets.tolist():
            for _ in range(offset - passed):
                start = content.index("\n", start) + 1
            passed = offset
            yield content[start : content.index("\n", start)]

    def integers(self, columns: Floats, what: str) -> Ints:
        """Columns of the table that must hold whole numbers."""
        whole = np.empty(columns.shape, np.int64)
        with np.errstate(invalid="ignore"):
            for part in _pieces(columns.shape):
                numbers = columns[part].copy()
                whole[part] = exact = numbers.astype(np.int64)
                if np.abs(numbers).max() > LARGEST_ID or (exact != numbers).any():
                    wrong = ~(np.abs(columns) <= LARGEST_ID) | (columns != np.rint(columns))
                    cause = f"{what} must be a whole number of at most 15 digits"
                    self.refuse(wrong, f"{cause}, not {columns[wrong][0]:g}")
        return whole

    def ids(self, column: Floats, what: str) -> Ints:
        """A column of whole numbers, none repeated. ``what`` is ``node``, say."""
        ids = self.integers(column, f"the {what} number")
        if (row := first_repeat(ids)) is not None:
            first = self.lines[np.argmax(ids == ids[row])]
            raise self.error(row, f"{what} {ids[row]} is repeated; it is first on line {first}")
        return ids

    def finite(self, columns: Floats, what: str) -> Floats:
        """Columns of the table that must be neither NaN nor infinite."""
        self.refuse(~np.isfinite(columns), f"{what} is not a finite number")
        return columns

    def look_up(self, known: Ints, wanted: Ints, what: str, owners: Ints | None = None) -> Ints:
        """Where each ``wanted`` id stands in ``known``. ``owners`` are the rows' element ids."""
        found = positions(known, wanted)
        if (found < 0).any():
            row = int(np.argwhere(found < 0)[0, 0])
            owner = "this row" if owners is None else f"element {owners[row]}"
            cause = f"{owner} names {what} {wanted[found < 0][0]}, which is not defined"
            raise self.error(row, cause)
        return found


def _pieces(shape: tuple[int, ...]) -> Iterator[tuple[slice | int, ...]]:
    """Stretches of single columns: whole tables add a fifth to the peak memory of a deck."""
    for start in range(0, shape[0], _ROWS_AT_ONCE):
        for column in np.ndindex(shape[1:]):
            yield slice(start, start + _ROWS_AT_ONCE), *column


def first_repeat(ids: Ints) -> int | None:
    """The index of the first id that repeats an earlier one."""
    if (ids[1:] > ids[:-1]).all():
        return None
    order = np.argsort(ids, kind="stable")
    repeats = order[1:][np.diff(ids[order]) == 0]
    return int(repeats.min()) if len(repeats) else None
