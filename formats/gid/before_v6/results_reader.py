"""Reading the results format of GiD before 6.1: a header line, maybe names, and rows."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyparsing as pp

from gidcompat.formats.gid import shared_grammar
from gidcompat.formats.gid.before_v6.signatures import OLD_RESULT_FIELDS, OLD_RESULT_HEADER
from gidcompat.formats.gid.results.gauss_and_ranges import gauss_points
from gidcompat.formats.gid.results.headings import Heading, Member
from gidcompat.formats.gid.results.result_builder import Collector
from gidcompat.formats.gid.results.value_rows import one_row_each
from gidcompat.formats.gid.vocabulary import OLD_ANALYSES, OLD_TYPES, unplaced
from gidcompat.formats.numeric.number_syntax import SpellingError, to_float
from gidcompat.formats.numeric.parse_block import read_blocks
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text import grammar
from gidcompat.formats.text.decoding import read_text
from gidcompat.model.errors import StrPath, warn
from gidcompat.model.post.post_results import COMPONENTS, GaussPoints, Result, Results

_GAUSS_POINTS_BLOCK = 0  # the load type of a block that holds no result, but the Gauss points


@dataclass(frozen=True)
class _OldResult:
    offset: int
    name: str
    load_type: int
    step: float
    description: str | None
    data_type: int
    on_nodes: bool
    gauss_name: str | None
    component_names: tuple[str, ...]
    rows: slice


def read_old_results(path: StrPath) -> Results:
    text = read_text(path)
    found = list(grammar.parse(_file(), text))
    numbers = read_blocks(text, (each.rows for each in found if isinstance(each, _OldResult)))
    collector, unnamed = Collector(), None
    for block in found:
        if isinstance(block, GaussPoints):
            collector.define(block)
        elif block.load_type == _GAUSS_POINTS_BLOCK:
            unnamed = _unnamed_points(block, next(numbers))
        elif block.on_nodes or block.gauss_name:
            rows = next(numbers)
            collector.add(_heading(block, rows), block.step, rows, block.offset)
        else:
            _add_numbered_through(collector, block, next(numbers), unnamed)
    _warn_if_cut_short(collector.results, path)
    return Results(tuple(collector.results), tuple(collector.declared), files=(path,))


@cache
def _file() -> pp.ParserElement:
    header = grammar.token(OLD_RESULT_HEADER, "a result's header")
    # A line with one word cannot be a row, whatever it begins with.
    name = grammar.token(
        rf"(?!{OLD_RESULT_HEADER}|GaussPoints\s)(?:[^-+.0-9\s].*|\S++(?= *\n))", ""
    )
    names = pp.Group(pp.ZeroOrMore(name + grammar.line_end()))
    rows = grammar.span(stop=OLD_RESULT_HEADER)
    block = shared_grammar.here() + header + grammar.gap() - names - rows
    block.add_parse_action(_block)
    end = grammar.file_end().set_name("a result's header")
    return grammar.gap() + pp.ZeroOrMore(block | gauss_points()) + end


def _block(_: str, __: int, found: pp.ParseResults) -> _OldResult:
    offset, header, names, rows = found
    text = grammar.current_text()
    fields = re.fullmatch(OLD_RESULT_FIELDS, header)
    if fields is None or (int(fields["type"]) not in OLD_TYPES and fields["load"] != "0"):
        raise text.error("a result's header needs a name, and a data type from 1 to 6", offset)
    if len(names) > max(COMPONENTS["MainMatrix"]) or (names and fields["named"] == "0"):
        cause = f"expected rows of numbers under this header, but found {names[0].strip()!r}"
        raise text.error(cause, offset)
    try:
        step = to_float(fields["step"])
    except SpellingError as error:
        raise text.error(f"the step {error}", offset) from None
    return _OldResult(
        offset,
        shared_grammar.unquote(fields["name"].strip()),
        int(fields["load"]),
        step,
        fields["description"],
        int(fields["type"]),
        fields["location"] != "2",
        fields["gauss"] and shared_grammar.unquote(fields["gauss"]),
        tuple(shared_grammar.unquote(name.strip()) for name in names),
        rows,
    )


def _heading(block: _OldResult, rows: Rows) -> Heading:
    if not len(rows):
        raise rows.text.error("this result has no rows: the file may be truncated", block.offset)
    kind = OLD_TYPES[block.data_type]
    if kind == "Matrix" and rows.counts[0] == 1 + 4:
        kind = "PlainDeformationMatrix"  # the plane matrix with zz, which has its own type now
    return Heading(
        shared_grammar.unquote(block.description or OLD_ANALYSES[block.load_type]),
        "OnNodes" if block.on_nodes else "OnGaussPoints",
        block.gauss_name,
        (Member(block.name, kind, component_names=block.component_names),),
    )


def _unnamed_points(block: _OldResult, rows: Rows) -> GaussPoints:
    """Here the step is the number of points, and data type 0 says that they are given."""
    count = block.step
    if not (1 <= count <= len(rows.text.content) and count.is_integer()):
        raise rows.text.error(f"an element cannot have {count:g} Gauss points", block.offset)
    if len(rows) != (0 if block.data_type else count):
        cause = f"{count:g} Gauss points are declared, but {len(rows)} are given"
        raise rows.text.error(cause, block.offset)
    table = rows.finite(rows.table((3, 4), "natural coordinates"), "a coordinate")
    return unplaced(int(count), tuple(map(tuple, table[:, 1:].tolist())) or None)


def _add_numbered_through(
    collector: Collector, block: _OldResult, rows: Rows, points: GaussPoints | None
) -> None:
    """A result whose rows number the Gauss points of the whole mesh, 1, 2, 3 and so on."""
    heading, points = _heading(block, rows), points or unplaced(1)
    numbers, table = one_row_each(rows, COMPONENTS[heading.members[0].type], "Gauss point")
    elements, within = np.divmod(numbers - 1, points.count)
    place = np.arange(len(rows)) % points.count
    wrong = (within != place) | (elements != elements[np.arange(len(rows)) - place])
    wrong[-1] |= place[-1] != points.count - 1
    rows.refuse(wrong, f"an element lacks some of its {points.count} Gauss points")
    collector.add_table(heading, block.step, points, elements + 1, table, rows, block.offset)


def _warn_if_cut_short(results: list[Result], path: StrPath) -> None:
    """The format has no end mark, so only the other results can show that rows are missing."""
    for last in results[-1:]:
        others = [r.ids for r in results[:-1] if r.gauss_points == last.gauss_points]
        count = len(last.ids)
        if others and all(len(ids) > count and (ids[:count] == last.ids).all() for ids in others):
            cause = f"the last result has {count} rows where the others have {len(others[-1])}"
            warn(f"{cause}: the file may be truncated", path)
