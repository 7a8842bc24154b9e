"""A project's conditions in words: as they were typed, and as they are read."""

from collections.abc import Iterator

import numpy as np

from gidcompat.formats.gid.project.contents import AT_NODE, ON_ELEMENT, AssignedCondition, Form
from gidcompat.formats.gid.project_meaning.meanings import ConditionMeaning
from gidcompat.formats.gid.project_meaning.project_reading import ProjectReading

_LISTED = 8


def typed_values(form: Form) -> str:
    return ", ".join(f"{field.name} {field.value}" for field in form.questions)


def mesh_counts(assignment: AssignedCondition) -> dict[str, int]:
    where = assignment.where
    kinds = {"node": where == AT_NODE, "side": where > ON_ELEMENT, "element": where == ON_ELEMENT}
    return {kind: int(np.sum(rows)) for kind, rows in kinds.items() if rows.any()}


def where_assigned(assignment: AssignedCondition) -> str:
    """Such as ``Line-Load on lines 1, 9``."""
    name, numbers = assignment.form.name, assignment.entities
    if numbers:
        more = f" and {len(numbers) - _LISTED} more" * (len(numbers) > _LISTED)
        listed = ", ".join(map(str, numbers[:_LISTED]))
        return f"{name} on {assignment.form.over}{'s' * (len(numbers) > 1)} {listed}{more}"
    counts = (f"{n} {kind}{'s' * (n > 1)}" for kind, n in mesh_counts(assignment).items())
    return f"{name} on {', '.join(counts)} of the mesh"


def describe_reading(reading: ProjectReading) -> Iterator[str]:
    """A phrase for the analysis, for each material and for each assigned condition."""
    problem = reading.problem
    yield problem.analysis_type.title
    for material in problem.materials:
        values = (f"{k} {v:g}" for k, v in vars(material).items() if isinstance(v, float) and v)
        yield f"{material.name}: {', '.join(values)}"
    for interval, loading in enumerate(problem.loadings):
        prefix = f"load case {interval + 1}: " * (len(problem.loadings) > 1)
        for assignment in reading.project.assignments:
            rule = reading.meanings.rule(assignment.form)
            if rule and assignment.interval == interval and (rule.role == "load" or not interval):
                meaning = _meaning(rule, assignment.form, reading)
                yield f"{prefix}{where_assigned(assignment)}: {meaning}"
        yield from [f"{prefix}self weight"] * bool(loading.self_weight)


def _meaning(rule: ConditionMeaning, form: Form, reading: ProjectReading) -> str:
    if rule.role == "ignored":
        return "no effect"
    numbers = [reading.values.number(term, form) for term in rule.values]
    if rule.role == "support":
        flags = [reading.values.flag(term, form) for term in rule.fixed] or [True] * len(numbers)
        held = zip(reading.analysis.unknown_names, flags, numbers or [0] * len(flags), strict=True)
        angle = reading.values.number(rule.angle, form)
        turned = f", in axes turned by {angle:g} degrees" * bool(angle)
        return (
            ", ".join(f"{name} = {value:g}" for name, flag, value in held if flag) or "free"
        ) + turned
    per = rule.per or {"line": "length", "surface": "volume"}.get(form.over)
    words = [
        rule.role,
        f"({', '.join(f'{value:g}' for value in numbers)})",
        f"per {per}" * bool(per),
    ]
    words += ["inwards and along the side"] * rule.local + ["at first, and linear"] * bool(
        rule.between
    )
    return " ".join(filter(None, words))
