from dataclasses import replace

import numpy as np
import pytest

from gidcompat import GidCompatWarning
from gidcompat.api import as_model, solve
from gidcompat.formats.problem.reader import read_problem
from gidcompat.formats.read_and_write import read, write
from gidcompat.model.mesh import Mesh
from meshes import KINDS, grid
from problem_files import at, edited, refusal, save

COOK = """analysis = "plane_stress"
mesh = "cook.msh"
material = { young = 1, poisson = 0.3333333 }
supports = { on = 2, ux = 0, uy = 0 }
loads = { on = "curve 1", traction = [0, 0.0625] }
"""
LAYERS = """analysis = "plane_stress"
mesh = "layers.post.msh"
materials.soft = { young = 1, poisson = 0 }
materials.hard = { young = 4, poisson = 0, thickness = 2 }
curves.left = { line = [[0, 0], [0, 1]] }
curves.right = { line = [[1, 0], [1, 1]] }
supports = { on = "left", ux = 0, uy = 0 }
loads = { on = "right", pressure = -1 }
[regions]
"material 1".material = "soft"
"material 2".material = "hard"
"""


def write_layers(folder, kind="Q4"):
    mesh = grid(kind, 2, 2)
    nodes = mesh.blocks[0].nodes
    materials = mesh.points[nodes].mean(axis=1)[:, 0] > 0.5
    write(folder / "layers.post.msh", Mesh.from_arrays(mesh.points, nodes, materials=materials))


def test_a_gmsh_mesh_by_its_group_numbers(work):
    solution = solve(read_problem(save(work, "p.toml", COOK)))
    assert at(solution, 48, 60) == pytest.approx([-9.311567, 15.083309], abs=1e-6)


def test_a_geo_file_with_a_point_picked_from_it(work):
    text = edited(COOK, 'cook.msh"', 'cook.geo"\npoints.tip = [48, 60]')
    text = edited(text, '"curve 1", traction', '"tip", force')
    model = as_model(read_problem(save(work, "p.toml", text)))
    assert model.mesh.points[model.load_cases[0].point_loads.nodes].tolist() == [[48, 60]]


@pytest.mark.parametrize("kind", KINDS)
def test_a_gid_mesh_by_material_numbers_and_picked_sides(tmp_path, kind):
    write_layers(tmp_path, kind)
    solution = solve(read_problem(save(tmp_path, "p.toml", LAYERS)))
    assert at(solution, 1, 1)[0] == pytest.approx(2 * 0.5 / 1 + 1 * 0.5 / 4)


def test_arcs_pick_the_sides_of_a_deck(work):
    text = """analysis = "plane_strain"
    mesh = "cylinder.cal"
    material = { young = 1e6, poisson = 0.3 }
    supports = [{ on = "bottom", uy = 0 }, { on = "left", ux = 0 }]
    loads = { on = "bore", pressure = 1 }
    [curves]
    bottom = { line = [[5, 0], [20, 0]] }
    left = { line = [[0, 5], [0, 20]] }
    bore = { circle = [0, 0], radius = 5 }"""
    ours, deck = solve(read_problem(save(work, "p.toml", text))), solve(read("cylinder.cal"))
    assert np.allclose(ours.displacements, deck.displacements, rtol=0, atol=1e-16)


def test_a_circle_picks_every_side_of_a_hole_in_its_own_direction(tmp_path):
    head = 'analysis = "scalar"\nmaterial.conductivity = 1\n'
    head += "curves.hole = { circle = [0, 0], radius = 1 }\n"
    drawn = as_model(
        read_problem(
            save(tmp_path, "a.toml", head + "curves.rim = { circle = [0, 0], radius = 3 }")
        )
    ).mesh
    write(tmp_path / "a.post.msh", replace(drawn, sets={}))
    picked = read_problem(save(tmp_path, "b.toml", head + 'mesh = "a.post.msh"')).domain
    assert sorted(picked.sets["hole"].sides.tolist()) == sorted(drawn.sets["hole"].sides.tolist())


def test_a_line_that_ends_inside_a_side_is_pointed_out(tmp_path):
    write_layers(tmp_path)
    with pytest.warns(GidCompatWarning, match="only 62%"):
        read_problem(save(tmp_path, "p.toml", edited(LAYERS, "[1, 1]]", "[1, 0.8]]")))


@pytest.mark.parametrize(
    ("old", "new", "where", "cause"),
    [
        ('"material 2".material = "hard"', "", "[regions]", "no material to 'material 2'"),
        ('"material 2"', '"material 7"', "material 7", "is not defined"),
        ('= "hard"', '= "herd"', "herd", "did you mean 'hard'"),
        ("[[1, 0], [1, 1]]", "[[0, 1], [1, 1]]", "pressure", "thickness along 'right' varies"),
        ("[[1, 0], [1, 1]]", "[[0.9, 0], [0.9, 1]]", "0.9", "along no side"),
        ("[regions]", "size = 1\n[regions]", "size", "mesh is given"),
        ("[regions]", "probes.far = [3, 3]\n[regions]", "far", "outside the body"),
        (
            'supports = { on = "left"',
            'points.P = [0.1, 0]\nsupports = { on = "P"',
            "points.P",
            "nearest is at (0, 0)",
        ),
    ],
)
def test_a_bad_file(tmp_path, old, new, where, cause):
    write_layers(tmp_path)
    assert cause in refusal(read_problem, save(tmp_path, "p.toml", edited(LAYERS, old, new)), where)


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("size = 0,3", "decimal comma"),
        ("size = .3", "a digit on both sides"),
        ("size = 3.", "a digit on both sides"),
        ('mesh = "meshes\\cook.msh"', "not a backslash"),
    ],
)
def test_what_other_formats_allow_gets_a_hint(tmp_path, line, hint):
    assert hint in refusal(read_problem, save(tmp_path, "a.toml", line), line)


def test_the_mesh_is_found_in_any_case_as_on_windows(work):
    text = 'analysis = "scalar"\nmesh = "SPRINGS/T3.CAL"\nmaterial.conductivity = 1'
    assert read_problem(save(work, "a.toml", text)).domain.element_count
