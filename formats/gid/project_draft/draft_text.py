"""A project as the text of a problem file, each statement marked as certain or to be confirmed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from gidcompat.formats.gid.project.contents import AssignedCondition
from gidcompat.formats.gid.project_body.named_domain import with_places
from gidcompat.formats.gid.project_draft.draft_conditions import condition_tables, place_names
from gidcompat.formats.gid.project_draft.draft_materials import DraftMaterial, draft_materials
from gidcompat.formats.gid.project_meaning.describe_reading import typed_values, where_assigned
from gidcompat.formats.gid.project_meaning.place_conditions import PlacedCondition, place_condition
from gidcompat.formats.gid.project_meaning.project_reading import ProjectReading
from gidcompat.formats.problem.geometry_writer import geometry_lines, toml, toml_key
from gidcompat.formats.problem.toml_document import TO_CONFIRM
from gidcompat.model.errors import GidCompatError
from gidcompat.model.geometry import Geometry
from gidcompat.model.mesh import Mesh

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
        self.indices = reading.material_indices[1]
        self.materials = draft_materials(reading)
        self.thickness = np.array([each.values.get("thickness", 1.0) for each in self.materials])
        self.cases = [reading.loading(n) for n in range(len(reading.project.intervals))]
        self.placed: list[PlacedCondition] = []
        self.unread: list[tuple[AssignedCondition, str]] = []  # with the reason
        for assigned, rule in reading.in_force():
            try:
                self.placed += place_condition(
                    assigned, rule, reading.body, reading.values, self.thickness[self.indices]
                )
            except GidCompatError as error:
                self.unread.append((assigned, error.cause))
            if rule.role == "ignored" and not proof:
                self.unread.append((assigned, rule.doubt))

    def lines(self, outline: Outliner) -> Iterator[str]:
        reading = self.reading
        sources = list(reading.sources()) if all(each.values for each in self.materials) else []
        geometry = self._geometry({name: place for name, place, _ in sources}, outline)
        yield f"# From the GiD project {reading.project.path.stem}, with its own geometry."
        yield from (f"# Note: {caution}." for caution in reading.cautions())
        yield from ("", self._mark(reading.meanings.doubts.get("analysis", "")))
        yield f"analysis = {toml(reading.analysis.name)}"
        yield from ['element = "T6"'] * reading.project.drawing.quadratic
        for material in self.materials:
            yield from self._material(material)
        yield from ("", *geometry_lines(geometry, [each.name for each in self.materials]))
        for number, each in enumerate(self.placed):
            yield from ("", _heading(each.assignment), self._mark(each.rule.doubt))
            case = self.cases[each.assignment.interval].title if len(self.cases) > 1 else None
            part, is_revolved = geometry.sets[f"placed {number}"], reading.analysis.is_revolved
            yield from condition_tables(each, part, geometry, self.thickness, case, is_revolved)
        for name, _, source in sources:
            yield from ("", self._mark(""), "[[sources]]")
            yield from (f"on = {toml(place_names(geometry.sets[name]))}", f"f = {toml(source)}")
        yield from self._loads_on_the_body()
        for number, (assigned, why) in enumerate(self.unread):
            yield from ("", _heading(assigned), f"{TO_CONFIRM}: left out, as {why}")
            if place := geometry.sets.get(f"unread {number}"):
                yield f"# on = {toml(place_names(place))}"

    def _geometry(self, sets: dict[str, Any], outline: Outliner) -> Geometry:
        sets |= {f"placed {n}": each.place for n, each in enumerate(self.placed)}
        for number, (assigned, _) in enumerate(self.unread):
            with suppress(GidCompatError):
                sets[f"unread {number}"] = self.reading.body.place(assigned)
        held = [f"placed {n}" for n, each in enumerate(self.placed) if each.rule.role == "support"]
        return outline(with_places(self.reading.body.domain, self.indices, sets), held)

    def _material(self, material: DraftMaterial) -> Iterator[str]:
        yield from ("", f"# {material.name}: {material.typed or 'no values'}")
        yield self._mark(material.doubt) if material.values else f"{TO_CONFIRM}: {material.doubt}"
        yield f"[materials.{toml_key(material.name)}]"
        yield from (f"{key} = {toml(value)}" for key, value in material.values.items())
        if not material.values:
            elastic = self.reading.analysis.is_elastic
            yield from ("# young =", "# poisson =") if elastic else ("# conductivity =",)

    def _loads_on_the_body(self) -> Iterator[str]:
        weighs = any(material.values.get("weight") for material in self.materials)
        doubt = self.reading.meanings.doubts.get("self_weight", "")
        for interval, case in enumerate(self.cases):
            loads = ["self_weight = true"] if weighs and case.self_weight else []
            loads += [f"temperature = {rise!r}"] if (rise := self.reading.heating(interval)) else []
            for load in loads:
                yield from ("", self._mark(doubt), "[[loads]]", load)
                yield from [f"case = {toml(case.title)}"] * (len(self.cases) > 1)

    def _mark(self, doubt: str) -> str:
        if doubt and not self.proof:
            return f"{TO_CONFIRM}: {doubt}"
        return f"# certain: {self.proof or 'its names leave nothing open'}"


def _heading(assigned: AssignedCondition) -> str:
    return f"# {where_assigned(assigned)}: {typed_values(assigned.form)}"
