"""Join the regions of a finished geometry, whose curves were never fused."""

from dataclasses import replace

import numpy as np

from gidcompat.formats.drawing.joining.network import Network
from gidcompat.formats.drawing.sketch import Label, Stroke
from gidcompat.model.geometry import VOID, Curve, Geometry, Part
from gidcompat.model.point_text import point_text


def join_regions(geometry: Geometry, distance: float | None = None) -> Geometry:
    """Curves that run together become one, and near misses up to a distance are closed."""
    strokes = [_stroke(curve, geometry) for curve in geometry.curves]
    network = Network(strokes, distance)
    number = network.add_points([(x, y) for x, y in geometry.points.tolist()])
    parts = [network.part([index]) for index in range(len(strokes))]
    sides = np.full((len(network.edges), 2), VOID)
    for curve, stroke, part in zip(geometry.curves, strokes, parts, strict=True):
        for edge in part.curves:
            own = np.array([curve.left, curve.right])[:: -1 if edge in part.backward else 1]
            if ((sides[edge] != VOID) & (own != VOID) & (own != sides[edge])).any():
                place = point_text(network.points[network.edges[edge].start], network.extent)
                raise stroke.label.error(f"bounds a region that overlaps another at {place}")
            sides[edge] = np.maximum(sides[edge], own)

    def moved(old: Part) -> Part:
        edges = {
            edge: (edge in parts[curve].backward) != (curve in old.backward)
            for curve in old.curves
            for edge in parts[curve].curves
        }
        points = tuple(dict.fromkeys(number[point] for point in old.points))
        return Part(points, tuple(edges), frozenset(filter(edges.get, edges)), old.regions)

    return replace(
        geometry,
        points=network.points,
        curves=tuple(
            Curve(edge.shape, edge.start, edge.end, left, right, name=edge.label.name)
            for edge, (left, right) in zip(network.edges, sides.tolist(), strict=True)
        ),
        sets={name: moved(part) for name, part in geometry.sets.items()},
        point_sizes={number[point]: size for point, size in geometry.point_sizes.items()},
    )


def _stroke(curve: Curve, geometry: Geometry) -> Stroke:
    label = Label(curve.name or "a curve", geometry.path or "", None)
    regions = {curve.left, curve.right} - {VOID}
    if curve.left == curve.right:
        return Stroke(curve.shape, label, may_end_freely=True)
    return Stroke(curve.shape, label, frozenset(f"region {region}" for region in regions))
