"""Holes that cut notches, and splines."""

import math

import numpy as np
import pytest

from gidcompat import GidCompatWarning, as_model, read
from gidcompat.model.curves.curve_shapes import length
from problem_files import area, assert_ends_on_points, refusal, region_areas, save

HEAD = 'analysis = "scalar"\n[material]\nconductivity = 1\n[curves]\n'
BOX = "box = { rectangle = [[0, 0], [4, 2]] }\n"
SIDES = "a = { line = [[0, 0], [4, 0], [4, 2]] }\nb = { line = [[0, 0], [0, 2], [4, 2]] }\n"
PI = math.pi


def segment(radius, depth):
    angle = 2 * math.acos(1 - depth / radius)
    return radius**2 * (angle - math.sin(angle)) / 2


def drawn(folder, curves):
    geometry = read(save(folder, "p.toml", HEAD + curves)).domain
    assert_ends_on_points(geometry)
    return geometry


@pytest.mark.parametrize("outline", [BOX, SIDES], ids=["closed", "open"])
@pytest.mark.parametrize(
    ("cut", "lost"),
    [
        ("{ circle = [2, 2], radius = 0.5 }", PI / 8),
        ("{ circle = [4, 1], radius = 0.5 }", PI / 8),
        ("{ circle = [0, 0], radius = 1 }", PI / 4),
        ("{ circle = [2, 2.3], radius = 0.5 }", segment(0.5, 0.2)),
        ("{ circle = [2.01, 2.9999], radius = 1 }", segment(1, 1e-4)),
        ("{ circle = [2, 1], radius = 1.2 }", 1.44 * PI - 2 * segment(1.2, 0.2)),
        ("{ ellipse = [2, 2], radii = [1, 0.1], angle = 70 }", PI / 20),
        ("{ rectangle = [[1, 1.5], [2, 3]] }", 0.5),
        ("{ rectangle = [[1, 1.5], [2, 2]] }", 0.5),
        ("{ rectangle = [[3, 1], [4, 2]] }", 1),
        ("{ polygon = [[1, 3], [2, 1], [3, 3]] }", 0.5),
        (
            "{ circle = [1, 1], radius = 0.5 }\nmore = { circle = [1.5, 1], radius = 0.5 }",
            PI / 2 - 2 * segment(0.5, 0.25),
        ),
        (
            "{ arc = [[1, 2], [2, 2]], through = [1.5, 1.5] }\n"
            "lid = { line = [[1, 2], [1.5, 3], [2, 2]] }",
            PI / 8,
        ),
    ],
)
def test_a_hole_cuts_a_notch(tmp_path, outline, cut, lost):
    assert region_areas(drawn(tmp_path, f"{outline}cut = {cut}")) == pytest.approx(
        [8 - lost], 1e-10
    )
    assert area(as_model(read(tmp_path / "p.toml")).mesh) == pytest.approx(8 - lost, 0.02)


def test_sets_keep_only_what_bounds_the_body(tmp_path):
    more = "cut = { circle = [2, 2], radius = 0.5 }\ntop = { line = [[0, 2], [4, 2]] }"
    geometry = drawn(tmp_path, BOX + more)
    lengths = {
        name: sum(length(geometry.curves[curve].shape) for curve in part.curves)
        for name, part in geometry.sets.items()
    }
    assert lengths == pytest.approx({"box": 11, "cut": PI / 2, "top": 3})
    assert geometry.sets["top"].backward == set(geometry.sets["top"].curves)


def test_one_hole_in_two_regions_and_a_line_that_overshoots(tmp_path):
    text = """lid = { rectangle = [[0, 2], [4, 3]] }
    bore = { circle = [2, 2], radius = 0.5 }
    wire = { line = [[-1, 1], [1, 1]] }
    [regions]
    lower = { boundary = "box", holes = "bore", embedded = "wire" }
    upper = { boundary = "lid", holes = "bore" }"""
    geometry = drawn(tmp_path, BOX + text)
    assert region_areas(geometry) == pytest.approx([8 - PI / 8, 4 - PI / 8])
    (wire,) = (geometry.curves[curve] for curve in geometry.sets["wire"].curves)
    assert (length(wire.shape), wire.left, wire.right) == (pytest.approx(1), 0, 0)


