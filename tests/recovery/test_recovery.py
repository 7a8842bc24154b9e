"""Supports and loads come back from displacements that were printed to seven digits."""

from dataclasses import replace

import numpy as np
import pytest

from gidcompat.adapt.load_identification.recover import recover_conditions
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.conditions import LoadCase, PointLoads, SideLoads, Springs
from gidcompat.model.loading.merge_restraints import merge_restraints
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.solver.equations.load_vectors import load_vectors
from gidcompat.solver.solve import equilibrate, solve
from lame import cylinder, polar
from meshes import KINDS, grid
from outlines import (
    arc,
    boundary,
    fill,
    held,
    moved,
    node_at,
    nodes_of,
    polygon,
    pressure,
    rounded,
)

CONCRETE = (Material(30e9, 0.2, 0.3),)


def printed(values, form="%.6e"):
    return np.char.mod(form, values).astype(float)


def recover(model, form="%.6e"):
    return recover_conditions(model, printed(equilibrate(model).displacements, form))


def plate(kind="T3", columns=8, rows=4, materials=CONCRETE, **loads):
    """4 x 2, clamped on the left. Each load is a function of the mesh."""
    mesh = rounded(grid(kind, columns, rows, lambda u, v: (4 * u, 2 * v)))
    case = LoadCase(**{name: load(mesh) for name, load in loads.items()})
    clamp = held(nodes_of(mesh, mesh.sets["left"].sides))
    return Model(mesh, materials, restraints=clamp, load_cases=(case,))


def spread(mesh, sides, function, local=False):
    x, y = np.moveaxis(mesh.points[sides], -1, 0)
    values = np.stack(np.broadcast_arrays(*function(x, y), x)[:2], axis=-1).astype(float)
    return SideLoads(sides, np.full(len(sides), local), values)


def on(name, function, part=slice(None)):
    return lambda mesh: spread(mesh, mesh.sets[name].sides[part], function)


def at(x, y, force):
    return lambda mesh: PointLoads(np.array([node_at(mesh, x, y)]), np.array([force], float))


def joined(*tables):
    columns = zip(*((each.sides, each.local, each.values) for each in tables), strict=True)
    return SideLoads(*map(np.concatenate, columns))


PLACES = (
    polar,
    lambda u, v: (4 * u, 2 * v),
    lambda u, v: (48 * u, 44 * u + v * (44 - 28 * u)),
    lambda u, v: (10 * u**1.5, v),
)


