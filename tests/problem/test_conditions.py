import numpy as np
import pytest

from gidcompat.api import as_model, solve
from gidcompat.formats.problem.reader import read_problem
from gidcompat.formats.problem.toml_line_numbers import key_lines
from gidcompat.model.adapt_settings import AdaptSettings
from problem_files import at, edited, refusal, save

BAR = """analysis = "plane stress"
element = "T6"
size = 0.5
[parameters]
L = 4
[material]
young = 1000
poisson = 0
thickness = 0.5
[points]
O = [0, 0]
inside = [1.3, 0.4]
[curves]
outline = { rectangle = ["O", ["L", 1]] }
left = { line = [[0, 0], [0, 1]] }
right = { line = [["L", 1], ["L", 0]] }
"""
CLAMPED = BAR + '[[supports]]\non = "left"\nux = 0\nuy = 0\n'


@pytest.fixture
def solved(tmp_path):
    def solved(text):
        if "self_weight" in text:
            text = text.replace("[points]", "weight = 3\n[points]")
        return solve(read_problem(save(tmp_path, "p.toml", text)))

    return solved


@pytest.mark.parametrize(
    ("load", "resultant"),
    [
        ('on = "right"\npressure = 10', [-5, 0]),
        ('on = "right"\nshear = 10', [0, -5]),
        ('on = "right"\ntraction = [10, "6 * y^2"]', [5, 1]),
        ('on = "right"\nline_load = [10, 0]', [10, 0]),
        ('on = ["inside", "O"]\nforce = [1, "x"]', [2, 1.3]),
        ('body_force = ["x", 0]', [4, 0]),
        ("self_weight = true", [0, -6]),
    ],
)
def test_each_load_has_its_resultant(solved, load, resultant):
    assert solved(f"{CLAMPED}[[loads]]\n{load}").loads[0].sum(axis=0) == pytest.approx(resultant)


def test_a_traction_is_a_stress(solved):
    solution = solved(CLAMPED + '[[loads]]\non = "right"\ntraction = [10, 0]')
    assert np.allclose(solution.stresses[0, :, 0], 10)


def test_a_load_without_a_case_acts_in_all(solved):
    solution = solved(
        CLAMPED
        + """[[loads]]
        self_weight = true
        [[loads]]
        case = ["wind", "both"]
        on = "right"
        line_load = [2, 0]
        [[loads]]
        case = "both"
        on = "inside"
        force = [0, 1]"""
    )
    assert [case.title for case in solution.model.load_cases] == ["wind", "both"]
    assert np.allclose(solution.loads.sum(axis=1), [[2, -6], [2, -5]])


def test_springs_along_a_curve(solved):
    more = '[[springs]]\non = "left"\nstiffness = [50, 1]\n[[loads]]\non = "right"\npressure = -10'
    assert at(solved(BAR + more), 4, 0) == pytest.approx([5 / 50 + 10 * 4 / 1000, 0], abs=1e-8)


def test_an_inclined_support_moves_along_its_own_axis(solved):
    u = at(solved(CLAMPED + '[[supports]]\non = "inside"\nangle = 30\nux = 0.01'), 1.3, 0.4)
    assert u @ [3**0.5 / 2, 0.5] == pytest.approx(0.01)


def test_a_point_typed_to_four_decimals_lands_on_its_circle(tmp_path):
    text = edited(CLAMPED, "[1.3, 0.4]", "[2.2121, 0.7121]").replace(
        "[curves]", "[curves]\nhole = { circle = [2, 0.5], radius = 0.3 }"
    )
    model = as_model(
        read_problem(save(tmp_path, "p.toml", text + '[[loads]]\non = "inside"\nforce = [1, 0]'))
    )
    (point,) = model.mesh.points[model.load_cases[0].point_loads.nodes]
    assert np.hypot(*(point - (2, 0.5))) == pytest.approx(0.3, abs=1e-12)


