"""Greedy search for side loads in the nodal forces: the best-scoring load is subtracted first."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from gidcompat.adapt.load_identification.nodal_forces import ResidualForces
from gidcompat.adapt.load_identification.side_loads.load_patterns import (
    PATTERNS,
    CandidateFit,
    CandidateLoad,
    Pattern,
    fit_candidate,
    uniform,
    whole_lines,
)
from gidcompat.adapt.load_identification.side_loads.loadable_edges import LoadableEdge

_MAX_PASSES = 6  # subtracting one load can uncover another
_MIN_GAIN = 0.05  # in nodes explained: a smaller change of score is noise
_SHORT = 4  # sides; so few nodes may fit a pattern by chance, so every end is tried
_PATIENCE = 8  # failed starts before the stride grows, which bounds the work on irregular loads


def subtract_side_loads(
    edges: Sequence[LoadableEdge], residual: ResidualForces
) -> list[CandidateFit]:
    """Subtract every simple side load from ``residual``, and return them."""
    taken: list[CandidateFit] = []
    for _ in range(_MAX_PASSES):
        found = [fit for edge in edges for fit in _candidate_fits(edge, residual)]
        if not found:
            break
        # Scores are rounded so that noise cannot break a tie: the simpler load wins it.
        queue = [(-round(t.score, 1), order, t.candidate) for order, t in enumerate(found)]
        heapq.heapify(queue)
        while queue:
            rank, order, candidate = heapq.heappop(queue)
            fit = fit_candidate(candidate, residual)  # the residual may have changed since
            if fit.score > _MIN_GAIN and -round(fit.score, 1) > rank:
                heapq.heappush(queue, (-round(fit.score, 1), order, candidate))
            elif fit.score > _MIN_GAIN:
                taken.append(_in_simplest_axes(_with_best_ends(fit, residual), residual))
                residual.forces[taken[-1].nodes] -= taken[-1].forces
                residual.noise[taken[-1].nodes] += taken[-1].uncertainty
    return taken


def _in_simplest_axes(fit: CandidateFit, residual: ResidualForces) -> CandidateFit:
    """Prefer global axes on a horizontal or vertical line, where local ones are equivalent."""
    directions = np.sign(np.diff(fit.candidate.ends(), axis=1)[:, 0])
    # The faces of a slit lie on one line too, but run both ways.
    if fit.candidate.local and (directions == directions[0]).all() and not directions[0].all():
        return fit_candidate(replace(fit.candidate, local=False), residual)
    return fit


def _candidate_fits(edge: LoadableEdge, residual: ResidualForces) -> list[CandidateFit]:
    above_noise = residual.above_noise(edge.nodes(0, len(edge)))
    starts = np.flatnonzero(above_noise[:-1:2] | above_noise[1::2] | above_noise[2::2]).tolist()
    short = [
        (first, last)
        for first, last in whole_lines(edge)
        if last - first <= _SHORT and residual.above_noise(edge.nodes(first, last)).any()
    ]
    found: list[CandidateFit] = []
    for pattern, local in product(PATTERNS, (False, True)):
        found += _scan(edge, starts, local, pattern, residual)
        # On a short line, the scan may stop at a part that scores as well as the whole.
        whole = (
            fit_candidate(CandidateLoad(edge, *line, local, pattern), residual) for line in short
        )
        found += [fit for fit in whole if fit.score > _MIN_GAIN]
        if pattern is uniform and local:
            starts = _unexplained_starts(starts, found, residual)
    return found


def _unexplained_starts(
    starts: list[int], found: Sequence[CandidateFit], residual: ResidualForces
) -> list[int]:
    """Drop the starts at which a uniform load leaves no residual, to shorten the search."""
    explained: set[int] = set()
    for fit in found:
        left = np.abs(residual.forces[fit.nodes] - fit.forces)
        if (left <= residual.noise[fit.nodes] + fit.uncertainty).all():
            candidate = fit.candidate
            explained.update(candidate.edge.rows(candidate.first - 1, candidate.last + 1).tolist())
    return [start for start in starts if start not in explained]


def _scan(
    edge: LoadableEdge,
    starts: Sequence[int],
    local: bool,
    pattern: Pattern,
    residual: ResidualForces,
) -> Iterator[CandidateFit]:
    """The longest loads of one pattern that begin at some of the sides ``starts``."""
    resume = failures = 0
    for first in starts:
        if first < resume:
            continue
        fits = _lengthened(
            CandidateLoad(edge, first, first, local, pattern), residual, forward=True
        )
        best = max(fits, key=lambda fit: fit.score)
        last = fits[-1].candidate.last
        if pattern is uniform and last - first <= _SHORT and best.score > _MIN_GAIN:
            best = _with_best_ends(best, residual)
        if best.score > _MIN_GAIN:
            failures = 0
            yield best
        else:
            failures += 1
        resume = last if last - first > _SHORT else first + 1 + failures // _PATIENCE


def _lengthened(
    candidate: CandidateLoad, residual: ResidualForces, forward: bool
) -> list[CandidateFit]:
    """Fits of increasing length, up to the longest within the noise: doubling, then bisection."""
    edge = candidate.edge
    open_room = len(edge) - candidate.last if forward else candidate.first
    room = len(edge) - (candidate.last - candidate.first) if edge.chain.closed else open_room
    good, bad, fits = 0, room + 1, []
    while bad - good > 1:
        more = good + 1 if good < _SHORT else min(2 * good, room)
        more = more if bad > room else (good + bad) // 2
        ends = (
            (candidate.first, candidate.last + more)
            if forward
            else (candidate.first - more, candidate.last)
        )
        fit = fit_candidate(replace(candidate, first=ends[0], last=ends[1]), residual)
        if fit.within_noise:
            good = more
            fits.append(fit)
        else:
            bad = more
    return fits or ([] if candidate.last > candidate.first else [fit])


def _with_best_ends(fit: CandidateFit, residual: ResidualForces) -> CandidateFit:
    """Move the ends while the score improves, also past a point load."""
    while True:
        best = max(_neighbours(fit.candidate, residual), key=lambda other: other.score, default=fit)
        if best.score <= fit.score + _MIN_GAIN:
            return fit
        fit = best


def _neighbours(candidate: CandidateLoad, residual: ResidualForces) -> Iterator[CandidateFit]:
    for forward, end in ((True, candidate.last), (False, candidate.first)):
        yield from (longer := _lengthened(candidate, residual, forward))
        for shared in () if longer else (2 * end, 2 * end + (1 if forward else -1)):
            yield from _lengthened(
                replace(candidate, shared_nodes=candidate.shared_nodes | {shared}),
                residual,
                forward,
            )
    for cut in (2**power for power in range((candidate.last - candidate.first - 1).bit_length())):
        for first, last in (
            (candidate.first + cut, candidate.last),
            (candidate.first, candidate.last - cut),
        ):
            if all(2 * first < shared < 2 * last for shared in candidate.shared_nodes):
                yield fit_candidate(replace(candidate, first=first, last=last), residual)
