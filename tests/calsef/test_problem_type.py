"""The problem type, filled in and run as GiD's manual says that GiD does."""

import os
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from gidcompat.api import solve
from gidcompat.model.adapt_settings import AdaptSettings
from gidcompat.model.errors import GidCompatWarning
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Selection
from gidcompat.model.problem import Load, Loading, Problem, Spring, Support
from gidcompat.problemtype.install import FILES
from gidcompat.problemtype.scripts import spellings
from meshes import KINDS, grid
from template import Template, records

STEM = FILES / "gidcompat"


def cantilever(problem, later=(), lines=()):
    mesh = grid("T3", 4, 2)
    conditions = [
        ("Line-Support", np.unique(mesh.sets["left"].sides), {}),
        ("Line-Pressure", mesh.sets["top"].sides, {"Normal": "1e6"}),
    ]
    intervals = [({}, each) for each in (conditions, *later)]
    return Template(STEM, mesh, problem, [("Steel", {})], intervals, lines).fill()


@pytest.mark.parametrize("kind", KINDS)
def test_every_condition_reaches_the_solver(read, kind):
    mesh = grid(kind, 2, 2, lambda u, v: (2 * u, v + u * v / 3))
    (x, y), corner = mesh.points.T, [mesh.node_count - 1]
    sets = {**mesh.sets, "corner": Selection(np.array(corner))}
    mesh = replace(mesh, materials=np.arange(mesh.element_count) % 2, sets=sets)
    top, right = sets["top"].sides, sets["right"].sides
    water = {"Local_Axes": 1, "X_B": 0, "Y_A": 2, "Q1_A": 1, "Q1_B": 9, "Q2_B": 4}
    first = [
        ("Line-Support", np.flatnonzero(x == 0), {"Fix_Y": 0, "Value_X": 0.01}),
        ("Line-Support", np.flatnonzero(y == 0), {"Fix_X": 0}),
        ("Point-Support", corner, {"Fix_X": 0, "Value_Y": 0.02, "Angle": 30}),
        ("Point-Spring", corner, {"Stiffness_X": 5, "Stiffness_Y": 6}),
        ("Line-Spring", right, {"Stiffness_X": 7, "Stiffness_Y": 8}),
        ("Point-Load", corner, {"Force_X": 1, "Force_Y": 2}),
        ("Line-Load", top, {"Load_X": 3, "Load_Y": 4}),
    ]
    second = [
        ("Line-Pressure", top, {"Normal": 5, "Tangential": 6}),
        ("Line-Linear-Load", right, water),
        ("Line-Linear-Load", top, {"X_A": 1, "X_B": 2, "Q2_B": 3}),
    ]
    deck = Template(
        STEM,
        mesh,
        {"Title": "Dam", "Analysis_Type": "Plane_Strain"},
        [("Steel", {"Young": 200, "Weight": 2}), ("Concrete", {"Young": 30, "Weight": 1})],
        [({}, first), ({"Load_Case": "Water", "Self_Weight": 1}, second)],
    ).fill()
    assert [material.name for material in read(deck).materials] == ["Steel", "Concrete"]
    loads = (
        Load("top", (5.0, 6.0), "local"),
        Load("right", (lambda x, y: 9 - 4 * y, lambda x, y: 4 - 2 * y), "local"),
        Load("top", (0.0, lambda x, y: 3 * (x - 1))),
    )
    meant = Problem(
        mesh,
        (Material(200, 0.3, 1, 2), Material(30, 0.2, 1, 1, id=2)),
        "plane_strain",
        (
            Support("left", (0.01, None)),
            Support("bottom", (None, 0.0)),
            Support("corner", (None, 0.02), 30.0),
        ),
        (Spring("corner", (5.0, 6.0)), Spring("right", (7.0, 8.0))),
        (Loading((Load("corner", (1.0, 2.0)), Load("top", (3.0, 4.0)))), Loading(loads, True)),
    )
    model = read(deck)
    assert (model.title, model.load_cases[1].title, model.settings) == ("Dam", "Water", None)
    np.testing.assert_allclose(solve(model).displacements, solve(meant).displacements, atol=1e-12)
    assert {name for name, *_ in first + second} == set(records(f"{STEM}.cnd", r"CONDITION: (\S+)"))


