"""Turn a project's assigned conditions into supports, springs and loads on places."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gidcompat.formats.gid.project.contents import AssignedCondition
from gidcompat.formats.gid.project_body.named_domain import Body, Place
from gidcompat.formats.gid.project_meaning.field_values import FieldValues
from gidcompat.formats.gid.project_meaning.meanings import ConditionMeaning
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import ModelError
from gidcompat.model.geometry import Part
from gidcompat.model.loading.spatial_fields import Field
from gidcompat.model.problem import Load, Spring, Support


@dataclass(frozen=True)
class LinearField:
    """A value that is linear in x and y."""

    at_origin: float
    slopes: tuple[float, float]

    def __call__(self, x: Floats, y: Floats) -> Floats:
        return self.at_origin + self.slopes[0] * x + self.slopes[1] * y


@dataclass(frozen=True, eq=False)
class PlacedCondition:
    """An assignment on as much of its place as gives it one value. Its set is not yet named."""

    assignment: AssignedCondition
    rule: ConditionMeaning
    place: Place
    condition: Support | Spring | Load


def place_condition(
    assignment: AssignedCondition,
    rule: ConditionMeaning,
    body: Body,
    values: FieldValues,
    thickness: Floats,
) -> Iterator[PlacedCondition]:
    """``thickness`` is that of each element or region. What is all zero gives nothing."""
    form, name = assignment.form, assignment.form.name
    numbers = np.array([values.number(term, form) for term in rule.values])
    if rule.role == "support":
        flags = [values.flag(term, form) for term in rule.fixed] or [True] * len(numbers)
        given = numbers.tolist() or [0.0] * len(flags)
        held = tuple(value if flag else None for value, flag in zip(given, flags, strict=True))
        if any(flags):
            place = _place(assignment, body, as_nodes=form.over == "surface")
            yield PlacedCondition(
                assignment, rule, place, Support(name, held, values.number(rule.angle, form))
            )
        return
    rises = np.array([values.number(term, form) for term in rule.end_values] or numbers) - numbers
    if rule.role == "ignored" or not (numbers.any() or rises.any()):
        return
    whole = _place(assignment, body, as_nodes=rule.per == "node")
    factors = np.ones((len(thickness), len(numbers)))
    if rule.per == "area":
        factors *= thickness[:, None] ** (-1 if form.over == "surface" else 1)
    if rule.along_elements and (numbers[-1] or rises[-1]):
        factors[body.clockwise, -1] *= -1
    for place, factor in body.split(whole, factors):  # type: ignore[arg-type]
        if factor is None and form.over != "point" and rule.per != "node":
            cause = f"{name} is spread along lines or over surfaces, but is on single nodes"
            raise ModelError(cause, values.project.file(".lin"))
        scale = 1.0 if factor is None else factor
        fields = _fields(numbers * scale, rises * scale, assignment, rule, values)
        load = Load(name, fields, "local" if rule.local else "global")
        yield PlacedCondition(
            assignment, rule, place, Spring(name, fields) if rule.role == "spring" else load
        )


def _place(assignment: AssignedCondition, body: Body, as_nodes: bool) -> Place:
    place = body.place(assignment, as_nodes)
    if place == Part():
        cause = f"{assignment.form.name} is on no part of the surfaces"
        raise ModelError(cause, body.project.file(".lin"))
    return place


def _fields(
    numbers: Floats,
    rises: Floats,
    assignment: AssignedCondition,
    rule: ConditionMeaning,
    values: FieldValues,
) -> tuple[Field, ...]:
    if not rises.any():
        return tuple((numbers + 0.0).tolist())
    start, end = np.reshape([values.number(term, assignment.form) for term in rule.between], (2, 2))
    if not (square := (end - start) @ (end - start)):
        cause = f"the two points of {assignment.form.name} must differ"
        raise ModelError(cause, values.project.file(".lin"))
    slopes = np.outer(rises, end - start) / square
    pairs = zip((numbers - slopes @ start).tolist(), slopes.tolist(), strict=True)
    return tuple(LinearField(value, (dx, dy)) if dx or dy else value for value, (dx, dy) in pairs)