def random_model(random, kind):
    mesh = rounded(grid(kind, *random.integers(5, 10, 2), PLACES[random.integers(len(PLACES))]))
    bottom, top = (nodes_of(mesh, mesh.sets[name].sides) for name in ("bottom", "top"))
    supports = [
        [held(bottom)],
        [held(bottom, (0, 1)), held(top, (1, 0))],
        [held(bottom[:1]), held(bottom[-1:], (0, 1))],
    ][random.integers(3)]

    def side_load(name):
        sides = mesh.sets[name].sides
        sides = [sides, sides[: len(sides) // 2 + 1], sides[1:-1]][random.integers(3)]
        along = np.cumsum([0, *np.linalg.norm(np.diff(mesh.points[sides], axis=1)[:, 0], axis=1)])
        ramp = np.column_stack([along[:-1], along[1:]])[..., None] / along[-1]
        first, rise = 1e3 * random.normal(size=(2, 2)) * random.permutation([1, random.integers(2)])
        values = first + ramp * rise * (random.random() < 0.3)
        return SideLoads(sides, np.full(len(sides), random.random() < 0.5), values)

    def case():
        names = random.choice(["left", "right", "top"], random.integers(1, 3), replace=False)
        nodes = random.choice(mesh.node_count, random.integers(3))
        forces = 1e3 * random.normal(size=(len(nodes), 2))
        return LoadCase(
            self_weight=random.random() < 0.5,
            point_loads=PointLoads(nodes, forces),
            side_loads=joined(*map(side_load, names)),
        )

    return Model(
        mesh,
        (Material(30e9, random.uniform(0, 0.45), 0.3, random.choice([250, 25e3])),),
        random.choice(["plane_stress", "plane_strain"]),
        merge_restraints(supports),
        load_cases=tuple(case() for _ in range(random.integers(1, 3))),
    )


def free_loads(model, restraints):
    forces = load_vectors(model)
    forces[:, restraints.nodes] *= ~restraints.fixed
    return forces


def is_recovered(model, form):
    """False if it is refused; a model that is returned must be an equivalent one."""
    try:
        found = recover(model, form).model
    except ModelError:
        return False
    table = model.restraints
    assert (found.restraints.nodes == table.nodes).all()
    assert (found.restraints.fixed == table.fixed).all()
    for ours, true in zip(free_loads(found, table), free_loads(model, table), strict=True):
        assert np.abs(ours - true).max() <= 5e-3 * np.abs(true).max()
    return True


@pytest.mark.parametrize("kind", KINDS)
def test_random_models_come_back_equivalent(kind):
    models = [
        random_model(np.random.default_rng(seed), kind) for seed in range(KINDS.index(kind), 12, 4)
    ]
    assert all(is_recovered(model, "%.6e") for model in models)


@pytest.mark.parametrize(("seed", "five_suffice"), [(0, True), (1, False), (2, True), (3, False)])
def test_fewer_digits_give_an_equivalent_model_or_a_refusal(seed, five_suffice):
    model = random_model(np.random.default_rng(seed), KINDS[seed])
    assert is_recovered(model, "%.4e") == five_suffice
    assert not is_recovered(model, "%.1e")


@pytest.mark.parametrize("kind", KINDS)
def test_a_pressure_that_ends_on_supports_is_a_pressure(kind):
    found = recover(cylinder(kind, 4))
    assert found.findings == (
        "rollers on y = 0 and x = 0",
        "pressure 1 on the arc of radius 5 about (0, 0)",
    )
    (case,) = found.model.load_cases
    assert case.point_loads is None
    assert case.side_loads.local.all()
    assert (case.side_loads.values == [1, 0]).all()


@pytest.mark.parametrize("kind", KINDS)
def test_a_point_load_inside_a_side_load_is_told_from_it(kind):
    model = plate(
        kind, side_loads=on("top", lambda x, y: (0, -500)), point_loads=at(3.5, 2, (0, -80))
    )
    _, side, point = recover(model).findings
    assert side == "load (0, -500) per length on y = 2, which is pressure 500"
    assert point.startswith("force (0, -80) at (3.5, 2)")


@pytest.mark.parametrize("kind", ["T3", "Q8"])
@pytest.mark.parametrize(
    ("load", "words"),
    [
        (on("top", lambda x, y: (30, -40), slice(2, 3)), "on y = 2 from (3, 2) to (2.5, 2)"),
        (on("right", lambda x, y: (50 * (y - 1), 0)), "(-50, 0) per length at (4, 0) to (50, 0)"),
        (on("right", lambda x, y: (0, 9 * y * (2 - y))), "varying load on x = 4"),
        (on("top", lambda x, y: (0, -100 * np.exp(x))), "varying pressure on y = 2"),
        (on("top", lambda x, y: (0, np.sin(np.pi * x / 2))), "varying pressure on y = 2"),
    ],
)
def test_side_loads_come_back_as_side_loads(kind, load, words):
    model = plate(kind, side_loads=load)
    found = recover(model)
    assert words in found.findings[1]
    assert len(found.findings) == 2
    true = free_loads(model, model.restraints)
    assert free_loads(found.model, model.restraints) == pytest.approx(
        true, abs=1e-4 * abs(true).max()
    )


def test_water_on_a_curved_face():
    model = cylinder("T3", 10)
    water = spread(
        model.mesh, model.mesh.sets["right"].sides, lambda x, y: (10 * (20 - y), 0), True
    )
    found = recover(replace(model, load_cases=(LoadCase(side_loads=water),)))
    (_, load) = found.findings
    assert load.startswith("varying pressure on the arc of radius 20")
    assert load.endswith("from 200 at (20, 0) to 0 at (0, 20)")


@pytest.mark.parametrize(
    ("sides", "words"), [(12, "the circle of radius 1"), (5, "x = -0.809, the line from")]
)
def test_a_pressure_all_round_a_hole(sides, words):
    square = polygon([(-4, -4), (4, -4), (4, 4), (-4, 4)], 6)
    mesh = fill(square, arc((0, 0), 1, 0, 360, sides), holes=[(0, 0)])
    case = LoadCase(side_loads=pressure(boundary(mesh, lambda x, y: np.hypot(x, y) < 2), 7.5))
    clamp = held(np.flatnonzero(mesh.points[:, 1] == -4))
    found = recover(Model(mesh, CONCRETE, restraints=clamp, load_cases=(case,)))
    assert len(found.findings) == 2
    assert found.findings[1].startswith(f"pressure 7.5 on {words}")


@pytest.mark.parametrize("kind", ["T3", "Q8"])
def test_a_loaded_line_inside_the_body(kind):
    def line(mesh):
        nodes = [node_at(mesh, x, 1) for x in np.arange(1, 3.1, 0.5)]
        return spread(mesh, np.column_stack([nodes[:-1], nodes[1:]]), lambda x, y: (20, -60))

    (_, found) = recover(plate(kind, side_loads=line)).findings
    assert found.startswith("load (20, -60) per length on the inner line from")


@pytest.mark.parametrize(("kind", "stated"), [("T3", 0), ("T6", 25e3), ("Q4", 24e3), ("Q8", 0)])
def test_self_weight_is_found_whatever_the_deck_says(kind, stated):
    model = plate(kind, materials=(Material(30e9, 0.2, 0.3, 24e3),), self_weight=bool)
    stored = printed(equilibrate(model).displacements)
    found = recover_conditions(
        replace(model, materials=(Material(30e9, 0.2, 0.3, stated),)), stored
    )
    assert found.findings == ("clamped on x = 0", "self weight, 24000 per volume")
    assert found.model.materials == model.materials


def test_several_materials_and_load_cases():
    materials = (Material(30e9, 0.2, 0.3, 24e3), Material(200e9, 0.3, 0.1, 78e3, id=2))
    model = plate("Q4", materials=materials, point_loads=at(4, 2, (5, 0)))
    model = replace(
        model,
        mesh=replace(model.mesh, materials=np.arange(32) // 16),
        load_cases=(*model.load_cases, LoadCase(), LoadCase(self_weight=True)),
    )
    stored = printed(equilibrate(model).displacements)
    weightless = tuple(replace(each, weight=0.0) for each in materials)
    assert recover_conditions(replace(model, materials=weightless), stored).findings[1:] == (
        "load case 1: force (5, 0) at (4, 2) (node 45)",
        "load case 2: no load",
        "load case 3: self weight, 24000 and 78000 per volume",
    )


@pytest.mark.parametrize("degrees", [45, 17.123456789])
def test_inclined_rollers(degrees):
    model = cylinder("T3", 5)
    turned = replace(model.restraints, angles=model.restraints.angles + degrees)
    found = recover(
        replace(model, mesh=rounded(moved(model.mesh, degrees=degrees)), restraints=turned)
    )
    assert found.findings[0].startswith("rollers on the line from")
    assert found.findings[1:] == ("pressure 1 on the arc of radius 5 about (0, 0)",)
    assert (found.model.restraints.nodes == turned.nodes).all()


def test_rollers_round_an_arc():
    model = cylinder("Q4", 6)
    rim = np.unique(model.mesh.sets["right"].sides)[1:]
    x, y = model.mesh.points[rim].T
    supports = [
        held(np.unique(model.mesh.sets["bottom"].sides)),
        held(rim, (1, 0), angles=np.degrees(np.arctan2(y, x))),
    ]
    found = recover(replace(model, restraints=merge_restraints(supports)))
    assert "rollers on the arc of radius 20 about (0, 0)" in found.findings
    assert len(found.findings) == 3


def test_a_lone_inclined_roller():
    model = plate(side_loads=on("top", lambda x, y: (0, -10)))
    supports = [
        held([node_at(model.mesh, 0, 0)]),
        held([node_at(model.mesh, 4, 0)], (0, 1), angles=30),
    ]
    found = recover(replace(model, restraints=merge_restraints(supports)))
    assert found.findings[0].startswith("roller holding the direction 120 degrees at (4, 0)")


@pytest.mark.parametrize("form", ["%.4e", "%.5g", "%.11f", "%.17e"])
def test_the_printed_precision_is_inferred(form):
    found = recover(cylinder("Q4", 4), form)
    assert found.findings[1:] == ("pressure 1 on the arc of radius 5 about (0, 0)",)


@pytest.mark.parametrize("kind", KINDS)
def test_round_displacements_are_not_taken_for_few_digits(kind):
    mesh = grid(kind, 1, 1)
    supports = [held(nodes_of(mesh, mesh.sets["bottom"].sides), (0, 1)), held([0])]
    case = LoadCase(side_loads=pressure(mesh.sets["top"].sides, 1e4))
    model = Model(
        mesh, (Material(1e6, 0.25),), restraints=merge_restraints(supports), load_cases=(case,)
    )
    found = recover_conditions(model, equilibrate(model).displacements.round(12))
    assert found.findings[-1] == "load (0, -10000) per length on y = 1, which is pressure 10000"


def test_a_spring_comes_back_as_a_force_with_a_word_of_warning():
    model = plate(side_loads=on("top", lambda x, y: (0, -10)))
    spring = Springs(np.array([node_at(model.mesh, 4, 0)]), np.array([[0, 1e8]]))
    found = recover(replace(model, springs=spring))
    assert (
        found.caveats[0] == "The force at (4, 0) (node 41) opposes the motion, as a spring would."
    )


def test_a_prescribed_displacement_comes_back_as_a_load_with_a_word_of_warning():
    model = plate(rows=6)
    pulled = held(np.unique(model.mesh.sets["right"].sides), (1, 0), (0.001, 0))
    found = recover(replace(model, restraints=merge_restraints([model.restraints, pulled])))
    assert found.caveats[0].startswith("All of x = 4 moves by 0.001 in x")


def test_a_model_on_springs_is_refused():
    model = plate(point_loads=at(4, 2, (1, 1)))
    springs = Springs(np.array([0, 4]), np.full((2, 2), 1e9))
    with pytest.raises(ModelError, match=r"can move freely.*springs"):
        recover(replace(model, restraints=None, springs=springs))


def test_noise_that_hides_the_loads_is_refused():
    model = plate(columns=200, rows=2, side_loads=on("top", lambda x, y: (0, -10), slice(20, 90)))
    slender = replace(model.mesh, points=model.mesh.points * [25, 0.2])
    with pytest.raises(ModelError, match="noise hides the loads"):
        recover(replace(model, mesh=slender))


def one_node_moved(model):
    points = model.mesh.points.copy()
    points[len(points) // 2] += 0.01
    return replace(model, mesh=replace(model.mesh, points=points))


@pytest.mark.parametrize(("kind", "rows"), [("T3", 1), ("Q8", 1), ("T6", 4), ("Q4", 2)])
@pytest.mark.parametrize(
    "other",
    [
        one_node_moved,
        lambda model: replace(model, mesh=replace(model.mesh, points=model.mesh.points**1.1)),
        lambda model: replace(model, materials=(Material(30e9, 0.25, 0.3),)),
        lambda model: replace(model, analysis="plane_strain"),
    ],
)
def test_results_of_another_mesh_or_material_are_refused(kind, rows, other):
    model = plate(kind, rows=rows, side_loads=on("top", lambda x, y: (3, -10)))
    with pytest.raises(ModelError, match="do not belong to this mesh"):
        recover_conditions(other(model), printed(equilibrate(model).displacements))


def test_stored_stresses_check_the_modulus():
    model = cylinder("Q4", 4)
    solution = solve(model, "nearest")
    stored = printed(solution.displacements), printed(solution.stresses[..., :3])
    assert recover_conditions(model, *stored).modulus_confirmed
    other = solve(model, "l2").stresses[..., :3]
    assert not recover_conditions(model, stored[0], other).modulus_confirmed
    with pytest.raises(ModelError, match=r"--young 1e\+06 would fit"):
        recover_conditions(replace(model, materials=(Material(1.1e6, 0.3),)), *stored)


def test_results_that_are_all_zero_are_refused():
    with pytest.raises(ModelError, match="all zero"):
        recover(plate())


def test_noticeable_noise_is_stated():
    model = plate(columns=60, rows=2, side_loads=on("top", lambda x, y: (0, -10)))
    found = recover(replace(model, mesh=replace(model.mesh, points=model.mesh.points * [2.5, 0.5])))
    assert found.findings[1].startswith("load (0, -10) per length on y = 1")
    assert found.caveats[0].startswith("Rounding could hide or misplace a force of up to")


def test_two_rows_of_rollers_need_no_word_of_a_pin():
    model = plate(side_loads=on("top", lambda x, y: (0, -10)))
    left, bottom = (np.unique(model.mesh.sets[name].sides) for name in ("left", "bottom"))
    supports = merge_restraints([held(left, (1, 0)), held(bottom, (0, 1))])
    assert len(recover(replace(model, restraints=supports)).findings) == 2


def test_a_load_that_is_no_pattern_does_not_swing_beside_a_support():
    model = plate(side_loads=on("top", lambda x, y: (0, -100 * np.exp(x))))
    values = recover(model).model.load_cases[0].side_loads.values
    true = model.load_cases[0].side_loads.values
    assert values[..., 0] == pytest.approx(-true[..., 1], abs=30)


@pytest.mark.parametrize("local", [False, True])
def test_an_oblique_load_on_a_slope_whose_nodes_are_rounded(local):
    mesh = rounded(grid("T6", 9, 3, PLACES[2]), 4)
    case = LoadCase(
        side_loads=spread(mesh, mesh.sets["top"].sides[:5], lambda x, y: (5, -4), local)
    )
    clamp = held(nodes_of(mesh, mesh.sets["bottom"].sides))
    assert is_recovered(Model(mesh, CONCRETE, restraints=clamp, load_cases=(case,)), "%.6e")


@pytest.mark.parametrize("change", [{"scale": 1e-4}, {"scale": 1e4}, {"shift": 1e5}])
def test_units_and_position_do_not_matter(change):
    model = cylinder("T3", 4)
    found = recover(replace(model, mesh=moved(rounded(model.mesh), **change)))
    assert len(found.findings) == 2
    assert found.findings[1].startswith("pressure 1 on the arc of radius")


@pytest.mark.parametrize("kind", ["T3", "Q4"])
def test_water_on_a_wall_of_three_sides_needs_no_point_load(kind):
    mesh = grid(kind, 8, 3, lambda u, v: (6 * u, 1.5 * v))
    water = spread(mesh, mesh.sets["right"].sides, lambda x, y: (1234.5 * (y / 1.5 - 1), 0))
    clamp = held(nodes_of(mesh, mesh.sets["bottom"].sides))
    model = Model(mesh, CONCRETE, restraints=clamp, load_cases=(LoadCase(side_loads=water),))
    case = recover(model).model.load_cases[0]
    assert case.point_loads is None
    assert len(case.side_loads.sides) == 3


def with_small_point_load(force):
    loads = on("top", lambda x, y: (0, -10)), at(3.5, 0.5, (0, force))
    return recover(plate(side_loads=loads[0], point_loads=loads[1]), "%.3e")


def test_a_point_load_that_changes_no_digit_is_left_out_with_a_warning():
    found = with_small_point_load(0.001)
    assert found.model.load_cases[0].point_loads is None
    assert found.caveats[0].startswith("Rounding could hide or misplace a force")


@pytest.mark.parametrize("force", [0.01, 0.03])
def test_a_point_load_under_the_noise_is_refused_rather_than_put_on_another_node(force):
    with pytest.raises(ModelError, match="miss the stored displacements"):
        with_small_point_load(force)


def test_a_point_load_just_above_the_noise_is_found_on_its_node():
    assert with_small_point_load(0.3).findings[2:] == ("force (0, 0.3) at (3.5, 0.5) (node 37)",)


@pytest.mark.parametrize("kind", ["T3", "Q4"])
@pytest.mark.parametrize("place", [(0, 1), (4, 2)])
def test_results_from_before_a_boundary_node_moved_are_refused(kind, place):
    model = plate(kind, side_loads=on("top", lambda x, y: (3, -10)))
    points = model.mesh.points.copy()
    points[node_at(model.mesh, *place)] += 0.01
    other = replace(model, mesh=replace(model.mesh, points=points))
    with pytest.raises(ModelError, match="do not belong to this mesh"):
        recover_conditions(other, printed(equilibrate(model).displacements))


@pytest.mark.parametrize("kind", ["T3", "Q8"])
@pytest.mark.parametrize("end", [3, 4], ids=["inner", "open"])
def test_a_pressure_in_a_level_slit_stays_one_pressure(kind, end):
    whole = plate(kind)
    points, nodes = whole.mesh.points, whole.mesh.blocks[0].nodes.copy()
    x, y = points.T
    face = np.flatnonzero((y == 1) & (x > 1) & (x < end + (end == 4)))
    twin = np.arange(len(points))
    twin[face] = len(points) + np.arange(len(face))
    above = y[nodes].mean(axis=1) > 1
    nodes[above] = twin[nodes[above]]
    mesh = Mesh.from_arrays(np.vstack([points, points[face]]), nodes)
    case = LoadCase(side_loads=pressure(boundary(mesh, lambda x, y: y == 1)))
    _, load = recover(replace(whole, mesh=mesh, load_cases=(case,))).findings
    assert load.startswith("pressure 1 on y = 1")


def test_what_a_penalty_method_leaves_at_a_support_counts_as_zero():
    model = plate(side_loads=on("top", lambda x, y: (0, -10)))
    exact = equilibrate(model).displacements
    stored = printed(np.where(exact == 0, 1e-14 * np.abs(exact).max(), exact))
    assert recover_conditions(model, stored).findings[0] == "clamped on x = 0"


def test_a_least_squares_misfit_a_little_over_the_noise_is_accepted():
    assert is_recovered(random_model(np.random.default_rng(70), KINDS[2]), "%.3e")


@pytest.mark.parametrize("seed", [17, 39])
def test_a_load_that_rises_evenly_along_an_arc_is_not_doubted(seed):
    assert not recover(random_model(np.random.default_rng(seed), KINDS[seed % 4])).doubts
