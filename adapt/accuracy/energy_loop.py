"""Solutions of high degree that are accurate everywhere, rather than at the answers."""

import numpy as np

from gidcompat.adapt.accuracy.graded_mesh import GradedMesh
from gidcompat.adapt.accuracy.trial import DEGREES, Trial, share_of
from gidcompat.adapt.answers.collect import AnswerSheet
from gidcompat.adapt.initial_model import geometry_problem
from gidcompat.adapt.meshing.raise_degree import model_of_degree
from gidcompat.adapt.options import Options
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.model.problem import Problem
from gidcompat.solver.solve import solve

_FIRST_COUNT, _LARGEST_COUNT = 60, 10_000  # triangles
_MOST_CYCLES = 8


def refine_for_energy(given: Problem, eta: float) -> tuple[AnswerSheet, float]:
    """The solutions in each of the ``DEGREES``, and the error in percent: ``eta`` if it can be."""
    problem, mesher, _ = geometry_problem(given, Options.over(None, {"element": "T3"}))
    mesh, binding = mesher.uniform(_FIRST_COUNT, None)
    first = solve(model_of_degree(problem, mesh, binding, DEGREES[-1]))
    regularity = PointRegularity.of(problem, binding, first)
    graded = GradedMesh.first(mesh, binding, regularity.rates.min(axis=0), eta / 100, None)
    for _ in range(_MOST_CYCLES):
        trial = Trial(problem, graded.skeleton, regularity, eta / 100)
        shares = trial.energy_shares.max(axis=0)
        if (error := 100 * float(np.sqrt(shares.sum()))) <= eta:
            break
        graded = graded.refined(shares / share_of(shares, (eta / 100) ** 2 / 2))
        if not len(shares) < graded.skeleton.mesh.element_count <= _LARGEST_COUNT:
            break
    return trial.sheet, error
