"""Name sides and nodes as an engineer would."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from gidcompat.adapt.outline.geometry_notes import format_number, format_point, shape_name
from gidcompat.adapt.outline.polyline_segmentation import FittedSegment
from gidcompat.adapt.outline.trace_geometry import TracedChain
from gidcompat.model.arrays import Ints, positions
from gidcompat.model.curves.curve_shapes import Line
from gidcompat.model.elements.element_sides import side_keys
from gidcompat.model.mesh import Mesh

_LISTED = 6


class PlaceNames:
    """Names for the parts of one mesh."""

    def __init__(self, mesh: Mesh, traced: Sequence[TracedChain]) -> None:
        self.mesh = mesh
        self._size = traced[0].polyline.size
        self._segments = [segment for each in traced for segment in each.segments]
        self._titles = [self._title(segment) for segment in self._segments]
        self._repeats = Counter(self._titles)
        self._keys = side_keys(*np.concatenate([each.chain.sides.nodes for each in traced]).T)
        counts = [segment.last - segment.first for segment in self._segments]
        self._segment_of_side = np.append(np.repeat(np.arange(len(counts)), counts), -1)

    def point(self, node: int) -> str:
        return format_point(self.mesh.points[node], self._size)

    def nodes(self, nodes: Sequence[int]) -> str:
        return listed([f"{self.point(node)} (node {self.mesh.node_ids[node]})" for node in nodes])

    def sides(self, sides: Ints) -> str:
        """Such as ``x = 0 and the arc of radius 5 about (0, 0)``. Sides must be in chain order."""
        return listed(list(self._rows(sides)))

    def _rows(self, sides: Ints) -> Iterator[str]:
        owners = self._segment_of_side[positions(self._keys, side_keys(*sides.T))]
        whole = {
            owner: count == self._segments[owner].last - self._segments[owner].first
            for owner, count in Counter(owners[owners >= 0].tolist()).items()
            if self._repeats[self._titles[owner]] == 1 and self._titles[owner] != "the line"
        }
        yield from (self._titles[owner] for owner, all_of_it in whole.items() if all_of_it)
        starts = np.flatnonzero((np.diff(owners) != 0) | (sides[1:, 0] != sides[:-1, 1])) + 1
        for row, owner in zip(np.split(sides, starts), owners[[0, *starts]].tolist(), strict=True):
            if not whole.get(owner):
                title = "the inner line" if owner < 0 else self._titles[owner]
                yield f"{title} from {self.point(row[0, 0])} to {self.point(row[-1, 1])}"

    def _title(self, segment: FittedSegment) -> str:
        shape = segment.fit.shape
        if isinstance(shape, Line):
            for axis, start, end in zip("xy", shape.start, shape.end, strict=True):
                if format_number(start, self._size) == format_number(end, self._size):
                    return f"{axis} = {format_number(start, self._size)}"
        return f"the {shape_name(shape, self._size)}"


def listed(items: Sequence[str]) -> str:
    """``a, b and c``, cut short if there are many."""
    shown = [*items[:_LISTED], f"{len(items) - _LISTED} more"] if len(items) > _LISTED else items
    return " and ".join([", ".join(shown[:-1]), shown[-1]] if len(shown) > 1 else shown)
