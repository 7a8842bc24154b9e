"""Supports, springs and loads move to the geometry, and from there to any mesh."""

from dataclasses import replace

import numpy as np
import pytest

from gidcompat.adapt.meshing.geometry_binding import with_sets
from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.adapt.outline.reconstruct import reconstruct_geometry
from gidcompat.formats.calsef.deck import read_deck
from gidcompat.model.curves.curve_shapes import Arc
from gidcompat.model.elements.element_sides import all_sides
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.loading.conditions import (
    BodyLoad,
    LoadCase,
    PointLoads,
    SideLoads,
    SideSprings,
    Springs,
)
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Selection
from gidcompat.model.model import Model
from gidcompat.model.problem import Load, Loading, Problem, Support
from gidcompat.solver.solve import solve
from lame import polar
from meshes import KINDS, grid
from outlines import (
    arc,
    boundary,
    fill,
    held,
    node_at,
    nodes_of,
    pressure,
    rounded,
    straight,
    total,
)
from springs import spring_matrix

STEEL = (Material(200.0, 0.3, 0.5, 0.1), Material(70.0, 0.2, 0.5, 0.3, id=2))


def remeshed(model, size, element="T3"):
    problem = reconstruct_geometry(model).problem
    mesh, _ = Mesher(replace(problem.domain, size=size), element).first()
    return apply_conditions(problem, mesh)


def reapplied(model):
    outline = reconstruct_geometry(model)
    return apply_conditions(outline.problem, with_sets(model.mesh, outline.binding))


