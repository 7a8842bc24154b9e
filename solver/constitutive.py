"""Constitutive laws, which give stress from strain: Hooke's, and Fourier's.

In the scalar problem "strain" is grad u and "stress" is K grad u. Axes are named as in
:mod:`gidcompat.solver.elements.batches`.
"""

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import cast

import numpy as np

from gidcompat.model.analysis_types import AnalysisType, PlaneElasticity
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.errors import ModelError
from gidcompat.model.hookes_law import Hooke, faults, hooke
from gidcompat.model.loading.spatial_fields import evaluate_all, sample_all
from gidcompat.model.materials import THIRD_AXIS, Conductor, Material, formula_place, material_name
from gidcompat.model.model import Model
from gidcompat.model.point_text import point_text
from gidcompat.solver.elements.batches import QuadraturePoints
from gidcompat.solver.elements.strain_operator import StrainOperator

_STAND_IN = Material(1.0, 0.0).constants  # in the table of uniform materials, for one that varies


class Law(ABC):
    """The constitutive matrix D of each material, and what follows from it."""

    varies = False  # whether ``reported`` would need the place too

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

    def thermal_stresses(self, at: QuadraturePoints) -> Floats:
        """(s, q or 1, e): D times the strain that one degree causes."""
        return np.zeros((len(self.analysis.strain_operator), 1, 1))

    def thermal_stresses_at(self, material: int, point: Floats) -> Floats:
        """(s,): the same for one material at one point."""
        return np.zeros(len(self.analysis.strain_operator))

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
    """Hooke's law, whose constants may vary with position."""

    def __init__(self, analysis: PlaneElasticity, materials: tuple[Material, ...]) -> None:
        super().__init__(analysis, np.array([each.thickness for each in materials], np.float64))
        materials = tuple(each.completed(analysis) for each in materials)
        self._kind, self._materials = analysis, materials
        self._varying = [index for index, each in enumerate(materials) if each.varies]
        self.varies = bool(self._varying)
        rows = [_STAND_IN if each.varies else each.constants for each in materials]
        self._uniform = _uniform_hooke(analysis, tuple(map(tuple, rows)))
        self._last: tuple[QuadraturePoints, Hooke] | None = None

    def moduli(self, at: QuadraturePoints) -> Floats:
        return self._part("moduli", at)

    def moduli_at(self, material: int, point: Floats) -> Floats:
        return self._at_point(material, point).moduli

    def compliances(self, at: QuadraturePoints) -> Floats:
        return self._part("compliances", at)

    def thermal_stresses(self, at: QuadraturePoints) -> Floats:
        return self._part("thermal_stresses", at)

    def thermal_stresses_at(self, material: int, point: Floats) -> Floats:
        return self._at_point(material, point).thermal_stresses

    def zz_stresses(self, at: QuadraturePoints, stresses: Floats, rises: Floats) -> Floats:
        """(q, e): in a plane body, from ``stresses`` (3, q, e) and the ``rises`` in temperature."""
        return np.asarray((self._part("zz_factors", at) * [*stresses, rises]).sum(axis=0))

    def reported(self, stresses: Floats, materials: Ints) -> Floats:
        if stresses.shape[1] == len(self.analysis.stress_names):
            return stresses
        factors = self._uniform.zz_factors[:3, 0].T.take(materials, axis=0)
        return np.column_stack([stresses, np.einsum("ns,ns->n", factors, stresses)])

    def _part(self, name: str, at: QuadraturePoints) -> Floats:
        if not self.varies:
            return np.asarray(getattr(self._uniform, name).take(_materials(at), axis=-1))
        if not self._last or self._last[0] is not at:
            self._last = at, self._evaluated(at)
        return np.asarray(getattr(self._last[1], name))

    def _evaluated(self, at: QuadraturePoints) -> Hooke:
        materials, count = _materials(at), len(at.rule.weights)
        parts = [part.take(materials, axis=-1).repeat(count, axis=-2) for part in self._uniform]
        for index in self._varying:
            material, chosen = self._materials[index], materials == index
            constants = evaluate_all(material.constants, points := at.points[:, chosen])
            for cause, impossible in faults(self._kind, constants).items():
                _refuse(points, impossible, material, cause, at)
            for part, own in zip(parts, hooke(self._kind, constants), strict=True):
                part[..., chosen] = own
        return Hooke(*parts)

    def _at_point(self, material: int, point: Floats) -> Hooke:
        """NaN where the constants are impossible, as a modulus of 0 at a soil's surface is."""
        uniform = Hooke(*(part[..., 0, material] for part in self._uniform))
        if material not in self._varying:
            return uniform
        constants = sample_all(self._materials[material].constants, point)
        if any(faults(self._kind, constants).values()) or np.isnan(constants).any():
            return Hooke(*(part * np.nan for part in uniform))
        return hooke(self._kind, constants)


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
            cause = "has a conductivity that is not positive definite"
            _refuse(points, impossible, conductor, cause, at)
        return values


@lru_cache(maxsize=8)  # every stage of a solve asks for the law again
def _uniform_hooke(analysis: PlaneElasticity, rows: tuple[tuple[float, ...], ...]) -> Hooke:
    return hooke(analysis, np.array([rows], dtype=np.float64))


def law_of(model: Model) -> Law:
    """The law of a model whose materials suit its analysis."""
    analysis = model.analysis_type
    if isinstance(analysis, PlaneElasticity):
        return Elasticity(analysis, cast(tuple[Material, ...], model.materials))
    return Conduction(analysis, cast(tuple[Conductor, ...], model.materials))


def assumed_constants(model: Model) -> tuple[str, ...]:
    """A note on the materials whose constants across the plane were not given, if any."""
    kind = model.analysis_type
    if not isinstance(kind, PlaneElasticity):
        return ()
    materials = cast(tuple[Material, ...], model.materials)
    names = ", ".join(material_name(each) for each in materials if each.lacks_third_axis(kind))
    return (f"Transverse isotropy is assumed for {names}: {THIRD_AXIS}.",) if names else ()


def times(matrices: Floats, vectors: Floats) -> Floats:
    """Matrices (s, t, q, e) times vectors (t, ..., q, e)."""
    return np.asarray(np.einsum("stqe,t...qe->s...qe", matrices, vectors))


def _materials(at: QuadraturePoints) -> Ints:
    return at.batch.mesh.materials[at.batch.elements]


def _refuse(
    points: Floats, wrong: Bools, material: Material | Conductor, cause: str, at: QuadraturePoints
) -> None:
    if wrong.any():
        cause = f"material {material.id} {cause} at {point_text(points[wrong][0])}"
        raise ModelError(cause, *formula_place(material) or (at.batch.mesh.path, None))
