"""Our readers against the real Gmsh: its meshes in every version, and its idea of a .geo file."""

import numpy as np
import pytest

from gidcompat import FormatError, GidCompatWarning, read
from gidcompat.api import solve
from gidcompat.formats.gmsh.geo_reader import load_geo, read_geo
from gidcompat.formats.gmsh.msh_reader import read_msh
from gidcompat.formats.teaching.inp import read_inp
from gidcompat.model.curves.curve_shapes import length
from gmsh_session import gmsh, session, write_mesh  # noqa: F401
from problem_files import at, save

RING = """
h = 0.4;
Point(1) = {0, 0, 0, h}; Point(2) = {1, 0, 0, h}; Point(3) = {2, 0, 0, h};
Point(4) = {0, 2, 0, h}; Point(5) = {0, 1, 0, h};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Curve("bottom", 1) = {1}; Physical Curve(2) = {3};
Physical Curve("the bore", 3) = {-4}; Physical Curve("arcs", 4) = {2, 4};
Physical Point("corner", 9) = {3};
Physical Surface("ring", 5) = {1}; Physical Surface(6) = {1};
"""
RING_INP = """*ANALYSIS
STATIC, TYPE=PLANESTRESS
*MATERIAL, TYPE=ISOTROPIC
YOUNG=1, POISSON=0
*SOLID
ELSET=5
*DBC
ELSET=1, DIR=2, VAL=0
ELSET=2, DIR=1, VAL=0
*TBC
ELSET=3, DIR=0, VAL=1
"""


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("T3", {}),
        ("T6", {"ElementOrder": 2}),
        ("Q4", {"RecombineAll": 1}),
        ("Q8", {"RecombineAll": 1, "ElementOrder": 2, "SecondOrderIncomplete": 1}),
    ],
)
def test_every_version_gives_the_same_cooks_membrane(work, kind, options):
    tips = []
    for version in (1, 2.2, 4.1):
        write_mesh(work / "cook.geo", version, MeshSizeFactor=0.1, **options)
        solution = solve(read_inp(work / "cook.inp"))
        assert kind in [block.kind for block in solution.model.mesh.blocks]
        tips.append([*at(solution, 48, 60), solution.potential_energy[0]])
    assert np.allclose(tips, tips[0], rtol=1e-9)
    assert tips[0][2] == pytest.approx(-12.021, rel=0.012)


@pytest.mark.parametrize("version", [1, 2.2, 4.1, None])
def test_a_normal_traction_follows_a_reversed_line(tmp_path, version):
    geo = save(tmp_path, "ring.geo", RING + "Mesh.ElementOrder = 2; Mesh.MeshSizeFactor = 0.4;")
    if version:
        write_mesh(geo, version)
    solution = solve(read_inp(save(tmp_path, "ring.inp", RING_INP)))
    assert at(solution, 1, 0)[0] == pytest.approx(5 / 3, rel=2e-3)  # Lamé


@pytest.mark.parametrize(
    ("version", "options"),
    [
        (2.2, {}),
        (4.1, {}),
        (4.1, {"SaveAll": 1}),
        (4.1, {"SaveParametric": 1}),
        (2.2, {"SaveParametric": 1}),
        (2.2, {"Binary": 1}),
        (4.1, {"Binary": 1}),
        (4.1, {"Binary": 1, "SaveAll": 1, "SaveParametric": 1}),
    ],
)
def test_groups_hold_what_gmsh_says(tmp_path, version, options):
    mesh = read_msh(write_mesh(save(tmp_path, "ring.geo", RING), version, **options))
    names = {1: "bottom", 2: "curve 2", 3: "the bore", 4: "arcs", 9: "corner", 5: "ring"}
    assert set(mesh.sets) == {*names.values(), "surface 6"}
    assert mesh.element_count == len(gmsh.model.mesh.getElementsByType(2)[0])
    for dimension, tag in gmsh.model.getPhysicalGroups():
        chosen = mesh.sets[names.get(tag, "surface 6")]
        ours = np.unique(
            [chosen.nodes, chosen.sides, mesh.blocks[0].nodes[chosen.elements]][dimension]
        )
        theirs = gmsh.model.mesh.getNodesForPhysicalGroup(dimension, tag)[1].reshape(-1, 3)
        assert np.allclose(np.sort(mesh.points[ours], axis=0), np.sort(theirs[:, :2], axis=0))


