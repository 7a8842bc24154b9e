import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gidcompat import FormatError
from gidcompat.api import as_model
from gidcompat.formats.drawing.arcs import arc_about, arc_through
from gidcompat.formats.problem.reader import read_problem
from gidcompat.model.curves.curve_shapes import Arc
from problem_files import area, refusal, save

HEAD = 'analysis = "scalar"\n[material]\nconductivity = 1\n[curves]\n'
BOX = "box = { rectangle = [[0, 0], [4, 2]] }\n"
T = np.linspace(0, 1, 5)
PLACES = st.floats(-1e3, 1e3)
SWEEPS = st.floats(0.05, 6.2) | st.floats(-6.2, -0.05)


@given(PLACES, PLACES, st.floats(0.1, 10), st.floats(-4, 4), SWEEPS, st.floats(-4, 4))
def test_an_arc_is_found_again_from_its_points(x, y, radius, start, sweep, tilt):
    circle = Arc((x, y), (radius, radius), start, sweep)
    a, b, _, _, c = map(tuple, circle.at(T))
    assert np.allclose(arc_through(a, b, c).at(T), circle.at(T), rtol=0, atol=1e-7)
    ellipse = Arc((x, y), (radius, 1.0), start, sweep, tilt)
    a, b, _, _, c = map(tuple, ellipse.at(T))
    found = arc_about(a, c, (x, y), ellipse.radii, tilt, b if abs(sweep) > 3 else None)
    assert np.allclose(found.at(T), ellipse.at(T), rtol=0, atol=1e-7)


def test_an_arc_meets_rounded_ends_exactly():
    ends = [(1, 0), (0.7071, 0.7071)]
    assert np.allclose(arc_about(*ends, (0, 0)).at(T[::4]), ends, rtol=0, atol=1e-15)


@pytest.mark.parametrize(
    ("curves", "expected"),
    [
        ("c = { circle = [5, 5], radius = 2 }", 4 * math.pi),
        ("e = { ellipse = [0, 0], radii = [3, 1], angle = 30 }", 3 * math.pi),
        ("h = { circle = [1, 1], radius = 0.5 }\n" + BOX, 8 - math.pi / 4),
        (
            "a = { circle = [0, 0], radius = 1 }\nb = { circle = [0, 0], radius = 0.9 }",
            0.19 * math.pi,
        ),
        (
            "a = { arc = [[1, 0], [0, 1]], centre = [0, 0], through = [-5, 0] }\n"
            "b = { line = [[1, 0], [0, 0], [0, 1]] }",
            0.75 * math.pi,
        ),
    ],
)
def test_the_body_has_its_area(tmp_path, curves, expected):
    mesh = as_model(read_problem(save(tmp_path, "p.toml", "size = 0.08\n" + HEAD + curves))).mesh
    assert area(mesh) == pytest.approx(expected, rel=3e-3)


@given(st.permutations(range(6)), st.lists(st.sampled_from([1, -1]), min_size=6, max_size=6))
def test_order_and_direction_of_curves_do_not_matter(tmp_path_factory, order, directions):
    corners = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2], [0, 0]]
    lines = [f"c{i} = {{ line = {corners[i : i + 2][:: directions[i]]} }}" for i in order]
    path = save(tmp_path_factory.getbasetemp(), "order.toml", HEAD + "\n".join(lines))
    for i, curve in zip(order, read_problem(path).domain.curves, strict=True):
        assert (curve.left, curve.right) == (0, -1)[:: directions[i]]


