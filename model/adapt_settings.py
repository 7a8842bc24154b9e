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
    """A model's own defaults for `solve_adaptive`, whose arguments override them.

    Attributes
    ----------
    eta : float or None
        The permissible error, in percent of the energy norm.
    strategy : {"optimal", "A", "B", "C"} or None
        How errors become element sizes.
    element : {"T3", "T6"} or None
        The element of new meshes.
    min_size, max_size : float or None
        Limits on the mean side length, in the model's unit of length.
    accuracy : float or None
        Of every answer, in percent.

    Examples
    --------
    >>> from gidcompat import AdaptSettings
    >>> AdaptSettings(eta=2, element="T6").eta
    2
    """

    eta: float | None = None
    strategy: Strategy | None = None
    element: TriangleKind | None = None
    min_size: float | None = None
    max_size: float | None = None
    accuracy: float | None = None
