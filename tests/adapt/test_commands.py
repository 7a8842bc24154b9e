"""``adapt``, ``amg`` and ``remesh``, as a user runs them."""

import json
from pathlib import Path

import numpy as np
import pytest

import gidcompat
import lame
from gidcompat.adapt.error.estimator import estimate
from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.project.run_folder import load_run
from gidcompat.solver.true_error import true_error


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_adapt_leaves_a_deck_that_gives_its_results(work, run):
    outcome = run("adapt", "cylinder.cal", "--eta", 5, "--json")
    assert (outcome.status, outcome.json["converged"]) == (0, True)
    first = outcome.json["cycles"][0]
    assert (first["elements"], first["nodes"], round(first["xi_g"], 4)) == (191, 115, 4.93)
    assert run("solve", "cylinder-adapted/cylinder.cal", "-o", "again").status == 0
    results = "cylinder.flavia.res"
    assert run("diff", f"cylinder-adapted/{results}", f"again/{results}").status == 0


def test_a_second_run_gets_a_folder_of_its_own(work, run):
    run("adapt", "ring", "--eta", 3)
    before = contents("ring-adapted")
    assert before
    assert "ring-adapted-2" in run("adapt", "ring", "--eta", 4).out
    assert contents("ring-adapted") == before


def test_adapt_never_writes_over_its_input(work, run):
    before = contents(".")
    outcome = run("adapt", "ring.cal", "-o", ".")
    assert (outcome.status, contents(".")) == (2, before)
    assert "overwrite an input" in outcome.err


def test_rows_and_named_points_are_printed_every_cycle(work, run):
    run("sample", "hole")
    out = run("adapt", "hole.toml", "-o", "out").out
    cycles = load_run(Path("out")).cycles
    assert all(str(cycle) in out for cycle in cycles)
    assert out.count("peak: ux") == len(cycles) > 1
    quiet = run("adapt", "hole.toml", "--quiet")
    assert (quiet.status, quiet.out, quiet.err) == (0, "", "")


@pytest.mark.parametrize(
    ("options", "reason"),
    [(("--max-cycles", 1), "cycle limit is 1"), (("--max-elements", 2000), "would need about")],
)
def test_a_missed_tolerance_is_status_1_with_the_best_result_written(work, run, options, reason):
    outcome = run("adapt", "beam.cal", "--strategy", "B", "-o", "out", *options)
    assert outcome.status == 1
    assert reason in outcome.out
    assert "2 point supports are singular, at (0, 0) and (10, 0)" in outcome.err
    assert gidcompat.read("out/beam.cal").mesh.element_count == load_run(Path("out")).best.elements


def test_ctrl_c_leaves_the_last_finished_cycle(work, run, monkeypatch):
    remesh = Mesher.remesh

    def interrupted(mesher, field):
        if field.mesh.element_count != 191:
            raise KeyboardInterrupt
        return remesh(mesher, field)

    monkeypatch.setattr(Mesher, "remesh", interrupted)
    assert run("adapt", "cylinder.cal", "--eta", 1, "-o", "out").status == 130
    stored = load_run(Path("out"))
    assert (stored.converged, stored.best.number) == (False, 1)
    assert gidcompat.read("out/cylinder.cal").mesh.element_count == stored.best.elements


def test_adapt_recovers_a_foreign_project_and_leaves_it_untouched(work, run):
    before = contents("foreign/cylinder.gid")
    outcome = run("adapt", "foreign/cylinder.gid", "--eta", 5)
    assert (outcome.status, contents("foreign/cylinder.gid")) == (0, before)
    assert "pressure 1 on the arc of radius 5" in outcome.err
    solution = load_run(Path("foreign/cylinder-adapted")).solution
    error = true_error(solution.model, solution.displacements[0], lame.EXACT)
    assert error.relative_energy <= 0.0525


@pytest.mark.parametrize(("name", "eta", "xi_g"), [("cylinder", 5, 4.9300), ("ring", 2, 3.3426)])
def test_amg_on_a_foreign_project(work, run, name, eta, xi_g):
    outcome = run("amg", f"foreign/{name}.gid", "--eta", eta, "--json")
    assert outcome.json["xi_g"] == pytest.approx(xi_g, abs=5e-5)


@pytest.mark.parametrize("strategy", "ABC")
def test_amg_writes_the_reports_sizes_as_heights(work, run, strategy):
    options = "--eta", 5, "--strategy", strategy, "--min-size", 0.1, "--max-size", 1.5
    run("amg", "foreign/cylinder.gid", *options, "-o", "sizes.txt")
    solution = gidcompat.solve(gidcompat.read("cylinder.cal"))
    mesh = solution.model.mesh
    errors = estimate(solution.model, solution.displacements, "average").errors[0]
    share, areas = errors / np.linalg.norm(errors), abs(mesh.signed_areas)
    beta = {
        "A": 4.93 * share * np.sqrt(191),
        "B": 4.93 * np.sqrt(share * np.sqrt(191)),
        "C": 4.93 * share * np.sqrt(areas.sum() / areas),
    }[strategy]
    corners = mesh.points[mesh.blocks[0].nodes]
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).mean(axis=1)
    rows = Path("sizes.txt").read_text().split("DesiredSize Elements\n")[1].splitlines()[:191]
    expected = (sides / beta).clip(0.1, 1.5) * np.sqrt(3) / 2
    np.testing.assert_allclose(np.loadtxt(rows)[:, 1], expected, rtol=1e-3)


