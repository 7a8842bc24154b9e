"""The report: what it says, and how it works in a browser."""

import html
import io
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image

from gidcompat import plot
from gidcompat.cli import main
from gidcompat.plot.drawing import panel_layout
from gidcompat.plot.scenes.build_scenes import scenes_of
from gidcompat.plot.scenes.open_input import open_input
from gidcompat.plot.scenes.singular_zones import singularity_at
from gidcompat.project.run_folder import load_run
from gidcompat.report import gallery, tables
from gidcompat.report.palette_png import compressed
from gidcompat.solver.probes import probe
from pictured import Reader, axes, words

TITLE = "</title><script>window.hit = 1</script> {{ 7 * 7 }} $x^$"
CASE = "<img src=missing onerror='window.hit=1'>"
BEAM = f"""
title = "{TITLE}"
analysis = "plane_stress"
element = "T6"
material = {{ young = 1e6, poisson = 0 }}
points = {{ pin = [0, 0], roller = [10, 0], middle = [5, 1] }}
curves.outline = {{ rectangle = [[0, 0], [10, 1]] }}
curves.top = {{ line = [[0, 1], [10, 1]] }}
supports = [{{ on = "pin", ux = 0, uy = 0 }}, {{ on = "roller", uy = 0 }}]
loads = [
    {{ on = "top", line_load = [0, -1], case = "{CASE}" }},
    {{ on = "middle", force = [0, -0.1], case = "light" }},
]
probes = {{ "<i>soffit" = [5, 0] }}
"""
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")


@pytest.fixture(scope="module", autouse=True)
def coarse():
    """A report holds a dozen pictures, and none is read here pixel by pixel."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(panel_layout, "_DPI", 64)
        yield


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A run of two load cases, with room in its report for only some of the fields."""
    model = tmp_path_factory.mktemp("report") / "beam.toml"
    model.write_text(BEAM, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gallery, "_MAX_DRAWN_ELEMENTS", 0)
        assert main(["adapt", str(model), "--eta", "3", "--report", "--quiet"]) == 0
    return model.with_name("beam-adapted")


@pytest.fixture(scope="module")
def beam(folder):
    return load_run(folder)


def text_of(path):
    page = re.sub(r"(?s)<(style|script)>.*?</\1>", "", path.read_text(encoding="utf-8"))
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def test_the_verdict_and_the_answers_come_first_and_then_the_rest_in_order(folder, beam):
    parts = [
        "Reached eta 3 %",
        f"Answers: {CASE} peak in",
        "Answers: light",
        "point support",
        "Von Mises stress",
        "Some fields or load cases are left out",
        f"Elements {beam.best.elements} ",
        "Largest displacement",
        "Largest von Mises stress",
        "Plane stress, with 2 load cases",
        f"{CASE} (0, -10) (0, 10)",
        f"0 {beam.cycles[0].elements} {beam.cycles[0].nodes} ",
        "probe <i>soffit",
    ]
    assert re.search(".*".join(map(re.escape, parts)), text_of(folder / "report.html"))


def test_peaks_are_those_of_beam_theory_and_a_singular_one_is_flagged(beam):
    sag, singular, elsewhere = tables.peaks(beam, scenes_of(beam))

    # The pins sink into the beam, so beam theory holds only from a section clear of them.
    def theory(x):
        return x * (10**3 - 20 * x**2 + x**3) / 24 / (1e6 / 12) + x * (10 - x) / 2 / (5 / 6 * 5e5)

    slide, drop = probe(beam.solution, np.array([(1.5, 0.5)]))[0][0, 0]
    assert sag.value == pytest.approx(np.hypot(slide, theory(5) - theory(1.5) - drop), rel=0.01)
    assert not sag.warning  # the point load there belongs to the other case
    assert "singular" in singular.warning
    assert elsewhere.value == pytest.approx(10**2 / 8 * 6, rel=0.02)
    assert elsewhere.where.endswith(CASE)


def test_singular_points_do_not_set_the_colour_scale(beam):
    caption = words(plot.contours(beam, ax=axes()))
    assert "singular, so this value means nothing" in caption
    assert "above 80 is magenta" in caption
    assert re.search(r"Highest finite peak 7[45]\.", caption)


def test_the_whole_zone_that_was_not_refined_counts_as_singular(beam):
    scene = scenes_of(beam)[0]
    pin = min(scene.singularities, key=lambda each: each.x)
    wide = replace(pin, min_size=0.1)
    assert not singularity_at(np.array([0.4, 0]), scene.body, [pin])
    assert singularity_at(np.array([0.4, 0]), scene.body, [wide])
    assert not singularity_at(np.array([0.6, 0]), scene.body, [wide])


def test_symbols_flag_a_singular_peak(beam):
    caption = words(plot.directions(beam, ax=axes()))
    assert re.search(r"largest in view is [\d.]+: singular", caption)


