"""Data that may vary with position."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.errors import ModelError
from gidcompat.model.point_text import point_text

Field: TypeAlias = float | Callable[[Floats, Floats], ArrayLike]
"""A number, or a function of arrays ``x`` and ``y``."""

# An element's own rule stands unless it is this far out, so that textbook results are reproduced.
_MISSED = 0.01


def evaluate(field: Field, points: Floats) -> Floats:
    """The field at ``points`` (..., 2). A value that is not finite is an error."""
    values = _at(field, points)
    if not np.isfinite(values).all():
        name = getattr(field, "__name__", field)
        place = point_text(points[~np.isfinite(values)][0])
        raise ModelError(f"{name} is not a finite number at {place}")
    return values


def evaluate_all(fields: Sequence[Field], points: Floats) -> Floats:
    """Several fields at ``points`` (..., 2), stacked on the last axis."""
    return np.stack([evaluate(field, points) for field in fields], axis=-1)


def sample_all(fields: Sequence[Field], points: Floats) -> Floats:
    """As ``evaluate_all``, but NaN where a field has no value, as it may between chord and arc."""
    values = np.stack([_at(field, points) for field in fields], axis=-1)
    return np.where(np.isfinite(values), values, np.nan)


def scaled(field: Field, factor: float) -> Field:
    """A field times a number."""
    return _ScaledField(field, factor) if callable(field) else field * factor


@dataclass(frozen=True)
class _ScaledField:
    function: Callable[[Floats, Floats], ArrayLike]
    factor: float

    def __call__(self, x: Floats, y: Floats) -> ArrayLike:
        return np.multiply(self.function(x, y), self.factor)

    def __str__(self) -> str:
        return str(getattr(self.function, "__name__", self.function))


def is_missed(coarse: Floats, fine: Floats, magnitude: Floats) -> Bools:
    """Where a coarse rule's integral is far from a fine one's; ``magnitude`` is that of ``abs``."""
    return np.abs(coarse - fine) > _MISSED * magnitude


def _at(field: Field, points: Floats) -> Floats:
    if not callable(field):
        return np.full(points.shape[:-1], field, dtype=np.float64)
    with np.errstate(all="ignore"):
        given = field(points[..., 0], points[..., 1])
    return np.broadcast_to(np.asarray(given, dtype=np.float64), points.shape[:-1])
