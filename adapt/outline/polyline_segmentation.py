"""Cut a polyline into the lines, arcs and splines that it was meshed from.

Between sharp corners, the longest lines and circles are found first. What is left is a spline
where its curvature changes gently, and a polygon where it does not.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gidcompat.adapt.outline.curve_fitting import (
    Fit,
    Gaps,
    circle_gaps,
    fit_circle,
    fit_line,
    fit_spline,
    line_gaps,
)
from gidcompat.adapt.outline.polyline import Polyline
from gidcompat.adapt.outline.side_chains import steps
from gidcompat.model.arrays import Bools

_LONGER = 1.5  # times the line's length that a circle must reach to be preferred
# Any smooth curve follows a circle for a while, and leaves it by some 30 times the misfit
# within half that length again. A true arc or line is left far more abruptly.
_ABRUPT = 150
_NEAREST = 0.2  # less is asked of nearer nodes, down to this part: a slot's end turns back at once
_SPLINE_SIDES = 4
_SPLINE_TURN = np.radians(35)
_SPLINE_RATIO = 4.0  # of neighbouring sides
_ROUGH = 0.6  # of the curvature nearby: the most by which a node may differ from its neighbours
_UNNOTICED = np.radians(1)


@dataclass(frozen=True, eq=False)
class Piece:
    """One shape, between two corner nodes of a polyline."""

    first: int
    last: int
    fit: Fit


@dataclass
class _Stretch:
    first: int
    last: int
    gaps: Gaps


def segment(line: Polyline) -> tuple[int, list[Piece]]:
    """The corner at which to begin the polyline (0 if it is open), and its pieces from there."""
    count = len(line)
    if not line.closed or line.sharp[0]:
        return 0, _pieces(line)
    if line.sharp.any():
        start = int(line.sharp.argmax())
    elif fit := line.exact_fit(0, count):
        return 0, [Piece(0, count, fit)]
    else:
        # Far from both ends of two laps, a joint is a true one.
        joints = [piece.first for piece in _pieces(line.unrolled(0, laps=2))]
        inner = [joint for joint in joints if count // 2 <= joint <= count // 2 + count]
        if not inner:
            return 0, [Piece(0, count, fit_spline(line.points, line.noise, "periodic"))]
        start = inner[0] % count
    return start, _pieces(line.unrolled(start))


def _pieces(line: Polyline) -> list[Piece]:
    corners = [0, *(np.flatnonzero(line.sharp[1:-1]) + 1).tolist(), len(line)]
    return [piece for first, last in pairwise(corners) for piece in _between(line, first, last)]


def _between(line: Polyline, first: int, last: int) -> Iterator[Piece]:
    if fit := line.exact_fit(first, last):
        yield Piece(first, last, fit)
        return
    found = list(_stretches(line, first, last))
    for before, after in pairwise(found):
        _settle_joint(line, before, after)
    found = [stretch for stretch in found if _ends_abruptly(line, stretch, first, last)]
    joints = [first, *(end for stretch in found for end in (stretch.first, stretch.last)), last]
    for index, stretch in enumerate(found):
        alone = joints[2 * index] < stretch.first and stretch.last < joints[2 * index + 3]
        if alone and _could_be_symmetry(line, stretch):
            continue
        yield from _free_form(line, first, stretch.first)
        points = line.points[line.span(stretch.first, stretch.last)]
        straight = line.follows(line_gaps, stretch.first, stretch.last)
        yield Piece(stretch.first, stretch.last, (fit_line if straight else fit_circle)(points))
        first = stretch.last
    yield from _free_form(line, first, last)


def _stretches(line: Polyline, first: int, last: int) -> Iterator[_Stretch]:
    """The longest line or circle from each node on, where there is one."""
    while first < last:
        straight = _reach(line, line_gaps, first, last)
        curved = _reach(line, circle_gaps, first, last)
        # A short arc does not take its last side from a line.
        if (
            curved - first <= 3
            and curved < last
            and line.follows(line_gaps, curved - 1, curved + 1)
        ):
            curved -= 1
        lengths = [steps(line.points[line.span(first, end)]).sum() for end in (straight, curved)]
        if curved - first > 1 and lengths[1] > _LONGER * lengths[0] and line.circle(first, curved):
            yield _Stretch(first, curved, circle_gaps)
            first = curved
        elif (straight - first) * line.stride > 1:
            yield _Stretch(first, straight, line_gaps)
            first = straight
        else:
            first += 1


def _reach(line: Polyline, gaps: Gaps, start: int, limit: int) -> int:
    """The corner furthest towards ``limit`` up to which one line or circle fits."""
    way, most = (1 if limit > start else -1), abs(limit - start)
    good, bad = 0, most + 1
    while bad - good > 1:
        trial = min(2 * good + 1, most) if bad > most else (good + bad) // 2
        ends = sorted((start, start + way * trial))
        if trial * line.stride == 1 or line.follows(gaps, *ends):
            good = trial
        else:
            bad = trial
    return start + way * good


def _settle_joint(line: Polyline, before: _Stretch, after: _Stretch) -> None:
    """Near a tangent joint, fine sides fit both shapes: part them where they fit best."""
    if before.last != after.first:
        return
    least = 2 // line.stride + (before.gaps is circle_gaps)
    early = _reach(line, after.gaps, after.last, min(before.first + least, before.last))
    if early >= before.last:
        return
    shared = line.points[line.span(early, before.last)][:: line.stride]
    lead = before.gaps(line.points[line.span(before.first, early)], shared)
    trail = after.gaps(line.points[line.span(after.first, after.last)], shared)
    cost = np.cumsum(lead) + np.cumsum(trail[::-1])[::-1]
    before.last = after.first = early + int(cost.argmin())


def _ends_abruptly(line: Polyline, stretch: _Stretch, first: int, last: int) -> bool:
    points = line.points[line.span(stretch.first, stretch.last)]
    misfit = max(stretch.gaps(points, points).max(), line.noise / 10)
    reach = steps(points).sum() / 2
    ahead = line.points[line.span(stretch.last, last)]
    behind = line.points[line.span(first, stretch.first)][::-1]
    for beyond in (ahead, behind):
        count = 4 * len(points)  # enough to go that far, and keeps the work linear
        while count < len(beyond) and steps(beyond[:count]).sum() < reach:
            count *= 2
        gone = np.cumsum(steps(beyond[:count])) / reach
        within = int(np.searchsorted(gone, 1)) + 1
        allowed = _ABRUPT * misfit * gone[:within].clip(_NEAREST, 1)
        if within < len(beyond) and (stretch.gaps(points, beyond[1 : within + 1]) < allowed).all():
            return False
    return True


def _could_be_symmetry(line: Polyline, stretch: _Stretch) -> bool:
    """Three points about an inflection are in line, and four about a vertex on a circle."""
    return (stretch.last - stretch.first) * line.stride == 2 + (stretch.gaps is circle_gaps)


def _free_form(line: Polyline, first: int, last: int) -> Iterator[Piece]:
    if first == last:
        return
    if fit := line.exact_fit(first, last):
        yield Piece(first, last, fit)
        return
    kinks = np.flatnonzero(_kinks(line, first, last)) + first + 1
    if len(kinks):
        for start, end in pairwise([first, *kinks.tolist(), last]):
            yield from _free_form(line, start, end)
    else:
        yield Piece(first, last, line.spline(first, last))


def _kinks(line: Polyline, first: int, last: int) -> Bools:
    """Per inner corner node of a stretch, whether a spline must not pass through it."""
    if line.stride == 2 or line.eager:
        return np.zeros(last - first - 1, dtype=bool)
    turn = line.turn[first + 1 : last]
    lengths = steps(line.points[line.span(first, last)])
    doubt = 4 * line.noise / line.shorter_step[first + 1 : last]
    if last - first < _SPLINE_SIDES or not line.corner_angle:
        return np.asarray(np.abs(turn) >= np.minimum(doubt, np.abs(turn).max()))
    share = (lengths[:-1] + lengths[1:]) / 2
    curvature = np.pad(turn / share, 1, mode="reflect")
    before, here, after = curvature[:-2], curvature[1:-1], curvature[2:]
    nearby = np.maximum(np.abs(here), np.maximum(np.abs(before), np.abs(after)))
    odd = np.abs(here - (before + after) / 2)
    # At either end only a node that turns more than its one neighbour can be told to be odd.
    for end, inward in ((0, 2), (-1, -3)):
        odd[end] = max(abs(here[end]) - abs(curvature[inward]), 0) * _ROUGH / (1 - _ROUGH / 2)
    rough = odd * share > _ROUGH * nearby * share + _UNNOTICED + doubt
    uneven = np.abs(np.log(lengths[1:] / lengths[:-1])) > np.log(_SPLINE_RATIO)
    return np.asarray(
        rough | (uneven & (np.abs(turn) > _UNNOTICED)) | (np.abs(turn) > _SPLINE_TURN)
    )
