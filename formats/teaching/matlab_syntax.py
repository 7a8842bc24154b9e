"""The assignments of a MATLAB file that holds only data. Nothing in it is executed."""

import math
import re
from dataclasses import replace
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import pyparsing as pp

from gidcompat.formats.numeric.parse_block import read_rows
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text.comments import without_comments
from gidcompat.formats.text.decoding import Text, excerpt
from gidcompat.formats.text.formula import FUNCTIONS, Operation, extent_pattern, parse_number
from gidcompat.formats.text.grammar import current_text, file_end, parse, token
from gidcompat.model.errors import FormatError

_COMMENT = r"^[ \t]*%\{[ \t]*\n[\s\S]*?(?:^[ \t]*%\}[ \t]*$|\Z)|[%#].*"
_STRING = r"""'[^'\n]*'|"[^"\n]*\""""
_CONTINUATION = r"\.\.\..*\n"
_NOT_PLAIN = re.compile(r"[^-+.0-9eE\s,;]|[-+](?![.0-9])|[.0-9][-+]|\.[0-9]*\.|(?<![.0-9])[eE]")
# MATLAB works a^b^c from the left, and formulas here from the right.
_CHAINED_POWER = re.compile(rf"\^[-+\s]*+(?=({extent_pattern('-+*/^')}))\1\^")
_FORTRAN_EXPONENT = re.compile(r"(?<![\w.])([0-9.]++)[dD](?=[-+]?[0-9])")
_FUNCTIONS = {
    **FUNCTIONS,
    "sind": Operation(lambda angle: np.sin(np.radians(angle))),
    "cosd": Operation(lambda angle: np.cos(np.radians(angle))),
    "tand": Operation(lambda angle: np.tan(np.radians(angle))),
}


class Variable(NamedTuple):
    value: float | Rows
    line: int


class _Assignment(NamedTuple):
    name: str
    written: str
    offset: int  # of what is written


def read_variables(text: Text) -> dict[str, Variable]:
    """Numbers and matrices by name. They may be formulas in the numbers before them."""
    code = without_comments(text, _COMMENT, _STRING)
    variables: dict[str, Variable] = {}
    numbers = {"pi": math.pi}
    for name, written, offset in parse(_grammar(), code):
        if written[0] in "'\"":
            continue
        line = code.line_at(offset)
        if written[0] == "[":
            value: float | Rows = _matrix(code, written[1:-1], offset, numbers)
        else:
            value = _number(re.sub(_CONTINUATION, " ", written), numbers, code, line)
        if isinstance(value, Rows) and len(value.values) == 1:
            value = float(value.values[0])
        numbers.pop(name, None)
        if isinstance(value, float):
            numbers[name] = value
        variables[name] = Variable(value, line)
    return variables


def _number(formula: str, numbers: dict[str, float], code: Text, line: int) -> float:
    formula = _FORTRAN_EXPONENT.sub(r"\1e", formula)
    try:
        if _CHAINED_POWER.search(formula):
            raise FormatError(
                f"put brackets in {excerpt(formula)}, to show which power comes first"
            )
        return parse_number(re.sub(r"\.(?=[*/^])", "", formula).strip(), numbers, _FUNCTIONS)
    except FormatError as error:
        cause = f"{error.cause} (the file is read as data: code in it is not run)"
        raise FormatError(cause, code.path, line) from None


def _matrix(code: Text, body: str, offset: int, numbers: dict[str, float]) -> Rows:
    """Rows end at a semicolon or a line's end, and each remembers its own line."""
    marked = re.sub(_CONTINUATION, "\v", body)
    marks = np.frombuffer(marked.encode("ascii", "replace"), np.uint8)
    marks = marks[np.isin(marks, list(b";\n\v"))]
    lines = np.concatenate([[0], np.cumsum(marks != ord(";"))[marks != ord("\v")]])
    listed = marked.replace("\v", " ").replace(";", "\n")
    if _NOT_PLAIN.search(listed):
        first = code.line_at(offset)
        listed = "\n".join(
            " ".join(repr(_number(cell, numbers, code, first + line)) for cell in _cells(row))
            for row, line in zip(listed.split("\n"), lines.tolist(), strict=True)
        )
    plain = Text(listed.replace(",", " ") + "\n", code.path)
    try:
        found = read_rows(plain, 0, len(plain.content), comment="")
    except FormatError as error:
        line = code.line_at(offset) + int(lines[(error.line or 1) - 1])
        raise FormatError(error.cause, code.path, line) from None
    return replace(found, text=code, start=offset, offsets=lines[found.offsets])


def _cells(row: str) -> list[str]:
    """Blanks separate cells, except around an operator: ``1 - 2`` is one, ``1 -2`` two."""
    row = re.sub(r"\s+", " ", row)
    row = re.sub(r" ?(\.?[*/^]) ?| ?([-+]) ", r"\1\2", row)
    depths = accumulate((letter == "(") - (letter == ")") for letter in row)
    parted = ("\n" if c in ", " and not depth else c for c, depth in zip(row, depths, strict=True))
    return [cell for cell in "".join(parted).split("\n") if cell]


def _assignment(_: str, __: int, tokens: pp.ParseResults) -> _Assignment:
    name, (_, (written,), end) = tokens
    return _Assignment(name, written, end - len(written))


def _refuse(_: str, offset: int, __: pp.ParseResults) -> None:
    text = current_text()
    statement = text.rest_of_line(offset)
    if re.match(r"\w+\s*=\s*\[", statement):
        cause = "is not a closed matrix of numbers; the file may be truncated, or hold code"
    elif re.fullmatch("[0-9],[0-9]", text.content[max(offset - 2, 0) : offset + 1]):
        cause = "follows a decimal comma; write every number with a point"
    else:
        cause = "is code, which is never run: only assignments of numbers and matrices are read"
    raise text.error(f"{excerpt(statement)} {cause}", offset)


@cache
def _grammar() -> pp.ParserElement:
    between = token(r"[\s;,]*", "a statement").suppress()
    end = token(r"(?=[;,\n])", "the end of the statement").suppress()
    formula = rf"(?>{_CONTINUATION}|(?!\.\.\.){extent_pattern(',[]=.{}' + chr(10))}|\.)++"
    value = token(rf"\[[^\[\]=]*+\]|{_STRING}|{formula}", "a value")
    equals = token(rf"=(?:[ \t]*{_CONTINUATION})*", "=").suppress()
    assignment = token(r"[A-Z]\w*", "a name") + equals + pp.Group(pp.Located(value)) + end
    harmless = token(r"(?:global|clear|clearvars|clc|close|format|more)(?:[ \t]+\w+)*", "global")
    statement = (
        assignment.set_parse_action(_assignment)
        | harmless.suppress() + end
        | token(".", "a statement").set_parse_action(_refuse)
    )
    return between + pp.ZeroOrMore(~file_end() - statement + between)
