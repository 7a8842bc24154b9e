"""Side loads of no simple pattern, which get a value at every node."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from gidcompat.adapt.load_identification.load_patterns import Guess, Trial, distance_along, uniform
from gidcompat.adapt.load_identification.loaded_chains import Track
from gidcompat.adapt.load_identification.nodal_forces import Residual
from gidcompat.adapt.load_identification.supports import Holds, true_runs
from gidcompat.adapt.load_identification.unit_loads import Term, side_terms
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.conditions import SideLoads

_IN_A_ROW = 4  # fewer forces on neighbouring nodes are taken as point loads
_CONVINCING = 2.0  # the gain of a uniform load that is kept beside an irregular one


def tabulated(ends: Floats) -> list[Floats]:
    """A pattern that can take any value at each node. The end nodes' own shapes come last."""
    along = distance_along(ends)
    corners = along[:, 0]
    bends = [np.maximum(along - corner, 0) for corner in corners[2:-1]]
    return [along, *bends, np.maximum(along - corners[-1], 0), np.maximum(along[0, 1] - along, 0)]


def stepped(ends: Floats) -> list[Floats]:
    """The same, with a jump at any node, which middle nodes can show."""
    sides = np.arange(len(ends))[:, None] * np.ones(2)
    return tabulated(ends) + [np.where(sides >= side, 1.0, 0.0) for side in range(1, len(ends))]


def with_irregular(
    tracks: Sequence[Track], trials: Sequence[Trial], residual: Residual, distrust: bool
) -> tuple[list[Trial], list[Guess], Bools]:
    """The trials to keep, the irregular loads, and the nodes left with point loads.

    Pieces of an irregular load fit simple patterns by chance. So doubtful trials beside one are
    given up, and with ``distrust`` all but lone uniform loads are.
    """
    odd = residual.notable()
    doubtful = [t for t in trials if t.guess.pattern is not uniform or t.gain < _CONVINCING]
    covered = _covered(tracks, odd, residual)[1]
    if distrust:
        ends = np.bincount(
            [node for t in trials for node in t.nodes[[0, -1]] if node >= 0], minlength=len(odd)
        )
        doubtful += [t for t in trials if (odd | (ends > 1))[t.nodes[[0, -1]]].any()]
    dropped = [t for t in doubtful if distrust or covered[t.nodes].any()]
    wanted = odd.copy()
    for trial in dropped:
        wanted[trial.nodes[trial.nodes >= 0]] = True
    guesses, covered = _covered(tracks, wanted, residual)
    kept = [t for t in trials if t not in dropped or not covered[t.nodes[t.nodes >= 0]].all()]
    return kept, guesses, odd & ~covered


def irregular_terms(guesses: Sequence[Guess], holds: Holds) -> Iterator[Term]:
    """Where a support hides an end, or another load shares it, the load runs straight on to it.

    A value of its own there would be set by the far end, through a swing that grows at each node.
    """
    claimed: set[int] = set()
    for guess in guesses:
        at_ends: dict[int, list[Term]] = defaultdict(list)
        for term in side_terms(guess, holds):
            assert isinstance(term.load, SideLoads)
            nodes = term.load.sides[term.load.values.any(axis=2)]
            if guess.pattern is tabulated and len(nodes) == 1:
                at_ends[int(nodes[0])].append(term)
            else:
                yield term
        for node in at_ends.keys() - claimed:
            shown = [np.abs(term.forces[term.nodes == node]).sum() for term in at_ends[node]]
            best = np.argsort(shown)[::-1][: holds.free[node].sum()]
            yield from (at_ends[node][index] for index in best)
        claimed.update(at_ends)


def _covered(tracks: Sequence[Track], odd: Bools, residual: Residual) -> tuple[list[Guess], Bools]:
    guesses = [guess for track in tracks for guess in _rows_of(track, odd, residual)]
    covered = np.zeros(len(odd), dtype=bool)
    for guess in guesses:
        covered[guess.track.nodes(guess.first, guess.last)] = True
    covered[-1] = False
    return guesses, covered


def _rows_of(track: Track, odd: Bools, residual: Residual) -> Iterator[Guess]:
    """Rows of nodes with forces, between the sharp corners of a track."""
    if not odd[track.nodes(0, len(track))].any():
        return
    quiet = int(odd[track.chain.corners].argmin())  # where to cut a ring open
    for first, last in track.lines or [(quiet, quiet + len(track))]:
        nodes = track.nodes(first, last)
        places = np.flatnonzero(nodes >= 0)
        nodes = nodes[places]
        loaded = odd[nodes]
        # The load may cross zero at a node, and may run on to a support.
        joined = np.convolve(np.pad(loaded, 2), [1, 1, 4, 1, 1], "valid") >= 3
        hidden = np.isinf(residual.noise[nodes]).any(axis=1)
        joined |= hidden & (np.convolve(np.pad(joined, 1), [1, 0, 1], "valid") > 0)
        pattern = stepped if len(places) > last - first + 1 else tabulated
        for start, end in true_runs(joined):
            if loaded[start:end].sum() >= _IN_A_ROW:
                span = first + places[start] // 2, first + (places[end - 1] + 1) // 2
                yield Guess(track, int(span[0]), int(span[1]), True, pattern)
