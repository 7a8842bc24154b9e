"""Patch tests, rates of convergence and refusals, in every kind of element."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gidcompat import (
    GidCompatWarning,
    Load,
    Loading,
    Material,
    ModelError,
    Problem,
    Spring,
    Support,
    Temperature,
    as_model,
    solve,
    with_combinations,
)
from gidcompat.solver.elements.interpolated_field import InterpolatedField
from gidcompat.solver.true_error import true_error
from lame import polar
from meshes import KINDS, grid
from plates import CLAMP, SMOOTHINGS, all_round, conductor, plate, shaken, two_materials

STEEL = Material(200.0, 0.25, expansion=0.01)
WOOD = Material(
    (11.0, 0.9, 0.5), (0.35, 0.45, 0.4), expansion=(0.01, 0.03, 0.05), shear_modulus=0.7, angle=25
)
RATES = [("T3", 1), ("Q4", 1), ("T6", 2), ("Q8", 2)]
ROLLERS = [Support("left", (0.0, None)), Support("bottom", (None, 0.0))]
PULL = [Load("left", (-2.0, 0.0)), Load("right", (2.0, 0.0))]


def heated(rise, materials=None):
    return (Loading(temperatures=(Temperature(rise, materials),)),)


def loose(model):
    solution = solve(model)
    assert "No support holds the body" in solution.notes[-1]
    return solution


def solid_strain(material, stress, rise):
    """The 3 x 3 strain of a 3 x 3 stress, by turning tensors: not the solver's own way."""
    (e1, e2, e3), (nu12, nu13, nu23) = material.young, material.poisson
    c, s = np.cos(np.radians(material.angle)), np.sin(np.radians(material.angle))
    axes = np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]])
    own = axes @ stress @ axes.T
    lateral = np.array([[0, nu12 / e1, nu13 / e1], [0, 0, nu23 / e2], [0, 0, 0]])
    direct = (np.diag([1 / e1, 1 / e2, 1 / e3]) - lateral - lateral.T) @ own.diagonal()
    strain = np.diag(direct + rise * np.array(material.expansion))
    strain[0, 1] = strain[1, 0] = own[0, 1] / (2 * material.shear_modulus)
    return axes.T @ strain @ axes


@pytest.mark.parametrize("analysis", ["plane_stress", "plane_strain"])
@pytest.mark.parametrize("kind", KINDS)
def test_patch_of_a_heated_orthotropic_material(kind, analysis):
    field = all_round(lambda x, y: 0.1 * x + 0.3 * y, lambda x, y: 0.1 * x - 0.2 * y)
    model = plate(shaken(kind, 3), field, (), (WOOD,), analysis=analysis, loadings=heated(7.0))
    for smoothing in SMOOTHINGS:
        stresses = solve(model, smoothing).stresses[0]
        assert np.ptp(stresses, axis=0).max() < 1e-11
    xx, yy, xy, zz = stresses[0]
    strain = solid_strain(WOOD, np.array([[xx, xy, 0], [xy, yy, 0], [0, 0, zz]]), 7)
    assert_allclose(strain[:2, :2], [[0.1, 0.2], [0.2, -0.2]])
    assert (zz if analysis == "plane_stress" else strain[2, 2]) == pytest.approx(0, abs=1e-12)


def test_patch_of_a_heated_orthotropic_body_of_revolution():
    field = all_round(lambda x, y: 0.1 * x, lambda x, y: -0.2 * y)
    # Equal radial and hoop stresses are in equilibrium.
    layered = Material(
        (2.0, 1.0, 2.0), (0.3, 0.2, 0.15), expansion=(0.01, 0.03, 0.01), shear_modulus=0.7
    )
    more = {"analysis": "axisymmetric", "loadings": heated(7.0)}
    with pytest.warns(GidCompatWarning, match="along the axis"):
        stresses = solve(plate(shaken("T6", 3), field, (), (layered,), **more)).stresses[0]
    assert np.ptp(stresses, axis=0).max() < 1e-11
    strain = solid_strain(layered, np.diag(stresses[0, [0, 1, 3]]), 7)
    assert_allclose(strain.diagonal(), [0.1, -0.2, 0.1])


