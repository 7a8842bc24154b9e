"""Name sides and nodes as an engineer would."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from gidcompat.adapt.outline.notes import figure, place, shape_name
from gidcompat.adapt.outline.polyline_segmentation import Piece
from gidcompat.adapt.outline.trace_geometry import Traced
from gidcompat.model.arrays import Ints, positions
from gidcompat.model.curve_shapes import Line
from gidcompat.model.element_sides import side_keys
from gidcompat.model.mesh import Mesh

_LISTED = 6


class Places:
    """Names for the parts of one mesh."""

    def __init__(self, mesh: Mesh, traced: Sequence[Traced]) -> None:
        self.mesh = mesh
        self._size = traced[0].line.size
        self._pieces = [piece for each in traced for piece in each.pieces]
        self._titles = [self._title(piece) for piece in self._pieces]
        self._repeats = Counter(self._titles)
        self._keys = side_keys(*np.concatenate([each.chain.sides.nodes for each in traced]).T)
        counts = [piece.last - piece.first for piece in self._pieces]
        self._owners = np.append(np.repeat(np.arange(len(counts)), counts), -1)

    def point(self, node: int) -> str:
        return place(self.mesh.points[node], self._size)

    def nodes(self, nodes: Sequence[int]) -> str:
        return listed([f"{self.point(node)} (node {self.mesh.node_ids[node]})" for node in nodes])

    def sides(self, sides: Ints) -> str:
        """Such as ``x = 0 and the arc of radius 5 about (0, 0)``. Sides must run in rows."""
        return listed(list(self._rows(sides)))

    def _rows(self, sides: Ints) -> Iterator[str]:
        owners = self._owners[positions(self._keys, side_keys(*sides.T))]
        whole = {
            owner: count == self._pieces[owner].last - self._pieces[owner].first
            for owner, count in Counter(owners[owners >= 0].tolist()).items()
            if self._repeats[self._titles[owner]] == 1 and self._titles[owner] != "the line"
        }
        yield from (self._titles[owner] for owner, all_of_it in whole.items() if all_of_it)
        starts = np.flatnonzero((np.diff(owners) != 0) | (sides[1:, 0] != sides[:-1, 1])) + 1
        for row, owner in zip(np.split(sides, starts), owners[[0, *starts]].tolist(), strict=True):
            if not whole.get(owner):
                title = "the inner line" if owner < 0 else self._titles[owner]
                yield f"{title} from {self.point(row[0, 0])} to {self.point(row[-1, 1])}"

    def _title(self, piece: Piece) -> str:
        shape = piece.fit.shape
        if isinstance(shape, Line):
            for axis, start, end in zip("xy", shape.start, shape.end, strict=True):
                if figure(start, self._size) == figure(end, self._size):
                    return f"{axis} = {figure(start, self._size)}"
        return f"the {shape_name(shape, self._size)}"


def listed(items: Sequence[str]) -> str:
    """``a, b and c``, cut short if there are many."""
    shown = [*items[:_LISTED], f"{len(items) - _LISTED} more"] if len(items) > _LISTED else items
    return " and ".join([", ".join(shown[:-1]), shown[-1]] if len(shown) > 1 else shown)
