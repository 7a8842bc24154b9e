"""Bad meshes, materials and tables are refused with their place and cause."""

import re
from dataclasses import replace

import numpy as np
import pytest

from gidcompat import GidCompatWarning, ModelError, Problem, Selection, Support, as_model
from gidcompat.adapt.error.estimator import estimate
from gidcompat.model.loading.conditions import (
    BodyLoad,
    LoadCase,
    PointLoads,
    Restraints,
    SideLoads,
    SideSprings,
    Springs,
)
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Block, Mesh, Source
from gidcompat.model.model import ForeignSection
from gidcompat.model.problem import Load
from gidcompat.solver.checks.model_checks import check_mesh
from gidcompat.solver.elements.reference import ELEMENTS
from gidcompat.solver.solve import from_displacements, solve
from meshes import grid
from plates import clockwise, node_at, plate

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
MODEL = plate(grid("Q4", 2, 1), loads=[Load("top", (1.0, 1.0))])
array = np.array


def refusal(words):
    return pytest.raises(ModelError, match=re.escape(words))


def moved(mesh, node, point):
    points = mesh.points.copy()
    points[node] = point
    return replace(mesh, points=points)


def one(kind):
    nodes = ELEMENTS[kind].nodes
    return Mesh.from_arrays(nodes, [range(len(nodes))])


@pytest.mark.parametrize(
    ("mesh", "words"),
    [
        (Mesh.from_arrays(SQUARE, [(0, 1, 2), (0, 2, 2)]), "element 2 is flat"),
        (Mesh.from_arrays(array([(0, 0), (0.1, 0.2), (0.3, 0.6)]) + 1e7, [(0, 1, 2)]), "is flat"),
        (moved(one("Q4"), 2, (-0.2, -0.2)), "element 1 is folded"),
        (Mesh.from_arrays([*SQUARE[:3], (0, 2)], [(0, 1, 3, 2)]), "element 1 is folded"),
        (Mesh.from_arrays(SQUARE, [(0, 1, 3, 2)]), "element 1 is folded"),
        (moved(one("T6"), 3, (0.1, 0)), "element 1 is folded"),
        (moved(one("Q8"), 4, (0, 1.5)), "element 1 is folded"),
        (Mesh.from_arrays(SQUARE, [(0, 1, 2), (0, 2, 3), (2, 1, 0)]), "3 repeats element 1"),
        (Mesh.from_arrays(SQUARE, [(0, 1, 2)], [(0, 1, 2, 3)]), "element 2 overlaps element 1"),
        (Mesh.from_arrays(SQUARE, [(0, 1, 2), (0, 2, 4)]), "element 2 names node index 4"),
        (Mesh.from_arrays(SQUARE, [(0, 1, -1)]), "element 1 names node index -1"),
        (moved(one("T3"), 1, (np.nan, 0)), "node 2 has a coordinate that is not a finite"),
        (moved(one("Q4"), 2, (1e200, 1e200)), "too large or too small"),
        (Mesh.from_arrays(SQUARE), "the mesh has no elements"),
        (replace(one("T3"), blocks=(Block(array([[0, 1, 2]], np.int32)),)), "Mesh.from_arrays"),
        (replace(one("T3"), materials=array([0, 0])), "materials must be a numpy array of 1 int"),
        (
            Mesh.from_arrays([*ELEMENTS["T6"].nodes, (1, 1)], [range(6)], [(1, 6, 2)]),
            "only one of them has a mid-side node",
        ),
    ],
)
def test_bad_meshes(mesh, words):
    with refusal(words):
        check_mesh(mesh)


@pytest.mark.parametrize("turn", [slice(0), slice(None)])
def test_an_element_turned_over_is_blamed_with_its_line(turn):
    mesh = clockwise(grid("T3", 3, 3), turn)
    mesh = moved(mesh, node_at(mesh, 1 / 3, 1 / 3), (0.5, 0.1))
    (inverted,) = np.flatnonzero(mesh.signed_areas * mesh.signed_areas.sum() < 0)
    mesh = replace(mesh, source=Source("a.cal", element_lines=np.arange(51, 69)))
    with refusal(f"a.cal:{51 + inverted}: element {inverted + 1} is folded over its neighbour"):
        check_mesh(mesh)


@pytest.mark.parametrize(
    "mesh",
    [
        moved(one("Q4"), 2, (-1e-5, -1e-5)),  # a straight angle, rounded
        moved(moved(one("T6"), 3, (0.25, 0)), 5, (0, 0.25)),  # quarter points, for a crack tip
        moved(one("T3"), 2, (0.5, 1e-9)),
    ],
)
def test_odd_but_valid_elements_pass(mesh):
    assert check_mesh(mesh).shape == (2, 0)


def test_neighbours_with_different_mid_side_nodes_get_a_warning():
    points = [*ELEMENTS["T6"].nodes, (1, 1), (1, 0.5), (0.5, 1), (0.5, 0.5)]
    with pytest.warns(GidCompatWarning, match="element 2 shares a side with element 1, but not"):
        check_mesh(Mesh.from_arrays(points, [range(6), (1, 6, 2, 7, 8, 9)]))


