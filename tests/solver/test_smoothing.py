"""Stress smoothing, the error estimator and probes."""

from dataclasses import replace

import numpy as np
import pytest
from numpy import pi, sin
from numpy.testing import assert_allclose

import lame
from gidcompat import GidCompatWarning, ModelError
from gidcompat.adapt.error.estimator import estimate
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Load, Support
from gidcompat.solver.elements.reference import ELEMENTS
from gidcompat.solver.probes import probe
from gidcompat.solver.solve import equilibrate, from_displacements, solve
from gidcompat.solver.true_error import true_error
from meshes import KINDS, grid
from plates import SMOOTHINGS, all_round, conductor, node_at, plate, shaken, two_materials


def effectivity(model, exact, smoothing):
    u = equilibrate(model).displacements
    return (
        np.linalg.norm(estimate(model, u, smoothing).errors) / true_error(model, u[0], exact).energy
    )


def stresses_of(mesh, displacements, smoothing):
    """With E = 1 and poisson = 0."""
    u = np.stack(displacements, axis=-1)[None]
    return from_displacements(Model(mesh, (Material(1.0, 0.0),)), u, smoothing).stresses[0]


def stretched_pair(kind):
    """Two materials side by side, stretched along their interface: yy is 1 and 10."""
    supports = [Support("bottom", (0.0, 0.0)), Support("top", (None, 1.0))]
    return plate(two_materials(grid(kind, 4, 3)), supports, (), (Material(1, 0), Material(10, 0)))


@pytest.mark.parametrize(
    ("kind", "smoothing"), [("T3", "average"), ("T3", "l2"), *((kind, "spr") for kind in KINDS)]
)
def test_the_estimate_is_within_a_tenth_of_the_true_error(kind, smoothing):
    assert 0.9 < effectivity(lame.cylinder(kind, 24), lame.EXACT, smoothing) < 1.1


@pytest.mark.parametrize("kind", ["T3", "T6"])
def test_spr_estimates_well_on_an_irregular_mesh(kind):
    def hump(x, y):
        return sin(pi * x) * sin(pi * y)

    source = Load("all", (lambda x, y: 2 * pi**2 * hump(x, y),))
    model = conductor(shaken(kind, 10), all_round(0.0), [source])
    assert 0.9 < effectivity(model, [hump], "spr") < 1.1


def test_spr_recovers_a_linear_stress_from_q4_up_to_the_corners():
    mesh = grid("Q4", 3, 4, lambda u, v: (u**2 + u, v))
    x, y = mesh.points.T
    assert_allclose(stresses_of(mesh, [x**2, y**2], "spr")[:, :2], 2 * mesh.points, atol=1e-12)


def test_spr_recovers_a_quadratic_stress_from_q8_up_to_the_corners():
    mesh = grid("Q8", 3, 4, lambda u, v: (3 * u, v))
    x, y = mesh.points.T
    assert_allclose(stresses_of(mesh, [x**3, y**3], "spr")[:, :2], 3 * mesh.points**2, atol=1e-11)


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_single_element_keeps_its_uniform_stress(kind, smoothing):
    nodes = ELEMENTS[kind].nodes
    mesh = Mesh.from_arrays(nodes, [range(len(nodes))])
    assert_allclose(
        stresses_of(mesh, nodes.T * [[2], [3]], smoothing)[:, :2], [(2, 3)] * len(nodes)
    )


def test_spr_serves_linear_and_quadratic_parts_in_one_mesh():
    points = np.vstack([ELEMENTS["T3"].nodes + 5, ELEMENTS["Q8"].nodes])
    mesh = Mesh.from_arrays(points, [range(3)], [range(3, 11)])
    assert_allclose(stresses_of(mesh, points.T, "spr")[:, :2], 1)


@pytest.mark.parametrize("kind", KINDS)
def test_spr_does_not_overshoot_in_a_curved_strip_one_element_thick(kind):
    mesh = grid(kind, 1, 30, lambda u, v: ((10 + u) * np.cos(3 * v), (10 + u) * sin(3 * v)))
    x, y = mesh.points.T
    assert_allclose(stresses_of(mesh, [x**2 / 2, 0 * y], "spr")[:, 0], x, atol=1)


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e5)])
@pytest.mark.parametrize("smoothing", ["spr", "l2"])
@pytest.mark.parametrize("kind", KINDS)
def test_units_and_position_change_nothing(kind, smoothing, scale, shift):
    model = lame.cylinder(kind, 3)
    moved = replace(model, mesh=replace(model.mesh, points=model.mesh.points * scale + shift))
    here, there = solve(model, smoothing), solve(moved, smoothing)
    assert_allclose(there.stresses, here.stresses, atol=1e-8)
    errors = [estimate(each.model, each.displacements, smoothing).errors for each in (here, there)]
    assert_allclose(errors[1], errors[0] * scale, rtol=1e-7)


