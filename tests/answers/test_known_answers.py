"""Problems with known answers, through the commands. NG is NGSolve at order 5 to 7."""

import html
import re
from pathlib import Path

import pytest

from gidcompat import plot
from gidcompat.plot.drawing import panel_layout
from gidcompat.project.run_folder import load_run
from gidcompat.report import gallery
from pictured import Reader, axes, words


@pytest.fixture(autouse=True)
def among_the_problems(work, monkeypatch):
    monkeypatch.chdir(work / "answers")


@pytest.fixture
def small_report(monkeypatch):
    monkeypatch.setattr(panel_layout, "_DPI", 40)
    monkeypatch.setattr(gallery, "_MAX_DRAWN_ELEMENTS", 0)


def add(name, text):
    path = Path(f"{name}.toml")
    path.write_text(f"{path.read_text()}\n{text}\n")


def values(data):
    """By name, quantity and material. A material without a name is left out."""
    return {
        tuple(filter(None, (each["name"], each["quantity"], named(each)))): each["value"]
        for each in data["answers"]
    }


def named(answer):
    return answer["material"] != "material 1" and answer["material"]


def test_a_steel_plate_in_concrete_carries_its_own_stress(run):
    data = run("solve", "interface.toml", "--json").json
    found, largest = values(data), data["load_cases"][0]["largest_von_mises_stress"]
    for material, stress in (("steel", 210), ("concrete", 30)):
        assert found["peak", "von_mises", material] == pytest.approx(stress)
        assert found["face", "xx", material] == pytest.approx(stress)
    assert found["right", "rx"] == pytest.approx(210 * 10 + 30 * 290)
    assert (largest["value"], largest["material"]) == (pytest.approx(210), "steel")
    assert {tuple(each) for each in data["answers"]} == {
        ("name", "quantity", "case", "material", "at", "value", "error")
    }
    lines = run("solve", "interface.toml").out.splitlines()
    assert lines[0] == "Answers: Load case 1"
    assert lines[2].split()[:4] == ["steel", "von", "Mises", "210"]


def test_every_probe_on_an_interface_gives_both_sides(run):
    add("bent-strip", "[sections]\nacross = { line = [[5, -3], [5, 3]] }")
    found = values(run("solve", "bent-strip.toml", "--json").json)
    assert found["peak", "von_mises", "steel"] == pytest.approx(200)
    for probe, y in (("p", 1), ("q", 1), ("r", -1)):
        assert found[probe, "xx", "steel"] == pytest.approx(-200 * y)
        assert found[probe, "xx", "soft"] == pytest.approx(-10 * y)
    assert found["across", "M"] == pytest.approx(-(200 * 2 + 10 * 2 * 26) / 3)


def test_a_lined_pipe_has_lames_stress_and_no_singular_point(run):
    data = run("adapt", "sleeve.toml", "--eta", 0.5, "--element", "T6", "--json").json
    assert values(data)["peak", "von_mises", "steel"] == pytest.approx(300, rel=0.01)
    assert values(data)["steel_bore", "von_mises", "steel"] == pytest.approx(300, rel=0.01)
    assert data["singularities"] == []


def test_the_hoop_stress_jumps_at_an_inclusion(run):
    data = run("adapt", "inclusion.toml", "--eta", 0.1, "--element", "T6", "--json").json
    assert abs(values(data)["i", "yy", "a"]) == pytest.approx(3.205, rel=0.005)
    assert abs(values(data)["i", "yy", "b"]) == pytest.approx(1.627, rel=0.005)
    assert data["singularities"] == []


@pytest.mark.parametrize(
    "options, tolerance",
    [
        (("--eta", 0.5, "--element", "T6"), 0.02),
        (("--eta", 0.1, "--element", "T6", "--report"), 0.003),
        (("--accuracy", 0.1), 0.001),
    ],
)
def test_a_singular_corner_does_not_hide_the_hole_beside_it(run, small_report, options, tolerance):
    data = run("adapt", "hidden-peak.toml", *options, "--json").json
    assert values(data)["peak", "von_mises"] == pytest.approx(313.9, rel=tolerance)  # NG
    if "--report" in options:
        page = Path(data["folder"], "report.html").read_text("utf-8")
        assert f"{values(data)['peak', 'von_mises']:.6g}" in page
    stored = load_run(Path(data["folder"]))
    for field in ("von-mises", "xx"):
        ax = plot.contours(stored, field, ax=axes())
        caption = re.search(
            r"(?:Highest finite peak|Largest) (3\d\d)\S* (?:± \S+ )?at \(1", words(ax)
        )
        assert float(caption[1]) == pytest.approx(312, abs=7)
        assert Reader(ax).bar.norm.boundaries[-1] > float(caption[1])


