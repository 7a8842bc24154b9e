"""Place inner nodes row by row, advancing from the boundary.

Each side of the front proposes the apex of an equilateral triangle, as in frontal Delaunay
meshing (Rebay, J. Comput. Phys. 106, 1993), but a whole row at once and with no triangles kept.
"""

import numpy as np

from gidcompat.adapt.meshing.boundary_sides import Boundary
from gidcompat.adapt.meshing.point_location import Walker, inside, quick_tree
from gidcompat.adapt.meshing.size_mesh import SizeFunction
from gidcompat.adapt.meshing.triangulation import Triangulator
from gidcompat.model.arrays import Bools, Floats, Ints, norm, turn_left
from gidcompat.model.geometry import VOID
from gidcompat.model.results.size_field import HEIGHT_PER_SIDE

# Distances, in local sizes.
_MIN_DISTANCE = 0.7  # no two nodes are nearer than this
_MERGE_DISTANCE = 0.45  # proposals this near are averaged, which saves 1 % of the elements
_NEIGHBOUR_DISTANCE = 1.45  # nodes this near make a side of the front
_COLUMN_DEPTHS = (0.8, 1.3)  # of the first nodes, where the lattice is perpendicular

# The largest relative change of a height, to make up for a base of the wrong length. It lowers
# the worst distortion in benchmarks/remesh_rules.py from 4.8 to 4.2.
_MAX_STRETCH = 0.2
_NEAREST = 7  # a node and its six neighbours
_KEPT_ROWS = 4  # rows that a new node can have neighbours in
_GOLDEN = (5**0.5 - 1) / 2


class _PlacedNodes:
    """The nodes placed so far, in two search trees.

    Only the tree of the recent rows is rebuilt for each row. That saves a quarter of the time
    for a mesh of 300,000 elements that cannot be made by splitting.
    """

    def __init__(self, points: Floats) -> None:
        self._older = self._recent = quick_tree(points)
        self._rows: list[Floats] = [points]
        self._first_recent = 0

    def add(self, row: Floats) -> None:
        self._rows.append(row)
        if len(self._rows) - self._first_recent > _KEPT_ROWS + 2 * len(self._rows) ** 0.5:
            self._first_recent = len(self._rows) - _KEPT_ROWS
            self._older = quick_tree(np.concatenate(self._rows[: self._first_recent]))
        self._recent = quick_tree(np.concatenate(self._rows[self._first_recent :]))

    def has_room(self, points: Floats, radii: Floats) -> Bools:
        free = np.asarray(self._recent.query(points)[0] > radii)
        reach = radii.max(initial=0)
        free[free] = self._older.query(points[free], distance_upper_bound=reach)[0] > radii[free]
        return free

    def neighbours(self, points: Floats, radii: Floats) -> tuple[Ints, Floats]:
        """Pairs of an index into ``points`` and the position of another recent node near it."""
        distances, near = self._recent.query(points, k=_NEAREST)
        index, rank = np.nonzero((distances > 0) & (distances < radii[:, None]))
        return index, self._recent.data[np.asarray(near)[index, rank]]

    def added(self) -> Floats:
        return np.concatenate([np.empty((0, 2)), *self._rows[1:]])


def inner_points(triangulator: Triangulator, size_at: SizeFunction, perpendicular: Bools) -> Floats:
    """Nodes that fill the body at the desired spacing.

    Their lattice has sides at right angles to the ``perpendicular`` curves, and along the others.
    """
    scaffold = triangulator.refine(np.empty((0, 2)))
    walker = Walker(scaffold.points, scaffold.triangles, scaffold.walls)
    placed = _PlacedNodes(triangulator.boundary.nudged_points)
    points, cells = _first_row(triangulator.boundary, size_at, perpendicular, walker)
    while True:
        sizes = size_at(points)
        cells, weights = walker.walk(points, cells)
        fit = inside(weights) & placed.has_room(points, _MIN_DISTANCE * sizes)
        if not fit.any():
            return placed.added()
        points, sizes, cells = points[fit], sizes[fit], cells[fit]
        chosen, points = _merge_proposals(points, sizes)
        placed.add(points)
        index, other = placed.neighbours(points, _NEIGHBOUR_DISTANCE * sizes[chosen])
        both_ways = np.tile(chosen[index], 2)
        start, end = np.concatenate([points[index], other]), np.concatenate([other, points[index]])
        points, open_ = _next_row(start, end, sizes[both_ways], placed, size_at)
        cells = cells[both_ways[open_]]


