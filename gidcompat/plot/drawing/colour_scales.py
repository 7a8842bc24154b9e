"""Colour scales: bands between round numbers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgba
from matplotlib.ticker import MaxNLocator

from gidcompat.model.arrays import Floats, Ints

_BANDS, _SIZE_BANDS = 24, 16
_OFF_SCALE = to_rgba("#00d9d9"), to_rgba("#e6199b")  # in no colour map, so they stand out
_UNIFORM = 2e-6  # a smaller relative range is only the rounding of a file's seven digits
# A spike would leave the rest of the body in one colour. So the extreme _TAIL of the area at each
# end is cut off, if the rest spans under _MIN_BULK_RANGE of the range. Around a hole the rest
# spans a third, so a real stress concentration stays on the scale.
_TAIL, _MIN_BULK_RANGE = 0.005, 0.2
_HEADROOM = 0.15  # widens a cut scale by this fraction, since a smooth peak lies in the tail too
_SLACK = 1e-9  # fraction of a band: a value on a level gets one colour, however it was rounded
_DISTORTIONS = (2, 2.1, 2.25, 2.5, 3, 4, 5, 10, 15)
_SHARES_OF_LIMIT = (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 4, 8)
_STRIDES = (2, 4, 5, 10, _BANDS)
_MANTISSAS = ((1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1,))


@dataclass(frozen=True, eq=False)
class Scale:
    levels: Floats
    colours: Floats  # (bands, 4)
    below: bool = False  # whether some value is off that end
    above: bool = False

    @property
    def bounds(self) -> Floats:
        """The levels plus slack. A band includes its upper level; the first, its lower too."""
        slack = _SLACK * np.diff(self.levels).min()
        return np.append(self.levels[0] - slack, self.levels[1:] + slack)

    @property
    def palette(self) -> Floats:
        """The colours, with one more at either end for what is off the scale."""
        under = _OFF_SCALE[0] if self.below else self.colours[0]
        return np.vstack([under, self.colours, _OFF_SCALE[1] if self.above else self.colours[-1]])

    def over(self, values: Floats) -> "Scale":
        """A copy whose ``below`` and ``above`` say whether ``values`` pass its ends."""
        low, *_, high = self.bounds
        return replace(self, below=bool(values.min() < low), above=bool(values.max() > high))

    def ticks(self, most: int) -> Floats:
        """At most about ``most`` levels to label; the roundest, if the bands are equal."""
        if len(self.levels) == 2:
            return np.asarray(self.levels.mean(keepdims=True))
        widths, stride = np.diff(self.levels), math.ceil(len(self.colours) / max(most, 2))
        if stride == 1 or not is_uniform(widths[1:-1].min(), widths[1:-1].max()):
            return self.levels[::stride]
        stride = next(each for each in _STRIDES if each >= stride)
        steps = self.levels / widths[1] / stride
        return np.asarray(self.levels[np.abs(steps - steps.round()) < 1e-3])

    def bands(self, values: Floats) -> Ints:
        """Each value's row in the palette."""
        return np.searchsorted(self.bounds, values)


# Makes a scale from finite values, their tributary areas, and whether their sign matters.
ScaleRule: TypeAlias = Callable[[Floats, Floats, bool], Scale]


def by_range(values: Floats, areas: Floats, signed: bool) -> Scale:
    """Equal bands over the values, less any sharp peak that would leave the rest one colour."""
    low, high = range_without_spikes(values, areas)
    if is_uniform(low, high):
        middle, half = float(f"{(low + high) / 2:.6g}"), abs(high) / 100 or 1
        return _coloured(np.array([middle - half, middle + half]), signed)
    return _coloured(_round_levels(low, high), signed)


def between(low: float, high: float, signed: bool) -> Scale:
    levels = _round_levels(low, high)
    room = (levels[1] - levels[0]) / 4
    inner = levels[(levels > low + room) & (levels < high - room)]
    return _coloured(np.array([low, *inner, high]), signed)


def by_ratio(values: Floats, areas: Floats, signed: bool) -> Scale:
    """Logarithmic bands, for element sizes."""
    low, high = values.min(), values.max()
    if low <= 0 or high < 4 * low:
        return by_range(values, np.zeros_like(areas), signed)
    decades = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for mantissas in _MANTISSAS:
        levels = np.outer(decades, mantissas).ravel()
        levels = levels[max((levels <= low).sum() - 1, 0) : (levels < high).sum() + 1]
        if len(levels) <= _SIZE_BANDS + 1:
            break
    return Scale(levels, _sequential(len(levels) - 1))


def of_distortion(values: Floats, areas: Floats, signed: bool) -> Scale:
    """Fixed levels, so that pictures of two meshes can be compared."""
    levels = _extended(np.array(_DISTORTIONS), values)
    colours = colormaps["magma_r"](np.array([0.01, 0.04, 0.08, 0.13, 0.2, 0.28, 0.5, 0.7, 0.9]))
    return Scale(levels, colours[: len(levels) - 1])


def around_limit(limit: float) -> ScaleRule:
    """Blue up to ``limit``, and red beyond."""
    colours = _diverging(np.array([-0.8, -0.58, -0.36, -0.14, 0.2, 0.42, 0.64, 0.82, 1]))

    def rule(values: Floats, areas: Floats, signed: bool) -> Scale:
        levels = _extended(limit * np.array(_SHARES_OF_LIMIT), values)
        return Scale(levels, colours[: len(levels) - 1])

    return rule


def range_without_spikes(values: Floats, areas: Floats) -> tuple[float, float]:
    """The range of the values, without any spike: see ``_TAIL``."""
    low, high = float(values.min()), float(values.max())
    if not areas.any():
        return low, high
    tails = [_TAIL, 1 - _TAIL]
    first, last = np.quantile(values, tails, weights=areas, method="inverted_cdf").tolist()
    if not _UNIFORM * (high - low) < last - first < _MIN_BULK_RANGE * (high - low):
        return low, high
    span = last - first
    lowest = first - _HEADROOM * span if first - low > span / 2 else low
    highest = last + _HEADROOM * span if high - last > span / 2 else high
    return lowest, highest


def is_uniform(low: float, high: float) -> bool:
    return high - low <= _UNIFORM * max(abs(low), abs(high))


def _extended(levels: Floats, values: Floats) -> Floats:
    """Fixed levels, with one more if some value lies beyond them."""
    if values.max() <= levels[-1]:
        return levels
    unit = 10.0 ** math.floor(math.log10(values.max()))
    return np.append(levels, math.ceil(values.max() / unit) * unit)


def _round_levels(low: float, high: float) -> Floats:
    # The locator takes very small numbers for zero.
    unit = 10.0 ** math.floor(math.log10(high - low))
    locator = MaxNLocator(_BANDS, steps=[1, 2, 2.5, 5, 10])
    return np.asarray(np.multiply(locator.tick_values(low / unit, high / unit), unit))


def _coloured(levels: Floats, signed: bool) -> Scale:
    middles = (levels[:-1] + levels[1:]) / 2
    if signed or levels[0] < 0 < levels[-1]:
        return Scale(levels, _diverging(middles / np.abs(levels).max()))
    return Scale(levels, _sequential(len(middles)))


def _sequential(count: int) -> Floats:
    return np.asarray(colormaps["viridis"](np.linspace(0.12, 1, count) if count > 1 else [0.55]))


def _diverging(shares: Floats) -> Floats:
    """White at 0, blue at -1 and red at 1."""
    return np.asarray(colormaps["RdBu_r"](0.5 + 0.47 * shares))
