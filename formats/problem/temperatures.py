"""The problem file's ``temperature``: a rise, or the solution of a heat problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gidcompat.formats.convert.named_sets import NamedSets
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.model.loading.temperatures import Temperature
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.problem import Problem, SteadyTemperature


@dataclass(frozen=True)
class TemperatureReader:
    places: NamedSets
    materials: Sequence[Material | Conductor]
    read_heat: Callable[[Entry], Problem]  # the file that an entry names

    def read(self, entry: Entry, regions: Sequence[str]) -> Temperature:
        heated = self._materials_of(entry, regions)
        if not any(isinstance(m := self.materials[k], Material) and m.expands for k in heated):
            raise entry.error("needs a material with an expansion")
        chosen = None if len(heated) == len(self.materials) else heated
        if not isinstance(entry.value, dict):
            return Temperature(entry.field(), chosen)
        entry.allow("from", "reference")
        if not entry["reference"]:
            raise entry["reference"].mismatch("the temperature at which the body is free of stress")
        heat = SteadyTemperature(self.read_heat(entry["from"]), entry["reference"].number())
        return Temperature(heat, chosen)

    def _materials_of(self, entry: Entry, regions: Sequence[str]) -> tuple[int, ...]:
        """Stress may jump only between materials, so a temperature takes each one whole."""
        every = np.asarray(self.places.domain.materials)
        members = np.concatenate([self.places.members(name) for name in regions])
        if np.isin(np.delete(every, members), every[members]).any():
            raise entry.error(
                "acts on only some regions of a material: give those a material of their own, "
                "which may have the same constants"
            )
        return tuple(np.unique(every[members]).tolist())
