"""Make a point of the geometry wherever a load's formula steps along a curve.

Inside an element such a step makes the stress overshoot on any mesh. At a point it is a jump in
load like any other.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Shape
from gidcompat.model.geometry import Geometry
from gidcompat.model.loading.spatial_fields import Field, sample_all
from gidcompat.model.problem import Problem

_CLEARANCE = 1e-5  # of a curve: steps nearer than this to its end, or to each other, are one
_SAMPLES = np.linspace(_CLEARANCE, 1 - _CLEARANCE, 2001)
_LEAST_STEP = 5e-3  # of the load's largest value on the curve
_BISECTIONS = 40
_MOST_STEPS = 50  # on a curve; more are left to refinement


def with_points_at_load_steps(problem: Problem) -> Problem:
    """The same problem, with each curve cut where its loads step."""
    if not isinstance(geometry := problem.domain, Geometry):
        return problem
    steps: dict[int, list[float]] = defaultdict(list)
    for load in (load for loading in problem.loadings for load in loading.loads):
        for curve in geometry.sets[load.on].curves if any(map(callable, load.values)) else ():
            steps[curve] += _steps(geometry.curves[curve].shape, load.values).tolist()
    for curve, found in steps.items():
        ordered = np.sort(found)
        distinct = ordered[np.diff(ordered, prepend=-1) > _CLEARANCE]
        if 0 < len(distinct) <= _MOST_STEPS:
            geometry = _cut(geometry, curve, distinct)
    return replace(problem, domain=geometry)


def _steps(shape: Shape, fields: Sequence[Field]) -> Floats:
    """The parameters of the changes that survive bisection, as a mere slope does not."""

    def values(t: Floats) -> Floats:
        return np.nan_to_num(sample_all(fields, shape.at(t)))

    def change(low: Floats, high: Floats) -> Floats:
        return np.asarray(np.abs(values(high) - values(low)).max(axis=-1))

    least = _LEAST_STEP * np.abs(values(_SAMPLES)).max()
    low, high = _SAMPLES[:-1], _SAMPLES[1:]
    for _ in range(_BISECTIONS):
        if not (steep := change(low, high) > least).any():
            return np.zeros(0)
        low, high = low[steep], high[steep]
        middle = (low + high) / 2
        is_first = change(low, middle) > change(middle, high)
        low, high = np.where(is_first, low, middle), np.where(is_first, middle, high)
    return low


def _cut(geometry: Geometry, index: int, parameters: Floats) -> Geometry:
    """The first piece keeps the curve's number, and the others come last."""
    curve, points, curves = geometry.curves[index], geometry.points, list(geometry.curves)
    ends = [curve.start, *range(len(points), len(points) + len(parameters)), curve.end]
    first, *others = (
        replace(curve, shape=curve.shape.part(*span), start=start, end=end)
        for span, (start, end) in zip(
            pairwise([0, *parameters.tolist(), 1]), pairwise(ends), strict=True
        )
    )
    curves[index], added = first, range(len(curves), len(curves) + len(others))
    sets = {
        name: replace(
            part,
            curves=(*part.curves, *added),
            backward=part.backward.union(added if index in part.backward else ()),
        )
        if index in part.curves
        else part
        for name, part in geometry.sets.items()
    }
    points = np.vstack([points, curve.shape.at(parameters)])
    return replace(geometry, points=points, curves=(*curves, *others), sets=sets)
