"""The element and node lists of a deck that lacks the GEOMETRY keyword, found by their shape."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from gidcompat.formats.calsef.deck_grammar import COMMENT, NO_ROWS
from gidcompat.formats.calsef.parameters import read_trailer
from gidcompat.formats.calsef.parsed_sections import Section, Sections
from gidcompat.formats.numeric.parse_block import read_rows
from gidcompat.formats.numeric.rows import Rows, first_repeat
from gidcompat.formats.text.decoding import BLANKS, Text
from gidcompat.formats.text.grammar import gap_pattern
from gidcompat.model.arrays import Floats

_LOOK_BACK = 1000  # characters
_HEADING = 2  # rows
_GAP = gap_pattern(COMMENT)
_BLANK = r"(?>[^\S\n]|;)++"
_END = rf"{BLANKS}(?:[{COMMENT}].*)?\n"
_ELEMENT = rf"{BLANKS}\d{{1,15}}+(?>{_BLANK}\d++){{4,}}+{_END}{NO_ROWS}"
_NODE = rf"{BLANKS}\d++(?>{BLANKS}[-+.\d][-+.,\dEeDd]*+){{1,3}}+{_END}{NO_ROWS}"
_NUMBERED = rf"(?m)^{BLANKS}(\d{{1,15}})\b.*\n"
_WORDS = rf"{BLANKS}[^\W\d].*\n{NO_ROWS}"
_LISTS = rf"(?m)^(?P<elements>(?>{_ELEMENT})++)(?:{_WORDS}){{0,2}}(?P<nodes>(?>{_NODE})*+)"


def with_found_geometry(sections: Sections) -> Sections:
    """The sections, with the longest such pair of lists cut out of the unknown lines."""
    text, items = sections.text, list(sections.items)
    ends = [item.start for item in items[1:]] + [len(text.content)]
    pairs = [
        (found, index)
        for index, item in enumerate(items)
        if not item.name
        for found in re.compile(_LISTS).finditer(
            text.content, text.content.rfind("\n", 0, item.start) + 1, ends[index]
        )
        if found["nodes"]
    ]
    if not pairs:
        return sections
    found, index = max(pairs, key=lambda pair: len(pair[0]["elements"]))
    trailer = read_trailer(sections)
    elements = read_rows(text, found.start(), found.end("elements"), COMMENT)
    elements = elements[-int(trailer.elements) :] if trailer else _past_heading(elements)
    _refuse_broken_list(text, found.start(), int(found["elements"].replace(";", " ").split()[0]))
    named = np.delete(elements.values, np.append(elements.starts, elements.starts + 1))
    nodes = _before_conditions(read_rows(text, *found.span("nodes"), COMMENT), named)
    nodes = _with_damaged_row(nodes, np.setdiff1d(named, nodes.values[nodes.starts]))
    items[index : index + 1] = _cut(text, items[index].start, ends[index], elements, nodes)
    return replace(sections, items=tuple(items))


def _past_heading(elements: Rows) -> Rows:
    """A row or two of counts may come before elements 1, 2, 3 and so on, and look like them."""
    ids = elements.values[elements.starts]
    first, counting = int((ids == 1).argmax()), np.arange(1, len(ids) + 1)
    if first > _HEADING or np.array_equal(np.sort(ids), counting):
        return elements
    return elements[first:] if np.array_equal(ids[first:] + first, counting[first:]) else elements


def _before_conditions(nodes: Rows, named: Floats) -> Rows:
    """Conditions may follow with no keyword between.

    They repeat a node or, once past all those ``named``, skip a line or count backwards.
    """
    ids = nodes.values[nodes.starts]
    ids = ids[: first_repeat(np.unique(ids, return_inverse=True)[1])]
    last = int(np.flatnonzero(np.isin(ids, named)).max(initial=0))
    breaks = (np.diff(ids) < 0) | (np.diff(nodes.offsets[: len(ids)]) > 1)
    return nodes[: last + 1 + int(np.append(breaks[last:], True).argmax())]


def _with_damaged_row(nodes: Rows, missing: Floats) -> Rows:
    """If one of the next two rows is a ``missing`` node, read on, so that the fault is named."""
    if not len(missing):
        return nodes
    text = nodes.text
    end = _line_start(text, nodes.start, int(nodes.offsets[-1]) + 1)
    if re.compile(rf"{_GAP}\Z").match(text.content, end):
        cause = f"the file ends before node {missing[0]:.15g}: it may be truncated"
        raise text.error(cause, end - 1)
    for row in islice(re.compile(_NUMBERED).finditer(text.content, end), 2):
        if int(row[1]) in missing:
            return read_rows(text, nodes.start, row.end(), COMMENT)
    return nodes


def _refuse_broken_list(text: Text, start: int, first_id: int) -> None:
    """A damaged row ends a run of elements, and must not pass for where the list begins."""
    earlier = rf"(?:{first_id - 1}\b.*|{first_id - 2}\b.*\n{_GAP}\S.*)"
    window = max(0, start - _LOOK_BACK)
    found = re.compile(rf"(?m)^{BLANKS}{earlier}()\n{_GAP}\Z").search(text.content, window, start)
    if first_id > 1 and found:
        raise text.error("this is among the elements, but is not an element's row", found.end(1))


def _cut(text: Text, start: int, end: int, elements: Rows, nodes: Rows) -> Iterator[Section]:
    """The geometry, and the lines around it, except a pair of keywords that just encloses it."""
    first = _line_start(text, elements.start, int(elements.offsets[0]))
    last = _line_start(text, nodes.start, int(nodes.offsets[-1]) + 1)
    opening = re.search(rf"(?m)^{BLANKS}(\w+){BLANKS}:?{_END}{_GAP}\Z", text.content[start:first])
    closing = opening and re.compile(rf"(?i){_GAP}(?:END|FIN)[_ ]?{opening[1]}\b.*\n").match(
        text.content, last
    )
    if opening and closing:
        first, last = start + opening.start(), closing.end()
    if text.content[start:first].strip():
        yield Section("", start, ())
    both = Sections(text, (Section("", first, (elements,)), Section("", first, (nodes,))))
    yield Section("GEOMETRY", first, (both.rows(""),))
    if (rest := re.compile(_GAP).match(text.content, last)) and rest.end() < end:
        yield Section("", rest.end(), ())


def _line_start(text: Text, start: int, lines: int) -> int:
    """Where the line begins that is ``lines`` below the one at ``start``."""
    found = re.compile(rf"(?>.*\n){{{lines}}}+").match(text.content, start)
    return found.end() if found else start
