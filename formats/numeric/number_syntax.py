"""Numbers as Fortran, old C libraries and European settings spell them, one row at a time."""

import math
import re
from contextlib import suppress

from gidcompat.formats.text.decoding import excerpt

_MANTISSA = r"[-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+)"
# Fortran drops the exponent's letter to make room for a third digit.
_LETTERLESS = rf"{_MANTISSA}[-+][0-9]{{3}}(?![0-9.EeDd])"
_PLAIN = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[EeDdQq][-+]?[0-9]+)?"
_NAN = r"(?i:[-+]?(?:nan[qs]?(?:\(\w*\))?|1\.\#(?:ind|[qs]nan)[0-9]*(?:e[-+]0+)?|nr))"
_INFINITY = r"(?i:[-+]?(?:inf(?:inity)?|1\.\#inf[0-9]*(?:e[-+]0+)?))"
NUMBER = rf"(?:{_LETTERLESS}|{_PLAIN})"

_EXPONENT = r"(?<=[0-9.])(?:[EeDdQq]|(?=[-+]))"
_BEFORE_ANOTHER = rf"{_MANTISSA}[EeDd][-+][0-9]{{2,3}}?(?=[0-9]\.)"
_ID_AND_VALUE = r"([0-9]+)([0-9]\.[0-9]+[EeDd][-+].*)"
_UNUSUAL = r"[^-+.,0-9Ee\s]"  # float() would take 1_000, and digits of other scripts
_THOUSANDS = r"[-+]?[1-9][0-9]{0,2},[0-9]{3}(?!\S)"


class SpellingError(ValueError):
    """A word is no number. The caller adds the file and line to the message."""


def to_float(word: str) -> float:
    """One number in any spelling, a decimal comma included."""
    word = word.replace(",", ".")
    if re.fullmatch(NUMBER, word):
        return float(re.sub(_EXPONENT, "e", word, count=1))
    if re.fullmatch(_NAN, word):
        return math.nan
    if re.fullmatch(_INFINITY, word):
        return -math.inf if word[0] == "-" else math.inf
    raise SpellingError(f"{excerpt(word)} is not a number")


def has_decimal_commas(row: str) -> bool:
    """Whether a comma stands inside a field: blanks separate the fields, or there is only one."""
    if re.fullmatch(r"\s*[-+]?[0-9]+,[0-9]+(?:[EeDd][-+]?[0-9]+)?\s*", row):
        return True
    return bool(re.search(r"[0-9],[0-9]", row) and re.search(r"[^\s,](?:\s+|\s*;\s*)[^\s,]", row))


def proves_decimal_commas(content: str) -> bool:
    """Whether any number has a comma that cannot be marking thousands."""
    return bool(re.search(rf"[\s;](?!{_THOUSANDS})[-+]?[0-9]+,[0-9]+(?![,.0-9])", content))


def split_row(row: str, decimal_comma: bool = False, numbered: bool = False) -> list[float]:
    """The numbers of a row. If ``numbered``, 70.1E+01 at its start is 7 and 0.1E+01."""
    if "**" in row:
        raise SpellingError(
            "a field of asterisks (*****): the number was too wide for the program that wrote it"
        )
    row = row.replace("\N{MINUS SIGN}", "-").replace(";", " ")
    words = row.replace(",", "." if decimal_comma else " ").split()
    glued = re.fullmatch(_ID_AND_VALUE, words[0]) if words else None
    if glued and (numbered or len(_pieces(glued[2])) > 1):
        words[:1] = glued.groups()
    if not re.search(_UNUSUAL, row):
        with suppress(ValueError):
            return list(map(float, words))
    return [to_float(piece) for word in words for piece in _pieces(word)]


def _pieces(word: str) -> list[str]:
    """Split touching fields, where a sign, an exponent or a fixed precision shows the break."""
    one = rf"{_NAN}|{_INFINITY}|{_BEFORE_ANOTHER}|{NUMBER}(?=[-+]|$)"
    pieces, start = [], 0
    while start < len(word):
        decimals = len(word) - word.rfind(".") - 1
        fixed = rf"|[-+]?[0-9]+\.[0-9]{{{decimals}}}(?=[1-9][0-9]+\.)" if 1 < decimals < 20 else ""
        found = re.compile(one + fixed).match(word, start)
        if not found or (start and "." not in found[0] and found[0][-1].isdigit()):
            return [word]  # 1-2 and 1.5-3 could as well be a range or a power
        pieces.append(found[0])
        start = found.end()
    return pieces
