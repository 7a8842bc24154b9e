"""Loose models are refused with their motion named; awkward but valid ones are solved."""

import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lame
from gidcompat import GidCompatWarning, ModelError
from gidcompat.model.loading.conditions import LoadCase, PointLoads, Restraints
from gidcompat.model.materials import Material
from gidcompat.model.model import Model
from gidcompat.model.problem import Load, Spring, Support
from gidcompat.solver.equations import factorisation
from gidcompat.solver.equations.assembly import stiffness_matrix
from gidcompat.solver.solve import solve
from meshes import grid
from plates import all_round, conductor, node_at, plate, shaken, squares, two_materials

X, Y, PIN = (True, False), (False, True), (True, True)


def held(mesh, holds, angle=0.0):
    nodes = np.array([node_at(mesh, *point) for point in holds], dtype=np.int64)
    fixed = np.array(list(holds.values()), dtype=bool).reshape(-1, 2)
    table = Restraints(nodes, fixed, np.zeros(fixed.shape), np.full(len(nodes), angle))
    return Model(mesh, (Material(1.0, 0.3),), restraints=table)


def refused(model, words):
    with pytest.raises(ModelError, match=re.escape(words)):
        solve(model)


@pytest.mark.parametrize(
    ("holds", "angle", "motion"),
    [
        ({}, 0, "slide in x and y, and rotate"),
        ({(0, 0): Y, (1, 0): Y}, 0, "slide in x;"),
        ({(0, 0): X, (0, 1): X}, 0, "slide in y;"),
        ({(0, 0): Y, (1, 0): Y}, 30, "slide at 30 degrees to the x axis"),
        ({(1, 1): Y}, 0, "slide in x, and rotate"),
        ({(0, 0): X, (1, 0): X}, 0, "slide in y, and rotate"),
        ({(1, 1): PIN}, 0, "rotate about node 4 at (1, 1)"),
        ({(0, 0): PIN, (1, 0): X}, 0, "rotate about node 1 at (0, 0)"),
        ({(0, 1): X, (1, 0): Y}, 0, "rotate about node 4 at (1, 1)"),
    ],
)
def test_the_free_motion_is_named(holds, angle, motion):
    refused(held(squares((0, 0)), holds, angle), f"the model can move freely: it can {motion}")


def test_rollers_on_a_circle_let_it_turn_even_when_coordinates_are_rounded():
    mesh = grid("T3", 2, 7, lame.polar)
    mesh = replace(mesh, points=mesh.points.round(5))
    rollers = Support("right", (0.0, None), lambda x, y: np.degrees(np.arctan2(y, x)).round(4))
    refused(plate(mesh, [rollers]), "rotate about the point (0, 0)")


def test_springs_hold_only_where_they_have_stiffness():
    refused(plate(grid("Q8", 2, 2), (), springs=(Spring("bottom", (0.0, 1.0)),)), "slide in x;")


def test_a_loose_part_is_named():
    model = held(squares((0, 0), (2, 0)), {(0, 0): PIN, (0, 1): PIN, (2, 0): Y, (3, 0): Y})
    refused(model, "element 2 is in a part that is not joined to the rest")
    refused(model, "it can slide in x;")


def test_a_hinged_part_is_named_with_its_hinge():
    model = held(squares((0, 0), (1, 1)), {(0, 0): PIN, (0, 1): PIN})
    refused(model, "element 2 is in a part that is joined to the rest only at single nodes")
    refused(model, "rotate about node 4 at (1, 1)")


def test_a_three_hinged_arch_stands_unless_its_hinges_are_in_line():
    mesh = squares((0, 0), (1, 1))
    refused(held(mesh, {(0, 0): PIN, (2, 2): PIN}), "act as hinges")
    load = PointLoads(np.array([node_at(mesh, 1, 1)]), np.array([[0.0, -1.0]]))
    arch = replace(held(mesh, {(0, 0): PIN, (2, 1): PIN}), load_cases=(LoadCase(point_loads=load),))
    assert_allclose(
        solve(arch).reactions[0, [0, node_at(mesh, 2, 1)]], [(1, 1), (-1, 0)], atol=1e-12
    )


