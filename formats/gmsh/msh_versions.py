"""Nodes and elements as versions 1, 2 and 4.1 of Gmsh's mesh format lay them out."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from gidcompat.formats.gmsh.msh_sections import MshSection, check_count
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text.decoding import Text
from gidcompat.model.arrays import Floats, Ints

# Gmsh's element types that a plane mesh may hold, as (dimension, nodes).
TYPES = {15: (0, 1), 1: (1, 2), 8: (1, 3), 2: (2, 3), 9: (2, 6), 3: (2, 4), 16: (2, 8), 10: (2, 9)}
_VOLUMES = (4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19)


class MshNodes(NamedTuple):
    rows: Rows  # those that give the coordinates
    ids: Ints
    xyz: Floats


class ElementBatch(NamedTuple):
    """Elements of one type. One that is in several groups comes once for each."""

    rows: Rows
    dimension: int
    ids: Ints
    nodes: Ints  # their ids
    tags: Ints  # of physical groups: 0 is none, and a negative one reverses the element


def read_version(
    sections: Mapping[str, MshSection], text: Text
) -> tuple[MshNodes, list[ElementBatch]]:
    """The nodes and elements of a file."""

    def needed(*names: str) -> MshSection:
        for name in names:
            if name.lower() in sections:
                return sections[name.lower()]
        raise text.error(f"the file has no ${names[0]} section", len(text.content))

    if "meshformat" not in sections and {"nod", "noe", "elm"} & set(sections):
        return _listed_nodes(needed("NOD", "NOE")), _elements_1(needed("ELM").counted_rows())
    header = needed("MeshFormat").rows()[:1]
    version, binary, _ = header.table(3, "$MeshFormat")[0]
    if not (2 <= version < 3 or version == 4.1):
        raise header.error(0, f"mesh format {version:g} cannot be read: save it as 2.2 or 4.1")
    if binary:
        raise header.error(0, "this says that the mesh is binary, but it has been saved as text")
    if version < 3:
        nodes = _listed_nodes(needed("Nodes", "ParametricNodes"))
        return nodes, _elements_2(needed("Elements").counted_rows())
    if partitions := sections.get("partitionedentities"):
        raise text.error("the mesh is partitioned: save it whole", partitions.start - 1)
    tags = _entity_tags(sections["entities"].rows()) if "entities" in sections else {}
    return _nodes_4(needed("Nodes").rows()), _elements_4(needed("Elements").rows(), tags)


def _listed_nodes(section: MshSection) -> MshNodes:
    rows = section.counted_rows()
    parametric = section.name.lower() == "parametricnodes"
    table = rows.padded(range(6, 9), "nodes") if parametric else rows.table(4, "nodes")
    return MshNodes(rows, rows.ids(table[:, 0], "node"), table[:, 1:4])


def _elements_1(rows: Rows) -> list[ElementBatch]:
    """Rows of id, type, physical tag, entity, node count, nodes."""
    batches = []
    for some, dimension, width in _by_type(rows):
        table = some.integers(some.table(5 + width, "elements"), "each entry")
        batches.append(ElementBatch(some, dimension, table[:, 0], table[:, 5:], table[:, 2]))
    return batches


def _elements_2(rows: Rows) -> list[ElementBatch]:
    """Rows of id, type, tag count, tags, nodes. The first tag is the physical one."""
    batches = []
    for some, dimension, width in _by_type(rows):
        tag_counts = some.values[some.starts + 2]
        cause = f"this element needs {width} nodes after its tags"
        some.refuse((some.counts != 3 + tag_counts + width) | (tag_counts < 0), cause)
        ends = some.starts + some.counts
        columns = np.column_stack([some.starts, some.starts + 3, ends[:, None] - np.r_[width:0:-1]])
        table = some.integers(some.values[columns], "each entry")
        batches.append(
            ElementBatch(some, dimension, table[:, 0], table[:, 2:], table[:, 1] * (tag_counts > 0))
        )
    return batches


def _by_type(rows: Rows) -> Iterator[tuple[Rows, int, int]]:
    rows.refuse(rows.counts < 4, "this row is too short for an element")
    types = rows.integers(rows.values[rows.starts + 1], "the element type")
    for first in np.sort(np.unique(types, return_index=True)[1]).tolist():
        yield rows[types == types[first]], *_shape(int(types[first]), rows, first)


def type_fault(kind: int) -> str:
    """Why a type that is not among ``TYPES`` is refused."""
    if kind in _VOLUMES:
        return f"element type {kind} is a solid, but the mesh must be plane"
    return f"element type {kind} cannot be used: only orders 1 and 2 can"


def _shape(kind: int, rows: Rows, row: int) -> tuple[int, int]:
    if kind not in TYPES:
        raise rows.error(row, type_fault(kind))
    return TYPES[kind]


def _entity_tags(rows: Rows) -> dict[tuple[int, int], list[int]]:
    """The physical tags of each entity, by its dimension and tag."""
    counts = _header(rows, 0)
    check_count(rows, sum(counts), len(rows) - 1)
    rows.refuse(~np.isfinite(rows.values[rows.starts]), "an entity's tag is not a number")
    tags = {}
    for row, dimension in enumerate(np.repeat(range(4), counts).tolist(), 1):
        values = rows.values[rows.starts[row] :][: rows.counts[row]]
        count, *physical = values[7 if dimension else 4 :].tolist() or [-1]  # after its box
        if not (0 <= count <= len(physical) and all(tag.is_integer() for tag in physical)):
            raise rows.error(row, "this entity's physical tags do not match their count")
        tags[dimension, int(values[0])] = [int(tag) for tag in physical[: int(count)]]
    return tags


def _nodes_4(rows: Rows) -> MshNodes:
    """Each entity's block lists its ids, and then their coordinates."""
    is_id, is_place = np.zeros((2, len(rows)), dtype=bool)
    for row, (*_, count) in _blocks(rows, rows_each=2):
        is_id[row + 1 : row + 1 + count] = True
        is_place[row + 1 + count : row + 1 + 2 * count] = True
    ids, places = rows[is_id], rows[is_place]
    xyz = places.padded(range(3, 7), "coordinates")[:, :3]
    return MshNodes(places, ids.ids(ids.table(1, "node numbers")[:, 0], "node"), xyz)


