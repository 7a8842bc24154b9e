"""A project as the text of a problem file, each statement marked as certain or to be confirmed."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from gidcompat.formats.gid.project.contents import AssignedCondition, Form
from gidcompat.formats.gid.project_body.named_domain import with_places
from gidcompat.formats.gid.project_draft.draft_conditions import condition_tables, place_names
from gidcompat.formats.gid.project_meaning.describe_reading import typed_values, where_assigned
from gidcompat.formats.gid.project_meaning.field_values import is_set
from gidcompat.formats.gid.project_meaning.meanings import question
from gidcompat.formats.gid.project_meaning.place_conditions import PlacedCondition, place_condition
from gidcompat.formats.gid.project_meaning.project_reading import ProjectReading
from gidcompat.formats.problem.geometry_writer import geometry_lines, toml, toml_key
from gidcompat.formats.problem.toml_document import TO_CONFIRM
from gidcompat.model.errors import GidCompatError
from gidcompat.model.geometry import Geometry
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Mesh

CERTAIN = "# certain"
# Gives the geometry of a domain, some of whose sets are named as supported.
Outliner: TypeAlias = Callable[[Geometry | Mesh, Sequence[str]], Geometry]


def draft_lines(reading: ProjectReading, proof: str, outline: Outliner) -> list[str]:
    """``proof`` says why the reading is certain, if it is."""
    return [_printable(line) + "\n" for line in _Draft(reading, proof).lines(outline)]


def _printable(line: str) -> str:
    """A line break in a user's name must not end the comment that quotes it."""
    return "".join(c if c.isprintable() else "?" for c in line) if line.startswith("#") else line


class _Draft:
    def __init__(self, reading: ProjectReading, proof: str) -> None:
        self.reading, self.proof = reading, proof
        self.numbers, self.indices = reading.material_indices
        self.forms = [reading.project.materials.get(number) for number in self.numbers]
        names = [form.name if form else "" for form in self.forms]
        self.names = [
            name if name and names.count(name) == 1 else f"material {number}"
            for name, number in zip(names, self.numbers, strict=True)
        ]
        self.materials = list(map(self._material, self.numbers))
        self.thickness = np.array([getattr(each, "thickness", 1.0) for each in self.materials])

    def lines(self, outline: Outliner) -> Iterator[str]:
        reading, doubts = self.reading, self.reading.meanings.doubts
        placed, unread = self._conditions()
        sources = (
            list(reading.sources()) if all(isinstance(m, Conductor) for m in self.materials) else []
        )
        places = [each.place for each in placed] + [place for _, place in unread]
        sets: Any = {str(n): place for n, place in enumerate(places) if place}
        sets |= {name: place for name, place, _ in sources}
        held = [str(n) for n, each in enumerate(placed) if each.rule.role == "support"]
        geometry = outline(with_places(reading.body.domain, self.indices, sets), held)
        yield f"# From the GiD project {reading.project.path.stem}, with its own geometry."
        yield from (f"# Note: {caution}." for caution in reading.cautions())
        yield from (
            "",
            self._mark(doubts.get("analysis", "")),
            f"analysis = {toml(reading.analysis.name)}",
        )
        yield from ['element = "T6"'] * reading.project.drawing.quadratic
        for name, form, material in zip(self.names, self.forms, self.materials, strict=True):
            yield from ("", *self._material_lines(name, form, material))
        yield from ("", *geometry_lines(geometry, self.names))
        cases = [reading.loading(n) for n in range(len(reading.project.intervals))]
        for number, each in enumerate(placed):
            case = cases[each.assignment.interval].title if len(cases) > 1 else None
            yield from ("", *self._heading(each.assignment), self._mark(each.rule.doubt))
            yield from condition_tables(
                each, geometry.sets[str(number)], geometry, self.thickness, case
            )
        for name, _, source in sources:
            yield from (
                "",
                self._mark(""),
                "[[sources]]",
                f"on = {toml(place_names(geometry.sets[name]))}",
                f"f = {source!r}",
            )
        if any(getattr(material, "weight", 0) for material in self.materials):
            for case_weighed in (each for each in cases if each.self_weight):
                yield from (
                    "",
                    self._mark(doubts.get("self_weight", "")),
                    "[[loads]]",
                    "self_weight = true",
                )
                yield from [f"case = {toml(case_weighed.title)}"] * (len(cases) > 1)
        for number, ((assignment, why), _) in enumerate(unread, len(placed)):
            yield from ("", *self._heading(assignment), f"{TO_CONFIRM}: left out, as {why}")
            if part := geometry.sets.get(str(number)):
                yield f"# on = {toml(place_names(part))}"

    def _conditions(
        self,
    ) -> tuple[list[PlacedCondition], list[tuple[tuple[AssignedCondition, str], Any]]]:
        """Those that could be read, and for the others the reason and the place."""
        reading, placed, unread = self.reading, [], []
        for assignment, rule in reading.in_force():
            why = (
                "its name does not say what it is"
                if rule.role == "ignored" and not self.proof
                else ""
            )
            try:
                placed += list(
                    place_condition(
                        assignment, rule, reading.body, reading.values, self.thickness[self.indices]
                    )
                )
            except GidCompatError as error:
                why = error.cause
            if why:
                unread.append(((assignment, why), self._place(assignment)))
        return placed, unread

    def _place(self, assignment: AssignedCondition) -> Any:
        try:
            return self.reading.body.place(assignment)
        except GidCompatError:
            return None

    def _material(self, number: int) -> Material | Conductor | str:
        try:
            return self.reading.material(number)
        except GidCompatError as error:
            return error.cause

    def _material_lines(
        self, name: str, form: Form | None, material: Material | Conductor | str
    ) -> Iterator[str]:
        yield from [f"# {form.name}: {typed_values(form)}"] if form else []
        heading, meanings = f"[materials.{toml_key(name)}]", self.reading.meanings
        if isinstance(material, str):
            keys = (
                ("young", "poisson", "thickness")
                if self.reading.analysis.is_elastic
                else ("conductivity",)
            )
            yield from (f"{TO_CONFIRM}: {material}", heading, *(f"# {key} =" for key in keys))
            return
        assert form
        read = [
            question(term, form) for term in meanings.material.values() if isinstance(term, str)
        ]
        unused = [field.name for field in form.questions if field not in read and is_set(field)]
        doubts = [f"{', '.join(unused)} is not used"] * bool(unused)
        if isinstance(material, Conductor):
            values: dict[str, Any] = {"conductivity": [material.xx, material.yy, material.xy]}
        else:
            values = {
                key: getattr(material, key) for key in ("young", "poisson", "thickness", "weight")
            }
            doubts += [meanings.doubts.get("weight", "")] * bool(material.weight)
            doubts += ["no field gives the thickness"] * ("thickness" not in meanings.material)
        yield from (self._mark("; ".join(doubts)), heading)
        yield from (f"{key} = {toml(value)}" for key, value in values.items())

    def _heading(self, assignment: AssignedCondition) -> list[str]:
        return [f"# {where_assigned(assignment)}: {typed_values(assignment.form)}"]

    def _mark(self, doubt: str) -> str:
        if self.proof:
            return f"{CERTAIN}: {self.proof}"
        return f"{TO_CONFIRM}: {doubt}" if doubt else f"{CERTAIN}: its names leave nothing open"
