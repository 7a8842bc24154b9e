"""Radial and hoop components, graphs along lines, and exact solutions, against closed forms."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import gidcompat
from gidcompat import Conductor, GaussPoints, Material, Model, PostMesh, cli, plot
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.pictures.section import draw_section
from gidcompat.plot.scenes.build_scenes import scenes_of
from meshes import grid
from pictured import Reader, axes, results, square, words

RAY, ORIGIN = ((3, 4), (12, 16)), (0, 0)
A = 25 / 375  # Lamé's constant for radii 5 and 20, under a pressure of 1
LAME = {
    "stress:rr": lambda r: A * (1 - 400 / r**2),
    "stress:tt": lambda r: A * (1 + 400 / r**2),
    "stress:rt": lambda r: 0 * r,
    "stress:zz": lambda r: 0.6 * A + 0 * r,
    "displacement:r": lambda r: 1.3e-6 * A * (0.4 * r + 400 / r),
    "displacement:t": lambda r: 0 * r,
}


def curves(data, line, field, **keywords):
    """Distances, then the computed and any exact values."""
    lines = plot.along(data, line, field, ax=axes(), **keywords).lines
    drawn = [each for each in lines if not each.get_label().startswith("_")]
    return drawn[0].get_xdata(), *(each.get_ydata() for each in drawn)


def with_exact(model, *exact):
    """A solution of zeros, for a test that looks only at the exact curve."""
    nodes, analysis = model.mesh.node_count, model.analysis_type
    u, stress = (np.zeros((1, nodes, n)) for n in (model.components, len(analysis.stress_names)))
    return gidcompat.Solution(replace(model, exact=exact), u, stress, u, u, np.zeros(1), "average")


@pytest.fixture(scope="module")
def lame(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lame")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        cli.main(["sample", "lame", "-q"])
    path = folder / "lame.toml"
    path.write_text(path.read_text() + "\n[sections]\nwall = { line = [[5, 0], [20, 0]] }\n")
    return path, gidcompat.solve_adaptive(gidcompat.read(path), eta=0.2, element="T6")


@pytest.mark.parametrize("field", LAME)
def test_a_thick_cylinder_follows_lame(lame, field):
    distances, computed, exact = curves(lame[1], RAY, field, centre=ORIGIN)
    expected, scale = LAME[field](5 + distances), 1 if "stress" in field else 1e-5
    assert distances[[0, -1]] == pytest.approx([0, 15], abs=1e-3)
    assert_allclose(computed, expected, atol=0.01 * scale)
    assert_allclose(exact, expected, atol=1e-6 * scale)


def test_contours_of_hoop_stress_keep_their_values_on_the_deformed_shape(lame):
    ax = plot.contours(lame[1], "hoop", ax=axes(), centre=ORIGIN, edges=False)
    assert Reader(ax).shows(6, 8, LAME["stress:tt"](10), slack=0.01)
    sheared = results(square(), np.tile([0, 1, 0], (9, 1)), "Displacement", "Vector")
    ax = plot.contours(sheared, "ur", ax=axes(), centre=(-1, 0), magnify=50)
    assert "Smallest 0 at" in words(ax)


def test_a_section_shows_the_exact_normal_and_shear_stress(lame):
    draw_section(Canvas(ax := axes(), own=False), scenes_of(lame[1])[0], "wall")
    normal, shear = (each for each in ax.lines if each.get_label() == "exact")
    assert_allclose(normal.get_ydata(), LAME["stress:tt"](5 + normal.get_xdata()), atol=1e-6)
    assert_allclose(shear.get_ydata(), 0, atol=1e-6)


@pytest.mark.parametrize("ending", ["post.res", "flavia.res"])
def test_gid_results_take_a_centre_and_an_exact_solution(lame, ending, tmp_path):
    gidcompat.write(path := tmp_path / f"a.{ending}", lame[1].solution)
    gidcompat.write(path.with_suffix(".msh"), PostMesh.from_mesh(lame[1].solution.model.mesh))
    keywords = {"centre": ORIGIN, "exact": gidcompat.read(lame[0])}
    distances, *both = curves(gidcompat.read(path), "wall", "stress:tt", **keywords)
    assert_allclose(both, [LAME["stress:tt"](5 + distances)] * 2, atol=0.01)


def test_signs_about_a_centre_and_through_it():
    shear = results(square(), np.tile([3, 1, 2], (9, 1)), "Stress", "Matrix")
    diagonal, centre = ((0, 0), (1, 1)), (0.5, 0.5)
    for part, value in {"rr": 4, "tt": 0, "rt": -1}.items():
        assert_allclose(curves(shear, diagonal, part, centre=centre)[1], value, atol=1e-9)
    x, y = square().points.T
    spin = results(square(), np.column_stack([-y, x, 0 * x]), "Velocity", "Vector")
    distances, hoop = curves(spin, diagonal, "velocity:hoop", centre=ORIGIN)
    assert_allclose(hoop, distances, atol=1e-9)
    assert "Grey" not in words(plot.contours(shear, "rr", ax=axes(), centre=centre))


def test_gauss_points_are_not_smoothed_along_a_line():
    gauss = GaussPoints("four", "Quadrilateral", 4)
    data = results(square(cells=1), [1, 2, 3, 4], gauss=gauss)
    distances, values = curves(data, ((0, 0.9), (1, 0.9)), "T")
    assert {*values[distances < 0.49]} == {4}
    assert {*values[distances > 0.51]} == {3}


def test_the_exact_flux_beside_a_branch_cut_and_a_singular_point():
    def root(x, y):  # it has no value below y = 0
        return np.where(y > 0, np.hypot(x, y) ** 0.5 * np.cos(np.arctan2(y, x) / 2), np.nan)

    data = with_exact(Model(grid("T3", 4, 4), (Conductor(3, 3),), "scalar"), root)
    ax = plot.along(data, (ORIGIN, (1, 0)), "flux:r", ax=axes(), centre=ORIGIN)
    r, flux = ax.lines[1].get_data()
    assert np.isnan(flux[0])
    assert_allclose(flux[1:], -1.5 / r[1:] ** 0.5, rtol=1e-4)
    assert "not finite at (0, 0)" in words(ax)


@pytest.mark.parametrize("nodal", [False, True])
@pytest.mark.parametrize(
    "analysis, xx, zz",
    [("plane_stress", -4 / 3, 0), ("plane_strain", -2, -2), ("axisymmetric", -2, -2)],
)
def test_the_exact_stress_of_a_heated_body_that_cannot_move(analysis, xx, zz, nodal):
    mesh = grid("Q4", 2, 2)
    rise = gidcompat.Temperature(mesh.points[:, 0].copy() if nodal else lambda x, y: x)
    case = gidcompat.LoadCase(temperatures=(rise,))
    model = Model(mesh, (Material(100, 0.25, expansion=0.01),), analysis, load_cases=(case,))
    for part, factor in (("xx", xx), ("zz", zz)):
        x, _, exact = curves(with_exact(model, 0.0, 0.0), ((0, 0.3), (1, 0.3)), f"stress:{part}")
        assert_allclose(exact, factor * x, atol=1e-9)


def test_the_exact_hoop_stress_on_an_axis_of_revolution():
    model = Model(grid("T6", 2, 2), (Material(100, 0),), "axisymmetric")
    data = with_exact(model, lambda x, y: x * (1 + y), 0.0)
    y, _, exact = curves(data, (ORIGIN, (0, 1)), "stress:zz")
    assert_allclose(exact, 100 * (1 + y), rtol=1e-6)


def test_each_material_has_its_own_stress_in_a_results_file(work):
    solution = gidcompat.solve(gidcompat.read(work / "answers" / "bent-strip.toml"))
    gidcompat.write(path := work / "strip.post.res", solution)
    gidcompat.write(path.with_suffix(".msh"), PostMesh.from_mesh(solution.model.mesh))
    stored = gidcompat.read(path)
    for field in (None, "Von Mises stress", "stress:xx"):
        assert "Largest 200 at" in words(plot.contours(stored, field, ax=axes()))
    for data in (solution, stored):
        distances, xx = curves(data, ((5, 0), (5, 3)), "stress:xx")
        assert_allclose(xx[np.isclose(distances, 1)], [-200, -10], rtol=1e-6)
        assert_allclose(curves(data, ((2, 1), (8, 1)), "stress:xx")[1], -10, rtol=1e-6)
        assert_allclose(curves(data, ((8, 1), (2, 1)), "stress:xx")[1], -200, rtol=1e-6)
    plain = PostMesh.from_mesh(solution.model.mesh, np.array([1, 1]))
    with pytest.warns(gidcompat.GidCompatWarning, match="interfaces show their mean"):
        plot.contours(replace(stored, mesh=plain), ax=axes())


def test_the_command_draws_graphs_of_a_stored_run(lame, run, tmp_path):
    folder = run("adapt", lame[0], "--json").json["folder"]
    options = "--centre", 0, 0, "--along", 3, 4, 12, 16, "--exact", lame[0]
    picture = tmp_path / "a.svg"
    data = run("plot", folder, "--show", "stt", "ur", *options, "-o", picture, "--json").json
    assert data["pictures"] == ["stress:tt", "displacement:r"]
    assert Path(picture).read_text("utf-8").count("Largest difference from the exact") == 2
    assert "stress:rt" in run("plot", folder, "--list", "--centre", 0, 0).out
    assert "stress:rt" not in run("plot", folder, "--list").out


@pytest.mark.parametrize(
    "options, cause",
    [
        ("--show stress:rr", "needs a centre"),
        ("--centre nan 0", "two finite numbers"),
        ("--along 1 2 3", "two different points"),
        ("--along 1 2 1 2", "two different points"),
        ("--along wal", "no section 'wal'"),
        ("--along -9 -9 -1 -1", "misses the body"),
        ("--along wall --show directions", "cannot be drawn along a line"),
        ("--exact lame.toml", "goes with --along"),
    ],
)
def test_refusals(lame, run, options, cause):
    assert cause in run("plot", lame[0], *options.split()).err
    assert not lame[0].with_suffix(".png").exists()


def test_a_problem_on_a_given_mesh_keeps_its_exact_solution_when_remeshed():
    left, right = (gidcompat.Selection(sides=np.array([ends])) for ends in ((0, 3), (1, 2)))
    corners, sets = [ORIGIN, (2, 0), (2, 1), (0, 1)], {"left": left, "right": right}
    problem = gidcompat.Problem(
        gidcompat.Mesh.from_arrays(corners, [(0, 1, 2), (0, 2, 3)], sets=sets),
        (Conductor(lambda x, y: 1 + x, 1),),
        "scalar",
        supports=(gidcompat.Support("left", (0.0,)), gidcompat.Support("right", (np.log(3),))),
        exact=(lambda x, y: np.log(1 + x),),
    )
    run = gidcompat.solve_adaptive(problem, eta=3)
    assert run.best.number > 0
    _, computed, exact = curves(run, ((0, 0.5), (2, 0.5)), "flux:x")
    assert_allclose(exact, -1, rtol=1e-6)
    assert_allclose(computed, -1, rtol=0.1)
    x, _, exact = curves(run, ((0, 0.5), (2, 0.5)), "value")
    assert_allclose(exact, np.log(1 + x), atol=1e-9)
