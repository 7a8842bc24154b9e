import numpy as np
import pytest

from gidcompat import FormatError, GidCompatWarning
from gidcompat.api import as_model, solve, solve_adaptive
from gidcompat.formats.gmsh.geo_reader import read_geo
from gidcompat.formats.gmsh.msh_reader import read_msh
from gidcompat.formats.teaching.inp import read_inp
from problem_files import area, at, edited, refusal, save


def change(path, old, new):
    return save(path.parent, path.name, edited(path.read_text(), old, new))


def test_cooks_membrane_on_the_course_mesh(data):
    solution = solve(read_inp(data / "cook.inp"))
    assert at(solution, 48, 60) == pytest.approx([-9.311567, 15.083309], abs=1e-6)
    assert solution.potential_energy[0] == pytest.approx(-7.339584, abs=1e-6)


@pytest.mark.parametrize(("element", "eta"), [("T3", 2.5), ("T6", 0.5)])
def test_cooks_membrane_converges_from_its_geometry(work, element, eta):
    from gidcompat.solver.probes import probe

    (work / "cook.msh").unlink()
    solution = solve_adaptive(read_inp(work / "cook.inp"), eta, element=element).solution
    assert probe(solution, [[48, 52]])[0][0, 0, 1] == pytest.approx(23.968, rel=1e-3)
    assert solution.potential_energy[0] == pytest.approx(-12.021, rel=1e-3)


def test_spelling_does_not_matter(work):
    text = """** Cook
    *analysis, static
    type = plane stress
    *Material
    young = 1.0D0 , poisson=3.333333e-1,   ** a remark

    ** the body
    *solid, elset=3
    *dbc
    val=0 dir=1 elset=2
    **
    *DBC
    ELSET=2, DIR=2, VAL=0
    *TBC
    ELSET=1, DIR=2, VAL=.03125
    ELSET=1, DIR=2, VAL=.03125
    *EndFile
    anything at all"""
    solution = solve(read_inp(save(work, "cook.inp", text)))
    assert at(solution, 48, 60) == pytest.approx([-9.311567, 15.083309], abs=1e-6)


def test_the_normal_is_dy_minus_dx_of_the_line_as_drawn(work):
    path = change(work / "cook.inp", "DIR=2, VAL=.0625", "DIR=0, VAL=2")
    assert solve(read_inp(path)).loads[0].sum(axis=0) == pytest.approx([32, 0])
    change(work / "cook.msh", "1 1 1 2 2 2 3", "1 1 1 2 2 3 2")
    assert solve(read_inp(path)).loads[0].sum(axis=0) == pytest.approx([-32, 0])


def test_elements_outside_the_solid_are_left_out(work):
    change(work / "cook.msh", "5 2 3 1 3 2 3 7", "5 2 7 1 3 2 3 7")
    change(work / "cook.inp", "ELSET=1, DIR=2", "ELSET=2, DIR=2")
    with pytest.warns(GidCompatWarning, match="1 elements are in no surface"):
        mesh = read_inp(work / "cook.inp").domain
    assert (mesh.element_count, mesh.node_count) == (7, 8)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("*SOLID", "*Heading", "Abaqus"),
        ("*TBC", "*TBX", "did you mean 'TBC'"),
        ("YOUNG=1", "YUNG=1", "did you mean 'YOUNG'"),
        ("YOUNG=1", "YOUNG=abc", "must be a number"),
        ("YOUNG=1", "YOUNG=1 5", "expected"),
        ("POISSON=.3333333", "YOUNG=2", "twice"),
        ("PLANEStress", "AXISYMMETRIC", "TYPE cannot be"),
        ("STATIC", "DYNAMIC", "does not take DYNAMIC"),
        ("ISOTROPIC", "ORTHOTROPIC", "ISOTROPIC"),
        ("ELSET=3", "ELSET=8", "no physical surface of cook.msh"),
        ("ELSET=1, DIR=2", "ELSET=3, DIR=2", "no physical point or curve"),
        ("ELSET=2, DIR=1", "ELSET=2, DIR=0", "DIR must be 1 or 2"),
        ("DIR=2, VAL=.0625", "DIR=2 ,", "VAL= is missing"),
        ("VAL=.0625", "VAL=1e999", "must be a number"),
    ],
)
def test_a_bad_inp_file(work, old, new, cause):
    assert cause in refusal(read_inp, change(work / "cook.inp", old, new), new)


