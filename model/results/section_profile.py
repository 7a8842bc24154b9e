"""The stress or the flux along a section."""

from collections.abc import Mapping
from dataclasses import dataclass

from gidcompat.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class SectionProfile:
    """Samples in each piece of the line, one piece for each element that it passes through.

    Pieces keep their own ends, so that the stress can jump between materials and stop at holes.
    """

    name: str
    distances: Floats  # (pieces, samples): from the line's start
    points: Floats  # (pieces, samples, 2)
    materials: Ints  # (pieces,)
    on_cut: Mapping[str, Floats]  # each (cases, pieces, samples): what adds up to N and V, or flow
    others: Mapping[str, Floats]  # the same in global axes, and what follows from them
