"""Which points and curves lie near each other."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gidcompat.formats.drawing.project_onto_curve import project, sample_parameters
from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.curves.curve_shapes import Shape

_PAIRS_AT_ONCE = 2_000_000


class Approach(NamedTuple):
    """A point near a curve. They sort by distance."""

    distance: float
    point: int
    curve: int
    t: float


def bounding_boxes(shapes: Sequence[Shape]) -> Floats:
    """(shapes, 2, 2): the lowest and the highest corner of a box that holds each."""
    boxes = np.empty((len(shapes), 2, 2))
    for box, shape in zip(boxes, shapes, strict=True):
        places = shape.at(sample_parameters(shape))
        bulge = norm(np.diff(places, 2, axis=0)).max(initial=0)
        box[:] = places.min(axis=0) - bulge, places.max(axis=0) + bulge
    return boxes


def overlapping(boxes: Floats, others: Floats) -> Iterator[tuple[int, Ints]]:
    """Each box that overlaps some of the others, with those."""
    left, bottom, right, top = others.reshape(-1, 4).T.copy()
    for rows in np.array_split(range(len(boxes)), 1 + len(boxes) * len(others) // _PAIRS_AT_ONCE):
        x0, y0, x1, y1 = boxes[rows.astype(int)].reshape(-1, 4).T[..., None]
        meets = (x0 <= right) & (left <= x1) & (y0 <= top) & (bottom <= y1)
        for row in np.flatnonzero(meets.any(axis=1)):
            yield int(rows[row]), np.flatnonzero(meets[row])


def around(points: Floats, reach: Floats | float) -> Floats:
    """(points, 2, 2): a box about each point."""
    margin = np.reshape(reach, (-1, 1))
    return np.stack([points - margin, points + margin], axis=1)


def approaches(
    shapes: Sequence[Shape], ends: Sequence[tuple[int, int]], points: Floats, reach: Floats | float
) -> list[Approach]:
    """Every point within its reach of a curve that does not end at it, the nearest first."""
    reaches = np.broadcast_to(reach, len(points))
    found = []
    for curve, near in overlapping(bounding_boxes(shapes), around(points, reaches)):
        near = near[(near != ends[curve][0]) & (near != ends[curve][1])]
        if len(near):
            t, distances = project(shapes[curve], points[near])
            for i in np.flatnonzero(distances <= reaches[near]):
                found.append(Approach(float(distances[i]), int(near[i]), curve, float(t[i])))
    return sorted(found)


def first_at_place(points: Floats, tolerance: float) -> Ints:
    """For each point, the first that lies within a tolerance of it."""
    first = np.arange(len(points))
    for point, near in overlapping(around(points, tolerance), around(points, 0.0)):
        first[point] = first[near[0]]
    return first
