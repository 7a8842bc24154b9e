"""The nodes along a chain of sides, and tests of which shape a range of them lies on.

Indices count corner nodes, so the range from ``first`` to ``last`` has ``last - first`` sides.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from gidcompat.adapt.outline.curve_fitting import (
    CurveFit,
    Distances,
    SplineEnd,
    circle_distances,
    fit_circle,
    fit_ellipse,
    fit_line,
    fit_spline,
    line_distances,
)
from gidcompat.adapt.outline.side_chains import angle_between, chord_lengths, turning_angles
from gidcompat.model.arrays import Bools, Floats, norm, turn_left
from gidcompat.model.curves.curve_shapes import Arc, Spline

DEFAULT_CORNER_ANGLE = 55.0  # degrees: a heptagon may be a circle, but a hexagon is a hexagon
_KINK = np.radians(15)  # the corner angle between curved sides, whose tangents are known
# A node this near to a shape lies on it, for meshes whose rounding cannot be inferred.
_TOLERANCE_PER_SIZE = 1e-5  # without it, a fine fillet is lost once it is turned and scaled
_TOLERANCE_PER_SIDE = 3e-4, 1e-2  # its bounds: for coarse curves, and for very small features
_ELLIPSE_POINTS = 7, 11  # open and closed; with fewer, a chamfered rectangle becomes an ellipse
_ELLIPSE_SWEEP = np.radians(60)  # a shorter part of almost any curve lies on some ellipse
_EQUAL_SIDES = 1.1  # sides up to this ratio count as equal, so a rounded octagon is still a circle
_MAX_SIDE_RATIO, _FEW_SIDES = 4.0, 4  # so few sides, so unequal, are concyclic only by chance
# Of a node's turn: an end this nearly tangent or normal to the next side was drawn exactly so.
_ALIGNED = 0.05


@dataclass(frozen=True, eq=False)
class Polyline:
    """Points in a row. If ``stride`` is 2, every other one is the middle of a side."""

    points: Floats
    stride: int
    closed: bool
    noise: float  # how far rounding may have moved a point
    size: float  # of the whole model
    corner_angle: float  # degrees

    def __len__(self) -> int:
        return (len(self.points) - 1) // self.stride

    @property
    def always_rounds(self) -> bool:
        """Whether the user asked to round shallow corners even where the nodes show no curve."""
        return self.corner_angle > DEFAULT_CORNER_ANGLE

    def span(self, first: int, last: int) -> slice:
        return slice(self.stride * first, self.stride * last + 1)

    def unrolled(self, first: int, laps: int = 1) -> Self:
        """A closed polyline, restarted at corner node ``first`` and repeated ``laps`` times."""
        ring = np.roll(self.points[:-1], -self.stride * first, axis=0)
        return replace(self, points=np.concatenate([*[ring] * laps, ring[:1]]))

    @cached_property
    def padded(self) -> Floats:
        """The points with one more at each end: wrapped if closed, else extrapolated."""
        p = self.points
        before, after = (p[-2], p[1]) if self.closed else (2 * p[0] - p[1], 2 * p[-1] - p[-2])
        return np.vstack([before, p, after])

    @cached_property
    def shorter_chord(self) -> Floats:
        lengths = chord_lengths(self.padded)
        return np.minimum(lengths[:-1], lengths[1:])

    @cached_property
    def tolerance(self) -> Floats:
        least, most = np.multiply.outer(_TOLERANCE_PER_SIDE, self.shorter_chord)
        allowed = np.clip(_TOLERANCE_PER_SIZE * self.size, least, most)
        return np.asarray(np.maximum(self.noise, allowed))

    @cached_property
    def turn(self) -> Floats:
        """Radians to the left at each point."""
        return turning_angles(self.padded)

    @cached_property
    def is_corner(self) -> Bools:
        """Per corner node, whether it turns too much to lie on a smooth curve."""
        limit = np.radians(self.corner_angle)
        turn = self.turn[:: self.stride]
        if self.stride == 2:
            # Subtract each side's own curvature, which leaves the angle between tangents.
            halves = chord_lengths(self.points).reshape(-1, 2)
            own = self.turn[1::2, None] * halves / halves.sum(axis=1, keepdims=True)
            turn = turn - np.append(own[:, 0], own[0, 0]) - np.append(own[-1, 1], own[:, 1])
            limit = limit if self.always_rounds else min(limit, _KINK)
        # Rounding alone can turn very short sides by this much.
        uncertainty = 2 * self.stride * self.noise / self.shorter_chord[:: self.stride]
        return np.asarray(np.abs(turn) > limit + np.minimum(uncertainty, _KINK) + 1e-9)

    def lies_on(self, distances: Distances, first: int, last: int) -> bool:
        """Whether a range lies on one line or circle, within the tolerance."""
        span = self.span(first, last)
        return bool((distances(self.points[span], self.points[span]) <= self.tolerance[span]).all())

    def exact_fit(self, first: int, last: int) -> CurveFit | None:
        """The line, circle or ellipse that a range lies on, if any."""
        if self.lies_on(line_distances, first, last):
            return fit_line(self.points[self.span(first, last)])
        return self.circle(first, last) or self._ellipse(first, last)

    def circle(self, first: int, last: int) -> CurveFit | None:
        """The arc through a curved range, unless its nodes could be concyclic by chance."""
        if not self.lies_on(circle_distances, first, last):
            return None
        points = self.points[self.span(first, last)]
        fit = fit_circle(points)
        if self.stride == 2:
            return fit
        if not self._finely_divided(fit):
            return None
        if self.always_rounds:
            return fit
        if last - first == 2:  # any three points lie on a circle
            return fit if self._is_tangent_or_normal(fit, first, last) else None
        lengths = chord_lengths(points)
        ratios = np.maximum(lengths[1:] / lengths[:-1], lengths[:-1] / lengths[1:])
        # Alternating long and short sides mean a chamfered polygon, concyclic by symmetry.
        chamfered = ratios[0] > _EQUAL_SIDES and np.allclose(lengths[2:], lengths[:-2], 1e-2, 0)
        lopsided = len(lengths) <= _FEW_SIDES and ratios.max() > _MAX_SIDE_RATIO
        return None if chamfered or lopsided else fit

    def spline(self, first: int, last: int) -> CurveFit:
        points = self.points[self.span(first, last)]
        free = fit_spline(points, self.noise).shape
        assert isinstance(free, Spline)
        start = self._spline_end(self.stride * first, -1, free.slopes[0])
        end = self._spline_end(self.stride * last, 1, free.slopes[-1])
        return fit_spline(points, self.noise, (start, end))

    def _spline_end(self, point: int, outward: int, slope: Floats) -> SplineEnd:
        """Make an end exactly tangent or normal to the next side, if it nearly is.

        A free end's tangent is slightly wrong, which would make a notch on a plane of symmetry.
        """
        if not self.closed and point in (0, len(self.points) - 1):
            return "not-a-knot"
        next_side = self.padded[point + 1 + outward] - self.points[point]
        misalignment = (angle_between(next_side, slope) + np.pi / 4) % (np.pi / 2) - np.pi / 4
        if abs(misalignment) > _ALIGNED * abs(self.turn[point - outward]):
            return "not-a-knot"
        return 1, (np.cos(misalignment) * slope - np.sin(misalignment) * turn_left(slope)) / norm(
            slope
        )

    def _ellipse(self, first: int, last: int) -> CurveFit | None:
        span = self.span(first, last)
        points = self.points[span]
        if len(points) < _ELLIPSE_POINTS[self.closed and last - first >= len(self) - 1]:
            return None
        fit = fit_ellipse(points)
        if fit is None or not self._finely_divided(fit):
            return None
        assert isinstance(fit.shape, Arc)
        near = (fit.distances(points) <= self.tolerance[span]).all()
        return fit if near and abs(fit.shape.sweep) > _ELLIPSE_SWEEP else None

    def _finely_divided(self, fit: CurveFit) -> bool:
        assert isinstance(fit.shape, Arc)
        angles = np.diff(fit.parameters) * abs(np.degrees(fit.shape.sweep))
        widest = max(self.corner_angle, DEFAULT_CORNER_ANGLE) * _EQUAL_SIDES**2
        return bool(angles.min() > 0 and angles.max() <= widest and angles.sum() < 360.001)

    def _is_tangent_or_normal(self, fit: CurveFit, first: int, last: int) -> bool:
        """Whether both ends are tangent or normal to the next side: a fillet, or a cut hole."""
        assert isinstance(fit.shape, Arc)
        if not self.closed and (first == 0 or last == len(self)):
            return False
        radii = self.points[[first, last]] - fit.shape.centre
        next_side = self.padded[[first, last + 2]] - self.points[[first, last]]
        misalignment = np.abs(np.sin(2 * angle_between(radii, next_side))) / 2
        return bool(misalignment.max() < _ALIGNED * abs(self.turn[first + 1]))