def _first_row(
    boundary: Boundary, size_at: SizeFunction, perpendicular: Bools, walker: Walker
) -> tuple[Floats, Ints]:
    """Proposals from each face of the boundary, and the scaffold's triangle beside each side."""
    side, hand = np.nonzero(boundary.regions != VOID)
    start, end = boundary.nudged_points[boundary.sides[side].T]
    inward = turn_left(end - start) * (1 - 2 * hand)[:, None]
    base = norm(inward)
    foot = (start + end) / 2 + 0.01 * inward
    normal, sizes = inward / base[:, None], size_at(foot)
    sizes = size_at(foot + normal * sizes[:, None] / 2)
    apexes = (start + end) / 2 + _height(base, sizes) * normal
    # A perpendicular lattice has a column on each node; every other one is half a step deeper.
    columns = start + (sizes * np.where(side % 2, *_COLUMN_DEPTHS))[:, None] * normal
    proposals = np.where(perpendicular[boundary.curves[side], None], columns, apexes)
    return proposals, walker.find(foot)[0]


def _next_row(
    start: Floats, end: Floats, sizes: Floats, placed: _PlacedNodes, size_at: SizeFunction
) -> tuple[Floats, Ints]:
    """The apexes on the left of those sides that have room there, and which sides they are."""
    middle, base = (start + end) / 2, norm(end - start)
    normal = turn_left(end - start) / base[:, None]
    guess = middle + _height(base, sizes) * normal
    open_ = np.flatnonzero(placed.has_room(guess, _MERGE_DISTANCE * sizes))
    # Taking the size ahead into account saves about 1 % of the elements.
    sizes = (sizes[open_] + size_at(guess[open_])) / 2
    return middle[open_] + _height(base[open_], sizes) * normal[open_], open_


def _height(base: Floats, sizes: Floats) -> Floats:
    """(sides, 1): of the triangle on each base with about the desired area."""
    stretch = (sizes / base).clip(1 - _MAX_STRETCH, 1 + _MAX_STRETCH)
    return np.asarray(HEIGHT_PER_SIDE * sizes * stretch)[:, None]


def _merge_proposals(points: Floats, sizes: Floats) -> tuple[Ints, Floats]:
    """Proposals that do not crowd each other, each moved to the mean of those it replaces."""
    distances, near = map(np.asarray, quick_tree(points).query(points, k=_NEAREST))
    near = near.clip(max=len(points) - 1)
    same = distances < _MERGE_DISTANCE * sizes[:, None]
    votes = same.sum(axis=1)
    shifts = ((points[near] - points[:, None]) * same[..., None]).sum(axis=1) / votes[:, None]

    one, rank = np.nonzero(distances < _MIN_DISTANCE * sizes[:, None])
    other = near[one, rank]
    priority = votes + np.arange(len(points)) * _GOLDEN % 1  # ties fall in no particular order
    strong = np.where(priority[one] > priority[other], one, other)[one != other]
    weak = (one + other)[one != other] - strong
    undecided, chosen = np.ones(len(points), dtype=bool), np.zeros(len(points), dtype=bool)
    while undecided.any():
        winners = undecided.copy()
        winners[weak[undecided[strong]]] = False
        chosen |= winners
        undecided &= ~winners
        undecided[weak[winners[strong]]] = False
    return np.flatnonzero(chosen), (points + shifts)[chosen]