def test_the_deck_suits_legacy_scripts():
    lines = cantilever({}).splitlines()
    assert lines[47] == "GEOMETRY"
    assert lines[50].split()[:2] == ["1", "1"]
    assert lines[50 + 16 + 2].split()[0] == "1"
    assert lines[-2] == "Identifier"
    assert list(map(float, lines[-1].split())) == [16, 15, 210e9, 0.3, 77000, 1, 1, 0]


def test_line_elements_are_left_out():
    assert cantilever({}, lines=[(0, 14), (3, 9)]) == cantilever({})


@pytest.mark.parametrize("name", ["Line-Support", "Point-Support", "Point-Spring", "Line-Spring"])
def test_a_support_in_a_later_interval_gets_a_warning(read, name):
    places = grid("T3", 4, 2).sets["top"].sides if name == "Line-Spring" else [14]
    deck = cantilever({}, later=[[("Point-Load", [14], {})], [(name, places, {})]])
    with pytest.warns(GidCompatWarning, match="springs of interval +3 are ignored") as warned:
        assert len(read(deck).load_cases) == 3
    assert len(warned) == 1


def test_the_data_window_sets_the_adaptivity(read):
    assert read(cantilever({"Adaptivity": 1})).settings == AdaptSettings(10, "optimal")
    window = {"Adaptivity": 1, "Permissible_Error": 2.5, "Strategy": "C", "Element": "T6"}
    deck = cantilever(window | {"Minimum_Size": 0.01, "Maximum_Size": 3})
    assert read(deck).settings == AdaptSettings(2.5, "C", "T6", 0.01, 3)


def test_every_field_is_both_defined_and_used():
    template = Path(f"{STEM}.bas").read_text()
    data = records(f"{STEM}.prb", r"(\w+) DATA")
    defined = {
        "GenData": [data["PROBLEM"]],
        "IntvData": [data["INTERVAL"]],
        "MatProp": records(f"{STEM}.mat", r"MATERIAL: (\S+)").values(),
    }
    for command, blocks in defined.items():
        used = set(re.findall(rf"{command}\(([A-Z]\w*)", template))  # 0 is the name
        assert all(used == set(block["fields"]) for block in blocks)
    conditions = records(f"{STEM}.cnd", r"CONDITION: (\S+)")
    for name, loop in re.findall(r"(?s)\*Set Cond (\S+)(.*?)\*end (?:nodes|elems)", template):
        assert set(re.findall(r"cond\((\w+)", loop)) == set(conditions.pop(name)["fields"])
    assert not conditions


def test_installing(tmp_path, run):
    for folder, name in [(tmp_path, "gidcompat"), (tmp_path / "plane.gid", "plane")] * 2:
        assert run("problemtype", folder).status == 0
        endings = ("bas", "cnd", "mat", "prb", "unix.bat", "win.bat")
        assert sorted(path.name for path in (tmp_path / f"{name}.gid").iterdir()) == [
            f"{name}.{ending}" for ending in endings
        ]


def test_a_project_is_not_installed_over(work, run):
    assert run("problemtype", "foreign/ring.gid").status == 2
    assert len(list(Path("foreign/ring.gid").iterdir())) == 2