def test_a_leaf_spring_has_no_finite_peak_but_a_usable_report(run, small_report):
    add("leaf", "[sections]\n'<b>half' = { line = [[100, 0], [100, 1]] }")
    outcome = run("adapt", "leaf.toml", "--eta", 1, "--element", "T6", "--report")
    assert "no finite peak" in outcome.out
    assert float(re.search(r"\n  xx +\S+ +(\S+)", outcome.out)[1]) == pytest.approx(60, rel=0.01)
    cells = re.search(r"<b>half(.*)", outcome.out)[1].split()
    assert cells == ["0", "0.1", "10"]  # N, V and M, by statics
    page = Path("leaf-adapted/report.html").read_text("utf-8")
    assert "<b>" not in page
    order = ["no finite peak", html.escape("<b>half"), *cells, "Von Mises stress", "<h2>Sections"]
    assert re.search("(?s)" + ".*".join(map(re.escape, order)), page[: page.index("<h2>Model")])


@pytest.mark.parametrize(
    "options, tolerance", [(("--accuracy", 1), 1e-3), (("--eta", 1, "--element", "T6"), 1e-6)]
)
def test_the_forces_on_a_leaf_spring_are_those_of_statics(run, options, tolerance):
    add("leaf", "[sections]\nhalf = { line = [[100, 0], [100, 1]] }")
    found = values(run("adapt", "leaf.toml", *options, "--json").json)
    assert [found["half", each] for each in "NVM"] == pytest.approx([0, 0.1, 10], abs=tolerance)


def test_the_crown_of_a_tunnel_lining_is_in_tension(run):
    found = values(run("adapt", "tunnel.toml", "--accuracy", 1, "--json").json)
    assert found["peak", "von_mises", "lining"] == pytest.approx(38.4e6, rel=0.005)  # NG
    assert found["crown_in", "xx", "lining"] == pytest.approx(18.4e6, rel=0.005)


def test_a_small_eta_does_not_vouch_for_a_tunnel_lining(run):
    outcome = run("adapt", "tunnel.toml", "--eta", 3)
    warning = re.search(r"the error is (\d+) % in lining.*--accuracy", outcome.err)
    assert int(warning[1]) == pytest.approx(78, abs=8)  # NG
    assert "These answers have no error bars" in outcome.out


def test_a_roller_that_meets_the_base_is_not_singular_and_eta_gives_no_bars(run):
    command = "adapt", "self-weight.toml", "--eta", 1, "--element", "T6"
    data = run(*command, "--json").json
    assert [point for point in data["singularities"] if point["y"] == -20] == []
    assert {each["error"] for each in data["answers"]} == {None}
    printed = run(*command)
    assert "`gidcompat adapt --accuracy PERCENT` gives them" in printed.out
    assert "% at probe 'd', since eta holds only for the body" in printed.err


def test_self_weight_does_not_drown_a_footing(run):
    data = run("adapt", "self-weight.toml", "--accuracy", 0.5, "--json").json
    assert values(data)["d", "xx"] == pytest.approx(-22.5, abs=0.1)  # NG
    assert [point for point in data["singularities"] if point["y"] == -20] == []


def test_iso_10211_passes_its_heat_flow_in_its_own_words(run):
    path = Path("iso10211.toml")
    data = run("adapt", path, "--eta", 1, "--element", "T6", "--json").json
    found = values(data)
    assert (found["int", "flow"], found["ext", "flow"]) == pytest.approx((9.5, -9.5), abs=0.02)
    assert (found["A", "u"], found["H", "u"]) == pytest.approx((7.1, 16.8), abs=0.1)
    assert (0.0015, 0.035) in [(point["x"], point["y"]) for point in data["singularities"]]
    (case,) = run("solve", path, "--json").json["load_cases"]
    assert case["sum_of_loads"] == case["sum_of_reactions"] == [0]
    for outcome in (run("solve", path), run("adapt", path, "--max-cycles", 0)):
        assert not re.search("stress|strain|sum of reactions", outcome.out + outcome.err)
    assert not re.search("STRESS|STRAIN|DISPLACEMENT", Path("iso10211.res").read_text())


@pytest.mark.parametrize("options", [(), ("--accuracy", 1)])
def test_the_discharge_under_a_sheet_pile(run, options):
    add("sheet-pile", "[sections]\nunder = { line = [[0, -5], [0, -10]] }")
    found = values(run("adapt", "sheet-pile.toml", *options, "--json").json)
    flows = [found[name, "flow"] for name in ("up", "under", "down")]
    assert flows == pytest.approx([2e-5, 2e-5, -2e-5], rel=0.01)


@pytest.mark.parametrize("options", [(), ("--accuracy", 5)])
def test_the_forces_on_the_pier_of_a_shear_wall(run, options):
    add("shear-wall", "[sections]\npier = { line = [[0, 1.5], [3, 1.5]] }")
    outcome = run("adapt", "shear-wall.toml", *options, "--json")
    found = values(outcome.json)
    assert outcome.err.count("singular") == 1
    forces = [found["pier", each] for each in "NVM"]
    assert forces == pytest.approx([189.8, 195.0, -624.2], rel=0.01)  # NG
    assert (found["base", "rx"], found["base", "ry"]) == pytest.approx((-400, 800))
