"""The grammar of a ``.geo`` file. It gives a tree of statements, and evaluates nothing."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

import pyparsing as pp

from gidcompat.formats.text.comments import without_comments
from gidcompat.formats.text.decoding import Text
from gidcompat.formats.text.grammar import current_text, file_end, parse

MAX_CHARACTERS = 2_000_000
TOO_DEEP = "brackets, loops, macros or included files are nested too deeply"
_MAX_BRACES = 8  # deep, in a statement that is passed over
_BLANKS = re.compile(r"\s*")
_STRING = r""""[^"]*"|'[^'\n]*'"""
_NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
# From the loosest to the tightest. Signs bind tighter still, and powers most of all.
_PRECEDENCE = {
    symbol: level
    for level, symbols in enumerate(("||", "&&", "== !=", "< <= > >=", "+ -", "* / %"))
    for symbol in symbols.split()
}
_KINDS = r"(?:Point|Line|Curve|Surface|Volume)"
_DEFINED = (
    r"Point|Line|Circle|Ellipse|Ellipsis|Spline|CatmullRom|BSpline|Bezier|Rectangle|Disk|Wire"
    rf"|(?:Line|Curve)\s+Loop|(?:Plane\s+|Ruled\s+)?Surface|Physical\s+{_KINDS}|Boolean\w+"
)
_COMMANDS = (
    r"Translate|Rotate|Symmetry|Dilate|Affine|Duplicata|(?:Recursive\s+)?Delete|Boolean\w+"
    rf"|(?:Combined)?Boundary|PointsOf|{_KINDS}\s+In\s+BoundingBox"
    rf"|(?:BoundingBox\s+|Physical\s+)?{_KINDS}"
)
_CAPITALS = r"[A-Z]\w++(?>[ \t]+[A-Z]\w++)*+"
# These look like an assignment to a list's entry.
_UNREAD_DEFINITIONS = (
    r"Box|Sphere|PolarSphere|Cylinder|Cone|Torus|Wedge|Volume|ThickSolid|ThruSections|Nurbs|Plugin"
    r"|Compound\s+\w+"
)
# These steer Gmsh's mesher, and leave the geometry as it is.
_HINTS = (
    r"Transfinite|TransfQuadTri|Recombine|Periodic|Smoother|Field|Background\s+Field|Compound"
    r"|Reverse(?:Mesh)?|MeshAlgorithm|MeshSizeFromBoundary|(?:Refine|Recombine|Optimize|Partition)Mesh"
    r"|BoundaryLayer\s+Field"
)
# These steer its window and its files.
_ACTIONS = (
    r"Printf|Warning|Save|Print|Draw|Sleep|SyncModel|SetName|SetChanged|BoundingBox|Show|Hide"
    r"|Mesh(?!\s*\.)|Coherence\s+Mesh|RenumberMesh\w+|SetNumber|SetString|Solver|View"
)


class Term(NamedTuple):
    """An operator, or a form such as ``list``, with its parts. A number stands for itself."""

    form: str
    parts: tuple[Any, ...]


class Statement(NamedTuple):
    form: str
    parts: tuple[Any, ...]
    line: int


def read_statements(text: Text) -> list[Statement]:
    if len(text.content) > MAX_CHARACTERS:
        raise text.error(f"a .geo file may have {MAX_CHARACTERS:,} characters at most", 0)
    code = without_comments(text, r"//.*|/\*[\s\S]*?(?:\*/|\Z)", r'"[^"\n]*"')
    try:
        return list(parse(_grammar(), code))
    except RecursionError:
        depths = list(accumulate((c in "([{") - (c in ")]}") for c in code.content))
        raise code.error(TOO_DEEP, depths.index(max(depths))) from None


def _term(form: str, syntax: pp.ParserElement) -> pp.ParserElement:
    return pp.And([syntax]).set_parse_action(lambda _, __, tokens: Term(form, tuple(tokens)))


def _statement(form: str, syntax: pp.ParserElement) -> pp.ParserElement:
    def build(source: str, offset: int, tokens: pp.ParseResults) -> Statement:
        blanks = _BLANKS.match(source, offset)
        return Statement(form, tuple(tokens), current_text().line_at(blanks.end() if blanks else 0))

    return pp.And([syntax]).set_parse_action(build)


def _regex(
    pattern: str, convert: Callable[[str], object] = str, name: str = "a keyword"
) -> pp.ParserElement:
    return (
        pp.Regex(re.compile(pattern))
        .set_name(name)
        .set_parse_action(lambda _, __, t: convert(t[0]))
    )


def _phrase(words: str, before: str = "") -> pp.ParserElement:
    """Keywords, given with single blanks."""
    return _regex(rf"(?:{words})\b(?=\s*{before})", lambda found: " ".join(found.split()))


