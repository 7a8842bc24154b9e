"""A project, read with a table of meanings, as a problem."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, get_args

import numpy as np

from gidcompat.formats.gid.project.contents import AssignedCondition, Form, GidProject
from gidcompat.formats.gid.project_body.named_domain import (
    Body,
    Place,
    plane_body,
    regions_of,
    with_places,
)
from gidcompat.formats.gid.project_meaning.field_values import FieldValues, is_set
from gidcompat.formats.gid.project_meaning.meanings import (
    ConditionMeaning,
    Meanings,
    holds,
    question,
)
from gidcompat.formats.gid.project_meaning.place_conditions import place_condition
from gidcompat.formats.gid.project_meaning.project_materials import MaterialReader
from gidcompat.model.adapt_settings import AdaptSettings, Strategy, TriangleKind
from gidcompat.model.analysis_types import AnalysisType, analysis_type
from gidcompat.model.arrays import Ints
from gidcompat.model.loading.temperatures import Temperature
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.problem import Load, Loading, Problem, Spring, Support

_PRECEDENCE = {"line": 1, "point": 2}


def uncovered(project: GidProject, meanings: Meanings) -> str | None:
    """What the project uses and the table does not explain, if anything."""
    if not any(holds(when, project.problem_data) for when in meanings.analyses.values()):
        return "which analysis this is"
    for form in (assignment.form for assignment in project.assignments):
        if not (rule := meanings.rule(form)):
            return f"the condition {form.name}, as it is used here"
        read = [question(name, form) for name in rule.fields]
        known = read + [question(name, form) for name in rule.unused]
        if not all(read):
            return f"this version of the condition {form.name}"
        for field in form.questions if rule.role != "ignored" else ():
            if field not in known and is_set(field):
                return f"the field {field.name} of {form.name}"
    return None


class ProjectReading:
    """``body`` is by default the project's mesh, or else its geometry."""

    def __init__(self, project: GidProject, meanings: Meanings, body: Body | None = None) -> None:
        self.project, self.meanings = project, meanings
        self.values = FieldValues(project, meanings.converts_units)
        self.body = body or plane_body(project, self.values.length)

    @cached_property
    def analysis(self) -> AnalysisType:
        analyses = self.meanings.analyses
        return analysis_type(
            next(a for a in analyses if holds(analyses[a], self.project.problem_data))
        )

    @cached_property
    def material_indices(self) -> tuple[list[int], Ints]:
        """The numbers of the materials in use, and each element's or region's index in them."""
        numbers, indices = np.unique(self.body.material_numbers, return_inverse=True)
        return numbers.tolist(), indices

    @cached_property
    def material_reader(self) -> MaterialReader:
        return MaterialReader(self.meanings, self.values, self.analysis)

    @cached_property
    def materials(self) -> tuple[Material | Conductor, ...]:
        return tuple(map(self.material_reader.material, self.material_indices[0]))

    def in_force(self) -> Iterator[tuple[AssignedCondition, ConditionMeaning]]:
        """Supports and springs are the first interval's. Of two at a node, the later holds."""
        for assignment in sorted(
            self.project.assignments,
            key=lambda each: (_PRECEDENCE.get(each.form.over, 0), each.rows.max(initial=0)),
        ):
            rule = self.meanings.rule(assignment.form)
            if rule and (rule.role not in ("support", "spring") or not assignment.interval):
                yield assignment, rule

    def loading(self, interval: int, loads: tuple[Load, ...] = ()) -> Loading:
        forms = self.project.intervals[interval], self.project.problem_data
        titles = [_text(self.meanings.case, form) for form in self.project.intervals]
        title = titles[interval] or f"Load case {interval + 1}"
        title += f" {interval + 1}" * (titles.count(title) > 1)
        heat = (Temperature(rise),) if (rise := self.heating(interval)) else ()
        return Loading(loads, holds(self.meanings.self_weight, *forms), title, heat)

    def heating(self, interval: int) -> float:
        """The rise in temperature of the whole body."""
        forms = self.project.intervals[interval], self.project.problem_data
        name = self.meanings.temperature
        return self.values.number(name, *forms) if name and question(name, *forms) else 0.0

    def sources(self) -> Iterator[tuple[str, Place, float]]:
        """Those that the materials of a scalar problem hold."""
        numbers, indices = self.material_indices
        for index, number in enumerate(numbers):
            if source := self.material_reader.properties(number).get("source"):
                place = regions_of(self.body, indices == index)
                yield f"source in {self.project.materials[number].name}", place, source

    @cached_property
    def problem(self) -> Problem:
        """Its sets bear the conditions' names, with a number where one has several."""
        indices = self.material_indices[1]
        thickness = np.array([getattr(each, "thickness", 1.0) for each in self.materials])[indices]
        placed = [
            each
            for assignment, rule in self.in_force()
            for each in place_condition(assignment, rule, self.body, self.values, thickness)
        ]
        totals, counts = Counter(each.condition.on for each in placed), Counter[str]()
        sets: dict[str, Any] = {}
        named = []
        for each in placed:
            counts[name := each.condition.on] += 1
            name += f" {counts[name]}" * (totals[name] > 1)
            sets[name] = each.place
            named.append((each.assignment.interval, replace(each.condition, on=name)))
        for name, sets[name], source in self.sources():
            named += [(n, Load(name, (source,))) for n in range(len(self.project.intervals))]
        loadings = [
            self.loading(
                interval, tuple(c for n, c in named if n == interval and isinstance(c, Load))
            )
            for interval in range(len(self.project.intervals))
        ]
        weighs = any(getattr(material, "weight", 0) for material in self.materials)
        return Problem(
            with_places(self.body.domain, indices, sets),
            self.materials,
            self.analysis.name,
            tuple(condition for _, condition in named if isinstance(condition, Support)),
            tuple(condition for _, condition in named if isinstance(condition, Spring)),
            tuple(replace(each, self_weight=each.self_weight and weighs) for each in loadings),
            "T6" if self.project.drawing.quadratic else "T3",
            _text(self.meanings.title, self.project.problem_data),
            settings=self._settings(),
        )

    def cautions(self) -> Iterator[str]:
        """Where the model may not be what the project's author expects."""
        units = self.project.units
        if self.values.converts and (
            self.values.length != 1 or units.system.upper() not in ("", "INTERNATIONAL")
        ):
            yield (
                f"the model is drawn in {units.length or 'm'}; it and its results are converted to "
                "newtons and metres, and a value with no unit is taken to be in those"
            )
        for number in self.project.materials.keys() & set(self.material_indices[0]):
            if self.meanings.is_table and (fields := self.material_reader.unread(number)):
                name = self.project.materials[number].name
                yield f"the table has no meaning for {', '.join(fields)} of the material {name}"
        if self.meanings.one_support_per_node:
            yield (
                "where supports meet at a node, the old solver kept only one of them. "
                "`recover` does the same; other commands keep all, as was meant"
            )
        first, *later = map(self._held, range(len(self.project.intervals)))
        for number, held in enumerate(later, 2):
            if held and held != first:
                yield (
                    f"interval {number} has supports or springs of its own, which are not used: "
                    "every load case has those of interval 1. Solve it as a project by itself"
                )

    def _held(self, interval: int) -> set[tuple[object, ...]]:
        return {
            (each.form, each.entities, each.mesh_ids.tobytes())
            for each in self.project.assignments
            if each.interval == interval
            if (rule := self.meanings.rule(each.form)) and rule.role in ("support", "spring")
        }

    def _settings(self) -> AdaptSettings | None:
        data, fields = self.project.problem_data, self.meanings.adapt
        if not holds(self.meanings.adapt_when, data):
            return None
        eta, smallest, largest, accuracy = (
            self.values.number(fields.get(key, 0.0), data) or None
            for key in ("eta", "min_size", "max_size", "accuracy")
        )
        strategy, element = (
            next(
                (word for word in get_args(words) if word == _text(fields.get(key, ""), data)), None
            )
            for key, words in (("strategy", Strategy), ("element", TriangleKind))
        )
        return AdaptSettings(eta, strategy, element, smallest, largest, accuracy)


def _text(name: str, form: Form) -> str:
    found = question(name, form) if name else None
    return found.value if found else ""
