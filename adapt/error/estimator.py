"""The Zienkiewicz-Zhu error estimator: element stresses against smoothed stresses."""

from dataclasses import dataclass, replace

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.model import Model
from gidcompat.model.results.solution import Smoothing
from gidcompat.solver.checks.array_checks import check_displacements
from gidcompat.solver.checks.model_checks import check_body
from gidcompat.solver.checks.overflow import finite, refusing_overflow
from gidcompat.solver.constitutive import Law
from gidcompat.solver.elements.batches import QuadraturePoints, product_points
from gidcompat.solver.smoothing.methods import Smoothed, smooth
from gidcompat.solver.thermal_strain import least_energies

_ROUNDING = 1e-14  # the rounding error of a displacement, relative to the largest one


@dataclass(frozen=True, eq=False)
class ErrorEstimate:
    """Errors in the energy norm, with s the elements' stress and s* the smoothed stress."""

    errors: Floats  # (cases, elements): e_i, the root of the integral of (s* - s)' D^-1 (s* - s)
    energies: Floats  # (cases, elements): the integral of s*' D^-1 s*

    @property
    def norms(self) -> Floats:
        """(cases,): u, the estimated norm of the exact solution."""
        return np.asarray(np.sqrt((self.energies + self.errors**2).sum(axis=1)))


def estimate(model: Model, displacements: Floats, smoothing: Smoothing) -> ErrorEstimate:
    """Estimate the error of ``displacements`` (cases, nodes, c), from mesh and materials alone.

    A load case whose error is mere rounding, as in a uniform field or a rigid motion, gets zeros.
    """
    check_body(model)
    check_displacements(model, displacements)
    return estimate_unchecked(model, displacements, smoothing)


def estimate_unchecked(model: Model, displacements: Floats, smoothing: Smoothing) -> ErrorEstimate:
    """``estimate``, for a model and displacements that the solver has checked already."""
    with refusing_overflow(model.mesh):
        found = _integrate_errors(smooth(model, displacements, smoothing))
        if model.is_heated:
            return replace(found, energies=found.energies + least_energies(model))
        return found


def _integrate_errors(field: Smoothed) -> ErrorEstimate:
    law, displacements = field.raw.law, field.raw.displacements
    squares, energies = np.empty((2, len(displacements), field.zones.mesh.element_count))
    stiffness = 0.0
    for at in product_points(field.zones.mesh):
        stiffness += _total_stiffness(law, at)
        for case, nodal in enumerate(field.stresses):
            smoothed = at.interpolate(nodal)
            difference = smoothed - field.raw.of_case(at, case)
            squares[case, at.batch.elements] = law.energies(at, difference)
            energies[case, at.batch.elements] = law.energies(at, smoothed)
    noise = stiffness * (_ROUNDING * np.abs(displacements).max(axis=(1, 2))) ** 2
    squares[squares.sum(axis=1) <= noise] = 0.0
    return ErrorEstimate(np.sqrt(finite(squares).clip(min=0.0)), finite(energies))


def _total_stiffness(law: Law, at: QuadraturePoints) -> float:
    """Roughly the energy that the elements would hold if their nodes moved at random by 1."""
    return float((np.trace(law.moduli(at))[0] * law.thickness(at)).sum())
