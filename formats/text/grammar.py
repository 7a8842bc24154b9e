"""Pieces of pyparsing grammars for formats made of lines.

No piece here passes a line end unless it says so, and none touches pyparsing's global settings.
"""

import re
from contextvars import ContextVar
from typing import Any

import pyparsing as pp

from gidcompat.formats.numeric import number_syntax
from gidcompat.formats.numeric.parse_block import end_of_rows, read_rows
from gidcompat.formats.text.decoding import BLANKS, Text, excerpt

_text: ContextVar[Text] = ContextVar("text")


def parse(grammar: pp.ParserElement, text: Text, start: int = 0) -> pp.ParseResults:
    """Match ``grammar`` at ``start``. A mismatch is a FormatError with the line."""
    outer = _text.set(text)
    try:
        anchored = _Jump(start) + grammar if start else grammar
        return anchored.parse_with_tabs().parse_string(text.content)
    except pp.ParseBaseException as error:
        raise text.error(_cause(error, text), _next_word(text, error.loc)) from None
    finally:
        _text.reset(outer)


def current_text() -> Text:
    """The text being parsed, for a parse action that raises or warns."""
    return _text.get()


def token(pattern: str, name: str) -> pp.ParserElement:
    """What matches ``pattern``, in any case, after blanks. Errors say ``expected <name>``."""
    return _RegexToken(rf"{BLANKS}({pattern})", name)


def keyword(*spellings: str) -> pp.ParserElement:
    """A whole word, in any case and any of its spellings. It gives the first spelling."""
    choices = "|".join(r"[^\S\n]*".join(map(re.escape, words.split())) for words in spellings)
    return _RegexToken(rf"{BLANKS}({choices})(?!\w)", spellings[0], constant=spellings[0])


def integer(name: str = "a whole number") -> pp.ParserElement:
    return token(r"[-+]?[0-9]{1,15}(?![\w.])", name).add_parse_action(_to_int)


def number(name: str = "a number") -> pp.ParserElement:
    """A real in any spelling. A comma between digits is a decimal comma."""
    comma = r"[-+]?[0-9]+,[0-9]+(?:[ED][-+]?[0-9]+)?"
    pattern = rf"(?:{comma}(?!,[0-9])|{number_syntax.NUMBER})(?![\w.])"
    return token(pattern, name).add_parse_action(_to_float)


def skip(pattern: str, name: str) -> pp.ParserElement:
    """What matches ``pattern``, which has no groups. It may pass line ends, and gives nothing."""
    return _RegexToken(pattern, name)


def gap(comment: str = "#") -> pp.ParserElement:
    """Any blank and comment lines, and the next line's indentation."""
    return _RegexToken(gap_pattern(comment), "a comment")


def line_end(comment: str = "#") -> pp.ParserElement:
    """The end of a line, and the ``gap`` after it."""
    remark = rf"(?:[{re.escape(comment)}].*)?" if comment else ""
    return _RegexToken(rf"{BLANKS}{remark}\n{gap_pattern(comment)}", "the end of the line")


def file_end() -> pp.ParserElement:
    return _RegexToken(r"\s*+\Z", "the end of the file")


def rows(comment: str = "#") -> pp.ParserElement:
    """All lines up to the next that begins with a word, as one Rows; there may be none."""
    return _RowsToken(comment)


def gap_pattern(comment: str) -> str:
    return rf"(?>\s++|[{re.escape(comment)}].*)*+" if comment else r"\s*+"


def span(comment: str = "#", stop: str = "") -> pp.ParserElement:
    """Like ``rows``, but gives only the slice of the text, to be read later with others."""
    return _SpanToken(comment, stop)


class Leaf(pp.Token):
    """Base of a token that does its own matching, blanks included."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.leave_whitespace().set_name(name)
        self.mayIndexError = False


class _RegexToken(Leaf):
    """Like ``pp.Regex``, but gives the first group only, and compiles on first use."""

    def __init__(self, pattern: str, name: str, constant: str | None = None) -> None:
        super().__init__(name)
        self.pattern, self.constant = pattern, constant
        self.compiled: re.Pattern[str] | None = None

    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        self.compiled = self.compiled or re.compile(self.pattern, re.IGNORECASE)
        found = self.compiled.match(instring, loc)
        if not found:
            raise pp.ParseException(instring, loc, self.errmsg, self)
        return found.end(), (self.constant or found[1]) if self.compiled.groups else []


class _SpanToken(Leaf):
    def __init__(self, comment: str, stop: str = "") -> None:
        super().__init__("rows of numbers")
        self.comment, self.stop = comment, stop

    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        end = end_of_rows(instring, loc, self.comment, self.stop)
        line_start = instring.rfind("\n", 0, loc) + 1
        indented = instring[line_start:loc].isspace()  # fixed columns count from the margin
        return end, [slice(line_start if indented else loc, end)]


class _RowsToken(_SpanToken):
    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        end, (block,) = super().parseImpl(instring, loc)
        return end, [
            read_rows(current_text(), block.start, end, self.comment)
        ] if do_actions else []


class _Jump(Leaf):
    def __init__(self, offset: int) -> None:
        super().__init__("the start")
        self.offset = offset

    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        return self.offset, []


def _to_int(_: str, __: int, words: pp.ParseResults) -> int:
    return int(words[0])


def _to_float(_: str, __: int, words: pp.ParseResults) -> float:
    return number_syntax.to_float(words[0])


def _next_word(text: Text, offset: int) -> int:
    found = re.compile(BLANKS).match(text.content, offset)
    return found.end() if found else offset


def _cause(error: pp.ParseBaseException, text: Text) -> str:
    if not error.msg.startswith("Expected "):
        return error.msg
    expected = error.msg.removeprefix("Expected ")
    if re.compile(r"\s*+\Z").match(text.content, error.loc):
        return f"the file ends where {expected} should be: it may be truncated"
    found = text.rest_of_line(error.loc)
    return f"expected {expected}, but found {excerpt(found) if found else 'the end of the line'}"
