"""The operators and functions of a ``.geo`` file."""

import math
import operator
import re
from collections.abc import Callable, Mapping

from gidcompat.model.errors import FormatError

MAX_STRING = 1000
_SHARED = (
    "acos asin atan atan2 ceil cos cosh exp fabs floor fmod hypot log log10 sin sinh sqrt tan tanh"
)

FUNCTIONS: Mapping[str, Callable[..., float]] = {
    **{name.capitalize(): getattr(math, name) for name in _SHARED.split()},
    **{
        f"Arc{name.capitalize()}": getattr(math, f"a{name}")
        for name in ("cos", "sin", "tan", "tan2")
    },
    "Abs": math.fabs,
    "Max": lambda a, b: max(a, b),
    "Min": lambda a, b: min(a, b),
    "Modulo": math.fmod,
    "Round": lambda x: math.floor(x + 0.5),
    "Step": lambda x: x >= 0,
}
OPERATORS: Mapping[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": lambda a, b: math.fmod(int(a), int(b)),  # as in C
    "^": math.pow,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "&&": lambda a, b: bool(a and b),
    "||": lambda a, b: bool(a or b),
}


def calculate(name: str, *numbers: float) -> float:
    """The value of an operator or a function."""
    try:
        value = float((OPERATORS.get(name) or FUNCTIONS[name])(*numbers))
    except TypeError:
        raise FormatError(f"{name} does not take {len(numbers)} argument(s)") from None
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        shown = [f"{number:g}" for number in numbers]
        written = f" {name} ".join(shown) if name in OPERATORS else f"{name}({', '.join(shown)})"
        raise FormatError(f"{written} is not a finite number")
    return value


def sprintf(template: str, numbers: list[float]) -> str:
    remaining = iter(numbers)
    return re.sub(
        r"%[-+0 ]?\d{0,2}(?:\.\d{1,2})?[efg]", lambda found: found[0] % next(remaining, 0), template
    )
