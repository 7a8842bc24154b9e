"""Split fixed-width fields that touch, such as ``     7100001100002``."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import pairwise

from gidcompat.formats.numeric.number_syntax import NUMBER, SpellingError, split_row

_NARROWEST = 4  # narrower fields line up by chance


def split_like(row: str, template: str) -> str | None:
    """The row with blanks between its fields, if they line up with the ``template`` row."""
    fields = _fields(row, _ends(template))
    if fields is None or list(map(_decimals, fields)) != list(map(_decimals, template.split())):
        return None
    return " ".join(fields)


def split_evenly(row: str, counts: Collection[int]) -> list[float] | None:
    """The numbers of a row that seems short, if there is just one way to find ``counts``."""
    row = row.rstrip()
    if not re.fullmatch(r"[0-9 ]+", row):
        with suppress(SpellingError):
            numbers = split_row(row, numbered=True)
            return numbers if len(numbers) in counts else None
        return None
    widths = [len(row) // count for count in counts if count and len(row) % count == 0]
    ways = [way for width in widths if (way := _fields(row, range(width, len(row) + 1, width)))]
    return list(map(float, ways[0])) if len(ways) == 1 else None


def _ends(row: str) -> list[int]:
    return [word.end() for word in re.finditer(r"\S+", row)]


def _decimals(field: str) -> int:
    return len(field.partition(".")[2])


def _fields(row: str, ends: Sequence[int]) -> list[str] | None:
    own = _ends(row)
    if not own or not set(own) < set(ends) or own[-1] != ends[-1]:
        return None
    fields = [row[start:end] for start, end in pairwise((0, *ends))]
    fit = min(map(len, fields[1:])) >= _NARROWEST and all(
        re.fullmatch(rf" *(?!0[0-9]){NUMBER}", field) for field in fields
    )
    return fields if fit else None
