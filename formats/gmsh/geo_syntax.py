"""The statements of a ``.geo`` file, in the subset that describes plane geometry."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

import pyparsing as pp

from gidcompat.formats.text.comments import without_comments
from gidcompat.formats.text.decoding import Text
from gidcompat.formats.text.formula import extent_pattern
from gidcompat.formats.text.grammar import current_text, file_end, parse

MAX_CHARACTERS = 2_000_000
_Form: TypeAlias = Literal["entity", "embed", "size", "factory", "assign"]
_ENTITIES = (
    r"Point|Line|Circle|Ellipse|Ellipsis|(Line|Curve)\s+Loop|Plane\s+Surface"
    r"|Physical\s+(Point|Line|Curve|Surface)"
)


class Statement(NamedTuple):
    """``word(arguments) operator {values};``. Formulas stay text; a range is ``a:b``."""

    form: _Form
    word: str  # with Curve for Line, which Gmsh takes alike
    arguments: list[str]
    operator: str
    values: list[str]
    line: int


def read_statements(text: Text) -> Iterator[Statement]:
    if len(text.content) > MAX_CHARACTERS:
        raise text.error(f"a .geo file may have {MAX_CHARACTERS:,} characters at most", 0)
    code = without_comments(text, r"//.*|/\*[\s\S]*?(?:\*/|\Z)", r'"[^"\n]*"')
    return iter(parse(_grammar(), code))


def _statement(form: _Form, syntax: pp.ParserElement) -> pp.ParserElement:
    def build(_: str, offset: int, tokens: pp.ParseResults) -> Statement:
        word, arguments, operator, values = tokens
        word = " ".join(word.split()).replace("Line", "Curve") if form != "assign" else word
        line = current_text().line_at(offset)
        return Statement(form, word, list(arguments), operator, list(values), line)

    return (syntax + pp.Suppress(";")).set_parse_action(build)


def _refuse(_: str, offset: int, tokens: pp.ParseResults) -> None:
    raise current_text().error(
        f"{' '.join(tokens[0].split())} is not in the part of the .geo language that is read here "
        "(points, lines, arcs, loops, plane surfaces, physical groups); "
        "mesh it in Gmsh, and use the .msh file",
        offset,
    )


@cache
def _grammar() -> pp.ParserElement:
    formula = pp.Regex(re.compile(extent_pattern(',{}="'))).set_name("a number or a formula")
    string = pp.Regex(r'"[^"\n]*"')
    braced = pp.Suppress("{") - pp.Group(pp.Opt(pp.DelimitedList(formula))) + pp.Suppress("}")
    single = pp.Group(string | formula).set_name("a value")
    arguments = pp.Suppress("(") - pp.Group(pp.DelimitedList(string | formula)) + pp.Suppress(")")
    entity = pp.Regex(rf"(?:{_ENTITIES})(?=\s*\()") - arguments + pp.one_of("= +=")
    embed = (
        pp.Regex(r"(?:Point|Line|Curve)(?=\s*\{)")
        - braced
        + pp.Regex(r"In\s+Surface").set_name("In Surface")
    )
    size = pp.Regex(r"(?:Characteristic\s+Length|MeshSize)(?=\s*\{)") - braced + "="
    name = pp.Regex(r"[A-Za-z_][\w.]*+(?=\s*[-+*/]?=)")
    operator = pp.one_of("= += -= *= /=")
    kernel = pp.Regex('"(?:OpenCASCADE|Built-in)"').set_name('"OpenCASCADE" or "Built-in"')
    factory = (
        pp.Keyword("SetFactory") - pp.Group(pp.Empty()) + "(" + pp.Group(kernel) + pp.Suppress(")")
    )
    other = pp.Regex(r"[A-Za-z_]\w*(?:\[\]|[ \t]+[A-Z][a-z]+\b)?").set_parse_action(_refuse)
    statement = (
        _statement("entity", entity + (braced | single).set_name("a list in braces"))
        | _statement("embed", embed + braced)
        | _statement("size", size + single)
        | _statement("assign", name - pp.Group(pp.Empty()) + operator + single)
        | _statement("factory", factory)
        | pp.Suppress(";")
        | other
    ).set_name("a statement")
    return pp.ZeroOrMore(~file_end() - statement)
