"""For each rule of the reconstruction, a case that goes wrong without it."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from gidcompat.adapt.outline.curve_fitting import fit_spline
from gidcompat.adapt.outline.file_precision import coordinate_noise
from gidcompat.adapt.outline.infer_supports import infer_supports
from gidcompat.adapt.outline.reconstruct import reconstruct_geometry
from gidcompat.adapt.outline.side_load_profiles import smooth_runs
from gidcompat.model.elements.element_sides import all_sides
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from lame import polar
from meshes import grid
from outlines import arc, fill, held, moved, node_at, nodes_of, polygon, rounded, straight


def shapes(mesh):
    geometry = reconstruct_geometry(Model(mesh, (Material(1.0, 0.3),))).problem.domain
    return Counter(type(curve.shape).__name__ for curve in geometry.curves)


def sine(sides):
    x = np.linspace(0, 2 * np.pi, sides + 1)
    return np.column_stack([x, np.sin(x)])


def test_a_spline_does_not_turn_rounding_into_curvature():
    points = sine(2000).round(4)
    fit = fit_spline(points, 1.5e-4)
    x, y = fit.shape.at(np.linspace(0.05, 0.95, 3000)).T
    assert np.abs(np.gradient(np.gradient(y, x), x) + np.sin(x)).max() < 0.5


def test_a_spline_of_few_digits_passes_through_its_nodes():
    points = sine(200).round(2)
    assert fit_spline(points, 1.5e-2).distances(points).max() < 1.5e-2


def test_the_round_dimensions_of_a_fine_mesh_are_not_taken_for_rounding():
    assert coordinate_noise([polygon([(0, 0), (1000, 0), (1000, 1000), (0, 1000)], 1000)]) < 1e-9


def test_rounding_is_allowed_for_after_a_mesh_is_turned():
    mesh = fill(arc((0.1234, 0.3217), 1, 7, 367, 100), decimals=4)
    assert shapes(moved(mesh, degrees=33)) == {"Arc": 1}


def test_a_hole_far_smaller_than_the_model_stays_round():
    hole = arc((0, 0), 1e-3, 0, 360, 12)
    mesh = fill(arc((0, 0), 400, 0, 360, 4), hole, holes=[(0, 0)], decimals=None)
    assert shapes(mesh) == {"Line": 4, "Arc": 1}


def test_noise_in_middle_nodes_does_not_make_a_polygon():
    mesh = grid("Q8", 2, 4, polar)
    sides = all_sides(mesh)
    mesh.points[sides.middle] = mesh.points[sides.nodes].mean(axis=1) + 1e-6 * np.sin(sides.nodes)
    assert shapes(mesh) == {"Line": 2, "Arc": 2}


def test_three_very_unequal_sides_are_no_arc():
    angles = np.radians([0, 40, 44, 60])
    top = 5 * np.column_stack([np.cos(angles), np.sin(angles)])
    assert shapes(fill(np.vstack([top, straight((0, 0), (5, 0), 2)]))) == {"Line": 5}


def test_a_shallow_kink_between_curved_sides_is_a_corner():
    def place(u, v):
        return 4 * u, v * (3 + 0.6 * abs(2 * u - 1) * (1 - abs(2 * u - 1)))

    assert shapes(grid("Q8", 2, 1, place)) == {"Line": 3, "Arc": 2}


def test_both_faces_of_a_slit_get_a_point_where_one_has_a_support():
    mesh = grid("Q4", 4, 2)
    nodes, below = mesh.blocks[0].nodes.copy(), np.arange(8) % 2 == 0
    on_slit = (mesh.points[:, 1] == 0.5) & (mesh.points[:, 0] < 0.5)
    twin = mesh.node_count - 1 + np.cumsum(on_slit)
    nodes[below] = np.where(on_slit[nodes[below]], twin[nodes[below]], nodes[below])
    slit = Mesh.from_arrays(np.vstack([mesh.points, mesh.points[on_slit]]), nodes)
    model = Model(slit, (Material(1.0, 0.3),), restraints=held([node_at(mesh, 0.25, 0.5)]))
    points = reconstruct_geometry(model).problem.domain.points
    assert (points == (0.25, 0.5)).all(axis=1).sum() == 2


def test_a_circle_cut_at_two_near_points_keeps_its_radius():
    mesh = fill(arc((0, 0), 1, 7, 367, 200), decimals=4)
    model = Model(mesh, (Material(1.0, 0.3),), restraints=held([20, 21], np.eye(2)))
    for curve in (curves := reconstruct_geometry(model).problem.domain.curves):
        assert np.hypot(*curve.shape.at(np.linspace(0, 1, 9)).T) == pytest.approx(1, abs=2e-4)
    assert len(curves) == 3


def supported_side_count(mesh, restraints):
    return sum(len(chosen.sides) for _, chosen in infer_supports(restraints, mesh))


@pytest.mark.parametrize(("angles", "sides"), [((30, 33), 1), ((0, 80), 0)])
def test_neighbouring_rollers_are_a_line_only_if_nearly_parallel(angles, sides):
    mesh = grid("T3", 2, 2)
    rollers = held(mesh.sets["bottom"].sides[0], (1, 0), angles=angles)
    assert supported_side_count(mesh, rollers) == sides


def test_a_pin_at_the_end_of_oblique_rollers_does_not_turn_them():
    mesh = grid("T3", 3, 1)
    rollers = held(nodes_of(mesh, mesh.sets["bottom"].sides), (1, 0), angles=30)
    fixed = rollers.fixed.copy()
    fixed[0] = True
    (line, _), _ = infer_supports(replace(rollers, fixed=fixed), mesh)
    assert line.angle == pytest.approx(30)


def test_three_inner_supports_round_a_corner_stay_points():
    mesh = grid("Q4", 4, 4)
    nodes = [node_at(mesh, *point) for point in ((0.25, 0.5), (0.5, 0.5), (0.5, 0.75))]
    assert supported_side_count(mesh, held(nodes)) == 0


def test_every_side_of_a_supported_patch_is_supported():
    mesh = grid("T3", 4, 4)
    nodes = np.flatnonzero((np.abs(mesh.points - 0.5) < 0.3).all(axis=1))
    assert supported_side_count(mesh, held(nodes)) == 16


def along(corners):
    """Values at corner nodes, as values at the start, middle and end of each side."""
    corners = np.asarray(corners, float)
    return np.stack([corners[:-1], (corners[:-1] + corners[1:]) / 2, corners[1:]], axis=1)


@pytest.mark.parametrize(
    ("last", "values"), [((2, 0), [0, 1, 0]), ((1, 1), [0, 1, 2])], ids=["kink", "corner"]
)
def test_a_varying_load_is_cut_at_a_kink_and_at_a_corner(last, values):
    runs = smooth_runs(along([(0, 0), (1, 0), last]), along(values)[..., None])
    assert list(runs) == [slice(0, 1), slice(1, 2)]


def test_a_coarse_arc_survives_being_rounded_and_then_turned():
    mesh = rounded(moved(grid("T3", 1, 4, polar), scale=0.1, degrees=10), 4)
    assert shapes(moved(mesh, degrees=33)) == {"Line": 2, "Arc": 2}
