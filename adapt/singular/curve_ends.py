"""The curves that leave each point of a geometry, in order round the body's material."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats, cross, norm
from gidcompat.model.geometry import VOID, Geometry

_STEP = 1e-4  # of a curve's parameter, for its tangent
_SAME = 1e-7  # radians: curves that part by less are the faces of a slit
_STRAIGHT = 0.01  # radians
_SHARPEST = 1e-3  # radians: a cusp is taken as a wedge of this angle


@dataclass(frozen=True, eq=False)
class CurveEnd:
    """A curve, seen from the point at one of its ends."""

    curve: int
    is_start: bool
    left: int  # the region anticlockwise of it
    right: int
    samples: Floats  # (3, 2): the point, and two more just inside the curve
    tangent: Floats  # a unit vector into the curve
    curvature: float  # positive if it bends anticlockwise

    @property
    def direction(self) -> float:
        return float(np.arctan2(self.tangent[1], self.tangent[0]))


@dataclass(frozen=True, eq=False)
class Fan:
    """Sectors of the body that adjoin each other at a point, anticlockwise.

    Each lies left of its curve end. One more end closes the fan, unless it goes all the way round.
    """

    ends: Sequence[CurveEnd]
    angles: Sequence[float]

    @property
    def is_rough(self) -> bool:
        """Whether it has an obtuse corner or a jump in curvature, where stress has a cusp."""
        first, last = self.ends[0], self.ends[-1]
        if abs(self.angles[0] - np.pi) > _STRAIGHT:
            return self.angles[0] > np.pi / 2 + _STRAIGHT
        mismatch = abs(first.curvature + last.curvature)
        return bool(mismatch * norm(first.samples[1] - first.samples[0]) > _STEP * _STRAIGHT)


def fans_by_point(geometry: Geometry) -> dict[int, list[Fan]]:
    """Most points have one fan. A hinge has several, and a lone point none."""
    ends: dict[int, list[CurveEnd]] = defaultdict(list)
    steps = _STEP * np.arange(3)
    for index, curve in enumerate(geometry.curves):
        first, last = curve.shape.at(np.array([steps, 1 - steps]))
        ends[curve.start].append(_end(index, True, curve.left, curve.right, first))
        ends[curve.end].append(_end(index, False, curve.right, curve.left, last))
    return {point: list(_fans(around)) for point, around in ends.items()}


def _end(curve: int, is_start: bool, left: int, right: int, samples: Floats) -> CurveEnd:
    near, far = samples[1:] - samples[0]
    tangent = 4 * near - far  # a one-sided difference of second order
    curvature = 2 * cross(near, far) / (norm(near) * norm(far) * norm(far - near))
    return CurveEnd(
        curve, is_start, left, right, samples, tangent / norm(tangent), float(curvature)
    )


def _fans(ends: Sequence[CurveEnd]) -> Iterator[Fan]:
    # Tangent curves are put in order by where they are at one same distance from the point.
    chords = np.array([end.samples[2] - end.samples[0] for end in ends])
    tangents = np.array([end.direction for end in ends])
    bends = _wrapped(np.arctan2(chords[:, 1], chords[:, 0]) - tangents)
    secants = tangents + bends * norm(chords).min() / norm(chords)

    def following(first: int) -> tuple[int, float]:
        turns = (secants - secants[first] - _SAME) % (2 * np.pi) + _SAME
        facing = [end.right == ends[first].left for end in ends]
        second = int(np.where(facing, turns, np.inf).argmin())
        turn = turns[second] + _wrapped(tangents[second] - tangents[first] - turns[second])
        return second, max(float(turn), _SHARPEST)

    for start in [k for k, end in enumerate(ends) if end.right == VOID] or [0]:
        chain, angles = [start], []
        while ends[chain[-1]].left != VOID:
            after, angle = following(chain[-1])
            angles.append(angle)
            if after in chain:
                break
            chain.append(after)
        yield Fan([ends[k] for k in chain], angles)


def _wrapped(angles: Floats) -> Floats:
    return (angles + np.pi) % (2 * np.pi) - np.pi
