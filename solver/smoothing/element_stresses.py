"""The elements' own stresses, which jump from one element to the next."""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.solver.constitutive import Law
from gidcompat.solver.elements.batches import QuadraturePoints


@dataclass(frozen=True, eq=False)
class RawStresses:
    """All components of all load cases, side by side as columns that are smoothed alike."""

    law: Law
    displacements: Floats  # (cases, nodes, c)

    @property
    def columns(self) -> int:
        return len(self.displacements) * len(self.law.analysis.strain_operator)

    def at(self, points: QuadraturePoints) -> Floats:
        """(columns, q, e)"""
        return np.concatenate([self.law.stresses(points, case) for case in self.displacements])
