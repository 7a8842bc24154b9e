"""Read ``NAME.lin``: the conditions as they are assigned, on the geometry and on the mesh."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gidcompat.formats.gid.project.contents import (
    AT_NODE,
    AssignedCondition,
    Drawing,
    Form,
    Question,
)
from gidcompat.formats.gid.project.number_streams import ByteStream
from gidcompat.model.arrays import Ints, no_ints, positions
from gidcompat.model.errors import FormatError, warn
from gidcompat.model.post.post_mesh import SURFACES, PostMesh

_AUTOMATIC_AXES = "Option_automatic_axes"  # a row with this value has four more bytes
_MOST_FACES = 6


@dataclass(frozen=True, eq=False)
class _AlikeRows:
    """Rows that have the same values."""

    keys: Ints  # (rows, 1): an entity; or (rows, 2): a node or element, and where on it
    offsets: Ints


def read_assignments(
    path: Path, forms: Mapping[int, Form], drawing: Drawing, mesh: PostMesh | None
) -> tuple[int, list[AssignedCondition]]:
    """The number of intervals, and what is assigned. Rows on a mesh that is gone are dropped."""
    stream = ByteStream(path)
    count = stream.integer("the header")
    if not 0 <= count <= stream.left // 4:
        raise stream.error(f"the file cannot hold {count} intervals", 0)
    assignments: list[AssignedCondition] = []
    for interval in range(count):
        stream.end_mark("an interval's heading")
        seen = set()
        while stream.left and stream.peek() != 0:
            start, number = stream.offset, stream.integer("a condition")
            if number in seen:
                raise stream.error(f"condition {number} comes twice in one interval", start)
            seen.add(number)
            on_geometry, on_mesh = _rows(stream, 1), _rows(stream, 2)
            for values in on_geometry | on_mesh:
                form = _filled(forms, number, values, stream, start)
                entities, places = on_geometry.get(values), on_mesh.get(values) if mesh else None
                if not entities and not places:
                    warn(f"{form.name} is on the mesh only, and the project has no mesh", path)
                    continue
                fault = _absent_entity(entities, form, drawing, stream)
                fault = fault or _absent_place(places, form, mesh, stream)
                if fault:  # GiD's files can be out of step, and the rest is still of use
                    warn(fault.cause, path)
                rows = places or _AlikeRows(no_ints(2), no_ints())
                numbers = tuple(entities.keys[:, 0].tolist()) if entities else ()
                ids, where = rows.keys.T
                assignments.append(
                    AssignedCondition(interval, form, numbers, ids, where, rows.offsets, fault)
                )
        # Nothing marks the end, so only this shows a file that was cut between two conditions.
        if seen < forms.keys() and not stream.left:
            missing = forms[min(forms.keys() - seen)].name
            warn(f"it ends before the condition {missing}, so it may be truncated", path)
    if any(stream.data[stream.offset :]):
        raise stream.error(f"there is more after the last of its {count} intervals")
    return count, assignments


def _rows(stream: ByteStream, width: int) -> dict[tuple[str, ...], _AlikeRows]:
    runs: dict[tuple[str, ...], list[_AlikeRows]] = defaultdict(list)
    while stream.peek() != 0:
        start = stream.offset
        *key, count = stream.integers(width + 1, "a condition's rows")
        if not 0 <= count <= stream.left // 4:
            raise stream.error(f"the file cannot hold a row of {count} values", stream.offset - 4)
        values = tuple(stream.string("a condition's value") for _ in range(count))
        stream.skip(_AUTOMATIC_AXES in values, 4, "local axes")
        runs[values].append(_AlikeRows(np.array([key]), np.array([start])))
        runs[values] += _repeats(stream, width, stream.data[start + 4 * width : stream.offset])
    stream.end_mark("a condition's rows")
    return {
        values: _AlikeRows(
            *(np.concatenate(c) for c in zip(*((r.keys, r.offsets) for r in rows), strict=True))
        )
        for values, rows in runs.items()
    }


def _repeats(stream: ByteStream, width: int, values: bytes) -> Iterator[_AlikeRows]:
    """The next rows with the same values, in growing batches: every element may have one."""
    layout = np.dtype([("key", "<i4", (width,)), ("values", f"V{len(values)}")])
    batch = 16
    while stream.peek() and stream.data.startswith(values, stream.offset + 4 * width):
        count = min(batch, stream.left // layout.itemsize)
        rows = np.frombuffer(stream.data, layout, count, stream.offset)
        alike = (rows["values"] == np.void(values)) & (rows["key"][:, 0] != 0)
        count = count if alike.all() else int(alike.argmin())
        start = stream.skip(count, layout.itemsize, "a condition's rows")
        yield _AlikeRows(
            rows["key"][:count].astype(np.int64), start + layout.itemsize * np.arange(count)
        )
        batch *= 4


def _filled(
    forms: Mapping[int, Form], number: int, values: tuple[str, ...], stream: ByteStream, start: int
) -> Form:
    if not forms:  # NAME.cnd is lost, and the names with it
        unnamed = (Question(f"value {n}", value) for n, value in enumerate(values, 1))
        return Form(f"condition {number}", tuple(unnamed), "item")
    if not (form := forms.get(number)):
        cause = f"condition {number} is assigned, but {stream.path.stem}.cnd does not define it"
        raise stream.error(cause, start)
    if len(values) != len(form.questions):
        cause = f"{form.name} has {len(values)} values, but {len(form.questions)} questions"
        raise stream.error(cause, start)
    pairs = zip(form.questions, values, strict=True)
    return replace(form, questions=tuple(replace(q, value=v, line=None) for q, v in pairs))


def _absent_entity(
    rows: _AlikeRows | None, form: Form, drawing: Drawing, stream: ByteStream
) -> FormatError | None:
    if rows and form.over in drawing.entities:
        for number, offset in zip(rows.keys[:, 0].tolist(), rows.offsets.tolist(), strict=True):
            if number not in drawing.entities[form.over]:
                cause = f"{form.name} is on {form.over} {number}, which the geometry lacks"
                return stream.error(cause, offset)
    return None


def _absent_place(
    rows: _AlikeRows | None, form: Form, mesh: PostMesh | None, stream: ByteStream
) -> FormatError | None:
    if not rows or not mesh:
        return None
    ids, where = rows.keys.T
    at_node = where == AT_NODE
    exists = at_node & (positions(mesh.node_ids, ids) >= 0)
    for block in mesh.blocks if not at_node.all() else ():
        sides = block.corners.shape[1] if block.type in SURFACES else _MOST_FACES
        exists |= (where >= 0) & (where <= sides) & (positions(block.ids, ids) >= 0)
    if not exists.all():
        row = exists.argmin()
        noun = "node" if at_node[row] else f"side {where[row]} of " * bool(where[row]) + "element"
        cause = f"{form.name} is on {noun} {ids[row]}, which the mesh lacks"
        return stream.error(cause, int(rows.offsets[row]))
    return None
