"""Arithmetic in users' files. A grammar compiles it for a stack machine: nothing is executed."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from typing import NamedTuple, TypeAlias

import numpy as np
import pyparsing as pp
from numpy.typing import ArrayLike

from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import FormatError
from gidcompat.model.loading import spatial_fields
from gidcompat.model.loading.spatial_fields import Field

MAX_LENGTH = 2000  # characters as written, and steps once its names are filled in
MAX_DEPTH = 16  # of brackets
_NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_PLAIN = re.compile(rf" *[-+]?{_NUMBER} *")


class Operation(NamedTuple):
    """Takes ``arity`` values off the stack, and leaves one."""

    apply: Callable[..., ArrayLike]
    arity: int = 1


class _Call(NamedTuple):
    name: str
    arity: int


_Step: TypeAlias = float | str | Operation  # a string is a coordinate

FUNCTIONS: Mapping[str, Operation] = {
    "abs": Operation(np.abs),
    "acos": Operation(np.arccos),
    "asin": Operation(np.arcsin),
    "atan": Operation(np.arctan),
    "atan2": Operation(np.arctan2, 2),
    "ceil": Operation(np.ceil),
    "cos": Operation(np.cos),
    "cosh": Operation(np.cosh),
    "degrees": Operation(np.degrees),
    "exp": Operation(np.exp),
    "floor": Operation(np.floor),
    "hypot": Operation(np.hypot, 2),
    "if": Operation(np.where, 3),
    "log": Operation(np.log),
    "log10": Operation(np.log10),
    "max": Operation(np.maximum, 2),
    "min": Operation(np.minimum, 2),
    "mod": Operation(np.mod, 2),
    "radians": Operation(np.radians),
    "sign": Operation(np.sign),
    "sin": Operation(np.sin),
    "sinh": Operation(np.sinh),
    "sqrt": Operation(np.sqrt),
    "tan": Operation(np.tan),
    "tanh": Operation(np.tanh),
}
_BINARY: Mapping[str, Callable[..., ArrayLike]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}


@dataclass(frozen=True)
class Formula:
    """A function of x and y. It prints as it was written."""

    text: str
    steps: tuple[_Step, ...]
    origin: str = ""  # file and line

    def __call__(self, x: Floats, y: Floats) -> Floats:
        coordinates = {"x": x, "y": y}
        stack: list[ArrayLike] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, Operation):
                    value = step.apply(*stack[-step.arity :])
                    stack[-step.arity :] = [np.asarray(value, dtype=np.float64)]
                else:
                    stack.append(coordinates[step] if isinstance(step, str) else step)
        return np.asarray(stack.pop(), dtype=np.float64)

    def __str__(self) -> str:
        return f"{self.origin}: {self.text!r}" if self.origin else repr(self.text)


Names: TypeAlias = Mapping[str, float | Formula]
COORDINATES: Names = {"x": Formula("x", ("x",)), "y": Formula("y", ("y",))}


def parse_formula(
    text: str, names: Names, functions: Mapping[str, Operation] = FUNCTIONS, origin: str = ""
) -> float | Formula:
    """A finite number or, where the text depends on x or y, a function of them."""
    if _PLAIN.fullmatch(text) and math.isfinite(value := float(text)):
        return value
    steps: list[_Step] = []
    for token in _postfix(text):
        steps += _resolve(token, names, functions)
    if len(steps) > MAX_LENGTH:
        raise FormatError(f"a formula may take {MAX_LENGTH} steps at most, with those it names")
    formula = Formula(text, tuple(steps), origin)
    if any(isinstance(step, str) for step in steps):
        return formula
    value = float(formula(np.zeros(()), np.zeros(())))
    if not math.isfinite(value):
        raise FormatError(f"{text!r} is not a finite number")
    return value


def parse_number(
    text: str, names: Mapping[str, float], functions: Mapping[str, Operation] = FUNCTIONS
) -> float:
    """The value of arithmetic on numbers and named numbers."""
    value = parse_formula(text, names, functions)
    assert isinstance(value, float)
    return value


def extent_pattern(stops: str) -> str:
    """A regular expression for a formula that ends at one of ``stops`` outside brackets."""
    inside = "[^();]*+"
    for _ in range(MAX_DEPTH):
        inside = rf"(?>[^();]|\({inside}\))*+"
    return rf"(?>[^();{re.escape(stops)}]|\({inside}\))++"


def scaled(field: Field, factor: float | Formula) -> Field:
    """A field times a number or a formula."""
    if isinstance(factor, Formula):
        return lambda x, y: np.multiply(field(x, y) if callable(field) else field, factor(x, y))
    return spatial_fields.scaled(field, factor)


def _resolve(
    token: _Step | _Call, names: Names, functions: Mapping[str, Operation]
) -> tuple[_Step, ...]:
    if isinstance(token, _Call):
        if token.name not in functions:
            hint = suggestion(token.name, functions)
            raise FormatError(f"there is no function {token.name!r}{hint}")
        if (arity := functions[token.name].arity) != token.arity:
            raise FormatError(f"{token.name} takes {arity} argument(s), not {token.arity}")
        return (functions[token.name],)
    if isinstance(token, str):
        if token not in names:
            raise FormatError(f"{token!r} is not defined{suggestion(token, names)}")
        value = names[token]
        return value.steps if isinstance(value, Formula) else (value,)
    return (token,)


def _postfix(text: str) -> list[_Step | _Call]:
    if len(text) > MAX_LENGTH:
        raise FormatError(f"a formula may have {MAX_LENGTH} characters at most")
    if max(accumulate((c == "(") - (c == ")") for c in text), default=0) > MAX_DEPTH:
        raise FormatError(f"a formula may nest brackets {MAX_DEPTH} deep at most")
    try:
        return list(_grammar().parse_string(text, parse_all=True))
    except pp.ParseBaseException as error:
        rest = text[error.loc :].strip()
        where = f"at {rest[:20]!r}" if rest else "at its end"
        raise FormatError(f"cannot read the formula {text!r} {where}") from None


def _chain(operand: pp.ParserElement, symbols: str) -> pp.ParserElement:
    """Operands joined from left to right."""
    link = (pp.one_of(symbols) - operand).set_parse_action(
        lambda tokens: [*tokens[1:], Operation(_BINARY[tokens[0]], 2)]
    )
    return operand + pp.ZeroOrMore(link)


def _powers(tokens: pp.ParseResults) -> list[_Step | _Call]:
    """Signed operands joined from right to left: -2^-3^2 is -(2^(-(3^2)))."""
    steps = [step for _, *operand in tokens for step in operand]
    for signs, *_ in reversed(list(tokens)):
        steps += [Operation(np.negative)] * (signs.count("-") % 2) + [Operation(np.power, 2)]
    return steps[:-1]


def _call(tokens: pp.ParseResults) -> list[_Step | _Call]:
    name, *arguments = tokens
    return [*(step for argument in arguments for step in argument), _Call(name, len(arguments))]


@cache
def _grammar() -> pp.ParserElement:
    """Only brackets recurse, so their depth bounds the parser's."""
    formula = pp.Forward()
    left, right = pp.Suppress("("), pp.Suppress(")")
    number = pp.Regex(_NUMBER)
    name = pp.Regex(r"[^\W\d]\w*")
    call = name + left - pp.DelimitedList(pp.Group(formula)) + right
    atom = (
        number.set_parse_action(lambda tokens: float(tokens[0]))
        | call.set_parse_action(_call)
        | name
        | left - formula + right
    )
    signed = pp.Group(pp.Opt(pp.Regex(r"[-+][-+\s]*"), default="") + atom)
    power = signed + pp.ZeroOrMore(pp.one_of("^ **").suppress() - signed)
    formula <<= _chain(_chain(_chain(power.set_parse_action(_powers), "* /"), "+ -"), "< <= > >=")
    return formula.parse_with_tabs()
