"""The blocks of an ``.inp`` file, as records of keys and values."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import pyparsing as pp

from gidcompat.formats.foreign_formats import ABAQUS
from gidcompat.formats.numeric import number_syntax
from gidcompat.formats.text.decoding import Text, excerpt
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.formats.text.grammar import current_text, file_end, gap, parse, token
from gidcompat.model.errors import FormatError, StrPath

_KEYS = {
    "ANALYSIS": ("STATIC", "TYPE"),
    "MATERIAL": ("TYPE", "YOUNG", "POISSON"),
    "SOLID": ("ELSET",),
    "DBC": ("ELSET", "DIR", "VAL"),
    "TBC": ("ELSET", "DIR", "VAL"),
}
_ABAQUS = re.compile(
    r"^[ \t]*\*(heading|node|element|part|step|preprint|include|elastic|solid section)\b",
    re.I | re.M,
)


@dataclass(frozen=True)
class Record:
    """The ``KEY=value`` pairs of one line. Keys are in upper case."""

    values: Mapping[str, str]
    path: StrPath
    line: int

    @classmethod
    def join(cls, records: Sequence[Self]) -> Self:
        """Several lines as one record."""
        values: dict[str, str] = {}
        for record in records:
            for key in values.keys() & record.values.keys():
                raise record.error(
                    f"{key} is given twice; a file has one analysis and one material"
                )
            values |= record.values
        return replace(records[0], values=values)

    def error(self, cause: str) -> FormatError:
        return FormatError(cause, self.path, self.line)

    def word(self, key: str) -> str:
        if not self.values.get(key):
            raise self.error(f"{key}= is missing")
        return self.values[key].strip('"')

    def number(self, key: str) -> float:
        return number_syntax.to_float(self.word(key))


def read_records(text: Text) -> dict[str, list[Record]]:
    """The records of each kind of block."""
    if abaqus := _ABAQUS.search(text.content):
        cause = f"*{abaqus[1]} shows that {ABAQUS.refusal}. "
        raise text.error(cause + "The .inp read here has *ANALYSIS, *DBC and *TBC", abaqus.start(1))
    blocks: dict[str, list[Record]] = {name: [] for name in _KEYS}
    for name, *records in parse(_grammar(), text):
        for record in records:
            for key in record.values:
                if key not in _KEYS[name]:
                    raise record.error(f"*{name} does not take {key}{suggestion(key, _KEYS[name])}")
        blocks[name] += records
    return blocks


def _block_name(_: str, offset: int, tokens: pp.ParseResults) -> str:
    if (name := str(tokens[0][1:].strip().upper())) not in _KEYS:
        raise current_text().error(f"unknown block *{name}{suggestion(name, _KEYS)}", offset)
    return name


def _record(_: str, offset: int, pairs: pp.ParseResults) -> Record:
    text = current_text()
    record = Record({key.upper(): value for key, value in pairs}, text.path, text.line_at(offset))
    if len(record.values) < len(pairs):
        raise record.error("this line has the same key twice")
    for key, value in record.values.items():
        if key in ("YOUNG", "POISSON", "DIR", "VAL") and (fault := _number_fault(value, text)):
            raise record.error(f"{key} {fault}")
    return record


def _number_fault(word: str, text: Text) -> str | None:
    pointed = word.replace(",", ".")
    if not (
        re.fullmatch(number_syntax.NUMBER, pointed) and math.isfinite(number_syntax.to_float(word))
    ):
        return f"must be a number, not {excerpt(word)}"
    if pointed != word and not number_syntax.proves_decimal_commas(text.content.replace("=", " ")):
        return "has a decimal comma, or one that marks thousands? Write it with a point"
    return None


@cache
def _grammar() -> pp.ParserElement:
    comma = token(",?", "a comma").suppress()
    # No key begins with a digit, so a comma before one is a decimal comma.
    value = token("=", "=").suppress() - token(
        r'"[^"\n]*"|[^\s,=]+(?:,[0-9][^\s,=]*| +(?:STRESS|STRAIN)\b)?', "a value"
    )
    pair = pp.Group(token(r"[A-Z]\w*", "a key") + pp.Opt(value, default="") + comma)
    line_end = token(r"(?:\*\*.*)?\n", "KEY=value or the end of the line").suppress()
    record = pp.OneOrMore(pair).set_parse_action(_record) - line_end
    blank = gap("")
    closing = token(r"\*\*.*", "**").suppress() + blank
    finish = file_end() | token(r"\*ENDFILE\b", "*ENDFILE")
    name = token(r"\*[ \t]*[A-Z]\w*", "a block such as *ANALYSIS").set_parse_action(_block_name)
    block = pp.Group(name + comma + blank + pp.ZeroOrMore(record + blank))
    return blank + pp.ZeroOrMore(closing | ~finish - block)
