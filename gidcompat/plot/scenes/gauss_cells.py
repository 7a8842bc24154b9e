"""Voronoi cells: the part of an element that is nearest to each of its Gauss points."""

from dataclasses import replace

import numpy as np

from gidcompat.formats.gid.results.gauss_positions import natural_coordinates
from gidcompat.model.arrays import Floats, norm
from gidcompat.model.post.post_results import GaussPoints
from gidcompat.plot.scenes.flat_mesh import ElementGroup
from gidcompat.solver.elements.reference import Element

# Distances are taken in an equilateral triangle, so that no corner is favoured.
_EQUILATERAL = np.array([[1, 0.5], [0.5, 1]])
_PIECES = 4  # straight segments that stand for a curved side


def natural_points(group: ElementGroup, gauss: GaussPoints | None) -> Floats | None:
    """The Gauss points' natural coordinates; None for a single point, or if they are unknown."""
    if gauss is None or gauss.count == 1 or gauss.element not in (None, group.type):
        return None
    if gauss.coordinates is None:
        internal = natural_coordinates(replace(gauss, element=group.type))
        return None if internal is None else internal[:, :2]
    points = np.array(gauss.coordinates)[:, :2]
    outline = group.element.nodes
    inside = (points >= outline.min()) & (points <= outline.max())
    apart = len(np.unique(points, axis=0)) == gauss.count
    sound = inside.all() and apart and all(len(cell) for cell in cells(group.element, points))
    return points if sound else None


def cells(element: Element, points: Floats, smooth: bool = False) -> list[Floats]:
    """A polygon around each point, in natural coordinates. Together they fill the element.

    With ``smooth``, sides are subdivided so that they can follow a curved element.
    """
    metric = _EQUILATERAL if element.is_triangle else np.eye(2)
    polygons = []
    for point in points:
        polygon = element.nodes[: element.corner_count]
        for other in points[norm(points - point) > 0]:
            beyond = (polygon - (point + other) / 2) @ metric @ (other - point)
            polygon = _cut(polygon, beyond)
        curved = smooth and len(element.nodes) > element.corner_count
        polygons.append(_divided(polygon) if curved else polygon)
    return polygons


def _cut(polygon: Floats, beyond: Floats) -> Floats:
    """The part of a convex polygon where ``beyond``, given at its corners, is not positive."""
    kept = []
    for k in range(len(polygon)):
        before, here = beyond[k - 1], beyond[k]
        if before * here < 0:
            kept.append(polygon[k - 1] + (polygon[k] - polygon[k - 1]) * before / (before - here))
        if here <= 0:
            kept.append(polygon[k])
    return np.array(kept).reshape(-1, 2)


def _divided(polygon: Floats) -> Floats:
    steps = np.roll(polygon, -1, axis=0) - polygon
    shares = np.arange(_PIECES)[:, None] / _PIECES
    return np.asarray(polygon[:, None] + shares * steps[:, None]).reshape(-1, 2)
