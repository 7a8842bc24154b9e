"""``.geo`` files as people write them: what is passed over, what is refused, and why."""

import math
import warnings

import numpy as np
import pytest

from gidcompat import FormatError, GidCompatWarning, read
from gidcompat.model.curves.curve_shapes import length
from problem_files import refusal, save

PLATE = """\
Point(1) = {0,0,0,0.5}; Point(2) = {2,0,0,0.5}; Point(3) = {2,1,0,0.5}; Point(4) = {0,1,0,0.5};
Line(1) = {1,2}; Line(2) = {2,3}; Line(3) = {3,4}; Line(4) = {4,1};
Line Loop(1) = {1,2,3,4};
Plane Surface(1) = {1};
"""
OCC = 'SetFactory("OpenCASCADE");\n'


def perimeter(geometry):
    return sum(length(curve.shape) for curve in geometry.curves)


def read_noting(path):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        return read(path), [str(note.message) for note in notes]


@pytest.mark.parametrize(
    "hint",
    [
        "Transfinite Line {1,3} = 5 Using Progression 1;\nTransfinite Surface {1};",
        'Transfinite Surface "*" = {1, 2, 3, 4} Alternate;',
        "Recombine Surface {1};",
        "Mesh.RecombineAll = 1;",
        "Mesh.CharacteristicLengthMin = 0.1;",
        "Periodic Curve {2} = {-4} Translate {2, 0, 0};",
        'Field[1] = MathEval; Field[1].F = "x; y"; Field[2].Curves = {1}; Background Field = 1;',
        "Smoother Surface{1} = 5; Compound Curve{1, 2}; ReverseMesh Surface{1}; RefineMesh;",
    ],
)
def test_meshing_hints_are_passed_over_with_one_note(tmp_path, hint):
    geometry, (note,) = read_noting(save(tmp_path, "a.geo", PLATE + hint))
    assert perimeter(geometry) == pytest.approx(6)
    assert ":5: meshing hints are passed over" in note


@pytest.mark.parametrize(
    "more",
    [
        "Coherence;",
        'Mesh 2; Save "out.msh"; Printf("%g", 1) > "out.txt"; Coherence Mesh;',
        'Color Red{ Surface{1}; } Color {1, 2, 3}{ Line{1}; } Hide "*"; Show{ Point{1}; }',
        "General.Color.Text = {1, 2, 3}; Geometry.PointNumbers = 1; Mesh.Color.Lines = Red;",
        "If (0) Extrude {0, 0, 1} { Surface{1}; Layers{3}; } ElseIf (0) Box(1) = {0}; EndIf",
        "Exit; Extrude {0, 0, 1} { Surface{1}; }",
    ],
)
def test_what_leaves_the_body_alone_is_silent_and_writes_nothing(tmp_path, monkeypatch, more):
    monkeypatch.chdir(tmp_path)
    geometry, notes = read_noting(save(tmp_path, "a.geo", PLATE + more))
    assert (perimeter(geometry), notes) == (pytest.approx(6), [])
    assert [path.name for path in tmp_path.iterdir()] == ["a.geo"]


@pytest.mark.parametrize(
    "size",
    [
        'lc = DefineNumber[ 0.25, Name "Parameters/lc [m]", Choices{0.25 = "a"} ];',
        'DefineConstant[ n = 3, lc = {0.25, Min 0, Name "a, b"} ];',
        "lc = 0.25; DefineConstant[ lc = 7 ];",
        "lc = Round(2.5) % 2 / 4;",
    ],
)
def test_a_parameter_takes_its_default(tmp_path, size):
    geometry = read(save(tmp_path, "a.geo", size + PLATE.replace("0.5", "lc")))
    assert set(geometry.point_sizes.values()) == {0.25}


def test_a_misspelled_factory_is_the_built_in_one(tmp_path):
    geometry, (note,) = read_noting(save(tmp_path, "a.geo", 'SetFactory("Opencascade");' + PLATE))
    assert perimeter(geometry) == pytest.approx(6)
    assert '"Built-in" is used' in note


def test_a_stale_member_of_a_group_is_left_out(tmp_path):
    path = save(tmp_path, "a.geo", PLATE + 'Physical Curve("fixed") = {4, 14};')
    geometry, (note,) = read_noting(path)
    assert geometry.sets["fixed"].curves == (3,)
    assert ":5: Physical Curve 'fixed' names curve 14, which is not defined" in note


def test_groups_may_be_named_by_formula_and_before_their_members(tmp_path):
    loop = 'For i In {1:4} Physical Line(Sprintf("side %g", i)) = i; EndFor\n'
    geometry = read(save(tmp_path, "a.geo", loop + PLATE))
    assert {name: part.curves for name, part in geometry.sets.items()} == {
        f"side {i + 1}": (i,) for i in range(4)
    }


def test_a_group_is_found_however_its_accents_are_stored(tmp_path):
    save(tmp_path, "a.geo", PLATE + 'Physical Line("co\u0302te\u0301") = {4};')
    text = """analysis = "plane_stress"
    mesh = "a.geo"
    material = { young = 1, poisson = 0 }
    supports = [{ on = "c\u00f4t\u00e9", ux = 0 }]"""
    assert len(read(save(tmp_path, "a.toml", text)).supports) == 1


def test_a_line_through_several_points_keeps_its_corners(tmp_path):
    text = PLATE.split("\n")[0] + "Line(1) = {1:4, 1}; Line Loop(1) = 1; Plane Surface(1) = 1;"
    geometry = read(save(tmp_path, "a.geo", text + "Physical Line(1) = {-1};"))
    assert len(geometry.sets["curve 1"].backward) == len(geometry.points) == 4
    assert perimeter(geometry) == pytest.approx(6)


