"""What a problem type's conditions and fields mean."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from gidcompat.formats.gid.project.contents import Form, Question
from gidcompat.model.analysis_types import Analysis

Term: TypeAlias = str | float  # a field's name, with a minus sign to reverse it; or a constant
When: TypeAlias = Mapping[str, str]  # fields, and the values that they must have; empty is always
ConditionRole: TypeAlias = Literal["support", "spring", "load", "ignored"]
Per: TypeAlias = Literal["node", "length", "area", "volume"]


@dataclass(frozen=True)
class ConditionMeaning:
    """The meaning of one condition, or of one choice in it."""

    condition: str
    role: ConditionRole
    values: tuple[Term, ...] = ()
    when: When = field(default_factory=dict)
    fixed: tuple[Term, ...] = ()  # flags; none fixes every direction
    angle: Term = 0.0
    local: bool = False  # the values press into the body, and run anticlockwise round it
    along_elements: bool = False  # the second runs the way the elements' nodes do instead
    per: Per | None = None  # by default, length on lines and volume on surfaces
    between: tuple[Term, ...] = ()  # x and y of two points, where a linear load has ...
    end_values: tuple[Term, ...] = ()  # ... its values, and these
    unused: tuple[str, ...] = ()
    doubt: str = ""  # what the names leave open, if it was read from them

    @property
    def fields(self) -> list[str]:
        """Those that it reads."""
        terms = (*self.values, *self.fixed, self.angle, *self.between, *self.end_values, *self.when)
        return [term.removeprefix("-") for term in terms if isinstance(term, str)]


@dataclass(frozen=True)
class Meanings:
    """One problem type's table."""

    problem_type: str
    analyses: Mapping[Analysis, When]
    material: Mapping[str, Term]  # by the names of Material's and Conductor's properties
    rules: tuple[ConditionMeaning, ...]
    self_weight: When | None = None
    title: str = ""  # the field that holds it
    case: str = ""  # the field that holds an interval's title
    temperature: str = ""  # the field that holds the whole body's rise in temperature
    unit_thickness: bool = False  # in plane strain
    weight_factor: float = 1.0  # gravity, if the weight is given as a density
    converts_units: bool = True
    adapt_when: When | None = None
    adapt: Mapping[str, str] = field(default_factory=dict)  # the fields of AdaptSettings
    one_support_per_node: bool = False  # as in a template that writes one row for each node
    is_table: bool = False  # as against a guess from names
    doubts: Mapping[str, str] = field(default_factory=dict)  # as a rule's, by what they concern

    def rule(self, form: Form) -> ConditionMeaning | None:
        named = (rule for rule in self.rules if same_name(rule.condition, form.name))
        return next((rule for rule in named if holds(rule.when, form)), None)


def question(name: str, *forms: Form) -> Question | None:
    """The field of that name in the first form that has it. ``Kx`` names ``Kx (W/mK)`` too."""
    questions = [each for form in forms for each in form.questions]
    exact = (each for each in questions if same_name(each.name, name))
    short = (each for each in questions if same_name(each.name.partition(" ")[0], name))
    return next(exact, None) or next(short, None)


def holds(when: When | None, *forms: Form) -> bool:
    return when is not None and all(
        (found := question(name, *forms)) and same_name(found.value, value)
        for name, value in when.items()
    )


def same_name(one: str, other: str) -> bool:
    return one.strip().casefold() == other.strip().casefold()
