"""Read ``NAME.uni``: the unit of the coordinates, the system of units, and any table of units."""

from functools import cache
from pathlib import Path

import pyparsing as pp

from gidcompat.formats.gid.project.contents import UnitChoice
from gidcompat.formats.numeric.number_syntax import NUMBER, to_float
from gidcompat.formats.text import grammar as g
from gidcompat.formats.text.decoding import read_text


def read_units(path: Path) -> UnitChoice:
    found = g.parse(_grammar(), read_text(path)).as_dict()
    defined: dict[str, tuple[float, str]] = {}
    for (count, reference), *others in found.get("magnitudes", ()):
        defined |= {unit: (count / n, reference) for n, unit in others if n > 0 and count > 0}
    return UnitChoice(found.get("model", ""), found.get("problem", "").strip(), defined)


@cache
def _grammar() -> pp.ParserElement:
    """A table's line lists equal amounts: ``LENGTH: m, 100 cm, 1e3 mm``."""
    end, colon = g.line_end(), g.token(":", "a colon").suppress()
    model = g.keyword("model").suppress() + colon - g.token(r"\S*", "a unit")("model")
    system = g.keyword("problem").suppress() + colon - g.token(".*", "a system")("problem")
    count = g.token(NUMBER, "a number").add_parse_action(lambda words: to_float(words[0]))
    reference = g.skip(r"(?:[ \t]*\{[^}\n]*\})?", "a mark")
    amount = pp.Group(reference + pp.Opt(count, 1.0) + g.token(r"[^\s,{]+", "a unit") + reference)
    amounts = pp.Group(amount + pp.OneOrMore(g.token(",", "a comma").suppress() + amount))
    magnitude = g.token(r"\w+", "a magnitude").suppress() + colon + amounts("magnitudes*")
    other = g.skip(".+", "a line")
    return g.gap() + pp.ZeroOrMore((model | system) - end | magnitude + end | other + end)
