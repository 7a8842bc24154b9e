"""Supports, loads, arrows and deformed shapes point the right way."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.quiver import Quiver

import gidcompat
from decks import DECK
from gidcompat import GidCompatError, LoadCase, Material, Model, Results, SideLoads, plot
from gidcompat.plot.pictures.load_symbols import tractions
from gidcompat.solver.equations.load_vectors import load_vectors
from meshes import KINDS, grid
from pictured import Reader, axes, result, results, square, words


@pytest.fixture
def model(tmp_path):
    (tmp_path / "deck.cal").write_text(DECK, encoding="utf-8")
    return gidcompat.read(tmp_path / "deck.cal")


def drawn(ax, kind):
    return [each for each in ax.collections if type(each) is kind]


def test_the_key_names_each_condition_of_the_chosen_case(model):
    first, second = (words(plot.mesh(model, ax=axes(), step=step)) for step in (None, 2))
    for phrase in ("Wind $ 2", "point load, 10.31", "prescribed displacement, -0.125", "spring"):
        assert phrase in first
    assert "Self weight" not in first
    assert "Self weight" in second
    assert "load per length, 2.236 to 5" in second
    assert "point load" not in second


def test_an_inclined_support_points_along_its_turned_axis(model):
    ax = plot.mesh(model, ax=axes())
    wedges = [path.vertices[:3] for each in drawn(ax, PolyCollection) for path in each.get_paths()]
    (wedge,) = [each for each in wedges if np.allclose(each[0], (1.5, 0))]
    x, y = wedge[0] - wedge[1:].mean(axis=0)
    assert np.degrees(np.arctan2(y, x)) == pytest.approx(120)


@pytest.mark.parametrize("kind", KINDS)
def test_drawn_loads_add_up_to_the_solvers(kind):
    mesh = grid(kind, 1, 2, lambda u, v: ((1 + u) * np.cos(v), (1 + u) * np.sin(v)))
    sides = mesh.sets["right"].sides
    sides = np.vstack([sides, sides[:, ::-1], sides])
    values = np.random.default_rng(1).normal(size=(6, 2, 2))
    loads = SideLoads(sides, np.arange(6) < 4, values)
    model = Model(mesh, (Material(1, 0),), load_cases=(LoadCase(side_loads=loads),))
    found = tractions(model, loads)
    points, forces = found.points.reshape(2, -1, 2), found.forces.reshape(2, -1, 2)
    lengths = np.linalg.norm(np.diff(points, axis=1), axis=2, keepdims=True)
    total = ((forces[:, 1:] + forces[:, :-1]) / 2 * lengths).sum(axis=(0, 1))
    assert total == pytest.approx(load_vectors(model)[0].sum(axis=0), abs=1e-3)


def test_numbers_are_the_files_own(model):
    ax = plot.mesh(model, ax=axes(), numbers=True)
    places = {text.get_text(): text.get_position() for text in ax.texts}
    assert places["40"] == (1.5, 1)
    assert places["7"] == pytest.approx((1, 1 / 3))


def test_too_many_numbers_are_refused_but_a_part_is_numbered():
    mesh, ax = square(cells=40), axes()
    with pytest.raises(GidCompatError, match="3281 numbers"):
        plot.mesh(mesh, ax=axes(), numbers=True)
    ax.set(xlim=(-0.01, 0.03), ylim=(-0.01, 0.03))
    assert sum(t.get_text().isdigit() for t in plot.mesh(mesh, ax=ax, numbers=True).texts) == 5
    assert ax.get_xlim() == (-0.01, 0.03)


def test_the_deformed_shape_is_magnified_by_the_stated_factor():
    mesh = square()
    data = results(mesh, mesh.points * (3e-4, 0), "Desplazamientos", "Vector")
    picture = Reader(plot.deformed(data, ax=axes()))
    assert "Displacements \N{MULTIPLICATION SIGN} 200;" in words(picture.ax)
    assert picture.shows(1.04, 0.3, 3e-4 * 1.04 / 1.06, slack=5e-6)
    assert (picture.colour(1.075, 0.3) == 255).all()


def test_a_flux_deforms_nothing_unless_it_is_named():
    mesh = square()
    data = results(mesh, mesh.points, "Flux", "Vector")
    with pytest.raises(GidCompatError, match="no picture 'deformed'"):
        plot.deformed(data, ax=axes())
    assert "Flux, deformed shape" in words(plot.deformed(data, "flux", ax=axes()))


def test_arrows_are_in_proportion():
    mesh = square()
    ax = plot.arrows(results(mesh, mesh.points @ [[0, 1], [-1, 0]], "V", "Vector"), ax=axes())
    (arrows,) = drawn(ax, Quiver)
    stretch = np.hypot(arrows.U, arrows.V).max() / np.sqrt(2)
    assert arrows.N == 8
    assert np.column_stack([arrows.V, -arrows.U]) == pytest.approx(stretch * arrows.XY)


def test_arrows_that_point_outwards_keep_their_heads():
    mesh = square()
    ax = plot.arrows(results(mesh, (mesh.points - 0.5) * (1, 0), "V", "Vector"))
    (arrows,) = drawn(ax, Quiver)
    assert all(ax.viewLim.contains(*tip) for tip in arrows.XY + np.c_[arrows.U, arrows.V])
    assert words(ax).count("0.5") == 1


def test_pure_shear_pulls_along_one_diagonal_and_pushes_along_the_other():
    mesh = square()
    ax = plot.directions(results(mesh, np.tile([0, 0, 1], (9, 1)), "Stress", "Matrix"), ax=axes())
    slopes = {}
    for lines in drawn(ax, LineCollection):
        (x, y), (red, _, blue, _) = (
            np.diff(lines.get_segments()[0], axis=0)[0],
            lines.get_color()[0],
        )
        slopes["red" if red > blue else "blue"] = y / x
    assert slopes == pytest.approx({"red": 1, "blue": -1})


def test_arrows_over_contours_keep_the_title_and_the_one_bar():
    mesh = square()
    data = Results((result(mesh, mesh.points[:, 0]), result(mesh, mesh.points, "q", "Vector")))
    data = replace(data, mesh=mesh)
    ax = plot.arrows(data, ax=plot.contours(data, ax=axes()))
    assert ax.get_title("left") == "T"
    assert "Largest 1 at" in words(ax)
    assert "Lengths are in proportion" in words(ax)
    assert len(ax.figure.axes) == 2


def test_a_slender_body_gets_a_slender_figure_that_holds_all_its_labels():
    for place, low, high in (
        (lambda u, v: (40 * u, v), 3, 8),
        (lambda u, v: (u, 40 * v), 0.2, 0.7),
    ):
        figure = plot.contours(grid("T3", 2, 2, place), "size").figure
        width, height = figure.get_size_inches()
        box = figure.get_tightbbox()
        assert low < width / height < high
        assert 0 < box.x0 < box.x1 < width
        assert 0 < box.y0 < box.y1 < height
