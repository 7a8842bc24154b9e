"""Peel side loads off the nodal forces, those that explain the most first."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from gidcompat.adapt.load_identification.load_patterns import (
    PATTERNS,
    Guess,
    Pattern,
    Trial,
    attempt,
    uniform,
    whole_lines,
)
from gidcompat.adapt.load_identification.loaded_chains import Track
from gidcompat.adapt.load_identification.nodal_forces import Residual

_ROUNDS = 6
_WORTHWHILE = 0.05  # of a node explained
_PROMISING = -0.5  # a uniform load this poor may yet go on past a point load
_SHORT = 4  # sides; so few nodes may fit a pattern by chance, so every end is tried
_PATIENCE = 8  # fruitless starts after which the search takes longer strides


def peel(tracks: Sequence[Track], residual: Residual) -> list[Trial]:
    """Take every simple side load out of ``residual``, and return them."""
    taken: list[Trial] = []
    for _ in range(_ROUNDS):
        found = [trial for track in tracks for trial in _candidates(track, residual)]
        if not found:
            break
        # Rounding makes a tie of gains that differ only by noise, and the plainer load wins it.
        queue = [(-round(t.gain, 1), order, t.guess) for order, t in enumerate(found)]
        heapq.heapify(queue)
        while queue:
            rank, order, guess = heapq.heappop(queue)
            trial = attempt(guess, residual)  # a load taken since may have changed its worth
            if trial.gain > _WORTHWHILE and -round(trial.gain, 1) > rank:
                heapq.heappush(queue, (-round(trial.gain, 1), order, guess))
            elif trial.gain > _WORTHWHILE:
                taken.append(_plainest(_grown(trial, residual), residual))
                residual.forces[taken[-1].nodes] -= taken[-1].forces
                residual.noise[taken[-1].nodes] += taken[-1].doubt
    return taken


def _plainest(trial: Trial, residual: Residual) -> Trial:
    """On a level or upright line, x and y say the same as local axes, and more plainly."""
    ways = np.sign(np.diff(trial.guess.ends(), axis=1)[:, 0])
    # The faces of a slit lie on one line too, but run both ways.
    if trial.guess.local and (ways == ways[0]).all() and not ways[0].all():
        return attempt(replace(trial.guess, local=False), residual)
    return trial


def _candidates(track: Track, residual: Residual) -> list[Trial]:
    notable = residual.notable(track.nodes(0, len(track)))
    starts = np.flatnonzero(notable[:-1:2] | notable[1::2] | notable[2::2]).tolist()
    short = [
        (first, last)
        for first, last in whole_lines(track)
        if last - first <= _SHORT and residual.notable(track.nodes(first, last)).any()
    ]
    found: list[Trial] = []
    for pattern, local in product(PATTERNS, (False, True)):
        found += _scan(track, starts, local, pattern, residual)
        # On so few sides, a part of the line may look as good to a scan as all of it.
        whole = (attempt(Guess(track, *line, local, pattern), residual) for line in short)
        found += [trial for trial in whole if trial.gain > _WORTHWHILE]
        if pattern is uniform and local:
            starts = _unsettled(starts, found, residual)
    return found


def _unsettled(starts: list[int], found: Sequence[Trial], residual: Residual) -> list[int]:
    """Spare the search for richer loads where a uniform one leaves nothing, even at its ends."""
    settled: set[int] = set()
    for trial in found:
        left = np.abs(residual.forces[trial.nodes] - trial.forces)
        if (left <= residual.noise[trial.nodes] + trial.doubt).all():
            guess = trial.guess
            settled.update(guess.track.rows(guess.first - 1, guess.last + 1).tolist())
    return [start for start in starts if start not in settled]


def _scan(
    track: Track, starts: Sequence[int], local: bool, pattern: Pattern, residual: Residual
) -> Iterator[Trial]:
    """The longest loads of one pattern that begin at some of the sides ``starts``."""
    resume = misses = 0
    for first in starts:
        if first < resume:
            continue
        trials = _lengthened(Guess(track, first, first, local, pattern), residual, forward=True)
        best = max(trials, key=lambda trial: trial.gain)
        last = trials[-1].guess.last
        if pattern is uniform and last - first <= _SHORT and best.gain > _PROMISING:
            best = _grown(best, residual)
        if best.gain > _WORTHWHILE:
            misses = 0
            yield best
        else:
            misses += 1
        resume = last if last - first > _SHORT else first + 1 + misses // _PATIENCE


def _lengthened(guess: Guess, residual: Residual, forward: bool) -> list[Trial]:
    """Ever longer trials that fit, up to the longest."""
    track = guess.track
    open_room = len(track) - guess.last if forward else guess.first
    room = len(track) - (guess.last - guess.first) if track.chain.closed else open_room
    good, bad, trials = 0, room + 1, []
    while bad - good > 1:
        more = good + 1 if good < _SHORT else min(2 * good, room)
        more = more if bad > room else (good + bad) // 2
        ends = (guess.first, guess.last + more) if forward else (guess.first - more, guess.last)
        trial = attempt(replace(guess, first=ends[0], last=ends[1]), residual)
        if trial.fits:
            good = more
            trials.append(trial)
        else:
            bad = more
    return trials or ([] if guess.last > guess.first else [trial])


def _grown(trial: Trial, residual: Residual) -> Trial:
    """Move the ends for as long as that explains more, also past a point load."""
    while True:
        best = max(_neighbours(trial.guess, residual), key=lambda other: other.gain, default=trial)
        if best.gain <= trial.gain + _WORTHWHILE:
            return trial
        trial = best


def _neighbours(guess: Guess, residual: Residual) -> Iterator[Trial]:
    for forward, end in ((True, guess.last), (False, guess.first)):
        yield from (longer := _lengthened(guess, residual, forward))
        for joint in () if longer else (2 * end, 2 * end + (1 if forward else -1)):
            yield from _lengthened(replace(guess, joints=guess.joints | {joint}), residual, forward)
    for cut in (2**power for power in range((guess.last - guess.first - 1).bit_length())):
        for first, last in ((guess.first + cut, guess.last), (guess.first, guess.last - cut)):
            if all(2 * first < joint < 2 * last for joint in guess.joints):
                yield attempt(replace(guess, first=first, last=last), residual)