def test_a_loop_closes_over_points_that_an_arc_brought(tmp_path):
    text = """Circle(1) = {0, 0, 0, 1, 0, Pi}; Point(8) = {1, 0, 0}; Point(9) = {-1, 0, 0};
    Line(2) = {9, 8}; Curve Loop(1) = {1, 2}; Plane Surface(1) = {1};"""
    assert perimeter(read(save(tmp_path, "a.geo", OCC + text))) == pytest.approx(2 + math.pi)


@pytest.mark.parametrize("second", ["{2, 0, 0, 1, 1}", "{2, 0.25, 0, 1, 0.5}"])
def test_surfaces_that_touch_without_being_joined_get_a_warning(tmp_path, second):
    text = f"{OCC}Rectangle(1) = {{0, 0, 0, 2, 1}};\nRectangle(2) = {second};"
    with pytest.warns(GidCompatWarning, match=r"touch at \(2, .*not joined.*Coherence"):
        read(save(tmp_path, "a.geo", text))


def test_a_file_includes_others_only_from_its_own_folder(tmp_path):
    (tmp_path / "model" / "parts").mkdir(parents=True)
    save(tmp_path, "outside.geo", PLATE)
    save(tmp_path, "model/parts/plate.geo", PLATE)
    path = save(tmp_path, "model/a.geo", 'Include "parts/plate.geo";')
    assert perimeter(read(path)) == pytest.approx(6)
    for name in "../outside.geo", (tmp_path / "outside.geo").as_posix():
        path = save(tmp_path, "model/a.geo", f'Include "{name}";')
        assert "outside this file's folder" in refusal(read, path, "Include")


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("e() = Extrude {0,0,1} { Surface{1}; };", "Extrude is not in"),
        ("e[] += Translate {1,0,0} { Extrude {0,1,0} { Line{1}; Layers{2}; } };", "Extrude is not"),
        ("Box(2) = {0, 0, 0, 1, 1, 1};", "Box is not in"),
        ("Surface Loop(1) = {1};", "Surface Loop is not in"),
        ("Point{1} In Volume{1};", "In Volume is not in"),
        ("Plugin(Crack).Run;", "Plugin is not in"),
        ('Merge "part.step";', "Merge of 'part.step' is not in"),
        ('System "echo";', "System is not in"),
        ('a = GetEnv("HOME");', "GetEnv is not in"),
        ("a = Rand(1);", "Rand is not in"),
        ("Circle(9) = {2, 1, 4} Plane{0, 0, -1};", "Circle with Plane is not in"),
        ("Rectangle(2) = {0, 0, 0, 1, 1};", "SetFactory"),
        ("Rotate {{1, 0, 0}, {0, 0, 0}, 1} { Surface{1}; }", "out of the x-y plane"),
        ("Recombine Surface{1} Physical Line(1) = {1};", "expected ';'"),
        ("a[] = {1, 2}; b = a[2];", "no entry 2"),
        ("a = sqrt(2);", "did you mean 'Sqrt'"),
        ("a = 1 % 0;", "not a finite number"),
        ("Call Missing;", "'Missing' is not defined"),
        ('Error("too thin");', "too thin"),
        ("EndFor", "belongs to no For"),
        ("For i In {1:1e9} EndFor", "at most"),
        ("For i In {1:2:0} EndFor", "at most"),
        ("For i In {1:2} i = 0; EndFor", "steps at most"),
        ("For i In {1:999} For j In {1:999} EndFor EndFor", "steps at most"),
        ("a[] = {1}; For i In {1:99} a[] += a[]; EndFor", "at most"),
        ("For i In {1:99} Duplicata { Surface{:}; } EndFor", "steps at most"),
        ("Macro M Call M; Return Call M;", "nested too deeply"),
        ('Include "a.geo";', "defined twice"),
        ("a = " + "(" * 500 + "1" + ")" * 500 + ";", "nested too deeply"),
    ],
    ids=lambda text: text[:30],
)
def test_a_refusal_names_the_true_construct(tmp_path, monkeypatch, statement, cause):
    monkeypatch.setattr("gidcompat.formats.gmsh.geo_kernel.entities.MAX_STEPS", 20_000)
    path = save(tmp_path, "a.geo", PLATE + statement)
    assert cause in refusal(read, path, "Point(1)" if "twice" in cause else statement)


@pytest.mark.filterwarnings("ignore::gidcompat.GidCompatWarning")
@pytest.mark.parametrize("factory", ["", OCC])
def test_a_file_with_a_slip_is_read_or_refused_but_never_crashes(tmp_path, factory):
    text = (
        factory
        + PLATE
        + """a[] = Symmetry{1, 0, 0, 0}{ Duplicata{ Surface{1}; } };
    b() = Boundary{ Surface{a[0]}; }; Spline(50) = {1, 3, 4}; Delete{ Curve{50}; }
    For i In {0:#b[] - 1} If (i % 2) Physical Curve(i) = {b[i]}; EndIf EndFor Coherence;"""
    )
    random, refused = np.random.default_rng(2), 0
    for _ in range(60):
        at = random.integers(len(text))
        slipped = text[:at] + random.choice(["", *'{}[]();,:-0912"']) + text[at + 1 :]
        try:
            read(save(tmp_path, "a.geo", slipped))
        except FormatError as error:
            refused += bool(error.line)
            assert "Re:" not in error.cause
    assert refused > 30
