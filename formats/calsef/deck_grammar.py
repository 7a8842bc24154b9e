"""The sections of a deck, as pyparsing grammars. What their numbers mean is for other modules."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

import pyparsing as pp

from gidcompat.formats.calsef.parsed_sections import Section
from gidcompat.formats.text.decoding import BLANKS, Text
from gidcompat.formats.text.grammar import gap, keyword, line_end, number, rows, token

COMMENT = "$#"
ANALYSIS = r"LINEAR[-_]STATIC[^\S\n]*,[^\S\n]*SOLIDS"
TABLES = ("MATERIALS", "ORTHOTROPY", "THERMAL_EXPANSION", "RESTRAINTS", "SPRINGS", "SIDE_SPRINGS")
LOAD_TABLES = ("POINT_LOADS", "SIDE_LOADS", "THERMAL_LOADS")
ATTESTED = ("GEOMETRY", "GEOMETRIA", "Identifier")
_NAMED = ("MATERIAL_NAMES", "PROBES", "SECTIONS")
OPENING = (*ATTESTED, *TABLES, "DIMENSIONS", "TITLE", "LOADS", *_NAMED, "ADAPTIVITY", "END_CALSEF")
_CLOSED = ("GEOMETRY", *TABLES, *LOAD_TABLES, "FACTORS", "LOADS", *_NAMED, "ADAPTIVITY")
KEYWORDS = (*OPENING, *LOAD_TABLES, "SELF_WEIGHT", "FACTORS", *(f"END_{name}" for name in _CLOSED))

NO_ROWS = rf"(?>{BLANKS}(?:[{COMMENT}].*)?\n)*+"
_BREAK = rf"\\{BLANKS}\n{NO_ROWS}(?!{BLANKS}(?i:{'|'.join(KEYWORDS)})\b)"
_CONTINUED = rf"(?m)^(?:[^{COMMENT}=\n]*{_BREAK})+.*"


def join_continued(text: Text) -> Text:
    """The text with each line that ends in a backslash joined to the next. Line numbers stay.

    Lines of assignments are left alone: their grammar passes over a backslash.
    """
    content = text.content
    if (last := content.rfind("\\")) < 0:
        return text
    tail = re.compile(rf".*\n{NO_ROWS}.*").match(content, last)
    end = tail.end() if tail else len(content)

    def joined(lines: re.Match[str]) -> str:
        return re.sub(_BREAK, " ", lines[0]) + "\n" * lines[0].count("\n")

    head, count = re.subn(_CONTINUED, joined, content[:end])
    return Text(head + content[end:], text.path) if count else text


def quoted(words: str) -> str:
    """A title or a name, in JSON's quotes if it would not read back bare."""
    bare = words.isprintable() and words == words.strip() and not re.search(r'^"|\\$', words)
    return words if words and bare else json.dumps(words)


def section(name: str, content: pp.ParserElement) -> pp.ParserElement:
    """``content`` as one Section."""

    def build(_: str, start: int, tokens: pp.ParseResults) -> Section:
        return Section(name, start, tuple(tokens))

    return pp.And([content]).add_parse_action(build)


def line(word: str) -> pp.ParserElement:
    """A keyword on a line of its own."""
    return keyword(word).suppress() + end_of_line()


def block(name: str, content: pp.ParserElement) -> pp.ParserElement:
    return section(name, line(name) - content - line(f"END_{name}"))


def table(name: str) -> pp.ParserElement:
    return block(name, rows(COMMENT))


@cache
def end_of_line() -> pp.ParserElement:
    return line_end(COMMENT)


@cache
def title() -> pp.ParserElement:
    return section("TITLE", token(rf"TITLE{BLANKS}:", "TITLE:").suppress() - _words())


@cache
def assignments() -> pp.ParserElement:
    """``KEY= value``, any number to a line, each as a Section named by its key."""

    def build(_: str, start: int, tokens: pp.ParseResults) -> Section:
        return Section(tokens[0].rstrip("= \t").upper(), start, (tokens[1],))

    value = (number() | token(r"[A-Z]\w*", "a word")).set_name("a value")
    key = token(rf"[A-Z]\w*{BLANKS}=", "KEY=") + token(rf"(?:{_BREAK})?", "\\").suppress()
    comma = token(rf"[,;]?{BLANKS}\\?", "a comma").suppress()
    return pp.ZeroOrMore((key - value).add_parse_action(build) + comma + gap(COMMENT))


@cache
def model_section() -> pp.ParserElement:
    """Any section that describes the model, in a deck or a listing."""
    self_weight = section("SELF_WEIGHT", line("SELF_WEIGHT"))
    factors = block("FACTORS", pp.ZeroOrMore(section("FACTOR", number() - _words())))
    loads = pp.MatchFirst([title(), self_weight, factors, *map(table, LOAD_TABLES)])
    probe = section("PROBE", number() - number("its y") - _words())
    ends = number() - number("its first y") - number("its second x") - number("its second y")
    dimensions = token(rf"DIMENSIONS\b{BLANKS}:?", "DIMENSIONS").suppress() + gap(COMMENT)
    return pp.MatchFirst(
        [
            _geometry(),
            title(),
            section("ANALYSIS", token(ANALYSIS, "LINEAR-STATIC, SOLIDS") - end_of_line()),
            section("DIMENSIONS", dimensions - assignments()),
            *map(table, TABLES),
            block("LOADS", pp.ZeroOrMore(loads)),
            block("MATERIAL_NAMES", pp.ZeroOrMore(section("NAME", number() - _words()))),
            block("PROBES", pp.ZeroOrMore(probe)),
            block("SECTIONS", pp.ZeroOrMore(section("SECTION", ends - _words()))),
            block("ADAPTIVITY", assignments()),
        ]
    )


@cache
def own_deck() -> pp.ParserElement:
    """Our sections, with any others between them."""
    close = section("END_CALSEF", line("END_CALSEF"))
    return _deck(model_section() | close, (*OPENING, ANALYSIS))


@cache
def foreign_deck() -> pp.ParserElement:
    """The geometry and the trailer, among lines that are not interpreted."""
    return _deck(_geometry(), ATTESTED)


def _deck(known: pp.ParserElement, openings: Iterable[str]) -> pp.ParserElement:
    banner = token(rf"CALSEF{BLANKS}:.*", "a line that starts with 'CALSEF:'").suppress()
    trailer = token(rf"Identifier\b{BLANKS}:?", "Identifier").suppress() - rows(COMMENT)
    others = token(rf"\S.*\n(?>(?!{BLANKS}(?:{'|'.join(openings)})\b).*\n)*+", "a section")
    sections = known | section("Identifier", trailer) | section("", others.suppress())
    return gap(COMMENT) + banner + end_of_line() + pp.ZeroOrMore(sections)


@cache
def _geometry() -> pp.ParserElement:
    """Only the English keywords are attested, so a Spanish deck that fails here is searched."""
    spanish = [line("GEOMETRIA"), rows(COMMENT), line("FIN_GEOMETRIA")]
    return table("GEOMETRY") | section("GEOMETRY", pp.And(spanish))


def _words() -> pp.ParserElement:
    """The rest of the line, as ``quoted`` writes it."""

    def unquoted(_: str, __: int, tokens: pp.ParseResults) -> list[str]:
        words = tokens[0].strip()
        with suppress(ValueError):
            return [json.loads(words) if words.startswith('"') else words]
        return [words]

    return (token(".*", "text") + end_of_line()).add_parse_action(unquoted)
