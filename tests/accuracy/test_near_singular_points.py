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
