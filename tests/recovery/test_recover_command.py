"""``gidcompat recover`` on legacy projects."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from gidcompat.formats.calsef.deck import read_deck
from gidcompat.solver.equations.load_vectors import load_vectors
from gidcompat.solver.solve import equilibrate
from gidcompat.solver.true_error import true_error
from lame import EXACT

CYLINDER = Path("foreign/cylinder.gid")


def contents(folder):
    return {path: path.read_bytes() for path in folder.iterdir()}


def without_trailer():
    deck = CYLINDER / "cylinder.cal"
    deck.write_bytes(deck.read_bytes().split(b"Identifier")[0])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("cylinder", ["pressure 1 on the arc of radius 5", "rollers on x = 0 and y = 0"]),
        ("ring", ["pressure 100000000 on the arc of radius 11", "rollers on x = 0 and y = 0"]),
        (
            "beam",
            ["load (0, -1000) per length on y = 0.5", "pin at (0, 0)", "holding y at (10, 0)"],
        ),
    ],
)
def test_the_foreign_projects_give_back_their_decks(work, run, name, words):
    outcome = run("recover", f"foreign/{name}.gid", "-o", "new.cal")
    assert outcome.status == 0
    for phrase in (*words, "and the stored stresses", "A spring, or a prescribed displacement"):
        assert phrase in outcome.out
    found, true = read_deck("new.cal"), read_deck(f"{name}.cal")
    order = np.argsort(true.restraints.nodes)
    assert (found.restraints.nodes == true.restraints.nodes[order]).all()
    assert (found.restraints.fixed == true.restraints.fixed[order]).all()
    assert found.load_cases[0].point_loads is None
    assert load_vectors(found) == pytest.approx(load_vectors(true), rel=1e-12)
    assert run("solve", "new.cal").status == 0


def test_adapt_recovers_by_itself_and_leaves_the_old_files(work, run):
    before = contents(CYLINDER)
    outcome = run("adapt", CYLINDER, "--eta", 5, "-o", "adapted")
    assert outcome.status == 0
    assert "pressure 1 on the arc of radius 5" in outcome.out + outcome.err
    assert contents(CYLINDER) == before
    model = read_deck("adapted/cylinder.cal")
    assert true_error(model, equilibrate(model).displacements[0], EXACT).relative_energy <= 0.0525


def test_options_supply_the_material_and_the_analysis_is_found(work, run):
    without_trailer()
    refused = run("recover", CYLINDER)
    assert refused.status == 2
    assert "--young, --poisson" in refused.err
    found = run("recover", CYLINDER, "--young", 1e6, "--poisson", 0.3, "--json").json
    assert found["findings"][0] == "plane strain"
    assert found["findings"][2].startswith("pressure 1 on")
    assert "thickness of 1" in found["caveats"][0]
    thin = run("recover", CYLINDER, "--young", 1e6, "--poisson", 0.3, "--thickness", 0.5)
    assert "pressure 0.5 on" in thin.out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--young", 2e6], "--young 1e+06 would fit"),
        (["--poisson", 0.25], "do not belong to this mesh, or not to this material"),
        (["--analysis", "plane-stress"], "analysis type"),
        (["--young", -1], "must be positive"),
        (["--young", "nan"], "not a finite number"),
        (["--young", 1, "--young", 2], "--young is given 2 times"),
    ],
)
def test_a_wrong_material_is_refused(work, run, options, words):
    outcome = run("recover", CYLINDER, "-o", "new.cal", *options)
    assert outcome.status == 2
    assert words in outcome.err
    assert not Path("new.cal").exists()


def test_results_of_another_project_are_refused(work, run):
    shutil.copy("foreign/ring.gid/ring.flavia.res", CYLINDER / "cylinder.flavia.res")
    outcome = run("recover", CYLINDER)
    assert outcome.status == 2
    assert "another mesh" in outcome.err


@pytest.mark.parametrize("name", ["cylinder.cal", "cylinder.flavia.res"])
def test_the_old_files_are_not_overwritten(work, run, name):
    before = contents(CYLINDER)
    assert run("recover", CYLINDER, "-o", CYLINDER / name).status == 2
    assert contents(CYLINDER) == before


def test_calsefs_own_results_on_springs_are_refused(work, run):
    outcome = run("recover", "springs/q8.cal")
    assert outcome.status == 2
    assert "can move freely" in outcome.err
