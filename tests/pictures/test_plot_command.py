"""``gidcompat plot`` on everything that it takes."""

import subprocess
import sys
import warnings
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import gidcompat
from decks import DECK
from gidcompat import GidCompatError, GidCompatWarning, Results, plot
from gidcompat.model.results.solution import von_mises
from gidcompat.plot.scenes.open_input import open_input
from pictured import axes, result, square, words

CORPUS = Path(__file__).parents[3] / "shared" / "corpus"
DISC = """
analysis = "plane_stress"
material = { young = 1e6, poisson = 0.3 }
points.top = [0, 1]
curves.base = { line = [[-1, 0], [1, 0]] }
curves.rim = { arc = [[1, 0], [-1, 0]], through = [0, 1] }
supports = [{ on = "base", ux = 0, uy = 0 }]
loads = [{ on = "top", force = [0, -1] }]
adapt = { eta = 5, strategy = "optimal", min_size = 0.1 }
"""


@pytest.fixture
def svg(run, work):
    """Plot, and give the outcome and all the words in the picture."""

    def svg(*arguments):
        outcome = run("plot", *arguments, "-o", "out.svg")
        assert outcome.status == 0, outcome.err
        texts = ElementTree.parse("out.svg").iter("{http://www.w3.org/2000/svg}text")
        return outcome, " ".join("".join(text.itertext()) for text in texts)

    return svg


def test_with_no_options_a_model_is_solved_and_only_the_picture_is_written(run, work):
    before = set(work.iterdir())
    outcome = run("plot", "cylinder", "--json")
    assert outcome.json == {"files": ["cylinder.png"], "pictures": ["mesh", "stress:von-mises"]}
    assert "solved cylinder.cal" in outcome.err
    assert set(work.iterdir()) - before == {work / "cylinder.png"}
    with Image.open("cylinder.png") as image:
        assert image.width > image.height > 1000


def test_stale_results_are_not_shown_as_the_models(run, svg):
    deck = Path("deck.cal")
    deck.write_text(DECK, encoding="utf-8")
    run("solve", deck)
    old = von_mises(gidcompat.solve(gidcompat.read(deck)).stresses[0]).max()
    deck.write_text(DECK.replace("40 10.0 -2.5", "40 900.0 -2.5"), encoding="utf-8")
    new = von_mises(gidcompat.solve(gidcompat.read(deck)).stresses[0]).max()
    outcome, text = svg(deck, "--show", "stress")
    assert f"Largest {new:.5g} " in text
    assert "deck.flavia.res" in outcome.err
    assert f"Largest {old:.5g} " in svg("deck.flavia.res", "--show", "von-mises", "--step", 1)[1]


def test_a_model_that_cannot_be_solved_still_shows_its_mesh(run, svg):
    free = DECK[: DECK.index("RESTRAINTS")] + DECK[DECK.index("LOADS") :]
    Path("free.cal").write_text(free, encoding="utf-8")
    outcome, text = svg("free.cal")
    assert "warning: there are no results to draw" in outcome.err
    assert "point load" in text
    assert run("plot", "free.cal", "--show", "stress").status == 2


def test_a_foreign_deck_shows_what_amg_finds(run, svg):
    found = run("amg", "foreign/cylinder.gid", "--eta", 5, "-o", "sizes.txt", "--json").json
    sizes = gidcompat.read("sizes.txt").sizes
    shown = ("mesh", "refinement", "desired size")
    _, text = svg("foreign/cylinder.gid", "--eta", 5, "--show", *shown)
    assert "unknown layout" in text
    assert f"Largest {found['max_refinement']:.5g} " in text
    assert f"Smallest {sizes.min():.5g} " in text
    assert f"Smallest {sizes.min():.5g} " in svg("sizes.txt")[1]


def test_the_optimal_strategy_shows_what_amg_finds(run, work):
    """Elements that are held at the minimum size count as 1."""
    Path("disc.toml").write_text(DISC, encoding="utf-8")
    run("solve", "disc.toml")
    found = run("amg", "disc.toml", "--json").json
    scene = open_input("disc.toml", None, None).for_pictures([]).scenes[0]
    errors, sizes = (
        scene.find(name).quantity.layers[0].values for name in ("refinement", "desired-size")
    )
    assert errors.max() == pytest.approx(found["max_refinement"], rel=1e-4)
    assert sizes.ravel() == pytest.approx(gidcompat.read("mesh.txt").sizes, rel=1e-3)


def test_a_window_that_misses_the_body_is_warned_of(svg):
    outcome, _ = svg("beam.cal", "--show", "mesh", "--window", 30, 0, 40, 1)
    assert "misses the body, which lies within (0, 0) to (10, 0.5)" in outcome.err


def test_a_foreign_deck_with_another_meshs_results_is_refused(run, work):
    Path("foreign/ring.gid/ring.flavia.res").replace("foreign/cylinder.gid/cylinder.flavia.res")
    outcome = run("plot", "foreign/cylinder.gid", "--show", "stress")
    assert outcome.status == 2
    assert "another mesh" in outcome.err


