"""Tell another program's sections of a deck from misspellings, and keep them unchanged."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from gidcompat.formats.calsef.deck_grammar import ANALYSIS, COMMENT, KEYWORDS
from gidcompat.formats.calsef.parameters import DIMENSION_KEYS, SETTING_KEYS
from gidcompat.formats.calsef.parsed_sections import Sections
from gidcompat.formats.numeric.parse_block import end_of_rows
from gidcompat.formats.text.decoding import BLANKS, Text, excerpt, read_text
from gidcompat.model.model import ForeignSection

_KEYS = (*DIMENSION_KEYS, *SETTING_KEYS)
_WORDS = (*KEYWORDS, *_KEYS, "LINEAR-STATIC, SOLIDS")
_OUR_LINE = (
    rf"(?i)(?:TITLE|CALSEF){BLANKS}:.*|(?:{'|'.join(KEYWORDS)}|{ANALYSIS}|FIN_GEOMETRIA"
    rf"|DIMENSIONS{BLANKS}:|Identifier[-+.,\s0-9E]*){BLANKS}(?:[{COMMENT}].*)?"
)
_ROW = r"\S+(?:\s+[-+.0-9]\S*){2,}"
_ALIKE = 0.8  # similarity of a misspelling: one wrong letter in five
_SPANISH = r"(?i).*(?:GEOMETR[IÍ]A|MATERIALES|DIMENSIONES)"  # like ours, but no misspelling
_PADDING = rf"[\s{COMMENT}\-=*]*"


@dataclass(frozen=True)
class UnknownWord:
    """A word that begins a line or an assignment, and is not one of our keywords."""

    word: str
    start: int


def unknown_words(text: Text, start: int = 0) -> Iterator[UnknownWord]:
    content = text.content
    while (start := end_of_rows(content, start, COMMENT)) < len(content):
        line = text.rest_of_line(start)
        if not re.fullmatch(_OUR_LINE, line) and not _cut_short(content, start, line):
            keys = re.findall(r"(\w+)\s*=", re.split(f"[{COMMENT}]", line)[0])
            unknown = [key for key in keys if key.upper() not in _KEYS]
            for word in unknown if keys else [re.split(r"(?<=.)[:$#]|\s+[-+.\d]", line)[0].strip()]:
                yield UnknownWord(word, start)
        start = content.index("\n", start) + 1


def _cut_short(content: str, start: int, line: str) -> bool:
    """Whether the file ends within one of our words."""
    last = start + len(line) + 1 == len(content)
    return last and any(word.upper().startswith(line.upper()) for word in _WORDS)


def seems_foreign(text: Text) -> bool:
    """Whether a deck that we cannot read as ours is another program's, rather than faulty."""
    if _has_keyword(text, "ADAPTIVITY"):
        return False
    found = list(islice(unknown_words(text), 2))
    if not _has_keyword(text, "(?:END_)?MATERIALS"):
        return bool(found) or _has_keyword(text, "(?:Identifier|END_CALSEF)")
    mistyped_row = len(found) == 1 and re.fullmatch(_ROW, text.rest_of_line(found[0].start))
    return bool(found) and not mistyped_row


def _has_keyword(text: Text, pattern: str) -> bool:
    return bool(re.search(rf"(?i)\n{BLANKS}{pattern}\b", text.content))


def refuse_misspelling(text: Text) -> None:
    """Raise if the deck ends like ours, and each word that we do not know is nearly one we do."""
    from difflib import get_close_matches

    known = {word.upper(): word for word in _WORDS}
    misspelt = []
    for odd in unknown_words(text):
        close = get_close_matches(odd.word.upper(), known, 1, _ALIKE)
        if not close or re.fullmatch(_SPANISH, odd.word):
            return
        misspelt.append((odd, known[close[0]]))
    if misspelt and (_has_keyword(text, "END_CALSEF") or misspelt[-1][1] == "END_CALSEF"):
        odd, meant = misspelt[0]
        word = odd.word
        if word.upper() == meant.upper():
            word = text.rest_of_line(odd.start)
        raise text.error(f"cannot read {excerpt(word)}; did you mean {meant}?", odd.start)


def kept_sections(sections: Sections) -> tuple[ForeignSection, ...]:
    """The unknown sections with the comments above them. One with an unknown word comes first."""
    text, items = sections.text, sections.items
    lines = read_text(text.path).content.split("\n")  # as saved, with continued lines apart
    geometry = sections.named("GEOMETRY")[0].start
    ends = [item.start for item in items[1:]] + [len(text.content)]
    with_unknown: list[ForeignSection] = []
    others: list[ForeignSection] = []
    for item, end in zip(items, ends, strict=True):
        if item.name:
            continue
        first = text.line_at(item.start)
        last = text.line_at(end) - 1 if end < len(text.content) else len(lines)
        odd = next(unknown_words(Text(text.content[item.start : end], text.path)), None)
        line = text.line_at(item.start + odd.start) if odd else first
        kept = ForeignSection(line, _with_comments(lines, first - 1, last), item.start < geometry)
        (with_unknown if odd else others).append(kept)
    return (*with_unknown, *others)


def _with_comments(lines: list[str], first: int, end: int) -> str:
    while first and lines[first - 1].lstrip().startswith(tuple(COMMENT)):
        first -= 1
    worded = [n for n in range(first, end) if not re.fullmatch(_PADDING, lines[n])] or [first]
    return "".join(f"{line}\n" for line in lines[worded[0] : worded[-1] + 1])
