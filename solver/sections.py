"""Straight cuts through a mesh: where they cross it, and the stress along them."""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats, Ints, cross, no_ints, norm, turn_left
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.elements.side_shapes import side_shapes
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.batches import batches
from gidcompat.solver.elements.point_search import locate, shapes_at

ON_LINE = 1e-4  # in element sizes: a node or a point this near counts as on it
_PIECES = 8  # of a side, each of which is taken to cross a line at most once
_SECANT_STEPS = 5


@dataclass(frozen=True, eq=False)
class Cut:
    """The pieces of a line that lie in the body, one for each element that it passes through."""

    mesh: Mesh
    start: Floats
    tangent: Floats
    length: float
    elements: Ints  # (pieces,)
    spans: Floats  # (pieces, 2): distances from the start

    @property
    def normal(self) -> Floats:
        """To the left of the line."""
        return turn_left(self.tangent)

    def distances(self, fractions: Floats) -> Floats:
        """(pieces, fractions): from the line's start."""
        return np.asarray(self.spans[:, :1] + np.diff(self.spans) * fractions)

    def points(self, fractions: Floats) -> Floats:
        """(pieces, fractions, 2)"""
        return self.start + self.distances(fractions)[..., None] * self.tangent

    def interpolate(self, field: Floats, fractions: Floats) -> Floats:
        """(..., pieces, fractions, k): a nodal ``field`` (..., nodes, k) at parts of each piece."""
        elements, points = self.elements.repeat(len(fractions)), self.points(fractions)
        values = np.empty((*field.shape[:-2], len(elements), field.shape[-1]))
        order, done = np.argsort(elements, kind="stable"), 0
        for batch in batches(self.mesh, elements[order]):
            rows = order[done : (done := done + len(batch.elements))]
            shapes = shapes_at(batch, points.reshape(-1, 2)[rows])
            values[..., rows, :] = np.einsum("en,...nek->...ek", shapes, field[..., batch.nodes, :])
        return values.reshape(*field.shape[:-2], *points.shape[:2], field.shape[-1])


def cut_through(mesh: Mesh, line: tuple[Point, Point]) -> Cut:
    """The line may run along sides, cross holes, and begin or end outside the body."""
    start, end = np.array(line, dtype=np.float64)
    length = float(norm(end - start))
    tangent = (end - start) / length
    local = np.column_stack([(mesh.points - start) @ tangent, cross(tangent, mesh.points - start)])
    touched, stations = [no_ints()], [np.array([0, length])]
    for block, span in mesh.spans():
        along, across = local[block.nodes].T
        sizes = np.maximum(np.ptp(along, axis=0), np.ptp(across, axis=0))
        margin = sizes / _PIECES  # a curved side may bulge beyond its nodes
        near = np.flatnonzero((across.min(axis=0) < margin) & (across.max(axis=0) > -margin))
        ends = np.stack([block.corners[near], np.roll(block.corners[near], -1, axis=1)], axis=-1)
        sides = local[np.concatenate([ends, block.side_nodes[near]], axis=-1)]
        stations.append(crossings(sides.reshape(-1, block.degree + 1, 2)))
        touched.append(near + span.start)
    distances = np.unique(np.concatenate(stations).clip(0, length))
    rounding = 1e-12 * (length + np.abs(start).max())
    distances = distances[np.diff(distances, prepend=-np.inf) > rounding]
    spans = np.column_stack([distances[:-1], distances[1:]])
    middles = start + spans.mean(axis=1)[:, None] * tangent
    elements = np.array(
        [
            near[0].element if near and near[0].gap <= ON_LINE * near[0].size else -1
            for near in locate(mesh, middles, np.concatenate(touched))
        ],
        dtype=np.int64,
    )
    return Cut(mesh, start, tangent, length, elements[elements >= 0], spans[elements >= 0])


def crossings(sides: Floats) -> Floats:
    """Where ``sides`` (sides, nodes, 2), in the line's own axes, meet it: distances along it."""
    degree = sides.shape[1] - 1
    xi = np.linspace(-1, 1, _PIECES + 1)
    across = sides[..., 1] @ side_shapes(degree, xi).T
    on_line = np.abs(across) <= ON_LINE * norm(sides[:, 1] - sides[:, 0])[:, None]
    # A side that ends on the line, or runs along it, meets it at its corners.
    at_corners = sides[:, :2, 0][on_line[:, [0, -1]]]
    crosses = ((across[:, :-1] > 0) != (across[:, 1:] > 0)) & ~on_line.all(axis=1, keepdims=True)
    crosses[:, [0, -1]] &= ~on_line[:, [0, -1]]
    side, piece = np.nonzero(crosses)
    low, high, at_low, at_high = (
        xi[piece],
        xi[piece + 1],
        across[side, piece],
        across[side, piece + 1],
    )
    for _ in range(_SECANT_STEPS):  # regula falsi
        middle = low + (high - low) * at_low / (at_low - at_high)
        along, value = np.einsum("sn,sni->is", side_shapes(degree, middle), sides[side])
        lower = (value > 0) == (at_low > 0)
        low, at_low = np.where(lower, middle, low), np.where(lower, value, at_low)
        high, at_high = np.where(lower, high, middle), np.where(lower, at_high, value)
    return np.concatenate([at_corners, along])