def test_regions_share_the_stretches_along_which_they_touch(tmp_path):
    text = """analysis = "scalar"
    materials = { a = { conductivity = 1 }, b = { conductivity = 2 } }
    [curves]
    box = { rectangle = [[0, 0], [4, 2]] }
    post = { polygon = [[1, 2], [1, 3], [2, 3], [2, 2]] }
    core = { rectangle = [[2.5, 0.5], [3.5, 1]] }
    wire = { line = [[0, 1], [1, 1]] }
    [regions]
    slab = { boundary = "box", holes = "core", embedded = "wire", material = "a" }
    upper = { boundary = "post", material = "b" }
    inner = { boundary = "core", material = "b" }"""
    problem = read_problem(save(tmp_path, "p.toml", text))
    hands = sorted((curve.left, curve.right) for curve in problem.domain.curves)
    assert [pair for pair in hands if min(pair) >= 0] == [(0, 0), (0, 1), *[(2, 0)] * 4]
    mesh = as_model(problem).mesh
    assert np.bincount(mesh.materials, np.abs(mesh.signed_areas)) == pytest.approx([7.5, 1.5])


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("bad = { line = [[1, 1], [2, 1]] }", "1 from the next loose end"),
        ("bad = { circle = [9, 1], radius = 0.5 }", "does not lie inside"),
        (
            "a = { circle = [1, 1], radius = 0.8 }\nbad = { circle = [1, 1], radius = 0.2 }",
            "overlaps",
        ),
        ("bad = { arc = [[1, 1], [2, 1]], centre = [1.5, 1] }", "half a turn"),
        ("bad = { arc = [[1, 1], [2, 1]], centre = [1.2, 0] }", "not equally far"),
        ("bad = { arc = [[1, 1], [2, 1]], through = [3, 1] }", "straight line"),
        ("bad = { arc = [[1, 1], [2, 1]], centre = [0, 0], radii = [5, 1] }", "on the ellipse"),
        ("bad = { arc = [[1, 1], [2, 1]] }", "needs a centre"),
        ("bad = { arc = [[1, 1], [2, 1]], center = [0, 0] }", "did you mean 'centre'"),
        ("bad = { cirlce = [1, 1], radius = 1 }", "did you mean 'circle'"),
        ("bad = { circle = [1, 1] }", "radius is missing"),
        ("bad = { circle = [1, 1], radius = 0 }", "positive"),
        ('bad = { line = ["A", "B"] }', "point 'A', which is not defined"),
        ('bad = { line = [[1, 1], ["x", 1]] }', "cannot depend on x"),
        ("bad = { line = [[1, 1], [1, 1]] }", "same point twice"),
        ("bad = [[1, 1], [2, 1]]", "must be a table"),
        ('bad = { circle = [1, 1], radius = 0.5 }\n[regions.r]\nboundary = "box"', "in no region"),
        ('[regions.r]\nboundary = "box"\n[regions.bad]\nboundary = "box"', "overlaps region 'r'"),
        ('[regions.r]\nboundary = ["box",\n"bad"]', "curve 'bad', which is not defined"),
        ('[regions.bad]\nboundary = ["box", "box"]', "runs twice"),
        (
            "c = { circle = [1, 1], radius = 0.5 }\n[regions]\n"
            'r.boundary = "box"\nbad.boundary = "c"',
            "make its boundary a hole",
        ),
        (
            "bad = { rectangle = [[7, 0], [8, 1]] }\n"
            '[regions.r]\nboundary = "box"\nembedded = "bad"',
            "does not lie inside it",
        ),
        ('[points]\nbad = [9, 9]\n[[values]]\non = "bad"\nu = 0', "outside the body"),
        ("[probes]\nbad = [4.01, 1]", "outside the body"),
    ],
)
def test_a_bad_drawing(tmp_path, more, cause):
    assert cause in refusal(read_problem, save(tmp_path, "p.toml", HEAD + BOX + more), "bad")


def test_a_curve_that_crosses_itself_is_named_with_its_line(run, tmp_path):
    bow = "bow = { polygon = [[0, 0], [4, 0], [4, 3], [2, -1], [0, 3]] }"
    outcome = run("solve", save(tmp_path, "p.toml", HEAD + bow))
    assert (outcome.status, "curve 'bow' (line 5)" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#" * 250_001, "characters at most"),
        ("a." * 9000 + "a = 1", "dotted parts"),
        ("a = " + "[" * 900 + "]" * 900, "too deeply"),
        (HEAD + BOX + "[probes]\n" + "".join(f"p{n} = [1, 1]\n" for n in range(501)), "500 points"),
    ],
    ids=range(4),
)
def test_limits(tmp_path, text, cause):
    with pytest.raises(FormatError, match=cause):
        read_problem(save(tmp_path, "p.toml", text))