def case(**loads):
    return {"load_cases": (LoadCase(**loads),)}


def restraints(nodes, fixed=True):
    shape = (len(nodes), 2)
    return {
        "restraints": Restraints(
            array(nodes), np.full(shape, fixed), np.zeros(shape), np.zeros(len(nodes))
        )
    }


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"materials": (Material(-1.0, 0.3, id=7),)}, "material 7 has Young's modulus -1"),
        ({"materials": (Conductor(),)}, "is a conductor"),
        ({"materials": ((1.0, 0.3),)}, "must be a Material or a Conductor"),
        ({"materials": ()}, "element 1 names material index 0, but there are 0"),
        ({"materials": (Material(1e308, 0.3, 1e9),)}, "too large or too small"),
        ({"materials": (Material(1e-320, 0.3),)}, "too large or too small"),
        ({"analysis": "shell"}, "'shell' is not an analysis"),
        ({"load_cases": ()}, "no load case"),
        (restraints([0, 6]), "a restraint names node index 6"),
        (restraints([0, 1, 1]), "node 2 has more than one row of restraints"),
        (restraints([0, 1], fixed=1), "fixed must be a numpy array of 2 x 2 booleans"),
        ({"springs": Springs(array([2]), array([[-1.0, 0]]))}, "node 3 has a spring of negative"),
        ({"springs": Springs([2], [[1.0, 0]])}, "nodes must be a numpy array of n integers"),
        ({"side_springs": SideSprings(array([[0, 3]]), np.ones((1, 2, 2)))}, "nodes 1 and 4"),
        ({"side_springs": SideSprings(array([[0, 1]]), -np.ones((1, 2, 2)))}, "negative"),
        (case(point_loads=PointLoads(array([-1]), np.ones((1, 2)))), "node index -1"),
        (case(point_loads=PointLoads(array([2]), np.ones(2))), "array of 1 x 2 numbers"),
        (case(point_loads=PointLoads(array([2]), array([[np.inf, 0]]))), "node 3 has a point load"),
        (case(point_loads=PointLoads(array([2]), array([[1e300, 0]]))), "too large or too small"),
        (case(side_loads=SideLoads(array([[0, 4]]), array([True]), np.ones((1, 2, 2)))), "1 and 5"),
        (case(body_loads=(BodyLoad(array([2]), (0.0, 1.0)),)), "names element index 2"),
        (case(body_loads=(BodyLoad(array([0]), (1.0,)),)), "has 1 values, not 2"),
    ],
)
def test_bad_models(change, words):
    with refusal(words):
        solve(replace(MODEL, **change))


@pytest.mark.parametrize("node", [-1, 4])
def test_a_set_with_a_node_that_is_not_there_is_refused(node):
    sets = {"foot": Selection(nodes=np.array([0, node]))}
    mesh = Mesh.from_arrays(SQUARE, [(0, 1, 2), (0, 2, 3)], sets=sets)
    with refusal(f"the support on 'foot' names node index {node}"):
        as_model(Problem(mesh, (Material(1.0, 0.3),), supports=(Support("foot", (0.0, 0.0)),)))


def test_empty_tables_and_blocks_are_harmless():
    none, pairs, ends = np.zeros(0, np.int64), np.zeros((0, 2), np.int64), np.zeros((0, 2, 2))
    loads = LoadCase(
        point_loads=PointLoads(none, ends[:, 0]),
        side_loads=SideLoads(pairs, none > 0, ends),
        body_loads=(BodyLoad(none, (1.0, 1.0)),),
    )
    model = replace(
        MODEL,
        mesh=replace(MODEL.mesh, blocks=(Block(np.zeros((0, 3), np.int64)), *MODEL.mesh.blocks)),
        springs=Springs(none, ends[:, 0]),
        side_springs=SideSprings(pairs, ends),
        load_cases=(loads, *MODEL.load_cases),
    )
    stresses = solve(model, "spr").stresses
    assert not stresses[0].any()
    np.testing.assert_allclose(stresses[1], solve(MODEL, "spr").stresses[0], atol=1e-12)


def test_a_foreign_model_is_refused_with_its_line_and_the_ways_out():
    mesh = replace(MODEL.mesh, source=Source("old.cal"))
    with pytest.raises(ModelError, match=r"old\.cal:12: .*gidcompat recover.*problem type"):
        solve(replace(MODEL, mesh=mesh, foreign=(ForeignSection(12, "CARGAS"),)))


def test_an_unknown_smoothing_is_refused():
    with refusal("'mean' is not a smoothing: choose from average"):
        solve(MODEL, "mean")


@pytest.mark.parametrize("use", [from_displacements, estimate])
def test_stored_displacements_must_fit(use):
    with refusal("the displacements must be a numpy array"):
        use(MODEL, np.zeros((1, 5, 2)), "average")
    with refusal("node 1 has a displacement that is not a finite number"):
        use(MODEL, np.full((1, 6, 2), np.nan), "average")
