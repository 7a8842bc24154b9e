import numpy as np
import pytest

from gidcompat.samples.catalogue import SAMPLES
from problem_files import save


@pytest.fixture
def study(run):
    def study(project, *options):
        outcome = run(
            "converge", SAMPLES[project].path if project in SAMPLES else project, *options, "--json"
        )
        assert outcome.status == 0, outcome.err
        return outcome.json

    return study


def test_the_poisson_example_prints_the_published_table(run):
    rows = [
        line.split()
        for line in run("converge", SAMPLES["poisson"].path, "--levels", 4).out.split("\n")
    ]
    table = {(row[1], row[2]): " ".join(row[4:]) for row in rows[1:10]}
    assert table["0.5", "0.5"] == "1.23721 1.05368 1.01300 1.00322 1.00080"
    assert table["0", "0.5"] == "0.03828 0.00196 0.00012 0.00001 0.00000"


@pytest.mark.parametrize(("element", "degree"), [("T3", 1), ("T6", 2)])
def test_the_cylinder_converges_at_its_rates_to_lame(study, element, degree):
    data = study("lame", "--element", element, "--levels", 2)
    last = data["levels"][-1]
    assert last["energy_error_rate"] == pytest.approx(degree, abs=0.1)
    assert last["l2_error_rate"] == pytest.approx(degree + 1, abs=0.25)
    assert data["rate"] == pytest.approx(degree, abs=0.2)
    bore = 1.3e-6 * 25 / 375 * (0.4 * 5 + 400 / 5)
    assert data["potential_energy_limit"] == pytest.approx(-bore * 5 * np.pi / 4, rel=3e-4)


def test_a_deck_converges_to_the_round_cylinder(study, data):
    levels = study(data / "cylinder.cal", "--levels", 3)["levels"]
    assert levels[-1]["values"][0][0] == pytest.approx(7.10667e-6, rel=2e-3)


def test_a_re_entrant_corner_slows_the_rate(study):
    assert study("l-shape", "--levels", 2)["levels"][-1]["energy_error_rate"] == pytest.approx(
        2 / 3, abs=0.05
    )


@pytest.mark.parametrize(("element", "levels"), [("T3", 5), ("T6", 4)])
def test_cooks_membrane_from_its_geo_file(study, element, levels):
    data = study("cook-gmsh", "--element", element, "--levels", levels)
    assert data["potential_energy_limit"] == pytest.approx(-12.021, abs=0.004)


def test_the_hole_in_quadrilaterals(study):
    peak = study("hole-q4", "--levels", 3)["levels"][-1]["probes"]["peak"]
    assert peak["stress"][0] == pytest.approx(3.153, rel=0.01)


@pytest.mark.parametrize("name", ["bracket.m", "cook.inp", "springs/t6.cal", "springs/q8.cal"])
def test_each_split_lowers_the_energy_of_a_polygon(study, data, name):
    levels = study(data / name, "--levels", 2)["levels"]
    assert [level["elements"] for level in levels] == [
        levels[0]["elements"] * 4**n for n in range(3)
    ]
    assert (np.diff([level["potential_energy"] for level in levels]) < 0).all()


def test_a_point_load_has_no_limit(run):
    assert "unbounded" in run("converge", SAMPLES["l-plate"].path).out


def test_an_exact_field_has_no_rate_and_a_case_can_be_chosen(study, tmp_path):
    text = """analysis = "plane_stress"
    material = { young = 1, poisson = 0 }
    curves.all = { rectangle = [[0, 0], [1, 1]] }
    curves.left = { line = [[0, 0], [0, 1]] }
    curves.right = { line = [[1, 0], [1, 1]] }
    supports = { on = "left", ux = 0, uy = 0 }
    loads = [{ on = "right", pressure = 1, case = "a" },
             { on = "right", pressure = 2, case = "b" }]"""
    data = study(save(tmp_path, "p.toml", text), "--levels", 2, "--case", 2)
    assert (data["rate"], data["load_case"]) == (None, "b")
    assert data["levels"][2]["potential_energy"] == pytest.approx(-2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--levels", 10**9], "at most 6 are possible"),
        (["--levels", 2, "--max-elements", 3055], "at most 1 are possible"),
        (["--levels", 0], "1 or more"),
        (["--case", 2], "no load case 2"),
        (["--element", "T6"], "mesh is given"),
    ],
)
def test_refusals(run, data, options, cause):
    outcome = run("converge", data / "cylinder.cal", *options)
    assert outcome.status == 2
    assert cause in outcome.err


def test_no_limit_is_extrapolated_under_a_point_load(study):
    """The first splits cure the coarse mesh's stiffness, and so look as if they converged."""
    data = study("l-plate", "--levels", 2)
    assert data["rate"] > 0.2
    assert data["potential_energy_limit"] is None


def test_one_rate_is_not_extrapolated(run, study):
    """It would give -15.96, where the limit is -12.02."""
    assert study("cook-gmsh", "--levels", 2)["potential_energy_limit"] is None
    assert "take more levels" in run("converge", SAMPLES["cook-gmsh"].path, "--levels", 2).out


def test_the_energy_is_drawn_against_the_elements(study, tmp_path):
    data = study("poisson", "--levels", 4, "--plot", tmp_path / "energy.svg")
    picture = (tmp_path / "energy.svg").read_text(encoding="utf-8")
    assert data["files"] == [str(tmp_path / "energy.svg")]
    assert f"extrapolated, {data['potential_energy_limit']:.6g}" in picture
    assert all(f">{level['elements']}<" in picture for level in data["levels"])


def test_a_pictures_name_is_checked_before_the_study(run, tmp_path):
    outcome = run("converge", tmp_path / "absent.toml", "--plot", tmp_path / "energy.doc")
    assert "must end in .png" in outcome.err
