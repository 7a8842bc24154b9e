"""The colours, read back from the pixels, give the right values."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gidcompat
from gidcompat import GaussPoints, GidCompatWarning, PostBlock, PostMesh, Results, plot
from gidcompat.plot.drawing import colour_scales
from gidcompat.plot.scenes.gauss_cells import cells
from gidcompat.plot.scenes.sample_points import signed_areas
from gidcompat.samples.catalogue import SAMPLES
from gidcompat.solver.elements.reference import ELEMENTS
from lame import cylinder
from meshes import KINDS
from pictured import Reader, axes, result, results, square, words


def drawn(data, field=None, **options):
    return Reader(plot.contours(data, field, ax=axes(), edges=False, **options))


def test_the_cylinder_shows_lames_stresses():
    solution = gidcompat.solve(cylinder("Q8", 8), "spr")
    radii = np.hypot(*solution.model.mesh.points.T)
    inner, outer = radii.min(), radii.max()
    pressure = solution.loads[0, :, 0].sum() / inner / solution.model.materials[0].thickness
    mean = pressure * inner**2 / (outer**2 - inner**2)
    for field, sign in (("s1", 1), ("stress:principal-2", -1)):
        picture = drawn(solution, field)
        for r in (1.3 * inner, 2 * inner, 0.9 * outer):
            exact = mean * (1 + sign * outer**2 / r**2)
            assert picture.shows(0.6 * r, 0.8 * r, exact, slack=0.02 * pressure)
        assert (picture.colour(0.4 * inner, 0.4 * inner) == 255).all()
    assert picture.ax.get_aspect() == 1
    assert picture.bar.ax.get_ylabel().startswith("Lesser principal stress")


@pytest.mark.parametrize("kind", KINDS)
def test_values_between_nodes_follow_the_shape_functions(kind):
    field = {"T3": lambda x, y: x + 2 * y, "Q4": lambda x, y: x * y}.get(kind, lambda x, y: x * x)
    mesh = square(kind, 1)
    picture = drawn(results(mesh, field(*mesh.points.T)))
    for x, y in ((0.27, 0.81), (0.76, 0.33), (0.52, 0.47)):
        assert picture.shows(x, y, field(x, y), slack=0.012)


def test_a_nine_node_quadrilateral_is_whole_and_uses_its_centre():
    points = np.vstack([ELEMENTS["Q8"].nodes, (0, 0)])
    block = PostBlock("Quadrilateral", np.array([1]), np.arange(9)[None])
    mesh = PostMesh(points, np.arange(1, 10), (block,))
    picture = drawn(results(mesh, [0] * 8 + [1]))
    for x, y in ((0.5, -0.5), (-0.5, 0.5), (0.3, 0.2)):
        assert picture.shows(x, y, (1 - x * x) * (1 - y * y), slack=0.04)


@pytest.mark.parametrize(
    ("coordinates", "order"),
    [(None, [0, 1, 3, 2]), (((-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5), (0.5, 0.5)), [0, 1, 2, 3])],
)
def test_each_gauss_point_colours_its_own_quarter(coordinates, order):
    gauss = GaussPoints("four", "Quadrilateral", 4, coordinates)
    picture = drawn(results(square("Q4", 1), [0, 1, 2, 3], gauss=gauss))
    for (x, y), value in zip([(0.4, 0.4), (0.6, 0.4), (0.4, 0.6), (0.6, 0.6)], order, strict=True):
        assert picture.shows(x, y, value)


def test_gauss_points_of_unknown_place_are_averaged_and_said_to_be():
    picture = drawn(results(square("T3", 1), [0, 2, 4, 8], gauss=GaussPoints("g", "Triangle", 2)))
    assert picture.shows(0.9, 0.3, 1)
    assert "mean of its Gauss points" in words(picture.ax)


@given(st.sampled_from(KINDS), st.integers(1, 9), st.integers(0, 1000))
def test_cells_fill_their_element(kind, count, seed):
    element, random = ELEMENTS[kind], np.random.default_rng(seed)
    corners = element.nodes[: element.corner_count]
    points = random.dirichlet(np.ones(len(corners)), count) @ corners
    areas = [signed_areas(cell[None])[0] for cell in cells(element, points, smooth=True)]
    assert min(areas) > 0
    assert sum(areas) == pytest.approx(0.5 if element.is_triangle else 4)


def test_one_result_on_two_kinds_of_element_whose_ids_repeat():
    points = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (2, 0.0)])
    quad = PostBlock("Quadrilateral", np.array([1]), np.array([[0, 1, 2, 3]]))
    mesh = PostMesh(
        points, np.arange(1, 6), (quad, PostBlock("Triangle", quad.ids, np.array([[1, 4, 2]])))
    )
    parts = [(10, "Triangle"), (20, "Quadrilateral")]
    both = tuple(result(mesh, [v], gauss=GaussPoints(kind, kind, 1)) for v, kind in parts)
    picture = drawn(Results(both, mesh=mesh))
    assert picture.shows(1.15, 0.6, 10)
    assert picture.shows(0.2, 0.2, 20)


@pytest.mark.parametrize("lack", ["hole", "nan", "inf", "element"])
def test_missing_values_are_grey(lack):
    mesh = square()
    x = mesh.points[:, 0]
    data = {
        "hole": lambda: results(mesh, x[1:], ids=mesh.node_ids[1:]),
        "nan": lambda: results(mesh, [np.nan, *x[1:]]),
        "inf": lambda: results(mesh, [np.inf, *x[1:]]),
        "element": lambda: results(
            mesh, [0, 0.8, 1], gauss=GaussPoints("g", None, 1), ids=[2, 3, 4]
        ),
    }[lack]()
    picture = drawn(data)
    assert np.ptp(picture.colour(0.3, 0.3)) < 10
    assert picture.colour(0.3, 0.3).max() < 230
    assert picture.shows(0.8, 0.15, 0.8, slack=0.02)
    assert "Grey: no value" in words(picture.ax)


def test_elements_with_unplaced_nodes_are_left_out_with_a_warning():
    mesh = square()
    mesh.points[0] = np.nan
    with pytest.warns(GidCompatWarning, match="1 elements are left out"):
        assert "3 Q4 elements" in words(plot.mesh(mesh, ax=axes()))


def test_meshes_that_lie_on_one_another():
    mesh = square("T3")
    picture = drawn(results(replace(mesh, blocks=mesh.blocks * 2), mesh.points[:, 0]))
    assert picture.shows(0.62, 0.3, 0.62)


def test_signed_values_are_blue_and_red_about_zero():
    mesh = square()
    picture = drawn(results(mesh, 4 * mesh.points[:, 0] - 1))
    (r0, _, b0), zero, (r1, _, b1) = (picture.colour(x, 0.3) for x in (0.05, 0.26, 0.9))
    assert b0 > r0 + 30
    assert zero.min() > 225
    assert r1 > b1 + 60


def test_a_spike_is_cut_off_and_the_reader_is_told():
    mesh = square(cells=30)
    values = mesh.points[:, 0].copy()
    values[0] = 1000
    picture = drawn(results(mesh, values))
    low, high = picture.band(0.52, 0.5)
    assert low <= 0.52 <= high < low + 0.11
    assert picture.bar.extend == "max"
    assert "Largest 1000 at (0, 0). " in words(picture.ax)
    assert "cut off" in words(picture.ax)


def test_a_smooth_peak_stays_on_a_scale_that_cuts_off_a_spike():
    values = np.append(np.linspace(0, 1.004, 1000), 1000)
    scale = colour_scales.by_range(values, np.ones(1001), signed=False)
    assert 1.004 <= scale.levels[-1] < 1.3


def test_values_that_differ_by_rounding_on_a_level_get_one_colour():
    scale = colour_scales.between(0, 1, signed=False)
    assert np.ptp(scale.bands(0.5 + np.array([-1e-15, 0, 1e-15]))) == 0
    assert not scale.over(np.array([0, 1 + 1e-15])).above


def test_the_concentration_at_a_hole_is_not_cut_off():
    solution = gidcompat.solve(gidcompat.read(SAMPLES["hole-q4"].path))
    picture = drawn(solution)
    assert picture.bar.extend == "neither"
    assert picture.bar.norm.boundaries[-1] > 3


def test_limits():
    mesh = square()
    picture = drawn(results(mesh, mesh.points[:, 0]), limits=(0.23, 0.71))
    assert picture.bar.norm.boundaries[[0, -1]].tolist() == [0.23, 0.71]
    assert "below 0.23 is cyan; above 0.71 is magenta" in words(picture.ax)
    assert picture.colour(0.9, 0.3).tolist() == [230, 25, 155]


def test_rounding_in_a_uniform_field_is_not_drawn_as_contours():
    mesh = square()
    assert "Uniform: 5." in words(drawn(results(mesh, 5 + 1e-9 * mesh.points[:, 0])).ax)


@given(st.integers(-30, 30), st.floats(-3, 3), st.integers(0, 1000), st.booleans())
def test_a_scale_covers_ordinary_values_of_any_size(power, offset, seed, signed):
    values = (np.random.default_rng(seed).random(50) + offset) * 10.0**power
    scale = colour_scales.by_range(values, np.ones(50), signed).over(values)
    assert not (scale.below or scale.above)
    assert 8 <= len(scale.colours) <= 26
    assert 2 <= len(scale.ticks(8)) <= 9


def test_von_mises_of_a_full_tensor_counts_every_shear():
    mesh = square()
    tensor = np.tile([1, 2, 3, 4, 5, 6], (9, 1))  # xx yy zz xy yz xz
    exact = np.sqrt((1 + 1 + 4) / 2 + 3 * (16 + 25 + 36))
    ax = plot.contours(results(mesh, tensor, "Stress", "Matrix"), ax=axes())
    assert f"Uniform: {exact:.6g}." in words(ax)


def test_distortion_and_size_of_right_triangles():
    assert "Uniform: 2.41421." in words(plot.contours(square("T3"), "distortion", ax=axes()))
    assert "Uniform: 0.569036." in words(plot.contours(square("T3"), "size", ax=axes()))
