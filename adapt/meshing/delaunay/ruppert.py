"""Ruppert's refinement as Triangle does it, for a library that only connects points.

The mesher reads feature sizes off the result, so it must be as sparse as Triangle's: sides are cut
only for points in their diametral lenses, and new points are off-centres (Shewchuk, Comput. Geom.
22, 2002; Üngör, Comput. Geom. 42, 2009). Many points are added at once.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.meshing.delaunay.planar_graph import (
    MAX_ADDED,
    MIN_ANGLE,
    PlanarGraph,
    Scaffold,
    Triangulation,
)
from gidcompat.adapt.meshing.point_location import Walker, quick_tree
from gidcompat.adapt.meshing.size_mesh import finest_size
from gidcompat.model.arrays import Bools, Floats, Ints, angle_between, norm, positions, turn_left
from gidcompat.model.elements.element_sides import side_keys

_LEAST = np.radians(MIN_ANGLE)
_OFF_CENTRE = 0.475 / np.tan(_LEAST / 2)  # its height over the shortest side
_SPREAD = 2.0  # of the shortest sides that one round mends: small ones first give fewer points
_ON_WALL = 1e-6  # a barycentric weight
_RIVALS = 8
_MAX_ROUNDS = 500


@dataclass(frozen=True, eq=False)
class _Walls:
    """A graph whose sides are pieces of the ``given`` one's."""

    given: PlanarGraph
    graph: PlanarGraph
    wall_sides: Ints
    node_sides: Ints  # the given side that each node cuts, or -1

    def cut(self, walls: Ints, at_corner: Bools) -> "_Walls":
        """Halve some walls. Those that start or end ``at_corner`` (walls, 2) are cut a power of
        two away from it, since in a sharp corner halves would cut each other for ever."""
        points, sides = self.graph.points, self.graph.sides.copy()
        start, end = points[sides[walls].T]
        lengths = norm(end - start)
        shell = 2 ** np.ceil(np.log2(lengths / 3)) / lengths
        fractions = np.select(list(at_corner.T), [shell, 1 - shell], 0.5)
        nodes = len(points) + np.arange(len(walls))
        halves = np.column_stack([nodes, sides[walls, 1]])
        sides[walls, 1] = nodes
        wall_sides = np.append(self.wall_sides, self.wall_sides[walls])
        graph = PlanarGraph(
            np.concatenate([points, start + fractions[:, None] * (end - start)]),
            np.concatenate([sides, halves]),
            self.given.regions[wall_sides],
        )
        return _Walls(self.given, graph, wall_sides, np.append(self.node_sides, wall_sides[walls]))

    def span_corners(self, sides: Ints) -> Bools:
        """Whether ``sides`` cut across a corner of the graph, whose angle nothing can mend."""
        first, second = np.append(self.node_sides, -1)[sides.T.clip(max=len(self.node_sides))]
        ends = self.given.sides[first]
        shared = (ends[:, :, None] == self.given.sides[second, None]).any(axis=2)
        spans = (first >= 0) & (second >= 0) & (shared.sum(axis=1) == 1)
        corners = self.given.points[ends[spans][shared[spans]]]
        one, other = norm(self.graph.points[sides[spans].T] - corners)
        spans[spans] = np.isclose(one, other, rtol=1e-3, atol=0)
        return np.asarray(spans)


def refine(
    graph: PlanarGraph, inner: Floats, connect: Callable[[PlanarGraph, Floats], Triangulation]
) -> Scaffold:
    """``connect``, with points added until no angle is under MIN_ANGLE."""
    walls = _Walls(graph, graph, np.arange(len(graph.sides)), np.full(len(graph.points), -1))
    shortest, limit = finest_size(graph.points) / 10, len(inner) + MAX_ADDED
    for rounds_left in range(_MAX_ROUNDS, -1, -1):
        mesh, sides = connect(walls.graph, inner), walls.graph.sides
        # Column k is of corner k, and of the side opposite it.
        start, end = np.roll(mesh.triangles, -1, axis=1), np.roll(mesh.triangles, 1, axis=1)
        apexes = mesh.points[mesh.triangles]
        angles = angle_between(mesh.points[start] - apexes, mesh.points[end] - apexes)
        lengths = norm(mesh.points[end] - mesh.points[start])
        wall = positions(side_keys(*sides.T), side_keys(start, end))

        to_cut = (wall >= 0) & (angles > np.pi - 2 * _LEAST)
        rows = np.flatnonzero((angles.min(axis=1) < _LEAST) & ~to_cut.any(axis=1))
        bases = rows, angles[rows].argmin(axis=1)
        ends = np.column_stack([start[bases], end[bases]])
        mendable = (lengths[bases] > shortest) & ~walls.span_corners(ends)
        to_cut &= lengths > shortest
        if not (rounds_left and len(mesh.points) < limit and (to_cut.any() or mendable.any())):
            break
        added = np.empty((0, 2))
        if mendable.any():
            chosen, added = _off_centres(mesh.points[ends[mendable]], angles[bases][mendable])
            cells, weights = Walker(mesh.points, mesh.triangles, sides).walk(
                added, rows[mendable][chosen]
            )
            blocked = (weights.min(axis=1) < _ON_WALL) & (wall[cells, weights.argmin(axis=1)] >= 0)
            to_cut[cells[blocked], weights[blocked].argmin(axis=1)] = True
            added = added[~blocked]

        cut = np.unique(wall[to_cut])
        crowding = mesh.triangles[np.isin(wall, cut) & (angles > np.pi / 2)] - len(walls.node_sides)
        inner = np.concatenate([np.delete(inner, crowding[crowding >= 0], axis=0), added])
        corners = mesh.triangles[(np.roll(wall, 1, axis=1) >= 0) & (np.roll(wall, -1, axis=1) >= 0)]
        walls = walls.cut(cut, np.isin(sides[cut], corners))
    return Scaffold(mesh.points, mesh.triangles, sides, walls.wall_sides)


def _off_centres(bases: Floats, angles: Floats) -> tuple[Ints, Floats]:
    """Which triangles, each given by its shortest side and angle, get a point now, and where."""
    middles, normals = bases.mean(axis=1), turn_left(bases[:, 1] - bases[:, 0])
    lengths, heights = norm(normals), 0.5 / np.tan(angles.clip(min=1e-12))
    points = middles + normals * np.minimum(heights, _OFF_CENTRE)[:, None]
    order = np.argsort(lengths)
    order = order[lengths[order] <= _SPREAD * lengths.min()]
    # A triangle waits if the point of a smaller one will replace it.
    centres = (middles + normals * heights[:, None])[order, None]
    radii = (lengths * np.hypot(heights, 0.5))[order, None]
    rivals = quick_tree(points[order]).query(points[order], k=_RIVALS)[1].clip(max=len(order) - 1)
    replaces = norm(points[order][rivals] - centres) < radii
    chosen = order[~(replaces & (rivals < np.arange(len(order))[:, None])).any(axis=1)]
    return chosen, points[chosen]