def test_a_hole_larger_than_the_body(tmp_path):
    curves = BOX + "cut = { circle = [2, 11.9], radius = 10 }\n"
    geometry = drawn(tmp_path, curves + '[regions.r]\nboundary = "box"\nholes = "cut"')
    assert region_areas(geometry) == pytest.approx([8 - segment(10, 0.1)])
    with pytest.warns(GidCompatWarning, match="'box' crosses the larger curve 'cut'"):
        drawn(tmp_path, curves)


@pytest.mark.parametrize("overlap", [0, 1e-7])
def test_a_tangent_hole_touches_at_one_point(tmp_path, overlap):
    geometry = drawn(tmp_path, BOX + f"cut = {{ circle = [1.7, {1.5 + overlap}], radius = 0.5 }}")
    assert len(geometry.points) == 6
    assert region_areas(geometry) == pytest.approx([8 - PI / 4], 1e-6)


def test_a_spline_through_three_points_is_their_parabola(tmp_path):
    curves = "s = { spline = [[-1, 0], [0, 1], [1, 0]] }\nbase = { line = [[-1, 0], [1, 0]] }\n"
    assert region_areas(drawn(tmp_path, curves)) == pytest.approx([4 / 3])
    cut = "cut = { rectangle = [[0.5, -0.1], [1.1, 0.9]] }"
    assert region_areas(drawn(tmp_path, curves + cut)) == pytest.approx([2 / 3 + 0.5 - 0.125 / 3])


def test_a_closed_spline_is_smooth_and_an_open_one_follows_its_directions(tmp_path):
    ring = [[math.cos(a), math.sin(a)] for a in np.arange(24) * PI / 12]
    geometry = drawn(tmp_path, f"s = {{ spline = {[*ring, ring[0]]} }}")
    assert region_areas(geometry) == pytest.approx([PI], 1e-4)
    assert geometry.curves[0].shape.slopes[[0, -1], 0] == pytest.approx(0, abs=1e-12)
    curves = "s = { spline = [[0, 0], [2, 0]], directions = [[1, 1], [0, -3]] }\n"
    geometry = drawn(tmp_path, curves + "base = { line = [[0, 0], [2, 0]] }")
    assert geometry.curves[0].shape.slopes == pytest.approx(np.array([[2**0.5] * 2, [0, -2]]))


def test_a_nurbs_circle_is_exact_and_cuts_a_notch(tmp_path):
    square = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    circle = (
        f"cut = {{ nurbs = {np.add(square, (2, 2.4)).tolist()}, degree = 2, "
        f"knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], weights = {[1, 0.5**0.5] * 4 + [1]} }}"
    )
    assert region_areas(drawn(tmp_path, BOX + circle)) == pytest.approx([8 - segment(1, 0.6)], 1e-7)


def test_a_nurbs_curve_is_cut_at_its_corners(tmp_path):
    curves = "s = { nurbs = [[0, 0], [2, 0], [2, 1], [0, 0]], degree = 1 }"
    assert len(drawn(tmp_path, curves).points) == 3


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("{ spline = [[1, 1], [2, 1]] }", "3 points or more"),
        ("{ spline = [[1, 1], [2, 1], [2, 1], [3, 1]] }", "same point twice"),
        ("{ spline = [[1, 1], [2, 1], [1, 1]] }", "three different points"),
        ("{ spline = [[1, 1], [2, 1]], directions = [[0, 0], [1, 0]] }", "cannot be [0, 0]"),
        ("{ nurbs = [[1, 1], [2, 1]], degree = 2 }", "from 1 to 1"),
        ("{ nurbs = [[1, 1], [2, 1]], knots = [0, 1] }", "needs 4 knots"),
        ("{ nurbs = [[1, 1], [2, 1]], knots = [1, 1, 0, 0] }", "must rise"),
        ("{ nurbs = [[1, 1], [2, 1]], weights = [1, 0] }", "positive weight"),
        ("{ nurbs = [[1, 1], [2, 1]], span = [0, 2] }", "from 0 to 1"),
        ("{ nurbs = [[1, 1], [1, 1], [1, 1]] }", "has no length"),
        ("{ circle = [5, 1], radius = 1 }", "does not lie inside"),
        ("{ line = [[2, -1], [2, 3]] }", "not closed"),
    ],
)
def test_refusals(tmp_path, more, cause):
    assert cause in refusal(read, save(tmp_path, "p.toml", f"{HEAD}{BOX}bad = {more}"), "bad")
