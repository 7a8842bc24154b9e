"""What GiD's formats share: names, element types, and blocks of numbers between keywords."""

import re
from collections.abc import Iterable
from typing import Any

import pyparsing as pp

from gidcompat.formats.gid.vocabulary import ELEMENT_TYPES
from gidcompat.formats.text.grammar import keyword, line_end, rows, token

QUOTED = r""""[^"\n]*"|\{[^}\n]*\}|'[^'\n]*'(?![^\s,])"""
NAME = rf'{QUOTED}|[^\s"{{#][^\s"]*'
REST = rf"{QUOTED}|.*\S|"  # quoted, or all that is left of the line
_CLOSING = {'"': '"', "{": "}", "'": "'"}


def unquote(word: str) -> str:
    return word[1:-1] if len(word) > 1 and word[-1] == _CLOSING.get(word[0]) else word


def name(what: str = "a name", pattern: str = NAME) -> pp.ParserElement:
    """A name: bare, in quotes or in braces."""
    return token(pattern, what).add_parse_action(lambda _, __, words: [unquote(words[0])])


def choice(words: Iterable[str], what: str) -> pp.ParserElement:
    """One of some words in any case, as it is spelt here."""
    spelling = {word.lower(): word for word in words}
    return _looked_up(spelling, f"{what} ({', '.join(spelling.values())})")


def element_type() -> pp.ParserElement:
    kind = _looked_up(dict(ELEMENT_TYPES), "an element type, such as Triangle")
    return keyword("ElemType") - equals() - kind("element")


def equals() -> pp.ParserElement:
    """An optional = or : between a keyword and its value."""
    return token("[=:]?", "=").suppress()


def unit() -> pp.ParserElement:
    return keyword("Unit", "Units") - name("a unit", REST)("unit")


def numbers_block(word: str) -> pp.ParserElement:
    """``word``, rows of numbers and ``End word``. The rows are named by the word in lower case."""
    return keyword(word) - line_end() - rows()(word.lower()) - ending(word)


def ending(word: str, more: str = "") -> pp.ParserElement:
    """The line ``End word``, which the pattern ``more`` may continue; or ``End`` alone."""
    return (
        token(rf"End(?:[ \t_]*{word}{more}\b|(?=[ \t]*\n))", f"End {word}").suppress() - line_end()
    )


def here() -> pp.ParserElement:
    """The present offset, for a later message."""
    return token("", "here").add_parse_action(lambda _, offset, __: [offset])("offset")


def _looked_up(meanings: dict[str, Any], what: str) -> pp.ParserElement:
    word = token(rf"(?a:{'|'.join(map(re.escape, meanings))})\b", what)
    return word.add_parse_action(lambda _, __, words: meanings[words[0].lower()])
