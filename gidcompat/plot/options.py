"""How the user wants a picture drawn."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.errors import GidCompatError

_LARGEST = 1e100  # keeps matplotlib's arithmetic from overflowing


@dataclass(frozen=True)
class PlotOptions:
    """An option that is None takes the picture's own default."""

    limits: tuple[float, float] | None = None  # of the colour scale
    magnify: float | None = None
    edges: bool | None = None
    numbers: bool = False
    window: tuple[float, float, float, float] | None = None  # x0, y0, x1, y1
    line: tuple[Point, Point] | None = None  # with one, a field is a graph along it

    def __post_init__(self) -> None:
        if self.limits is not None and not _is_range(*self.limits):
            raise GidCompatError("the limits must be two finite numbers, the lower first")
        if self.window is not None and not all(_is_range(*self.window[k::2]) for k in (0, 1)):
            raise GidCompatError("the window runs from its lower left to its upper right corner")
        if self.magnify is not None and not abs(self.magnify) < math.sqrt(_LARGEST):
            raise GidCompatError(f"displacements cannot be magnified by {self.magnify:g}")


def checked_points(given: ArrayLike, shape: tuple[int, ...], cause: str) -> Floats:
    """Finite coordinates in that ``shape``, or else an error with that ``cause``."""
    with suppress(TypeError, ValueError):
        points = np.array(given, dtype=np.float64).reshape(shape)
        if (np.abs(points) < _LARGEST).all():
            return points
    raise GidCompatError(cause)


def _is_range(low: float, high: float) -> bool:
    """Whether these can be the ends of an axis."""
    size = max(abs(low), abs(high))
    return 1 / _LARGEST < size < _LARGEST and high - low > 1e-12 * size
