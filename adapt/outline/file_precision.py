"""The rounding error of a file's numbers, inferred from the numbers alone."""

from collections.abc import Sequence

import numpy as np

from gidcompat.adapt.outline.side_chains import chord_lengths, turning_angles
from gidcompat.model.arrays import Floats, extents, norm

_MOST_DIGITS = 13  # beyond these, printing cannot be told from a float's own rounding
_FLOAT_NOISE = 8 * np.finfo(np.float64).eps
# A last digit coarser than these is no rounding error: the drawing has round dimensions.
_DIGIT_PER_SIZE = 2e-3  # admits a part of a few millimetres, printed to five decimals of a metre
_DIGIT_PER_SIDE = 0.2  # keeps a fine mesh on whole numbers exact
_SCATTER_PER_SIDE = 5e-3  # a larger zigzag is the shape itself, such as rough terrain


def last_digits(values: Floats) -> Floats:
    """The place value of each number's last printed digit; 0 for zeros and unrounded numbers.

    All are assumed to share one format: a fixed count of significant digits, or of decimals.
    """
    size = np.abs(values[values != 0])
    place_values = np.zeros(values.shape)
    if not len(size):
        return place_values
    decade = 10.0 ** np.floor(np.log10(size * (1 + _FLOAT_NOISE)))
    for digits in range(_MOST_DIGITS):
        if _are_multiples(size, decade / 10**digits):
            break
    else:
        return place_values
    unit = decade / 10**digits
    finest = unit.max()
    while finest > unit.min() and not _are_multiples(size, finest):
        finest /= 10
    place_values[values != 0] = np.maximum(unit, finest)
    return place_values


def coordinate_noise(outlines: Sequence[Floats]) -> float:
    """How far rounding may have moved a point of these polylines off its true curve."""
    points = np.concatenate(outlines)
    side = float(np.median(np.concatenate([chord_lengths(outline) for outline in outlines])))
    size = float(extents(points).max())
    place_values = last_digits(points)
    coarsest = min(_DIGIT_PER_SIZE * size, _DIGIT_PER_SIDE * side)
    digit = float(place_values[place_values <= coarsest].max(initial=0))
    # Turning a rounded mesh, or changing its units, hides the digits but leaves the scatter.
    scatter = 0.0 if digit else _scatter(outlines)
    return max(1.5 * digit, scatter, _FLOAT_NOISE * float(np.abs(points).max()))


def _are_multiples(values: Floats, unit: Floats | float) -> bool:
    count = values / unit
    return bool((np.abs(count - np.round(count)) <= _FLOAT_NOISE * count).all())


def _scatter(outlines: Sequence[Floats]) -> float:
    """Coordinate noise, estimated from curvature that zigzags from node to node."""
    found = [np.zeros(0)]
    for outline in outlines:
        if len(outline) < 6:
            continue
        lengths = chord_lengths(outline)
        span = norm(outline[2:] - outline[:-2])
        curvature = 2 * np.sin(turning_angles(outline)) / np.maximum(span, lengths[1:] / 2)
        side = np.minimum(np.minimum(lengths[:-2], lengths[1:-1]), lengths[2:])
        offsets = np.diff(curvature) * side**2
        triples = np.lib.stride_tricks.sliding_window_view(offsets, 3)
        zigzag = (triples[:, 0] * triples[:, 1] < 0) & (triples[:, 1] * triples[:, 2] < 0)
        small = np.abs(triples).max(axis=1) < _SCATTER_PER_SIDE * side[1:-1]
        found.append(np.abs(triples[zigzag & small]).min(axis=1))
    amplitudes = np.concatenate(found)
    return 1.5 * float(np.quantile(amplitudes, 0.95)) if len(amplitudes) else 0.0
