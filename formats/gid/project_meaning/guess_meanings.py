"""What the names in a project of an unknown problem type suggest, and what they leave open."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from gidcompat.formats.gid.project.contents import Form, GidProject, Question
from gidcompat.formats.gid.project_meaning import vocabulary
from gidcompat.formats.gid.project_meaning.field_values import (
    GRAVITY,
    FieldValues,
    is_flag,
    is_set,
    quantity,
)
from gidcompat.formats.gid.project_meaning.guess_rules import possible_rules
from gidcompat.formats.gid.project_meaning.meanings import (
    ConditionMeaning,
    Meanings,
    Term,
    When,
    question,
)
from gidcompat.formats.gid.project_meaning.table_files import type_name
from gidcompat.model.analysis_types import ANALYSIS_TYPES, Analysis

_PLANE: tuple[Analysis, ...] = ("plane_stress", "plane_strain")


@dataclass(frozen=True)
class Guess:
    """Each list has the likeliest reading first."""

    settings: Sequence[Meanings]  # of all but the conditions
    rules: Sequence[Sequence[ConditionMeaning]]  # for each condition in use

    @property
    def likeliest(self) -> Meanings:
        return replace(self.settings[0], rules=tuple(rules[0] for rules in self.rules))


def guess_meanings(project: GidProject) -> Guess:
    data = project.problem_data
    forms = _used_materials(project)
    material = _properties(forms, vocabulary.PROPERTIES)
    conductor = _properties(forms, vocabulary.CONDUCTION)
    doubts = {}
    analyses: list[Analysis]
    if "xx" in conductor and not {"young", "poisson"} <= material.keys():
        analyses = [kind.name for kind in ANALYSIS_TYPES.values() if not kind.is_elastic][:1]
        material = conductor
    else:
        general = _properties([data], {"thickness": "thick|espesor"})
        material, analyses = general | material, _named_analyses(data)
        if len(analyses) > 1:
            doubts["analysis"] = "no field says whether this is plane stress or plane strain"
            if hint := _hinted_analysis([data, *forms]):
                analyses.sort(key=lambda name: name != hint[0])
                doubts["analysis"] = f"only {hint[1].name}, which is {hint[1].value}, suggests this"
    switch = _weight_switch(project)
    if "weight" in material:
        doubts["weight"] = "a weight per volume, or a density"
        doubts["self_weight"] = "" if switch else "no field says whether the weight acts"
    title = next(
        (q.name for q in data.questions if vocabulary.mentions(q.name, vocabulary.TITLE)), ""
    )
    base = Meanings(type_name(project), {}, material, (), switch or {}, title, doubts=doubts)
    weight = question(str(material.get("weight", "")), *forms)
    if weight and "kg/" in weight.value.lower():
        base = replace(base, weight_factor=GRAVITY)
    settings = [
        replace(base, analyses={analysis: {}}, converts_units=converts, unit_thickness=unit)
        for converts, analysis in product(
            (True, False)[: 1 + FieldValues(project).converts], analyses
        )
        for unit in (False, True)[: 1 + (analysis == "plane_strain" and "thickness" in material)]
    ]
    if sum(each.form.over_nodes for each in project.assignments) > 1:
        settings += [replace(each, one_support_per_node=True) for each in settings]
    return Guess(settings, list(_rules(project, ANALYSIS_TYPES[analyses[0]].components)))


def _rules(project: GidProject, components: int) -> Iterator[list[ConditionMeaning]]:
    """One list serves all uses of a condition, so a field counts if any of them sets it."""
    alike: dict[tuple[object, ...], list[Form]] = {}
    for form in dict.fromkeys(assignment.form for assignment in project.assignments):
        when = possible_rules(form, components)[0].when
        alike.setdefault((form.name, *when.items()), []).append(form)
    for forms in alike.values():
        columns = zip(*(form.questions for form in forms), strict=True)
        fullest = tuple(max(column, key=is_set) for column in columns)
        yield possible_rules(replace(forms[0], questions=fullest), components)


def _used_materials(project: GidProject) -> list[Form]:
    numbers = {surface.material for surface in project.drawing.entities["surface"].values()}
    used = [form for number, form in project.materials.items() if number in numbers]
    return used or list(project.materials.values())


def _properties(forms: Sequence[Form], patterns: Mapping[str, str]) -> dict[str, Term]:
    """For each property, the first numeric field that is named like it."""
    found: dict[str, Term] = {}
    for field in (q for form in forms for q in form.questions if not q.choices):
        key = vocabulary.classify(field.name, patterns)
        if key and key != "other" and quantity(field.value):
            found.setdefault(key, field.name)
    return found


def _named_analyses(data: Form) -> list[Analysis]:
    """The one that a field chooses, among choices that offer both; or else both."""
    for field in data.questions:
        offered = {vocabulary.classify(choice, vocabulary.ANALYSES) for choice in field.choices}
        chosen = vocabulary.classify(field.value, vocabulary.ANALYSES)
        if offered >= set(_PLANE) and chosen and vocabulary.mentions(field.value, "plan"):
            return [name for name in _PLANE if name == chosen]
    return list(_PLANE)


def _hinted_analysis(forms: Sequence[Form]) -> tuple[str, Question] | None:
    """The first that a value names, such as a material's law."""
    for field in (q for form in forms for q in form.questions):
        named = vocabulary.classify(field.value, vocabulary.ANALYSES)
        if named and vocabulary.mentions(field.value, "plan"):
            return named, field
    return None


def _weight_switch(project: GidProject) -> When | None:
    fields: list[Question] = [*project.intervals[0].questions, *project.problem_data.questions]
    for field in filter(is_flag, fields):
        if vocabulary.mentions(field.name, vocabulary.SELF_WEIGHT):
            return {field.name: next(c for c in field.choices if is_set(replace(field, value=c)))}
    return None
