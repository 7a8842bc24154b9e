"""A binary Gmsh mesh, unpacked into the rows of numbers that its text form would have."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from gidcompat.formats.gmsh.msh_sections import MshSection, read_sections
from gidcompat.formats.gmsh.msh_versions import TYPES, type_fault
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text.decoding import Text, decode
from gidcompat.formats.text.gzip_input import read_bytes
from gidcompat.model.errors import FormatError, StrPath

_HEADER = re.compile(rb"\$MeshFormat\r?\n([0-9.]{1,5}) 1 ([0-9])\r?\n")
_OPENING = re.compile(rb"\s*\$(\w+)\r?\n")
_COUNT = re.compile(rb"([0-9]{1,15})\r?\n")
_BYTE_ORDERS = {b"\1\0\0\0": "<", b"\0\0\0\1": ">"}
_Table: TypeAlias = NDArray[Any]  # one row, or several of one width


class _MshBytes:
    """Takes numbers in turn. No count is believed beyond what the file can hold."""

    def __init__(self, data: bytes, at: int, path: StrPath, size_bytes: int) -> None:
        self.data, self.at, self.path, self.section = data, at + 4, path, "MeshFormat"
        if (order := _BYTE_ORDERS.get(data[at : at + 4])) is None or size_bytes not in (4, 8):
            raise self.damaged("does not give a byte order and a word size")
        self.whole, self.size, self.real = order + "i4", f"{order}u{size_bytes}", order + "f8"

    def damaged(self, cause: str) -> FormatError:
        place = f"${self.section}, at byte {self.at:,},"
        return FormatError(f"{place} {cause}: this binary mesh is damaged or truncated", self.path)

    def take(self, kind: DTypeLike, *shape: int) -> _Table:
        count = int(np.prod(shape, dtype=object))
        if min(shape) < 0 or (length := count * np.dtype(kind).itemsize) > len(self.data) - self.at:
            raise self.damaged(f"announces {shape[0]:,} entries, which the file does not hold")
        self.at += length
        return np.frombuffer(self.data, kind, count, self.at - length).reshape(shape)

    def count(self) -> int:
        return int(self.take(self.size, 1)[0])

    def written_count(self) -> int:
        if not (found := _COUNT.match(self.data, self.at)):
            raise self.damaged("does not begin with a count")
        self.at = found.end()
        return int(found[1])

    def nodes_of(self, kind: int) -> int:
        if kind not in TYPES:
            raise FormatError(type_fault(kind), self.path)
        return TYPES[kind][1]


def is_binary(path: StrPath) -> bool:
    return bool(_HEADER.match(read_bytes(path, 64)))


def read_binary_sections(path: StrPath) -> tuple[Text, dict[str, MshSection]]:
    """The sections, and a text of their headings and of the groups' names."""
    data = read_bytes(path)
    header = _HEADER.match(data)
    assert header
    version = header[1].decode()
    if (layouts := _LAYOUTS.get("2" if version.startswith("2") else version)) is None:
        raise FormatError(f"mesh format {version} cannot be read: save it as 2.2 or 4.1", path)
    source = _MshBytes(data, header.end(), path, int(header[2]))
    headings, tables = [f"$MeshFormat\n{version} 0 8\n$EndMeshFormat\n"], {}
    _close(source, skip=False)
    while opening := _OPENING.match(data, source.at):
        name, source.at = opening[1].decode(), opening.end()
        source.section = name
        if name == "ParametricNodes":
            raise FormatError("binary parametric nodes cannot be read: save it as 4.1", path)
        if name in layouts:
            tables[name.lower()] = list(layouts[name](source))
        skipped = _close(source, skip=name not in layouts)
        body = decode(data[opening.end() : skipped], path) if name == "PhysicalNames" else ""
        headings.append(f"${name}\n{body}$End{name}\n")
    if data[source.at :].strip():
        raise source.damaged("is followed by something that is not a section")
    text = Text("".join(headings).replace("\r", ""), path)
    sections = read_sections(text)
    for name, own in tables.items():
        sections[name] = sections[name]._replace(unpacked=_rows(own, text, sections[name].start))
    return text, sections


