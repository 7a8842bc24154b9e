"""Improve the shape of triangles: move the inner nodes, reconnect them, and split long sides."""

import numpy as np

from gidcompat.adapt.meshing.delaunay.planar_graph import Triangulation
from gidcompat.adapt.meshing.pinched_triangles import pinched
from gidcompat.adapt.meshing.size_mesh import SizeFunction
from gidcompat.adapt.meshing.triangulation import Triangulator
from gidcompat.model.arrays import Floats, Ints, cross, norm
from gidcompat.model.elements.element_quality import triangle_distortion
from gidcompat.model.elements.element_sides import side_keys

_ROUNDS = 2  # the second saves about 1 % of the elements
_SWEEPS = 4  # per round
_REPAIRS = 5  # they save 1 % of the elements, and lower the worst distortion from 4.8 to 4.2
_SPLIT_ABOVE = 4.2  # the distortion above which a triangle is split
_REFINE_ABOVE = 4.9  # the distortion above which Ruppert's refinement is the last resort
_MAX_HALVINGS = 8  # of a curved side that pinches its triangle


def improve_triangles(
    triangulator: Triangulator, inner: Floats, size_at: SizeFunction
) -> tuple[Triangulator, Triangulation]:
    """Smooth and reconnect in turn, then repair what is still distorted.

    Repairs may halve sides of the boundary, so the triangulator is returned too.
    """
    mesh = triangulator.connect(inner)
    for _ in range(_ROUNDS):
        mesh = triangulator.connect(_smoothed(triangulator, mesh, size_at))
    for _ in range(_REPAIRS):
        longest = _longest_sides(triangulator, mesh, _SPLIT_ABOVE)
        if not len(longest):
            break
        triangulator, mesh = _split(triangulator, mesh, longest)
        mesh = triangulator.connect(_smoothed(triangulator, mesh, size_at))
    else:
        if len(_longest_sides(triangulator, mesh, _REFINE_ABOVE)):
            triangulator, mesh = _refined(triangulator, mesh)
    for _ in range(_MAX_HALVINGS):
        boundary = triangulator.boundary
        faulty = mesh.triangles[pinched(mesh.points, mesh.triangles, boundary)]
        if not len(faulty):
            break
        walls = np.isin(side_keys(*boundary.sides.T), side_keys(faulty, np.roll(faulty, 1, axis=1)))
        triangulator, mesh = _split(triangulator, mesh, boundary.sides[walls])
    return triangulator, mesh


def _longest_sides(triangulator: Triangulator, mesh: Triangulation, distortion: float) -> Ints:
    """(sides, 2): of the triangles over that ``distortion``, except at the tips of wedges."""
    bad = mesh.triangles[triangle_distortion(mesh.points[mesh.triangles]) > distortion]
    sides = np.stack([bad, np.roll(bad, -1, axis=1)], axis=-1)
    longest = norm(mesh.points[sides[..., 1]] - mesh.points[sides[..., 0]]).argmax(axis=1)
    keys, wall_keys = (
        side_keys(sides[..., 0], sides[..., 1]),
        side_keys(*triangulator.boundary.sides.T),
    )
    walls, rows = np.isin(keys, wall_keys), np.arange(len(bad))
    wedge = walls[rows, longest] & (walls.sum(axis=1) > 1)
    wedge |= np.isin(keys[rows, longest], wall_keys[triangulator.tips.sides])
    return np.asarray(sides[rows, longest][~wedge])


def _refined(triangulator: Triangulator, mesh: Triangulation) -> tuple[Triangulator, Triangulation]:
    """With the nodes that Ruppert's method adds. Those on the boundary must be on true curves."""
    boundary = triangulator.boundary
    finer = triangulator.refine(mesh.points[len(boundary.points) :])
    inner = np.delete(
        finer.points, np.union1d(finer.walls, np.arange(len(boundary.points))), axis=0
    )
    cut = np.bincount(finer.wall_sides, minlength=len(boundary.sides)) > 1
    cut[triangulator.tips.sides] = False
    triangulator = Triangulator(boundary.halved(cut))
    return triangulator, triangulator.connect(inner)


def _split(
    triangulator: Triangulator, mesh: Triangulation, sides: Ints
) -> tuple[Triangulator, Triangulation]:
    """Put a node in the middle of each of the sides."""
    boundary = triangulator.boundary
    keys, wall_keys = side_keys(*sides.T), side_keys(*boundary.sides.T)
    if np.isin(wall_keys, keys).any():
        triangulator = Triangulator(boundary.halved(np.isin(wall_keys, keys)))
    middles = mesh.points[sides[~np.isin(keys, wall_keys)]].mean(axis=1)
    inner = np.concatenate([mesh.points[len(boundary.points) :], middles])
    return triangulator, triangulator.connect(inner)


def _smoothed(triangulator: Triangulator, mesh: Triangulation, size_at: SizeFunction) -> Floats:
    """The inner nodes, each moved to the weighted mean of the centres of its triangles.

    The weight is a triangle's area over its desired area, which keeps the grading (Chen and
    Holst, Comput. Methods Appl. Mech. Engrg. 200, 2011).
    """
    fixed = len(triangulator.boundary.points)
    points, corners = mesh.points.copy(), mesh.triangles.T.copy()
    density = size_at(points)[corners].mean(axis=0) ** -2
    for _ in range(_SWEEPS):
        a, b, c = points[corners]
        weights = np.abs(cross(b - a, c - a)) * density
        moments = (a + b + c) * (weights / 3)[:, None]
        x, y, total = (_gather(corners, values)[fixed:] for values in (*moments.T, weights))
        points[fixed:] = np.column_stack([x / total, y / total])
    return points[fixed:]


def _gather(corners: Ints, values: Floats) -> Floats:
    """Sum per-triangle values at the nodes."""
    return np.asarray(np.bincount(corners.ravel(), np.tile(values, 3)), dtype=np.float64)