@pytest.mark.parametrize("seed", range(60))
def test_refusal_agrees_with_the_eigenvalues_of_the_stiffness(seed):
    random = np.random.default_rng(seed)
    mesh = squares(*random.permutation(list(np.ndindex(4, 3)))[:6])
    chosen = random.permutation(mesh.points)[: random.integers(2, 8)]
    model = held(mesh, {tuple(point): (X, Y, PIN)[random.integers(3)] for point in chosen})
    free = np.ones((mesh.node_count, 2), dtype=bool)
    free[model.restraints.nodes] = ~model.restraints.fixed
    stiffness = stiffness_matrix(model).toarray()[np.ix_(free.ravel(), free.ravel())]
    if np.linalg.eigvalsh(stiffness)[0] < 1e-10:
        refused(model, "can move freely")
    else:
        assert not solve(model).displacements.any()


def test_a_floating_scalar_problem_is_refused():
    refused(conductor(grid("T3", 2, 2)), "shift by a constant")


def test_both_back_ends_are_used_and_agree_with_lame(backend, monkeypatch):
    if backend == "cholmod":
        monkeypatch.delattr(factorisation, "_superlu")  # so that it cannot stand in unnoticed
    model = lame.cylinder("Q8", 16)
    exact = [f(*model.mesh.points.T) for f in lame.EXACT]
    assert_allclose(solve(model, "l2").displacements[0].T, exact, atol=1e-9)


@pytest.mark.parametrize("length", [1e3, 3e3])
def test_a_slender_cantilever_keeps_its_digits(backend, length):
    mesh = grid("Q8", 100, 1, lambda u, v: (length * u, v - 0.5))
    bending = Load("right", (lambda x, y: y, 0.0))
    solution = solve(plate(mesh, loads=[bending], materials=(Material(1.0, 0.0),)))
    assert solution.displacements[0, -1, 1] == pytest.approx(-(length**2) / 2, rel=1e-7)


def riding(contrast):
    """A stiff half that rides on a soft one, in which the load acts."""
    load = Load("all", (lambda x, y: 8.0 * (x < 0.5), 0.0))
    materials = (Material(1.0, 0.0), Material(contrast, 0.0))
    return plate(two_materials(grid("Q4", 4, 4)), loads=[load], materials=materials)


@pytest.mark.parametrize("contrast", [1e-30, 1e-9, 1e9, 1e11])
def test_high_contrast_is_solved(backend, contrast):
    assert solve(riding(contrast)).displacements[0, -1, 0] == pytest.approx(1, rel=1e-8)


def test_stresses_that_rounding_has_spoilt_are_pointed_out(backend):
    with pytest.warns(GidCompatWarning, match="fewer than three correct digits"):
        assert solve(riding(1e13)).displacements[0, -1, 0] == pytest.approx(1, rel=1e-7)


@pytest.mark.parametrize("contrast", [1e17, 1e20, 1e30, 1e80])
def test_contrast_beyond_floating_point_is_refused(backend, contrast):
    refused(riding(contrast), "rounding would swamp the result")


def test_springs_from_feeble_to_rigid(backend):
    def on(stiffness):
        springs = (Spring("bottom", (stiffness, stiffness)),)
        loads = [Load("top", (0.0, 1.0))]
        return plate(grid("T6", 3, 3), (), loads, (Material(1.0, 0.0),), springs=springs)

    for stiffness in (1e-9, 1e30):
        assert solve(on(stiffness)).displacements[0, -1, 1] == pytest.approx(1 + 1 / stiffness)
    refused(on(1e-25), "very weak springs")


@pytest.mark.parametrize("seed", range(5))
def test_unknowns_that_are_zero_but_for_rounding_are_no_sign_of_trouble(seed):
    mesh = shaken("T3", 2, seed)
    centre = mesh.points[4]
    model = conductor(mesh, all_round(lambda x, y: (x - centre[0]) / 3 + (y - centre[1]) / 7))
    assert solve(model).displacements[0, 4, 0] == pytest.approx(0, abs=1e-15)
