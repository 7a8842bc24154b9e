"""Shape functions, quadrature, patch tests and convergence."""

from dataclasses import replace
from math import factorial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lame
from gidcompat.model.elements.element_sides import all_sides
from gidcompat.model.loading.conditions import Restraints
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Load
from gidcompat.solver.elements import quadrature
from gidcompat.solver.elements.reference import ELEMENTS
from gidcompat.solver.equations.assembly import internal_forces, stiffness_matrix
from gidcompat.solver.solve import solve
from gidcompat.solver.true_error import true_error
from meshes import KINDS, grid
from plates import SMOOTHINGS, all_round, clockwise, plate, shaken

LINEAR = (lambda x, y: 0.1 + 0.002 * x + 0.003 * y, lambda x, y: -0.2 + 0.001 * x - 0.004 * y)
# Of that field, with E = 1000 and poisson = 0.25.
STRESS = {"plane_stress": (16 / 15, -56 / 15, 1.6, 0), "plane_strain": (0.8, -4, 1.6, -0.8)}


@pytest.mark.parametrize(
    ("rule", "degree"),
    [
        (quadrature.TRIANGLE_DEGREE_1, 1),
        (quadrature.TRIANGLE_DEGREE_2, 2),
        (quadrature.TRIANGLE_DEGREE_4, 4),
        (quadrature.triangle(4), 6),
    ],
)
def test_triangle_rules_are_exact(rule, degree):
    x, y = rule.points.T
    for i in range(degree + 1):
        for j in range(degree + 1 - i):
            exact = factorial(i) * factorial(j) / factorial(i + j + 2)
            assert rule.weights @ (x**i * y**j) == pytest.approx(exact, rel=1e-14)


@pytest.mark.parametrize("kind", KINDS)
def test_an_element_has_only_the_three_rigid_motions(kind):
    nodes = ELEMENTS[kind].nodes
    model = Model(Mesh.from_arrays(nodes, [range(len(nodes))]), (Material(1.0, 0.3),))
    assert (np.linalg.eigvalsh(stiffness_matrix(model).toarray()) < 1e-12).sum() == 3


def test_t3_stiffness_is_the_textbooks():
    model = Model(Mesh.from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)]), (Material(8, 0, 0.5),))
    b = np.array([[-1, 0, 1, 0, 0, 0], [0, -1, 0, 0, 0, 1], [-1, -1, 0, 1, 1, 0]])
    assert_allclose(stiffness_matrix(model).toarray(), b.T @ np.diag([8, 8, 4]) @ b / 4, atol=1e-14)


@pytest.mark.parametrize("kind", KINDS)
def test_internal_forces_are_the_matrix_times_the_displacements(kind):
    model = lame.cylinder(kind, 3)
    u = np.random.default_rng(1).normal(size=(2, model.mesh.node_count, 2))
    expected = (stiffness_matrix(model) @ u.reshape(2, -1).T).T.reshape(u.shape)
    assert_allclose(internal_forces(model, u), expected, atol=1e-7)


@pytest.mark.parametrize("analysis", STRESS)
@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_patch_with_elements_either_way_round(kind, smoothing, analysis):
    mesh = clockwise(shaken(kind, 3), slice(None, None, 2))
    solution = solve(plate(mesh, all_round(*LINEAR), analysis=analysis), smoothing)
    assert_allclose(solution.displacements[0].T, [f(*mesh.points.T) for f in LINEAR], atol=1e-14)
    assert_allclose(solution.stresses[0], [STRESS[analysis]] * mesh.node_count, atol=1e-10)


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
def test_patch_of_triangles_with_collapsed_and_straight_angled_quadrilaterals(smoothing):
    points = [(0, 0), (2, 0), (2, 2), (0, 2), (1.2, 0.8), (0.6, 0.4), (1, 2), (1, 1.5)]
    quadrilaterals = [(0, 1, 4, 5), (1, 2, 4, 4), (4, 2, 6, 7), (5, 4, 7, 3)]
    mesh = Mesh.from_arrays(points, [(0, 5, 3), (7, 6, 3)], quadrilaterals)
    sides = all_sides(mesh)
    edge = np.array([0, 1, 2, 3, 6])
    assert set(sides.nodes[sides.on_boundary].ravel()) >= set(edge)
    exact = np.column_stack([f(*mesh.points.T) for f in LINEAR])
    held = Restraints(edge, np.ones((5, 2), bool), exact[edge], np.zeros(5))
    solution = solve(Model(mesh, (Material(1000, 0.25),), restraints=held), smoothing)
    assert_allclose(solution.displacements[0], exact, atol=1e-14)
    assert_allclose(solution.stresses[0], [STRESS["plane_stress"]] * 8, atol=1e-10)


