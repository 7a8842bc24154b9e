"""A problem's supports, springs and loads at the ends of its curves."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from gidcompat.adapt.singular.curve_ends import CurveEnd
from gidcompat.adapt.singular.wedge_problem import Ray
from gidcompat.model.arrays import Floats, norm, turn_left
from gidcompat.model.geometry import VOID, Geometry
from gidcompat.model.loading.spatial_fields import Field, sample_all
from gidcompat.model.problem import Load, Problem, Spring, Support

_Condition = TypeVar("_Condition", Support, Spring, Load)
# A load that has faded to this share of its curve's largest, as a parabola does, has no jump.
_FADED = 2e-3
_ALONG = np.linspace(0.1, 0.9, 3)


class CurveConditions:
    """Gives the conditions at a curve's end as the wedge problem takes them."""

    def __init__(self, problem: Problem, geometry: Geometry) -> None:
        self._geometry, self._c = geometry, problem.analysis_type.components
        self._supports = self._by_curve(problem.supports)
        self._springs = self._by_curve(problem.springs)
        self._loads = [self._by_curve(loading.loads) for loading in problem.loadings]

    def ray(self, end: CurveEnd, displacements: Floats) -> Ray:
        """``displacements`` (cases, c) at the point give the springs their force."""
        held, slopes = [], []
        for support in self._supports[end.curve]:
            (angle,) = sample_all([support.angle], end.samples[0])
            for axis, value in enumerate(support.values):
                if value is not None:
                    turn = np.radians(angle + 90 * axis)
                    held.append([np.cos(turn), np.sin(turn)][: self._c])
                    slopes.append(self._slope(value, end))
        tractions = np.zeros(displacements.shape)
        for spring in self._springs[end.curve]:
            tractions -= self._value(spring.stiffness, end) * displacements
        for traction, loads in zip(tractions, self._loads, strict=True):
            traction += sum(self._traction(load, end) for load in loads[end.curve])
        return Ray(np.reshape(held, (-1, self._c)), np.nan_to_num(slopes), tractions)

    def _slope(self, field: Field, end: CurveEnd) -> float:
        """Of a prescribed value. At its crest or trough, differences leave a trace of one."""
        if not callable(field):
            return 0.0
        points = np.vstack([end.samples[1:], self._geometry.curves[end.curve].shape.at(_ALONG)])
        values = sample_all([field], points).ravel()
        slopes = (values[1:] - values[0]) / norm(points[1:] - points[0])
        return float(slopes[0] * (abs(slopes[0]) > _FADED * np.abs(slopes).max()))

    def _traction(self, load: Load, end: CurveEnd) -> Floats:
        values = self._value(load.values, end)
        if load.axes == "global":
            return values
        forward = end.tangent if end.is_start else -end.tangent
        along = -forward if end.curve in self._geometry.sets[load.on].backward else forward
        normal = turn_left(along)
        if load.axes == "local" and VOID in (end.left, end.right):
            normal = turn_left(end.tangent) * (1 if end.right == VOID else -1)
        return np.asarray(values[0] * normal + values[1] * along)

    def _value(self, fields: tuple[Field, ...], end: CurveEnd) -> Floats:
        if not any(map(callable, fields)):
            return np.array(fields, dtype=np.float64)
        points = np.vstack([end.samples[1], self._geometry.curves[end.curve].shape.at(_ALONG)])
        values = np.nan_to_num(sample_all(fields, points))
        return np.asarray(values[0] * (np.abs(values[0]) > _FADED * np.abs(values).max()))

    def _by_curve(self, conditions: Iterable[_Condition]) -> dict[int, list[_Condition]]:
        found = defaultdict(list)
        for condition in conditions:
            for curve in self._geometry.sets[condition.on].curves:
                found[curve].append(condition)
        return found