def test_a_scalar_run(run, svg):
    run("sample", "l-shape")
    run("adapt", "l-shape.toml", "--eta", 10, "-o", "run")
    _, text = svg("run", "--show", "Mesh", "flux", "convergence")
    for phrase in ("prescribed value", "singular", "ideal slope, \N{MINUS SIGN}0.5"):
        assert phrase in text


@pytest.mark.parametrize("name", ["bracket.m", "cook.inp", "cook.geo", "cook.msh", "lplate.dat"])
def test_other_formats_are_listed(run, work, name):
    listed = run("plot", name, "--list", "--json").json["pictures"]
    assert "distortion" in listed
    assert ("stress:xx" in listed) == name.endswith((".m", ".inp"))


def test_steps_and_names_of_gid_results(run, svg):
    mesh, name = square(), r"cost $\nonsense{ $ <b> &"
    x = mesh.points[:, 0]
    steps = [result(mesh, x * step, name, step=step) for step in (0.5, 2)]
    early = result(mesh, x + 7, "Early", step=0.5)
    gidcompat.write("heat.post.res", Results((*steps, early)))
    gidcompat.write("other.post.msh", mesh)
    assert "--mesh" in run("plot", "heat").err
    text = svg("heat", "--mesh", "other.post.msh", "--show", name, "early", "--limits", "-1e1", 9)[
        1
    ]
    assert f"{name} \N{EN DASH} step 2 " in text
    assert "Early \N{EN DASH} step 0.5 " in text
    outcome = run("plot", "heat", "--mesh", "other.post.msh", "--step", 1)
    assert "no load case or step 1; choose from 0.5, 2" in outcome.err


def test_the_default_passes_over_a_result_that_is_all_nan():
    mesh = square()
    data = Results((result(mesh, [np.nan] * 9, "Bad"), result(mesh, [1] * 9, "Good")), mesh=mesh)
    assert plot.contours(data, ax=axes()).get_title("left") == "Good"
    assert plot.fields(data) == ["Bad", "Good", "distortion", "size"]
    with pytest.raises(GidCompatError, match="'Bad' has no finite value"):
        plot.contours(data, "bad", ax=axes())


def test_a_pdf_and_a_title_that_the_font_lacks(run, work):
    Path("deck.cal").write_text(DECK.replace("Façade", "柱と梁"), encoding="utf-8")
    outcome = run("plot", "deck.cal", "--numbers", "-o", "new/Deck.PDF")
    assert Path("new/Deck.PDF").read_bytes().startswith(b"%PDF")
    assert outcome.err.count("warning") == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-o beam.cal", "must end in .png, .svg or .pdf"),
        ("--show stres", "did you mean 'stress'?"),
        ("--show stress:xz", "'stress:xy'"),
        ("--show convergence", "only an adaptive run"),
        ("--step 2", "no load case or step 2"),
        ("--limits 2 1", "the lower first"),
        ("--limits nan 1", "finite"),
        ("--window 0 0 0 1", "lower left"),
        ("--magnify inf", "cannot be magnified"),
        ("--show refinement --eta 0", "eta is 0"),
        ("--show stress --numbers", "--show mesh"),
        ("--mesh ring.cal", "has its own mesh"),
    ],
)
def test_bad_requests_write_nothing(run, work, arguments, cause):
    before = set(work.iterdir())
    outcome = run("plot", "beam.cal", *arguments.split())
    assert outcome.status == 2
    assert cause in outcome.err
    assert set(work.iterdir()) == before


def test_the_input_is_not_overwritten(run, work):
    Path("beam.cal").rename("beam.png")
    assert "overwrite an input" in run("plot", "beam.png").err


def test_3d_is_refused_and_nearly_flat_is_drawn_from_above():
    mesh = square()

    def tilted(z):
        return replace(mesh, points=mesh.points @ [[1, 0, z], [0, 1, 0]])

    with pytest.raises(GidCompatError, match="3D mesh"):
        plot.mesh(tilted(0.5), ax=axes())
    with pytest.warns(GidCompatWarning, match="from above"):
        plot.mesh(tilted(0.005), ax=axes())


def test_pyplot_is_never_loaded_and_no_setting_changes(work):
    code = """
import sys, matplotlib
from gidcompat.cli import main
settings = lambda: list(dict.items(matplotlib.rcParams))  # reading "backend" would load pyplot
before = settings()
assert main(["plot", "beam.cal", "--show", "mesh"]) == 0
assert "matplotlib.pyplot" not in sys.modules and settings() == before
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.skipif(not CORPUS.is_dir(), reason="no corpus of other solvers' files")
def test_other_solvers_files():
    refusals, drawn = ("3D mesh", "no mesh of the same name", "finite numbers"), 0
    for path in sorted(CORPUS.glob("*/*")):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GidCompatWarning)
            data = gidcompat.read(path)
            try:
                ax = (plot.contours if isinstance(data, Results) else plot.mesh)(data, ax=axes())
            except GidCompatError as error:
                assert any(each in str(error) for each in refusals), error
                continue
        assert any(each in words(ax) for each in ("Largest", "Uniform", "element")), path
        drawn += 1
    assert drawn >= 30
