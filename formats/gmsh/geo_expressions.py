"""The variables and arithmetic of a ``.geo`` file."""

import math
from collections.abc import Sequence

import numpy as np

from gidcompat.formats.text.formula import FUNCTIONS, Operation, parse_number
from gidcompat.model.errors import FormatError

MAX_LIST = 100_000
_NEW_TAGS = ("newl", "newc", "newll", "newcl", "news", "newreg")
_SHARED = (
    "abs acos asin atan atan2 ceil cos cosh exp floor hypot log log10 max min "
    "sin sinh sqrt tan tanh"
)
_FUNCTIONS = {
    **{name.capitalize(): FUNCTIONS[name] for name in _SHARED.split()},
    "Fabs": FUNCTIONS["abs"],
    "Fmod": Operation(np.fmod, 2),
    "Modulo": Operation(np.fmod, 2),
}


class Variables:
    """What the file has assigned so far."""

    def __init__(self) -> None:
        self.values = {"Pi": math.pi, **dict.fromkeys(("newp", *_NEW_TAGS), 1.0)}

    def number(self, formula: str) -> float:
        return parse_number(formula.strip(), self.values, _FUNCTIONS)

    def tag(self, formula: str) -> int:
        value = self.number(formula)
        if not value.is_integer():
            raise FormatError(f"{formula.strip()} is {value:g}, where a whole number is needed")
        return int(value)

    def tags(self, formulas: Sequence[str]) -> list[int]:
        """A list of tags, in which ``1:4`` and ``1:7:2`` are ranges."""
        tags: list[int] = []
        for formula in formulas:
            first, *rest = map(self.tag, formula.split(":", 2))
            last = rest[0] if rest else first
            step = rest[1] if len(rest) > 1 else 1 if last >= first else -1
            if not step or len(tags) + abs(last - first) > MAX_LIST:
                raise FormatError(f"a list may hold {MAX_LIST:,} tags at most")
            tags += range(first, last + (1 if step > 0 else -1), step)
        return tags

    def assign(self, name: str, operator: str, formula: str) -> None:
        """``=``, or ``+=`` and its like."""
        whole = formula if operator == "=" else f"{name} {operator[0]} ({formula.strip()})"
        self.values[name] = self.number(whole)

    def count_tag(self, tag: int, is_point: bool) -> None:
        """Keep ``newp``, ``newl`` and their like above every tag in use."""
        for name in ("newp",) if is_point else _NEW_TAGS:
            self.values[name] = max(self.values[name], tag + 1.0)
