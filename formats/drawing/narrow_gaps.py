"""Warn of a gap between two regions that looks like a slip."""

import numpy as np

from gidcompat.formats.drawing.joining.proximity import Approach, approaches, bounding_boxes
from gidcompat.formats.drawing.project_onto_curve import offsets
from gidcompat.model.arrays import norm
from gidcompat.model.errors import warn
from gidcompat.model.geometry import VOID, Geometry
from gidcompat.model.point_text import point_text

_NARROW = 2e-3  # of the drawing's extent
_SLENDER = 1e-2  # and of the curves on both sides of the gap


def warn_of_gaps(geometry: Geometry) -> None:
    """Name the widest of the places where a region's corner just misses another region."""
    curves = [curve for curve in geometry.curves if VOID in (curve.left, curve.right)]
    if len({max(curve.left, curve.right) for curve in curves}) < 2:
        return
    shapes = [curve.shape for curve in curves]
    boxes = bounding_boxes(shapes)
    sizes, extent = norm(boxes[:, 1] - boxes[:, 0]), np.ptp(boxes.reshape(-1, 2), axis=0).max()
    longest = np.zeros(len(geometry.points))
    regions: list[set[int]] = [set() for _ in longest]
    for curve, size in zip(curves, sizes, strict=True):
        for end in (curve.start, curve.end):
            longest[end] = max(longest[end], size)
            regions[end] |= {curve.left, curve.right}
    linked = {frozenset((curve.start, curve.end)) for curve in geometry.curves}

    def is_gap(near: Approach) -> bool:
        curve, place = curves[near.curve], geometry.points[near.point]
        if not longest[near.point] or max(curve.left, curve.right) in regions[near.point]:
            return False
        if (
            near.t in (0, 1)
            and frozenset((near.point, curve.end if near.t else curve.start)) in linked
        ):
            return False  # across the end of a thin layer
        into_body = offsets(curve.shape, place[None])[0] * (1 if curve.right == VOID else -1)
        return bool(into_body <= 1e-9 * extent and near.distance <= _SLENDER * sizes[near.curve])

    ends = [(curve.start, curve.end) for curve in curves]
    reach = np.minimum(_NARROW * extent, _SLENDER * longest)
    if gaps := list(filter(is_gap, approaches(shapes, ends, geometry.points, reach))):
        gap, point, index, _ = gaps[-1]
        place = point_text(geometry.points[point], extent)
        apart = f"a gap of {gap:.2g}" if gap else "a slit"
        distance = f"{2 * gap:.1g}" if gap > 1e-9 * extent else "true"
        warn(
            f"{apart} at {place} parts {curves[index].name} from the next region, so nothing "
            f"passes between them there. In the problem file, join = {distance} closes it, "
            "and join = false says that it is meant",
            geometry.path,
        )
