"""The options of the adaptive loop, and the checks on their values."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self, get_args

from gidcompat.model.adapt_settings import (
    ETA,
    MAX_CYCLES,
    MAX_ELEMENTS,
    AdaptSettings,
    Strategy,
    TriangleKind,
)
from gidcompat.model.errors import GidCompatError
from gidcompat.model.results.solution import Smoothing

_MIN_ETA = 1e-9  # percent; a smaller error is lost in rounding
_MIN_ACCURACY = 1e-5


@dataclass(frozen=True)
class Options:
    """See :func:`gidcompat.solve_adaptive`."""

    eta: float = ETA
    strategy: Strategy = "optimal"
    element: TriangleKind | None = None
    min_size: float | None = None
    max_size: float | None = None
    max_cycles: int = MAX_CYCLES
    max_elements: int = MAX_ELEMENTS
    local_limit: float | None = None
    corner_angle: float | None = None
    smoothing: Smoothing | None = None
    accuracy: float | None = None

    @classmethod
    def over(
        cls, settings: AdaptSettings | None, given: Mapping[str, Any], **defaults: Any
    ) -> Self:
        """Merge options: ``given`` overrides a file's ``settings``, which override ``defaults``.

        Values of None, and keys that are not options, are ignored.
        """
        names = {field.name for field in fields(cls)}
        chosen = [*asdict(settings or AdaptSettings()).items(), *given.items()]
        return cls(**defaults | {k: v for k, v in chosen if k in names and v is not None})

    def __post_init__(self) -> None:
        if not _MIN_ETA <= self.eta < 100:
            cause = f"eta is {self.eta:g}, but is in percent: between {_MIN_ETA:g} and 100"
            raise GidCompatError(cause)
        if self.accuracy is not None and not _MIN_ACCURACY <= self.accuracy < 100:
            cause = f"the accuracy is {self.accuracy:g}, but is in percent"
            raise GidCompatError(f"{cause}: between {_MIN_ACCURACY:g} and 100")
        _check_choice("strategy", self.strategy, get_args(Strategy))
        _check_choice("element", self.element or "T3", get_args(TriangleKind))
        _check_choice("smoothing", self.smoothing or "spr", get_args(Smoothing))
        positive = {
            "the minimum size": self.min_size,
            "the maximum size": self.max_size,
            "the element limit": self.max_elements,
            "the local limit": self.local_limit,
        }
        for name, value in positive.items():
            if value is not None and not 0 < value < math.inf:
                raise GidCompatError(f"{name} is {value:g}, but must be a positive number")
        if self.min_size and self.max_size and self.min_size > self.max_size:
            raise GidCompatError("the minimum size is larger than the maximum size")
        if self.max_cycles < 0:
            raise GidCompatError("the number of cycles cannot be negative")
        if not 0 <= (self.corner_angle or 0) <= 180:
            raise GidCompatError("the corner angle must lie between 0 and 180 degrees")


def _check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise GidCompatError(f"{name} is {value!r}, but must be one of {', '.join(choices)}")
