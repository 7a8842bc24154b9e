"""Array types, and the plane vector algebra that numpy lacks."""

from functools import reduce
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

_TIE = 1e-10  # of a value: what the rounding of a solution may leave in it


def no_ints(*shape: int) -> Ints:
    """An integer table with no rows."""
    return np.zeros((0, *shape), dtype=np.int64)


def cross(a: Floats, b: Floats) -> Floats:
    """The cross product of plane vectors, along the last axis."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def angle_between(a: Floats, b: Floats) -> Floats:
    """The anticlockwise angle from plane vectors ``a`` to ``b``, between -pi and pi."""
    return np.asarray(np.arctan2(cross(a, b), a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]))


def norm(vectors: Floats) -> Floats:
    """The length of plane vectors, along the last axis."""
    return np.asarray(np.sqrt(vectors[..., 0] ** 2 + vectors[..., 1] ** 2))


def turn_left(vectors: Floats) -> Floats:
    """Plane vectors turned a quarter anticlockwise."""
    return np.stack([-vectors[..., 1], vectors[..., 0]], axis=-1)


def extents(points: Floats) -> Floats:
    """The width and height of ``points`` (n, 2). numpy is slow to reduce along a short axis."""
    return np.array([np.ptp(coordinates) for coordinates in points.T])


def largest_magnitude(values: Floats) -> Floats:
    """The greatest absolute value along the last axis, which is short."""
    return np.asarray(reduce(np.maximum, np.abs(values).T)).T


def first_largest(values: Floats) -> int:
    """Its flat index. Rounding does not choose among equals, as in a symmetric body."""
    largest = values.max()
    return int(np.argmax(values >= largest * (1 - _TIE * np.sign(largest))))


def positions(table: Ints, wanted: Ints) -> Ints:
    """Where each of ``wanted`` stands in ``table``, or -1 where it does not."""
    if not len(table):
        return np.full(np.shape(wanted), -1, dtype=np.int64)
    low, high = int(table.min()), int(table.max())
    # Most files number densely, and then a look-up table is ten times as fast as a search.
    if high - low < 4 * (len(table) + np.size(wanted)):
        place = np.full(high - low + 2, -1)
        place[table[::-1] - low] = np.arange(len(table))[::-1]
        return place[np.clip(wanted, low - 1, high + 1) - low]
    order = np.argsort(table, kind="stable")
    found = order[np.searchsorted(table, wanted, sorter=order).clip(max=len(table) - 1)]
    return np.where(table[found] == wanted, found, -1)