@pytest.mark.parametrize("kind", KINDS)
def test_spr_does_not_depend_on_numbering(kind):
    mesh, random = shaken(kind, 3), np.random.default_rng(2)
    u, order = random.normal(size=(2, mesh.node_count)), random.permutation(mesh.node_count)
    nodes = random.permutation(np.argsort(order)[mesh.blocks[0].nodes])
    renumbered = stresses_of(Mesh.from_arrays(mesh.points[order], nodes), u[:, order], "spr")
    assert_allclose(renumbered, stresses_of(mesh, u, "spr")[order], atol=1e-9)


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_smoothing_never_crosses_a_material_boundary(kind, smoothing):
    model = stretched_pair(kind)
    solution, x = solve(model, smoothing), model.mesh.points[:, 0]
    assert_allclose(solution.stresses[0, x != 0.5, 1], np.where(x < 0.5, 1, 10)[x != 0.5])
    assert solution.stresses[0, node_at(model.mesh, 0.5, 1 / 3), 1] == pytest.approx(5.5)
    assert_allclose(probe(solution, np.array([(0.49, 0.4), (0.51, 0.4)]))[1][0, :, 1], (1, 10))
    found = estimate(model, solution.displacements, smoothing)
    assert not found.errors.any()
    assert found.norms[0] ** 2 == pytest.approx(5.5)


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize(
    "motion", [(0.0, 0.0), (3.0, 4.0), (lambda x, y: -y, lambda x, y: x), (lambda x, y: x, 0.0)]
)
@pytest.mark.parametrize("kind", ["T3", "Q8"])
def test_rounding_is_no_error(kind, motion, smoothing):
    model = plate(grid(kind, 9, 9, lambda u, v: (u + v / 3, v)), all_round(*motion))
    assert not estimate(model, equilibrate(model).displacements, smoothing).errors.any()


def test_the_estimate_of_two_triangles_by_hand():
    # xx is 1 in the first and 0 in the second, and xy is -1/2 and 0; the diagonal gets half.
    model = Model(grid("T3", 1, 1), (Material(1.0, 0.0, 3.0),))
    u = np.zeros((1, 4, 2))
    u[0, node_at(model.mesh, 1, 0), 0] = 1
    found = estimate(model, u, "average")
    assert_allclose(found.errors**2, [[3 * 1.5 / 16] * 2])


@pytest.mark.parametrize("kind", KINDS)
def test_probes_interpolate_in_curved_and_distorted_elements(kind):
    mesh = grid(kind, 3, 3, lame.polar)
    solution = from_displacements(Model(mesh, (Material(1.0, 0.0),)), mesh.points[None] * (2, 3))
    inside = np.column_stack(lame.polar(*np.random.default_rng(0).uniform(0, 0.9, (2, 8))))
    points = np.vstack([inside, mesh.points[:3]])
    displacements, stresses = probe(solution, points)
    assert_allclose(displacements[0], points * (2, 3), atol=1e-12)
    assert_allclose(stresses[0, :, :2], [(2, 3)] * len(points))


def test_a_probe_on_an_arc_is_taken_to_its_chord_but_a_far_one_is_refused():
    solution = solve(lame.cylinder("T3", 8))
    x, y = lame.polar(1.0, 0.44)
    displacements, _ = probe(solution, np.array([(x, y)]))
    assert_allclose(displacements[0, 0], [f(x, y) for f in lame.EXACT], rtol=0.1)
    with pytest.warns(GidCompatWarning, match="taken on the boundary, 0.3 away"):
        probe(solution, np.array([(19.0, -0.3)]))
    with pytest.raises(ModelError, match=r"the point \(1, 1\) is outside the mesh"):
        probe(solution, np.array([(1.0, 1.0)]))


def test_spr_distrusts_a_fit_that_extrapolates_across_a_thin_wall(monkeypatch):
    mesh = grid("Q4", 1, 12, lambda u, v: ((1 + u / 10) * np.cos(v), (1 + u / 10) * sin(v)))
    x, y = mesh.points.T
    displacements = np.column_stack([sin(2 * x) * np.cos(2 * y) / 2, 0 * x])[None]

    def error():
        solution = from_displacements(Model(mesh, (Material(1, 0),)), displacements, "spr")
        return abs(solution.stresses[0, :, 0] - np.cos(2 * x) * np.cos(2 * y)).max()

    limited = error()
    monkeypatch.setattr("gidcompat.solver.smoothing.spr._MAGNIFICATION", 1e6)
    assert limited < error() / 2
