"""What an earlier release wrote must open, whole. Never write these files again: add new ones."""

from pathlib import Path

import pytest

import gidcompat
from gidcompat.project.run_folder import load_run
from gidcompat.testing import assert_results_close

RUNS = sorted((Path(__file__).parent / "stored").iterdir())


@pytest.mark.parametrize("folder", RUNS, ids=lambda folder: folder.name)
def test_a_stored_run_opens_and_its_deck_gives_its_results(folder):
    run, deck = load_run(folder), gidcompat.read(folder / "notch.cal")
    assert run.converged
    assert run.best.elements == deck.mesh.element_count == run.sizes.mesh.element_count
    assert list(run.best.probes) == list(deck.probes) == ["peak"]
    assert len(run.curves) == 5
    assert_results_close(gidcompat.solve(deck), folder / "notch.flavia.res")
    assert_results_close(run.solution, folder / "notch.flavia.res")
