"""The verdict is true where smoothing misleads, and what eta does not say is said once."""

from dataclasses import replace

import numpy as np
import pytest

import gidcompat
import lame
from benchmarks.reached_eta import KINDS, adapted_with_true_error, seeded_run
from gidcompat import Load, Loading, Material, Problem, Support
from gidcompat.adapt.error import assessment
from gidcompat.project.run_folder import load_run
from gidcompat.solver.true_error import true_error
from meshes import grid


@pytest.fixture
def known(data):
    return lambda name: gidcompat.read(data / "answers" / f"{name}.toml")


def warnings_of(outcome):
    return [line for line in outcome.err.splitlines() if line.startswith("warning")]


@pytest.mark.parametrize(
    ("name", "eta", "caution"),
    [
        ("thin-pipe", 12, "too stiff"),
        ("slender-hole", 10, None),
        ("seal", 10, "nearly incompressible"),
    ],
)
def test_the_true_error_is_within_eta(known, name, eta, caution):
    run, true = adapted_with_true_error(known(name), eta, "T3")
    assert true <= 1.15 * eta
    assert [caution in each and "--element T6" in each for each in run.doubts] == [True] * bool(
        caution
    )


@pytest.mark.parametrize("kind", KINDS)
def test_seeded_problems_reach_their_eta(kind):
    element = "T6" if kind in ("Rubber tube", "Footing", "Stiff lining") else "T3"
    run, true = seeded_run(kind, 0, element)
    assert true <= 1.15 * run.eta


def test_a_rubber_tube_is_within_eta_of_lame(known):
    def radial(x, y):
        return 1.499 / 3000 * (0.002 + 4 / (x**2 + y**2))

    run = gidcompat.solve_adaptive(known("locking"), 25)
    exact = lambda x, y: x * radial(x, y), lambda x, y: y * radial(x, y)
    error = true_error(run.solution.model, run.solution.displacements[0], exact)
    assert 0.7 * 25 < 100 * error.relative_energy < 1.15 * 25


@pytest.mark.parametrize("kind", ["T3", "Q4"])
def test_a_given_mesh_that_locks_does_not_pass(kind):
    """A tie whose slight bending holds a tenth of the energy, and is almost wholly locked."""
    mesh = grid(kind, 10, 2, lambda u, v: (100 * u, v))
    loading = Loading((Load("right", (1.0, 1 / 600)),))
    supports = (Support("left", (0.0, 0.0)),)
    tie = Problem(mesh, (Material(1000.0, 0.0),), supports=supports, loadings=(loading,))
    run = gidcompat.solve_adaptive(tie, 15, max_cycles=0)
    pulled, bent = 100 / 2000, 100**3 * 2 / 600**2 / 1000
    missing = 1 - run.solution.strain_energy[0] / (pulled + bent)
    assert not run.converged
    assert run.best.error_percent == pytest.approx(100 * missing**0.5, rel=0.05)


def test_a_mesh_with_its_error_inside_the_body_needs_no_second_solution(monkeypatch):
    monkeypatch.delattr(assessment.HigherDegreeCheck, "of")
    assert gidcompat.solve_adaptive(lame.cylinder("T3", 10), 1.2).converged


def test_a_linings_own_error_is_named_and_kept_with_the_run(work, run):
    outcome = run("adapt", "answers/tunnel.toml", "--eta", 3, "-o", "out")
    (warning,) = warnings_of(outcome)
    assert "--accuracy" in warning
    assert float(warning.split("the error is ")[1].split(" % in lining")[0]) > 30
    assert [f"warning: {each}" for each in load_run(work / "out").cautions] == [warning]


def test_solve_says_that_a_first_mesh_is_unrefined_and_locks(work, run):
    """Beam theory gives a tip deflection of 15.24."""
    outcome = run("solve", "answers/leaf.toml", "--json")
    first, stiff = outcome.json["cautions"]
    assert warnings_of(outcome) == [f"warning: {first}", f"warning: {stiff}"]
    assert "first mesh" in first
    assert "--accuracy" in first
    (tip,) = [a for a in outcome.json["answers"] if (a["name"], a["quantity"]) == ("tip", "uy")]
    stated = float(stiff.split("about ")[1].split()[0])
    assert stated == pytest.approx(100 * (1 + tip["value"] / 15.24), abs=2)


def test_solve_says_once_that_t3_locks_in_rubber(work, run):
    warnings = warnings_of(run("solve", "answers/locking.toml"))
    assert ["incompressible" in each for each in warnings] == [False, True]


@pytest.mark.parametrize("project", ["answers/interface.toml", "cylinder.cal"])
def test_solve_is_silent_on_an_exact_field_and_on_a_fair_given_mesh(work, run, project):
    assert warnings_of(run("solve", project)) == []


def test_a_large_mesh_is_not_checked_but_rubber_is_still_named(tmp_path, run):
    model = lame.cylinder("T3", 75)
    rubber = replace(model.materials[0], poisson=0.499)
    gidcompat.write(tmp_path / "big.cal", replace(model, materials=(rubber,)))
    (warning,) = warnings_of(run("solve", tmp_path / "big.cal"))
    assert "incompressible" in warning
    assert "about" not in warning


@pytest.mark.parametrize(("name", "eta"), [("sleeve", 0.5), ("inclusion", 0.3), ("self-weight", 1)])
def test_smooth_circles_and_rollers_on_a_base_are_not_singular(known, name, eta):
    assert gidcompat.solve_adaptive(known(name), eta, element="T6").singularities == ()


def test_no_joint_is_missed_and_heat_has_its_own_word(known):
    run = gidcompat.solve_adaptive(known("iso10211"), 5, element="T6", max_cycles=0)
    assert any(np.allclose((p.x, p.y), (0.0015, 0.035)) for p in run.singularities)
    assert "flux" in run.cautions[-1]
    assert not any("stress" in each for each in run.cautions)


def test_like_corners_share_one_caution(known):
    run = gidcompat.solve_adaptive(known("shear-wall"), 45)
    (caution,) = [each for each in run.cautions if "singular" in each]
    assert len(run.singularities) == 18
    assert caution.startswith("18 corners are singular, at (")
    assert "15 more (rate 0.54 to 0.81)" in caution


def test_a_beam_on_pins_is_told_how_stiff_it_is(work, run):
    """Beam theory gives a deflection of 1.39e-3."""
    (warning,) = warnings_of(run("solve", "beam.cal"))
    sag = -gidcompat.solve(gidcompat.read("beam.cal")).displacements[0, :, 1].min()
    stated = float(warning.split("about ")[1].split()[0])
    assert stated == pytest.approx(100 * (1 - sag / 1.39e-3), abs=10)
