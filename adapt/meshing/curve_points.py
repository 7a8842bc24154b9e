"""Points on a geometry's curves, for sides that are sorted by curve."""

from collections.abc import Callable

import numpy as np

from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.curves.curve_shapes import Arc, Line, Shape
from gidcompat.model.geometry import Geometry

_EVEN = 0.75  # the shortest of a side's pieces over the longest, above which none is moved
_SEARCH = np.linspace(0, 1, 17)
_SEARCHES = 3  # and then a secant, which leaves about 1e-8 of the interval


def curve_spans(geometry: Geometry, curves: Ints) -> list[slice]:
    """The slice that each of the geometry's curves takes of the sorted array ``curves``."""
    bounds = np.searchsorted(curves, np.arange(len(geometry.curves) + 1)).tolist()
    return list(map(slice, bounds[:-1], bounds[1:]))


def on_curves(geometry: Geometry, curves: Ints, t: Floats) -> Floats:
    """The points at parameters ``t`` of the sorted ``curves``."""
    points = np.empty((*t.shape, 2))
    for curve, span in zip(geometry.curves, curve_spans(geometry, curves), strict=True):
        if span.start < span.stop:
            points[span] = curve.shape.at(t[span])
    return points


def even_parameters(geometry: Geometry, curves: Ints, ends: Floats, pieces: int) -> Floats:
    """(sides, pieces + 1): the parameters that cut sides between ``ends`` into like pieces.

    Equal steps of the parameter are the most accurate, but where a curve's speed varies much
    they would fold an element. There the steps are equal along the chord.
    """
    fractions = np.linspace(0, 1, pieces + 1)
    t = ends @ [1 - fractions, fractions]
    if all(_has_one_speed(curve.shape) for curve in geometry.curves):
        return t
    points = on_curves(geometry, curves, t)
    steps = norm(np.diff(points, axis=1))
    uneven = steps.min(axis=1) < _EVEN * steps.max(axis=1)
    if uneven.any():
        start, end = points[uneven, None, :1], points[uneven, None, -1:]
        chord = (end - start) / norm(end - start)[..., None] ** 2

        def ahead(trial: Floats) -> Floats:
            along = ((on_curves(geometry, curves[uneven], trial) - start) * chord).sum(axis=-1)
            return np.asarray(along - fractions[1:-1, None])

        t[uneven, 1:-1] = rising_root(ahead, ends[uneven, None].repeat(pieces - 1, axis=1))
    return t


def _has_one_speed(shape: Shape) -> bool:
    return isinstance(shape, Line) or (isinstance(shape, Arc) and shape.radii[0] == shape.radii[1])


def rising_root(function: Callable[[Floats], Floats], brackets: Floats) -> Floats:
    """(...): the zero in each of the ``brackets`` (..., 2). ``function`` maps arrays (..., n)."""
    for _ in range(_SEARCHES):
        trials = brackets @ [1 - _SEARCH, _SEARCH]
        values = function(trials)
        around = (values[..., 1:-1] < 0).sum(axis=-1, keepdims=True) + np.arange(2)
        brackets = np.take_along_axis(trials, around, axis=-1)
    low, high = np.moveaxis(np.take_along_axis(values, around, axis=-1), -1, 0)
    share = np.divide(low, low - high, out=np.zeros_like(low), where=low < high).clip(0, 1)
    return np.asarray(brackets[..., 0] + share * np.diff(brackets)[..., 0])