def _word(word: str) -> pp.ParserElement:
    return pp.Keyword(word).suppress()


def _skipped(pattern: str) -> pp.ParserElement:
    return pp.Regex(re.compile(pattern)).set_name("the rest of the statement").suppress()


def _extents() -> tuple[str, str]:
    """Patterns for a pair of braces, and for the rest of a statement that defines nothing."""
    braces = r"\{[^{}]*+\}"
    for _ in range(_MAX_BRACES):
        braces = rf"\{{(?>{_STRING}|[^{{}}]|{braces})*+\}}"
    return braces, rf"(?>{_STRING}|{braces}|(?!\)\s*=(?!=))[^;{{}}])*+"


def _by_precedence(tokens: Sequence[Any]) -> Any:
    """Operands and the operators between them, as one term."""
    operands, waiting = [tokens[0]], list[str]()
    for symbol, operand in [*zip(tokens[1::2], tokens[2::2], strict=True), ("", None)]:
        while waiting and _PRECEDENCE[waiting[-1]] >= _PRECEDENCE.get(symbol, -1):
            operands[-2:] = [Term(waiting.pop(), tuple(operands[-2:]))]
        waiting.append(symbol)
        operands.append(operand)
    return operands[0]


def _if_more(form: str) -> Callable[[str, int, pp.ParseResults], Any]:
    return lambda _, __, tokens: Term(form, tuple(tokens)) if len(tokens) > 1 else tokens[0]


def _refuse_stray(_: str, offset: int, tokens: pp.ParseResults) -> None:
    raise current_text().error(f"this {tokens[0]} belongs to no For, If or Macro", offset)


class _Expressions:
    """The pieces that statements are made of."""

    def __init__(self) -> None:
        braces, _ = _extents()
        self.value = value = pp.Forward()
        value.set_name("a number or a formula")
        mark = pp.Suppress
        # A lone number or name is most of a file, and is tried first: it reads twice as fast.
        plain = _regex(rf"-?{_NUMBER}(?=\s*[,;}})])", float) | _regex(
            r"[A-Za-z_]\w*+(?=\s*[,;})])", lambda word: Term("name", (word,))
        )
        item = plain | (value + (mark(":") - value)[0, 2]).set_parse_action(_if_more("range"))
        # In a list of entities, a semicolon follows each, and is optional after a brace.
        item.set_name(value.name)
        semicolon = r"(?:(?<=\})|(?<=Delete))\s*;"
        comma = _skipped(rf"\s*,|{semicolon}|(?<=\}})(?=\s*[A-Z])").leave_whitespace()
        last = _skipped(semicolon).leave_whitespace()
        items = pp.Opt(item + pp.ZeroOrMore(comma + item) + pp.Opt(last))
        self.braced = _term("all", _skipped(r'\{\s*:\s*\}|"(?:\*|all)"')) | _term(
            "list", mark("{") - items + mark("}")
        )
        self.braced.set_name("a list in braces")
        listed = pp.Opt(pp.DelimitedList(item))
        self.brackets = mark("(") - listed + mark(")") | mark("[") - listed + mark("]")
        suffixes = pp.ZeroOrMore(_skipped(r"~\s*\{") - value + mark("}"))
        self.name = _term("name", _regex(r"[A-Za-z_][\w.]*+", name="a name") + suffixes)
        self.place = (self.name + pp.Opt(pp.Group(self.brackets, True))).set_parse_action(
            _if_more("index")
        )
        self.command = _term("command", _phrase(_COMMANDS, '[{"]') - pp.OneOrMore(self.braced))
        blocks = _skipped(rf"(?>\s*{braces})++(?:\s*Using[^;{{]*{braces})?")
        self.unread = _term("unread", _phrase(_CAPITALS, r"\{") + blocks)
        self.attributes = _skipped(rf"(?>{_STRING}|{braces}|\[[^\]]*\]|[^\]{{}};])*+")
        self.string = _term("text", _regex(_STRING, lambda found: found[1:-1]))
        atom = (
            _regex(_NUMBER, float)
            | mark("(") - value + mark(")")
            | self.command
            | self.unread
            | _term("unread", _regex(r"(?:View|Field)\s*\[[^\]]*\]\.\w+"))
            | _skipped(r"Define(?:Number|String)\s*\[") - value + self.attributes + mark("]")
            | _term("count", mark("#") - self.name + _skipped(r"\[\s*\]|\(\s*\)"))
            | (self.place + pp.Opt(_regex(r"(?:\+\+|--)(?=\s*[-+*/,;)}\]])"))).set_parse_action(
                _if_more("step")
            )
            | self.string
            | self.braced
        )
        signed = pp.Forward()
        power = (atom + pp.Opt(mark("^") - signed)).set_parse_action(_if_more("^"))
        signed <<= (_term("sign", _regex("[-+!]") + signed) | power).set_name(value.name)
        chain = signed + pp.ZeroOrMore(_regex(r"\|\||&&|[=!<>]=|[<>]|[-+*/%](?!=)") - signed)
        chain.set_parse_action(lambda _, __, tokens: _by_precedence(list(tokens)))
        choice = chain + pp.Opt(mark("?") - value + mark(":") + value)
        value <<= (plain | choice.set_parse_action(_if_more("?"))).set_name(value.name)


