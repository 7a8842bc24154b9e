"""Constitutive laws, which give stress from strain: Hooke's, and Fourier's.

In the scalar problem "strain" is grad u and "stress" is K grad u. Axes are named as in
:mod:`gidcompat.solver.elements.batches`.
"""

from abc import ABC, abstractmethod
from typing import cast

import numpy as np

from gidcompat.model.analysis_types import AnalysisType, PlaneElasticity
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.errors import ModelError
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.model import Model
from gidcompat.model.spatial_fields import evaluate_all, sample_all
from gidcompat.solver.elements.batches import QuadraturePoints
from gidcompat.solver.elements.strain_operator import StrainOperator


class Law(ABC):
    """The constitutive matrix D of each material, and what follows from it."""

    def __init__(self, analysis: AnalysisType, thicknesses: Floats) -> None:
        """``thicknesses`` has one for each material."""
        self.analysis = analysis
        self.thicknesses = thicknesses

    @abstractmethod
    def moduli(self, at: QuadraturePoints) -> Floats:
        """(s, s, q or 1, e): the matrix D."""

    @abstractmethod
    def moduli_at(self, material: int, point: Floats) -> Floats:
        """(s, s): the matrix D of one material at one point."""

    @abstractmethod
    def compliances(self, at: QuadraturePoints) -> Floats:
        """The inverse of ``moduli``."""

    @abstractmethod
    def reported(self, stresses: Floats, materials: Ints) -> Floats:
        """``stresses`` (rows, s) with the columns and the sign of ``Solution.stresses``."""

    def thickness(self, at: QuadraturePoints) -> Floats:
        """(e,) or (q, e): the extent across the plane, which weights every integral."""
        return self.analysis.integration_weights(self.thicknesses[_materials(at)], at)

    def stresses(self, at: QuadraturePoints, displacements: Floats) -> Floats:
        """(s, q, e): ``D @ B @ u``, for nodal displacements (nodes, c)."""
        return times(self.moduli(at), StrainOperator(self.analysis, at).strains(displacements))

    def energies(self, at: QuadraturePoints, stresses: Floats) -> Floats:
        """(e,): twice each element's energy, the integral of ``s.T @ inv(D) @ s``."""
        density = (stresses * times(self.compliances(at), stresses)).sum(axis=0)
        return np.asarray((density * at.areas * self.thickness(at)).sum(axis=0))


class Elasticity(Law):
    """Hooke's law for isotropic materials."""

    def __init__(self, analysis: PlaneElasticity, materials: tuple[Material, ...]) -> None:
        young, poisson, thicknesses = np.array(
            [(each.young, each.poisson, each.thickness) for each in materials], dtype=np.float64
        ).T
        super().__init__(analysis, thicknesses)
        self._with_zz, self._poisson = analysis.with_zz, poisson
        self._moduli, self._compliances = (d[:, :, None] for d in analysis.hooke(young, poisson))

    def moduli(self, at: QuadraturePoints) -> Floats:
        return self._moduli.take(_materials(at), axis=-1)

    def moduli_at(self, material: int, point: Floats) -> Floats:
        return self._moduli[:, :, 0, material]

    def compliances(self, at: QuadraturePoints) -> Floats:
        return self._compliances.take(_materials(at), axis=-1)

    def reported(self, stresses: Floats, materials: Ints) -> Floats:
        return self._with_zz(stresses, self._poisson[materials])


class Conduction(Law):
    """Fourier's law, whose conductivity may vary with position."""

    def __init__(self, analysis: AnalysisType, materials: tuple[Conductor, ...]) -> None:
        super().__init__(analysis, np.ones(len(materials)))
        self._conductors = materials

    def moduli(self, at: QuadraturePoints) -> Floats:
        xx, yy, xy = self._conductivities(at)
        return np.array([[xx, xy], [xy, yy]])

    def moduli_at(self, material: int, point: Floats) -> Floats:
        conductor = self._conductors[material]
        xx, yy, xy = sample_all((conductor.xx, conductor.yy, conductor.xy), point)
        return np.array([[xx, xy], [xy, yy]])

    def compliances(self, at: QuadraturePoints) -> Floats:
        xx, yy, xy = self._conductivities(at)
        return np.asarray(np.array([[yy, -xy], [-xy, xx]]) / (xx * yy - xy**2))

    def reported(self, stresses: Floats, materials: Ints) -> Floats:
        return -stresses

    def _conductivities(self, at: QuadraturePoints) -> Floats:
        materials = _materials(at)
        values = np.empty((3, *at.points.shape[:-1]))
        for index in np.flatnonzero(np.bincount(materials)):
            conductor, chosen = self._conductors[index], materials == index
            points = at.points[:, chosen]
            given = evaluate_all((conductor.xx, conductor.yy, conductor.xy), points)
            xx, yy, xy = values[..., chosen] = np.moveaxis(given, -1, 0)
            impossible = (xx <= 0) | (xx * yy <= xy**2)
            if impossible.any():
                x, y = points[impossible][0]
                raise ModelError(
                    f"material {conductor.id} has a conductivity that is not positive definite "
                    f"at ({x:g}, {y:g})",
                    at.batch.mesh.path,
                )
        return values


def law_of(model: Model) -> Law:
    """The law of a model whose materials suit its analysis."""
    analysis = model.analysis_type
    if isinstance(analysis, PlaneElasticity):
        return Elasticity(analysis, cast(tuple[Material, ...], model.materials))
    return Conduction(analysis, cast(tuple[Conductor, ...], model.materials))


def times(matrices: Floats, vectors: Floats) -> Floats:
    """Matrices (s, t, q, e) times vectors (t, ..., q, e)."""
    return np.asarray(np.einsum("stqe,t...qe->s...qe", matrices, vectors))


def _materials(at: QuadraturePoints) -> Ints:
    return at.batch.mesh.materials[at.batch.elements]
