"""Read a project's binary ``NAME.msh``: the classic layout, and the ``GID_MESHSET`` of GiD 16."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gidcompat.formats.drawing.sketch import MAX_COORDINATE
from gidcompat.formats.gid.project.number_streams import ByteStream
from gidcompat.formats.text.decoding import excerpt
from gidcompat.model.arrays import Bools, Floats, Ints, no_ints, positions
from gidcompat.model.mesh import Source
from gidcompat.model.post.post_mesh import NODE_COUNTS, ElementType, PostBlock, PostMesh

_TYPES: Mapping[int, ElementType] = {
    1: "Line",
    2: "Triangle",
    3: "Quadrilateral",
    4: "Tetrahedra",
    5: "Hexahedra",
    6: "Prism",
    7: "Point",
    8: "Pyramid",
}
_BLOCK_MARK = 3
_SET_BEGINS, _SET_ENDS = "GID_MESHSET 1.", b"END_GID_MESHSET"
_ID, _MATERIAL, _LAYER, _HEADER = 0, 5, 6, 8  # columns of the integers that begin each record
_NODE = np.dtype([("header", "<i4", _HEADER), ("xyz", "<f8", 3)])


@dataclass(frozen=True, eq=False)
class _Table:
    """Records of one size, which remember where in the file they are."""

    stream: ByteStream
    start: int
    records: NDArray[np.void]

    def column(self, index: int) -> Ints:
        return self.records["header"][:, index].astype(np.int64)

    def refuse(self, wrong: Bools, noun: str, cause: str) -> None:
        if wrong.any():
            row = int(np.unravel_index(wrong.argmax(), wrong.shape)[0])
            offset = self.start + row * self.records.itemsize
            raise self.stream.error(f"{noun} {self.column(_ID)[row]} {cause}", offset)


def read_project_mesh(path: Path) -> tuple[PostMesh | None, Ints]:
    """The mesh, with a block for each kind of element, and each element's layer."""
    stream = ByteStream(path)
    nodes, elements = _read_tables(stream)
    if not elements:
        return None, no_ints()
    if not nodes:
        raise stream.error("the mesh has elements but no nodes", 0)
    node_ids = _ids(nodes, "node")
    _ids([table for tables in elements.values() for table in tables], "element")
    blocks = tuple(_block(kind, tables, node_ids) for (kind, _), tables in elements.items())
    layers = [table.column(_LAYER) for tables in elements.values() for table in tables]
    return PostMesh(_points(nodes), node_ids, blocks, source=Source(path)), np.concatenate(layers)


def _read_tables(
    stream: ByteStream,
) -> tuple[list[_Table], dict[tuple[ElementType, int], list[_Table]]]:
    nodes: list[_Table] = []
    elements: dict[tuple[ElementType, int], list[_Table]] = defaultdict(list)
    if is_set := stream.peek() == 0 and any(stream.data):
        nodes += _set_nodes(stream)
    while stream.peek() == _BLOCK_MARK:
        start = stream.offset
        _, code, width, node_count, count = stream.integers(5, "a block of elements")
        if code not in _TYPES or width not in NODE_COUNTS[_TYPES[code]]:
            raise stream.error(f"elements of unknown type {code}, with {width} nodes", start)
        nodes += _table(stream, node_count if stream.peek() else 0, _NODE, "the nodes")
        layout = np.dtype([("header", "<i4", _HEADER), ("nodes", "<i4", (width,))])
        for table in _table(stream, count, layout, "the elements"):
            elements[_TYPES[code], width].append(table)
        if is_set:  # the kind and the number of the entity that was meshed, if any
            stream.skip(stream.integer("a block of elements"), 8, "a block of elements")
    # A set goes on with the meshes of the entities' boundaries, which are not elements.
    if stream.peek() if is_set else any(stream.data[stream.offset :]):
        raise stream.error("expected a block of elements, or the end of the mesh")
    if is_set and stream.data.find(_SET_ENDS, stream.offset) < 0:
        raise stream.error("the mesh has no end mark: the file is truncated", len(stream.data))
    return nodes, elements


def _set_nodes(stream: ByteStream) -> list[_Table]:
    stream.integers(2, "the header")
    if not (header := stream.string("the header")).startswith(_SET_BEGINS):
        raise stream.error(f"a mesh in an unknown layout, {excerpt(header)}", 8)
    return _table(stream, stream.integer("the nodes"), _NODE, "the nodes")


def _table(stream: ByteStream, count: int, layout: np.dtype[np.void], what: str) -> list[_Table]:
    table = _Table(stream, stream.offset, stream.records(count, layout, what))
    stream.end_mark(what)
    return [table] if count else []


def _ids(tables: list[_Table], noun: str) -> Ints:
    ids = np.concatenate([table.column(_ID) for table in tables])
    if (np.diff(ids, prepend=0) <= 0).any():
        wrong = (ids <= 0) | (positions(ids, ids) != np.arange(len(ids)))
        ends = np.cumsum([len(table.records) for table in tables])
        for table, part in zip(tables, np.split(wrong, ends), strict=False):
            table.refuse(part, noun, "has a number that is repeated or not positive")
    return ids


def _points(tables: list[_Table]) -> Floats:
    for table in tables:
        wrong = ~(np.abs(table.records["xyz"]) <= MAX_COORDINATE)
        table.refuse(wrong, "node", "has a coordinate that is not finite, or is too large")
    xyz = np.concatenate([table.records["xyz"] for table in tables])
    return xyz if xyz[:, 2].any() else np.ascontiguousarray(xyz[:, :2])


def _block(kind: ElementType, tables: list[_Table], node_ids: Ints) -> PostBlock:
    rows = [positions(node_ids, table.records["nodes"].astype(np.int64)) for table in tables]
    for table, nodes in zip(tables, rows, strict=True):
        table.refuse(nodes < 0, "element", "has a node that is not defined")
    ids, materials = (np.concatenate([t.column(c) for t in tables]) for c in (_ID, _MATERIAL))
    return PostBlock(kind, ids, np.concatenate(rows), materials if materials.any() else None)
