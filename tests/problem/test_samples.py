from pathlib import Path

import numpy as np
import pytest

from gidcompat.samples.catalogue import FOLDER, SAMPLES


@pytest.mark.parametrize("name", SAMPLES)
def test_a_copied_sample_solves_in_equilibrium(run, tmp_path, name):
    model, *_ = run("sample", name, "-o", tmp_path / "a b", "--json").json["files"]
    first, *others = run("solve", model, "--json").json["load_cases"]
    for case in (first, *others):
        assert case["strain_energy"] > 0
        assert np.allclose(case["sum_of_loads"], np.negative(case["sum_of_reactions"]), 1e-7, 1e-9)


def test_every_file_belongs_to_a_listed_sample(run):
    listed = {
        file for sample in run("sample", "--json").json["samples"] for file in sample["files"]
    }
    assert listed == {path.name for path in FOLDER.iterdir()}


def test_an_edited_copy_is_not_overwritten(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("sample", "poisson").status == run("sample", "poisson").status == 0
    Path("poisson.toml").write_text("# mine")
    assert run("sample", "poisson").status == 2
    assert Path("poisson.toml").read_text() == "# mine"


def test_a_misspelt_name(run):
    outcome = run("sample", "cilinder")
    assert (outcome.status, "did you mean 'cylinder'" in outcome.err) == (2, True)