def test_nine_node_quadrilaterals_lose_their_centres(work):
    path = write_mesh(work / "cook.geo", 4.1, RecombineAll=1, ElementOrder=2)
    with pytest.warns(GidCompatWarning, match="Q8"):
        mesh = read_msh(path)
    assert len(np.unique(np.concatenate([b.nodes.ravel() for b in mesh.blocks]))) == mesh.node_count


@pytest.mark.parametrize(
    ("version", "options", "cause"),
    [
        (4.1, {"Binary": 1, "ElementOrder": 3}, "orders 1 and 2"),
        (2.2, {"Binary": 1, "SaveParametric": 1}, "save it as 4.1"),
        (4.0, {}, "format 4 "),
        (4.1, {"ElementOrder": 3}, "orders 1 and 2"),
    ],
)
def test_other_meshes_are_refused_by_name(work, version, options, cause):
    with pytest.raises(FormatError, match=cause):
        read_msh(write_mesh(work / "cook.geo", version, **options))


CURVES = """
a = 2 ^ 3 ^ 0 * 3 / 2; b = -1^2 + 2.5; t = Pi / 7; a += Fmod(-7, 4) + 3;
Point(1) = {1, 2, 0};
Point(2) = {1 + a * Cos(t), 2 + a * Sin(t), 0};
Point(3) = {1 - b * Sin(t), 2 + b * Cos(t), 0};
Point(4) = {1 + a * Cos(2.5) * Cos(t) - b * Sin(2.5) * Sin(t),
            2 + a * Cos(2.5) * Sin(t) + b * Sin(2.5) * Cos(t), 0};
Point(5) = {1, -3, 0}; Point(6) = {0.5, 0, 0}; Point(7) = {1, 0, 0};
p = newp; Point(p) = {1.5, 0, 0};
Ellipse(1) = {2, 1, 3}; Ellipse(2) = {4, 1, 2, 3}; Line(3) = {4, 5}; Line(4) = {5, 2};
Circle(5) = {6, 7, p}; Circle(newl) = {p, 7, 6};
Line Loop(1) = {1, -2, 3, 4}; Line Loop(2) = {5, 6}; Plane Surface(1) = {1, 2};
Physical Line("rim") = {1, 2}; Physical Surface("plate") = {1}; Physical Line("rim") += {3};
"""


def test_curves_run_where_gmsh_draws_them(tmp_path):
    path = save(tmp_path, "curves.geo", CURVES)
    gmsh.open(str(path))
    geometry = read_geo(path)
    assert len(geometry.curves) == len(gmsh.model.getEntities(1)) == 6
    for tag, curve in enumerate(geometry.curves, 1):
        t = np.linspace(0, 1, 7)
        theirs = gmsh.model.getValue(1, tag, t).reshape(-1, 3)[:, :2]
        assert np.allclose(curve.shape.at(t), theirs, atol=1e-9 * length(curve.shape)), tag
    ours = {(group.dimension, group.tag) for group in load_geo(path).names}
    assert ours == set(gmsh.model.getPhysicalGroups())
    assert len(geometry.sets["rim"].curves) == 3


@pytest.mark.parametrize("kernel", ["Built-in", "OpenCASCADE"])
@pytest.mark.parametrize(("x", "y"), [(1, 0), (0, -1), (-3, 4)])
def test_half_a_circle_lies_on_the_side_where_its_kernel_draws_it(tmp_path, kernel, x, y):
    text = f"""SetFactory("{kernel}");
    Point(1) = {{0, 0, 0}}; Point(2) = {{{x}, {y}, 0}}; Point(3) = {{{-x}, {-y}, 0}};
    Circle(1) = {{2, 1, 3}}; Line(2) = {{3, 2}}; Curve Loop(1) = {{1, 2}}; Plane Surface(1) = {{1}};
    """
    path = save(tmp_path, "half.geo", text)
    gmsh.open(str(path))
    middle = np.mean(gmsh.model.getParametrizationBounds(1, 1))
    arc = max((curve.shape for curve in read_geo(path).curves), key=length)
    assert arc.at(np.array(0.5)) == pytest.approx(gmsh.model.getValue(1, 1, [middle])[:2])


