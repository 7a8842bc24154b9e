"""The window, operated on a virtual screen from opening to saving."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

tk = pytest.importorskip("tkinter")

import gidcompat  # noqa: E402
from gidcompat.gui import controller  # noqa: E402
from window_driver import Driver  # noqa: E402

pytestmark = pytest.mark.skipif(not shutil.which("Xvfb"), reason="needs Xvfb")

# Two layers, stretched alike by 0.001. With no Poisson effect, xx is 0.001 of each one's modulus.
LAYERS = """analysis = "plane_stress"
supports = [{ on = "left", ux = 0, uy = 0 }, { on = "right", ux = 0.004 }]

[materials]
soft = { young = 1000, poisson = 0 }
stiff = { young = 3000, poisson = 0 }

[curves]
below = { rectangle = [[0, -1], [4, 0]] }
above = { rectangle = [[0, 0], [4, 1]] }
left = { line = [[0, -1], [0, 1]] }
right = { line = [[4, -1], [4, 1]] }

[regions]
lower = { boundary = "below", material = "soft" }
upper = { boundary = "above", material = "stiff" }
"""


@pytest.fixture(scope="module")
def display():
    """Xlib ends a process whose server goes, so the server waits for its last client instead."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    server = subprocess.Popen(
        [*command, "-terminate"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    with server.stdout:
        return f":{int(server.stdout.readline())}"


@pytest.fixture(scope="module")
def shared_user(display):
    user = Driver(display)
    user.settle()
    assert user.root.title() == "gidcompat"
    assert user.window.run_button.instate(["disabled"])
    assert not user.is_offered("File", "Save picture")
    yield user
    user.controller.close()


@pytest.fixture
def user(shared_user, monkeypatch):
    """On a slow machine, any run would count as too costly to drop unasked."""
    monkeypatch.setattr(controller, "_COSTLY", float("inf"))
    yield shared_user
    shared_user.controller._unsaved = 0


def row(text, name):
    return re.search(rf"^{name}\t(.*)", text, re.MULTILINE)[1].split("\t")


def test_from_opening_a_sample_to_saving(user, tmp_path):
    user.menu("File", "Open sample", "cylinder")
    assert user.root.title() == "cylinder.cal \N{EN DASH} gidcompat"
    assert user.picture.rendering.title == "Geometry, supports and loads"
    assert "plane strain" in user.tab("Model")

    user.run("accuracy", accuracy="0,5")
    assert user.banner.startswith("Reached accuracy 0.5 %")
    assert user.messages.count("as an arc of radius 20") == 1
    # Lame: the hoop stress at the bore of radii 5 and 20 is 17/15 of the pressure.
    value, bar = map(float, re.search(r"principal 1\t(\S+) ± (\S+)", user.tab("Answers")).groups())
    assert abs(value - 17 / 15) <= bar < 0.006
    assert user.picture.rendering.title == "Von Mises stress"

    user.choose(user.window.pictures, "Stress, yy")
    user.click((10, 0))
    x = float(re.match(r"At \((\S+), 0\)", user.tab("Point"))[1])
    assert x == pytest.approx(10, abs=0.05)
    assert float(*row(user.tab("Point"), "yy")) == pytest.approx((1 + 400 / x**2) / 15, rel=0.01)

    for _ in range(2):
        user.menu("File", "Save results", "For GiD", answer=tmp_path)
    assert gidcompat.read(tmp_path / "cylinder-adapted" / "cylinder.post.res").find("Stresses")
    user.menu("File", "Save picture", answer=tmp_path / "hoop.svg")
    assert "Stress, yy" in (tmp_path / "hoop.svg").read_text(encoding="utf-8")
    user.menu("File", "Save report", answer=tmp_path / "run.html")
    assert "accuracy 0.5 %" in (tmp_path / "run.html").read_text(encoding="utf-8")
    assert f"Wrote {tmp_path / 'run.html'}" in user.messages

    user.open(tmp_path / "cylinder-adapted-2")
    assert user.banner.startswith("Reached accuracy 0.5 %")
    assert "±" in user.tab("Answers")


def test_cases_cycles_panning_and_zooming(user):
    user.menu("File", "Open sample", "pier")
    user.run("eta", eta="5", element="T6", strategy="B")
    assert user.banner.endswith("See the warning below.")
    assert user.messages.count("singular") == 1
    first = row(user.tab("Cycles"), "0")[0]
    user.choose(user.window.cases, "wind")
    assert user.picture.rendering.title.endswith("wind")
    user.choose(user.window.pictures, "Mesh")
    user.choose(user.window.cycles, "0")
    assert user.picture.rendering.caption.startswith(f"{first} T6 elements")

    whole, before = user.picture.rendering, user.picture.pixel_of((2, 6))
    user.mouse("<MouseWheel>", (2, 6), delta=240)
    user.settle()
    assert user.picture.rendering.viewpoint.scale == pytest.approx(whole.viewpoint.scale / 1.3**2)
    assert user.picture.pixel_of((2, 6)) == pytest.approx(before, abs=1)
    target = user.picture.pixel_of((1, 5))
    user.mouse("<ButtonPress-1>", (2, 6))
    user.mouse("<B1-Motion>", (1, 5))
    assert user.colour_at((0.2, 6)) != user.colour_at((2.2, 6)) == (255, 255, 255)  # at once
    user.mouse("<ButtonRelease-1>", (2, 6))
    user.settle()
    assert user.picture.pixel_of((2, 6)) == pytest.approx(target, abs=1.5)
    assert user.tab("Point").startswith("Click")
    user.window.view_buttons["Fit"].invoke()
    user.settle()
    assert user.picture.rendering.rgba == whole.rgba


def test_each_side_of_an_interface_then_a_change_and_an_error(user, tmp_path):
    path = tmp_path / "dos capas ñ.toml"
    path.write_text(LAYERS, encoding="utf-8")
    user.open(path)
    user.run("solve")
    user.click((1.3, 2 * user.picture.rendering.viewpoint.scale))
    assert row(user.tab("Point"), "in") == ["soft", "stiff"]
    assert row(user.tab("Point"), "xx") == ["1", "3"]
    user.click((1.3, 0.5))
    assert row(user.tab("Point"), "xx") == ["3"]
    assert not user.is_offered("File", "Save report")

    path.write_text(LAYERS.replace("young = 3000", "yuong = 3000"), encoding="utf-8")
    user.wait(lambda: "yuong" in user.banner)
    assert user.banner.startswith(f"{path.name}:6: ")
    assert "6 | stiff = { yuong" in user.messages
    assert user.picture.rendering is None

    path.write_text(LAYERS.replace("3000", "50000"), encoding="utf-8")
    user.wait(lambda: "50000" in user.tab("Model"))
    user.settle()
    assert user.window.form.goal.get() == "solve"
    user.run("eta", eta="1.2.3")
    assert user.banner.startswith("eta must be a positive number")
    user.run("eta", eta="200")
    assert "between" in user.banner
    user.run("solve")
    user.click((1.3, 0.5))
    assert row(user.tab("Point"), "xx") == ["50"]


def test_costly_results_outlast_a_change_of_the_file(user, tmp_path, monkeypatch):
    path = tmp_path / "layers.toml"
    path.write_text(LAYERS, encoding="utf-8")
    user.open(path)
    user.run("solve")
    monkeypatch.setattr(controller, "_COSTLY", 0)
    path.write_text(LAYERS.replace("3000", "70000"), encoding="utf-8")
    user.wait(lambda: user.banner.startswith("The file has changed"))
    for is_agreed in (False, True):
        monkeypatch.setattr(
            controller.messagebox, "askokcancel", lambda *_, yes=is_agreed, **__: yes
        )
        user.run("solve")
        assert ("von Mises\t70\t" in user.tab("Answers")) == is_agreed


def test_a_results_file_is_viewed_and_never_overwritten(user, tmp_path):
    mesh = 'MESH "m" dimension 2 ElemType Triangle Nnode 3\nCoordinates\n1 0 0\n2 4 0\n3 0 4\n'
    (tmp_path / "a.post.msh").write_text(
        f"{mesh}End Coordinates\nElements\n7 1 2 3\nEnd Elements\n"
    )
    steps = (
        f'Result "Heat" "a" {k} Scalar OnNodes\nValues\n1 0\n2 {4 * k}\n3 0\nEnd Values\n'
        for k in (1, 2)
    )
    gauss = (
        'GaussPoints "g" ElemType Triangle\nNumber Of Gauss Points: 3\nNatural Coordinates: Given\n'
        "0.2 0.2\n0.6 0.2\n0.2 0.6\nEnd GaussPoints\n"
        'Result "Wear" "a" 2 Scalar OnGaussPoints "g"\nValues\n7 10\n20\n30\nEnd Values\n'
    )
    path = tmp_path / "a.post.res"
    path.write_text(content := "GiD Post Results File 1.0\n" + "".join(steps) + gauss)
    user.open(path)
    assert user.window.run_button.instate(["disabled"])
    user.click((0.5, 2.5))
    assert "Wear\nvalue\t30\n" in user.tab("Point")
    user.click((1, 1))
    assert row(user.tab("Point"), "element") == ["7"]
    assert float(*row(user.tab("Point"), "value")) == pytest.approx(2, abs=0.03)
    user.choose(user.window.cases, "step 1")
    assert float(*row(user.tab("Point"), "value")) == pytest.approx(1, abs=0.02)
    user.click((3, 3))
    assert "no triangle" in user.tab("Point")

    (tmp_path / "link.png").symlink_to(path)
    for name, cause in (("a.post.res", "must end in .png"), ("link.png", "overwrite an input")):
        user.menu("File", "Save picture", answer=tmp_path / name)
        assert cause in user.banner
    assert path.read_text() == content


def test_what_was_recovered_or_joined_is_said(user, data):
    user.open(data / "foreign" / "beam.gid")
    assert "pin at (0, 0)" in user.messages.lower()
    assert user.window.run_button.instate(["!disabled"])
    user.open(data / "seams" / "hanging.cal")
    assert user.messages.count("Nothing passes there") == 1
    user.menu("File", "Join seams")
    assert "joined" in user.messages
    assert "Nothing passes there" not in user.messages


def test_polygons_can_be_kept(user):
    user.menu("File", "Open sample", "cylinder")
    user.menu("File", "Keep polygons")
    user.run("eta", eta="20")
    assert user.banner.startswith("Reached")
    assert "as an arc" not in user.messages
    assert "corners are singular" in user.messages


def test_the_window_outlives_the_solver(user):
    user.menu("File", "Open sample", "wall")
    user.window.run_button.invoke()
    user.controller._runner._process.kill()
    user.settle()
    assert "ended abruptly" in user.banner
    assert user.window.run_button.instate(["!disabled"])


def test_stop_keeps_the_cycles_so_far(user):
    user.menu("File", "Open sample", "wall")
    user.fill("eta", eta="0,4", element="T3", max_elements="900 000")
    user.window.run_button.invoke()
    user.wait(lambda: user.window.cycles.box.get())
    assert user.window.run_button.instate(["disabled"])
    user.window.stop_button.invoke()
    user.settle()
    assert user.banner.startswith("Did not reach eta 0.4 %: the run was interrupted")
    assert user.is_offered("File", "Save results")


def python(code, **environment):
    given = {k: v for k, v in os.environ.items() if k != "DISPLAY"} | environment
    root = Path(__file__).parents[2]
    command = [sys.executable, "-c", f"import sys\n{code}"]
    return subprocess.run(command, cwd=root, env=given, capture_output=True, text=True, timeout=120)


def test_the_launcher_needs_no_streams_and_no_numpy(shared_user, display):
    done = python(
        "import tkinter as tk; from gidcompat.gui.launch import main\n"
        "sys.stdout = sys.stderr = sys.stdin = None\n"
        "tk.Tk.mainloop = lambda root: (root.update(), root.destroy())\n"
        "sys.exit(main() + ('numpy' in sys.modules))",
        DISPLAY=display,
    )
    assert done.returncode == 0


@pytest.mark.parametrize(
    ("lack", "cause"), [("", "need no display"), ("sys.modules['tkinter'] = None", "needs Tk")]
)
def test_no_display_or_no_tk_is_said_plainly(lack, cause):
    done = python(f"{lack}\nfrom gidcompat.cli import main; sys.exit(main(['gui']))")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert cause in done.stderr
