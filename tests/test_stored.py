"""What an earlier release wrote must open, whole. Never write these files again: add new ones."""

from pathlib import Path

import pytest

import gidcompat
from gidcompat.plot.drawing import panel_layout
from gidcompat.project.run_folder import load_run
from gidcompat.testing import assert_results_close

STORED = Path(__file__).parent / "stored"
RUNS = sorted(STORED.glob("version-*"))


@pytest.mark.parametrize("folder", RUNS, ids=lambda folder: folder.name)
def test_a_stored_run_opens_and_its_deck_gives_its_results(folder):
    run, deck = load_run(folder), gidcompat.read(folder / "notch.cal")
    assert run.converged
    assert run.best.elements == deck.mesh.element_count == run.sizes.mesh.element_count
    assert list(run.best.probes) == list(deck.probes) == ["peak"]
    assert len(run.curves) == 5
    assert_results_close(gidcompat.solve(deck), folder / "notch.flavia.res")
    assert_results_close(run.solution, folder / "notch.flavia.res")


def test_a_run_from_before_there_were_answers_has_a_report(run, tmp_path, monkeypatch):
    monkeypatch.setattr(panel_layout, "_DPI", 40)
    assert run("report", STORED / "version-1", "-o", tmp_path / "a.html").status == 0
    assert "Largest von Mises stress" in (tmp_path / "a.html").read_text("utf-8")


def test_a_stored_run_with_an_accuracy_keeps_its_answers_and_both_sides():
    """Steel at 210 and concrete at 30, pulled along their joint."""
    run = load_run(STORED / "with-answers")
    model, sides = run.solution.model, run.solution.interfaces
    found = {(each.name, each.quantity, each.material): each for each in run.answers}
    assert (run.accuracy, run.best.widest_bar < 1) == (1, True)
    assert [each.name for each in model.materials] == ["concrete", "steel"]
    assert model.sections == {"middle": ((1, 0), (1, 2))}
    assert found["peak", "von_mises", "steel"].value == pytest.approx(210)
    assert found["middle", "N", None].value == pytest.approx(240)
    assert found["middle", "N", None].error < 0.01
    assert sides.stresses[0, :, 0] == pytest.approx(30 + 180 * sides.materials)
    assert gidcompat.read(STORED / "with-answers" / "joint.cal").settings.accuracy == 1
