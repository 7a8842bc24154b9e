"""Runs to an accuracy, against closed forms and NGSolve."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

import gidcompat
from benchmarks.answers.problems import FAMILIES, problem
from benchmarks.answers.references import key, verdicts
from gidcompat.samples.catalogue import SAMPLES

# Written by `python -m benchmarks.answers --store`.
REFERENCES = json.loads(Path(__file__).with_name("references.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("accuracy", [1, 0.1])
def test_every_answer_is_within_the_accuracy_and_nearly_all_within_their_bars(accuracy):
    found = []
    for family in FAMILIES:
        run = gidcompat.solve_adaptive(problem(family, 0), accuracy=accuracy)
        assert run.converged, family
        assert {key(answer) for answer in run.answers} >= set(REFERENCES[family]), family
        found += verdicts(run, REFERENCES[family])
    assert [each for each in found if each.error - each.doubt > accuracy / 100] == []
    assert np.mean([each.is_covered for each in found]) >= 0.97
    assert np.median([each.is_tight(accuracy) for each in found]) == 1


def read(tmp_path, text):
    (tmp_path / "model.toml").write_text(text, encoding="utf-8")
    return gidcompat.read(tmp_path / "model.toml")


def named(run, name, quantity):
    (answer,) = [each for each in run.answers if (each.name, each.quantity) == (name, quantity)]
    return answer


def assert_holds(answer, exact):
    assert abs(answer.value - exact) <= answer.error <= 1e-3 * abs(exact)


BEAM = """analysis = "plane_stress"
[material]
young = 1000
poisson = 0.25
thickness = 0.5
[points]
A = [0, 0]
B = [8, 0]
C = [4, 1]
[curves]
beam = { rectangle = [[0, 0], [8, 1]] }
top = { line = [[0, 1], [8, 1]] }
[[supports]]
on = "A"
ux = 0
uy = 0
[[supports]]
on = "B"
uy = 0
[probes]
under = [4, 0]
over = "C"
[sections]
quarter = { line = [[2, 0], [2, 1]] }
"""
UNIFORM = '[[loads]]\non = "top"\nline_load = [0, -3]\n'


def test_a_beam_on_pins_has_timoshenkos_stress_and_no_finite_deflection(tmp_path):
    run = gidcompat.solve_adaptive(read(tmp_path, BEAM + UNIFORM), accuracy=0.1)
    assert run.converged
    peak = 3 / 0.5 * (3 / 4 * 8**2 + 1 / 5)  # Theory of Elasticity, article 22
    assert_holds(named(run, "under", "xx"), peak)
    assert_holds(named(run, "peak", "principal_1"), peak)
    assert_holds(named(run, "B", "ry"), 12)
    assert_holds(named(run, "quarter", "M"), -18)
    assert_holds(named(run, "quarter", "V"), 6)
    assert named(run, "under", "uy").error is None
    assert "point support at (0, 0)" in named(run, "under", "uy").remark
    assert "cannot converge" in run.verdict


def test_a_point_load_holds_up_nothing_else(tmp_path):
    load = '[[loads]]\non = "C"\nforce = [0, -3]\n'
    run = gidcompat.solve_adaptive(read(tmp_path, BEAM + load), accuracy=0.1)
    assert run.converged
    assert named(run, "over", "yy").error is None
    assert "infinite at the point load at (4, 1)" in named(run, "over", "yy").remark
    # Filon's integral corrects the beam formula for an endless strip.
    local = (
        quad(lambda t: 2 * t * np.sinh(t) / (np.sinh(t) ** 2 - t**2) - 6 / t**2, 0, 40)[0] - 6 / 40
    )
    assert_holds(named(run, "under", "xx"), 6 * (12 + local / np.pi))


def test_a_redundant_pin_gets_no_error_bar(tmp_path):
    arch = BEAM.replace('on = "B"\n', 'on = "B"\nux = 0\n') + UNIFORM
    run = gidcompat.solve_adaptive(read(tmp_path, arch), accuracy=1)
    assert not run.converged
    assert "support a short curve" in run.verdict
    assert {answer.error for answer in run.answers} == {None}


def test_two_temperatures_that_meet_have_no_finite_flow(tmp_path):
    text = """analysis = "scalar"
