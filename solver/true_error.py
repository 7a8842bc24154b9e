"""The true error of a solution, where the exact one is known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.spatial_fields import Field, evaluate_all
from gidcompat.model.model import Model
from gidcompat.solver.constitutive import law_of, times
from gidcompat.solver.elements import quadrature
from gidcompat.solver.elements.batches import QuadraturePoints, batches
from gidcompat.solver.elements.strain_operator import StrainOperator

_EXTRA_POINTS = 2  # each way, beyond the degree
# In natural coordinates: small enough that differences never cross a slit or an interface.
_STEP = 1e-3


@dataclass(frozen=True)
class TrueError:
    """Norms of the error. The relative ones are fractions of the exact solution's norm."""

    energy: float
    l2: float
    relative_energy: float
    relative_l2: float


def true_error(model: Model, displacements: Floats, exact: Sequence[Field]) -> TrueError:
    """Compare ``displacements`` (nodes, c) with the ``exact`` ones, a field per dof."""
    if len(exact) != model.components:
        cause = f"the exact solution has {len(exact)} values, not {model.components}"
        raise ModelError(cause, model.mesh.path)
    law = law_of(model)
    squares = np.zeros((2, 2))  # energy and L2, of the error and of the exact solution
    for batch in batches(model.mesh):
        rule = quadrature.triangle if batch.element.is_triangle else quadrature.square
        at = QuadraturePoints(batch, rule(max(model.mesh.degree, 2) + _EXTRA_POINTS))
        values = np.moveaxis(evaluate_all(exact, at.points), -1, 0)
        operator = StrainOperator(model.analysis_type, at)
        strains = operator.strains_of_field(_exact_gradients(at, exact), values)
        stresses = times(law.moduli(at), strains)
        errors = stresses - law.stresses(at, displacements), values - at.interpolate(displacements)
        for column, (stress, value) in enumerate([errors, (stresses, values)]):
            squares[:, column] += law.energies(at, stress).sum(), (value**2 * at.areas).sum()
    (energy, exact_energy), (l2, exact_l2) = np.sqrt(squares).tolist()
    return TrueError(energy, l2, _ratio(energy, exact_energy), _ratio(l2, exact_l2))


def _exact_gradients(at: QuadraturePoints, exact: Sequence[Field]) -> Floats:
    """(c, i, q, e), by central differences of fourth order along the natural axes."""
    own = []
    for step in _STEP * at.batch.jacobians(at.rule.points).transpose(1, 2, 3, 0):
        near, far = (
            evaluate_all(exact, at.points + k * step) - evaluate_all(exact, at.points - k * step)
            for k in (1, 2)
        )
        own.append((8 * near - far) / (12 * _STEP))
    return np.asarray(np.einsum("kqec,kiqe->ciqe", own, at.inverse_jacobians))


def _ratio(part: float, whole: float) -> float:
    if whole:
        return part / whole
    return float("inf") if part else 0.0
