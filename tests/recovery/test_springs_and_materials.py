"""Beds, springs and several materials come back as what they were, or with a doubt."""

from dataclasses import replace

import numpy as np
import pytest

from gidcompat.adapt.load_identification.recover import recover_conditions
from gidcompat.adapt.load_identification.several_materials import recover_with_materials
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.conditions import LoadCase, PointLoads, SideLoads, SideSprings, Springs
from gidcompat.model.loading.merge_restraints import merge_restraints
from gidcompat.model.materials import Material
from gidcompat.model.model import Model
from gidcompat.solver.solve import solve
from meshes import KINDS, grid
from outlines import held, node_at, nodes_of, rounded

CONCRETE = Material(30e9, 0.2, 0.3, 24e3)


def printed(values):
    return np.char.mod("%.6e", values).astype(float)


def recover(model):
    return recover_conditions(model, printed(solve(model).displacements))


def block(kind="T3", columns=8):
    return rounded(grid(kind, columns, 4, lambda u, v: (4 * u, 2 * v)))


def on_top(mesh, load, part=slice(None), self_weight=False):
    sides = mesh.sets["top"].sides[part]
    loads = SideLoads(sides, np.zeros(len(sides), bool), np.tile(load, (len(sides), 2, 1)) * 1.0)
    return LoadCase(self_weight=self_weight, side_loads=loads)


def bed(sides, stiffness):
    return SideSprings(sides, np.tile(stiffness, (len(sides), 2, 1)) * 1.0)


def side(mesh, name, fixed=(1, 1)):
    return held(nodes_of(mesh, mesh.sets[name].sides), fixed)


def assert_same_under_another_load(found, model):
    """What frozen forces cannot do."""
    other = (on_top(model.mesh, (3e4, -5e4), slice(2, 5)),)
    ours, true = (solve(replace(m, load_cases=other)).displacements for m in (found.model, model))
    np.testing.assert_allclose(ours, true, atol=1e-4 * np.abs(true).max())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("stiffness", [(0, 5e7), (2e8, 1.23457e9)])
def test_a_footing_on_a_bed(kind, stiffness):
    mesh = block(kind)
    model = Model(
        mesh,
        (CONCRETE,),
        restraints=None if stiffness[0] else side(mesh, "left", (1, 0)),
        side_springs=bed(mesh.sets["bottom"].sides, stiffness),
        load_cases=(on_top(mesh, (1e5, -1e6), slice(0, 3), self_weight=True),),
    )
    found = recover(model)
    assert f"a bed of {stiffness[1]:g} per length in y on y = 0" in found.findings
    assert not found.doubts
    assert_same_under_another_load(found, model)


@pytest.mark.parametrize("kind", ["T3", "T6"])
def test_two_beds_under_part_of_a_cantilever_in_two_cases(kind):
    mesh = block(kind, 14)
    sides = mesh.sets["bottom"].sides
    beds = bed(sides[3:13], (0, 4e8))
    beds.stiffness[5:] *= 3
    cases = (on_top(mesh, (0, -1e5)), on_top(mesh, (2e4, -3e5), slice(4, 9)))
    model = Model(
        mesh, (CONCRETE,), restraints=side(mesh, "left"), side_springs=beds, load_cases=cases
    )
    found = recover(model)
    assert sum("a bed of" in finding for finding in found.findings) == 2
    assert_same_under_another_load(found, model)


@pytest.mark.parametrize("columns", [5, 16])
def test_a_bed_that_was_lumped_at_the_nodes_comes_back_as_a_bed(columns):
    mesh = block("T3", columns)
    nodes = mesh.sets["bottom"].sides.ravel()
    halves = np.repeat(np.abs(np.diff(mesh.points[nodes, 0])[::2]) / 2, 2)
    springs = Springs(nodes, np.outer(halves, (0, 8e7)))
    case = on_top(mesh, (0, -1e6), slice(0, 3))
    found = recover(
        Model(
            mesh,
            (CONCRETE,),
            restraints=side(mesh, "left", (1, 0)),
            springs=springs,
            load_cases=(case,),
        )
    )
    assert "a bed of 8e+07 per length in y on y = 0" in found.findings
    assert found.model.springs is None and "springs at the nodes" in found.caveats[0]


def propped(*cases):
    mesh = block()
    spring = Springs(np.array([node_at(mesh, 4, 0)]), np.array([[0, 1e8]]))
    cases = tuple(on_top(mesh, load) for load in cases)
    return Model(mesh, (CONCRETE,), restraints=side(mesh, "left"), springs=spring, load_cases=cases)


def test_two_load_cases_show_a_spring_at_a_point():
    model = propped((0, -1e4), (3e4, -2e4))
    found = recover(model)
    assert "a spring of 1e+08 in y at (4, 0) (node 41)" in found.findings and not found.doubts
    assert_same_under_another_load(found, model)


