"""The answers that share a place, with what refinement needs to know of them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from gidcompat.model.arrays import Floats, Ints, no_ints
from gidcompat.model.materials import material_name
from gidcompat.model.model import Model
from gidcompat.model.results.answer_places import case_names
from gidcompat.model.results.answers import Answer

# A component is judged against the largest at its place, and against no less than this share of
# the largest in its material, so that a zero asks for no endless precision.
LEAST_SCALE = 0.1
ROUNDING_ROOM = 1e6  # a value that is only rounding is judged against this many times it
_LEAST_BAR = 1e-9  # of the scale: rounding


@dataclass(frozen=True, eq=False)
class AnswerGroup:
    """The components of one vector or tensor, in one load case."""

    name: str
    source: Literal["displacement", "stress", "reaction"]
    case: int
    material: int | None
    at: Floats
    quantities: tuple[str, ...]
    values: Floats
    bars: Floats | None  # None if there is only one solution
    scales: Floats | float  # what the bars are judged against
    remark: str = ""  # why there is no exact value to converge to

    # A displacement or a reaction is a weighted sum over nodes of the uncut mesh; a stress, or its
    # integral, one over elements.
    places: Ints = field(default_factory=no_ints)
    weights: Floats | float = 1.0
    # The elements whose own roughness widens the bars, and by how much.
    rough_elements: Ints = field(default_factory=no_ints)
    roughness: Floats | float = 0.0

    excuse: str = ""  # becomes the remark if the bar is too wide
    note: str = ""  # why a value that is right may yet mislead
    drifts: bool = False  # slowly, with the mesh at a point support, whatever its bars say
    has_failed: bool = False  # to come within the accuracy

    @property
    def key(self) -> tuple[str, int, int | None, str]:
        """The same from one mesh to the next."""
        return self.name, self.case, self.material, self.quantities[0]

    @property
    def scale(self) -> float:
        """That of the first quantity."""
        return float(np.ravel(self.scales)[0])

    @property
    def relative_bar(self) -> float:
        """The widest bar, as a fraction of its scale."""
        assert self.bars is not None
        return float(np.max(self.bars / np.maximum(self.scales, np.finfo(float).tiny ** 0.5)))

    def answers(self, model: Model) -> Iterator[Answer]:
        material = None if self.material is None else material_name(model.materials[self.material])
        noise = _LEAST_BAR * np.broadcast_to(self.scales, self.values.shape)
        values = np.where(np.abs(self.values) > noise, self.values, 0.0).tolist()
        bars = [None] * len(values) if self.bars is None or self.remark else self.bars + noise
        x, y = np.where(np.abs(self.at) > 1e-12 * np.abs(self.at).max(), self.at, 0.0).tolist()
        remark = self.remark or "it did not come within the accuracy" * self.has_failed or self.note
        title = case_names(model)[self.case]
        for quantity, value, bar in zip(self.quantities, values, bars, strict=True):
            error = None if bar is None else float(bar)
            yield Answer(self.name, quantity, title, material, (x, y), value, error, remark)
