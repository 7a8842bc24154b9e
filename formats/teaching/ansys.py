"""Read the mesh that a teaching code derives from ANSYS: ``#Nodes``, ``#Elements``, selections."""

from dataclasses import replace
from functools import cache

import numpy as np
import pyparsing as pp

from gidcompat.formats.convert.named_sets import material_sets
from gidcompat.formats.numeric.plane_coordinates import plane_points
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text.comments import without_comments
from gidcompat.formats.text.decoding import read_text
from gidcompat.formats.text.grammar import (
    file_end,
    gap,
    integer,
    keyword,
    line_end,
    parse,
    rows,
    token,
)
from gidcompat.model.arrays import Ints
from gidcompat.model.errors import StrPath
from gidcompat.model.mesh import Block, Mesh, Selection, Source

FIXED = "FIXED"
POINT_LOAD = ("POINT_LOAD", "POINTLOAD")

_COMMENT = "!"
# A line that starts with # is a comment too, unless it is a heading: ours, or any word touching it.
_NO_HEADING = r"^[ \t]*#(?!(?:\w+|[ \t]*(?i:Nodes|Elements|NamedSelection|End))[ \t]*(?:!|$)).*"
_MATERIAL, _NODE_COUNT, _ID, _FIRST_NODE = 0, 8, 10, 11  # columns of an element's row
# The nodes that remain of a quadrilateral whose last corner is repeated.
_TRIANGLES = {4: [0, 1, 2], 8: [0, 1, 2, 4, 5, 7]}
_LIST_END = -1


def read_ansys(path: StrPath) -> Mesh:
    """The mesh, with a set for each named selection, and for each material if there are several."""
    text = without_comments(read_text(path), _NO_HEADING, r"!.*")
    node_rows, element_rows, *selections = parse(_grammar(), text)
    mesh, materials = _mesh(_ended(node_rows, "#Nodes"), _ended(element_rows, "#Elements"))
    sets = material_sets(materials[mesh.materials]) if len(materials) > 1 else {}
    for written, kind, count, listed in selections:
        name = written.upper() if written.upper() in (FIXED, *POINT_LOAD) else written
        if name in sets:
            raise listed.text.error(f"there are two selections named {name}", listed.start - 1)
        known = mesh.node_ids if kind == "NODE" else mesh.element_ids
        members = _members(listed, count, known, kind.lower())
        sets[name] = Selection(members) if kind == "NODE" else Selection(elements=members)
    return replace(mesh, sets=sets)


def _ended(listed: Rows, name: str) -> Rows:
    """The rows before the -1 that ends a list."""
    if not len(listed) or listed.counts[-1] != 1 or listed.values[-1] != _LIST_END:
        cause = f"the {name} list does not end with -1: the file may be truncated"
        raise listed.error(-1, cause) if len(listed) else listed.text.error(cause, listed.start)
    if len(listed) == 1:
        raise listed.error(0, f"the {name} list is empty")
    return listed[:-1]


def _mesh(nodes: Rows, elements: Rows) -> tuple[Mesh, Ints]:
    """The mesh, and the file's number for each material."""
    node_table = nodes.padded((3, 4), "nodes")
    node_ids = nodes.ids(node_table[:, 0], "node")
    widths = elements.counts.astype(np.int64) - _FIRST_NODE
    table = elements.padded([_FIRST_NODE + width for width in (3, 4, 6, 8)], "elements")
    elements.refuse(
        table[:, _NODE_COUNT] != widths, "the ninth number is not this row's node count"
    )
    ids = elements.ids(table[:, _ID], "element")
    entries = elements.integers(table, "each entry")
    named = entries[:, _FIRST_NODE:]
    named = np.where(np.arange(named.shape[1]) < widths[:, None], named, named[:, :1])
    blocks, order = _blocks(elements.look_up(node_ids, named, "node", ids), widths)
    numbers, materials = np.unique(entries[order, _MATERIAL], return_inverse=True)
    source = Source(nodes.text.path, nodes.lines, elements.lines[order])
    points = plane_points(nodes, node_table[:, 1:])
    return Mesh(points, blocks, node_ids, ids[order], materials, source=source), numbers


def _blocks(nodes: Ints, widths: Ints) -> tuple[tuple[Block, ...], Ints]:
    """Elements by kind, and the row that each came from."""
    widths = widths.copy()
    for width, kept in _TRIANGLES.items():
        collapsed = (widths == width) & (nodes[:, 2] == nodes[:, 3])
        nodes[collapsed, : len(kept)] = nodes[collapsed][:, kept]
        widths[collapsed] = len(kept)
    kinds = np.unique(widths)[::-1]
    order = np.concatenate([np.flatnonzero(widths == width) for width in kinds])
    return tuple(Block(nodes[widths == width, :width]) for width in kinds), order


def _members(listed: Rows, count: int, known: Ints, what: str) -> Ints:
    """A selection's ids, any number to a line."""
    singly = replace(
        listed,
        counts=np.ones(len(listed.values), listed.counts.dtype),
        offsets=listed.offsets.repeat(listed.counts),
    )
    if singly.values[-1:].tolist() == [_LIST_END]:
        singly = singly[:-1]
    if len(singly) != count:
        cause = f"{count} are announced here, but {len(singly)} follow"
        raise listed.text.error(cause, listed.start - 1)
    return np.unique(singly.look_up(known, singly.integers(singly.values, f"the {what}"), what))


@cache
def _grammar() -> pp.ParserElement:
    def header(name: str) -> pp.ParserElement:
        return keyword(f"# {name}").set_name(f"#{name}").suppress() + line_end(_COMMENT)

    kind = (keyword("NODE") | keyword("ELEMENT", "ELEM")).set_name("NODE or ELEMENT")
    title = token(r"[^\s#]+", "the selection's name") - kind + integer("the count")
    selection = pp.Group(title + line_end(_COMMENT) + rows(_COMMENT))
    selections = header("NamedSelection") - pp.OneOrMore(selection)
    ending = (header("End") | file_end()).set_name("#NamedSelection or #End")
    lists = header("Nodes") + rows(_COMMENT) + header("Elements") + rows(_COMMENT)
    return gap(_COMMENT) + lists + pp.ZeroOrMore(selections) + ending
