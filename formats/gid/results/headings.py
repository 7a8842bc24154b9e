"""The lines from ``Result`` or ``ResultGroup`` down to ``Values``."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args

import pyparsing as pp

from gidcompat.formats.gid import shared_grammar
from gidcompat.formats.text import grammar
from gidcompat.formats.text.grammar import keyword, token
from gidcompat.model.post.post_results import Location, ResultType

# A member of a ResultGroup has this many columns, unless it says otherwise.
GROUP_WIDTHS: Mapping[ResultType, int] = {
    "Scalar": 1,
    "Vector": 3,
    "Matrix": 6,
    "PlainDeformationMatrix": 4,
    "MainMatrix": 12,
    "LocalAxes": 3,
    "ComplexScalar": 2,
    "ComplexVector": 6,
    "ComplexMatrix": 12,
}
_PROPERTY = r"#[ \t]*ResultUserDefined[ \t]"
# As Calsef's report prints it: "Tensiones_SET1   "Load Analsys" 1 ...
_UNCLOSED = r'"[^"\n]*(?="[^"\n]*"[ \t]+[-+.0-9]\S*[ \t]+\w+[ \t]+On[NG])'


@dataclass(frozen=True)
class Member:
    """One result under a heading."""

    name: str
    type: ResultType
    width: int | None = None  # None takes it from the rows
    component_names: tuple[str, ...] = ()
    unit: str = ""
    ranges_table: str = ""
    properties: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, eq=False)
class Heading:
    """All that is said of a block of values, except its step."""

    analysis: str
    location: Location
    gauss_name: str | None
    members: tuple[Member, ...]


@cache
def heading() -> pp.ParserElement:
    """Gives a Heading and the step."""
    name = shared_grammar.name("the result's name")("name")
    unclosed = token(_UNCLOSED, "a name").add_parse_action(lambda _, __, found: [found[0][1:]])
    when = shared_grammar.name("the analysis")("analysis") - grammar.number("the step")("step")
    width = token(":", ":") - grammar.integer("the number of components")("width")
    kind = shared_grammar.choice(get_args(ResultType), "a result type")("type") - pp.Opt(width)
    place = shared_grammar.choice(get_args(Location), "a location")("location") - pp.Opt(
        shared_grammar.name()("gauss")
    )
    named = (unclosed("name") | name).set_name("the result's name")
    single = keyword("Result") - named - when - kind - place - _options()
    member = keyword("ResultDescription") - name - kind - _options()
    members = pp.Group(pp.OneOrMore(pp.Group(member)))("members")
    group = keyword("ResultGroup") - when - place - grammar.line_end() - members
    whole = pp.Group((single | group) - keyword("Values"))
    return whole.add_parse_action(_heading)


def _options() -> pp.ParserElement:
    # Unlike other comments, a ResultUserDefined line is not passed over.
    end = token(rf"(?:#.*)?\n(?>\s++|(?!{_PROPERTY})#.*)*+", "the end of the line")
    words = token(".*", "names").add_parse_action(lambda _, __, found: [_names(found[0])])
    option = (
        keyword("ComponentNames") - words("components")
        | keyword("ResultRangesTable") - shared_grammar.name("the table's name")("table")
        | shared_grammar.unit()
        | token(_PROPERTY, "ResultUserDefined") - words("properties*")
    )
    return end - pp.ZeroOrMore(option - end)


def _names(line: str) -> tuple[str, ...]:
    """Separated by commas, blanks or both. A last name may lack its closing quote."""
    words = re.findall(rf'(?<!\S)#.*|({shared_grammar.QUOTED}|[^\s,"]+)|"(.+)', line)
    return tuple(
        shared_grammar.unquote(word) or rest.strip() for word, rest in words if word or rest
    )


def _heading(_: str, __: int, groups: pp.ParseResults) -> list[object]:
    found = groups[0]
    if "members" in found:
        members = [_member(each, GROUP_WIDTHS[each["type"]]) for each in found["members"]]
    else:
        members = [_member(found, None)]
    analysis = found.get("analysis", "")
    return [Heading(analysis, found["location"], found.get("gauss"), tuple(members)), found["step"]]


def _member(found: Any, width: int | None) -> Member:
    return Member(
        found.get("name", ""),
        found["type"],
        found.get("width", width),
        found.get("components", ()),
        found.get("unit", ""),
        found.get("table", ""),
        tuple((words[0], " ".join(words[1:])) for words in found.get("properties", ()) if words),
    )
