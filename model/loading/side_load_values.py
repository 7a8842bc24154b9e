"""Fields along element sides, as the values at each side's ends that a deck holds."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.legendre import leggauss

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.elements.element_sides import find_sides, side_points
from gidcompat.model.elements.side_shapes import side_shapes
from gidcompat.model.loading.spatial_fields import Field, evaluate_all, is_missed, sample_all
from gidcompat.model.mesh import Mesh

_GAUSS = np.array([-1.0, 1.0]) / np.sqrt(3)
# Subdivisions per load. They find a patch of load narrower than a side, at a bounded cost.
_FINE_PIECES = 20_000


def side_values(fields: Sequence[Field], sides: Ints, mesh: Mesh) -> Floats:
    """(sides, 2, c): the ends of the line that has the field's resultant and moment on each side.

    Two Gauss points find it, unless many more show that they miss part of the field. Elements of
    a degree that no deck holds get a polynomial of that degree, as its values at the side's nodes.
    """
    if mesh.degree > 2:
        return _projected(fields, sides, mesh)
    if not any(map(callable, fields)):
        return evaluate_all(fields, mesh.points[sides])
    pieces = 1 + _FINE_PIECES // len(sides)
    xi = (np.arange(1 - pieces, pieces, 2)[:, None] + _GAUSS).ravel() / pieces
    coarse, fine = np.split(_points(np.append(_GAUSS, xi), sides, mesh), [len(_GAUSS)], axis=1)
    ends, values = _fitted(_GAUSS, evaluate_all(fields, coarse)), sample_all(fields, fine)
    missed = is_missed(ends.mean(axis=1), values.mean(axis=1), np.abs(values).mean(axis=1))
    return np.where(missed[:, None], _fitted(xi, values), ends)


def side_stiffness(fields: Sequence[Field], sides: Ints, mesh: Mesh) -> Floats:
    """As ``side_values``, but a line too steep to stay positive is levelled until it does.

    At a step in the stiffness, its lower end would otherwise push where the spring should pull.
    """
    ends = side_values(fields, sides, mesh)
    if mesh.degree > 2:
        return ends
    mean = ends.mean(axis=1, keepdims=True)
    never_negative = ~(sample_all(fields, mesh.points[sides]) < 0).any(axis=1, keepdims=True)
    return np.where(never_negative & (mean > 0), ends.clip(0, 2 * mean), ends)


def _projected(fields: Sequence[Field], sides: Ints, mesh: Mesh) -> Floats:
    """(sides, degree + 1, c): the polynomial nearest to the field in the mean square."""
    if not any(map(callable, fields)):
        return np.tile(np.array(fields, dtype=np.float64), (len(sides), mesh.degree + 1, 1))
    points, weights = leggauss(mesh.degree + 1)
    pieces = 1 + _FINE_PIECES // (len(sides) * len(points))
    xi = (np.arange(1 - pieces, pieces, 2)[:, None] + points).ravel() / pieces
    shapes = side_shapes(mesh.degree, xi)
    weighted = shapes.T * np.tile(weights, pieces)
    values = evaluate_all(fields, _points(xi, sides, mesh))
    return np.asarray(np.linalg.solve(weighted @ shapes, weighted @ values), dtype=np.float64)


def _points(xi: Floats, sides: Ints, mesh: Mesh) -> Floats:
    """(sides, points, 2), where ``xi`` runs from -1 to 1 along a side."""
    nodes = mesh.points[sides] if mesh.degree == 1 else side_points(mesh, find_sides(mesh, sides))
    return nodes[:, :1] + side_shapes(mesh.degree, xi) @ (nodes - nodes[:, :1])


def _fitted(xi: Floats, values: Floats) -> Floats:
    """The ends of the least-squares line through ``values`` (sides, points, c)."""
    mean = values.mean(axis=1)
    rise = xi @ (values - mean[:, None]) / (xi @ xi)
    return np.stack([mean - rise, mean + rise], axis=1)
