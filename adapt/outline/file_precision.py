"""How exact a file's numbers are, judged from the numbers alone."""

from collections.abc import Sequence

import numpy as np

from gidcompat.adapt.outline.side_chains import steps, turns
from gidcompat.model.arrays import Floats, norm

_MOST_DIGITS = 13  # beyond these, printing cannot be told from a float's own rounding
_FLOAT_NOISE = 8 * np.finfo(np.float64).eps
# A last digit coarser than these is not rounding: the drawing has round dimensions.
_OF_SIZE, _OF_SIDE, _AT_MOST_OF_SIDE = 2e-3, 5e-3, 0.2
_SCATTER_OF_SIDE = 5e-3  # a node further than this off its neighbours' circle is off on purpose


def last_digits(values: Floats) -> Floats:
    """The worth of the last printed digit of each value; 0 for zeros and unrounded numbers.

    The values are taken as printed alike, to so many significant digits or so many decimals.
    """
    size = np.abs(values[values != 0])
    worth = np.zeros(values.shape)
    if not len(size):
        return worth
    decade = 10.0 ** np.floor(np.log10(size * (1 + _FLOAT_NOISE)))
    for digits in range(_MOST_DIGITS):
        if _multiples(size, decade / 10**digits):
            break
    else:
        return worth
    unit = decade / 10**digits
    finest = unit.max()
    while finest > unit.min() and not _multiples(size, finest):
        finest /= 10
    worth[values != 0] = np.maximum(unit, finest)
    return worth


def coordinate_noise(outlines: Sequence[Floats]) -> float:
    """How far rounding may have put a point of these polylines off the curve through others."""
    points = np.concatenate(outlines)
    side = float(np.median(np.concatenate([steps(outline) for outline in outlines])))
    size = float(np.ptp(points, axis=0).max())
    worth = last_digits(points)
    coarsest = min(max(_OF_SIZE * size, _OF_SIDE * side), _AT_MOST_OF_SIDE * side)
    digit = float(worth[worth <= coarsest].max(initial=0))
    # Turning a rounded mesh, or changing its units, hides the digits but leaves the scatter.
    scatter = 0.0 if digit else _scatter(outlines)
    return max(1.5 * digit, scatter, _FLOAT_NOISE * float(np.abs(points).max()))


def _multiples(values: Floats, unit: Floats | float) -> bool:
    count = values / unit
    return bool((np.abs(count - np.round(count)) <= _FLOAT_NOISE * count).all())


def _scatter(outlines: Sequence[Floats]) -> float:
    """Noise shows as a curvature that rises and falls from each node to the next."""
    found = [np.zeros(0)]
    for outline in outlines:
        if len(outline) < 6:
            continue
        lengths = steps(outline)
        span = norm(outline[2:] - outline[:-2])
        curvature = 2 * np.sin(turns(outline)) / np.maximum(span, lengths[1:] / 2)
        side = np.minimum(np.minimum(lengths[:-2], lengths[1:-1]), lengths[2:])
        miss = np.diff(curvature) * side**2
        trios = np.lib.stride_tricks.sliding_window_view(miss, 3)
        zigzag = (trios[:, 0] * trios[:, 1] < 0) & (trios[:, 1] * trios[:, 2] < 0)
        small = np.abs(trios).max(axis=1) < _SCATTER_OF_SIDE * side[1:-1]
        found.append(np.abs(trios[zigzag & small]).min(axis=1))
    misses = np.concatenate(found)
    return 1.5 * float(np.quantile(misses, 0.95)) if len(misses) else 0.0
