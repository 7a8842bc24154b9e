"""Each answer is within 0.1 % of its closed form, and inside its own error bar."""

import numpy as np
import pytest

from gidcompat import read, solve_adaptive
from gidcompat.adapt.answers.of_solution import solve_with_answers
from gidcompat.samples.catalogue import SAMPLES
from problem_files import edited, save

E, NU, ALPHA = 210e3, 0.3, 12e-6
LOOSE = "No support holds the body"


def sample(name):
    return SAMPLES[name].path.read_text(encoding="utf-8")


def check(path, exact, zero=0.0, slack=0.0):
    """``exact`` has values by name, quantity and perhaps material. It is true to ``slack``."""
    run = solve_adaptive(read(path), accuracy=0.1)
    assert run.converged, run.reason
    for (name, quantity, *material), value in exact.items():
        (found,) = (
            each
            for each in run.answers
            if (each.name, each.quantity) == (name, quantity) and material in ([], [each.material])
        )
        assert abs(found.value - value) <= min(
            found.error + slack * abs(value), 1e-3 * abs(value) or zero
        ), (
            found,
            value,
        )
    return run


def test_hollow_sphere():
    hoop = 100 * (2e3 + 8e3) / (2 * 7e3)
    swell = 10 * ((1 - NU) * hoop + NU * 100) / E
    exact = {("waist", "zz"): hoop, ("waist", "yy"): hoop, ("waist", "ux"): swell}
    exact |= {("pole", "xx"): hoop, ("pole", "zz"): hoop, ("pole", "yy"): -100}
    exact |= {("pole", "uy"): swell, ("peak", "von_mises"): hoop + 100}
    run = check(SAMPLES["sphere"].path, exact | {("equator", "ry"): -100 * np.pi * 100})
    assert not run.singularities


def test_thick_pipe_under_pressure(tmp_path):
    text = edited(
        sample("hot-pipe"),
        'temperature = { from = "pipe-heat.toml", reference = 20 }',
        'on = "bore"\npressure = 30',
    )
    text = edited(text, "lower =", "bore = { line = [[50, 0], [50, 20]] }\nlower =")
    exact = {("bore", "zz"): 50, ("outside", "zz"): 20, ("bore", "yy"): NU * 20}
    check(save(tmp_path, "pipe.toml", text), exact | {("upper", "ry"): NU * 20 * np.pi * 7500})


def hot_pipe():
    """Timoshenko and Goodier's long cylinder, whose bore is 100 degrees warmer than its outside."""
    k, log = E * ALPHA * 100 / (2 * (1 - NU) * np.log(2)), np.log(2)
    inner, outer = k * (1 - 8 / 3 * log), k * (1 - 2 / 3 * log)
    return inner, outer, NU * inner - E * ALPHA * 100


def test_heated_pipe_from_its_heat_flow():
    inner, outer, axial = hot_pipe()
    exact = {("bore", "zz"): inner, ("outside", "zz"): outer, ("bore", "yy"): axial}
    assert not check(SAMPLES["hot-pipe"].path, exact).singularities


def test_heat_flow_through_a_pipe():
    flow = 2 * np.pi * 0.05 * 20 * 100 / np.log(2)
    exact = {("middle", "u"): 20 + 100 * np.log(100 / 75) / np.log(2), ("bore", "flow"): flow}
    check(SAMPLES["hot-pipe"].path.with_name("pipe-heat.toml"), exact)


@pytest.mark.parametrize(
    "rise", ['"100 * log(20 / hypot(x, y)) / log(2)"', '{ from = "heat.toml", reference = 0 }']
)
def test_heated_pipe_in_plane_strain_with_no_supports(tmp_path, rise):
    curves = sample("free-ring").split("[curves]")[1].split("[[loads]]")[0]
    heat = 'values = [{ on = "bore", u = 100 }, { on = "outside", u = 0 }]\nanalysis = "scalar"\n'
    save(tmp_path, "heat.toml", f"{heat}material.conductivity = 1\n[curves]{curves}")
    text = edited(sample("free-ring"), 'on = "bore"\npressure = 100', f"temperature = {rise}")
    text = edited(edited(text, "_stress", "_strain"), "poisson", f"expansion = {ALPHA}\npoisson")
    inner, _, axial = hot_pipe()
    check(save(tmp_path, "pipe.toml", text), {("inside", "yy"): inner, ("inside", "zz"): axial})


def test_timoshenkos_bimetal_strip():
    n = 210 / 100
    curvature = 24 * 7e-6 * 100 / (2 * (14 + n + 1 / n))
    force = curvature * (210e3 + 100e3) / 12
    exact = {
        ("along", "uy"): curvature * 20**2 / 2,
        ("along", "xx", "steel"): force + 210e3 * curvature / 2,
        ("along", "xx", "brass"): -force - 100e3 * curvature / 2,
    }
    run = check(SAMPLES["bimetal"].path, exact)
    assert [(point.x, point.y) for point in run.singularities] == [(30, 0)]


