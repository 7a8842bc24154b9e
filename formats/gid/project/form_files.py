"""Read ``NAME.cnd``, ``.mat`` and ``.prb``, which are all blocks of questions and values."""

import re
from functools import cache
from pathlib import Path

import pyparsing as pp

from gidcompat.formats.gid.project.contents import Form, Question
from gidcompat.formats.text import grammar as g
from gidcompat.formats.text.decoding import read_text
from gidcompat.model.errors import FormatError

_OPENINGS = r"CONDITION[ \t]*:|MATERIAL[ \t]*:|(?:PROBLEM|GENERAL|INTERVAL)[ _\t]+DATA\b"
_STRUCTURE = rf"(?:NUMBER|QUESTION|VALUE)[ \t]*:|END[ _\t]+(?:COND|MAT|PROB|GEN|INT)|{_OPENINGS}"
_REST = r"(?>\\[ \t]*\n|.)*+"  # a backslash continues a line


def read_numbered(path: Path) -> dict[int, Form]:
    """Conditions or materials, by the number that other files know them by."""
    forms: dict[int, Form] = {}
    for place, block in enumerate(g.parse(_grammar(), read_text(path)), 1):
        number = dict(block).get("number", place)
        if number in forms:
            raise FormatError(f"the number {number} is given twice", path, block["line"])
        forms[number] = _form(block, block["name"].strip())
    return forms


def read_problem_data(path: Path) -> tuple[Form, list[Form]]:
    """The data of the whole problem, and those of each interval."""
    blocks = g.parse(_grammar(), read_text(path))
    forms = [_form(block, block["opening"].split()[0][:8].lower()) for block in blocks]
    general = tuple(q for form in forms if form.name != "interval" for q in form.questions)
    return Form("problem data", general), [form for form in forms if form.name == "interval"]


def _form(block: pp.ParseResults, name: str) -> Form:
    over = dict(block).get("over", "").lower().removesuffix("s")
    on_mesh = dict(block).get("on_mesh", "nodes" if over == "point" else "").lower()
    return Form(name, tuple(block["questions"].as_list()), over, on_mesh == "nodes")


def _question(_: str, at: int, words: pp.ParseResults) -> Question:
    """``Name:#CB#(a,b)`` offers choices, and ``Name#UNITS#`` has a unit after its number."""
    text, value = words
    name, _, kind = text.partition("#")
    choices = re.match(r"(?i)CB#\s*\((.*)\)", kind)
    return Question(
        name.strip().rstrip(":").strip(),
        value.strip(),
        tuple(each.strip() for each in choices[1].split(",")) if choices else (),
        kind.upper().startswith("UNITS#"),
        g.current_text().line_at(at),
    )


@cache
def _grammar() -> pp.ParserElement:
    end = g.line_end()

    def label(word: str) -> pp.ParserElement:
        return g.token(rf"{word}[ \t]*:", f"{word}:").suppress()

    text = g.token(rf"(?=.|\n){_REST}", "text") + end
    # Books, titles, help, images and dependencies shape GiD's windows, and hold no data.
    other = g.skip(rf"(?!{_STRUCTURE})\S{_REST}", "a line") + end
    over = g.token("over", "over").suppress() + g.token(r"\w+", "a kind of entity")
    over_kind = label("CONDTYPE") - over.copy().add_parse_action(lambda w: w[0])("over")
    over_mesh = label("CONDMESHTYPE") - over.copy().add_parse_action(lambda w: w[0])("on_mesh")
    setting = (over_kind | over_mesh) + g.skip(".*", "the line") + end
    question = label("QUESTION") - text - pp.ZeroOrMore(other) - label("VALUE") - text
    line = g.token("(?=.)", "a block").add_parse_action(lambda at, _: g.current_text().line_at(at))
    number = label("NUMBER") - g.integer()("number") + pp.Opt(end)
    opening = g.token(_OPENINGS, "CONDITION:, MATERIAL:, PROBLEM DATA or INTERVAL DATA")
    closing = g.token(r"END[ _\t].*", "QUESTION: or the block's END").suppress() + end
    block = pp.Group(
        ~g.file_end()
        + line("line")
        - pp.Opt(number)
        - (opening("opening") + g.token(".*", "a name")("name") + end)
        - pp.ZeroOrMore(setting | other)
        - pp.Group(pp.ZeroOrMore(question.add_parse_action(_question) | other))("questions")
        - closing
    )
    return g.gap() + pp.ZeroOrMore(other | block) + g.file_end()