@pytest.mark.parametrize("smoothing", ["average", "nearest", "l2"])
def test_a_quadrilateral_with_a_repeated_node_is_its_triangle(smoothing):
    mesh = shaken("T3", 3)
    nodes = mesh.blocks[0].nodes
    collapsed = Mesh.from_arrays(mesh.points, nodes[:7], nodes[7:, [0, 1, 2, 2]], sets=mesh.sets)
    loads = [Load("top", (1.0, -2.0)), Load("all", (3.0, 1.0))]
    ours, theirs = (solve(plate(each, loads=loads), smoothing) for each in (collapsed, mesh))
    assert_allclose(ours.displacements, theirs.displacements, atol=1e-14)
    assert_allclose(ours.stresses, theirs.stresses, atol=1e-10)


@pytest.mark.parametrize("smoothing", ["average", "spr", "l2"])
@pytest.mark.parametrize("kind", ["T6", "Q8"])
@pytest.mark.parametrize("cells", [(1, 1), (4, 1), (3, 3)])
def test_quadratic_elements_bend_exactly(kind, smoothing, cells):
    mesh = grid(kind, *cells, lambda u, v: (4 * u, v - 0.5))
    model = plate(mesh, loads=[Load("right", (lambda x, y: 6 * y, 0))], materials=(Material(2, 0),))
    solution = solve(model, smoothing)
    x, y = mesh.points.T
    assert_allclose(solution.displacements[0].T, [3 * x * y, -1.5 * x**2], atol=1e-10)
    assert_allclose(solution.stresses[0].T, [6 * y, 0 * y, 0 * y, 0 * y], atol=1e-10)


@pytest.mark.parametrize(("kind", "degree"), [("T3", 1), ("Q4", 1), ("T6", 2), ("Q8", 2)])
def test_convergence_slopes_on_the_cylinder(kind, degree):
    models = [lame.cylinder(kind, divisions) for divisions in (20, 40)]
    coarse, fine = (true_error(m, solve(m).displacements[0], lame.EXACT) for m in models)
    assert np.log2(coarse.energy / fine.energy) == pytest.approx(degree, abs=0.05)
    assert np.log2(coarse.l2 / fine.l2) == pytest.approx(degree + 1, abs=0.1)


def test_true_error_of_a_parabola_on_one_element():
    mesh = grid("Q4", 1, 1, lambda u, v: (u + 1e4, v))
    exact = (lambda x, y: (x - 1e4) ** 2, 0.0)
    model = replace(plate(mesh), materials=(Material(12.0, 0.0, 4.0),))
    error = true_error(model, np.column_stack([mesh.points[:, 0] - 1e4, np.zeros(4)]), exact)
    expected = (4, 30**-0.5, 0.5, 6**-0.5)
    assert_allclose((error.energy, error.l2, error.relative_energy, error.relative_l2), expected)


@pytest.mark.parametrize("kind", KINDS)
def test_true_error_does_not_look_across_a_kink_between_elements(kind):
    model, exact = plate(grid(kind, 2, 2)), (lambda x, y: abs(x - 0.5), lambda x, y: abs(y - 0.5))
    assert true_error(model, abs(model.mesh.points - 0.5), exact).relative_energy < 1e-10