@pytest.mark.parametrize("kind", KINDS)
def test_free_expansion_leaves_no_stress_energy_or_reaction(kind):
    solution = solve(plate(shaken(kind, 3), ROLLERS, (), (STEEL,), loadings=heated(5.0)))
    assert_allclose(solution.displacements[0], 0.05 * solution.model.mesh.points, atol=1e-14)
    assert np.abs(solution.stresses).max() < 1e-11
    assert solution.strain_energy[0] < 1e-20
    assert not solution.reactions.any()
    assert not solution.loads.any()


def test_a_heated_bar_pushes_on_a_spring():
    springs = (Spring("right", (300.0, 0.0)),)
    solution = solve(
        plate(grid("Q4", 2, 2), ROLLERS, (), (STEEL,), springs=springs, loadings=heated(5.0))
    )
    force = 0.05 / (1 / 200 + 1 / 300)
    assert_allclose(solution.stresses[0, :, 0], -force)
    assert solution.reactions[0, solution.model.mesh.points[:, 0] == 0, 0].sum() == pytest.approx(
        force
    )
    assert solution.strain_energy[0] == pytest.approx(force * 0.05 / 2)


def test_only_the_named_material_is_heated():
    mesh, bar = two_materials(grid("T6", 2, 2)), replace(STEEL, poisson=0.0)
    held = [*all_round(None, 0.0), CLAMP, Support("right", (0.0, None))]
    solution = solve(plate(mesh, held, (), (bar, bar), loadings=heated(5.0, (1,))))
    assert_allclose(solution.stresses[0, :, 0], -5)
    assert_allclose(
        solution.interfaces.stresses[0, :, 1], -10.0 * solution.interfaces.materials, atol=1e-11
    )


def rate(model_on, exact, kind):
    models = (model_on(grid(kind, count, count)) for count in (6, 12))
    errors = [true_error(m, solve(m).displacements[0], exact).energy for m in models]
    return np.log2(errors[0] / errors[1])


@pytest.mark.parametrize(("kind", "expected"), RATES)
def test_an_uneven_temperature_converges(kind, expected):
    exact = (lambda x, y: 0.01 * np.exp(x) * np.cos(y), lambda x, y: 0.01 * np.exp(x) * np.sin(y))
    supports = [Support("left", exact)]
    loadings = heated(lambda x, y: np.exp(x) * np.cos(y))
    found = rate(lambda mesh: plate(mesh, supports, (), (STEEL,), loadings=loadings), exact, kind)
    assert found == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize(("kind", "expected"), RATES)
def test_a_graded_orthotropic_bar_converges(kind, expected):
    graded = (Material((3.0, lambda x, y: 1 + x), 0.0, shear_modulus=0.4, angle=90),)
    exact = (lambda x, y: 2 * np.log(1 + x), 0.0)
    found = rate(lambda mesh: plate(mesh, ROLLERS, PULL[1:], graded), exact, kind)
    assert found == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize(
    ("young", "words"),
    [
        (lambda x, y: 0.5 - x, "negative Young's modulus at"),
        (lambda x, y: x * np.nan, "not a finite"),
    ],
)
def test_a_formula_is_checked_where_it_is_used(young, words):
    with pytest.raises(ModelError, match=words):
        solve(plate(grid("T3", 2, 2), materials=(Material(young, 0.3),)))


def test_a_modulus_that_vanishes_is_pointed_out():
    with pytest.warns(GidCompatWarning, match="falls to 0"):
        solve(plate(grid("T3", 2, 2), materials=(Material(lambda x, y: 1 - y, 0.3),)))


@pytest.mark.parametrize("seed", range(20))
def test_constants_are_refused_just_if_they_are_unstable(seed):
    random = np.random.default_rng(seed)
    young, poisson = tuple(random.uniform(1, 4, 3)), tuple(random.uniform(-0.3, 1, 3))
    material = replace(WOOD, young=young, poisson=poisson, angle=0)
    compliance = [solid_strain(material, np.diag(unit), 0).diagonal() for unit in np.eye(3)]
    assert (material.fault("plane_strain") is None) == (np.linalg.eigvalsh(compliance)[0] > 0)


@pytest.mark.parametrize("origin", [0.0, 1e5])
@pytest.mark.parametrize("kind", KINDS)
def test_patch_with_no_supports(kind, origin):
    mesh = shaken(kind, 3)
    solution = loose(plate(replace(mesh, points=mesh.points + origin), (), PULL, (STEEL,)))
    assert_allclose(solution.stresses[0] - (2, 0, 0, 0), 0, atol=1e-8)
    assert_allclose(solution.displacements[0], (mesh.points - 0.5) * (0.01, -0.0025), atol=1e-10)
    assert not solution.reactions.any()