def test_half_a_circle_whose_side_hangs_on_rounding_is_refused(tmp_path):
    text = """SetFactory("OpenCASCADE");
    Point(1) = {0, 1e-15, 0}; Point(2) = {1, 0, 0}; Point(3) = {-1, 0, 0}; Circle(1) = {2, 1, 3};"""
    with pytest.raises(FormatError, match=r":2: Circle 1 .*split it in two"):
        read_geo(save(tmp_path, "half.geo", text))


@pytest.mark.parametrize("options", [{"ElementOrder": 2}, {"RecombineAll": 1}])
def test_physical_groups_survive_conversion(tmp_path, run, options):
    def groups(path):
        gmsh.clear()
        gmsh.open(str(path))
        return {
            (key[0], gmsh.model.getPhysicalName(*key) or key[1]): set(
                gmsh.model.mesh.getNodesForPhysicalGroup(*key)[0]
            )
            for key in gmsh.model.getPhysicalGroups()
        }

    given = write_mesh(save(tmp_path, "ring.geo", RING), 4.1, **options)
    made = tmp_path / "made.msh"
    assert "get new numbers" in run("convert", given, made).err
    assert groups(made) == groups(given)
    bores = [read_msh(path).sets["the bore"].sides for path in (given, made)]
    np.testing.assert_array_equal(*bores)


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize(
    "options", [{"ElementOrder": 2}, {"RecombineAll": 1, "RecombinationAlgorithm": 0}]
)
def test_a_binary_mesh_is_its_text_twin(tmp_path, version, options):
    geo = save(tmp_path, "ring.geo", RING.replace("the bore", "l'alésage"))
    text, binary = (read(write_mesh(geo, version, Binary=flag, **options)) for flag in (0, 1))
    np.testing.assert_allclose(binary.points, text.points, atol=1e-15)
    np.testing.assert_array_equal(binary.element_ids, text.element_ids)
    for one, other in zip(binary.blocks, text.blocks, strict=True):
        np.testing.assert_array_equal(one.nodes, other.nodes)
    assert list(binary.sets) == list(text.sets)
    np.testing.assert_array_equal(binary.sets["l'alésage"].sides, text.sets["l'alésage"].sides)


@pytest.mark.filterwarnings("ignore::gidcompat.GidCompatWarning")
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_a_damaged_binary_mesh_is_refused_without_believing_its_counts(tmp_path, version):
    path = write_mesh(save(tmp_path, "ring.geo", RING), version, Binary=1, MeshSizeFactor=3)
    whole, random = path.read_bytes(), np.random.default_rng(1)
    for damaged in [whole[:end] for end in range(30, len(whole) - 2, 61)] + [
        whole.replace(b"\n", b"\r\n")
    ]:
        path.write_bytes(damaged)
        with pytest.raises(FormatError):
            read(path)
    refused = 0
    for start in random.integers(20, len(whole), 150):
        path.write_bytes(whole[:start] + b"\xff\xff\xff\x7f" + whole[start + 4 :])
        try:
            read(path)  # a changed coordinate is still a mesh
        except FormatError:
            refused += 1
    assert refused > 50


@pytest.mark.parametrize("binary", [0, 1])
def test_groups_that_save_all_emptied_are_blamed_on_it(tmp_path, run, binary):
    write_mesh(save(tmp_path, "ring.geo", RING), 2.2, SaveAll=1, Binary=binary)
    text = """analysis = "plane_stress"
    mesh = "ring.msh"
    material = { young = 1, poisson = 0 }
    supports = [{ on = "bottom", ux = 0, uy = 0 }]
    """
    for problem in save(tmp_path, "a.toml", text), save(tmp_path, "ring.inp", RING_INP):
        outcome = run("solve", problem)
        assert outcome.status == 2
        assert "SaveAll" in outcome.err.splitlines()[-1]
