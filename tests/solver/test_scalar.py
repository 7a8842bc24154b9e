"""The scalar problem -div(K grad u) = f."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gidcompat import ModelError
from gidcompat.model.materials import Conductor
from gidcompat.model.problem import Load, Spring, Support
from gidcompat.solver.solve import solve
from gidcompat.solver.true_error import true_error
from meshes import KINDS, grid
from plates import SMOOTHINGS, all_round, conductor, shaken

GROUND = Support("left", (0.0,))


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_anisotropic_flux_runs_down_the_gradient(kind, smoothing):
    mesh = shaken(kind, 3)
    model = conductor(mesh, all_round(lambda x, y: 2 * x - y), materials=(Conductor(3, 5, 1),))
    assert_allclose(solve(model, smoothing).stresses[0], [(-5, 3)] * mesh.node_count)


@pytest.mark.parametrize(("kind", "degree"), [("T3", 1), ("Q4", 1), ("T6", 2), ("Q8", 2)])
def test_convergence_with_conductivity_and_source_that_vary(kind, degree):
    def exact(x, y):
        return np.sin(x) * np.exp(y)

    def source(x, y):
        return -np.exp(y) * (np.cos(x) + (1 - x) * np.sin(x))

    materials, errors = (Conductor(lambda x, y: 1 + x, 2.0),), []
    for divisions in (8, 16):
        mesh = grid(kind, divisions, divisions)
        model = conductor(mesh, all_round(exact), [Load("all", (source,))], materials)
        errors.append(true_error(model, solve(model).displacements[0], [exact]))
    assert np.log2(errors[0].energy / errors[1].energy) == pytest.approx(degree, abs=0.05)
    assert np.log2(errors[0].l2 / errors[1].l2) == pytest.approx(degree + 1, abs=0.1)


def robin(mesh, alpha, beta):
    """u = 0 at x = 0 and du/dx = alpha u + beta at x = 1, so u = beta x / (1 - alpha)."""
    return conductor(
        mesh, [GROUND], [Load("right", (beta,))], springs=(Spring("right", (-alpha,)),)
    )


@pytest.mark.parametrize("divisions", [3, 50])
@pytest.mark.parametrize("alpha", [-4.0, 0.5, 1.5, 3.0, 20.0])
def test_robin_condition_also_where_it_makes_the_matrix_indefinite(alpha, divisions):
    mesh = grid("Q4", divisions, divisions)
    solution = solve(robin(mesh, alpha, 2.0))
    assert_allclose(solution.displacements[0, :, 0], 2 * mesh.points[:, 0] / (1 - alpha))
    assert solution.reactions.sum() == pytest.approx(-2)


@pytest.mark.parametrize("divisions", [1, 3, 50])
@pytest.mark.parametrize("beta", [0.0, 1.0])
def test_a_robin_condition_that_cancels_the_conduction_is_refused(beta, divisions):
    with pytest.raises(ModelError, match="no unique solution"):
        solve(robin(grid("Q4", divisions, divisions), 1.0, beta))


def test_convection_alone_fixes_the_level():
    model = conductor(grid("T6", 2, 2), (), [Load("top", (6.0,))], springs=(Spring("top", (2.0,)),))
    assert_allclose(solve(model).displacements, 3.0)


def test_a_conductivity_that_turns_negative_is_refused_where_it_does():
    model = conductor(grid("T3", 1, 1), [GROUND], materials=(Conductor(lambda x, y: 0.5 - x),))
    with pytest.raises(ModelError, match=r"not positive definite at \(0.666667, 0.333333\)"):
        solve(model)
