"""Answers that lie close to a singular point, where the mesh is in layers."""

import pytest

import gidcompat

WALL = """analysis = "plane_stress"
material = {{ young = 1000, poisson = 0.3 }}
supports = [{{ on = "base", ux = 0, uy = 0 }}]
loads = [{{ on = "top", line_load = [{0}, -1] }}]
[curves]
wall = {{ rectangle = [[0, 0], [{1}, {2}]] }}
top = {{ line = [[0, {2}], [{1}, {2}]] }}
base = {{ line = [[0, 0], [{1}, 0]] }}
window = {{ rectangle = {3} }}
"""


def run_of(tmp_path, text, accuracy=1):
    (tmp_path / "model.toml").write_text(text, encoding="utf-8")
    return gidcompat.solve_adaptive(gidcompat.read(tmp_path / "model.toml"), accuracy=accuracy)


def named(run, name, quantity):
    (answer,) = [each for each in run.answers if (each.name, each.quantity) == (name, quantity)]
    return answer


@pytest.mark.parametrize(
    ("wall", "quantity", "place"),
    [
        ((0.83, 6.6, 8.8, [[1.9, 7.3], [2.9, 8.48]]), "von_mises", [2.22, 8.8]),
        ((0.79, 6.0, 6.7, [[1.6, 5.5], [2.8, 6.48]]), "principal_1", [2.82, 6.7]),
        ((0.15, 7.0, 5.3, [[1.2, 2.8], [2.4, 4.43]]), "von_mises", [1.5, 4.43]),
    ],
)
def test_a_peak_in_a_lintel_is_no_lower_than_a_probe_there(tmp_path, wall, quantity, place):
    """The first mesh is coarse between such a peak and the window's corners."""
    text = WALL.format(*wall)
    peak = named(run_of(tmp_path, text), "peak", quantity)
    probe = named(run_of(tmp_path, f"{text}[probes]\nhere = {place}\n"), "here", quantity)
    assert peak.value == pytest.approx(probe.value, abs=peak.error + probe.error)
    assert peak.value == pytest.approx(probe.value, rel=0.01)


CRACK = """analysis = "plane_stress"
material = { young = 1000, poisson = 0.3 }
supports = [{ on = "ligament", uy = 0 }, { on = "far", ux = 0 }]
loads = [{ on = "top", traction = [0, 1] }]
points = { far = [4, 0] }
probes = { ahead = [1.602, 0] }
[curves]
half = { rectangle = [[0, 0], [4, 8]] }
ligament = { line = [[1.6, 0], [4, 0]] }
top = { line = [[0, 8], [4, 8]] }
"""


def test_a_probe_just_ahead_of_a_crack_reaches_the_accuracy(tmp_path):
    run = run_of(tmp_path, CRACK)
    assert run.converged
    # Brown and Srawley's K for an edge crack of 0.4 widths: 2.104 times sigma sqrt(pi a).
    assert named(run, "ahead", "yy").value == pytest.approx(2.104 * (1.6 / 0.004) ** 0.5, rel=0.01)


CANTILEVER = """analysis = "plane_stress"
material = { young = 1000, poisson = 0.3 }
supports = [{ on = "root", ux = 0, uy = 0 }]
loads = [{ on = "top", pressure = 1 }]
probes = { corner = [6, 0] }
[curves]
beam = { rectangle = [[0, 0], [6, 2]] }
root = { line = [[0, 0], [0, 2]] }
top = { line = [[0, 2], [6, 2]] }
"""


def test_a_ripple_is_not_passed_off_as_a_cantilevers_peak(tmp_path):
    peak = named(run_of(tmp_path, CANTILEVER), "peak", "von_mises")
    assert peak.value < 0.1  # the root bears 27
    assert "below the material's mean stress" in peak.remark


def test_the_bars_in_a_free_corner_hold_its_zero_stress(tmp_path):
    run = run_of(tmp_path, CANTILEVER)
    for quantity in ("xx", "yy", "xy"):
        answer = named(run, "corner", quantity)
        assert abs(answer.value) <= answer.error


ANCHOR = """analysis = "plane_stress"
material = { young = 1000, poisson = 0.3, thickness = 2 }
supports = [{ on = "base", ux = 0, uy = 0 }]
loads = [{ on = "plate", line_load = [0.6, -2] }]
regions = { soil = { boundary = "block", embedded = "plate" } }
probes = { above = [2, 1.001], on = [2, 1], below = [2, 0.999] }
[curves]
block = { rectangle = [[0, 0], [4, 2]] }
base = { line = [[0, 0], [4, 0]] }
plate = { line = [[1, 1], [3, 1]] }
"""


def test_the_stress_jumps_across_an_inner_line_by_its_load(tmp_path):
    run = run_of(tmp_path, ANCHOR)
    assert run.converged
    for quantity, jump in (("yy", 1), ("xy", -0.3)):
        above, below = (named(run, name, quantity).value for name in ("above", "below"))
        assert above - below == pytest.approx(jump, abs=1e-3)
    assert named(run, "on", "yy").error is None
    assert "jumps across" in named(run, "on", "yy").remark


def test_heat_at_points_is_told_in_its_own_words(tmp_path):
    text = """analysis = "scalar"
material = { conductivity = 1 }
points = { P = [1, 0.4], Q = [0.5, 0.5] }
values = [{ on = "side", u = 0 }, { on = "P", u = 1 }]
sources = [{ on = "Q", f = 1 }]
curves = { slab = { rectangle = [[0, 0], [2, 1]] }, side = { line = [[0, 0], [0, 1]] } }
"""
    run = run_of(tmp_path, text)
    said = " ".join([run.reason, *run.cautions, *(answer.remark for answer in run.answers)])
    assert "point source at (0.5, 0.5)" in said
    assert "point value at (1, 0.4)" in said
    assert not any(word in said for word in ("support", "load", "sinks"))


def test_a_step_in_a_formula_is_the_jump_that_a_drawn_patch_has(tmp_path):
    beam = CANTILEVER.replace("[6, 0] }", "[6, 0], under = [2.4, 1.9] }")
    stepped = run_of(tmp_path, beam.replace("= 1 }", '= "if(abs(x - 2.37) < 0.1, 10, 0)" }'))
    drawn = beam.replace("= 1 }", "= 10 }").replace("[[0, 2], [6, 2]]", "[[2.27, 2], [2.47, 2]]")
    assert stepped.converged
    assert named(stepped, "root", "ry").value == pytest.approx(2, rel=1e-6)
    ours, theirs = (named(run, "under", "yy") for run in (stepped, run_of(tmp_path, drawn)))
    assert ours.value == pytest.approx(theirs.value, abs=ours.error + theirs.error)


SUBMERGED_RING = """analysis = "plane_strain"
material = { young = 1000, poisson = 0.49 }
loads = [{ on = "bore", pressure = 100 }, { on = "rim", pressure = 105 }]
[curves]
rim = { circle = [0, 0], radius = 2 }
bore = { circle = [0, 0], radius = 1 }
"""


def test_a_peak_under_a_high_all_round_pressure_is_not_called_low(tmp_path):
    peak = named(run_of(tmp_path, SUBMERGED_RING), "peak", "von_mises")
    # Lamé's stresses at the bore: radial, hoop and axial.
    radial, hoop = -100, -340 / 3
    axial = 0.49 * (radial + hoop)
    squares = (radial - hoop) ** 2 + (hoop - axial) ** 2 + (axial - radial) ** 2
    assert peak.value == pytest.approx((squares / 2) ** 0.5, rel=0.01)
    assert not peak.remark
