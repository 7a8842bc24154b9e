"""A point as messages print it."""

import math
from collections.abc import Iterable

_DIGITS = 6  # as in the format g
_DECIMALS = 3  # kept however far the point is from the origin: a millimetre on a survey grid
_MOST_DIGITS = 15
_RESOLUTION = 1e-4  # of the body's extent


def point_text(point: Iterable[float], extent: float | None = None) -> str:
    """``(x, y)``, with digits enough to tell the point from its neighbours, also far from (0, 0).

    ``extent`` is the size of the body, or the distance to the nearest point that must read
    differently. Without it there are six digits, and no fewer than three decimals.
    """
    return f"({', '.join(coordinate_text(float(value), extent) for value in point)})"


def coordinate_text(value: float, extent: float | None = None) -> str:
    """One coordinate of such a point."""
    decimals = _DECIMALS
    if extent is not None and 0 < extent < math.inf:
        decimals = math.ceil(-math.log10(extent) - math.log10(_RESOLUTION))
    whole = math.floor(math.log10(abs(value))) + 1 if value and math.isfinite(value) else 0
    digits = max(_DIGITS, whole + max(decimals, 0)) if whole <= _MOST_DIGITS else _DIGITS
    return f"{value + 0.0:.{min(digits, _MOST_DIGITS)}g}"