@pytest.mark.parametrize("cases", [[(0, -1e4)], [(0, -1e4), (0, -2e4)]])
def test_one_load_case_leaves_a_doubt_even_if_it_is_scaled(cases):
    found = recover(propped(*cases))
    assert found.doubts == ("the force at (4, 0) (node 41) may be a spring of 1e+08 in y",)
    assert found.model.springs is None


def test_a_typed_force_against_the_motion_leaves_none():
    model = replace(propped((0, -1e5)), springs=None)
    force = PointLoads(np.array([40]), np.array([[0, 12.5e3]]))
    assert not recover(
        replace(model, load_cases=(replace(model.load_cases[0], point_loads=force),))
    ).doubts


@pytest.mark.parametrize("whole_side", [False, True])
def test_a_settlement_leaves_a_doubt(whole_side):
    model = replace(propped((0, -1e4)), springs=None)
    nodes = np.unique(model.mesh.sets["right"].sides) if whole_side else np.array([40])
    settled = merge_restraints([model.restraints, held(nodes, (0, 1), (0, -0.002))])
    doubts = recover(replace(model, restraints=settled)).doubts
    assert doubts and all("may be a prescribed displacement" in doubt for doubt in doubts)


def test_a_bed_that_stiffens_along_its_length_leaves_a_doubt():
    model = replace(propped((0, -1e5)), springs=None)
    beds = bed(model.mesh.sets["bottom"].sides, (0, 4e8))
    beds.stiffness[:] *= 1 + model.mesh.points[beds.sides][..., :1]
    assert "springs" in recover(replace(model, side_springs=beds)).doubts[0]


def layered(kind, analysis, *materials):
    mesh = block(kind, 9)
    centres = np.concatenate([mesh.points[each.nodes].mean(axis=1) for each in mesh.blocks])
    mesh = replace(mesh, materials=(centres[:, 0] / 4 * len(materials) + 0.01).astype(int))
    materials = tuple(replace(each, id=n) for n, each in enumerate(materials, 1))
    case = on_top(mesh, (2e4, -1e5), self_weight=True)
    return Model(mesh, materials, analysis, side(mesh, "left"), load_cases=(case,))


def from_trailer(model, known, with_stresses=True):
    solution = solve(model, "nearest")
    copies = tuple(replace(model.materials[known], id=each.id) for each in model.materials)
    stresses = printed(solution.stresses[..., :3]) if with_stresses else None
    return recover_with_materials(
        replace(model, materials=copies), printed(solution.displacements), stresses
    )


@pytest.mark.parametrize(
    ("kind", "analysis", "known"),
    [("T3", "plane_strain", 0), ("T6", "plane_stress", 1), ("Q4", "plane_stress", 2)],
)
def test_the_materials_that_the_trailer_lacks_are_found(kind, analysis, known):
    others = Material(10e9, 0.25, 0.3, 18e3), Material(210e9, 0.3, 0.3, 77e3)
    model = layered(kind, analysis, CONCRETE, *others)
    found = from_trailer(model, known)
    assert found.model.materials == model.materials and not found.doubts


def test_of_materials_that_differ_in_modulus_alone_only_stresses_tell_which_is_known():
    model = layered("T3", "plane_stress", replace(CONCRETE, young=15e9), CONCRETE, CONCRETE)
    assert from_trailer(model, 1).model.materials == model.materials
    assert "inferred" in from_trailer(model, 1, with_stresses=False).doubts[0]


def test_materials_that_are_alike_stay_so():
    found = from_trailer(layered("T3", "plane_stress", CONCRETE, CONCRETE, CONCRETE), 0)
    assert {each.young for each in found.model.materials} == {30e9} and not found.doubts


def test_materials_that_cannot_be_pinned_down_are_refused_with_the_cure():
    model = layered(
        "T3", "plane_stress", CONCRETE, CONCRETE, Material(1.23456789e9, 0.3123456, 0.3)
    )
    with pytest.raises(
        ModelError, match=r"materials 1, 2, 3, .* about .*--young 1.235e\+09 --poisson 0.312"
    ):
        from_trailer(model, 0)


def test_a_force_that_another_case_lacks_is_no_spring():
    model = replace(propped((0, -1e5), (0, -2e5)), springs=None)
    force = PointLoads(np.array([40]), np.array([[0, 12345.678]]))
    first, second = replace(model.load_cases[0], point_loads=force), model.load_cases[1]
    assert recover(replace(model, load_cases=(first,))).doubts
    assert not recover(replace(model, load_cases=(first, second))).doubts


def test_a_doubt_names_the_springs_of_both_directions():
    model = propped((0, -1e4))
    model.springs.stiffness[0, 0] = 3e8
    (doubt,) = recover(model).doubts
    assert doubt.endswith("a spring of 3e+08 in x and a spring of 1e+08 in y")
