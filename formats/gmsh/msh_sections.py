"""The sections of a Gmsh mesh file, whatever its version."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import pyparsing as pp

from gidcompat.formats.numeric.parse_block import read_rows
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text.decoding import Text
from gidcompat.formats.text.grammar import (
    current_text,
    file_end,
    gap,
    integer,
    line_end,
    parse,
    token,
)


class MshSection(NamedTuple):
    """What stands between ``$Name`` and ``$EndName``."""

    name: str
    text: Text
    start: int
    end: int
    unpacked: Rows | None = None  # in a binary file, the rows that a text file would have

    def rows(self) -> Rows:
        """Its numbers, the first row being its header."""
        if self.unpacked is not None:
            return self.unpacked
        rows = read_rows(self.text, self.start, self.end, comment="")
        if not len(rows):
            raise self.text.error(f"${self.name} is empty", self.start)
        return rows

    def counted_rows(self) -> Rows:
        """The rows after a count of them."""
        rows = self.rows()
        check_count(rows, rows[:1].table(1, f"${self.name}")[0, 0], len(rows) - 1)
        return rows[1:]


def check_count(rows: Rows, stated: float, found: int) -> None:
    if stated != found:
        raise rows.error(0, f"{stated:.0f} are announced here, but {found} follow")


def read_sections(text: Text) -> dict[str, MshSection]:
    """The sections by their names, in lower case. Of results, only the first is kept."""
    sections: dict[str, MshSection] = {}
    for section in parse(_file(), text):
        key = section.name.lower()
        if sections.setdefault(key, section) is not section and key in ("nodes", "elements"):
            raise text.error(
                f"a second ${section.name}: give one mesh to a file", section.start - 1
            )
    return sections


def physical_names(sections: Mapping[str, MshSection]) -> dict[tuple[int | None, int], str]:
    """By dimension and tag. Version 2.0 gives no dimension."""
    if (section := sections.get("physicalnames")) is None:
        return {}
    rows = parse(_names(), section.text, section.start)
    return {(row[0] if len(row) == 3 else None, row[-2]): row[-1][1:-1] for row in rows}


class _SectionToken(pp.Token):
    """One token: its body may be a hundred megabytes."""

    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> tuple[int, MshSection]:
        opening = re.compile(r"\$(\w+)[^\S\n]*\n").match(instring, loc)
        if not opening:
            raise pp.ParseException(instring, loc, self.errmsg, self)
        name = opening[1]
        closing = re.compile(rf"\$(?i:End{name})\b").search(instring, opening.end())
        if not closing:
            raise current_text().error(f"${name} has no $End{name}: the file may be truncated", loc)
        return closing.end(), MshSection(name, current_text(), opening.end(), closing.start())


@cache
def _file() -> pp.ParserElement:
    section = _SectionToken().set_name("a section such as $Nodes")
    return pp.ZeroOrMore(gap("") + ~file_end() - section)


@cache
def _names() -> pp.ParserElement:
    row = pp.Group(integer() - pp.Opt(integer()) + token(r'".*"', "a name in quotes"))
    end = token(r"\$End", "a physical name").suppress()
    return gap("") + integer().suppress() + line_end("") + pp.ZeroOrMore(row - line_end("")) + end
