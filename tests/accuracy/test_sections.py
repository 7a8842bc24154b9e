"""Forces on cuts and at supports, against statics."""

from dataclasses import replace

import numpy as np
import pytest

import gidcompat
from gidcompat.adapt.answers.of_solution import solve_with_answers

CANTILEVER = """analysis = "plane_stress"
material = { young = 1000, poisson = 0.3, thickness = 0.5 }
[curves]
beam = { rectangle = [[0, 0], [10, 2]] }
hole = { circle = [5, 1], radius = 0.5 }
window = { rectangle = [[7, 0.5], [8, 1.5]] }
root = { line = [[0, 0], [0, 2]] }
tip = { line = [[10, 0], [10, 2]] }
[[supports]]
on = "root"
ux = 0
uy = 0
[[loads]]
on = "tip"
line_load = [2, -1.5]
"""


def read(tmp_path, text, **changes):
    (tmp_path / "model.toml").write_text(text, encoding="utf-8")
    return replace(gidcompat.read(tmp_path / "model.toml"), **changes)


def values(answers, name):
    return [answer.value for answer in answers if answer.name == name]


def statics(start, end):
    """Of the tip's load (4, -3) at (10, 1), if the tip lies to the right of the cut."""
    start, end = np.array(start, float), np.array(end, float)
    (tx, ty), (x, y) = (end - start) / np.linalg.norm(end - start), (10, 1) - (start + end) / 2
    return [4 * ty + 3 * tx, 3 * ty - 4 * tx, 3 * x + 4 * y]


@pytest.mark.parametrize("element", ["T3", "T6"])
def test_a_cut_right_through_is_in_equilibrium_on_any_mesh(tmp_path, element):
    random = np.random.default_rng(0)
    cuts = [((x, -0.5), (x + lean, 2.2)) for x, lean in random.uniform((2, -1), (8, 1), (8, 2))]
    cuts += [((x, 0), (x, 2)) for x in (0, 5, 5.5)]
    sections = {f"cut {k}": cut for k, cut in enumerate(cuts)}
    answers = solve_with_answers(
        read(tmp_path, CANTILEVER, sections=sections, element=element), "average"
    )[1].answers
    found = np.array([values(answers, name) for name in sections])
    assert found == pytest.approx(np.array([statics(*cut) for cut in cuts]), abs=1e-7)


def test_cuts_that_end_at_corners_or_inside_add_up(tmp_path):
    stations = {"low": (0, 0.5), "high": (1.5, 2)}
    sections = {name: ((7, a), (7, b)) for name, (a, b) in stations.items()}
    sections |= {"lower": ((2, 0), (2, 0.7)), "upper": ((2, 0.7), (2, 2))}
    run = gidcompat.solve_adaptive(read(tmp_path, CANTILEVER, sections=sections), accuracy=0.1)
    assert run.converged
    for parts in (("low", "high"), ("lower", "upper")):
        n, v, _ = np.sum([values(run.answers, name) for name in parts], axis=0)
        assert (n, v) == pytest.approx((4, 3), rel=2e-3)


def test_a_cut_through_a_loaded_body_holds_its_weight(tmp_path):
    heavy = (
        CANTILEVER.replace("thickness", "weight = 2, thickness") + "[[loads]]\nself_weight = true\n"
    )
    run = gidcompat.solve_adaptive(
        read(tmp_path, heavy, sections={"cut": ((9, 0), (9, 2))}), accuracy=0.1
    )
    found = [answer for answer in run.answers if answer.name == "cut"]
    for answer, exact in zip(found, (4, 3 + 2, 3 + 1), strict=True):
        assert abs(answer.value - exact) <= answer.error <= 0.005


def test_supports_that_meet_share_the_corner_by_their_own_tractions(tmp_path):
    text = """analysis = "plane_stress"
material = { young = 100, poisson = 0 }
[curves]
block = { rectangle = [[0, 0], [3, 1]] }
short = { line = [[0, 0], [1, 0]] }
long = { line = [[1, 0], [3, 0]] }
left = { line = [[0, 0], [0, 1]] }
top = { line = [[0, 1], [3, 1]] }
[[supports]]
on = ["short", "long"]
ux = 0
uy = 0
[[supports]]
on = "left"
ux = 0
[[loads]]
on = "top"
pressure = 5
[[loads]]
on = "short"
pressure = 2
"""
    answers = solve_with_answers(read(tmp_path, text), "average")[1].answers
    found = np.array([values(answers, name) for name in ("short", "long", "left")])
    assert found == pytest.approx(np.array([[0, 3], [0, 10], [0, 0]]), abs=1e-8)