def test_a_body_on_sloping_rollers_keeps_to_them():
    c, s = np.cos(0.5), np.sin(0.5)
    mesh = grid("T6", 2, 2, lambda u, v: (c * u - s * v, s * u + c * v))
    rollers = [Support("bottom", (None, 0.1), np.degrees(0.5))]
    solution = loose(plate(mesh, rollers, [Load("top", (2.0, 0.0), "local")], (STEEL,)))
    u, v = (mesh.points @ [[c, -s], [s, c]]).T
    along, across = (solution.displacements[0] @ [[c, -s], [s, c]]).T
    assert_allclose([along, across], [0.0025 * (u - 0.5), 0.1 - 0.01 * v], atol=1e-13)


def test_balanced_fluxes_need_no_prescribed_value():
    model = conductor(grid("Q4", 2, 2), loads=[Load("left", (-1.0,)), Load("right", (1.0,))])
    assert_allclose(loose(model).displacements[0, :, 0], model.mesh.points[:, 0] - 0.5, atol=1e-14)


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        (
            [PULL[0], Load("right", (2.01, 0.0))],
            r"resultant is \(0.01, 0\), with a moment of -0.005",
        ),
        (
            [Load("left", (0.0, -1.0)), Load("right", (0.0, 1.0))],
            r"is \(0, 0\), with a moment of 1 ",
        ),
    ],
)
def test_loads_that_do_not_balance_are_refused_with_their_resultant(loads, words):
    with pytest.raises(ModelError, match=f"can move freely.*{words}"):
        solve(plate(grid("T3", 2, 2), (), loads))


def test_a_small_rest_is_spread_and_pointed_out():
    with pytest.warns(GidCompatWarning) as warned:
        solution = solve(plate(grid("T6", 2, 2), (), [PULL[0], Load("right", (2.001, 0.0))]))
    assert "only nearly" in str(warned[0].message)
    x = solution.model.mesh.points[:, 0]
    assert_allclose(solution.stresses[0, :, 0], 2 + 0.001 * x, atol=2e-5)


@pytest.mark.parametrize("prepare", [lambda problem: problem, as_model])
def test_a_combination_is_the_factored_sum(prepare):
    loadings = (
        Loading((Load("all", (lambda x, y: x, 1.0)),), True, "dead"),
        Loading((Load("top", (lambda x, y: x, 2.0), "local"),), title="wind"),
        Loading(title="sun", temperatures=(Temperature(lambda x, y: 9 * y),)),
    )
    problem = Problem(
        grid("Q8", 2, 2), (replace(STEEL, weight=3),), "plane_strain", (CLAMP,), (), loadings
    )
    factors = {"dead": 1.35, "wind": -1.5, "sun": 0.6}
    solution = solve(with_combinations(prepare(problem), {"all": factors}))
    for field in (solution.displacements, solution.stresses, solution.loads, solution.reactions):
        assert_allclose(field[3], np.tensordot([*factors.values()], field[:3], 1), atol=1e-11)


def test_a_settlement_acts_once_in_a_combination():
    model = plate(grid("T3", 2, 2), [Support("left", (0.1, 0.0))])
    with pytest.warns(GidCompatWarning, match="only once and with no factor"):
        combined = with_combinations(model, {"twice": {"Load case 1": 2}})
    assert_allclose(solve(combined).displacements[1, :, 0], 0.1)


@pytest.mark.parametrize("kind", KINDS)
def test_nodal_values_reach_any_point_of_a_graded_curved_mesh(kind):
    mesh = grid(kind, 12, 8, lambda u, v: polar((np.exp(8 * u) - 1) / np.expm1(8), v))
    field = InterpolatedField("it", mesh, mesh.points @ (2.0, -3.0))
    u, v = np.random.default_rng(0).uniform(size=(2, 2000))
    x, y = polar(0.002 + 0.99 * u**4, v)
    assert_allclose(field(x, y), 2 * x - 3 * y, atol=1e-8)
    assert np.isnan(field(np.array([-30.0]), np.array([0.0]))).all()
