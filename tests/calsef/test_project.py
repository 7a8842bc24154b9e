"""Finding a project's model and results."""

import os
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from decks import random_model
from gidcompat import GidCompatError
from gidcompat.api import solve
from gidcompat.project.open_project import open_project
from gidcompat.project.solution_files import write_solution

RING = Path("foreign/ring.gid")


@pytest.mark.parametrize(
    "given", ["foreign/ring", "foreign/ring.gid", "foreign/ring.gid/", "foreign/ring.gid/ring"]
)
def test_every_way_to_name_a_project(work, given):
    project = open_project(given)
    assert (project.path, project.folder, project.name) == (RING / "ring.cal", RING, "ring")
    assert project.inputs == (RING / "ring.cal", RING / "ring.flavia.res")


def test_from_inside_its_folder(work, monkeypatch):
    monkeypatch.chdir(RING)
    assert open_project(".").path == Path("ring.cal")


@pytest.mark.parametrize(
    "folder, deck, results, given",
    [
        ("Año 2001.GID", "AÑO 2001.CAL", "AÑO 2001.FLAVIA.RES", "Año 2001"),
        ("copy of ring.gid", "ring.cal", "ring.post.res", "copy of ring.gid"),
        ("ring.v2.gid", "ring.v2.cal", "ring.v2.flavia.res", "ring.v2"),
        ("ring.gid", "ring.dat", "ring.res", "ring.gid"),
        ("ring.gid", "ring.res", "ring.cal", "ring.gid"),
    ],
)
def test_files_are_told_by_content_under_any_name(work, folder, deck, results, given):
    moved = Path("old", folder)
    moved.mkdir(parents=True)
    shutil.copy(RING / "ring.cal", moved / deck)
    shutil.copy(RING / "ring.flavia.res", moved / results)
    project = open_project(Path("old", given))
    assert project.path.samefile(moved / deck)
    assert project.results_path.samefile(moved / results)


def test_a_problem_and_its_mesh_are_both_inputs(work):
    assert {path.stem for path in open_project("cook").inputs} == {"cook"}
    assert len(open_project("cook").inputs) == 2


@pytest.mark.parametrize(
    "given, cause",
    [
        ("nothing", "no such file or folder"),
        ("springs", "could mean any of q4.cal, q8.cal"),
        ("ring", "could mean any of ring.cal, ring.toml"),
        ("foreign", "holds no deck"),
        ("cook.msh", "has no materials or loads"),
        ("springs/t3.flavia.res", "name their deck"),
    ],
)
def test_no_guess_is_made(work, given, cause):
    Path("ring.toml").write_text('title = "Ring"\n')
    with pytest.raises(GidCompatError, match=cause):
        open_project(given)


@pytest.mark.parametrize("format", ["flavia", "post", "vtu"])
def test_displacements_come_back_by_node_number(tmp_path, written, format):
    solution = solve(random_model("T6", 2))
    deck = {tmp_path / "a.cal": written(solution.model)}
    write_solution(solution, tmp_path, "a", format, more=deck)
    project = open_project(tmp_path / "a")
    np.testing.assert_allclose(project.displacements(project.content), solution.displacements, 5e-7)


def test_the_latest_results_are_taken(work, run):
    for format in ("flavia", "post"):
        run("solve", "ring", "--format", format)
    for older, latest in [("post", "flavia"), ("flavia", "post")]:
        os.utime(f"ring.{older}.res", (1e9, 1e9))
        os.utime(f"ring.{latest}.res", (2e9, 2e9))
        assert open_project("ring").results_path.name == f"ring.{latest}.res"


def test_rows_of_two_values_and_a_spanish_name(work):
    project = open_project(RING)
    expected = project.displacements(project.content)
    text = project.results_path.read_text().replace("   0.0000000E+00\n", "\n", 35)
    project.results_path.write_text(text.replace("DISPLACEMENTS", "Desplazamientos"))
    assert (project.displacements(project.content) == expected).all()


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("         7 ", "        77 ", "another mesh: they lack node 7"),
        ("End Values", "99 0 0 0\nEnd Values", "another mesh: they have 36 nodes"),
        ("0.0000000E+00", "NaN", "not a finite number"),
        ('"DISPLACEMENTS" "Load Analsys" 1 Vector', '"A" "B" 1 Matrix', "cannot tell"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*NaN")
def test_unfit_results_are_refused(work, old, new, cause):
    project = open_project(RING)
    project.results_path.write_text(project.results_path.read_text().replace(old, new, 1))
    with pytest.raises(GidCompatError, match=f"ring.flavia.res: .*{cause}"):
        project.displacements(project.content)


def test_results_of_a_mesh_that_has_moved_are_refused(work, run):
    project = open_project("ring")
    with pytest.raises(GidCompatError, match=r"found no results.*gidcompat solve"):
        project.displacements(project.content)
    run("solve", "ring")
    mesh = project.content.mesh
    moved = replace(project.content, mesh=replace(mesh, points=1.001 * mesh.points))
    with pytest.raises(GidCompatError, match=r"lies elsewhere in ring\.flavia\.msh"):
        open_project("ring").displacements(moved)
