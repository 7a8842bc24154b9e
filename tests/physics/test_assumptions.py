"""What a run assumes or chooses by itself, and where it says so."""

import json

import numpy as np
import pytest

from gidcompat import as_model, read, solve, solve_adaptive, write
from gidcompat.samples.catalogue import SAMPLES
from problem_files import edited, save

PLATE = """\
analysis = "plane_stress"
material = { young = 210e3, poisson = 0.3, expansion = 12e-6 }
curves.plate = { rectangle = [[10, 0], [30, 10]] }
loads = [{ temperature = "80 - 2 * x" }]
"""
WOOD = "young = [11e3, 370], poisson = 0.35, shear_modulus = 690, angle = 30"


def test_a_freely_expanding_body_gets_t6(tmp_path):
    run = solve_adaptive(read(save(tmp_path, "plate.toml", PLATE)), eta=10)
    assert run.converged
    assert "almost free of stress" in run.notes[0]
    assert run.best.elements < 1000
    assert np.abs(run.solution.stresses).max() < 1e-6


def test_a_freely_expanding_body_stops_at_once_if_t3_is_demanded(tmp_path):
    run = solve_adaptive(read(save(tmp_path, "plate.toml", PLATE)), eta=10, element="T3")
    assert (run.converged, len(run.cycles)) == (False, 1)
    assert "almost free of stress" in run.reason


def test_a_body_with_thermal_stress_keeps_t3(tmp_path):
    text = edited(PLATE, "80 - 2 * x", "(y - 5)^2")
    run = solve_adaptive(read(save(tmp_path, "plate.toml", text)), eta=30)
    assert run.converged
    assert run.solution.model.mesh.degree == 1


@pytest.mark.parametrize("analysis", ["plane_strain", "axisymmetric"])
def test_two_moduli_mean_transverse_isotropy(tmp_path, analysis):
    text = edited(edited(PLATE, "plane_stress", analysis), "young = 210e3, poisson = 0.3", WOOD)
    full = edited(text, "370], poisson = 0.35", "370, 370], poisson = [0.35, 0.35, 0.35]")
    model = as_model(read(save(tmp_path, "two.toml", text)))
    write(tmp_path / "two.cal", model)
    given = solve(read(save(tmp_path, "three.toml", full)))
    for assumed in solve(model), solve(read(tmp_path / "two.cal")):
        assert assumed.stresses == pytest.approx(given.stresses, abs=1e-8)
        assert "Transverse isotropy" in assumed.notes[0]
        assert assumed.notes[1:] == given.notes


def test_the_note_on_a_free_body_is_printed_and_reported(run, tmp_path):
    ring, note = SAMPLES["free-ring"].path, "No support holds the body"
    solved = run("solve", ring, "-o", tmp_path, "--json")
    assert solved.err.startswith(note)
    assert note in json.loads(solved.out)["notes"][0]
    run("adapt", ring, "-o", tmp_path / "run", "--report")
    assert note in (tmp_path / "run" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("support", "remark"), [("", "jumps"), ('supports = [{ on = "low", uy = 0 }]\n', "infinite")]
)
def test_a_jump_in_a_heat_problem_is_a_rough_point_of_the_stress(tmp_path, support, remark):
    curves = (
        "curves.plate = { rectangle = [[10, 0], [30, 10]] }\n"
        "curves.left = { line = [[10, 0], [10, 10]] }\n"
        "curves.low = { line = [[10, 0], [30, 0]] }\n"
    )
    values = 'values = [{ on = "left", u = 100 }, { on = "low", u = 0 }]\n'
    save(tmp_path, "heat.toml", f'analysis = "scalar"\nmaterial.conductivity = 1\n{values}{curves}')
    text = edited(PLATE, '"80 - 2 * x"', '{ from = "heat.toml", reference = 0 }')
    text = edited(edited(text, curves.splitlines(True)[0], curves), "_stress", "_strain")
    text += f"{support}probes.corner = [10, 0]\n"
    run = solve_adaptive(read(save(tmp_path, "plate.toml", text)), accuracy=5)
    (zz,) = (each for each in run.answers if (each.name, each.quantity) == ("corner", "zz"))
    assert zz.error is None
    assert remark in zz.remark
