"""The faces into which edges divide the plane. Any shape made of them is a mask over faces."""

from collections.abc import Collection, Sequence

import numpy as np

from gidcompat.formats.drawing.closed_loops import edges_at_points, encloses, trace
from gidcompat.formats.drawing.sketch import Edge
from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.curves.curve_shapes import Line
from gidcompat.model.disjoint_groups import group_numbers
from gidcompat.model.geometry import VOID

OUTSIDE = 0  # the face that has no end
_SAMPLES = np.array([0.03, 0.21, 0.47, 0.76, 0.97])
_NEAR_TO_FAR = np.append(0, np.geomspace(1e-9, 0.5, 200))


class Faces:
    """Of edges that meet only at their ends, as a ``Network`` gives them.

    Edge ``e`` has two half-edges, each with its face on the left: ``2 e`` along it, and
    ``2 e + 1`` against it.
    """

    def __init__(self, points: Floats, edges: Sequence[Edge]) -> None:
        self._points, self._edges = points, edges
        cycles = _cycles(self._following())
        polygons = [np.concatenate([self._trace(half) for half in cycle]) for cycle in cycles]
        areas = np.array(
            [cross(p - p[0], np.roll(p, -1, axis=0) - p[0]).sum() / 2 for p in polygons]
        )
        # Each connected drawing has one cycle that runs round its outside.
        drawings = group_numbers(len(points), [(edge.start, edge.end) for edge in edges])
        drawing = drawings[[edges[cycle[0] // 2].start for cycle in cycles]]
        by_area = np.argsort(areas, kind="stable")
        outer = by_area[np.unique(drawing[by_area], return_index=True)[1]]
        inner = np.setdiff1d(range(len(cycles)), outer)
        self._rims = [(1 + i, polygons[inner[i]]) for i in np.argsort(-areas[inner]).tolist()]
        face = np.zeros(len(cycles), dtype=np.int64)
        face[inner] = 1 + np.arange(len(inner))
        samples = np.array([edges[cycles[cycle][0] // 2].shape.at(_SAMPLES) for cycle in outer])
        for number, rim in self._rims:
            within = _inside(rim, samples.reshape(-1, 2)).reshape(len(outer), -1).mean(axis=1) > 0.5
            face[outer[within & (drawing[outer] != drawing[inner[number - 1]])]] = number
        halves = np.empty(2 * len(edges), dtype=np.int64)
        halves[np.concatenate(cycles)] = face.repeat(list(map(len, cycles)))
        self.left_right: Ints = halves.reshape(-1, 2)
        self.areas: Floats = np.bincount(face, areas).astype(np.float64)

    def __len__(self) -> int:
        return len(self.areas)

    def rooms(self, edges: Collection[int]) -> Ints:
        """Each face's room, which some edges wall in. Room 0 holds the OUTSIDE."""
        return group_numbers(len(self), np.delete(self.left_right, list(edges), axis=0))

    def depths(self, edges: Collection[int]) -> Ints:
        """For each face, how few of some edges must be crossed to reach it from the outside."""
        rooms = self.rooms(edges)
        walls = rooms[self.left_right[list(edges)]]
        depth = np.where(np.arange(len(self)) == OUTSIDE, 0, -1)
        while len(reached := walls[(depth[walls] < 0) & (depth[walls[:, ::-1]] >= 0)]):
            depth[reached] = depth.max() + 1
        return np.asarray(depth[rooms])

    def enclosed(self, edges: Collection[int]) -> Bools:
        """Which faces some edges cut off from the outside."""
        return self.depths(edges) > 0

    def locate(self, places: Floats) -> Ints:
        """The face at each place."""
        found = np.full(len(places), OUTSIDE)
        for number, rim in self._rims:
            found[_inside(rim, places)] = number
        return found

    def sides(self, regions: Ints) -> Ints:
        """(edges, 2): the region on either side, given each face's. VOID twice where they agree."""
        sides = regions[self.left_right]
        sides[sides[:, 0] == sides[:, 1]] = VOID
        return sides

    def _trace(self, half: int) -> Floats:
        return trace(self._edges[half // 2].shape, half % 2 == 0)

    def _following(self) -> list[int]:
        """For each half-edge, the next round its face: the sharpest turn to the left."""
        following = [0] * (2 * len(self._edges))
        for point, met in edges_at_points(self._edges, range(len(self._edges))).items():
            ends = ((2 * e, self._edges[e].start, self._edges[e].end) for e in dict.fromkeys(met))
            leaving = [h + i for h, *both in ends for i, end in enumerate(both) if end == point]
            if len(leaving) > 2:
                leaving = self._anticlockwise(point, leaving)
            for turn, half in enumerate(leaving):
                following[half ^ 1] = leaving[turn - 1]
        return following

    def _anticlockwise(self, point: int, leaving: list[int]) -> list[int]:
        """By where they cross a small circle, which also parts those with a common tangent."""
        arms = []
        for half in leaving:
            shape = self._edges[half // 2].shape
            t = np.array([0, 0.5]) if isinstance(shape, Line) else _NEAR_TO_FAR
            arms.append((t, shape, shape.at(1 - t if half % 2 else t) - self._points[point]))
        radius = min(norm(arm).max() for *_, arm in arms) / 4
        angles = []
        for half, (t, shape, arm) in zip(leaving, arms, strict=True):
            if isinstance(shape, Line):
                x, y = arm[-1]
            else:
                there = np.asarray(np.interp(radius, np.maximum.accumulate(norm(arm)), t))
                x, y = shape.at(1 - there if half % 2 else there) - self._points[point]
            angles.append(np.arctan2(y, x))
        return [leaving[i] for i in np.argsort(angles)]


def _cycles(following: Sequence[int]) -> list[list[int]]:
    cycles, seen = [], set()
    for half in range(len(following)):
        cycle = []
        while half not in seen:
            seen.add(half)
            cycle.append(half)
            half = following[half]
        if cycle:
            cycles.append(cycle)
    return cycles


def _inside(polygon: Floats, places: Floats) -> Bools:
    return encloses(polygon, np.roll(polygon, -1, axis=0), places)