material.conductivity = 2
[curves]
square = { rectangle = [[0, 0], [1, 1]] }
hot = { line = [[0, 1], [1, 1]] }
cold = { line = [[0, 1], [0, 0], [1, 0], [1, 1]] }
[[values]]
on = "hot"
u = 100
[[values]]
on = "cold"
u = 0
[probes]
centre = [0.5, 0.5]
"""
    run = gidcompat.solve_adaptive(read(tmp_path, text), accuracy=0.1)
    assert run.converged
    assert_holds(named(run, "centre", "u"), 25)
    assert named(run, "hot", "flow").error is None


@pytest.mark.parametrize("name", ["cylinder", "lame"])
def test_a_deck_and_a_drawing_give_lames_peak_on_six_node_triangles(name):
    run = gidcompat.solve_adaptive(gidcompat.read(SAMPLES[name].path), accuracy=0.1)
    assert_holds(named(run, "peak", "principal_1"), 425 / 375)
    solution = run.solution
    assert [block.kind for block in solution.model.mesh.blocks] == ["T6"]
    radii = np.hypot(*solution.model.mesh.points.T)
    assert solution.stresses[0, :, :2].sum(axis=1) == pytest.approx(2 / 15 + 0 * radii, abs=1e-3)
    assert (solution.loads + solution.reactions).sum(axis=1) == pytest.approx(
        np.zeros((1, 2)), abs=1e-9
    )


def test_eta_must_hold_as_well():
    lame = gidcompat.read(SAMPLES["lame"].path)
    loose, tight = (gidcompat.solve_adaptive(lame, eta, accuracy=1) for eta in (5, 0.001))
    assert tight.converged
    assert tight.best.error_percent <= 0.001 < loose.best.error_percent


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ({"max_cycles": 0}, "cycle limit"),
        ({"max_elements": 300}, "the limit is 300"),
        ({"min_size": 3}, "minimum size"),
    ],
)
def test_a_limit_ends_the_run_and_names_what_fell_short(limit, cause):
    run = gidcompat.solve_adaptive(gidcompat.read(SAMPLES["lame"].path), accuracy=1e-4, **limit)
    assert not run.converged
    assert cause in run.reason
    peak = named(run, "peak", "principal_1")
    assert "not come within" in peak.remark
    assert abs(peak.value - 425 / 375) <= peak.error


@pytest.mark.parametrize(("scale", "offset"), [(1e-6, 0), (1e5, 0), (1, 6e6)])
def test_units_and_position_change_no_stress(tmp_path, scale, offset):
    def at(x, y):
        return [offset + scale * x, offset + scale * y]

    text = f"""analysis = "plane_stress"
material = {{ young = 200, poisson = 0.3 }}
[curves]
plate = {{ rectangle = [{at(0, 0)}, {at(400, 200)}] }}
hole = {{ circle = {at(18, 182)}, radius = {5 * scale} }}
root = {{ line = [{at(0, 0)}, {at(0, 200)}] }}
tip = {{ line = [{at(400, 0)}, {at(400, 200)}] }}
[[supports]]
on = "root"
ux = 0
uy = 0
[[loads]]
on = "tip"
traction = [0, -10]
"""
    run = gidcompat.solve_adaptive(read(tmp_path, text), accuracy=0.1)
    assert run.converged
    assert named(run, "peak", "von_mises").value == pytest.approx(313.9, rel=1e-3)  # NGSolve's


def test_a_body_without_load_or_stress_is_done_at_once(tmp_path):
    for text in (BEAM, BEAM.replace("uy = 0", "uy = 1")):
        run = gidcompat.solve_adaptive(read(tmp_path, text), accuracy=0.01)
        assert (run.converged, len(run.cycles)) == (True, 1)
        assert named(run, "under", "von_mises").value == pytest.approx(0, abs=1e-6)


def test_columns_that_carry_more_than_the_highest_finite_peak_are_not_passed_over(run, work):
    run("sample", "wall")
    found = run("adapt", "wall.toml", "--accuracy", 1, "--json").json
    values = {(each["name"], each["quantity"]): each["value"] for each in found["answers"]}
    (flank,) = [each for each in found["local_peaks"] if each["name"] == "no peak"]
    axial = values["middle_foot", "ry"] / (0.3 * 0.2)
    assert values["peak", "von_mises"] < axial <= flank["value"] < 1.2 * axial
    assert "higher von Mises" in run("solve", "wall.toml").out


def test_a_lintel_in_more_tension_than_the_highest_finite_peak_is_not_passed_over(run, work):
    text, _ = FAMILIES["wall_with_opening"](np.random.default_rng(1302))
    (work / "wall.toml").write_text(text, encoding="utf-8")
    found = run("adapt", "wall.toml", "--accuracy", 1, "--json").json
    values = {(each["name"], each["quantity"]): each["value"] for each in found["answers"]}
    (flank,) = [each for each in found["local_peaks"] if each["name"] == "no peak"]
    assert flank["quantity"] == "principal_1"
    assert values["peak", "principal_1"] < values["lintel", "principal_1"] < flank["value"]
    assert "higher principal 1" in run("adapt", "wall.toml", "--accuracy", 1).out


def test_a_loose_accuracy_finds_a_peak_right_beside_a_corner():
    run = gidcompat.solve_adaptive(problem("wall_with_opening", 2), accuracy=1)
    assert named(run, "peak", "principal_1").value == pytest.approx(855.2, rel=0.01)  # NGSolve's


@pytest.mark.parametrize(
    ("family", "seed"),
    [
        ("wall_with_opening", 426),  # a peak lies among the layers round a corner
        ("wall_with_opening", 445),
        ("wall_with_opening", 457),  # a section's error comes from corners away from it
        ("footing", 406),  # a probe's comes from the edge of the load
    ],
)
def test_an_answer_that_settles_slowly_is_not_given_up(family, seed):
    assert gidcompat.solve_adaptive(problem(family, seed), accuracy=0.1).converged


@pytest.mark.parametrize("family", ["notched_plate", "fillet", "footing"])
def test_rounding_does_not_choose_the_meshes(family):
    given, counts = problem(family, 100), set()
    for factor in (1, 3, 7, 11):
        materials = tuple(replace(each, young=factor * each.young) for each in given.materials)
        run = gidcompat.solve_adaptive(replace(given, materials=materials), accuracy=0.1)
        counts.add(tuple(cycle.elements for cycle in run.cycles))
    assert len(counts) == 1


def test_little_is_spent_on_answers_that_drift():
    run = gidcompat.solve_adaptive(gidcompat.read(SAMPLES["beam-hole"].path), accuracy=0.1)
    assert "statically indeterminate" in run.reason
    assert run.best.elements < 5 * run.cycles[0].elements
