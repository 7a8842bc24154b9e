"""The data model's own logic: sides, restraints that meet, applied loads, and element quality."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gidcompat import (
    Load,
    Loading,
    Material,
    Mesh,
    ModelError,
    Problem,
    Restraints,
    Support,
    as_model,
    solve,
)
from gidcompat.model.arrays import positions
from gidcompat.model.elements.element_quality import distortion
from gidcompat.model.elements.element_sides import all_sides, boundary_sides, find_sides
from gidcompat.model.loading.merge_restraints import merge_restraints
from meshes import KINDS, grid

ids = st.lists(st.integers(-5, 30) | st.integers(0, 2**40), max_size=20)


@given(ids, ids)
def test_positions_are_those_of_list_index(table, wanted):
    wanted += table
    found = positions(np.array(table, dtype=np.int64), np.array(wanted, dtype=np.int64))
    assert found.tolist() == [table.index(item) if item in table else -1 for item in wanted]


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("kind", KINDS)
def test_the_boundary_runs_anticlockwise_whichever_way_elements_do(kind, mirror):
    mesh = grid(kind, 3, 2, lambda u, v: (mirror * u, v))
    sides = all_sides(mesh)
    (x, y), (next_x, next_y) = mesh.points[sides[sides.on_boundary].nodes].transpose(1, 2, 0)
    assert (x * next_y - y * next_x).sum() / 2 == pytest.approx(1)
    assert len(sides) == 12 + mesh.element_count - 1  # Euler's formula
    backwards = find_sides(mesh, sides.nodes[:, ::-1])
    np.testing.assert_array_equal(backwards.right, sides.left)
    np.testing.assert_array_equal(backwards.middle, sides.middle)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", ["T3", "Q4"])
def test_the_boundary_is_found_among_holes_and_elements_that_run_either_way(kind, seed):
    whole, random = grid(kind, 6, 5), np.random.default_rng(seed)
    nodes = whole.blocks[0].nodes[random.random(whole.element_count) < 0.7]
    directed = {pair for row in nodes.tolist() for pair in zip(row, np.roll(row, -1), strict=True)}
    turned = random.random(len(nodes)) < seed / 10
    nodes[turned] = nodes[turned, ::-1]
    sides = boundary_sides(Mesh.from_arrays(whole.points, nodes))
    assert sorted(map(tuple, sides.nodes)) == sorted(p for p in directed if p[::-1] not in directed)
    assert (nodes[sides.left, None] == sides.nodes[..., None]).any(axis=2).all()


@given(st.floats(-180, 180), st.floats(5, 175), st.integers(0, 1), st.integers(0, 1))
def test_two_rollers_make_a_pin_that_satisfies_both(angle, between, first_axis, second_axis):
    def roller(direction, axis, value):
        fixed = np.array([[axis == 0, axis == 1]])
        return Restraints(np.array([4]), fixed, fixed * value, np.array([direction - 90.0 * axis]))

    pin = merge_restraints([roller(angle, first_axis, 2), roller(angle + between, second_axis, -3)])
    assert pin.fixed.tolist() == [[True, True]]
    for direction, value in ((angle, 2), (angle + between, -3)):
        turn = np.radians(direction - pin.angles[0])
        assert pin.values[0] @ [np.cos(turn), np.sin(turn)] == pytest.approx(value)


def cantilever(kind, load):
    supports = (Support("left", (0.0, 0.0)),)
    return Problem(
        grid(kind, 2, 2), (Material(1, 0),), "plane_stress", supports, (), (Loading((load,)),)
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_parabolic_load_keeps_its_resultant_and_moment(kind):
    solution = solve(cantilever(kind, Load("top", (0.0, lambda x, y: x**2))))
    forces, x = solution.loads[0, :, 1], solution.model.mesh.points[:, 0]
    assert (forces.sum(), forces @ x) == pytest.approx((1 / 3, 1 / 4))


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        (Load("roof", (0.0, 1.0)), "not defined"),
        (Load("top", (1.0,)), "1 values, not 2"),
        (Load("all", (1.0, 0.0), "local"), "local axes"),
        (Load("top", (0.0, lambda x, y: np.sqrt(-x))), "not a finite number at"),
    ],
)
def test_a_load_that_cannot_be_applied_is_refused(load, cause):
    with pytest.raises(ModelError, match=cause):
        as_model(cantilever("T3", load))


def test_distortion_of_known_shapes():
    points = [(0, 0), (1, 0), (0.5, 0.75**0.5), (0, 1), (1, 1), (2, 0)]
    mesh = Mesh.from_arrays(points, [(0, 1, 2), (0, 1, 3), (0, 1, 5)], [(0, 1, 4, 3)])
    np.testing.assert_allclose(distortion(mesh), [2, 1 + 2**0.5, np.inf, 1 + 2**0.5])


@pytest.mark.parametrize(("other", "fixed"), [(30.01, [False, True]), (31.0, [True, True])])
def test_rollers_whose_angles_differ_by_rounding_stay_a_roller(other, fixed):
    rollers = [
        Restraints(np.array([4]), np.array([[False, True]]), np.zeros((1, 2)), np.array([angle]))
        for angle in (30.0, other)
    ]
    assert merge_restraints(rollers).fixed.tolist() == [fixed]
