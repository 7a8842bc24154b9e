"""From the rows of a Values block to an id and values per row."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from gidcompat.formats.numeric.parse_plain import Counts
from gidcompat.formats.numeric.rows import Rows
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.post.post_results import GaussPoints, Location

_WORTH_KEEPING = 200_000  # rows; in a longer block the checks cost less than the memory
_FEWEST_CONTROL_POINTS: Mapping[Location, int] = {
    "OnNurbsLine": 2,
    "OnNurbsSurface": 4,
    "OnNurbsVolume": 8,
}


@dataclass(frozen=True, eq=False)
class Layout:
    """The rows and ids of a block that passed every check.

    Later steps mostly repeat them, and skip the checks. A file of many small steps then reads
    nearly twice as fast (benchmarks/fast_paths.py).
    """

    counts: bytes
    firsts: bytes  # each node's or element's first number
    ids: Ints
    entities: int
    width: int

    @classmethod
    def of(cls, rows: Rows, ids: Ints, table: Floats, points: GaussPoints | None) -> Self | None:
        """None unless the block is each entity's id, once, and then its values."""
        entities = len(ids) // (points.count if points else 1)
        if (
            not 0 < len(rows) == len(ids) < _WORTH_KEEPING
            or len(rows.values) != entities + table.size
        ):
            return None
        firsts = rows.values.reshape(entities, -1)[:, 0]
        return cls(rows.counts.tobytes(), firsts.tobytes(), ids, entities, table.shape[1])

    def table(self, rows: Rows) -> Floats | None:
        """The values of another block, if it has this layout."""
        if rows.counts.tobytes() != self.counts:
            return None
        table = rows.values.reshape(self.entities, -1)
        return (
            table[:, 1:].reshape(-1, self.width) if table[:, 0].tobytes() == self.firsts else None
        )


def one_row_each(rows: Rows, widths: Collection[int], entity: str) -> tuple[Ints, Floats]:
    """Rows ``id values``. ``widths`` are the usual ones; any other will do if all rows have it."""
    width = int(rows.counts[0])
    allowed = {usual + 1 for usual in widths}
    if width > 1 and width not in allowed and (rows.counts == width).all():
        allowed = {width}
    table = rows.table(allowed, "values (with its id)")
    return rows.ids(table[:, 0], entity), table[:, 1:]


def gauss_rows(rows: Rows, widths: Collection[int], count: int) -> tuple[Ints, Floats]:
    """``count`` rows per element. Its id begins the first, begins each, or stands above them."""
    if count == 1:
        return one_row_each(rows, widths, "element")
    first = int(rows.counts[0])
    if first == 1:
        width = int(rows.counts[min(1, len(rows) - 1)])
        return _by_element(rows, count, width, id_above=True)
    if (rows.counts[:count] == first).all():
        if len(rows) > 1 and rows.values[0] == rows.values[first]:
            return _numbered_throughout(rows, count, first - 1)
        # All of an element's points on one row; unless the row could be a single point.
        if (first - 1) / count in widths and first - 1 not in widths:
            ids, values = one_row_each(rows, [first - 1], "element")
            return np.repeat(ids, count), values.reshape(len(ids) * count, -1)
    return _by_element(rows, count, first - 1, id_above=False)


def nurbs_rows(rows: Rows, location: Location) -> tuple[Ints, Floats]:
    """An id alone on its line, then a row for each control point."""
    heads = rows.counts == 1 if (rows.counts > 1).any() else _scalar_heads(rows, location)
    rows[:1].refuse(~heads[:1], "NURBS values must begin with an id alone on its line")
    rows.refuse(heads & np.append(heads[1:], True), "this id has no values: it may be truncated")
    ids = rows[heads].ids(rows.values[rows.starts[heads]], "entity")
    values = rows[~heads]
    table = values.table(np.unique(values.counts).tolist(), "values")
    return ids[np.cumsum(heads)[~heads] - 1], table


def _by_element(rows: Rows, count: int, width: int, id_above: bool) -> tuple[Ints, Floats]:
    period = count + id_above
    expected = np.full(len(rows), width, np.int32)
    expected[::period] = 1 if id_above else width + 1
    _check_pattern(rows, expected, period, count)
    table = rows.values.reshape(-1, 1 + count * width)
    ids = _first_rows(rows, period).ids(table[:, 0], "element")
    return np.repeat(ids, count), table[:, 1:].reshape(-1, width)


def _numbered_throughout(rows: Rows, count: int, width: int) -> tuple[Ints, Floats]:
    _check_pattern(rows, np.full(len(rows), width + 1, np.int32), count, count)
    table = rows.values.reshape(-1, width + 1)
    ids = np.repeat(_first_rows(rows, count).ids(table[::count, 0], "element"), count)
    rows.refuse(ids != table[:, 0], f"the element before this row lacks some of its {count} points")
    return ids, table[:, 1:]


def _first_rows(rows: Rows, period: int) -> Rows:
    """Each element's first row, only for error messages to name its line."""
    return Rows(rows.text, rows.start, rows.values, rows.counts[::period], rows.offsets[::period])


def _check_pattern(rows: Rows, expected: Counts, period: int, count: int) -> None:
    wrong = rows.counts != expected
    if wrong.any():
        row = int(wrong.argmax())
        cause = f"this row of values has {rows.counts[row]} numbers, but needs {expected[row]}"
        raise rows.error(row, f"{cause}: each element has {count} Gauss points, a row for each")
    if len(rows) % period:
        cause = f"the last element lacks some of its {count} Gauss points: the block is truncated"
        raise rows.error(len(rows) - 1, cause)


def _scalar_heads(rows: Rows, location: Location) -> Bools:
    """The ids among scalar values: those written as whole numbers, unless values are as well."""
    whole = [n for n, row in enumerate(rows.written()) if re.fullmatch(r"\s*-?[0-9]+\s*", row)]
    fewest = _FEWEST_CONTROL_POINTS[location]
    numbers = rows.values[whole]
    crowded = (np.diff([*whole, len(rows)]) <= fewest).any()
    if crowded or (numbers < 1).any() or len(set(numbers)) < len(numbers):
        heads = whole[:1]
        for row in whole[1:]:
            if heads[-1] + fewest < row < len(rows) - fewest:
                heads += [row] if rows.values[row] == rows.values[heads[-1]] + 1 else []
        cause = "some scalar NURBS values look like ids; the ids are taken to rise one by one"
        rows.warn(0, cause)
        whole = heads
    return np.isin(np.arange(len(rows)), whole)
