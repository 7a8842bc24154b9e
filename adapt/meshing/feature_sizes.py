"""The largest elements that a geometry's own features allow."""

import numpy as np

from gidcompat.adapt.meshing.boundary_sides import Boundary
from gidcompat.adapt.meshing.curve_division import MAX_TURN, divide_by_curvature
from gidcompat.adapt.meshing.size_mesh import SizeMesh
from gidcompat.adapt.meshing.triangulation import Triangulator
from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.elements.element_sides import side_keys
from gidcompat.model.geometry import VOID, Geometry

_MAX_HALVINGS = 8
# An element may be this many times the shortest side near it, which saves 1 % of the elements.
_SLACK = 1.5
# Stress peaks at holes and fillets, but the energy norm is hardly affected by such peaks. Higher
# degrees are chosen to find them, so they get fifteen sides to a quarter circle there.
_CONCAVE_TURN = np.radians(6)


def feature_sizes(geometry: Geometry, degree: int) -> tuple[SizeMesh, Floats, float]:
    """Nodal sizes that respect bends, short curves and thin parts, and their element count.

    They are read off the coarsest well-shaped mesh, whose sides follow the local feature
    size (Ruppert, J. Algorithms 18, 1995).
    """
    boundary = divide_by_curvature(geometry)
    for _ in range(_MAX_HALVINGS):
        triangulator = Triangulator(boundary)
        coarse = triangulator.refine(np.empty((0, 2)))
        measured = boundary = triangulator.boundary
        # A chord that cuts deep into a curved member makes it look thinner than it is.
        pieces = norm(coarse.points[coarse.walls[:, 1]] - coarse.points[coarse.walls[:, 0]])
        misleading = coarse.wall_sides[boundary.sagittas[coarse.wall_sides] > pieces / 4]
        # A cusp looks alike at every scale, so halving its tip would never end.
        misleading = np.setdiff1d(misleading, triangulator.tips.sides)
        if not len(misleading):
            break
        boundary = boundary.halved(boundary.mask(misleading))

    triangles = np.concatenate([coarse.triangles, triangulator.tips.triangles])
    start, end = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
    lengths = _SLACK * norm(coarse.points[end] - coarse.points[start])
    sizes = np.full(len(coarse.points), np.inf)
    np.minimum.at(sizes, start, lengths)
    np.minimum.at(sizes, end, lengths)
    radii = norm(measured.chords) / measured.turns.clip(min=1e-9)
    allowed = np.where(_concave(measured) & (degree > 1), _CONCAVE_TURN, MAX_TURN) * radii
    np.minimum.at(sizes, coarse.walls, allowed[coarse.wall_sides, None])
    size_mesh = SizeMesh(coarse.points, triangles)
    sizes = size_mesh.graded(sizes)
    return size_mesh, sizes, _count(size_mesh, sizes, coarse.walls)


def _count(size_mesh: SizeMesh, sizes: Floats, walls: Ints) -> float:
    """The element count. A thin member needs one for each boundary side, whatever its area."""
    start, end = size_mesh.triangles, size_mesh.triangles[:, [1, 2, 0]]
    sides = 2 * norm(size_mesh.points[end] - size_mesh.points[start]) / (sizes[start] + sizes[end])
    along_walls = (sides * np.isin(side_keys(start, end), side_keys(*walls.T))).sum(axis=1)
    # A polygon has two triangles fewer than sides.
    return max(float(np.maximum(size_mesh.counts(sizes), along_walls).sum()) - 2, 1)


def _concave(boundary: Boundary) -> Bools:
    """The sides whose curve bends away from the body, as round a hole."""
    bulges_left = cross(boundary.chords, boundary.along_sides(0.5) - boundary.along_sides(0)) > 0
    left, right = boundary.regions.T
    return np.asarray(np.where(bulges_left, right, left) == VOID)
