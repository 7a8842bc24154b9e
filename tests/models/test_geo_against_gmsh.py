"""A ``.geo`` file means to us what it means to Gmsh: its values, its curves and their tags."""

import numpy as np
import pytest

from gidcompat.formats.gmsh.geo_language.interpreter import Script
from gidcompat.formats.text.decoding import read_text
from gmsh_session import check_entities, gmsh, session  # noqa: F401
from problem_files import save

OCC = 'SetFactory("OpenCASCADE");'
FACTORIES = pytest.mark.parametrize("factory", ["", OCC], ids=["built-in", "OpenCASCADE"])
POINTS = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1.5, 1, 0};
Point(4) = {0.7, 2, 0}; Point(5) = {0, 1.6, 0}; Point(6) = {-0.5, 0.5, 0};"""
SECTOR = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
Line(1) = {1, 2}; Circle(2) = {3, 1, 2}; Line(3) = {3, 1};
Curve Loop(1) = {3, -2, 1}; Plane Surface(1) = {1};"""


def check(tmp_path, text):
    path = save(tmp_path, "a.geo", text + "\nnext[] = {newp, newl};\n")
    assert check_entities(path) == 0
    script = Script(read_text(path))
    for name in gmsh.parser.getNames():
        ours = np.atleast_1d(script.variables.values[name])
        known = ours < 1e12
        assert ours[known] == pytest.approx(gmsh.parser.getNumber(name)[known], abs=1e-6), name
    for group, tags in script.entities.groups.items():
        assert set(tags) == set(gmsh.model.getEntitiesForPhysicalGroup(*group[:2]))


def test_arithmetic_lists_and_control(tmp_path):
    check(
        tmp_path,
        """a[] = {Round(2.5), Round(-2.5), -7 % 3, 7.9 % 2.9, -2^2, 2^-1, !0 + 1, 1 < 2 == 1};
        b() = {0:1:0.1, 3:1, 1:3:-1, 0:0.3:0.1}; c = {1, 2, 3}; d = c; e[] = 2 * c[];
        c[5] = 1; c[] -= {2}; c += 4; f[] = c[{0, 1}]; g = #c[]; h[] = Unique(c[]); h[] -= 1;
        x~{1} = 3; y = x_1 > 2 && 1 || 0 ? 5 : 6; t = 1; u = t++; s = Sqrt[4] - -1; z[] = -{1, 2};
        r[] = {ArcCos(0.3), ArcSin(0.3), ArcTan(2), ArcTan2(1, -2), Step(0), Step(-1), Min(1, 2)};
        DefineConstant[t = 5, w = {2, Name "a", Choices{0 = "x"}}, v];
        n = 0;
        For i In {0:1:0.1}
          n++;
        EndFor
        For (3:1)
          n += 100;
        EndFor
        For j In {1:5}
          j++; k = j;
        EndFor
        If (Exists(q)) m = 3; ElseIf (n > 5) m = 4; Else m = 5; EndIf
        Macro Twice
          m *= 2;
        Return
        Call Twice; Call Twice;""",
    )


@FACTORIES
@pytest.mark.parametrize("word", ["Spline", "BSpline", "Bezier"])
def test_free_curves(tmp_path, factory, word):
    lists = ["1, 2", "1:3", "1:4", "1:6"] + ["1:3, 1", "1:6, 1"] * (word != "Bezier")
    curves = "".join(f"{word}({tag}) = {{{each}}};" for tag, each in enumerate(lists, 1))
    check(tmp_path, factory + POINTS + curves)


@FACTORIES
@pytest.mark.parametrize(
    "statements",
    [
        "b[] = Boundary{ Surface{1}; }; c[] = Boundary{ Curve{2}; };",
        "d[] = PointsOf{ Surface{1}; };",
        "b[] = BoundingBox Surface{1}; c[] = Point{2}; d[] = Curve{:};",
        "b[] = Curve In BoundingBox{-.1, -.1, -.1, 1.1, .1, .1};",
        """o[] = Symmetry{1, 0, 0, 0}{ Duplicata{ Surface{1}; } };
        b[] = CombinedBoundary{ Surface{:}; };
        p[] = Rotate{{0, 0, 1}, {0, 0, 0}, Pi}{ Duplicata{ Surface{1, o[0]}; } };""",
        "o[] = Translate{3, 0, 0}{ Duplicata{ Surface{1}; Point{2}; Line{2}; } };",
        "o[] = Translate{1, 0, 0}{ Duplicata{ Point{1, 2}; } };",
        "o[] = Rotate{{0, 0, 1}, {3, 0, 0}, 1}{ Duplicata{ Curve{2, 1}; } };",
        "Dilate{{1, 1, 0}, 2}{ Surface{1}; }",
        "Delete{ Surface{1}; Curve{3}; }",
        "Delete{ Curve{3}; Surface{1}; }",
        "Recursive Delete{ Surface{1}; }",
        """Physical Curve("a") = {1}; Physical Surface(7) = {1}; Physical Curve("a") += {2, 3};
        Physical Curve("a") -= {3}; Physical Point("b") = {1}; x[] = Physical Curve{1};""",
    ],
    ids=lambda text: text[:25],
)
def test_commands(tmp_path, factory, statements):
    check(tmp_path, factory + SECTOR + statements)


def test_coherence_merges_points_and_curves_and_groups_follow(tmp_path):
    check(
        tmp_path,
        SECTOR + "Point(9) = {1, 0, 0}; Line(9) = {1, 9}; Physical Line(1) = 9; Coherence;",
    )


@pytest.mark.parametrize(
    "statements",
    [
        "Rectangle(2) = {9, 9, 0, -3, 2, 0.5}; Rectangle(3) = {9, 9, 0, -3, -2};",
        "Circle(9) = {0, 0, 0, 1, Pi/2}; Circle(10) = {0, 0, 0, 1, 1, -1};",
        "Circle(11) = {0, 0, 0, 1};",
        "Ellipse(11) = {0, 0, 0, 2, 1, 1, 2}; Ellipse(12) = {0, 0, 0, 2, 1};",
        "Disk(2) = {9, 1, 0, 0.5}; Translate{1, 0, 0}{ Surface{1}; }",
        "Disk(2) = {9, 1, 0, 0.5}; Dilate{{0, 0, 0}, {2, 1, 1}}{ Surface{2, 1}; }",
        """Disk(2) = {9, 1, 0, 0.5, 0.2}; Rotate{{0, 0, 1}, {0, 0, 0}, 1}{ Surface{2}; }
        Symmetry{1, 2, 0, 1}{ Surface{2}; }""",
        "Circle(5) = {1, 1, 0, 0.5}; Curve Loop(7) = {5}; Plane Surface(2) = {1, 7};",
    ],
    ids=lambda text: text[:25],
)
def test_opencascades_shapes(tmp_path, statements):
    check(tmp_path, OCC + "Rectangle(1) = {0, 0, 0, 4, 2};" + statements)
