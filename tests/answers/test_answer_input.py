"""Accuracy, sections, convection and names, in problem files and decks."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from gidcompat import AdaptSettings, FormatError, as_model, read, write
from gidcompat.calsef_cli import main as calsef
from gidcompat.formats.convert.section_lines import section_fault
from gidcompat.solver.sections import cut_through

RING = """\
analysis = "plane_strain"
materials."Stahl $ü" = { young = 1e3, poisson = 0.3 }
curves.rim = { circle = [0, 0], radius = 2 }
curves.bore = { circle = [0, 0], radius = 1 }
supports = [{ on = "rim", ux = 0, uy = 0 }]
loads = [{ on = "bore", pressure = 1 }]
"""
ROD = """\
analysis = "scalar"
material.conductivity = 2
curves.all = { rectangle = [[0, 0], [1, 1]] }
curves.hot = { line = [[0, 0], [0, 1]] }
curves.cold = { line = [[1, 0], [1, 1]] }
values = [{ on = "hot", u = 100 }]
"""


@pytest.fixture
def problem(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def saved(text):
        Path("a.toml").write_text(text + "\n", "utf-8")
        return "a.toml"

    return saved


@pytest.mark.parametrize(
    "start, line, cause",
    [
        (RING, "sections.a = { line = [[3, 0], [4, 0]] }", "does not cut the body"),
        (RING, "sections.a = { line = [[-0.5, 0], [0.5, 0]] }", "does not cut the body"),
        (RING, "sections.a = { line = [[1.5, 0], [1.5, 0]] }", "two different points"),
        (RING, "sections.a = { line = [[1, 0], [2, 0], [3, 0]] }", "a list of 2 points"),
        (RING, "sections.a = [[1, 0], [2, 0]]", "must be written as { line ="),
        (RING, "sections.a = { lin = [[1, 0], [2, 0]] }", "did you mean 'line'"),
        (RING, "adapt.accuracy = 100", "is in percent"),
        (RING, "adapt.accuracy = 0", "must be positive"),
        (ROD, "sections.hot = { line = [[0, 0], [0, 1]] }", "needs another name"),
        (ROD, 'fluxes = [{ on = "cold", convection = 5 }]', "ambient is missing"),
        (ROD, 'fluxes = [{ on = "cold", convection = -5, ambient = 1 }]', "cannot be negative"),
        (ROD, 'fluxes = [{ on = "cold", convection = 5, ambient = 1, alpha = 1 }]', "one or the"),
    ],
)
def test_a_mistake_is_refused_with_its_line(problem, start, line, cause):
    with pytest.raises(FormatError, match=f"a.toml:7: .*{cause}"):
        read(problem(start + line))


def test_the_reader_refuses_the_lines_that_the_solver_finds_empty(problem):
    mesh = as_model(read(problem(RING))).mesh
    lines = np.random.default_rng(0).uniform(-3, 3, (60, 2, 2))
    lines[:, 1] = lines[:, 0] + lines[:, 1] / 4
    empty = [not len(cut_through(mesh, line).elements) for line in lines]
    assert [bool(section_fault(line, mesh)) for line in lines] == empty
    assert 10 < sum(empty) < 50


@pytest.mark.parametrize("film", ["6", '"6 * x"'])
@pytest.mark.parametrize("ambient", ["20", '"20 * x"'])
def test_convection_is_a_resistance_in_series(problem, run, film, ambient):
    text = f'{ROD}fluxes = [{{ on = "cold", convection = {film}, ambient = {ambient} }}]'
    answers = run("solve", problem(text), "--json").json["answers"]
    flow = 80 / (1 / 2 + 1 / 6)
    assert {each["name"]: each["value"] for each in answers} == pytest.approx(
        {"hot": flow, "cold": -flow}
    )


def test_eta_and_the_files_accuracy_both_hold(problem, run):
    loose = run("adapt", problem(f"{RING}adapt.accuracy = 5"), "--json").json
    eta = loose["cycles"][-1]["error_percent"] / 2
    both = run("adapt", "a.toml", "--eta", eta, "--json").json
    assert (both["converged"], both["accuracy"]) == (True, 5)
    assert both["cycles"][-1]["error_percent"] <= eta
    assert both["cycles"][-1]["widest_bar"] <= 5


@pytest.fixture
def deck(problem):
    extras = 'sections."a cut" = { line = [[0, 0], [3, 0]] }\nadapt.accuracy = 2'
    write("b.cal", as_model(read(problem(RING + extras))))
    return Path("b.cal")


def test_a_deck_keeps_names_sections_and_the_accuracy(deck):
    model = read(deck)
    assert model.materials[0].name == "Stahl $ü"
    assert model.sections == {"a cut": ((0, 0), (3, 0))}
    assert model.settings == AdaptSettings(accuracy=2)


def test_calsef_opens_with_the_answers_of_a_decks_accuracy(deck, capsys):
    assert calsef([str(deck)]) == 0
    out = capsys.readouterr().out
    assert out.startswith("Answers: ")
    for text in (out, Path("b.log").read_text("utf-8")):
        assert all(word in text for word in ("Stahl $ü", "a cut", "+/-", "reached accuracy 2 %"))


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("0.0 0.0 3.0 0.0 a cut", "5 0 6 0 a cut", "the section 'a cut' does not cut the body"),
        ("0.0 0.0 3.0 0.0 a cut", "0 0 3 a cut", "expected its second y"),
        ("0.0 0.0 3.0 0.0 a cut", "0 0 3 0", "a name of its own"),
        ("1 Stahl $ü", "7 Stahl", "material 7 is not defined"),
        (" ACCURACY= 2.0", " ACCURACY= 200", "ACCURACY is a percentage"),
    ],
)
def test_a_decks_mistake_is_refused_with_its_line(deck, old, new, cause):
    text = deck.read_text("utf-8")
    deck.write_text(text.replace(old, new), "utf-8")
    with pytest.raises(FormatError, match=f"b.cal:{text.split(chr(10)).index(old) + 1}: .*{cause}"):
        read(deck)


def test_cases_of_one_title_and_a_probe_called_peak_are_told_apart(deck, run):
    model = read(deck)
    write(deck, replace(model, load_cases=model.load_cases * 2, probes={"peak": (1.5, 0)}))
    first, second = run("solve", deck).out.split("Answers: Load case 1 (2)\n")
    assert first.startswith("Answers: Load case 1 (1)\n")
    assert second.startswith(first.partition("\n")[2])
    assert first.count("principal 1") == 2
