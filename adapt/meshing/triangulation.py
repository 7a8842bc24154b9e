"""Delaunay triangulation inside a boundary."""

import numpy as np

from gidcompat.adapt.meshing.boundary_sides import Boundary
from gidcompat.adapt.meshing.crossing_sides import untangled
from gidcompat.adapt.meshing.delaunay.libraries import chosen_library
from gidcompat.adapt.meshing.delaunay.planar_graph import PlanarGraph, Scaffold, Triangulation
from gidcompat.adapt.meshing.sharp_wedges import Tips
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.errors import ModelError
from gidcompat.model.geometry import VOID
from gidcompat.model.point_text import point_text


class Triangulator:
    """Triangulates the regions of one boundary, with any set of inner points.

    The boundary's nodes come first in every result, at their nudged positions.
    """

    def __init__(self, boundary: Boundary) -> None:
        self.boundary = boundary = untangled(boundary)
        self.tips = Tips.of(boundary)
        graph = PlanarGraph(boundary.nudged_points, boundary.sides, boundary.regions)
        library = chosen_library()
        self._whole = library(graph)
        _check_regions(boundary, graph, self._whole.enclosed)
        self._blunted = library(self.tips.cut_off(graph)) if len(self.tips.sides) else self._whole

    def connect(self, inner: Floats) -> Triangulation:
        """Join the boundary and inner points, dropping those that lie outside the body."""
        mesh = self._whole.connect(self._distinct(inner))
        kept, numbers = self._used(mesh.points, mesh.triangles)
        return Triangulation(mesh.points[kept], numbers[mesh.triangles], mesh.regions)

    def refine(self, inner: Floats) -> Scaffold:
        """Well-shaped triangles, everywhere but in the tips of wedges, where there can be none."""
        mesh = self._blunted.refine(self._distinct(inner))
        kept, numbers = self._used(mesh.points, mesh.triangles)
        walls = kept[mesh.walls].all(axis=1) & (mesh.wall_sides < len(self.boundary.sides))
        return Scaffold(
            mesh.points[kept],
            numbers[mesh.triangles],
            numbers[mesh.walls[walls]],
            mesh.wall_sides[walls],
        )

    def _distinct(self, inner: Floats) -> Floats:
        """Neither library takes a point twice."""
        fixed = self.boundary.nudged_points
        return (
            np.setdiff1d(inner[:, 0] + 1j * inner[:, 1], fixed[:, 0] + 1j * fixed[:, 1])
            .view(np.float64)
            .reshape(-1, 2)
        )

    def _used(self, points: Floats, triangles: Ints) -> tuple[Bools, Ints]:
        """Which points to keep, and their new numbers."""
        kept = np.arange(len(points)) < len(self.boundary.points)
        kept[triangles] = True
        return kept, np.cumsum(kept) - 1


def _check_regions(boundary: Boundary, graph: PlanarGraph, enclosed: Ints) -> None:
    """Each side names the regions on its left and right, and all round a piece must agree."""
    path = boundary.geometry.path
    if not len(enclosed):
        raise ModelError("the curves enclose no area", path)
    piece, regions, wrong = graph.pieces(enclosed)
    if len(wrong):
        place = point_text(boundary.along_sides(0.5)[wrong[0]])
        cause = "regions overlap, a loop is open, or a hole lies outside its region"
        raise ModelError(f"near {place} {cause}", path)
    outside = np.setdiff1d(np.arange(len(graph.points)), enclosed[regions[piece] != VOID])
    if len(outside):
        place = point_text(graph.points[outside[0]])
        raise ModelError(f"the point {place} lies outside the body", path)
