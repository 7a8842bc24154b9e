"""Loads, supports and springs against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import lame
from gidcompat import ModelError
from gidcompat.model.arrays import cross
from gidcompat.model.loading.conditions import LoadCase, PointLoads, Restraints, SideLoads, Springs
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import ForeignSection
from gidcompat.model.problem import Load, Loading, Spring, Support
from gidcompat.solver.equations.load_vectors import load_vectors
from gidcompat.solver.solve import from_displacements, solve
from meshes import KINDS, grid
from plates import CLAMP, all_round, clockwise, node_at, plate, shaken


def side_forces(mesh, side, local, ends):
    loads = SideLoads(np.array([side]), np.array([local]), np.array([ends], dtype=float))
    return load_vectors(replace(plate(mesh), load_cases=(LoadCase(side_loads=loads),)))[0]


@pytest.mark.parametrize(("kind", "shares"), [("Q4", [4, 5]), ("Q8", [1, 6, 2])])
def test_a_linear_side_load_gives_the_textbooks_nodal_forces(kind, shares):
    mesh = grid(kind, 1, 1, lambda u, v: (6 * u, v))
    forces = side_forces(mesh, mesh.sets["bottom"].sides[0], False, [(0, 1), (0, 2)])
    assert_allclose(forces[mesh.points[:, 1] == 0, 1], shares)


@pytest.mark.parametrize("turn", [slice(0), slice(None)])
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("kind", KINDS)
def test_local_loads_press_inwards_and_run_from_the_first_node(kind, way, turn):
    mesh = clockwise(grid(kind, 1, 1), turn)
    forces = side_forces(mesh, mesh.sets["bottom"].sides[0, ::way], True, [(2, 3), (2, 3)])
    assert_allclose(forces.sum(axis=0), (3 * way, 2))


def test_a_global_load_acts_along_the_length_of_a_curved_side():
    mesh = grid("T6", 1, 16, lame.polar)
    forces = load_vectors(plate(mesh, loads=[Load("left", (1.0, 0.0))]))
    assert forces.sum() == pytest.approx(lame.INNER * np.pi / 2, rel=1e-6)


@pytest.mark.parametrize("kind", ["T6", "Q8"])
def test_a_column_under_its_own_weight(kind):
    mesh = grid(kind, 2, 3)
    material, weight = Material(50.0, 0.0, 0.2, 7.0), (Loading(self_weight=True),)
    solution = solve(plate(mesh, [Support("bottom", (0, 0))], (), (material,), loadings=weight))
    y = mesh.points[:, 1]
    assert_allclose(solution.displacements[0, :, 1], -7 / 50 * (y - y**2 / 2), atol=1e-14)
    assert_allclose(solution.stresses[0, :, 1], -7 * (1 - y), atol=1e-12)
    assert solution.reactions[0, :, 1].sum() == pytest.approx(7 * 0.2)
    assert solution.strain_energy[0] == pytest.approx(0.2 * 7**2 / 50 / 6)


@pytest.mark.parametrize("kind", KINDS)
def test_a_bar_on_an_elastic_bed(kind):
    model = plate(
        shaken(kind, 2),
        (),
        [Load("top", (0.0, -6.0))],
        (Material(10.0, 0.0, 2.0),),
        springs=(Spring("bottom", (1.0, 3.0)),),
    )
    solution = solve(model)
    y = model.mesh.points[:, 1]
    assert_allclose(solution.displacements[0, :, 1], -2 - 0.3 * y)
    assert_allclose(solution.reactions[0].sum(axis=0), (0, 6), atol=1e-12)
    assert solution.strain_energy[0] == pytest.approx(6 * 2.3 / 2)
    assert solution.potential_energy[0] == pytest.approx(-6 * 2.3 / 2)


@given(st.sampled_from(KINDS), st.integers(0, 999))
def test_reactions_balance_any_loads_and_act_only_where_they_can(kind, seed):
    random, mesh = np.random.default_rng(seed), shaken(kind, 2, seed)
    pin, roller, sprung = nodes = random.choice(mesh.node_count, 3, replace=False)
    angles, values = random.uniform(-400, 400, 2), random.normal(size=(2, 2))
    model = replace(
        plate(mesh),
        restraints=Restraints(nodes[:2], np.array([[True, True], [False, True]]), values, angles),
        springs=Springs(np.array([roller, sprung, sprung]), random.uniform(9, 99, (3, 2))),
        load_cases=(LoadCase(point_loads=PointLoads(nodes + 0, random.normal(size=(3, 2)))),),
    )
    solution = solve(model)
    u, reactions = solution.displacements[0], solution.reactions[0]
    total = reactions + solution.loads[0]
    assert_allclose([*total.sum(axis=0), cross(mesh.points, total).sum()], 0, atol=1e-9)
    assert not np.delete(reactions, nodes, axis=0).any()
    assert_allclose(reactions[sprung], -model.springs.stiffness[1:].sum(axis=0) * u[sprung])
    turned = (u[[pin, roller]] @ [1, 1j]) * np.exp(-1j * np.radians(angles))
    assert_allclose([turned[0].real, turned[0].imag, turned[1].imag], values.ravel()[[0, 1, 3]])
    by_roller = reactions[roller] + model.springs.stiffness[0] * u[roller]
    assert (by_roller @ [1, 1j] * np.exp(-1j * np.radians(angles[1]))).real == pytest.approx(
        0, abs=1e-9
    )


def test_a_support_turned_a_quarter_holds_at_exactly_zero():
    mesh = shaken("T3", 3)
    model = plate(mesh, [CLAMP, Support("right", (0.0, None), 90)], [Load("top", (1.0, 1.0))])
    assert not solve(model).displacements[0, mesh.points[:, 0] == 1, 1].any()


@pytest.mark.parametrize("smoothing", ["average", "spr", "l2"])
def test_load_cases_solved_together_equal_those_solved_alone(smoothing):
    loadings = [Loading((Load("top", (1.0, 2.0)),)), Loading(), Loading((Load("all", (0, 1e9)),))]
    model = plate(shaken("T6", 3), loadings=tuple(loadings))
    together = solve(model, smoothing)
    for index, case in enumerate(model.load_cases):
        alone = solve(replace(model, load_cases=(case,)), smoothing)
        for name in ("displacements", "stresses", "reactions", "strain_energy"):
            expected = getattr(alone, name)[0]
            assert_allclose(
                getattr(together, name)[index], expected, atol=1e-10 * abs(expected).max()
            )


def test_a_model_with_no_unknown_has_reactions():
    model = plate(grid("Q4", 1, 1), all_round(lambda x, y: x, 0.0), materials=(Material(4, 0),))
    assert_allclose(solve(model).reactions[0, :, 0], [-2, -2, 2, 2])


@pytest.mark.parametrize("smoothing", ["average", "spr", "l2"])
def test_an_unused_node_changes_nothing_unless_it_is_loaded(smoothing):
    mesh = grid("T3", 2, 2)
    padded = Mesh.from_arrays([*mesh.points, (9, 9)], mesh.blocks[0].nodes, sets=mesh.sets)
    plain, model = (plate(each, loads=[Load("top", (1.0, 1.0))]) for each in (mesh, padded))
    expected = np.vstack([solve(plain, smoothing).stresses[0], np.zeros(4)])
    assert_allclose(solve(model, smoothing).stresses[0], expected, atol=1e-12)
    stray = PointLoads(np.array([node_at(padded, 9, 9)]), np.ones((1, 2)))
    with pytest.raises(ModelError, match="node 10 carries a load, but belongs to no element"):
        solve(replace(model, load_cases=(LoadCase(point_loads=stray),)))


def test_stored_displacements_give_the_same_solution():
    solved = solve(lame.cylinder("Q8", 2))
    stored = from_displacements(solved.model, solved.displacements)
    assert_array_equal(stored.stresses, solved.stresses)
    assert_array_equal(stored.reactions, solved.reactions)


def test_in_a_foreign_model_all_nodal_forces_are_reactions():
    solved = solve(lame.cylinder("T3", 2))
    foreign = replace(solved.model, foreign=(ForeignSection(7, "CARGAS"),))
    stored = from_displacements(foreign, solved.displacements)
    assert not stored.loads.any()
    assert_allclose(stored.reactions, solved.reactions + solved.loads, atol=1e-12)
