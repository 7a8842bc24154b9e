"""Help with a misspelt word."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_LISTED = 12


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of an error message: the known word that was meant, or else all of them."""
    words = list(known)
    by_lower_case = {each.lower(): each for each in words}
    if close := get_close_matches(word.lower(), by_lower_case, n=1):
        return f"; did you mean {by_lower_case[close[0]]!r}?"
    if not words:
        return ""
    more = ", ..." if len(words) > _MOST_LISTED else ""
    return f"; choose from {', '.join(map(repr, words[:_MOST_LISTED]))}{more}"