def test_a_run_judged_at_another_eta_still_knows_its_singular_points(folder, beam):
    assert "(eta 1 %" in words(plot.contours(beam, "refinement", eta=1, ax=axes()))
    scene = open_input(folder, None, 1).scenes[0]
    assert scene.singularities
    assert "convergence" in scene.names


def test_in_a_run_a_peak_that_is_not_singular_stays_on_the_scale(beam):
    stresses = beam.solution.stresses.copy()
    stresses[0, np.hypot(*(beam.best.mesh.points - (5, 0)).T).argmin()] = (700, 0, 0, 0)
    peaked = replace(beam, solution=replace(beam.solution, stresses=stresses), answers=())
    picture = Reader(plot.contours(peaked, ax=axes()))
    assert picture.bar.norm.boundaries[-1] >= 700
    assert "700 at (5, 0)" in words(picture.ax)


def test_the_ideal_slope_of_quadratic_elements(beam):
    cycles, ideal, tolerance = plot.convergence(beam, ax=axes()).lines
    run, rise = np.diff(np.log(ideal.get_xydata()), axis=0)[0]
    assert rise / run == pytest.approx(-1)
    assert cycles.get_xydata().tolist() == [[c.elements, c.error_percent] for c in beam.cycles]
    assert tolerance.get_ydata()[0] == 3


def test_a_run_with_no_error_has_a_convergence_plot(beam):
    exact = replace(beam.cycles[0], error_percent=0.0)
    ax = plot.convergence(replace(beam, cycles=(exact,), best=exact), ax=axes())
    assert "The estimated error is 0 in cycle 0." in words(ax)


def test_the_command_reports_a_scalar_run_that_fell_short(run, work):
    run("sample", "l-shape")
    assert run("adapt", "l-shape.toml", "--max-cycles", 0, "-o", "run").status == 1
    outcome = run("report", "run", "--json")
    assert outcome.json == {"files": [str(Path("run/report.html"))], "converged": False}
    text = text_of(Path("run/report.html"))
    for phrase in ("Did not reach eta 2 %", "Largest value 1.2599 at (-1, 1)", "Flux arrows"):
        assert phrase in text
    assert "left out" not in text


def test_refusals(run, work, folder):
    assert "not the folder of an adaptive run" in run("report", "springs").err
    assert "no such folder" in run("report", "absent").err
    assert "must end in .html" in run("report", folder, "-o", folder / "history.json").err


def test_images_keep_every_band_and_shrink_to_their_allowance():
    random = np.random.default_rng(0)
    pixels = random.integers(0, 256, (300, 300, 3), dtype=np.uint8)
    pixels[:96, :30] = colormaps["viridis"](np.linspace(0, 1, 48), bytes=True)[:, None, :3].repeat(
        2, 0
    )
    whole = compressed(Image.fromarray(pixels), 10**6)
    assert (np.asarray(Image.open(io.BytesIO(whole)).convert("RGB")) == pixels)[:96, :30].all()
    assert len(compressed(Image.fromarray(pixels), len(whole) // 2)) <= len(whole) // 2


@pytest.fixture
def page():
    sync_playwright = pytest.importorskip("playwright.sync_api").sync_playwright

    with sync_playwright() as playwright:
        found = map(shutil.which, (*BROWSERS, playwright.chromium.executable_path))
        if not (path := next(filter(None, found), None)):
            pytest.skip("no Chromium browser is installed")
        yield playwright.chromium.launch(executable_path=path).new_page()


def test_in_a_browser(page, folder, beam, tmp_path):
    alone = Path(shutil.copy(folder / "report.html", tmp_path)).as_uri()
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", errors.append)
    page.on("console", errors.append)  # where a request that the page's policy stopped would show
    page.goto(alone)

    def shown(section):
        """The one picture that can be seen there."""
        image = page.locator(f"#{section} img:visible")
        assert image.evaluate("image => image.naturalWidth") > 500
        return image.get_attribute("src")

    assert page.inner_text("h1") == TITLE
    meshes = set()
    page.focus("#cycle")
    page.keyboard.press("Home")
    for cycle in beam.cycles:
        assert f"{cycle.elements} elements" in page.locator("output:visible").inner_text()
        meshes.add(shown("meshes"))
        page.keyboard.press("ArrowRight")
    assert len(meshes) == len(beam.cycles) > 1

    fields, loads = set(), set()
    labels = page.locator("#field option").all_inner_texts()
    for case in range(2):
        page.select_option("#case", index=case)
        loads.add(shown("model"))
        for label in labels:
            page.select_option("#field", label=label)
            fields.add(shown("results"))
    assert len(loads) == 2
    assert len(fields) == 2 * len(labels) - 2  # distortion and desired size serve both cases
    assert page.evaluate("window.hit") is None
    assert [url for url in requests if not url.startswith("data:")] == [alone]
    assert not errors
