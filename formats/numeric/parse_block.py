"""From a stretch of text to Rows: by numpy where all is plain, and otherwise row by row."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from gidcompat.formats.numeric import number_syntax
from gidcompat.formats.numeric.fixed_width import split_like
from gidcompat.formats.numeric.parse_plain import Counts, Scan, first_word, scan
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text.decoding import BLANKS, Text
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import FormatError

_CHUNK = (
    1 << 18
)  # characters converted at once; over twice as fast as all, since they fit the cache
_FIRST_LOOK = 1 << 13
_MOST_LAYOUTS = 16  # line lengths worth examining: fixed columns give only a few
_SMALLEST_MERGED = 10_000  # the least value of a digit that touches a full field


def end_of_rows(content: str, start: int, comment: str = "#", stop: str = "") -> int:
    """Where the first word stands that begins a line, and is neither number nor comment.

    A line that matches the pattern ``stop`` ends the rows too, even if it begins with a digit.
    """
    at_once, later = _word_patterns(comment, stop)
    if found := at_once.match(content, start):
        return found.end()
    size = _FIRST_LOOK
    while start < len(content):
        limit = content.find("\n", start + size) + 1 or len(content)
        if (word := first_word(content[start:limit])) is not None:
            line = max(start, content.rfind("\n", start, start + word))
            if found := later.search(content, line, limit):
                return found.end()
        if limit == len(content):
            break
        start, size = limit - 1, min(4 * size, _CHUNK)
    return len(content)


def read_rows(text: Text, start: int, end: int, comment: str = "#") -> Rows:
    """The numbers between two places of a text. Any character of ``comment`` begins one."""
    found = Scan.join(_scans(text, start, _chunks(text.content, start, end, comment)))
    if templates := _template_rows(found, text.content, start, end, comment):
        lines = "".join(_chunks(text.content, start, end, comment)).split("\n")[:-1]
        split = "".join(
            f"{split_like(row, templates.get(len(row), row)) or row}\n" for row in lines
        )
        found = Scan.join(_scans(text, start, _chunks(split, 0, len(split), "")))
    return _rows(text, start, found.values, found.counts)


def read_blocks(text: Text, blocks: Iterable[slice]) -> Iterator[Rows]:
    """``read_rows`` for each block, where ``#`` begins a comment.

    Small blocks share one scan, which reads a file of many steps three times as fast.
    """
    batch: list[slice] = []
    size = 0
    for block in blocks:
        if batch and size + block.stop - block.start > _CHUNK:
            yield from _read_together(text, batch)
            batch, size = [], 0
        batch.append(block)
        size += block.stop - block.start
    yield from _read_together(text, batch)


def _scans(text: Text, start: int, chunks: Iterable[str]) -> Iterator[Scan]:
    """Only a chunk with an odd spelling in it is walked row by row."""
    passed = 0
    for chunk in chunks:
        found = scan(chunk) or _walk(text, text.line_at(start) + passed, chunk)
        passed += len(found.counts)
        yield found


def _read_together(text: Text, blocks: list[slice]) -> Iterator[Rows]:
    found = None
    if len(blocks) > 1:
        pieces = [text.content[block].rstrip(" \t") for block in blocks]
        joined = "".join(pieces)
        found = scan(joined)
    if found is None or _template_rows(found, joined, 0, len(joined), ""):
        yield from (read_rows(text, block.start, block.stop) for block in blocks)
        return
    lines = np.searchsorted(
        np.cumsum(found.lengths + 1), np.cumsum([0, *map(len, pieces)]), "right"
    )
    numbers = np.concatenate([[0], np.cumsum(found.counts)])[lines]
    for block, line, number in zip(
        blocks, pairwise(lines.tolist()), pairwise(numbers.tolist()), strict=True
    ):
        yield _rows(text, block.start, found.values[slice(*number)], found.counts[slice(*line)])


def _rows(text: Text, start: int, values: Floats, per_line: Counts) -> Rows:
    offsets = np.arange(len(per_line), dtype=np.int32)
    if np.count_nonzero(per_line) < len(per_line):
        filled = per_line > 0
        offsets, per_line = offsets[filled], per_line[filled]
    return Rows(text, start, values, per_line, offsets)


@cache
def _word_patterns(comment: str, stop: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    word = (
        rf"(?=[^-+.,;0-9\n\N{{MINUS SIGN}}{re.escape(comment)}])"
        r"(?!\*\*|(?i:nan[qs]?|inf|infinity|nr)(?![\w/]))"
    )
    either = rf"(?:(?={stop}){BLANKS}|{BLANKS}{word})" if stop else BLANKS + word
    return re.compile(either), re.compile(rf"\n{either}")


def _chunks(content: str, start: int, end: int, comment: str) -> Iterator[str]:
    """Whole lines, without their comments."""
    while start < end:
        stop = content.find("\n", start + _CHUNK, end) + 1 or end
        chunk = content[start:stop]
        if any(mark in chunk for mark in comment):
            # Not in -1.#IND, which is how Microsoft's C library spells NaN.
            chunk = re.sub(rf"[{re.escape(comment)}](?<!1\.#(?=[IQS])).*", "", chunk)
        yield chunk if chunk.endswith("\n") else chunk + "\n"
        start = stop


def _template_rows(found: Scan, content: str, start: int, end: int, comment: str) -> dict[int, str]:
    """Per line length, a complete row whose columns show where fields touch in the others."""
    counts, lengths = found.counts, found.lengths
    if not len(counts) or counts.min() == counts.max():
        return {}
    most = np.zeros(lengths.max() + 1, counts.dtype)
    np.maximum.at(most, lengths, counts)
    full = counts == most[lengths]
    short = ~full & (counts > 0)
    if (
        not short.any()
        or max(np.fmax.reduce(found.values), -np.fmin.reduce(found.values)) < _SMALLEST_MERGED
    ):
        return {}
    templates = {}
    for length in np.flatnonzero(np.bincount(lengths[short]))[:_MOST_LAYOUTS].tolist():
        numbers = (np.argmax((lengths == length) & kind) for kind in (short, full))
        places = (int(lengths[:number].sum(dtype=np.int64) + number) for number in numbers)
        row, template = (_line(content, start, end, comment, place) for place in places)
        if split_like(row, template):
            templates[length] = template
    return templates


def _line(content: str, start: int, end: int, comment: str, place: int) -> str:
    """The line at ``place``, which is counted in the block without its comments."""
    for chunk in _chunks(content, start, end, comment):
        if place < len(chunk):
            break
        place -= len(chunk)
    return chunk[place : chunk.index("\n", place)]


def _walk(text: Text, first: int, block: str) -> Scan:
    """Accepts the odd spellings, or names the line at fault, counting from ``first``."""
    lines = block.split("\n")[:-1]
    decimal_comma = "," in block and _has_decimal_commas(text, first, lines)
    values: list[float] = []
    counts = []
    for number, line in enumerate(lines, first):
        try:
            row = number_syntax.split_row(line, decimal_comma)
        except number_syntax.SpellingError as error:
            raise FormatError(str(error), text.path, number) from None
        values += row
        counts.append(len(row))
    lengths = np.array(list(map(len, lines)), np.int32)
    return Scan(np.array(values), np.array(counts, np.int32), lengths)


def _has_decimal_commas(text: Text, first: int, lines: list[str]) -> bool:
    """Whether commas are decimal ones, rather than between fields; an error where unclear."""
    found = next(
        (n for n, row in enumerate(lines, first) if number_syntax.has_decimal_commas(row)), 0
    )
    if found and any("." in row for row in lines):
        cause = "a decimal comma among decimal points; write every number with a point"
        raise FormatError(cause, text.path, found)
    if found and not number_syntax.proves_decimal_commas(text.content):
        cause = "a decimal comma, or one that marks thousands? Write every number with a point"
        raise FormatError(cause, text.path, found)
    return bool(found)
