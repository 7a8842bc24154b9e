"""A deck or a listing once it is parsed: keywords, each with what belongs to it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text.decoding import Text


@dataclass(frozen=True, eq=False)
class Section:
    """A keyword, and the rows, text or sections that belong to it."""

    name: str  # empty for lines that are not ours
    start: int  # where it begins in the text
    body: tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Sections:
    """The sections of a file, or those inside one of them."""

    text: Text
    items: tuple[Section, ...]

    def __contains__(self, name: str) -> bool:
        return bool(self.named(name))

    def named(self, name: str) -> list[Section]:
        return [section for section in self.items if section.name == name]

    def inside(self, section: Section) -> "Sections":
        return Sections(self.text, section.body)

    def only(self, name: str) -> Section | None:
        """A section that may not be repeated."""
        found = self.named(name)
        if len(found) > 1:
            first = self.text.line_at(found[0].start)
            raise self.text.error(
                f"{name} is repeated; it is first on line {first}", found[1].start
            )
        return found[0] if found else None

    def rows(self, name: str) -> Rows | None:
        """The rows of every section of that name, as one table; None if there are none."""
        tables: list[Rows] = [each.body[0] for each in self.named(name) if len(each.body[0])]
        if len(tables) < 2:
            return tables[0] if tables else None
        return replace(
            tables[0],
            values=np.concatenate([table.values for table in tables]),
            counts=np.concatenate([table.counts for table in tables]),
            offsets=np.concatenate([table.lines for table in tables])
            - self.text.line_at(tables[0].start),
        )

    def title(self, default: str) -> str:
        section = self.only("TITLE")
        return str(section.body[0]) if section else default
