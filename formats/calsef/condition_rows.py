"""The rows of a deck's supports and loads, as the model's tables."""

import numpy as np

from gidcompat.formats.calsef.mesh_rows import find_nodes
from gidcompat.formats.calsef.parsed_sections import Sections
from gidcompat.formats.numeric.rows import Rows, first_repeat
from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.arrays import Bools, Floats, Ints, positions
from gidcompat.model.elements.element_sides import find_sides
from gidcompat.model.loading.conditions import (
    LoadCase,
    PointLoads,
    Restraints,
    SideLoads,
    SideSprings,
    Springs,
)
from gidcompat.model.loading.merge_restraints import merge_restraints
from gidcompat.model.mesh import Mesh

# Rows that fix one direction of a node may differ by this fraction of its largest value.
_AGREEMENT = 1e-3


def read_restraints(rows: Rows, mesh: Mesh, analysis: AnalysisType) -> Restraints:
    """Rows for one node are joined, as where two lines of supports meet."""
    c = analysis.components
    table = rows.finite(rows.padded((1 + 2 * c, 2 + 2 * c), "RESTRAINTS"), "a value")
    nodes = find_nodes(rows, table[:, 0], mesh.node_ids)
    fixed, values = _flags(rows, table[:, 1 : 1 + c], "a fix flag"), table[:, 1 + c : -1]
    if (idle := (~fixed & (values != 0)).any(axis=1)).any():
        cause = "a displacement is given in a direction that is not fixed; it has no effect"
        rows.warn(int(idle.argmax()), cause)
    given = Restraints(nodes, fixed, np.where(fixed, values, 0.0), table[:, -1])
    if first_repeat(nodes) is None:
        return given
    merged = merge_restraints([given])
    cause = "this restraint contradicts another row for the same node"
    rows.refuse(_contradicted(given, merged, analysis), cause)
    return merged


def read_springs(rows: Rows, mesh: Mesh, analysis: AnalysisType) -> Springs:
    table = rows.finite(rows.table(1 + analysis.components, "SPRINGS"), "a value")
    _refuse_negative(rows, table[:, 1:], analysis)
    return Springs(find_nodes(rows, table[:, 0], mesh.node_ids), table[:, 1:])


def read_side_springs(rows: Rows, mesh: Mesh, analysis: AnalysisType) -> SideSprings:
    """A row may go on to give the stiffness at its second node, if that differs."""
    c = analysis.components
    table = rows.finite(rows.padded((2 + c, 2 + 2 * c), "SIDE_SPRINGS"), "a value")
    stiffness = table[:, 2:].reshape(-1, 2, c)
    uniform = rows.counts <= 2 + c
    stiffness[uniform, 1] = stiffness[uniform, 0]
    _refuse_negative(rows, stiffness.mean(axis=1), analysis)
    return SideSprings(_sides(rows, table[:, :2], mesh), stiffness)


def read_load_case(sections: Sections, number: int, mesh: Mesh, analysis: AnalysisType) -> LoadCase:
    points, sides = sections.rows("POINT_LOADS"), sections.rows("SIDE_LOADS")
    return LoadCase(
        sections.title(f"Load case {number}"),
        "SELF_WEIGHT" in sections,
        _point_loads(points, mesh, analysis) if points else None,
        _side_loads(sides, mesh, analysis) if sides else None,
    )


def _point_loads(rows: Rows, mesh: Mesh, analysis: AnalysisType) -> PointLoads:
    table = rows.finite(rows.table(1 + analysis.components, "POINT_LOADS"), "a value")
    return PointLoads(find_nodes(rows, table[:, 0], mesh.node_ids), table[:, 1:])


def _side_loads(rows: Rows, mesh: Mesh, analysis: AnalysisType) -> SideLoads:
    c = analysis.components
    table = rows.finite(rows.table(3 + 2 * c, "SIDE_LOADS"), "a value")
    local = _flags(rows, table[:, 2], "the local flag")
    return SideLoads(_sides(rows, table[:, :2], mesh), local, table[:, 3:].reshape(-1, 2, c))


def _sides(rows: Rows, columns: Floats, mesh: Mesh) -> Ints:
    pairs = find_nodes(rows, columns, mesh.node_ids)
    if not (exist := find_sides(_around(mesh, pairs), pairs).exist).all():
        row = int(exist.argmin())
        first, second = mesh.node_ids[pairs[row]]
        raise rows.error(row, f"nodes {first} and {second} are not the corners of an element side")
    return pairs


def _around(mesh: Mesh, pairs: Ints) -> Mesh:
    """The few elements at these nodes. Searching only them reads a large deck a fifth faster."""
    named = np.zeros(mesh.node_count, dtype=bool)
    named[pairs[:, 0]] = True
    tables = [block.nodes for block in mesh.blocks]
    near = (t[np.unique(np.flatnonzero(named.take(t)) // t.shape[1])] for t in tables)
    return Mesh.from_arrays(mesh.points, *near)


def _flags(rows: Rows, columns: Floats, what: str) -> Bools:
    rows.refuse((columns != 0) & (columns != 1), f"{what} must be 0 or 1")
    return columns.astype(bool)


def _refuse_negative(rows: Rows, stiffness: Floats, analysis: AnalysisType) -> None:
    """In conduction, either sign has a meaning."""
    if analysis.is_elastic:
        rows.refuse(stiffness < 0, "a spring's stiffness cannot be negative")


def _contradicted(given: Restraints, merged: Restraints, analysis: AnalysisType) -> Bools:
    """The rows whose values the joined restraints do not keep."""
    held = given.fixed.any(axis=1)
    owner = positions(merged.nodes, given.nodes[held])
    kept = merged.values[owner]
    if analysis.is_elastic:  # compare in each row's own axes
        turn = np.exp(1j * np.radians(merged.angles[owner] - given.angles[held]))
        kept = ((kept[:, 0] + 1j * kept[:, 1]) * turn).view(float).reshape(-1, 2)
    allowed = _AGREEMENT * np.abs(kept).max(axis=1, keepdims=True)
    wrong = np.zeros_like(given.fixed)
    wrong[held] = given.fixed[held] & (np.abs(kept - given.values[held]) > allowed)
    return wrong