def _elements_4(rows: Rows, tags: Mapping[tuple[int, int], list[int]]) -> list[ElementBatch]:
    batches = []
    for row, (_, entity, kind, count) in _blocks(rows, rows_each=1):
        dimension, width = _shape(kind, rows, row)
        some = _stretch(rows, row + 1, count)
        table = some.integers(some.table(1 + width, "elements"), "each entry")
        for tag in tags.get((dimension, entity)) or [0]:
            batches.append(
                ElementBatch(some, dimension, table[:, 0], table[:, 1:], np.full(count, tag))
            )
    return batches


def _blocks(rows: Rows, rows_each: int) -> list[tuple[int, list[int]]]:
    """The row and the four numbers of each block's header. The last number is its count."""
    blocks, row = [], 1
    while row < len(rows):
        blocks.append((row, header := _header(rows, row)))
        if row + rows_each * header[-1] >= len(rows):
            raise rows.error(row, f"{header[-1]} are announced here, but fewer follow")
        row += 1 + rows_each * header[-1]
    check_count(rows, _header(rows, 0)[1], sum(header[-1] for _, header in blocks))
    return blocks


def _header(rows: Rows, row: int) -> list[int]:
    one = _stretch(rows, row, 1)
    numbers = one.integers(one.table(4, "a block's header"), "each entry")
    one.refuse(numbers < 0, "a block's header cannot hold a negative number")
    return list(numbers[0].tolist())


def _stretch(rows: Rows, first: int, count: int) -> Rows:
    """``rows[first : first + count]``, at a cost that does not grow with the other rows."""
    counts, offsets = (column[first : first + count] for column in (rows.counts, rows.offsets))
    values = rows.values[rows.starts[first] :][: counts.sum()] if count else rows.values[:0]
    return Rows(rows.text, rows.start, values, counts, offsets)
