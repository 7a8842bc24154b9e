"""A deck's rows that end in a name: MATERIAL_NAMES, PROBES and SECTIONS."""

import math
from collections.abc import Iterator
from dataclasses import replace

from gidcompat.formats.calsef.parsed_sections import Section, Sections
from gidcompat.formats.convert.section_lines import section_fault
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Mesh


def with_names(
    materials: tuple[Material | Conductor, ...], sections: Sections
) -> tuple[Material | Conductor, ...]:
    names: dict[int, str] = {}
    for row in _rows(sections, "MATERIAL_NAMES", "a material needs its number"):
        id, name = row.body
        if id in names or all(material.id != id for material in materials):
            cause = "has a name already" if id in names else "is not defined"
            raise sections.text.error(f"material {id:g} {cause}", row.start)
        names[id] = name
    return tuple(replace(each, name=names.get(each.id, "")) for each in materials)


def read_probes(sections: Sections) -> dict[str, Point]:
    rows = _rows(sections, "PROBES", "a probe needs a finite x and y")
    return {name: (x, y) for x, y, name in (row.body for row in rows)}


def read_cuts(sections: Sections, mesh: Mesh) -> dict[str, tuple[Point, Point]]:
    cuts = {}
    for row in _rows(sections, "SECTIONS", "a section needs a finite x and y for each end"):
        x1, y1, x2, y2, name = row.body
        cuts[name] = (x1, y1), (x2, y2)
        if fault := section_fault(cuts[name], mesh):
            raise sections.text.error(f"the section {name!r} {fault}", row.start)
    return cuts


def _rows(sections: Sections, keyword: str, needs: str) -> Iterator[Section]:
    taken = {""}
    for row in (row for section in sections.named(keyword) for row in section.body):
        *numbers, name = row.body
        if name in taken or not math.isfinite(sum(numbers)):
            raise sections.text.error(f"{needs}, then a name of its own", row.start)
        taken.add(name)
        yield row
