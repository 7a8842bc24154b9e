"""Cut a polyline into the lines, arcs and splines that it was meshed from.

Between sharp corners, the longest lines and circles are found first. What is left is a spline
where its curvature changes gently, and a polygon where it does not.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gidcompat.adapt.outline.curve_fitting import (
    CurveFit,
    Distances,
    circle_distances,
    fit_circle,
    fit_line,
    fit_spline,
    line_distances,
)
from gidcompat.adapt.outline.polyline import Polyline
from gidcompat.adapt.outline.side_chains import chord_lengths
from gidcompat.model.arrays import Bools

_ARC_OVER_LINE = 1.5  # an arc must be this much longer than the line there, as it fits lines too
# Any smooth curve follows a circle for a while, then departs by some 30 times the misfit within
# half that length again. Requiring a far steeper departure keeps a wave from becoming many arcs.
_ABRUPT = 150
_MIN_DISTANCE = 0.2  # less is asked of nearer nodes, down to this: a slot's end turns back at once
# What a spline must satisfy, each with the shape that would otherwise be rounded.
_SPLINE_SIDES = 4  # at least: a haunch
_SPLINE_TURN = np.radians(35)  # at most, per node: a chamfered rectangle
_SPLINE_RATIO = 4.0  # at most, of neighbouring sides: a long line beside a fillet
_ROUGHNESS = 0.6  # at most, the relative departure of curvature from its neighbours': terrain
_NEGLIGIBLE_TURN = np.radians(1)  # never a kink, or a smooth curve would break at inflections


@dataclass(frozen=True, eq=False)
class FittedSegment:
    """One shape, between two corner nodes of a polyline."""

    first: int
    last: int
    fit: CurveFit


@dataclass
class _Match:
    first: int
    last: int
    distances: Distances


def find_segments(polyline: Polyline) -> tuple[int, list[FittedSegment]]:
    """The corner node at which to start the polyline (0 if open), and its segments from there."""
    count = len(polyline)
    if not polyline.closed or polyline.is_corner[0]:
        return 0, _segments(polyline)
    if polyline.is_corner.any():
        start = int(polyline.is_corner.argmax())
    elif fit := polyline.exact_fit(0, count):
        return 0, [FittedSegment(0, count, fit)]
    else:
        # The start of a loop is a false joint, so go round twice and use a joint midway.
        joints = [segment.first for segment in _segments(polyline.unrolled(0, laps=2))]
        inner = [joint for joint in joints if count // 2 <= joint <= count // 2 + count]
        if not inner:
            return 0, [
                FittedSegment(0, count, fit_spline(polyline.points, polyline.noise, "periodic"))
            ]
        start = inner[0] % count
    return start, _segments(polyline.unrolled(start))


def _segments(polyline: Polyline) -> list[FittedSegment]:
    corners = [0, *(np.flatnonzero(polyline.is_corner[1:-1]) + 1).tolist(), len(polyline)]
    return [
        segment
        for first, last in pairwise(corners)
        for segment in _segments_between(polyline, first, last)
    ]


def _segments_between(polyline: Polyline, first: int, last: int) -> Iterator[FittedSegment]:
    if fit := polyline.exact_fit(first, last):
        yield FittedSegment(first, last, fit)
        return
    found = list(_longest_matches(polyline, first, last))
    for before, after in pairwise(found):
        _adjust_joint(polyline, before, after)
    found = [match for match in found if _ends_abruptly(polyline, match, first, last)]
    joints = [first, *(end for match in found for end in (match.first, match.last)), last]
    for index, match in enumerate(found):
        alone = joints[2 * index] < match.first and match.last < joints[2 * index + 3]
        if alone and _could_be_symmetry(polyline, match):
            continue
        yield from _free_form(polyline, first, match.first)
        points = polyline.points[polyline.span(match.first, match.last)]
        straight = polyline.lies_on(line_distances, match.first, match.last)
        yield FittedSegment(match.first, match.last, (fit_line if straight else fit_circle)(points))
        first = match.last
    yield from _free_form(polyline, first, last)


def _longest_matches(polyline: Polyline, first: int, last: int) -> Iterator[_Match]:
    """Greedy cover of a range by the longest lines and circles."""
    while first < last:
        straight = _furthest_fit(polyline, line_distances, first, last)
        curved = _furthest_fit(polyline, circle_distances, first, last)
        lengths = [
            chord_lengths(polyline.points[polyline.span(first, end)]).sum()
            for end in (straight, curved)
        ]
        if (
            curved - first > 1
            and lengths[1] > _ARC_OVER_LINE * lengths[0]
            and polyline.circle(first, curved)
        ):
            yield _Match(first, curved, circle_distances)
            first = curved
        elif (straight - first) * polyline.stride > 1:
            yield _Match(first, straight, line_distances)
            first = straight
        else:
            first += 1


def _furthest_fit(polyline: Polyline, distances: Distances, start: int, limit: int) -> int:
    """The furthest corner node towards ``limit`` up to which one line or circle fits."""
    direction, most = (1 if limit > start else -1), abs(limit - start)
    good, bad = 0, most + 1
    while bad - good > 1:
        trial = min(2 * good + 1, most) if bad > most else (good + bad) // 2
        ends = sorted((start, start + direction * trial))
        if trial * polyline.stride == 1 or polyline.lies_on(distances, *ends):
            good = trial
        else:
            bad = trial
    return start + direction * good


def _adjust_joint(polyline: Polyline, before: _Match, after: _Match) -> None:
    """Move a tangent joint to where both shapes fit best: short sides near it fit either."""
    if before.last != after.first:
        return
    least = 2 // polyline.stride + (before.distances is circle_distances)
    early = _furthest_fit(
        polyline, after.distances, after.last, min(before.first + least, before.last)
    )
    if early >= before.last:
        return
    shared = polyline.points[polyline.span(early, before.last)][:: polyline.stride]
    lead = before.distances(polyline.points[polyline.span(before.first, early)], shared)
    trail = after.distances(polyline.points[polyline.span(after.first, after.last)], shared)
    cost = np.cumsum(lead) + np.cumsum(trail[::-1])[::-1]
    before.last = after.first = early + int(cost.argmin())


def _ends_abruptly(polyline: Polyline, match: _Match, first: int, last: int) -> bool:
    """Whether the nodes beyond both ends leave the shape too fast to be one smooth curve."""
    points = polyline.points[polyline.span(match.first, match.last)]
    misfit = max(match.distances(points, points).max(), polyline.noise / 10)
    reach = chord_lengths(points).sum() / 2
    ahead = polyline.points[polyline.span(match.last, last)]
    behind = polyline.points[polyline.span(first, match.first)][::-1]
    for beyond in (ahead, behind):
        count = 4 * len(points)  # look only as far as needed, which keeps the work linear
        while count < len(beyond) and chord_lengths(beyond[:count]).sum() < reach:
            count *= 2
        distance = np.cumsum(chord_lengths(beyond[:count])) / reach
        within = int(np.searchsorted(distance, 1)) + 1
        allowed = _ABRUPT * misfit * distance[:within].clip(_MIN_DISTANCE, 1)
        if (
            within < len(beyond)
            and (match.distances(points, beyond[1 : within + 1]) < allowed).all()
        ):
            return False
    return True


def _could_be_symmetry(polyline: Polyline, match: _Match) -> bool:
    """Symmetry makes three points at an inflection collinear, and four at an apex concyclic."""
    return (match.last - match.first) * polyline.stride == 2 + (match.distances is circle_distances)


def _free_form(polyline: Polyline, first: int, last: int) -> Iterator[FittedSegment]:
    """Splines between the kinks of a range that is no line, circle or ellipse."""
    if first == last:
        return
    if fit := polyline.exact_fit(first, last):
        yield FittedSegment(first, last, fit)
        return
    kinks = np.flatnonzero(_kinks(polyline, first, last)) + first + 1
    if len(kinks):
        for start, end in pairwise([first, *kinks.tolist(), last]):
            yield from _free_form(polyline, start, end)
    else:
        yield FittedSegment(first, last, polyline.spline(first, last))


def _kinks(polyline: Polyline, first: int, last: int) -> Bools:
    """Per inner corner node of a range: whether it is a corner, at which a spline must end."""
    if polyline.stride == 2 or polyline.always_rounds:
        return np.zeros(last - first - 1, dtype=bool)
    turn = polyline.turn[first + 1 : last]
    lengths = chord_lengths(polyline.points[polyline.span(first, last)])
    uncertainty = 4 * polyline.noise / polyline.shorter_chord[first + 1 : last]
    if last - first < _SPLINE_SIDES or not polyline.corner_angle:
        return np.asarray(np.abs(turn) >= np.minimum(uncertainty, np.abs(turn).max()))
    tributary = (lengths[:-1] + lengths[1:]) / 2
    curvature = np.pad(turn / tributary, 1, mode="reflect")
    before, here, after = curvature[:-2], curvature[1:-1], curvature[2:]
    nearby = np.maximum(np.abs(here), np.maximum(np.abs(before), np.abs(after)))
    deviation = np.abs(here - (before + after) / 2)
    rough = deviation * tributary > _ROUGHNESS * nearby * tributary + _NEGLIGIBLE_TURN + uncertainty
    uneven = np.abs(np.log(lengths[1:] / lengths[:-1])) > np.log(_SPLINE_RATIO)
    return np.asarray(
        rough | (uneven & (np.abs(turn) > _NEGLIGIBLE_TURN)) | (np.abs(turn) > _SPLINE_TURN)
    )