@cache
def _grammar() -> pp.ParserElement:
    parts, mark, (braces, rest) = _Expressions(), pp.Suppress, _extents()
    value, name, end = parts.value, parts.name, mark(";")
    macro = (parts.string | name).set_name("a macro's name")
    operator = _regex(r"[-+*/]?=").set_name("=")
    statement = pp.Forward()
    block = pp.Group(pp.ZeroOrMore(statement), True)
    condition = mark("(") - value + mark(")")
    span = pp.Group(mark(pp.one_of("{ (")) - value + (mark(":") - value)[1, 2], True)
    default = mark("{") - value + parts.attributes + mark("}") | value
    constant = pp.Group(parts.place + pp.Opt(mark("=") - default, 0.0), True)
    anything = _skipped(rf"(?>{_STRING}|{braces}|[^;{{}}])*+;?")
    upright = _skipped(r"Plane\s*\{\s*0\s*,\s*0\s*,\s*1\s*\}")
    forms = {
        "foreign": _phrase(_UNREAD_DEFINITIONS, r"\(") + anything
        | _skipped(rf"{_KINDS}\s*{braces}") + _phrase(r"In\s+Volume") + anything,
        "define": _phrase(_DEFINED, r"\(")
        - pp.Group(parts.brackets, True)
        + operator
        + pp.Group(pp.OneOrMore(parts.braced) + pp.FollowedBy(end) | value, True)
        + pp.Opt(upright)
        + (end | _phrase(r"Plane|Knots|Weights|Using\s+\w+|In\s+Sphere") + anything).set_name(
            "';'"
        ),
        "embed": _phrase(_KINDS, rf"{braces}\s*In\b")
        - parts.braced
        + _skipped(r"In\s+Surface").set_name("In Surface")
        + parts.braced
        + end,
        "size": _phrase(r"Characteristic\s+Length|MeshSize", r"\{").suppress()
        - parts.braced
        + mark("=")
        + value
        + end,
        "evaluate": parts.command,
        "for": _word("For")
        - pp.Opt(name + _word("In"), None)
        + span
        + mark(pp.one_of("} )"))
        + block
        + _word("EndFor"),
        "if": _word("If")
        - condition
        + block
        + pp.ZeroOrMore(_word("ElseIf") - condition + block)
        + pp.Opt(_word("Else") - block)
        + _word("EndIf"),
        "macro": _phrase("Macro|Function").suppress() - macro + block + _word("Return"),
        "call": _word("Call") - macro + end,
        "constants": _skipped(r"DefineConstant\s*\[")
        - pp.ZeroOrMore(constant + pp.Opt(mark(",")))
        + mark("]")
        + end,
        "keyword": _phrase("SetFactory|Include|Merge|SetOrder|Error") - value + end
        | _phrase(r"Coherence(?:\s+Geometry)?|Exit|Abort|Delete\s+(?:All|Physicals)", ";") + end,
        "hint": _phrase(_HINTS) - _skipped(rest) + end,
        "action": _skipped(rf"(?:Recursive\s+)?(?:Color\s*(?:\w+|{braces})|Show|Hide)\s*{braces}")
        | _phrase(_ACTIONS) - _skipped(rest) + end,
        "assign": parts.place + (operator - value | _regex(r"\+\+|--")).set_name("=") - end,
        "unread": (
            parts.unread.copy().add_parse_action(lambda tokens: tokens[0].parts[0])
            | _regex(r"[A-Za-z_]\w*(?:[ \t]+[A-Z][a-z]+\b)?") + anything
        ),
    }
    known = pp.MatchFirst([_statement(form, syntax) for form, syntax in forms.items()])
    closing = _phrase("EndFor|EndIf|ElseIf|Else|Return")
    statement <<= (~closing + (known | end).set_name("a statement")).set_name("a statement")
    stray = closing.copy().add_parse_action(_refuse_stray)
    return pp.ZeroOrMore(~file_end() - (statement | stray).set_name("a statement"))
