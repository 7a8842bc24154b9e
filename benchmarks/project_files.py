"""Write the binary files of a GiD project, for benchmarks and tests. GiD has not read them."""

import struct
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from gidcompat import Mesh

# An entity, or a node or element and where on it; and the values.
Row: TypeAlias = tuple[Sequence[int], Sequence[object]]


def ints(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}i", *values)


def reals(values: ArrayLike, kind: str = "<f8") -> bytes:
    return np.asarray(values, kind).tobytes()


def text(words: object) -> bytes:
    raw = str(words).encode() + b"\0"
    return ints(len(raw)) + raw


def entity(kind: int, number: int, body: bytes, material: int = 0, layer: int = 1) -> bytes:
    return ints(kind, number, 0, 0, 0, 0, material, layer, 0) + body


def geo_bytes(problem_type: str, entities: Iterable[bytes], quadratic: bool = False) -> bytes:
    header = text("RAMSAN-gid-v7.6") + text(problem_type) + ints(quadratic, 0)
    layers = ints(1) + text("Layer0") + ints(0, 1, 0, 0, 255, 0)
    return header + layers + ints(0) + b"".join(entities) + ints(0)


def msh_bytes(mesh: Mesh, as_set: bool = False) -> bytes:
    """In the classic layout, or in that of GiD 16."""
    nodes = np.zeros(mesh.node_count, [("header", "<i4", 8), ("xyz", "<f8", 3)])
    nodes["header"][:, 0], nodes["xyz"][:, :2] = mesh.node_ids, mesh.points
    pending = nodes.tobytes()
    parts = [ints(0, 0), text("GID_MESHSET 1.2"), ints(len(nodes)), pending, ints(0)] * as_set
    for block, span in mesh.spans():
        rows = np.zeros((len(block), 8), "<i4")
        rows[:, 0], rows[:, 5], rows[:, 6] = mesh.element_ids[span], mesh.materials[span] + 1, 1
        rows = np.column_stack([rows, mesh.node_ids[block.nodes]]).astype("<i4")
        kind, width = block.corners.shape[1] - 1, block.nodes.shape[1]
        parts += [ints(3, kind, width, len(nodes), len(block)), pending * (not as_set), ints(0)]
        parts += [rows.tobytes(), ints(0), ints(1, 3, 1) * as_set]
        pending = b""
    return b"".join(parts) + (ints(0, 0, 0) + b"END_GID_MESHSET\0") * as_set


def lin_bytes(intervals: Sequence[Mapping[int, Sequence[Row]]]) -> bytes:
    """For each interval, the rows of every condition by its number."""
    parts = [ints(len(intervals))]
    for conditions in intervals:
        parts.append(ints(0))
        for number, rows in conditions.items():
            parts.append(ints(number))
            for width in (1, 2):
                own = (row for row in rows if len(row[0]) == width)
                parts += [ints(*k, len(values)) + b"".join(map(text, values)) for k, values in own]
                parts.append(ints(0))
    return b"".join(parts)


def write_meshed(folder: Path, mesh: Mesh) -> None:
    """A project with this mesh, and with a condition on every element, the slowest kind."""
    folder.mkdir()
    rows: list[Row] = [((number, 0), ["Linear"]) for number in mesh.element_ids.tolist()]
    form = (
        "CONDITION: Kind\nCONDTYPE: over surfaces\nQUESTION: Name\nVALUE: Linear\nEND CONDITION\n"
    )
    files = {
        "geo": geo_bytes("UNKNOWN", []),
        "msh": msh_bytes(mesh),
        "lin": lin_bytes([{1: rows}]),
        "cnd": form.encode(),
    }
    for ending, content in files.items():
        (folder / f"{folder.stem}.{ending}").write_bytes(content)