@pytest.mark.parametrize("strategy", ["B", "C", "optimal"])
def test_amg_remesh_and_solve_by_hand_are_one_cycle_of_adapt(work, run, strategy):
    options = "--eta", 6, "--strategy", strategy, "--json"
    cycle = run("adapt", "cylinder.cal", *options, "--max-cycles", 1).json["cycles"][1]
    run("solve", "cylinder.cal")
    run("amg", "cylinder.cal", *options)
    run("remesh", "cylinder.cal", "--background", "mesh.txt", "-o", "next.cal")
    run("solve", "next.cal")
    by_hand = run("amg", "next.cal", *options).json
    # The results on file have seven digits.
    assert by_hand["elements"] == pytest.approx(cycle["elements"], rel=0.02)
    assert by_hand["xi_g"] == pytest.approx(cycle["xi_g"], rel=0.02)


def test_amg_writes_batch_files_in_both_spellings(work, run):
    files = run("amg", "foreign/ring.gid", "--eta", 2, "--batch", "--json").json["files"]
    new, old = (Path(file).read_text() for file in files[1:])
    respelt = new.replace("Mescape", "escape escape escape")
    assert respelt == old.replace("\n1000\n", "\n1000 MeshingParametersFrom=Preferences\n") != new
    assert "ring.gid/mesh.txt" in new
    assert "Utilities Calculate" in new


def test_amg_does_not_solve(work, run):
    outcome = run("amg", "ring.cal")
    assert outcome.status == 2
    assert "found no results" in outcome.err


def test_remesh_refuses_the_background_of_another_body(work, run):
    run("amg", "foreign/beam.gid", "-o", "beam.txt")
    outcome = run("remesh", "cylinder.cal", "--background", "beam.txt", "-o", "new.cal")
    assert (outcome.status, Path("new.cal").exists()) == (2, False)
    assert "beam.txt: the background mesh does not cover" in outcome.err


@pytest.mark.parametrize("name", ["cylinder.cal", "cook.inp", "bracket.m", "springs/q8.cal"])
def test_a_stored_run_reads_back_whole(work, run, name):
    run("adapt", name, "--eta", 20, "-o", "out")
    stored, fresh = load_run(Path("out")), gidcompat.solve_adaptive(gidcompat.read(name), 20)
    assert str(stored) == str(fresh)
    assert (stored.curves, stored.singularities) == (fresh.curves, fresh.singularities)


@pytest.mark.parametrize(
    "damage",
    [
        lambda: Path("out/history.json").write_text("{"),
        lambda: Path("out/history.json").write_text("[]"),
        lambda: Path("out/history.json").unlink(),
        lambda: Path("out/history.npz").write_bytes(Path("out/history.npz").read_bytes()[:999]),
        lambda: _move_history(),
        lambda: _edit(version=2),
        lambda: _edit(cycles=[{}]),
        lambda: _edit(best_cycle=0),
        lambda: _edit(name="../ring"),
    ],
)
def test_a_damaged_history_is_refused(work, run, damage):
    run("adapt", "ring.cal", "--eta", 3, "-o", "out")
    damage()
    with pytest.raises(gidcompat.FormatError, match="out"):
        load_run(Path("out"))


def _move_history():
    with np.load("out/history.npz") as stored:
        arrays = {key: stored[key] + key.startswith("points") for key in stored}
    np.savez("out/history.npz", **arrays)


def _edit(**changes):
    path = Path("out/history.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_each_cycle_gives_its_least_and_greatest_size(work, run):
    outcome = run("adapt", "cylinder.cal", "--eta", 20, "--json", "-o", "out")
    cycle = load_run(Path("out")).cycles[-1]
    corners = cycle.mesh.points[cycle.mesh.blocks[0].nodes]
    sizes = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).mean(axis=1)
    stated = outcome.json["cycles"][-1]
    assert [stated["min_size"], stated["max_size"]] == pytest.approx([sizes.min(), sizes.max()])
    assert str(cycle).split()[-2:] == [f"{sizes.min():.3g}", f"{sizes.max():.3g}"]


@pytest.mark.parametrize("strategy", ["B", "optimal"])
@pytest.mark.parametrize(
    ("options", "accepted"),
    [
        (("--eta", 30), True),
        (("--eta", 30, "--local-limit", 1.5), False),
        (("--eta", 20, "--local-limit", 6), True),
        (("--eta", 20, "--local-limit", 1, "--min-size", 3), True),
    ],
)
def test_amg_accepts_by_a_local_limit(work, run, strategy, options, accepted):
    """The cylinder's error is 24.65 %, and its worst parameter 113.4 over eta."""
    run("solve", "cylinder.cal")
    outcome = run("amg", "cylinder.cal", *options, "--strategy", strategy, "--json")
    assert outcome.json["accepted"] is accepted
