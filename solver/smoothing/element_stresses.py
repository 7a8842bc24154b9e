"""The elements' own stresses, which jump from one element to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.loading.temperatures import Temperature
from gidcompat.model.model import Model
from gidcompat.solver.constitutive import Elasticity, Law, law_of
from gidcompat.solver.elements.batches import QuadraturePoints
from gidcompat.solver.thermal_strain import elastic_stresses, rises


@dataclass(frozen=True, eq=False)
class RawStresses:
    """All components of all load cases, side by side as columns that are smoothed alike."""

    law: Law
    displacements: Floats  # (cases, nodes, c)
    temperatures: Sequence[Sequence[Temperature]] = ()  # per case, if any case has some

    @classmethod
    def of(cls, model: Model, displacements: Floats, origins: Ints) -> Self:
        """On a mesh whose nodes are copies of the model's ``origins``."""
        temperatures = [
            [
                replace(each, rise=each.rise[origins])
                if isinstance(each.rise, np.ndarray)
                else each
                for each in case.temperatures
            ]
            for case in model.load_cases
        ]
        copies = displacements.take(origins, axis=1)
        return cls(law_of(model), copies, temperatures if any(temperatures) else ())

    @property
    def width(self) -> int:
        """Columns per case. zz is one of them where the other stresses alone do not give it."""
        analysis = self.law.analysis
        has_all = self.temperatures or self.law.varies
        return len(analysis.stress_names if has_all else analysis.strain_operator)

    @property
    def columns(self) -> int:
        return len(self.displacements) * self.width

    def of_case(self, points: QuadraturePoints, case: int) -> Floats:
        """(s, q, e)"""
        return elastic_stresses(self.law, points, self.displacements[case], self._heating(case))

    def at(self, points: QuadraturePoints) -> Floats:
        """(columns, q, e)"""
        columns = []
        for case in range(len(self.displacements)):
            columns.append(stresses := self.of_case(points, case))
            if isinstance(self.law, Elasticity) and len(stresses) < self.width:
                rise = rises(self._heating(case), points)
                columns.append(self.law.zz_stresses(points, stresses, rise)[None])
        return np.concatenate(columns)

    def _heating(self, case: int) -> Sequence[Temperature]:
        return self.temperatures[case] if self.temperatures else ()
