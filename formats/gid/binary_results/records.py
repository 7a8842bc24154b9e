"""Split a binary results file into its lines of text and its tables of numbers.

The file is a mark for the byte order, and then each line of the text format as its length and its
bytes. Only the tables are raw 32-bit numbers. They state no size: a closing line ends each.
"""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from gidcompat.formats.text.decoding import Text, excerpt
from gidcompat.model.errors import FormatError, StrPath, warn

WORD = 4  # bytes
_BYTE_ORDER_MARK = 0x91D
_LONGEST_LINE = 1 << 16
_BANNER = re.compile(r"GiDPostEx1\.[0-9]")
_TABLE = re.compile(r"\s*(Coordinates|Elements|Values)\b(.*)", re.IGNORECASE)
_GIVEN = re.compile(r"\s*Natural\s+Coordinates\W*Given", re.IGNORECASE)
_POINT_COUNT = re.compile(r"\s*Number\s+Of\s+Gauss\s+Points\W*([0-9]{1,9})", re.IGNORECASE)


@dataclass(frozen=True)
class RawTable:
    """Numbers whose layout only the heading above them can tell."""

    offset: int
    integers: NDArray[np.int32]
    reals: NDArray[np.float32]  # the same bytes


@dataclass(eq=False)
class TextSkeleton(Text):
    """The file in the text format, with empty tables. Its "line numbers" are byte offsets."""

    offsets: list[int] = field(default_factory=list)  # of each line
    tables: dict[int, RawTable] = field(default_factory=dict)  # by the offset of the closing line

    def line_at(self, offset: int) -> int:
        return self.offsets[super().line_at(offset) - 1]

    def warn(self, cause: str, offset: int) -> None:
        warn(f"at byte {self.line_at(offset)}: {cause}", self.path)

    def table_before(self, offset: int) -> RawTable:
        """The table whose closing line is at this place in the text."""
        if (table := self.tables.get(self.line_at(offset))) is None:
            raise self.error("expected a table of numbers", offset)
        return table


def text_skeleton(data: bytes, path: StrPath) -> TextSkeleton:
    """An error has the offset in place of a line number."""
    records = _Records(data, path)
    if not _BANNER.fullmatch(banner := records.line()):
        raise FormatError(f"expected GiDPostEx1.1 or 1.2, but found {excerpt(banner)}", path, WORD)
    lines, tables, points = [("GiD Post Results File 1.0", WORD)], {}, 0
    while (start := records.offset) < len(data):
        line = records.line()
        if opening := _TABLE.match(line):
            if opening[2].lower().split() != ["-1", "indexed"]:
                raise FormatError(f"the layout {excerpt(line)} is not known", path, start)
            line, table = opening[1], records.table(opening[1])
            tables[records.offset] = table
        elif count := _POINT_COUNT.match(line):
            points = int(count[1])
        lines.append((line, start))
        if _GIVEN.match(line):
            lines += [(row, start) for row in _natural_coordinates(records, points)]
    content = "".join(f"{line}\n" for line, _ in lines)
    return TextSkeleton(content, path, offsets=[offset for _, offset in lines], tables=tables)


class _Records:
    def __init__(self, data: bytes, path: StrPath) -> None:
        self.data, self.path, self.offset = data, path, WORD
        self.order = "<" if int.from_bytes(data[:WORD], "little") == _BYTE_ORDER_MARK else ">"

    def error(self, cause: str) -> FormatError:
        return FormatError(cause, self.path, self.offset)

    def line(self) -> str:
        start = self.offset + WORD
        length = int.from_bytes(
            self.data[self.offset : start], "little" if self.order == "<" else "big"
        )
        if start > len(self.data) or len(self.data) - start < length <= _LONGEST_LINE:
            raise self.error("the file ends within a line: it may be truncated")
        raw = self.data[start : start + min(length, _LONGEST_LINE)]
        if len(raw) != length or not raw.endswith(b"\0") or b"\0" in raw.rstrip(b"\0"):
            raise self.error("expected a line of text: the file is damaged, or of another layout")
        self.offset = start + length
        try:
            text = raw.decode()
        except UnicodeError:
            text = raw.decode("cp1252", "replace")
        return re.sub(r"[\0\r\n]", " ", text).rstrip()

    def table(self, name: str) -> RawTable:
        """Everything up to the line ``End name``, which is left to be read."""
        found = re.compile(rb"[Ee](?i:nd *%s)" % name.encode()).search(
            self.data, self.offset + WORD
        )
        if not found:
            raise self.error(f"this table has no End {name}: the file is truncated or damaged")
        start, (count, rest) = self.offset, divmod(found.start() - WORD - self.offset, WORD)
        if rest:
            raise self.error(f"this table of {name} is no whole count of numbers: it is damaged")
        self.offset += count * WORD
        integers = np.frombuffer(self.data, f"{self.order}i4", count, start)
        return RawTable(start, integers, integers.view(f"{self.order}f4"))


def _natural_coordinates(records: _Records, points: int) -> list[str]:
    """The given positions of Gauss points, as rows of text."""
    reals = records.table("GaussPoints").reals
    if not points or len(reals) not in (points, 2 * points, 3 * points):
        raise records.error(f"{len(reals)} coordinates do not fit {points} Gauss points")
    return [" ".join(map(str, row)) for row in reals.reshape(points, -1)]
