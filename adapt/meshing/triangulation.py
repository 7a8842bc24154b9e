"""Delaunay triangulation inside a boundary. The only module that uses Triangle."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gidcompat.adapt.meshing.boundary_sides import Boundary
from gidcompat.adapt.meshing.crossing_sides import untangled
from gidcompat.adapt.meshing.point_location import neighbours
from gidcompat.model.arrays import Floats, Ints, cross
from gidcompat.model.element_sides import find_sides
from gidcompat.model.errors import GidCompatError, ModelError
from gidcompat.model.geometry import VOID
from gidcompat.model.mesh import Mesh
from gidcompat.model.point_text import point_text

MIN_ANGLE = 29  # degrees; the flattest such triangle has distortion 4.6
_MAX_ADDED = 2_000_000  # nodes
_FIRST_MARKER = 2  # Triangle gives 0 and 1 meanings of its own


@dataclass(frozen=True, eq=False)
class Triangulation:
    """Anticlockwise triangles. The boundary's nodes come first, at their nudged positions."""

    points: Floats
    triangles: Ints
    regions: Ints
    walls: Ints  # (pieces, 2) nodes: the boundary's sides, or what they were cut into
    wall_sides: Ints  # the boundary side that each wall is part of


class Triangulator:
    """Triangulates the regions of one boundary, with any set of inner points."""

    def __init__(self, boundary: Boundary) -> None:
        self.boundary = untangled(boundary)
        self._seeds = _seeds(self.boundary)

    def connect(self, inner: Floats) -> Triangulation:
        """Join the boundary and inner points, dropping those that lie outside the body."""
        return self._run(inner, "")

    def improve(self, inner: Floats, cut_sides: bool) -> Triangulation:
        """``connect``, with points added until no angle is under MIN_ANGLE."""
        return self._run(inner, f"q{MIN_ANGLE}S{_MAX_ADDED}" + ("" if cut_sides else "YY"))

    def _run(self, inner: Floats, switches: str) -> Triangulation:
        fixed = self.boundary.nudged_points
        result = _triangle(
            "pA" + switches,
            vertices=np.concatenate([fixed, _distinct(inner)]),
            segments=self.boundary.sides,
            segment_markers=np.arange(len(self.boundary.sides)) + _FIRST_MARKER,
            **self._seeds,
        )
        used = np.zeros(len(result["vertices"]), dtype=bool)
        used[result["triangles"]] = True
        if not used[: len(fixed)].all():
            raise ModelError(
                f"the point {point_text(fixed[used.argmin()])} lies outside the body",
                self.boundary.geometry.path,
            )
        renumber = np.cumsum(used) - 1
        return Triangulation(
            result["vertices"][used],
            renumber[result["triangles"]],
            result["triangle_attributes"].ravel().astype(np.int64),
            renumber[result["segments"]],
            result["segment_markers"].ravel().astype(np.int64) - _FIRST_MARKER,
        )


def _distinct(points: Floats) -> Floats:
    """A repeated vertex can crash Triangle."""
    unique = np.unique(points[:, 0] + 1j * points[:, 1])
    return np.column_stack([unique.real, unique.imag])


def _seeds(boundary: Boundary) -> dict[str, Floats]:
    """A point inside each hole and each piece of a region, in the form Triangle takes."""
    points, sides = boundary.nudged_points, boundary.sides
    triangles = _triangle("p", vertices=points, segments=sides).get("triangles")
    if triangles is None:
        raise ModelError("the curves enclose no area", boundary.geometry.path)
    triangles = triangles.astype(np.int64)
    across = neighbours(triangles, sides)
    row, corner = np.nonzero(across >= 0)
    graph = coo_array((np.ones(len(row)), (row, across[row, corner])), shape=(len(triangles),) * 2)
    count, piece = connected_components(graph, directed=False)

    # Each side names the regions on its left and right, and all sides of a piece must agree.
    # The last piece is the outside.
    found = find_sides(Mesh.from_arrays(points, triangles), sides)
    beside = np.append(piece, count)[np.column_stack([found.left, found.right])]
    region = np.full(count + 1, VOID)
    region[beside] = boundary.regions
    region[count] = VOID
    wrong = (region[beside] != boundary.regions).any(axis=1)
    if wrong.any():
        cause = "regions overlap, a loop is open, or a hole lies outside its region"
        place = point_text(boundary.along_sides(0.5)[wrong.argmax()])
        raise ModelError(f"near {place} {cause}", boundary.geometry.path)

    a, b, c = points[triangles.T]
    by_area = np.argsort(cross(b - a, c - a))
    largest = np.empty(count, dtype=np.int64)
    largest[piece[by_area]] = by_area
    centres, solid = ((a + b + c) / 3)[largest], region[:count] != VOID
    seeds = {"regions": np.column_stack([centres, region[:count], np.zeros(count)])[solid]}
    return seeds if solid.all() else seeds | {"holes": centres[~solid]}


def _triangle(switches: str, **data: Any) -> dict[str, Any]:
    try:
        import triangle
    except ImportError:
        raise GidCompatError(
            "meshing needs the package 'triangle', which has wheels for Python 3.11 to 3.13: "
            "pip install triangle"
        ) from None
    return dict(triangle.triangulate(data, switches))