def random_model(random, kind, place):
    mesh = rounded(grid(kind, 4, 5, place))
    mesh = replace(mesh, materials=(random.random(mesh.element_count) < 0.1).astype(int))
    every = all_sides(mesh)

    def some_sides(count):
        edge = mesh.sets[random.choice(["right", "top", "left"])].sides[random.integers(3) :]
        sides = np.concatenate([edge, random.choice(every.nodes, count)])
        return np.where(random.random((len(sides), 1)) < 0.5, sides, sides[:, ::-1])

    def values(sides):
        constant = np.broadcast_to(random.normal(size=2), (len(sides), 2, 2))
        linear = mesh.points[sides] @ random.normal(size=(2, 2))
        return [constant, linear, random.normal(size=linear.shape)][random.integers(3)]

    def case():
        sides, corners = some_sides(4), random.choice(every.nodes[:, 0], 4)
        return LoadCase(
            "Wind",
            random.random() < 0.5,
            PointLoads(corners, random.normal(size=(4, 2))),
            SideLoads(sides, np.full(len(sides), random.random() < 0.5), values(sides)),
        )

    clamped = nodes_of(mesh, mesh.sets["bottom"].sides[:2])
    others = np.setdiff1d(nodes_of(mesh, some_sides(1)), clamped)
    nodes = np.concatenate([clamped, others])
    fixed = random.random((len(nodes), 2)) < random.choice([[0.5, 0.5], [0, 1], [1, 0]])
    fixed[: len(clamped)] = True
    settled = random.normal(size=fixed.shape) * random.choice([0, 0.01])
    angles = random.choice([0, 30, -90, 200]) + random.choice([0, 3, 90]) * random.random(
        len(nodes)
    )
    bed = some_sides(2)
    return Model(
        mesh,
        STEEL,
        "plane_strain",
        held(nodes, fixed, settled, angles),
        Springs(random.choice(every.nodes[:, 0], 3), random.random((3, 2))),
        SideSprings(bed, np.abs(values(bed))),
        (case(), case()),
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", KINDS)
def test_the_problem_applied_to_the_given_mesh_solves_as_the_model(kind, seed):
    model = random_model(np.random.default_rng(seed), kind, polar)
    expected = solve(model).displacements
    found = solve(reapplied(model)).displacements
    assert np.abs(found - expected).max() < 1e-7 * np.abs(expected).max()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_resultants_reach_a_new_mesh(kind, seed):
    model = random_model(np.random.default_rng(seed), kind, lambda u, v: (4 * u + v, 5 * v))
    new = remeshed(model, [0.4, 3][seed % 2], ["T3", "T6"][seed // 2])
    assert total(new) == pytest.approx(total(model), rel=1e-9)
    assert spring_matrix(new).sum() == pytest.approx(spring_matrix(model).sum(), rel=1e-9)


@pytest.mark.parametrize("name", ["cylinder", "ring", "beam", "springs/q8", "springs/t6"])
def test_decks_keep_their_answer_and_their_force(data, name):
    model = read_deck(data / f"{name}.cal")
    assert solve(reapplied(model)).displacements == pytest.approx(solve(model).displacements, 1e-9)
    assert total(remeshed(model, 0.4)) == pytest.approx(
        total(model), abs=1e-9 * abs(total(model)).max()
    )


def test_a_part_loaded_arc_stays_round_and_keeps_its_force():
    mesh = rounded(grid("T3", 3, 4, polar))
    side = mesh.sets["left"].sides[1:2]
    pull = SideLoads(side, np.zeros(1, bool), np.full((1, 2, 2), 3.0))
    model = Model(mesh, STEEL, load_cases=(LoadCase(side_loads=pull),))
    shapes = [curve.shape for curve in reconstruct_geometry(model).problem.domain.curves]
    radii = sorted(shape.radii[0] for shape in shapes if isinstance(shape, Arc))
    assert radii == pytest.approx([5, 5, 5, 20], 1e-5)
    assert total(remeshed(model, 1))[0, :2] == pytest.approx(total(model)[0, :2], 1e-12)


@pytest.mark.parametrize("pinned_end", [False, True])
def test_rollers_that_follow_an_arc_stay_rollers(pinned_end):
    mesh = rounded(grid("T3", 2, 5, polar))
    nodes = nodes_of(mesh, mesh.sets["right"].sides)
    x, y = mesh.points[nodes].T
    fixed = np.column_stack([np.ones(len(nodes)), (y == 0) & pinned_end])
    model = Model(
        mesh, STEEL, restraints=held(nodes, fixed, (0.1, 0), np.degrees(np.arctan2(y, x)))
    )
    new = remeshed(model, 1)
    table, (x, y) = new.restraints, new.mesh.points[new.restraints.nodes].T
    rolling = table.fixed.sum(axis=1) == 1
    assert len(x) > 25
    assert (~rolling).sum() == pinned_end
    direction = table.angles + 90 * table.fixed[:, 1]
    assert direction[rolling] == pytest.approx(np.degrees(np.arctan2(y, x))[rolling], abs=0.05)
    assert table.values[rolling].sum(axis=1) == pytest.approx(0.1, 1e-3)


def test_an_even_expansion_of_an_arc_stays_even():
    mesh = rounded(grid("T3", 2, 4, polar))
    nodes = nodes_of(mesh, mesh.sets["left"].sides)
    new = remeshed(Model(mesh, STEEL, restraints=held(nodes, values=mesh.points[nodes] / 5)), 0.5)
    assert np.linalg.norm(new.restraints.values, axis=1) == pytest.approx(1, 1e-5)


def held_points(mesh, nodes):
    new = remeshed(Model(mesh, STEEL, restraints=held(nodes)), 0.05)
    return new.mesh.points[new.restraints.nodes]


def test_a_side_that_cuts_a_supported_corner_is_not_supported():
    mesh = grid("T3", 4, 4)
    x, y = held_points(mesh, np.union1d(mesh.sets["bottom"].sides, mesh.sets["right"].sides)).T
    assert len(x) > 35
    assert ((y == 0) | (x == 1)).all()


def test_inner_supports_are_a_line_only_when_they_form_one():
    mesh = grid("T3", 4, 4)
    row = [node_at(mesh, x, 0.5) for x in (0.25, 0.5, 0.75)]
    assert len(held_points(mesh, row[:2])) == 2
    line = held_points(mesh, row)
    assert len(line) > 8
    assert (line[:, 1] == 0.5).all()


def test_a_free_middle_node_keeps_supports_at_points():
    mesh = grid("Q8", 2, 2)
    assert len(held_points(mesh, np.unique(mesh.sets["left"].sides))) == 3


@pytest.mark.parametrize("place", [lambda u, v: (u, v), polar])
def test_a_load_on_a_middle_node_keeps_its_place(place):
    mesh = grid("Q8", 2, 2, place)
    nodes = np.array([node_at(mesh, *place(1, v)) for v in (0.25, 0.5, 0.75)])
    sides = mesh.sets["right"].sides
    pull = SideLoads(sides, np.zeros(2, bool), np.ones((2, 2, 2)))
    case = LoadCase(point_loads=PointLoads(nodes, np.ones((3, 2))), side_loads=pull)
    model = Model(mesh, STEEL, load_cases=(case,))
    new = remeshed(model, 2.0)
    assert (new.mesh.points[new.load_cases[0].point_loads.nodes] == mesh.points[nodes]).all()
    for other in (new, reapplied(model)):
        assert total(other)[0, :2] == pytest.approx(total(model)[0, :2])


def test_conditions_on_unused_nodes_are_dropped():
    mesh = grid("T3", 1, 1)
    mesh = replace(mesh, points=np.vstack([mesh.points, (7, 7)]), node_ids=np.arange(1, 6))
    assert held_points(mesh, [0, 4]).tolist() == [[0, 0]]


def test_a_problem_keeps_its_names_and_rows_of_nodes_become_lines():
    mesh = grid("Q4", 4, 4)
    sets = {
        "wall": Selection(nodes=np.unique(mesh.sets["left"].sides)),
        "heated": Selection(elements=np.arange(4)),
    }
    problem = Problem(
        replace(mesh, sets={**mesh.sets, **sets}),
        (Conductor(),),
        "scalar",
        (Support("wall", (lambda x, y: y * y,)),),
        loadings=(Loading((Load("heated", (8.0,)), Load("top", (1.0,)))),),
    )
    found = reconstruct_geometry(problem).problem
    assert set(found.domain.sets) == {"wall", "heated", "top"}
    new = apply_conditions(found, Mesher(found.domain, "T6").first()[0])
    y = new.mesh.points[new.restraints.nodes, 1]
    assert len(y) > 10
    assert new.restraints.values[:, 0] == pytest.approx(y * y)
    assert solve(new).loads.sum() == pytest.approx(3)


def test_body_loads_on_the_same_elements_add_up():
    body = BodyLoad(np.arange(2), (1.0, 0.0))
    model = Model(grid("Q4", 2, 2), STEEL, load_cases=(LoadCase(body_loads=(body, body)),))
    assert total(remeshed(model, 0.2)) == pytest.approx(total(model))


def test_a_foreign_deck_is_refused(data):
    with pytest.raises(ModelError, match=r"ring.cal:\d+: .*gidcompat recover"):
        reconstruct_geometry(read_deck(data / "foreign/ring.gid/ring.cal"))


def test_nafems_le1_from_a_mesh_of_linear_triangles():
    mesh = fill(
        np.concatenate(
            [
                straight((2, 0), (3.25, 0), 10),
                arc((0, 0), (3.25, 2.75), 0, 90, 36),
                straight((0, 2.75), (0, 1), 14),
                arc((0, 0), (2, 1), 90, 0, 18),
            ]
        )
    )
    nodes = np.flatnonzero((mesh.points == 0).any(axis=1))
    outer = boundary(mesh, lambda x, y: np.hypot(x / 3.25, y / 2.75) > 0.9999)
    model = Model(
        mesh,
        (Material(210e9, 0.3),),
        restraints=held(nodes, mesh.points[nodes] == 0),
        load_cases=(LoadCase(side_loads=pressure(outer, -10e6)),),
    )
    problem = reconstruct_geometry(model).problem
    corners = problem.domain.points
    sizes = {index: 0.01 if x == 2 else 0.3 for index, (x, _) in enumerate(corners)}
    fine, _ = Mesher(replace(problem.domain, point_sizes=sizes), "T6").first()
    stress = solve(apply_conditions(problem, fine), "spr").stresses[0, node_at(fine, 2, 0), 1]
    assert stress == pytest.approx(92.66e6, rel=3e-3)


def test_a_problems_pair_of_supported_points_stays_a_pair():
    mesh = grid("Q4", 2, 2)
    pins = Selection(nodes=mesh.sets["left"].sides[0])
    problem = Problem(
        replace(mesh, sets={"pins": pins}), STEEL, supports=(Support("pins", (0, 0)),)
    )
    part = reconstruct_geometry(problem).problem.domain.sets["pins"]
    assert (len(part.points), part.curves) == (2, ())
