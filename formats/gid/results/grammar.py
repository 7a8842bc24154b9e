"""The grammar of GiD's results format. It turns a text into a list of statements."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import pyparsing as pp

from gidcompat.formats.gid import shared_grammar
from gidcompat.formats.gid.mesh.reader import mesh_or_group
from gidcompat.formats.gid.results.gauss_and_ranges import gauss_points, ranges_table
from gidcompat.formats.gid.results.headings import Heading, heading
from gidcompat.formats.text import grammar
from gidcompat.formats.text.decoding import Text
from gidcompat.formats.text.grammar import keyword, line_end
from gidcompat.model.errors import FormatError

_STRETCH = 1 << 16


@dataclass(slots=True)
class Values:
    """A Result or a ResultGroup, with its numbers still unread."""

    heading: Heading
    step: float
    offset: int
    block: slice


@dataclass(frozen=True)
class Include:
    name: str
    offset: int


@dataclass(frozen=True)
class OnGroup:
    """What follows is on this group of the mesh; on none, if the name is empty."""

    name: str


def statements(text: Text) -> list[object]:
    """Values, GaussPoints, RangesTable, Include, OnGroup and MeshGroup, in the file's order."""
    return list(grammar.parse(_file(), text))


@cache
def _file() -> pp.ParserElement:
    banner = grammar.token(r"GiD[ \t]+Post[ \t]+Results?[ \t]+File\b.*", "GiD Post Results File")
    needless = banner | keyword("End Result", "End ResultGroup")
    result = (
        shared_grammar.here()
        + heading()
        - line_end()
        - grammar.span()
        - shared_grammar.ending("Values")
    )
    result.add_parse_action(lambda _, __, found: Values(found[1], found[2], found[0], found[3]))
    include = (
        shared_grammar.here() + keyword("include") - shared_grammar.name("a file name") - line_end()
    )
    include.add_parse_action(lambda _, __, found: Include(found[2], found[0]))
    inner = _AnotherStep() | result | gauss_points() | ranges_table() | include
    start = keyword("OnGroup") - shared_grammar.name("the group's name") - line_end()
    start.add_parse_action(lambda _, __, found: OnGroup(found[1]))
    finish = shared_grammar.ending("OnGroup")
    finish.add_parse_action(lambda _, __, ___: OnGroup(""))
    on_group = start - pp.ZeroOrMore(inner) - finish
    statement = inner | on_group | needless.suppress() - line_end() | mesh_or_group()
    end = grammar.file_end().set_name("Result, GaussPoints or another keyword of a results file")
    return grammar.gap() + pp.ZeroOrMore(statement) + end


class _AnotherStep(grammar.Leaf):
    """A short cut for files of many steps, whose headings differ in the step alone.

    The grammar parses each distinct heading once. Whatever is unusual or wrong does not match
    here, and is left to the full rule. A file of 3,000 small steps reads over ten times as fast
    (benchmarks/fast_paths.py).
    """

    def __init__(self) -> None:
        super().__init__("Result")
        name = r"""(?:"[^"\n]*+"|[^\s"{'#]++)[ \t]++"""
        self.opening = re.compile(
            rf"(Result[ \t]++{name}{name}|ResultGroup[ \t]++{name})([-+.0-9E]++)"
            r"([ \t].*+\n(?:.*+\n){0,99}?[ \t]*+Values)[ \t]*+\n",
            re.IGNORECASE,
        )
        self.closing = re.compile(
            rf"[ \t]*+End[ \t]++Values[ \t]*+\n{grammar.gap_pattern('#')}", re.IGNORECASE
        )
        self.step = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[Ee][-+]?[0-9]+)?")

    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        found = []
        while opening := self.opening.match(instring, loc):
            known = _parsed(f"{opening[1]}0{opening[3]}\n")
            closing = self.closing.match(instring, _line_with_v(instring, opening.end()))
            if not (known and closing and self.step.fullmatch(opening[2])):
                break
            block = slice(opening.end(), closing.start())
            found.append(Values(known, float(opening[2]), loc, block))
            loc = closing.end()
        if not found:
            raise pp.ParseException(instring, loc, self.errmsg, self)
        return loc, found


def _line_with_v(content: str, start: int) -> int:
    """Where the next line with a V begins: no number has one, so this is End Values.

    Searching for one letter reads files 1.3 to 2 times as fast as finding the end of the rows.
    """
    for near in range(start, len(content), _STRETCH):
        capital = content.find("V", near, near + _STRETCH)
        small = content.find("v", near, near + _STRETCH if capital < 0 else capital)
        if max(capital, small) >= 0:
            return content.rfind("\n", 0, capital if small < 0 else small) + 1
    return len(content)


@lru_cache(maxsize=1024)
def _parsed(lines: str) -> Heading | None:
    try:
        found: Heading = grammar.parse(_heading_alone(), Text(lines, ""))[0]
    except FormatError:
        return None
    return found


@cache
def _heading_alone() -> pp.ParserElement:
    return heading() + grammar.file_end()
