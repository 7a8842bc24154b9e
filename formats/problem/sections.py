"""The problem file's ``[sections]``: the cuts whose forces or flow are printed."""

from collections.abc import Collection

from gidcompat.formats.convert.section_lines import section_fault
from gidcompat.formats.problem.points_and_curves import Points
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.geometry import Geometry
from gidcompat.model.mesh import Mesh

MAX_SECTIONS = 100


def read_sections(
    table: Entry, points: Points, body: Geometry | Mesh, taken: Collection[str]
) -> dict[str, tuple[Point, Point]]:
    """The names that are ``taken`` have a flow of their own among the answers."""
    if len(table.table()) > MAX_SECTIONS:
        raise table.error(f"may hold {MAX_SECTIONS} lines at most")
    sections = {}
    for name, entry in table.table().items():
        if not isinstance(entry.value, dict):
            raise entry.mismatch("written as { line = [[x, y], [x, y]] }")
        if name in taken:
            raise entry.error("needs another name: a curve of that name has a flow of its own")
        entry.allow("line")
        sections[name] = entry["line"].pair(points, "a list of 2 points")
        if fault := section_fault(sections[name], body):
            raise entry.error(fault)
    return sections
