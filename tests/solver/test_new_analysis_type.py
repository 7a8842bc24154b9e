"""The solver needs only one class to take a new type of analysis. Axisymmetry is the trial."""

import numpy as np
import pytest

from gidcompat import Load, Loading, Material, ModelError, Problem, Spring, Support, solve
from gidcompat.model.analysis_types import ANALYSIS_TYPES, PLANE_STRAIN, PlaneElasticity
from gidcompat.solver.true_error import true_error
from meshes import grid


class Revolved(PlaneElasticity):
    strain_operator = np.concatenate([PLANE_STRAIN.strain_operator, np.zeros((1, 2, 2))])
    can_rotate = False
    free_motion_message = "it can slide along its axis"

    def value_operator(self, at):
        operator = np.zeros((4, 2, *at.points.shape[:-1]))
        operator[3, 0] = 1 / at.points[..., 0]
        return operator

    def integration_weights(self, thickness, at):
        return 2 * np.pi * at.points[..., 0]

    def rigid_motions(self, offsets):
        return np.tile([[0.0], [1.0]], (len(offsets), 1, 1))

    def hooke(self, young, poisson):
        direct = np.array([1, 1, 0, 1])
        shear = np.diag(2 - direct) * (1 + poisson[:, None, None])
        inverse = (shear - np.outer(direct, direct) * poisson[:, None, None]) / young[:, None, None]
        return np.linalg.inv(inverse).T, inverse.T

    def with_zz(self, stresses, poisson):
        return stresses


@pytest.fixture
def tube(monkeypatch):
    """Radii 1 and 2, and length 1."""
    monkeypatch.setitem(ANALYSIS_TYPES, "revolved", Revolved("revolved", is_confined=True))
    mesh = grid("Q8", 12, 1, lambda u, v: (1 + u, v))
    return lambda **given: Problem(mesh, (Material(1, 0.3, weight=2),), "revolved", **given)


def test_a_tube_under_pressure_has_lames_solution(tube):
    pressure = Loading((Load("left", (3.0, 0.0), "local"),))
    solution = solve(tube(supports=(Support("bottom", (None, 0.0)),), loadings=(pressure,)))
    radius = solution.model.mesh.points[:, 0]
    np.testing.assert_allclose(solution.stresses[0, :, 3], 1 + 4 / radius**2, rtol=3e-3)
    exact = (lambda r, z: 0.7 * r + 1.3 * 4 / r, lambda r, z: -0.6 * z)
    assert true_error(solution.model, solution.displacements[0], exact).relative_energy < 2e-3


def test_a_foundation_carries_the_weight_of_the_whole_ring(tube):
    springs, loadings = (Spring("bottom", (0.0, 1e-3)),), (Loading(self_weight=True),)
    solution = solve(tube(springs=springs, loadings=loadings))
    assert solution.reactions[0, :, 1].sum() == pytest.approx(2 * 3 * np.pi)
    assert solution.displacements[0, :, 1] == pytest.approx(-2 / 1e-3, rel=1e-3)


def test_its_own_free_motion_is_named(tube):
    with pytest.raises(ModelError, match="slide along its axis"):
        solve(tube())
