"""The problem file's keys, and what decks, listings, run folders and GiD keep of them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gidcompat import (
    Answer,
    FormatError,
    GidCompatWarning,
    as_model,
    read,
    solve,
    solve_adaptive,
    write,
)
from gidcompat.adapt.singular.wedge_problem import Ray, Sector, WedgeProblem
from gidcompat.model.analysis_types import AXISYMMETRIC_SCALAR
from gidcompat.model.results.envelope import envelope
from gidcompat.plot.scenes.build_scenes import scenes_of
from gidcompat.plot.scenes.temperature_quantity import temperature_rise
from gidcompat.problemtype.install import FILES
from gidcompat.report import gallery
from gidcompat.report.tables import materials
from gidcompat.samples.catalogue import SAMPLES
from meshes import grid
from problem_files import edited, refusal, save
from template import Template

RING = """\
analysis = "axisymmetric"
element = "T6"
size = 0.5
[materials.steel]
young = 200
poisson = 0.3
weight = 2
expansion = 0.01
[materials.wood]
young = [11, 0.9, 0.5]
poisson = [0.35, 0.45, 0.4]
shear_modulus = 0.7
angle = 25
expansion = [0.01, 0.03, 0.05]
[points]
rim = [2, 1]
hub = [0, 1]
[curves]
inner = { rectangle = [[0, 0], [1, 1]] }
outer = { rectangle = [[1, 0], [2, 1]] }
base = { line = [[0, 0], [2, 0]] }
[regions]
core = { boundary = "inner", material = "steel" }
rind = { boundary = "outer", material = "wood" }
[[supports]]
on = "base"
uy = 0
[[loads]]
case = "dead"
self_weight = true
[[loads]]
case = "crane"
on = "rim"
line_load = [0, -3]
[[loads]]
case = "sun"
on = "rind"
temperature = "5 + x * y"
[combinations]
ULS = { dead = 1.35, crane = 1.5, sun = -0.5 }
"""


@pytest.fixture
def ring(tmp_path):
    return as_model(read(save(tmp_path, "ring.toml", RING)))


def test_totals_are_for_the_whole_ring(ring):
    weight, crane = 2 * np.pi, 3 * 4 * np.pi
    expected = [weight, crane, 0, 1.35 * weight + 1.5 * crane]
    assert_allclose(solve(ring).reactions[:, :, 1].sum(axis=1), expected, atol=1e-10)


@pytest.mark.parametrize("name", ["ring.cal", "ring.res"])
def test_a_deck_and_a_listing_hold_it_all(ring, tmp_path, name):
    solution = solve(ring)
    write(tmp_path / name, *((solution, "listing") if name.endswith("res") else (ring,)))
    copy = read(tmp_path / name)
    copy = getattr(copy, "model", copy)
    assert (copy.analysis, copy.materials) == (ring.analysis, ring.materials)
    assert copy.load_cases[3].factors == ring.load_cases[3].factors
    assert_allclose(solve(copy).stresses, solution.stresses, atol=1e-9)
    assert "Identifier" not in (tmp_path / name).read_text()


def test_a_listing_keeps_temperatures_beside_body_loads(tmp_path):
    text = edited(RING, 'on = "rind"\n', 'on = "rind"\nbody_force = ["x", 0]\n')
    solution = solve(read(save(tmp_path, "ring.toml", text)))
    write(tmp_path / "ring.res", solution, "listing")
    assert_allclose(solve(read(tmp_path / "ring.res").model).stresses, solution.stresses, atol=1e-9)


def test_a_deck_does_not_drop_a_formula(tmp_path):
    with pytest.raises(FormatError, match="cannot hold a material that varies"):
        write(tmp_path / "tank.cal", as_model(read(SAMPLES["tank"].path)))


def test_a_remeshed_deck_keeps_its_temperatures(tmp_path):
    write(tmp_path / "pipe.cal", as_model(read(SAMPLES["hot-pipe"].path)))
    run = solve_adaptive(read(tmp_path / "pipe.cal"), eta=2, element="T3")
    assert run.converged
    assert len(run.cycles) > 1
    assert run.best.probes["outside"].stresses[0, 3] == pytest.approx(139.69, rel=0.03)


def test_a_run_folder_opens_with_its_analysis_and_envelope(run, tmp_path):
    heat = SAMPLES["hot-pipe"].path.with_name("pipe-heat.toml")
    assert run("adapt", heat, "-o", tmp_path).status == 0
    assert read(tmp_path / "pipe-heat.res").model.analysis == "axisymmetric_scalar"
    rows = run("solve", SAMPLES["pier"].path, "-o", tmp_path, "--json").json["envelope"]
    (lift,) = (row for row in rows if row["quantity"] == "ry")
    assert (lift["min"]["case"], lift["max"]["case"]) == ("overturning", "crushing")
    assert lift["max"]["value"] == pytest.approx(1.35 * 600 + 1.5 * 600)


def test_an_envelopes_bar_reaches_as_far_as_any_rivals():
    model = as_model(read(SAMPLES["pier"].path))
    given = {"wind": (9, 0), "crushing": (5, 0.1), "overturning": (4.9, 1), "reversed": (-2, 0.2)}
    answers = [Answer("base", "rx", case, None, (0, 0), *pair) for case, pair in given.items()]
    ((least, greatest),) = envelope(answers, model)
    assert (least.case, least.value, least.error) == ("reversed", -2, 0.2)
    assert (greatest.case, greatest.value, greatest.error) == ("crushing", 5, pytest.approx(0.9))
    assert envelope(answers[:-1], model) == ()


def test_the_tip_of_a_cone_has_legendres_exponent():
    from scipy.optimize import brentq
    from scipy.special import lpmv

    held, axis = (Ray(np.ones((n, 1)), np.zeros(n), np.zeros((1, 1))) for n in (1, 0))
    cone = [Sector(-np.pi / 4, 3 * np.pi / 4, np.eye(2))]
    found = WedgeProblem(AXISYMMETRIC_SCALAR.strain_operator, cone, [held, axis], True)
    exact = brentq(lambda degree: lpmv(0, degree, -np.sqrt(0.5)), 0.1, 1)
    assert found.least_exponent() == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "at", "words"),
    [
        (
            "[0.35, 0.45",
            "[3.6, 0.45",
            "materials.wood",
            "nu12 that is not under the root of E1 / E2",
        ),
        ("0.45, 0.4]", "2.5, 1.1]", "materials.wood", "would not shrink under pressure"),
        (
            "0.9, 0.5]\npoisson = [0.35, 0.45, 0.4]",
            "0.9]\npoisson = 1.2",
            "materials.wood",
            "[E1, E2, E3]",
        ),
        ("shear_modulus = 0.7\n", "", "materials.wood", "shear_modulus"),
        ("0.03, 0.05]", "0.03]", "materials.wood", "give three"),
        ("weight = 2", "angle = 2", "angle = 2", "turns an orthotropic material"),
        ("weight = 2", "thickness = 2", "materials.steel", "a body of revolution has none"),
        ("young = 200", 'young = "200 - 900 * y"', 'young = "', "negative Young's modulus at"),
        ("[[0, 0], [1, 1]]", "[[-1, 0], [1, 1]]", "analysis", "(line 19) reaches x = -1"),
        ('on = "rim"', 'on = "base"', "line_load", "use traction or pressure"),
        ('on = "rim"', 'on = "hub"', "line_load", "on the axis: use force"),
        (
            "expansion = [0.01, 0.03, 0.05]\n",
            "",
            "temperature",
            "needs a material with an expansion",
        ),
        ('material = "steel"', 'material = "wood"', "temperature", "a material of their own"),
        (
            '"5 + x * y"',
            '{ from = "ring.toml", reference = 0 }',
            "temperature",
            "axisymmetric_scalar",
        ),
        ('"5 + x * y"', '{ from = "none.toml", reference = 0 }', "temperature", "not a file"),
        ('"5 + x * y"', '{ from = "ring.toml" }', "temperature", "free of stress"),
        ("crane = 1.5", "crame = 1.5", "ULS", "did you mean 'crane'"),
        ("ULS = ", "dead = ", "dead = {", "needs another name"),
        (
            "{ dead = 1.35, crane = 1.5, sun = -0.5 }",
            "1.35",
            "ULS",
            "load cases with their factors",
        ),
    ],
)
def test_a_fault_in_a_problem_file_is_named_with_its_line(tmp_path, old, new, at, words):
    path = save(tmp_path, "ring.toml", edited(RING, old, new))
    assert words in refusal(lambda path: solve(read(path)), path, at)


def test_a_load_in_every_case_of_a_combination_is_pointed_out(tmp_path):
    text = edited(edited(RING, 'case = "dead"\n', ""), "dead = 1.35, ", "")
    with pytest.warns(GidCompatWarning, match=r"ring.toml:28: .*the sum of its factors"):
        read(save(tmp_path, "ring.toml", text))


@pytest.mark.parametrize(
    ("old", "new", "at", "words"),
    [
        ("2 0.9 0.7", "3 0.9 0.7", "3 0.9 0.7", "names material 3, which is not defined"),
        ("2 0.9 0.7", "2 0.9 -0.7", "2 11.0 0.35", "shear modulus that is not positive"),
        ("1.5 crane", "1.5 crame", "crame", "no earlier case's title"),
        ("1.5 crane", "1.5 dead", "1.5 dead", "has a factor already"),
        ("TITLE: ULS\n", "TITLE: ULS\nSELF_WEIGHT\n", "FACTORS", "no loads of its own"),
        ("END_THERMAL_LOADS", "1 5 9\nEND_THERMAL_LOADS", "1 5 9", "names material 9"),
        (
            "END_THERMAL_LOADS",
            "1 5 1\n1 6.5 1\nEND_THERMAL_LOADS",
            "1 6.5 1",
            "temperature already",
        ),
    ],
)
def test_a_fault_in_a_deck_is_named_with_its_line(ring, tmp_path, old, new, at, words):
    (path,) = write(tmp_path / "ring.cal", ring)
    assert words in refusal(read, save(tmp_path, path.name, edited(path.read_text(), old, new)), at)


def test_the_problem_type_writes_a_heated_orthotropic_body_of_revolution(tmp_path):
    mesh = grid("T3", 2, 2)
    wood = {"Young": 11, "E2": 0.9, "G12": 0.7, "Angle": 25, "E3": 0.5, "Nu13": 0.45, "Nu23": 0.4}
    held = [("Line-Support", np.unique(mesh.sets["bottom"].sides), {"Fix_X": 0})]
    data, intervals = {"Analysis_Type": "Axisymmetric"}, [({"Temperature_Rise": 40}, held)]
    deck = Template(FILES / "gidcompat", mesh, data, [("Steel", wood)], intervals).fill()
    model = read(save(tmp_path, "gid.cal", deck))
    (material,), ((rise,),) = model.materials, (case.temperatures for case in model.load_cases)
    assert (model.analysis, material.young, material.angle) == ("axisymmetric", (11, 0.9, 0.5), 25)
    assert (material.poisson, material.expansion) == ((0.3, 0.45, 0.4), 12e-6)
    assert (rise.rise == 40).all()


def test_a_report_shows_the_hoop_stress_the_temperature_and_the_constants(tmp_path):
    run = solve_adaptive(read(save(tmp_path, "ring.toml", RING)), max_cycles=0)
    assert [row["Young's modulus"] for row in materials(run.solution.model)] == [
        "200",
        "11, 0.9, 0.5",
    ]
    assert {"stress:zz", "temperature"} <= set(gallery._fields(run.solution.model))
    (sun,) = temperature_rise(run.solution.model.load_cases[2], run.solution.model.mesh).layers
    is_wood = run.solution.model.mesh.materials == 1
    assert (sun.values[is_wood] > 5).all()
    assert not sun.values[~is_wood].any()


def test_the_hoop_stress_is_a_principal_one_in_answers_files_and_pictures(tmp_path):
    run = solve_adaptive(read(SAMPLES["hot-pipe"].path), accuracy=0.1)
    hoop = pytest.approx(139.69, rel=1e-3)
    greatest = {each.name: each.value for each in run.answers if each.quantity == "principal_1"}
    assert [greatest["peak"], greatest["outside"]] == [hoop, hoop]
    write(tmp_path / "pipe.post.res", run.solution)
    results = {each.name: each for each in read(tmp_path / "pipe.post.res").results}
    assert results["Principal stress 1"].values.max() == hoop
    field = scenes_of(run)[0].find("stress:principal-1")
    assert field.values(field.quantity.layers[0].values[:, 0]).max() == hoop
