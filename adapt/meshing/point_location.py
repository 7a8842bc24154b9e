"""Find the triangles that hold given points."""

from functools import cached_property, reduce
from typing import TYPE_CHECKING

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.elements.element_sides import side_keys

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_MAX_STEPS = 500  # a walk can circle for ever in a mesh that is not Delaunay
_ON_SIDE = 1e-9
_RETRIES = 8
# Barycentric weights of a target that is far outside a triangle, and of one that is beside it.
_FAR, _BESIDE = -2, -0.5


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
            going = ~inside(exits) & (steps_left > 0)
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
            starts = np.reshape(self._tree.query(targets[lost], k=tries)[1], (-1, tries))
            found[lost], weights[lost] = self._best_walk(targets[lost], starts)
            lost = lost[weights[lost].min(axis=1) < _FAR]
        if len(lost):  # so may hundreds, if the triangles there are much smaller
            firsts = [members[tree.query(targets[lost])[1]] for members, tree in self._size_classes]
            ends, local = self._best_walk(targets[lost], np.column_stack(firsts))
            near = local.min(axis=1) > _BESIDE
            found[lost[near]], weights[lost[near]] = ends[near], local[near]
        return found, weights

    def _best_walk(self, targets: Floats, starts: Ints) -> tuple[Ints, Floats]:
        """Of the walks from ``starts`` (targets, tries), those that end nearest."""
        tries = starts.shape[1]
        ends, weights = self.walk(np.repeat(targets, tries, axis=0), starts.ravel())
        best = weights.min(axis=1).reshape(-1, tries).argmax(axis=1)
        best += tries * np.arange(len(targets))
        return ends[best], weights[best]

    @cached_property
    def _tree(self) -> "KDTree":
        return quick_tree(np.einsum("tcx->tx", self._corners) / 3)

    @cached_property
    def _size_classes(self) -> list[tuple[Ints, "KDTree"]]:
        """The triangles of each size, within a factor of two, and a tree of their centres."""
        classes = np.frexp(norm(np.ptp(self._corners, axis=1)))[1]
        groups = (np.flatnonzero(classes == each) for each in np.unique(classes))
        return [(members, quick_tree(self._tree.data[members])) for members in groups]


def quick_tree(points: Floats) -> "KDTree":
    """A search tree that is quick to build, for few searches."""
    from scipy.spatial import KDTree

    return KDTree(points, balanced_tree=False, compact_nodes=False)


def inside(weights: Floats) -> Bools:
    """Whether barycentric weights are those of a point in their triangle."""
    return np.asarray(reduce(np.minimum, weights.T) >= -_ON_SIDE)


def neighbours(triangles: Ints, walls: Ints | None = None) -> Ints:
    """(triangles, 3): the triangle opposite each corner; -1 at the boundary and at walls."""
    keys = side_keys(triangles[:, [1, 2, 0]], triangles[:, [2, 0, 1]]).ravel()
    order = np.argsort(keys, kind="stable")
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
