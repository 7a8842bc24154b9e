"""Fill the tip of a sharp wedge with one triangle, since any triangle there is distorted."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats, norm
from gidcompat.model.curve_shapes import end_directions
from gidcompat.model.geometry import VOID, Geometry

_SHARP_ANGLE = np.radians(14)  # a sharper triangle has a distortion of about 5 or more
_MAX_SLENDERNESS = 2.0  # the longest boundary side in a wedge, over the local width
_MAX_SKEW = 0.6  # the largest difference of the tip triangle's long sides, over its base


@dataclass(frozen=True)
class _Arm:
    """A curve, seen from one of its ends."""

    curve: int
    step: int  # 1 from its start, -1 from its end
    angle: float
    body_on_left: bool


def clear_tips(geometry: Geometry, parameters: list[Floats]) -> None:
    """Drop from ``parameters`` the nodes where a wedge is too narrow for their sides."""
    for arms in _wedges(geometry):
        nodes = [geometry.curves[a.curve].shape.at(parameters[a.curve][:: a.step]) for a in arms]
        for arm, own, other in zip(arms, nodes, nodes[::-1], strict=True):
            reach, other_reach = _distances(own), _distances(other)
            facing = np.column_stack([np.interp(reach, other_reach, axis) for axis in other.T])
            suited = np.diff(reach) <= _MAX_SLENDERNESS * norm(own - facing)[:-1]
            suited[1:] |= reach[1:-1] > min(reach[-1], other_reach[-1]) / 2
            if suited.any():
                t = parameters[arm.curve][:: arm.step]
                parameters[arm.curve] = np.delete(t, slice(1, suited.argmax()))[:: arm.step]
        _make_isosceles(geometry, arms, parameters)


def _make_isosceles(geometry: Geometry, arms: tuple[_Arm, _Arm], parameters: list[Floats]) -> None:
    """Make the tip's triangle isosceles, which is the least distorted for its angle."""
    firsts = [parameters[arm.curve][:: arm.step][:2] for arm in arms]
    sides = [geometry.curves[a.curve].shape.at(t) for a, t in zip(arms, firsts, strict=True)]
    lengths = np.array([norm(end - tip) for tip, end in sides])
    if np.ptp(lengths) > _MAX_SKEW * norm(sides[0][1] - sides[1][1]):
        longer = lengths.argmax()
        cut = np.interp(lengths.min(), [0, lengths.max()], firsts[longer])
        parameters[arms[longer].curve] = np.union1d(parameters[arms[longer].curve], [cut])


def has_wedges(geometry: Geometry) -> bool:
    return any(_wedges(geometry))


def _distances(points: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(norm(np.diff(points, axis=0)))])


def _wedges(geometry: Geometry) -> Iterator[tuple[_Arm, _Arm]]:
    """Pairs of curves that leave a point at a sharp angle, with the body between them."""
    stars = defaultdict(list)
    for index, curve in enumerate(geometry.curves):
        ends = (curve.start, 1, curve.left), (curve.end, -1, curve.right)
        for (point, step, left), (x, y) in zip(ends, end_directions(curve.shape), strict=True):
            stars[point].append(_Arm(index, step, float(np.arctan2(y, x)), left != VOID))
    for arms in stars.values():
        for first, second in itertools.permutations(arms, 2):
            if (
                first.body_on_left
                and 1e-6 < (second.angle - first.angle) % (2 * np.pi) < _SHARP_ANGLE
            ):
                yield first, second
