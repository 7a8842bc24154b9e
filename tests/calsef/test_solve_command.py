"""What ``gidcompat solve`` writes and prints, and what it leaves alone."""

import re
import shutil
from pathlib import Path
from typing import get_args

import numpy as np
import pytest

from decks import DECK, edited
from gidcompat.adapt.answers.of_solution import solve_with_answers
from gidcompat.api import solve
from gidcompat.commands.solve import SMOOTHINGS
from gidcompat.formats.read_and_write import read
from gidcompat.model.materials import Conductor
from gidcompat.model.problem import Load, Problem, Support
from gidcompat.model.results.solution import Smoothing
from gidcompat.project.solution_files import write_solution
from gidcompat.terminal.solution_summary import summarise, summary_text
from meshes import KINDS, grid
from plates import plate, shaken


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "format, endings",
    [
        ("flavia", "flavia.res flavia.msh res"),
        ("post", "post.res post.msh res"),
        ("vtu", "vtu res"),
    ],
)
def test_files_go_beside_the_input(work, run, format, endings):
    before = contents(".")
    outcome = run("solve", "beam", "--format", format, "--json")
    assert outcome.json["files"] == [f"beam.{ending}" for ending in endings.split()]
    assert contents(".").keys() - before.keys() == set(map(Path, outcome.json["files"]))
    assert outcome.json["load_cases"][0]["sum_of_reactions"] == pytest.approx([0, 1e4])


def test_every_smoothing_is_offered():
    assert get_args(Smoothing) == SMOOTHINGS


def test_post_results_have_right_names(work, run):
    run("solve", "cylinder", "--format", "post")
    results = read("cylinder.post.res")
    stresses = results.find("Stresses")
    xx, yy, xy, zz = stresses.values.T
    assert stresses.component_names == ("Sxx", "Syy", "Sxy", "Szz")
    np.testing.assert_allclose(zz, 0.3 * (xx + yy), atol=1e-12)
    lesser, greater = np.linalg.eigvalsh(np.array([[xx, xy], [xy, yy]]).T).T
    mises = np.sqrt(((greater - lesser) ** 2 + (lesser - zz) ** 2 + (zz - greater) ** 2) / 2)
    named = {"Principal stress 1": greater, "Principal stress 2": lesser, "Von Mises stress": mises}
    for name, values in named.items():
        np.testing.assert_allclose(results.find(name).values[:, 0], values, atol=1e-12)
    # Unit pressure on a quarter of a circle of radius 5.
    assert results.find("Reactions").values.sum(axis=0) == pytest.approx([-5, -5, 0])


def test_each_load_case_is_a_step_and_probes_are_printed(work, run):
    Path("all.cal").write_text(DECK, "utf-8")
    outcome = run("solve", "all.cal")
    results = read("all.flavia.res")
    assert results.steps == [("Load Analsys", 1), ("Load Analsys", 2)]
    x, y, _ = results.find("DISPLACEMENTS", 2).values[[1, 3]].mean(axis=0)
    probed = run("solve", "all.cal", "--json").json["load_cases"][1]["probes"]["right edge"]
    assert probed["displacement"] == pytest.approx([x, y], rel=1e-6)
    assert len(re.findall("probe +right edge", outcome.out)) == 2
    assert read("all.flavia.msh").blocks[0].materials.tolist() == [5, 5]
    assert run("solve", "all.cal", "--quiet").out == ""


@pytest.mark.parametrize("format", ["flavia", "post"])
def test_the_scalar_problem_gives_value_flux_and_reactions(tmp_path, format):
    mesh, ends = grid("Q4", 2, 1), (Support("left", (1.0,)), Support("right", (4.0,)))
    solution = solve(Problem(mesh, (Conductor(2.0, 2.0),), "scalar", ends, probes={"a": (0.25, 0)}))
    results = read(write_solution(solution, tmp_path, "rod", format)[0])
    x = mesh.points[:, 0]
    assert results.find("Value").values[:, 0] == pytest.approx(1 + 3 * x)
    assert results.find("Flux").values == pytest.approx(np.tile([-6, 0, 0], (6, 1)))
    assert results.find("Reactions").values[:, 0] == pytest.approx(6 * x - 3)
    summary = summarise(solution)
    assert summary["load_cases"][0]["probes"]["a"]["value"] == pytest.approx([1.75])
    assert "(-6, 0)" in summary_text(summary)


def test_a_refusal_leaves_earlier_results_whole(work, run):
    run("solve", "ring")
    Path("ring.cal").write_text(edited(Path("ring.cal").read_text(), "18      19", "18      99"))
    before = contents(".")
    outcome = run("solve", "ring")
    assert outcome.status == 2
    assert outcome.err == "ring.cal:51: element 1 names node 99, which is not defined\n"
    assert contents(".") == before


@pytest.mark.parametrize(
    "words, cause",
    [
        ("foreign/ring.gid", "ring.cal:123: this section is in an unknown layout"),
        ("ring.cal -o foreign/ring.gid", "only results of the legacy deck"),
        ("ring.cal -o foreign/ring.gid --format post", "only results of the legacy deck"),
        ("beam.res", "would overwrite an input"),
        ("beam.cal", "this is a deck, and the listing would replace it"),
        ("cylinder.res", "would overwrite an input"),
        ("ring.cal -o ring.cal", "cannot be written"),
    ],
)
def test_nothing_irreplaceable_is_written_over(work, run, words, cause):
    shutil.copy("beam.cal", "beam.res")
    run("solve", "cylinder")
    before = contents(".")
    outcome = run("solve", *words.split())
    assert outcome.status == 2
    assert cause in outcome.err
    assert contents(".") == before


def test_a_listing_solves_again_elsewhere(work, run):
    run("solve", "cylinder")
    assert run("solve", "cylinder.res", "-o", "again").status == 0
    assert Path("again/cylinder.res").read_bytes() == Path("cylinder.res").read_bytes()


@pytest.mark.parametrize(
    "name, end", [("ring.dat", None), ("ring.cal", "$ stand-in"), ("ring.cal", "$ NODAL")]
)
def test_results_are_kept_beside_any_deck_that_cannot_make_them_again(work, run, name, end):
    deck = Path("foreign/ring.gid/ring.cal")
    text = deck.read_text()
    deck.unlink()
    deck.with_name(name).write_text(text[: end and text.index(end)])
    assert "only results" in run("solve", "ring.cal", "-o", deck.parent).err


@pytest.mark.parametrize("kind", KINDS)
def test_rounding_does_not_choose_among_equal_stresses(kind):
    supports = (Support("left", (0.0, None)), Support("bottom", (None, 0.0)))
    model = plate(shaken(kind, 5), supports, [Load("right", (1.0, 0.0))])
    solution, sheet = solve_with_answers(model, "average")
    assert summarise(solution)["load_cases"][0]["largest_von_mises_stress"]["node"] == 1
    assert sheet.answers[0].at == pytest.approx(model.mesh.points[0])
