"""Desired element sizes on a background mesh: interpolation, grading and element counts."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Self, TypeAlias

import numpy as np

from gidcompat.adapt.meshing.point_location import Walker
from gidcompat.model.arrays import Floats, Ints, cross, extents, norm
from gidcompat.model.mesh import Mesh
from gidcompat.model.results.size_field import SizeField

if TYPE_CHECKING:
    from scipy.sparse import csr_array

SizeFunction: TypeAlias = Callable[[Floats], Floats]

EQUILATERAL_AREA = np.sqrt(3) / 4  # of side 1
_MAX_GRADIENT = 0.5  # of size with distance; triangles that follow a steeper one are distorted
_TARGETS_AT_ONCE = 16384  # which keeps the work arrays small


def finest_size(points: Floats) -> float:
    """The smallest element size that floating point resolves at these coordinates."""
    return float(max(1e-8 * norm(extents(points)), 1e-11 * np.abs(points).max()))


class SizeMesh:
    """Triangles over which sizes given at the nodes vary linearly."""

    def __init__(self, points: Floats, triangles: Ints, elements: Ints | None = None) -> None:
        """``elements`` names the mesh element that each triangle is part of."""
        self.points = points
        self.triangles = triangles
        self.elements = np.arange(len(triangles)) if elements is None else elements
        a, b, c = points.take(triangles.T, axis=0)
        self.areas = np.abs(cross(b - a, c - a)) / 2

    @classmethod
    def of(cls, mesh: Mesh) -> Self:
        """The corners of a mesh, with quadrilaterals cut in two."""
        triangles, elements = [], []
        for block, span in mesh.spans():
            for second in range(1, block.corners.shape[1] - 1):
                triangles.append(block.corners[:, [0, second, second + 1]])
                elements.append(np.arange(span.start, span.stop))
        whole = cls(mesh.points, np.concatenate(triangles), np.concatenate(elements))
        solid = whole.areas > 1e-9 * np.abs(mesh.signed_areas[whole.elements])
        if solid.all():
            return whole
        # Half of a collapsed quadrilateral has no area.
        return cls(mesh.points, whole.triangles[solid], whole.elements[solid])

    @cached_property
    def sizes(self) -> Floats:
        """The side of the equilateral triangle with each triangle's area."""
        return np.asarray(np.sqrt(self.areas / EQUILATERAL_AREA))

    @cached_property
    def sizes_at_nodes(self) -> Floats:
        """The mean of ``sizes`` around each node."""
        return self.to_nodes(self.sizes)

    def divided(self, amounts: Floats) -> Floats:
        """Per-element amounts, along the last axis, shared out by area among the triangles."""
        whole = np.bincount(self.elements, self.areas)[self.elements]
        return np.asarray(amounts[..., self.elements] * self.areas / whole)

    def to_nodes(self, values: Floats) -> Floats:
        """The mean of per-triangle values around each node. Unused nodes get the largest."""
        nodes, count = self.triangles.ravel(), len(self.points)
        sums = np.bincount(nodes, np.repeat(values, 3), count)
        valence = np.bincount(nodes, minlength=count)
        return np.asarray(np.where(valence > 0, sums / valence.clip(min=1), values.max()))

    def nodal_sizes(self, field: SizeField) -> Floats:
        """A size field on the same mesh, as sizes at the nodes."""
        if field.on_nodes:
            return field.sizes
        return np.exp(self.to_nodes(np.log(field.sizes[self.elements])))

    def graded(self, sizes: Floats) -> Floats:
        """The largest sizes, at most those given, whose gradient is within the limit."""
        start, end, lengths = self._directed_sides
        with np.errstate(invalid="ignore"):  # a size may be infinite
            if (np.abs(sizes[start] - sizes[end]) <= _MAX_GRADIENT * lengths).all():
                return sizes.copy()
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        sides, count = self._sides, len(sizes)
        # Shortest paths from an extra node, which lies each node's own size away from it.
        graph = csr_array(
            (
                np.concatenate([_MAX_GRADIENT * sides.data, sizes]),
                np.concatenate([sides.indices, np.arange(count)]).astype(np.int32),
                np.append(sides.indptr, sides.nnz + count).astype(np.int32),
            ),
            shape=(count + 1, count + 1),
        )
        return np.asarray(dijkstra(graph, indices=[count])[0, :count])

    def counts(self, sizes: Floats) -> Floats:
        """How many equilateral elements of the nodal sizes each triangle holds."""
        a, b, c = sizes[self.triangles.T]
        mean_inverse_square = ((a + b) ** -2 + (b + c) ** -2 + (c + a) ** -2) * 4 / 3
        return np.asarray(self.areas * mean_inverse_square / EQUILATERAL_AREA)

    def interpolator(self, sizes: Floats) -> SizeFunction:
        """The nodal sizes as a function. Beyond the triangles, the nearest size holds."""
        if (sizes == sizes[0]).all():
            return lambda targets: np.full(len(targets), sizes[0])
        walker = Walker(self.points, self.triangles)

        def size_at(targets: Floats) -> Floats:
            if len(targets) > _TARGETS_AT_ONCE:
                batches = np.array_split(targets, len(targets) // _TARGETS_AT_ONCE + 1)
                return np.concatenate(list(map(size_at, batches)))
            found, weights = walker.find(targets)
            weights = weights.clip(min=0)
            return np.asarray((weights * sizes[self.triangles[found]]).sum(1) / weights.sum(1))

        return size_at

    @cached_property
    def _directed_sides(self) -> tuple[Ints, Ints, Floats]:
        """The start, the end and the length of each triangle's sides."""
        start, end = self.triangles.ravel(), self.triangles[:, [1, 2, 0]].ravel()
        return start, end, norm(self.points.take(end, axis=0) - self.points.take(start, axis=0))

    @cached_property
    def _sides(self) -> "csr_array[np.float64]":
        """The length of every side, in both directions."""
        from scipy.sparse import csr_array

        start, end, lengths = self._directed_sides
        one_way = csr_array((lengths, (start, end)), shape=(len(self.points),) * 2)
        repeats = csr_array((np.ones(len(start)), (start, end)), shape=one_way.shape)
        one_way.data /= repeats.data  # neighbours of opposite orientation list a side twice
        return csr_array(one_way.maximum(one_way.T))
