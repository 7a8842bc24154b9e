"""The rows of a binary table, whose width the file does not state."""

from collections.abc import Iterable

import numpy as np

from gidcompat.formats.gid.binary_results.records import WORD, RawTable, TextSkeleton
from gidcompat.formats.gid.mesh.mesh_builder import MeshTables
from gidcompat.formats.gid.results.headings import GROUP_WIDTHS, Heading
from gidcompat.formats.numeric.rows import Rows, first_repeat
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.errors import FormatError
from gidcompat.model.post.post_results import COMPONENTS

# The bits of a real above 1e-34 make a larger integer than this, so none passes for an id.
_USUAL_IDS = 1 << 27
_REALS_OF_ELEMENT = {"Sphere": 1, "Circle": 4}  # the radius, and a circle's normal


def with_numbers(mesh: MeshTables, text: TextSkeleton) -> MeshTables:
    """A MESH of the skeleton, with its tables filled in."""
    nodes, reals = mesh.heading.nodes.shape[1], _REALS_OF_ELEMENT.get(mesh.heading.type, 0)
    elements = text.table_before(mesh.elements.start)
    coordinates = mesh.coordinates
    if coordinates is not None:
        coordinates = _rows(text, text.table_before(coordinates.start), 4, slice(1, 4))
    columns = slice(1 + nodes, 1 + nodes + reals)
    return MeshTables(mesh.heading, coordinates, _rows(text, elements, columns.stop + 1, columns))


def values(
    text: TextSkeleton, table: RawTable, heading: Heading, points: int
) -> tuple[Rows, Ints, Floats]:
    """A table of Values: its rows, and an id and the components for each node or Gauss point."""
    if not len(table.integers) or table.integers[-1] != -1:
        raise FormatError("this table of values does not end in -1", text.path, table.offset)
    table = RawTable(table.offset, table.integers[:-1], table.reals[:-1])
    stated = sum(member.width or 0 for member in heading.members)
    kind = heading.members[0].type
    if heading.location.startswith("OnNurbs"):
        return _nurbs_values(text, table, stated or GROUP_WIDTHS[kind])
    width = _width(text, table, [stated] if stated else COMPONENTS[kind], points)
    rows = _rows(text, table, 1 + points * width, slice(1, None))
    numbers = rows.values.reshape(-1, 1 + points * width)
    ids = rows.ids(numbers[:, 0], "node" if heading.location == "OnNodes" else "element")
    return rows, np.repeat(ids, points), numbers[:, 1:].reshape(-1, width)


def _width(text: TextSkeleton, table: RawTable, widths: Iterable[int], points: int) -> int:
    """The width that puts an id at the start of every row. Any other puts reals there."""
    words = table.integers
    whole = [w for w in sorted(widths) if w > 0 and len(words) % (1 + points * w) == 0]
    for width in whole:
        ids = words[:: 1 + points * width].astype(np.int64)
        if ((ids >= 0) & (ids < _USUAL_IDS)).all() and first_repeat(ids) is None:
            return width
    if len(whole) == 1 and words[:: 1 + points * whole[0]].min() >= 0:
        return whole[0]
    counts = " or ".join(str(points * width) for width in sorted(widths))
    cause = f"these {len(words)} numbers are not rows of a new id and {counts} values"
    raise FormatError(cause, text.path, table.offset)


def _rows(text: TextSkeleton, table: RawTable, width: int, reals: slice) -> Rows:
    """Rows of integers, but for the columns ``reals``. Each row's "line" is its offset."""
    count, rest = divmod(len(table.integers), width)
    if rest:
        cause = f"these {len(table.integers)} numbers do not make rows of {width}"
        raise FormatError(cause, text.path, table.offset)
    numbers = table.integers.reshape(count, width).astype(np.float64)
    with np.errstate(invalid="ignore"):  # a signalling NaN
        numbers[:, reals] = table.reals.reshape(count, width)[:, reals]
    offsets = table.offset - text.offsets[0] + WORD * width * np.arange(count)
    return Rows(text, 0, numbers.ravel(), np.full(count, width, np.int32), offsets.astype(np.int32))


def _nurbs_values(text: TextSkeleton, table: RawTable, width: int) -> tuple[Rows, Ints, Floats]:
    """Each entity has its id, the count of its values, and those."""
    words, start = table.integers, 0
    ids, is_value = np.zeros(len(words), np.int64), np.zeros(len(words), bool)
    while start < len(words):
        count = int(words[start + 1]) if start + 1 < len(words) else 0
        if not 0 < count <= len(words) - start - 2 or count % width:
            cause = f"{count} values do not fit this table, in rows of {width}"
            raise FormatError(cause, text.path, table.offset + WORD * start)
        own = slice(start + 2, start + 2 + count)
        ids[own], is_value[own], start = words[start], True, own.stop
    rows = _rows(
        text, RawTable(table.offset, words[is_value], table.reals[is_value]), width, slice(None)
    )
    return rows, ids[is_value][::width], rows.values.reshape(-1, width)
