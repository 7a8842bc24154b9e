"""What is printed, written and drawn of the answers, and of the two sides of an interface."""

import csv
import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gidcompat import (
    FormatError,
    Load,
    Loading,
    Material,
    Problem,
    Results,
    Support,
    as_model,
    plot,
    read,
    solve,
    solve_adaptive,
    write,
)
from gidcompat.project.run_folder import load_run
from gidcompat.terminal.answer_digits import with_bar
from gidcompat.terminal.answer_text import answers_text
from meshes import grid
from pictured import Reader, axes, words


@given(st.floats(-1, 1), st.floats(1e-9, 10), st.integers(-20, 20))
def test_the_printed_interval_holds_the_true_one_and_little_more(value, error, power):
    value, error = value * 10.0**power, error * 10.0**power
    middle, bar = map(Decimal, with_bar(value, error).split(" +/- "))
    assert abs(middle - Decimal(repr(value))) + Decimal(repr(error)) <= bar
    assert bar <= 1.8 * max(error, 2.5e-6 * abs(value))
    assert len(bar.normalize().as_tuple().digits) <= 2
    assert len(middle.normalize().as_tuple().digits) <= 7


@pytest.fixture
def strip(work, monkeypatch):
    """A stiff strip between soft ones: xx = -200 y within it, and -10 y beyond."""
    monkeypatch.chdir(work / "answers")
    path = Path("bent-strip.toml")
    path.write_text(path.read_text() + "\n[sections]\n'=cut' = { line = [[5, -4], [5, 4]] }\n")
    return path


def test_a_picture_shows_each_side_of_an_interface(strip):
    solution = solve(read(strip))
    ax = plot.contours(solution, "xx", ax=axes(), edges=False)
    assert Reader(ax).shows(4, -0.92, 184, slack=10)
    assert Reader(ax).shows(4, -1.1, 11, slack=10)
    assert "Largest 200 at" in words(ax)
    assert "steel soft" in words(plot.mesh(solution, ax=axes()))


def test_the_table_and_the_picture_of_a_section(strip, run):
    files = run("solve", strip, "--json").json["files"]
    assert files[-2:] == ["bent-strip.sections.csv", "bent-strip.sections.png"]
    rows = list(csv.DictReader(Path(files[-2]).read_text().splitlines()))
    assert {row["section"] for row in rows} == {"'=cut"}
    y, distance, normal = (
        np.array([float(row[k]) for row in rows]) for k in ("y", "distance", "normal")
    )
    stiffness = np.array([{"steel": 200, "soft": 10}[row["material"]] for row in rows])
    assert normal == pytest.approx(-stiffness * y, abs=1e-8)
    assert (distance[[0, -1]], normal.max()) == (pytest.approx([1, 7]), pytest.approx(200))
    assert run("plot", strip, "--show", "sections", "-o", "a.svg").status == 0
    assert "through soft, steel, soft" in Path("a.svg").read_text("utf-8")
    assert "only a solved model with sections" in run("plot", "leaf.toml", "--show", "sections").err


def test_post_results_have_both_sides_and_still_match_those_without(strip, run):
    run("solve", strip, "--format", "post")
    results = read("bent-strip.post.res")
    assert results.find("Von Mises stress in steel").values.max() == pytest.approx(200)
    assert results.find("Von Mises stress in soft").values.max() == pytest.approx(30)
    for name, without, status in (("plain", " in ", 0), ("half", " in soft", 1)):
        write(f"{name}.post.res", Results(tuple(r for r in results if without not in r.name)))
        assert run("diff", f"{name}.post.res", "bent-strip.post.res").status == status
    run("solve", strip, "--format", "vtu")
    assert 'Name="Stresses in steel"' in Path("bent-strip.vtu").read_text()


def test_post_results_name_their_load_case(strip):
    problem = read(strip)
    write(
        "a.post.res",
        solve(replace(problem, loadings=(replace(problem.loadings[0], title="Wind"),))),
    )
    assert {dict(result.properties)["Load case"] for result in read("a.post.res")} == {"Wind"}


def test_a_run_folder_keeps_the_answers_and_both_sides(strip, run):
    out = run("adapt", "sleeve.toml", "--accuracy", 1, "-o", "run").out
    stored, fresh = load_run(Path("run")), solve_adaptive(read("sleeve.toml"), accuracy=1)
    assert (stored.answers, stored.local_peaks) == (fresh.answers, fresh.local_peaks)
    answers = answers_text(stored.solution.model, stored.answers, stored.local_peaks)
    assert out == f"{answers}{stored}\nwrote run\n"
    sides, exact = stored.solution.interfaces, fresh.solution.interfaces
    assert sides.stresses == pytest.approx(exact.stresses, rel=1e-6)
    assert words(plot.contours(stored, ax=axes())) == words(plot.contours(fresh, ax=axes()))
    assert "accuracy, 1 %" in words(plot.convergence(stored, ax=axes()))


def test_a_listing_that_lacks_one_side_is_refused(strip, run):
    run("solve", strip)
    path = Path("bent-strip.res")
    before, after = path.read_text().split("END_INTERFACE_STRESSES")
    path.write_text(f"{before.rstrip().rpartition(chr(10))[0]}\nEND_INTERFACE_STRESSES{after}")
    with pytest.raises(FormatError, match="INTERFACE_STRESSES lacks a row"):
        read(path)


def test_a_remark_is_given_once(strip, run):
    path = Path("leaf.toml")
    path.write_text(path.read_text() + "\nroot = [0, 0]\n")
    outcome = run("solve", path)
    assert outcome.out.count("the stress is infinite at the corner at (0, 0)") == 1
    mark = re.search(r"(\[\d\]) the stress is infinite", outcome.out)[1]
    assert outcome.out.count(mark) == 1 + 6  # xx, yy, xy and the three derived from them
    data = run("solve", path, "--json").json
    flank, remark = sorted(data["remarks"], key=lambda each: each["text"])
    assert (flank["answers"], flank["local_peaks"]) == ([], [0])  # the tension towards the root
    assert {data["answers"][row]["name"] for row in remark["answers"]} == {"root"}


def test_a_material_for_each_element_is_solved_without_judging_every_corner(run, tmp_path):
    mesh = grid("Q4", 15, 15)
    mesh = replace(mesh, materials=np.arange(mesh.element_count))
    materials = tuple(Material(1 + number, 0, id=number) for number in range(1, 226))
    pull = Loading((Load("right", (1, 0)),))
    plate = Problem(mesh, materials, supports=(Support("left", (0, 0)),), loadings=(pull,))
    write(tmp_path / "a.cal", as_model(plate))
    outcome = run("solve", tmp_path / "a.cal")
    assert "not told from peaks, as the materials' outlines have 900 corners" in outcome.err
    assert re.search("205 more +see --json", outcome.out)
    assert re.search(r"support 1 +-1 ", outcome.out)
