"""Match a chain of sides to the curves that its mesh is known to have been made from."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gidcompat.adapt.outline.curve_fitting import CurveFit
from gidcompat.adapt.outline.polyline import Polyline
from gidcompat.adapt.outline.polyline_segmentation import FittedSegment
from gidcompat.model.arrays import Floats, norm
from gidcompat.model.curves.curve_shapes import Nurbs, Shape
from gidcompat.model.curves.points_on_curves import points_on

_ENDS = np.array([0.0, 1.0])
_MARGIN = 0.1  # of a curve's extent, for what its samples miss


class TrueCurves:
    def __init__(self, shapes: Sequence[Shape]) -> None:
        self.shapes = shapes
        corners = [shape.at(shape.corners()) for shape in shapes if isinstance(shape, Nurbs)]
        self._ends = np.concatenate([shape.at(_ENDS) for shape in shapes] + corners)
        samples = np.array([shape.at(np.linspace(0, 1, 65)) for shape in shapes])
        margins = _MARGIN * np.ptp(samples, axis=1).max(axis=1, keepdims=True)
        self._lows, self._highs = samples.min(axis=1) - margins, samples.max(axis=1) + margins

    def segments(self, polyline: Polyline) -> tuple[int, list[FittedSegment]] | None:
        """As ``find_segments``; None unless the curves account for the whole polyline."""
        from scipy.spatial import KDTree

        tolerance = float(polyline.tolerance.min())
        gaps = KDTree(self._ends).query(polyline.points[:: polyline.stride])[0]
        ends = np.flatnonzero(gaps <= tolerance)
        first = int(ends[0]) if polyline.closed and len(ends) else 0
        polyline = polyline.unrolled(first) if first else polyline
        segments = []
        for start, end in pairwise(np.union1d(ends - first, [0, len(polyline)]).tolist()):
            if not (
                fit := self._fit(
                    polyline.points[polyline.span(start, end)], polyline.stride, tolerance
                )
            ):
                return None
            segments.append(FittedSegment(start, end, fit))
        return first, segments

    def _fit(self, points: Floats, stride: int, tolerance: float) -> CurveFit | None:
        """The curve through the corner nodes. If two share a single side's ends, the nearer."""
        corners, fits = points[::stride], []
        around = (self._lows <= corners.min(axis=0)) & (self._highs >= corners.max(axis=0))
        for shape in (self.shapes[index] for index in np.flatnonzero(around.all(axis=1)).tolist()):
            rows, t = points_on(shape, corners, tolerance)
            if len(rows) < len(corners):
                continue
            if len(t) > 2 and norm(np.subtract(*shape.at(_ENDS))) <= tolerance:
                # The point where a closed curve starts is where it ends, too.
                rising = t[2] > t[1] if len(t) > 3 else t[-1] > t[1]
                at_seam = norm(corners[[0, -1]] - shape.at(_ENDS)) <= tolerance
                t[[0, -1]] = np.where(at_seam, _ENDS if rising else _ENDS[::-1], t[[0, -1]])
            if t[0] != t[-1] and (np.diff(shares := (t - t[0]) / (t[-1] - t[0])) > 0).all():
                every = np.interp(np.arange(len(points)), np.arange(0, len(points), stride), shares)
                fits.append(CurveFit(shape.part(float(t[0]), float(t[-1])), every))
        middle, half = (
            points[len(points) // 2] if stride == 2 else points.mean(axis=0),
            np.array(0.5),
        )
        return min(fits, key=lambda fit: float(norm(fit.shape.at(half) - middle)), default=None)
