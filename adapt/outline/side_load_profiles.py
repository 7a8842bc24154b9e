"""Values given along element sides, as fields that any mesh of the same curve can sample."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gidcompat.adapt.outline.side_chains import chord_lengths, turning_angles
from gidcompat.model.arrays import Floats, norm
from gidcompat.model.loading.spatial_fields import Field

_ROUND_OFF = 1e-12  # of the largest value
# A load is cut at each of these, since a new side across one would change its resultant.
_JUMP = 1e-4  # of the largest value
_KINK = 0.1  # change of slope, in largest values per length of the chain
_CORNER = np.radians(60)
_NEARBY = 8  # sides searched for each point, which keeps the work linear
_NEWTON_STEPS = 6  # projection onto a curved side is not exact after one
_PLANAR = 1e-3  # relative misfit up to which rounded values count as linear in x and y


@dataclass(frozen=True, eq=False)
class SideProfile:
    """A field that takes its value from the nearest point of some element sides."""

    points: Floats  # (sides, 3, 2): start, middle and end
    values: Floats  # (sides, 3)
    gradient: Floats  # (2,): extrapolates the values to points off the sides

    def __call__(self, x: Floats, y: Floats) -> Floats:
        from scipy.spatial import KDTree

        targets = np.stack([np.ravel(x), np.ravel(y)], axis=-1)
        near = np.tile(np.arange(min(len(self.points), _NEARBY)), (len(targets), 1))
        if len(self.points) > _NEARBY:
            near = (
                np.asarray(KDTree(self.points.reshape(-1, 2)).query(targets, 3 * _NEARBY)[1]) // 3
            )
        xi, offset = _project(targets[:, None], self.points[near])
        best = np.arange(len(targets)), norm(offset).argmin(axis=1)
        start, middle, end = self.values[near[best]].T
        along = middle + xi[best] * (end - start) / 2 + xi[best] ** 2 * ((start + end) / 2 - middle)
        return np.asarray(along + offset[best] @ self.gradient).reshape(np.shape(x))


def as_field(points: Floats, values: Floats, gradient: Floats | None = None) -> Field:
    """A constant if the values (sides, 3) at the points (sides, 3, 2) agree, else a profile."""
    if np.ptp(values) <= _ROUND_OFF * np.abs(values).max():
        return float(values[0, 0]) + 0.0
    return SideProfile(points, values, np.zeros(2) if gradient is None else gradient)


def plane_gradient(points: Floats, values: Floats) -> Floats | None:
    """(2, c): the gradient of values (sides, 3, c) that are linear in x and y, if they are."""
    xy, data = points.reshape(-1, 2), values.reshape(-1, values.shape[-1])
    xy, data = xy - xy.mean(axis=0), data - data.mean(axis=0)
    gradient = np.asarray(np.linalg.lstsq(xy, data, rcond=_PLANAR)[0], dtype=np.float64)
    return gradient if np.abs(xy @ gradient - data).max() <= _PLANAR * np.ptp(data) else None


def smooth_runs(points: Floats, values: Floats) -> Iterator[slice]:
    """Cut a chain of sides where its values (sides, 3, c) jump or kink, and at sharp corners.

    Every later mesh has a node at each cut, which preserves the load's resultant.
    """
    corners = np.concatenate([points[:, 0], points[-1:, 2]])
    lengths = chord_lengths(corners)
    largest = np.abs(values).max()
    slopes = (values[:, 2] - values[:, 0]) * (lengths.sum() / lengths)[:, None]
    cut = np.abs(turning_angles(corners)) > _CORNER
    cut |= (np.abs(values[1:, 0] - values[:-1, 2]) > _JUMP * largest).any(axis=1)
    cut |= (np.abs(np.diff(slopes, axis=0)) > _KINK * largest).any(axis=1)
    for first, last in pairwise([0, *(np.flatnonzero(cut) + 1).tolist(), len(points)]):
        yield slice(first, last)


def _project(targets: Floats, sides: Floats) -> tuple[Floats, Floats]:
    """The natural coordinate of the nearest point on each side, and the offset from it."""
    start, middle, end = np.moveaxis(sides, -2, 0)
    half, bend = (end - start) / 2, (start + end) / 2 - middle
    xi = np.zeros((*half.shape[:-1], 1))
    offset = targets - middle
    for _ in range(_NEWTON_STEPS if bend.any() else 1):  # one is exact on straight sides
        tangent = half + 2 * xi * bend
        # The floor is for a quarter-point side, whose tangent vanishes at one end.
        speed = np.maximum(norm(tangent), norm(half) / 10)[..., None]
        xi = (xi + (offset * tangent).sum(axis=-1, keepdims=True) / speed**2).clip(-1, 1)
        offset = targets - middle - xi * half - xi**2 * bend
    return xi[..., 0], offset