def test_the_windows_script_keeps_to_what_gids_interpreter_has(tmp_path, run):
    run("problemtype", tmp_path)
    script = (tmp_path / "gidcompat.gid/gidcompat.win.bat").read_bytes().decode("latin-1")
    *steps, end = script.split("\r\n")
    words = {line.split()[0] for line in steps if not line.startswith(":")}
    assert words <= {"@echo", "rem", "echo", "if", "rename", "set", "type", "%PYTHON%"}
    assert not end
    assert {"rem OutputFile: %1.log", "rem ErrorFile: %1.err", "set PYTHONHOME="} <= set(steps)
    unquoting = steps.index("set NAME=%~1")
    assert steps[unquoting + 1] == r'if not exist "..\%NAME%.gid" set NAME=%1'
    del steps[unquoting]  # the one extension of cmd's, which the next line does without
    assert not re.search(r"2>&|cd /d|%~|set \"", "".join(steps))


def test_a_path_with_accents_is_spelt_for_any_code_page(monkeypatch):
    monkeypatch.setenv("USERPROFILE", r"C:\Users\José")
    path = r"C:\Users\José\100%\python.exe"
    assert rb"%USERPROFILE%\100%%\python.exe" in spellings(path)
    assert path.replace("%", "%%").encode() in spellings(path)
    assert spellings(r"C:\Python\python.exe") == [rb"C:\Python\python.exe"]


def test_a_legacy_solver_on_the_path_is_never_recorded(tmp_path, run, monkeypatch):
    for name in ("calsef", "calsef.exe"):
        (tmp_path / name).touch(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    run("problemtype", tmp_path)
    for script in tmp_path.glob("*.gid/*.bat"):
        assert b"-m gidcompat.calsef_cli" in script.read_bytes()
        assert os.fsencode(tmp_path / "calsef") not in script.read_bytes()


@pytest.fixture
def calculate(tmp_path, run):
    """Do what GiD does at Calculate: with its own Python's settings, and ours not on PATH."""
    windows = os.name == "nt"
    kind = tmp_path / "José's problem types" / "gidcompat.gid"
    run("problemtype", kind.parent)
    name = "Año nuevo" if windows else "-Año d'or $1"
    project = tmp_path / f"{name}.gid"
    project.mkdir()
    (tmp_path / "numpy.py").write_text("raise ImportError('the numpy of GiD')")
    of_gid = dict.fromkeys(["PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH"], str(tmp_path))
    (tmp_path / "libm.so.6").write_text("a library of GiD, which is not ours")

    def calculate(deck):
        (project / f"{name}.dat").write_text(deck)
        words = [calculate.script, name, project, kind]
        env = os.environ | of_gid | {"PATH": os.defpath}
        done = subprocess.run(words, cwd=project, env=env, capture_output=True)
        files = {path.name.removeprefix(f"{name}."): path for path in project.iterdir()}
        assert windows or bool(done.returncode) == ("err" in files)
        return files

    calculate.script = kind / f"gidcompat.{'win' if windows else 'unix'}.bat"
    return calculate


def test_the_script(calculate):
    files = calculate(cantilever({"Adaptivity": 1, "Permissible_Error": 20}))
    results = {"flavia.res", "flavia.msh", "post.res", "post.msh", "res"}
    assert files.keys() - {"wrn"} == {"cal", "log", *results}
    assert files["post.msh"].read_text().count("\n") > 2 * (16 + 15)
    files = calculate(cantilever({}).replace("210e9", "steel"))
    assert files.keys() == {"cal", "cal.old", "log", "err"}
    assert files["err"].read_text("utf-8").count("'steel' is not a number") == 1
    assert "install" not in files["err"].read_text("utf-8")
    assert "ADAPTIVITY" in calculate("a third deck")["cal.old"].read_text()


def test_gid_is_told_the_true_cause_when_calsef_cannot_start(calculate):
    calculate(cantilever({}))
    script = calculate.script
    script.write_bytes(script.read_bytes().replace(b"-m gidcompat.", b"-m gone."))
    files = calculate(cantilever({}))
    told = files["err"].read_text("utf-8")
    assert "No module named 'gone'" in told and "install this problem type again" in told
    assert "post.res" not in files and "post.res.old" in files
