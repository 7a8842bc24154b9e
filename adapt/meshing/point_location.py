"""Find the triangles that hold given points."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, cross
from gidcompat.model.element_sides import side_keys

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_MAX_STEPS = 500  # a walk can circle for ever in a mesh that is not Delaunay
_ON_SIDE = 1e-9
_RETRIES = 8


class Walker:
    """Point location by walking from triangle to neighbour, all points at once."""

    def __init__(self, points: Floats, triangles: Ints, walls: Ints | None = None) -> None:
        """No walk crosses the boundary, or ``walls``: sides given as pairs of nodes."""
        self.triangles = triangles
        self._corners = points.take(triangles, axis=0)
        self._neighbours = neighbours(triangles, walls)

    def walk(self, targets: Floats, start: Ints) -> tuple[Ints, Floats]:
        """The triangle where each walk ends, and the target's barycentric weights there."""
        found, weights = start.copy(), np.empty((len(targets), 3))
        moving = np.arange(len(targets))
        for steps_left in range(_MAX_STEPS, -1, -1):
            here = found[moving]
            weights[moving] = local = _barycentric(
                self._corners.take(here, axis=0), targets[moving]
            )
            exits = np.where(self._neighbours[here] >= 0, local, 0)
            going = (exits.min(axis=1) < -_ON_SIDE) & (steps_left > 0)
            moving = moving[going]
            if not len(moving):
                break
            found[moving] = self._neighbours[here[going], exits[going].argmin(axis=1)]
        return found, weights

    def find(self, targets: Floats) -> tuple[Ints, Floats]:
        """``walk`` from the nearest centroid. A target outside the mesh gets a triangle near it."""
        found, weights = self.walk(targets, np.asarray(self._tree.query(targets)[1]))
        lost = np.flatnonzero(~inside(weights))
        if len(lost):  # the nearest centre may lie across a gap
            tries = min(_RETRIES, len(self.triangles))
            starts = np.ravel(self._tree.query(targets[lost], k=tries)[1])
            ends, local = self.walk(np.repeat(targets[lost], tries, axis=0), starts)
            best = local.min(axis=1).reshape(-1, tries).argmax(axis=1)
            best += tries * np.arange(len(lost))
            found[lost], weights[lost] = ends[best], local[best]
        return found, weights

    @cached_property
    def _tree(self) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(
            np.einsum("tcx->tx", self._corners) / 3, balanced_tree=False, compact_nodes=False
        )


def inside(weights: Floats) -> Bools:
    """Whether barycentric weights are those of a point in their triangle."""
    return np.asarray(weights.min(axis=1) >= -_ON_SIDE)


def neighbours(triangles: Ints, walls: Ints | None = None) -> Ints:
    """(triangles, 3): the triangle opposite each corner; -1 at the boundary and at walls."""
    keys = side_keys(triangles[:, [1, 2, 0]], triangles[:, [2, 0, 1]]).ravel()
    order = np.argsort(keys)
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    first, second = order[shared], order[shared + 1]
    across = np.full(len(keys), -1)
    across[first], across[second] = second // 3, first // 3
    if walls is not None:
        across[np.isin(keys, side_keys(walls[:, 0], walls[:, 1]))] = -1
    return across.reshape(-1, 3)


def _barycentric(corners: Floats, targets: Floats) -> Floats:
    arms = corners - targets[:, None]
    areas = cross(arms[:, [1, 2, 0]], arms[:, [2, 0, 1]])
    return np.asarray(areas / areas.sum(axis=1, keepdims=True))