def _close(source: _MshBytes, skip: bool) -> int:
    """Pass the section's end mark, and give the place where it began."""
    mark = f"$End{source.section}".encode()
    end = source.data.find(mark, source.at)
    if end < 0 or (not skip and source.data[source.at : end].strip()):
        raise source.damaged("does not end where its counts say")
    source.at = end + len(mark)
    return end


def _rows(tables: list[_Table], text: Text, start: int) -> Rows:
    tables = list(map(np.atleast_2d, tables))
    counts = np.repeat([table.shape[1] for table in tables], list(map(len, tables)))
    with np.errstate(invalid="ignore"):
        values = np.concatenate([table.ravel() for table in tables], dtype=np.float64)
    return Rows(text, start, values, counts, np.zeros_like(counts))


def _nodes_2(source: _MshBytes) -> Iterator[_Table]:
    count = source.written_count()
    nodes = source.take([("id", source.whole), ("xyz", source.real, 3)], count)
    yield np.array([count])
    yield np.column_stack([nodes["id"], nodes["xyz"]])


def _elements_2(source: _MshBytes) -> Iterator[_Table]:
    """Blocks of one type and tag count. Gmsh gives each element its own: like ones are joined."""
    left = source.written_count()
    yield np.array([left])
    blocks = 1
    while left > 0:
        start = source.at
        kind, count, tags = header = source.take(source.whole, 3).tolist()
        if not 0 < count <= left or tags < 0:
            raise source.damaged("has a block that does not fit its count of elements")
        width = 1 + tags + source.nodes_of(kind)
        source.take(source.whole, count, width)
        length, source.at = source.at - start, start
        blocks = min(2 * blocks, left // count, (len(source.data) - start) // length)
        ahead = source.take(source.whole, blocks, length // 4)
        blocks = int(np.append((ahead[:, :3] == header).all(axis=1), False).argmin())
        source.at, left = start + blocks * length, left - blocks * count
        yield np.insert(ahead[:blocks, 3:].reshape(-1, width), [1, 1], [kind, tags], axis=1)


def _entities_4(source: _MshBytes) -> Iterator[_Table]:
    yield (counts := source.take(source.size, 4))
    for dimension, count in enumerate(counts.tolist()):
        for _ in range(count):
            row = [source.take(source.whole, 1), source.take(source.real, 6 if dimension else 3)]
            for _ in range(2 if dimension else 1):  # its physical tags, and its boundary
                tags = source.take(source.whole, source.count())
                row += [np.array([len(tags)]), tags]
            yield np.concatenate(row)


def _nodes_4(source: _MshBytes) -> Iterator[_Table]:
    yield (header := source.take(source.size, 4))
    for _ in range(int(header[0])):
        dimension, entity, parametric = source.take(source.whole, 3).tolist()
        yield np.array([dimension, entity, parametric, count := source.count()], np.float64)
        yield source.take(source.size, count, 1)
        yield source.take(source.real, count, 3 + (dimension if parametric else 0) % 4)[:, :3]


def _elements_4(source: _MshBytes) -> Iterator[_Table]:
    yield (header := source.take(source.size, 4))
    for _ in range(int(header[0])):
        dimension, entity, kind = source.take(source.whole, 3).tolist()
        yield np.array([dimension, entity, kind, count := source.count()], np.float64)
        yield source.take(source.size, count, 1 + source.nodes_of(kind))


_LAYOUTS: Mapping[str, Mapping[str, Callable[[_MshBytes], Iterator[_Table]]]] = {
    "2": {"Nodes": _nodes_2, "Elements": _elements_2},
    "4.1": {"Entities": _entities_4, "Nodes": _nodes_4, "Elements": _elements_4},
}