def test_the_scalar_problem_with_every_kind_of_data(solved):
    solution = solved(
        """analysis = "scalar"
        element = "T6"
        parameters = { exact = "x^2 + x * y" }
        material = { conductivity = [2, 3, 0.5] }
        values = { on = "rest", u = "exact" }
        fluxes = { on = "end", alpha = -4, beta = "2 * (2 * x + y) + 0.5 * x + 4 * exact" }
        sources = { f = -5 }
        [curves]
        end = { line = [[1, 0], [1, 1]] }
        rest = { line = [[1, 1], [0, 1], [0, 0], [1, 0]] }"""
    )
    x, y = solution.model.mesh.points.T
    assert np.allclose(solution.displacements[0, :, 0], x**2 + x * y, rtol=0, atol=1e-10)


def test_settings(tmp_path):
    text = BAR + '[adapt]\neta = 2\nstrategy = "b"\nelement = "t3"\nmin_size = "L / 100"'
    settings = read_problem(save(tmp_path, "p.toml", text)).settings
    assert settings == AdaptSettings(2, "B", "T3", 0.04, None)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("young = 1000", "yung = 1000", "unknown key 'yung' in material; did you mean 'young'?"),
        ("young = 1000", "young = true", "must be a number"),
        ("young = 1000", "young = inf", "finite"),
        ("young = 1000", "young = 1" + "0" * 400, "finite"),
        ("young = 1000", 'young = "2 * l"', "did you mean 'L'"),
        ("young = 1000", "young = 1,5", "not TOML"),
        ("[material]", "[materail]", "did you mean 'material'"),
        ("plane stress", "plain stress", "did you mean 'plane_stress'"),
        ("L = 4", "pi = 4", "another name"),
        ("size = 0.5", "title = 5", "text"),
        ("size = 0.5", 'mesh = "none.msh"', "not a file"),
        ("size = 0.5", 'mesh = "p.toml"', "not a problem file"),
        ("left = {", "O = {", "same name as points.O"),
        ('on = "left"', 'on = "lfet"', "did you mean 'left'"),
        ('on = "left"', 'on = ["left", "left"]', "twice"),
        ("uy = 0", "uz = 0", "unknown key"),
        ("uy = 0", 'title = "late"', "before the first [table]"),
        ("[[supports]]", "[[values]]", "has no place in plane_stress"),
        ("uy = 0", '[[loads]]\nforce = [1, 0]\non = "right"', "is a curve, where a point"),
        ("uy = 0", '[[loads]]\non = "O"\nforce = 5', "a pair"),
        ("uy = 0", "[[loads]]", "needs force or"),
        ("uy = 0", '[[loads]]\non = "left"\nself_weight = true', "whole body"),
        ("uy = 0", '[[springs]]\non = "O"\nstiffness = [-1, 0]', "negative"),
        ("uy = 0", "[adapt]\neta = 150", "percent"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file(tmp_path, old, new, cause):
    path = save(tmp_path, "p.toml", edited(CLAMPED, old, new))
    assert cause in refusal(read_problem, path, new.split("\n")[-1])


def test_a_formula_that_fails_later_names_its_line(run, tmp_path):
    path = save(tmp_path, "p.toml", edited(CLAMPED, "ux = 0", 'ux = "1 / y"'))
    outcome = run("solve", path)
    assert outcome.status == 2
    assert outcome.err.startswith(f"{path}:19: '1 / y' is not a finite number at (0, 0)")


def test_lines_are_found_through_any_spelling():
    text = '''a = """
[not.a.table] # "
"""
"b c".'d' = [ # ]
  1979-05-27 07:32:00, { e = "}#" },
  [],
]
[[f]]
[[f]]
[[f.g]]
h = \'\'\'x\'\'\'
'''
    lines = key_lines(text)
    assert lines[("b c", "d", 1, "e")] == 5
    assert lines[("b c", "d", 2)] == 6
    assert (lines[("f", 1)], lines[("f", 1, "g", 0, "h")]) == (9, 11)
    assert ("not",) not in lines