@pytest.mark.parametrize(
    ("expansion", "slant", "rate", "is_singular"),
    [("12.01e-6", 1, 1, True), ("12.01e-6", 0, 1, False), ("12e-6", 1, 2, False)],
)
def test_a_mismatch_alone_at_the_end_of_an_interface(tmp_path, expansion, slant, rate, is_singular):
    """It acts as a step in pressure, which is bounded; and on a slanted edge as one in shear."""
    text = edited(sample("bimetal"), "100e3, poisson = 0.34", "210e3, poisson = 0.3")
    for old, y in (("[[0, 0], [30, 1]]", 1), ("[[0, -1], [30, 0]]", -1)):
        new = f"polygon = [[0, 0], [30, 0], [{30 + slant * y}, {y}], [0, {y}]]"
        text = edited(text, f"rectangle = {old}", new)
    problem = read(save(tmp_path, "strip.toml", edited(text, "19e-6", expansion)))
    found = solve_with_answers(problem, "average")[1].regularity
    (end,) = np.flatnonzero((found.points == (30, 0)).all(axis=1))
    assert (min(found.rates[0, end], 2), found.is_singular[0, end]) == (rate, is_singular)


def test_lekhnitskiis_hole():
    ratio = np.sqrt(11e3 / 370)
    side = 1 + np.sqrt(2 * (ratio - 0.35) + 11e3 / 690)
    exact = {("side", "xx"): side, ("front", "yy"): -1 / ratio}
    check(SAMPLES["timber-hole"].path, exact, slack=3e-5)  # his plate is infinite


STRIP = """
analysis = "plane_stress"
material = { young = [11e3, 370], poisson = 0.35, shear_modulus = 690, angle = 30 }
loads = [{ on = ["left", "right"], pressure = -2 }]
probes.corner = [5, 1]
[curves]
strip = { rectangle = [[-5, -1], [5, 1]] }
left = { line = [[-5, -1], [-5, 1]] }
right = { line = [[5, -1], [5, 1]] }
"""


def test_off_axis_strip(tmp_path):
    """The compliances are those of Jones, Mechanics of Composite Materials."""
    c, s = np.sqrt(3) / 2, 0.5
    s11, s22, s12, s66 = 1 / 11e3, 1 / 370, -0.35 / 11e3, 1 / 690
    xx = s11 * c**4 + (2 * s12 + s66) * (s * c) ** 2 + s22 * s**4
    yy = s12 * (s**4 + c**4) + (s11 + s22 - s66) * (s * c) ** 2
    xy = (2 * s11 - 2 * s12 - s66) * s * c**3 - (2 * s22 - 2 * s12 - s66) * s**3 * c
    # With no mean rotation, the long sides take the lesser share of the shear.
    ux, uy = 2 * (5 * xx + xy * 25 / 26), 2 * (yy + 5 * xy / 26)
    exact = {("corner", "ux"): ux, ("corner", "uy"): uy, ("corner", "xx"): 2}
    check(save(tmp_path, "strip.toml", STRIP), exact)


def test_a_layer_that_stiffens_with_depth(tmp_path):
    text = edited(edited(sample("tank"), "[8, 0]", "[40, 0]"), "centre = [0, 0]", "top = [3, 0]")
    settlement = 100 * 1.35 * 0.3 / 0.65 * np.log(45 / 5) / 2e3
    exact = {("top", "uy"): -settlement, ("top", "zz"): -100 * 0.35 / 0.65}
    check(save(tmp_path, "layer.toml", text), exact)


def test_unsupported_ring():
    hoop = 100 * 500 / 300
    exact = {("inside", "yy"): hoop, ("inside", "ux"): 10 * (hoop + NU * 100) / E}
    run = check(SAMPLES["free-ring"].path, exact | {("inside", "uy"): 0}, zero=1e-6)
    assert LOOSE in run.notes[-1]


def test_the_envelope_of_a_piers_section_forces():
    run = check(SAMPLES["pier"].path, {})
    ends = {(low.name, low.quantity): (low, high) for low, high in run.envelope}
    expected = {
        ("waist", "N"): [("crushing", -1.35 * 300 - 1.5 * 600), ("overturning", -300)],
        ("waist", "M"): [("overturning", -1.5 * 160), ("reversed", 1.5 * 160)],
        ("base", "rx"): [("overturning", -1.5 * 160), ("reversed", 1.5 * 160)],
    }
    for key, pairs in expected.items():
        for found, (case, value) in zip(ends[key], pairs, strict=True):
            assert found.case == case
            assert abs(found.value - value) <= found.error <= 1e-3 * abs(value)