def test_an_inp_file_alone(work):
    with pytest.raises(FormatError, match=r"lone\.msh or lone\.geo"):
        read_inp((work / "cook.inp").rename("lone.inp"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("5 2 3 1 3 2 3 7", "5 2 3 1 3 2 3 77", "element 5 names node 77"),
        ("5 2 3 1 3 2 3 7", "5 4 3 1 4 2 3 7 1", "solid"),
        ("5 2 3 1 3 2 3 7", "5 2 3 1 3 2 3", "needs 8"),
        ("5 2 3 1 3 2 3 7", "4 2 3 1 3 2 3 7", "element 4 is repeated"),
        ("7 24 52 0", "7 24 52 1", "x-y plane"),
        ("7 24 52 0", "7 24 nan 0", "finite"),
        ("7 24 52 0", "6 24 52 0", "node 6 is repeated"),
        ("\n11\n", "\n112\n", "112 are announced"),
    ],
)
def test_a_bad_mesh(work, old, new, cause):
    assert cause in refusal(read_msh, change(work / "cook.msh", old, new), new.strip())


def test_a_truncated_mesh(work):
    assert "truncated" in refusal(read_msh, change(work / "cook.msh", "$ENDELM", ""), "$ELM")


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        ("Extrude {0, 0, 1} { Surface{1}; }", "Extrude is not in"),
        ('Include "other.geo";', "which is not a file"),
        ('SystemCall "echo";', "SystemCall is not in"),
        ("Mesh.ScalingFactor = 2;", "Mesh.ScalingFactor"),
        ("Point(9) = {spam, 0, 0};", "did you mean 'span'"),
        ("Point(9) = {1 / 0, 0, 0};", "finite"),
        ("Point(9) = {0, 0, 3};", "x-y plane"),
        ("Point(1) = {5, 5, 0};", "defined twice"),
        ("Point(9) = {5, 5, 0;", "expected"),
        ("Line(9) = {1, 77};", "point 77 is not defined"),
        ("Circle(9) = {2, 1, 4};", "not equally far"),
        ("Circle(9) = {0, 0, 0, 1};", "3 points"),
        ("Line Loop(9) = {1:1e9};", "at most"),
        ("Point(9) = {99, 0, 0}; Point{9} In Surface{1};", "outside the body"),
    ],
)
def test_a_bad_geo_file(work, new, cause):
    path = change(work / "cook.geo", "Physical Line(1)", f"{new}\nPhysical Line(1)")
    assert cause in refusal(read_geo, path, new)


def test_an_open_loop_names_its_loose_line(work):
    path = change(work / "cook.geo", "{1, 2, 3, 4}", "{1, 2, 3}")
    assert "not closed" in refusal(read_geo, path, "Line(1)")


def test_surfaces_holes_and_embedded_entities(work):
    more = """
    /* a square hole,
       listed in the same loop */
    Point(5) = {10, 20, 0}; Point(6) = {20, 25, 0}; Point(7) = {10, 30, 0};
    Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 5};
    Line Loop(10) = {1:7}; Line Loop(11) = {5:7}; Plane Surface(2) = {11};
    Point(8) = {30, 40, 0}; Point(9) = {40, 45, 0}; Line(8) = {8, 9};
    Plane Surface(1) = {10}; Line{8} In Surface{1}; MeshSize{8, 9} = 2;"""
    change(work / "cook.geo", "Line Loop(10) = {1, 2, 3, 4};\nPlane Surface(1) = {10};", more)
    (work / "cook.msh").unlink()
    mesh = as_model(read_inp(work / "cook.inp")).mesh
    assert area(mesh) == pytest.approx(48 * 30 - 50)  # surface 2 is in no physical group
    assert np.isclose((mesh.points - (30, 40)) @ (1, -2), 0).sum() >= 5


def test_a_decimal_comma_is_read_unless_it_could_mark_thousands(work):
    path = change(work / "cook.inp", "YOUNG=1", "YOUNG=1,000")
    assert "decimal comma" in refusal(read_inp, path, "YOUNG")
    change(path, "POISSON=.3333333", "POISSON=0,25")
    (material,) = read_inp(path).materials
    assert (material.young, material.poisson) == (1, 0.25)


def test_the_mesh_is_found_in_any_case_as_on_windows(work):
    assert read_inp((work / "cook.inp").rename(work / "COOK.INP")).domain.element_count


def test_a_geometry_converted_to_a_mesh_still_serves_the_problem_file(work, run):
    assert run("convert", "cook.geo", "cook.msh").err == ""
    assert solve(read_inp(work / "cook.inp")).loads[0].sum(axis=0) == pytest.approx([0, 1])
