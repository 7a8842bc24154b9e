"""What the triangulation libraries take and give."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from gidcompat.adapt.meshing.point_location import neighbours
from gidcompat.model.arrays import Floats, Ints, positions
from gidcompat.model.disjoint_groups import group_numbers
from gidcompat.model.geometry import VOID

MIN_ANGLE = 29  # degrees; the flattest such triangle has distortion 4.6
MAX_ADDED = 2_000_000  # nodes


@dataclass(frozen=True, eq=False)
class PlanarGraph:
    """Straight sides that meet only at their ends."""

    points: Floats
    sides: Ints  # (sides, 2) nodes
    regions: Ints  # (sides, 2): on the left and on the right

    def pieces(self, triangles: Ints) -> tuple[Ints, Ints, Ints]:
        """Group the anticlockwise triangles that no side parts. The last piece is the outside.

        Returns each triangle's piece, each piece's region, and the sides that name another.
        """
        across = neighbours(triangles, self.sides)
        row, corner = np.nonzero(across >= 0)
        piece = group_numbers(len(triangles), np.stack([row, across[row, corner]]).T)
        count = piece.max(initial=-1) + 1

        directed = (triangles << 32 | np.roll(triangles, -1, axis=1)).ravel()
        on_left = positions(directed, self.sides << 32 | self.sides[:, ::-1]) // 3
        beside = np.append(piece, count)[on_left]
        region = np.full(count + 1, VOID)
        region[beside] = self.regions
        region[count] = VOID
        wrong = np.flatnonzero((region[beside] != self.regions).any(axis=1))
        return piece.astype(np.int64), region, wrong


@dataclass(frozen=True, eq=False)
class Triangulation:
    """Anticlockwise triangles on a graph's sides. The graph's points come first."""

    points: Floats
    triangles: Ints
    regions: Ints


@dataclass(frozen=True, eq=False)
class Scaffold:
    """Well-shaped triangles that may cut a graph's sides. The graph's points come first."""

    points: Floats
    triangles: Ints
    walls: Ints  # (pieces, 2) nodes: the graph's sides, or what they were cut into
    wall_sides: Ints  # the side that each wall is part of


class Delaunay(Protocol):
    """A library at work on one graph. Points outside the regions are kept, but not used."""

    enclosed: Ints  # the triangles within the outermost sides, in holes too

    def __init__(self, graph: PlanarGraph) -> None: ...

    def connect(self, inner: Floats) -> Triangulation:
        """Fill the regions with triangles on the graph's points and the ``inner`` ones."""

    def refine(self, inner: Floats) -> Scaffold:
        """``connect``, with points added until no angle is under MIN_ANGLE (Ruppert's method)."""
