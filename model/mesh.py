"""A plane finite element mesh."""

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from gidcompat.model.arrays import Floats, Ints, cross, no_ints
from gidcompat.model.curves.curve_shapes import Shape
from gidcompat.model.elements.element_kinds import BY_NODE_COUNT, KINDS, Kind
from gidcompat.model.errors import ModelError, StrPath


@dataclass(frozen=True, eq=False)
class Block:
    """The elements of a `Mesh` that are of one kind.

    Attributes
    ----------
    nodes : ndarray of int, shape (elements, nodes per element)
        Rows of the mesh's points: corners first, either way round, then mid-side nodes.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Block
    >>> block = Block(np.array([(0, 1, 2, 3, 4, 5)]))
    >>> block.kind, block.corners.tolist()
    ('T6', [[0, 1, 2]])
    """

    nodes: Ints

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def kind(self) -> Kind:
        return BY_NODE_COUNT[self.nodes.shape[1]].kind

    @property
    def degree(self) -> int:
        return BY_NODE_COUNT[self.nodes.shape[1]].degree

    @property
    def corners(self) -> Ints:
        return self.nodes[:, : BY_NODE_COUNT[self.nodes.shape[1]].corner_count]

    @property
    def side_nodes(self) -> Ints:
        """(elements, sides, degree - 1): the nodes inside each side, from corner k to k + 1."""
        count = self.corners.shape[1]
        inside = self.nodes[:, count : count * self.degree]
        return inside.reshape(len(self), count, self.degree - 1)


@dataclass(frozen=True, eq=False)
class Selection:
    """A named set of a `Mesh`, on which a problem puts conditions. Indices count from 0.

    Attributes
    ----------
    nodes : ndarray of int, shape (nodes,)
        For conditions at points.
    sides : ndarray of int, shape (sides, 2)
        Corner nodes, in the direction in which the curve was drawn.
    elements : ndarray of int, shape (elements,)
        For loads per volume.
    stretch : ndarray, shape (sides,), or None
        A factor on each side's loads and springs, which keeps their resultants when remeshing
        changes the length of a curve.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Selection
    >>> base = Selection(sides=np.array([(0, 1), (1, 2)]))
    """

    nodes: Ints = field(default_factory=no_ints)
    sides: Ints = field(default_factory=lambda: no_ints(2))
    elements: Ints = field(default_factory=no_ints)
    stretch: Floats | None = None


@dataclass(frozen=True, eq=False)
class Source:
    """Where a mesh was read, so that a later check can name the line."""

    path: StrPath
    node_lines: Ints | None = None
    element_lines: Ints | None = None


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes and plane elements. Build one with `Mesh.from_arrays`.

    Attributes
    ----------
    points : ndarray, shape (nodes, 2)
        x and y, in the model's unit of length.
    blocks : tuple of Block
        Elements are counted from 0 through the blocks, in order.
    node_ids, element_ids : ndarray of int, shapes (nodes,) and (elements,)
        The file's own numbers.
    materials : ndarray of int, shape (elements,)
        Indices into the model's materials.
    sets : mapping of str to Selection
        What a problem's conditions refer to.
    source : object or None
        The file and lines that it was read from, for messages.
    curves : tuple of Line, Arc, Spline or Nurbs
        Those that it was made from, if known. Remeshing then follows them, not fitted ones.
    seams_checked : bool
        True if any slit in it is meant, so that solving gives no warning. See `join_seams`.

    Examples
    --------
    >>> from gidcompat import Mesh
    >>> mesh = Mesh.from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)])
    >>> mesh.node_ids.tolist(), mesh.blocks[0].kind, mesh.signed_areas.tolist()
    ([1, 2, 3], 'T3', [0.5])
    """

    points: Floats
    blocks: tuple[Block, ...]
    node_ids: Ints
    element_ids: Ints
    materials: Ints
    sets: Mapping[str, Selection] = field(default_factory=dict)
    source: Source | None = None
    curves: tuple[Shape, ...] = ()
    seams_checked: bool = False

    @classmethod
    def from_arrays(
        cls,
        points: ArrayLike,
        *elements: ArrayLike,
        materials: ArrayLike = 0,
        sets: Mapping[str, Selection] | None = None,
    ) -> Self:
        """Make a mesh whose nodes and elements have the ids 1, 2, ...

        Parameters
        ----------
        points : array_like, shape (nodes, 2)
            x and y.
        *elements : array_like of int, shape (elements, 3, 4, 6 or 8)
            A table of nodes, counted from 0, for each kind of element.
        materials : int or array_like of int, shape (elements,)
            Indices into the model's materials.
        sets : mapping of str to Selection, optional
            What a problem's conditions refer to.

        Examples
        --------
        >>> from gidcompat import Mesh
        >>> points = [(0, 0), (1, 0), (1, 1), (0, 1), (2, 0)]
        >>> [block.kind for block in Mesh.from_arrays(points, [(0, 1, 2, 3)], [(1, 4, 2)]).blocks]
        ['Q4', 'T3']
        """
        xy = np.asarray(points, dtype=np.float64)
        tables = [np.asarray(table, dtype=np.int64) for table in elements]
        if xy.ndim != 2 or xy.shape[1] != 2:
            raise ModelError("points must be rows of x and y")
        if any(table.ndim != 2 or table.shape[1] not in KINDS for table in tables):
            raise ModelError("elements must be rows of 3, 4, 6 or 8 nodes")
        count = sum(map(len, tables))
        return cls(
            xy,
            tuple(map(Block, tables)),
            np.arange(1, len(xy) + 1),
            np.arange(1, count + 1),
            np.broadcast_to(np.asarray(materials, dtype=np.int64), count).copy(),
            sets or {},
        )

    @property
    def node_count(self) -> int:
        return len(self.points)

    @property
    def element_count(self) -> int:
        return len(self.element_ids)

    @property
    def degree(self) -> int:
        return max(block.degree for block in self.blocks)

    @property
    def path(self) -> StrPath | None:
        return self.source.path if self.source else None

    def spans(self) -> Iterator[tuple[Block, slice]]:
        """Each block, with its share of any per-element array."""
        start = 0
        for block in self.blocks:
            yield block, slice(start, start + len(block))
            start += len(block)

    @cached_property
    def signed_areas(self) -> Floats:
        """The area inside each element's corners; negative where they run clockwise."""
        areas = np.empty(self.element_count)
        for block, span in self.spans():
            # Half the cross product of the diagonals; for a triangle these are two sides.
            a, b, c, d = (self.points.take(block.corners[:, k], axis=0) for k in (0, 1, 2, -1))
            areas[span] = cross(c - a, d - b) / 2
        return areas

    def element_error(self, element: int, cause: str) -> ModelError:
        """An error that reads ``file:line: element 7 <cause>``."""
        lines = self.source.element_lines if self.source else None
        line = None if lines is None else int(lines[element])
        return ModelError(f"element {self.element_ids[element]} {cause}", self.path, line)

    def node_error(self, node: int, cause: str) -> ModelError:
        """An error that reads ``file:line: node 7 <cause>``."""
        lines = self.source.node_lines if self.source else None
        line = None if lines is None else int(lines[node])
        return ModelError(f"node {self.node_ids[node]} {cause}", self.path, line)


def replace_sets(mesh: Mesh, sets: Mapping[str, Selection]) -> Mesh:
    """The mesh with other sets. It keeps the elements' areas, if they have been worked out."""
    other = copy(mesh)
    object.__setattr__(other, "sets", sets)
    return other
