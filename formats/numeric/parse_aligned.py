"""Numbers in fixed columns, as Fortran writes them, converted a column of letters at a time.

No word has to be searched for, so such files read 1.5 times as fast (benchmarks/fast_paths.py).
"""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gidcompat.formats.numeric.parse_decimals import Bytes, scaled
from gidcompat.model.arrays import Bools, Floats

# In a template 0 is a column of digits, and ? one of digits, signs or blanks.
_FIELD = r" *([-+?0]*)(?:\.(0+)(?:[EeDd]([-+?])(0{2,3}))?)?(?=[ \n])"
_LONGEST_LINE = 400
_MOST_DIGITS = 15  # any whole number of so many is an exact float
_BLANK, _ZERO, _PLUS, _MINUS = (np.uint8(ord(letter)) for letter in " 0+-")


def aligned_table(letters: Bytes, width: int) -> tuple[Floats, Bools] | None:
    """The fields of lines of one ``width``, and which are filled; None if they do not line up."""
    if width > _LONGEST_LINE or (letters[width - 1 :: width] != ord("\n")).any():
        return None
    columns = np.ascontiguousarray(letters.reshape(-1, width).T)
    template = _template(columns)
    fields, start = [], 0
    while template[start:].strip():
        found = re.compile(_FIELD).match(template, start)
        if not found or not (found[1] or found[2]) or (field := _field(columns, found)) is None:
            return None
        fields.append(field)
        start = found.end()
    if not fields:
        return None
    values, filled = zip(*fields, strict=True)
    return np.column_stack(values), np.array(filled).T


def _template(columns: Bytes) -> str:
    low, high = columns.min(axis=1), columns.max(axis=1)
    marks = np.where(low == high, low, np.uint8(ord("?")))
    marks[(low >= _ZERO) & (high <= ord("9"))] = _ZERO
    return marks.tobytes().decode()


def _field(columns: Bytes, found: re.Match[str]) -> tuple[Floats, Bools] | None:
    lead, decimals, exponent_sign, exponent = (columns[slice(*found.span(n))] for n in (1, 2, 3, 4))
    digits = lead - _ZERO
    is_digit, is_blank = digits < 10, lead == _BLANK
    known = is_digit | is_blank
    # Blanks, then maybe a sign, then digits.
    if not (is_blank[:-1] | is_digit[1:]).all() or len(lead) + len(decimals) > _MOST_DIGITS:
        return None
    digits *= is_digit.view(np.uint8)
    whole = _whole([*digits, *decimals - _ZERO])
    if not len(decimals) and known.all():
        return whole, is_digit[-1]
    is_minus = lead == _MINUS
    if not (known | is_minus | (lead == _PLUS)).all() or not (len(decimals) or known[-1].all()):
        return None
    powers = np.full(len(whole), -len(decimals), np.int16)
    if len(exponent):
        size, sign = _whole([*exponent - _ZERO]).astype(np.int16), exponent_sign[0]
        if not ((sign == _PLUS) | (sign == _MINUS)).all():
            return None
        powers += size * (1 - 2 * (sign == _MINUS).view(np.int8))
    values, certain = scaled(whole, powers, is_minus.any(axis=0))
    filled = np.ones(len(values), dtype=bool) if len(decimals) else is_digit[-1]
    return (values, filled) if certain.all() else None


def _whole(digits: list[Bytes]) -> Floats:
    """The numbers that these columns of digits spell. Pairs of digits still fit in a byte."""
    total: NDArray[Any] = np.zeros(len(digits[0]), np.uint32 if len(digits) < 10 else np.uint64)
    if len(digits) % 2:
        total += digits[0]
    for place in range(len(digits) % 2, len(digits), 2):
        total *= 100
        total += digits[place] * 10 + digits[place + 1]
    return total.astype(np.float64)
