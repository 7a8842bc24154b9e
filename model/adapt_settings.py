"""Adaptivity settings that a model file may carry."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Strategy: TypeAlias = Literal["optimal", "A", "B", "C"]
TriangleKind: TypeAlias = Literal["T3", "T6"]

ETA = 10.0
MAX_CYCLES = 12
MAX_ELEMENTS = 1_000_000


@dataclass(frozen=True)
class AdaptSettings:
    """What a file asks of the adaptive loop. Arguments override it; None leaves the default."""

    eta: float | None = None  # percent
    strategy: Strategy | None = None
    element: TriangleKind | None = None
    min_size: float | None = None  # mean side lengths
    max_size: float | None = None
