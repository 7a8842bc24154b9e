"""Find which points lie on a curve, and where along it."""

import numpy as np

from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.curves.curve_shapes import Line, Nurbs, Shape

_SAMPLES, _PER_CONTROL_POINT, _MOST_SAMPLES = 64, 8, 4096
_PAIRS_AT_ONCE = 2_000_000
_NEWTON_STEPS, _STEP = 8, 1e-6


def points_on(shape: Shape, points: Floats, tolerance: float) -> tuple[Ints, Floats]:
    """The rows of ``points`` (n, 2) within ``tolerance`` of a curve, and their parameters."""
    count = (
        _SAMPLES + _PER_CONTROL_POINT * len(shape.points) if isinstance(shape, Nurbs) else _SAMPLES
    )
    grid = np.linspace(0, 1, 2 if isinstance(shape, Line) else min(count, _MOST_SAMPLES))
    samples = shape.at(grid)
    reach = tolerance + (0 if isinstance(shape, Line) else norm(np.diff(samples, axis=0)).max())
    in_box = (points >= samples.min(axis=0) - reach) & (points <= samples.max(axis=0) + reach)
    rows = np.flatnonzero(in_box[:, 0] & in_box[:, 1])
    if isinstance(shape, Line):
        t = _closer(shape, points[rows], np.zeros(len(rows)), step=1.0)
    else:
        # Not the ends: on a closed curve they tie, and no step leads from one to the other.
        grid = (grid[1:] + grid[:-1]) / 2
        t = grid[_nearest(shape.at(grid), points[rows])]
        near = norm(shape.at(t) - points[rows]) <= reach
        rows, t = rows[near], t[near]
        for _ in range(_NEWTON_STEPS):
            t = _closer(shape, points[rows], t, _STEP)
    on = norm(shape.at(t) - points[rows]) <= tolerance
    return rows[on], t[on]


def _nearest(samples: Floats, points: Floats) -> Ints:
    samples, points = samples - samples[0], points - samples[0]
    squares = (samples**2).sum(axis=1)
    parts = np.array_split(points, 1 + len(points) * len(samples) // _PAIRS_AT_ONCE)
    return np.concatenate([(squares - 2 * part @ samples.T).argmin(axis=1) for part in parts])


def _closer(shape: Shape, points: Floats, t: Floats, step: float) -> Floats:
    """One Gauss-Newton step towards the foot of each point."""
    here = shape.at(t)
    tangents = (shape.at(t + step) - here) / step
    squares = np.maximum((tangents**2).sum(axis=1), np.finfo(np.float64).tiny ** 0.5)
    return np.asarray((t + ((points - here) * tangents).sum(axis=1) / squares).clip(0, 1))
