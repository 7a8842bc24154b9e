"""The sizing strategies of CIMNE publication 211, which treat each element by itself.

A and B spread the error equally over the elements, and C over the area. AMG v1.0 has B and C.
"""

import numpy as np

from gidcompat.adapt.error.error_budget import ErrorBudget
from gidcompat.adapt.meshing.size_mesh import finest_size
from gidcompat.adapt.options import Options
from gidcompat.model.adapt_settings import Strategy
from gidcompat.model.arrays import Floats, extents, norm
from gidcompat.model.elements.element_quality import element_sizes
from gidcompat.model.mesh import Mesh

_DIMENSION = 2
_MIN_BETA = 1e-12  # an element with no error asks for a huge size, not an infinite one


def refinement_parameters(budget: ErrorBudget, strategy: Strategy) -> Floats:
    """(cases, elements): l_i xi_g, each element's error over its permissible error."""
    if strategy == "C":
        areas = np.abs(budget.mesh.signed_areas)
        return np.asarray(np.sqrt(budget.shares * areas.sum() / areas))
    return np.asarray(np.sqrt(budget.shares * budget.mesh.element_count))


def amg_sizes(budget: ErrorBudget, strategy: Strategy, target: float = 1.0) -> Floats:
    """The mean side length at which each element would bring xi_g to ``target`` in every case."""
    degree = budget.mesh.degree
    refinement = refinement_parameters(budget, strategy) / target
    beta = refinement ** (1 / degree)
    if strategy == "B":
        # xi_g^(1/m) l_i^local, with l_i = refinement / xi_g.
        local = 2 / (2 * degree + _DIMENSION)
        beta = (budget.by_case[:, None] / target) ** (1 / degree - local) * refinement**local
    return np.asarray(element_sizes(budget.mesh) / beta.max(axis=0).clip(min=_MIN_BETA))


def size_range(mesh: Mesh, options: Options) -> tuple[float, float]:
    """The smallest and the largest size: the user's, or else set by rounding and by the body."""
    extent = float(norm(extents(mesh.points)))
    smallest = max(options.min_size or 0.0, finest_size(mesh.points))
    return float(smallest), float(max(options.max_size or extent, smallest))
