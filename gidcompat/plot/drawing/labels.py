"""Names and numbers as pictures print them."""

import math
import re

import numpy as np
from numpy.typing import ArrayLike

from gidcompat.model.arrays import Floats

_LONGEST_NAME = 90
_DIGITS = 5
_EXPONENT_FROM = 1e6
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def one_line(text: str) -> str:
    """A user's text on one line of bounded length, without characters that XML forbids."""
    words = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return words if len(words) <= _LONGEST_NAME else f"{words[: _LONGEST_NAME - 1]}…"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def format_number(value: ArrayLike, digits: int = _DIGITS) -> str:
    """``30000`` or ``2.5e7``; several numbers stand in brackets."""
    words = [_number(each, digits) for each in np.ravel(value).tolist()]
    return words[0] if len(words) == 1 else f"({', '.join(words)})"


def format_range(values: Floats) -> str:
    """``3``, or ``1 to 3``."""
    ends = np.array([values.min(), values.max()])
    ends[np.abs(ends) < 1e-12 * np.abs(ends).max()] = 0
    return " to ".join(dict.fromkeys(format_number(end, 4) for end in ends))


def format_point(point: Floats, bounds: Floats) -> str:
    """``(x, y)``, rounded to five digits of the size of ``bounds``."""
    decimals = _DIGITS - 1 - math.floor(math.log10(np.ptp(bounds, axis=0).max() or 1))
    x, y = (f"{round(value, decimals) + 0:.12g}" for value in point.tolist())
    return f"({x}, {y})"


def tick_labels(ticks: Floats, largest: float) -> tuple[list[str], str]:
    """Short labels, and the power of a thousand that was taken out of them."""
    power = 0 if 0.1 <= largest < 1e5 else 3 * math.floor(math.log10(largest) / 3 + 1e-9)
    words = [format_number(tick / 10.0**power, 9).replace("-", "\N{MINUS SIGN}") for tick in ticks]
    return (
        words,
        f"  (\N{MULTIPLICATION SIGN} 10{str(power).translate(_SUPERSCRIPTS)})" if power else "",
    )


def _number(value: float, digits: int) -> str:
    text = f"{value + 0.0:.{digits}g}"
    if "e+" in text and abs(float(text)) < _EXPONENT_FROM:
        return f"{float(text):.0f}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text)
