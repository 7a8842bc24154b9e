"""The blocks that results refer to by name: Gauss points and ranges tables."""

import re
from dataclasses import dataclass
from functools import cache

import pyparsing as pp

from gidcompat.formats.gid import shared_grammar
from gidcompat.formats.gid.vocabulary import INTERNAL_COUNTS
from gidcompat.formats.numeric.number_syntax import to_float
from gidcompat.formats.text import grammar
from gidcompat.formats.text.grammar import keyword, line_end, token
from gidcompat.model.post.post_results import GaussPoints, Range

_BOUND = r"[-+]?(?:[0-9]++[.,]?[0-9]*+|\.[0-9]++)(?:[EeDd][-+]?[0-9]++)?"
# The dash is sign and separator alike. The separator cannot be missing, so it is matched first.
_BOUNDS = rf"({_BOUND})?[ \t]*+-[ \t]*+({_BOUND})?[ \t]*+:"


@dataclass(frozen=True)
class RangesTable:
    name: str
    ranges: tuple[Range, ...]


@cache
def gauss_points() -> pp.ParserElement:
    """A GaussPoints block, as GaussPoints."""
    first = keyword("GaussPoints") - shared_grammar.name()("name") - shared_grammar.element_type()
    count = keyword("Number Of Gauss Points") - shared_grammar.equals() - grammar.integer()("count")
    nodes = keyword("Nodes included")("nodes") | keyword("Nodes not included")("nodes")
    given = keyword("Given") - line_end() - grammar.rows()("given")
    placing = (keyword("Internal") - line_end() | given).set_name("Internal or Given")
    natural = keyword("Natural Coordinates") - shared_grammar.equals() - placing
    lines = pp.ZeroOrMore((count | nodes) - line_end() | natural)
    end = token("End.*", "End GaussPoints") - line_end()  # real files misspell the rest
    block = (
        shared_grammar.here()
        + first
        - pp.Opt(shared_grammar.name()("mesh"))
        - line_end()
        - lines
        - end
    )
    return pp.Group(block).add_parse_action(_gauss_points)


@cache
def ranges_table() -> pp.ParserElement:
    """A ResultRangesTable block, as a RangesTable."""
    span = (
        token(_BOUNDS, "a range")
        - shared_grammar.name("its name", shared_grammar.REST)
        - line_end()
    )
    span.add_parse_action(_range)
    start = (
        keyword("ResultRangesTable").suppress()
        - shared_grammar.name("the table's name")
        - line_end()
    )
    block = start - pp.ZeroOrMore(span) - shared_grammar.ending("ResultRangesTable")
    return block.add_parse_action(lambda _, __, found: RangesTable(found[0], tuple(found[1:])))


def _gauss_points(_: str, __: int, groups: pp.ParseResults) -> GaussPoints:
    found, text = groups[0], grammar.current_text()
    name, element, count = found.get("name", ""), found["element"], found.get("count", 0)
    subject = f"the Gauss point set {name!r}"
    if count < 1:
        raise text.error(f"{subject} needs a positive Number Of Gauss Points", found["offset"])
    coordinates = None
    if "given" in found:
        rows = found["given"]
        if len(rows) != count:
            cause = f"{subject} declares {count} points, but gives {len(rows)}"
            raise text.error(cause, found["offset"])
        table = rows.finite(rows.table((1, 2, 3, 4), "natural coordinates"), "a coordinate")
        coordinates = tuple(map(tuple, table.tolist()))
    elif count > len(text.content) + max(map(max, INTERNAL_COUNTS.values())):
        cause = f"{subject} declares {count} points, far more than the file can hold"
        raise text.error(cause, found["offset"])
    elif count not in INTERNAL_COUNTS.get(element, (count,)):
        text.warn(f"{subject}: GiD cannot place {count} points in a {element}", found["offset"])
    included = found["nodes"] == "Nodes included" if "nodes" in found else None
    return GaussPoints(name, element, count, coordinates, found.get("mesh", ""), included)


def _range(_: str, __: int, found: pp.ParseResults) -> Range:
    (bounds,) = re.findall(_BOUNDS, found[0])
    low, high = (to_float(bound) if bound else None for bound in bounds)
    return Range(low, high, found[1])
