"""Bodies of revolution on given meshes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gidcompat import (
    Conductor,
    GidCompatWarning,
    Load,
    Loading,
    Material,
    ModelError,
    Selection,
    Spring,
    Support,
    solve,
)
from gidcompat.solver.true_error import true_error
from meshes import grid
from plates import SMOOTHINGS, node_at, plate, shaken

KINDS = ("T3", "T6", "Q4", "Q8")
BASE = Support("bottom", (None, 0.0))


def revolved(mesh, supports=(BASE,), loads=(), **more):
    materials = (Material(1, 0.3, weight=2),)
    return plate(mesh, supports, loads, materials, analysis="axisymmetric", **more)


def tube(kind="Q8", count=12):
    """Radii 1 and 2, and length 1."""
    return grid(kind, count, count // 4, lambda u, v: (1 + u, v))


def with_point(mesh, x, y):
    mesh.sets["point"] = Selection(np.array([node_at(mesh, x, y)]))
    return mesh


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_patch_with_nodes_on_the_axis(kind, smoothing):
    loads = [Load("right", (3.0, 0.0)), Load("top", (0.0, 5.0))]
    solution = solve(revolved(shaken(kind, 3), loads=loads), smoothing)
    assert_allclose(solution.stresses[0] - (3, 5, 0, 3), 0, atol=1e-11)
    strains = 3 - 0.3 * 8, 5 - 0.3 * 6
    assert_allclose(solution.displacements[0], solution.model.mesh.points * strains, atol=1e-11)
    assert_allclose(solution.reactions[0].sum(axis=0), (0, -5 * np.pi), atol=1e-11)


@pytest.mark.parametrize(("kind", "rate"), [("T3", 1), ("Q4", 1), ("T6", 2), ("Q8", 2)])
def test_a_tube_under_pressure_converges_to_lames_solution(kind, rate):
    exact = (lambda r, z: 0.7 * r + 1.3 * 4 / r, lambda r, z: -0.6 * z)
    errors = []
    for count in (8, 16):
        model = revolved(tube(kind, count), loads=[Load("left", (3.0, 0.0), "local")])
        errors.append(true_error(model, solve(model).displacements[0], exact).relative_energy)
    assert np.log2(errors[0] / errors[1]) == pytest.approx(rate, abs=0.1)


def test_a_foundation_carries_the_weight_of_the_whole_ring():
    springs, loadings = (Spring("bottom", (0.0, 1e-3)),), (Loading(self_weight=True),)
    solution = solve(revolved(tube(), (), springs=springs, loadings=loadings))
    assert solution.reactions[0, :, 1].sum() == pytest.approx(2 * 3 * np.pi)
    assert solution.displacements[0, :, 1] == pytest.approx(-2 / 1e-3, rel=1e-3)


def test_a_heated_rod_has_a_parabola_and_loses_all_its_heat():
    model = plate(
        grid("Q8", 2, 2),
        [Support("right", (0.0,))],
        [Load("all", (4.0,))],
        (Conductor(),),
        analysis="axisymmetric_scalar",
    )
    solution = solve(model)
    assert_allclose(solution.displacements[0, :, 0], 1 - model.mesh.points[:, 0] ** 2, atol=1e-12)
    assert solution.reactions.sum() == pytest.approx(-4 * np.pi)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (revolved(tube(), ()), "slide along its axis"),
        (revolved(grid("T3", 2, 2, lambda u, v: (u - 0.1, v))), "x = -0.1, so the body crosses"),
        (
            revolved(with_point(grid("T3", 2, 2), 0, 1), loads=[Load("point", (1.0, 0.0))]),
            "on the axis, where a force cannot be radial",
        ),
        (revolved(grid("T3", 2, 2), [BASE, Support("left", (0.1, None))]), "moved off it"),
        (
            plate(tube(), materials=(Material(1, 0.3, 2),), analysis="axisymmetric"),
            "thickness 2, but a body of revolution has none",
        ),
    ],
)
def test_refusals(model, words):
    with pytest.raises(ModelError, match=words):
        solve(model)


@pytest.mark.parametrize(
    "given", [{"supports": [Support("left", (0.0, 0.0))]}, {"loads": [Load("left", (0.0, 1.0))]}]
)
def test_a_condition_along_the_axis_is_pointed_out(given):
    with pytest.warns(GidCompatWarning, match="along the axis has no area"):
        solve(revolved(grid("T3", 2, 2), **given))
