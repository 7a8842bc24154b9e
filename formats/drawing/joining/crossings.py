"""Find where curves cross or touch."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from gidcompat.formats.drawing.joining.proximity import bounding_boxes, overlapping
from gidcompat.formats.drawing.project_onto_curve import offsets, project, sample_parameters
from gidcompat.model.arrays import Floats, Ints, cross, norm
from gidcompat.model.curves.curve_shapes import Line, Shape

_ZOOM = np.linspace(0, 1, 65)
_ZOOMS_TO_ROOT, _ZOOMS_TO_TOUCH = 4, 4


def crossings(
    shapes: Sequence[Shape], exact: float, tolerance: float
) -> Iterator[tuple[int, int, Floats]]:
    """Pairs of curves, with the places (n, 2) where they cross or touch away from their ends.

    Curves touch if they come within ``exact``, or if they overlap by less than ``tolerance``.
    """
    boxes = bounding_boxes(shapes)
    sizes = norm(boxes[:, 1] - boxes[:, 0])
    straight = np.array([isinstance(shape, Line) for shape in shapes])
    chords = np.array([shape.at(np.array([0.0, 1.0])) for shape in shapes])
    for one, near in overlapping(boxes + np.array([[-exact], [exact]]), boxes):
        near = near[near > one]
        lines = straight[near] & straight[one]
        for other, place in zip(*_line_crossings(chords, one, near[lines], exact), strict=True):
            yield one, int(other), place[None]
        for other in near[~lines].tolist():
            walked, fixed = sorted((one, other), key=lambda each: (straight[each], sizes[each]))
            if len(places := _meetings(shapes[walked], shapes[fixed], exact, tolerance)):
                yield one, other, places


def _line_crossings(chords: Floats, one: int, others: Ints, exact: float) -> tuple[Ints, Floats]:
    def sides(lines: Floats, ends: Floats) -> Floats:
        along = lines[..., 1:, :] - lines[..., :1, :]
        return cross(along, ends - lines[..., :1, :]) / norm(along)

    own, theirs = sides(chords[others], chords[one]), sides(chords[one], chords[others])
    crosses = np.minimum(own.max(axis=1), theirs.max(axis=1)) > exact
    crosses &= np.maximum(own.min(axis=1), theirs.min(axis=1)) < -exact
    t = own[crosses, :1] / (own[crosses, :1] - own[crosses, 1:])
    return others[crosses], chords[one, 0] + t * (chords[one, 1] - chords[one, 0])


def _meetings(walked: Shape, fixed: Shape, exact: float, tolerance: float) -> Floats:
    """Walk along one curve, and watch on which side of the other it runs."""

    def offset(t: Floats) -> Floats:
        return offsets(fixed, walked.at(t))

    t = sample_parameters(walked)
    gaps = offset(t)
    touches = []
    for i in _near_turns(gaps, exact, tolerance):
        side = np.sign(gaps[i - 1])
        turn, least = _lowest(offset, side, t[i - 1], t[i + 1])
        if -tolerance <= least <= exact:
            touches.append(turn)
            least = 0.0
        t[i], gaps[i] = turn, side * least
    clear = np.flatnonzero(np.abs(gaps) > exact)
    changes = np.flatnonzero(np.diff(np.sign(gaps[clear])))
    roots = [_root(offset, t[clear[i]], t[clear[i + 1]]) for i in changes]
    places = walked.at(np.array(roots + touches))
    if not len(places):
        return places
    # The sign also changes beyond the ends of the fixed curve.
    reach = np.repeat([exact, tolerance + exact], [len(roots), len(touches)])
    return np.asarray(places[project(fixed, places)[1] <= reach])


def _near_turns(gaps: Floats, exact: float, tolerance: float) -> Ints:
    """The samples beside which the gap may shrink to nothing and grow again."""
    side = np.sign(gaps[:-2])
    before, here, after = side * gaps[:-2], side * gaps[1:-1], side * gaps[2:]
    turns = (here < before) & (here <= after) & (np.minimum(before, after) > exact)
    return 1 + np.flatnonzero(turns & (here <= before + after - 2 * here) & (here >= -tolerance))


def _lowest(
    offset: Callable[[Floats], Floats], side: float, low: float, high: float
) -> tuple[float, float]:
    for _ in range(_ZOOMS_TO_TOUCH):
        t = low + (high - low) * _ZOOM
        gaps = side * offset(t)
        best = int(gaps.argmin())
        low, high = t[max(best - 1, 0)], t[min(best + 1, len(t) - 1)]
    return float(t[best]), float(gaps[best])


def _root(offset: Callable[[Floats], Floats], low: float, high: float) -> float:
    """Narrow a change of sign, and then interpolate."""
    for _ in range(_ZOOMS_TO_ROOT):
        t = low + (high - low) * _ZOOM
        gaps = offset(t)
        past = max(int((np.sign(gaps) != np.sign(gaps[0])).argmax()), 1)
        low, high = t[past - 1], t[past]
    fall = gaps[past - 1] - gaps[past]
    return float(low + (high - low) * (gaps[past - 1] / fall if fall else 0))
