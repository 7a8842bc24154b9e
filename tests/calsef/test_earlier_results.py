"""No result of another program is lost, and no stale result passes for a new one."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from gidcompat import read
from gidcompat.calsef_cli import main as calsef
from gidcompat.project.open_project import open_project
from gidcompat.project.run_folder import new_folder

THEIRS = (
    'GiD Post Results File 1.0\nResult "U" "Static" 1 Scalar OnNodes\nValues\n1 2\nEnd Values\n'
)
NAMES = ["res", "flavia.res", "post.res", "post.msh", "post.bin", "post.h5", "post.lst", "vtu"]


@pytest.fixture
def project(work):
    Path("p.gid").mkdir()
    shutil.copy("ring.cal", "p.gid/p.cal")
    return Path("p.gid")


def test_a_project_folder_gets_the_names_that_gid_opens(project, run):
    assert run("solve", project, "--format", "vtu").status == 0
    endings = {path.name[2:] for path in project.iterdir()}
    assert endings == {"cal", "res", "vtu", "flavia.res", "flavia.msh", "post.res", "post.msh"}


@pytest.mark.parametrize("solved_before", [False, True])
@pytest.mark.parametrize("command", ["calsef", "solve", "adapt"])
def test_other_programs_results_are_renamed(project, run, command, solved_before):
    if solved_before:
        run("solve", project)
    for ending in NAMES:
        (project / f"p.{ending}").write_text(THEIRS)
    if command == "calsef":
        assert calsef([str(project)]) == 0
    else:
        done = run(command, shutil.copy("ring.cal", "p.cal"), "-o", project)
        assert done.status == 0 and "p.post.bin.old" in done.err
    kept = {path.name for path in project.iterdir() if path.read_text("latin-1") == THEIRS}
    assert kept == {f"p.{ending}.old" for ending in NAMES}


def test_a_later_result_of_another_program_is_not_taken_for_ours(project, run):
    run("solve", project)
    (project / "p.post.res").write_text(THEIRS)
    run("solve", project)
    assert sorted(path.name for path in project.glob("*.old")) == [
        "p.post.msh.old",
        "p.post.res.old",
    ]


def test_a_project_without_a_deck_keeps_its_results(project, run):
    (project / "p.cal").unlink()
    (project / "p.flavia.res").write_text(THEIRS)
    assert run("solve", shutil.copy("ring.cal", "p.cal"), "-o", project).status == 0
    assert (project / "p.flavia.res.old").read_text() == THEIRS


def test_convert_keeps_a_projects_results_too(project, run):
    run("solve", "ring.cal")
    (project / "p.post.res").write_text(THEIRS)
    for _ in range(2):
        assert run("convert", "ring.res", project / "p.post.res").status == 0
    assert [path.read_text() for path in project.glob("*.old*")] == [THEIRS]


@pytest.mark.parametrize("deck", ["ring.cal", "beam.cal"])
def test_our_other_formats_follow_a_changed_model(work, run, deck):
    shutil.copy(deck, "m.cal")
    for format in ("post", "vtu"):
        assert ".old" not in run("solve", "m.cal", "--format", format).err
    earlier = {path: path.read_bytes() for path in Path().glob("m[._]*") if path.suffix != ".pvd"}
    shutil.copy("springs/t3.cal", "m.cal")
    assert ".old" not in run("solve", "m.cal").err
    assert not any(path.exists() and path.read_bytes() == old for path, old in earlier.items())
    assert Path("m.vtu").exists() and not Path("m.pvd").exists()
    new = read("m.post.res").find("Displacements").values
    np.testing.assert_allclose(new, read("m.flavia.res").find("DISPLACEMENTS").values, rtol=1e-6)


def test_two_runs_at_once_get_a_folder_each(work):
    project = open_project("ring.cal")
    with new_folder(project) as first, new_folder(project) as second:
        assert (first.name, second.name) == ("ring-adapted", "ring-adapted-2")
        (second / "result").touch()
    assert not first.exists() and second.exists()


def test_a_run_started_inside_a_project_lands_beside_it(project, run, monkeypatch):
    monkeypatch.chdir(project)
    assert run("adapt", "p.cal", "--eta", 50).status == 0
    assert Path("../p-adapted/p.res").exists()


@pytest.mark.parametrize(("name", "format"), [("ring.post.msh", "post"), ("ring.vtu", "vtu")])
def test_a_mesh_without_results_moves_only_if_it_is_in_the_way(work, run, name, format):
    run("convert", "ring.cal", name)
    mesh = Path(name).read_bytes()
    assert ".old" not in run("solve", "ring.cal").err and Path(name).read_bytes() == mesh
    run("solve", "ring.cal", "--format", format)
    assert Path(f"{name}.old").read_bytes() == mesh


def test_a_real_project_with_a_foreign_deck_is_solved_in_place_and_keeps_its_results(work, run):
    projects = Path(__file__).parents[3] / "shared" / "projects"
    if not projects.is_dir():
        pytest.skip("no real projects here")
    Path("LIBR02.gid").mkdir()
    for path in (projects / "LIBR02.gid").iterdir():
        shutil.copyfile(path, Path("LIBR02.gid", path.name))
    shutil.copyfile("foreign/ring.gid/ring.cal", "LIBR02.gid/LIBR02.cal")
    theirs = (projects / "LIBR02.gid.res").read_bytes()
    Path("LIBR02.gid/LIBR02.flavia.res").write_bytes(theirs)
    assert [run("solve", "LIBR02.gid").status for _ in range(2)] == [0, 0]
    assert [path.read_bytes() for path in Path("LIBR02.gid").glob("*.old*")] == [theirs]
