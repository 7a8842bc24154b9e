"""The two lists of a deck's GEOMETRY, as a mesh."""

from dataclasses import dataclass, replace

import numpy as np

from gidcompat.formats.calsef.connectivity import AS_QUADRILATERAL, as_blocks
from gidcompat.formats.numeric.plane_coordinates import plane_points
from gidcompat.formats.numeric.rows import Rows
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.mesh import Mesh, Source

_NODE_WIDTHS = (3, 4)
_LEAD = 2  # numbers ahead of an element's nodes: its own, and its material's
_LINEAR, _QUADRATIC = (3, 4), (6, 8)


@dataclass(frozen=True, eq=False)
class DeckMesh:
    """A mesh whose ``materials`` are still the deck's own numbers."""

    mesh: Mesh
    row_nodes: int  # nodes in the longest element row


def read_mesh_rows(rows: Rows, stated_nodes: object) -> DeckMesh:
    """Elements, then nodes. Only the width of the rows tells where one list ends.

    ``stated_nodes`` is NNODE, if the deck has it.
    """
    element_rows, node_rows = _split_lists(rows)
    _refuse_line_elements(element_rows, node_rows)
    node_ids, points = _nodes(node_rows)
    widths = _element_widths(element_rows, stated_nodes)
    table = _element_table(element_rows, widths)
    ids = element_rows.ids(table[:, 0], "element")
    materials = element_rows.integers(table[:, 1], "the material number")
    nodes = find_nodes(element_rows, table[:, _LEAD:], node_ids, ids)
    blocks, order = as_blocks(nodes, points)
    source = Source(rows.text.path, node_rows.lines, element_rows.lines[order])
    mesh = Mesh(points, blocks, node_ids, ids[order], materials[order], source=source)
    return DeckMesh(mesh, nodes.shape[1])


def find_nodes(rows: Rows, columns: Floats, node_ids: Ints, owners: Ints | None = None) -> Ints:
    """The nodes that columns of numbers name. ``owners`` are the rows' element numbers."""
    nodes = rows.integers(columns, "a node number")
    first, last = node_ids[0], node_ids[-1]
    consecutive = last - first == len(node_ids) - 1 and (node_ids[1:] > node_ids[:-1]).all()
    if consecutive and first <= nodes.min() and nodes.max() <= last:
        # As GiD numbers them. A look-up copies the largest table, and adds 15 % to peak memory.
        nodes -= first
        return nodes
    return rows.look_up(node_ids, nodes, "node", owners)


def _split_lists(rows: Rows) -> tuple[Rows, Rows]:
    """Cut where the fewest rows are on the wrong side, so that a faulty row is the one named."""
    lead = np.cumsum(2 * (rows.counts > max(_NODE_WIDTHS)).view(np.int8) - 1, dtype=np.int32)
    cut = int(lead.argmax()) + 1 if len(rows) else 0
    if cut in (0, len(rows)) or lead[cut - 1] < 0:
        cause = "the geometry needs rows 'element material n1 n2 ...', then rows 'node x y'"
        raise rows.text.error(cause, rows.start)
    middle = int(rows.counts[:cut].sum())
    first, second = (
        replace(rows, values=rows.values[flat], counts=rows.counts[by], offsets=rows.offsets[by])
        for flat, by in ((np.s_[:middle], np.s_[:cut]), (np.s_[middle:], np.s_[cut:]))
    )
    return first, second


def _refuse_line_elements(elements: Rows, nodes: Rows) -> None:
    """GiD also meshes a line that bounds no surface. Its rows are as wide as nodes' with a z."""
    suspects = [elements]
    # Listed last, they are taken for the first nodes, but lack the z that the last node has.
    if nodes.counts[0] == _LEAD + 2 and (nodes.counts[-1], nodes.values[-1]) != (
        4,
        nodes.values[3],
    ):
        suspects.append(nodes[:1])
    for rows in suspects:
        if (narrow := rows.counts == _LEAD + 2).any():
            number, _, first, last = rows[narrow].values[: _LEAD + 2]
            if 0 < first != last > 0 and np.isin([first, last], nodes.values[nodes.starts]).all():
                cause = (
                    f"element {number:.15g} has 4 numbers, so two nodes: either one is missing, or "
                    "the mesh holds line elements, which cannot be solved. In GiD, delete the "
                    "lines that bound no surface, and mesh again"
                )
                rows.refuse(narrow, cause)


def _nodes(rows: Rows) -> tuple[Ints, Floats]:
    table = rows.table(_NODE_WIDTHS, "nodes")
    return rows.ids(table[:, 0], "node"), plane_points(rows, table[:, 1:])


def _element_widths(rows: Rows, stated_nodes: object) -> list[int]:
    """The row widths that can stand together: triangles and quadrilaterals of one degree."""
    tally = np.bincount(rows.counts)
    usual = int(tally.argmax()) - _LEAD
    if usual > max(_QUADRATIC) or usual in (5, 7):
        cause = f"this element has {usual} nodes; only those of 3, 4, 6 or 8 can be read"
        rows.refuse(rows.counts == usual + _LEAD, cause)
    if usual == stated_nodes and usual in (min(_LINEAR), min(_QUADRATIC)):
        return [usual + _LEAD]
    widths = [count + _LEAD for count in (_QUADRATIC if usual in _QUADRATIC else _LINEAR)]
    return [width for width in widths if width < len(tally) and tally[width]] or widths


def _element_table(rows: Rows, widths: list[int]) -> Floats:
    """A triangle among quadrilaterals is written out as one with a side of no length."""
    if len(widths) == 1:
        return rows.table(widths, "elements")
    table = rows.padded(widths, "elements")
    short = rows.counts == widths[0]
    repeats = AS_QUADRILATERAL[widths[0] - _LEAD, widths[1] - _LEAD]
    table[short, _LEAD:] = table[short, _LEAD:][:, repeats]
    for lone in (short, ~short):
        if lone.sum() == 1 and len(rows) > 3:
            row = int(lone.argmax())
            cause = f"only this element has {rows.counts[row] - _LEAD} nodes; check its row"
            rows.warn(row, cause)
    return table
