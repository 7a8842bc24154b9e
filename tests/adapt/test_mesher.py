"""The mesher: valid, well-shaped meshes of the size asked for, or a clear refusal."""

import numpy as np
import pytest

from drawings import Drawing, cracked_square, rectangle
from gidcompat import Material, Mesh, ModelError, Problem, SizeField
from gidcompat.adapt.meshing.delaunay.libraries import LIBRARIES, VARIABLE
from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.adapt.meshing.raise_degree import raise_degree
from gidcompat.model.curves.curve_shapes import Arc
from gidcompat.model.elements.element_quality import distortion, element_sizes
from gidcompat.model.elements.element_sides import all_sides
from gidcompat.model.geometry import VOID, Curve
from gidcompat.model.results.size_field import HEIGHT_PER_SIDE
from gidcompat.solver.checks.model_checks import check_mesh
from gidcompat.solver.elements.batches import batches, determinants
from gidcompat.solver.elements.reference import ELEMENTS
from meshes import grid

BOTH_LIBRARIES = pytest.mark.parametrize("library", LIBRARIES, indirect=True)


@pytest.fixture
def library(request, monkeypatch):
    monkeypatch.setenv(VARIABLE, pytest.importorskip(request.param).__name__)


def meshed(drawing, size=None, element="T3"):
    mesh, binding = Mesher.of(Problem(drawing.geometry(size), (Material(1, 0),)), element).first()
    check_mesh(mesh)
    assert (mesh.signed_areas > 0).all()
    faces = [VOID in (curve.left, curve.right) for curve in binding.geometry.curves]
    assert all_sides(mesh).on_boundary.sum() == np.array(faces)[binding.curves].sum()
    return mesh, binding


def curved_area(mesh):
    rule = ELEMENTS[mesh.blocks[0].kind].product_rule
    return sum((rule.weights @ determinants(b.jacobians(rule.points))).sum() for b in batches(mesh))


def curved_slit():
    drawing = rectangle(4, 4).point(3, 2).point(1, 2)
    return drawing.arc(4, 5, (2, 2), 180).arc(5, 4, (2, 2), -180)


AWKWARD = {
    "thin strip": (rectangle(100, 0.1), 10),
    "thin ring": (Drawing().circle(0, 0, 1, 0, VOID).circle(0, 0, 0.995), np.pi * 0.009975),
    "pinhole": (rectangle().circle(0.3, 0.3, 1e-4), 1),
    "thin ligament": (rectangle().circle(0.5, 0.201, 0.2), 1 - np.pi * 0.04),
    "short side": (Drawing().polygon((0, 0), (1, 0), (1, 1 - 1e-5), (1 - 1e-5, 1), (0, 1)), 1),
    "wedge": (Drawing().polygon((0, 0), (1, -0.125), (1, 0.125)), 0.125),
    "slit": (cracked_square(), 4),
    "inner slit": (rectangle().polygon((0.4, 0.5), (0.6, 0.5)), 1),
    "curved slit": (curved_slit(), 16),
    "inclusion": (rectangle().circle(0.5, 0.5, 0.3, inside=1), 1),
    "island": (
        rectangle().circle(0.5, 0.5, 0.3).circle(0.5, 0.5, 0.29, 1, VOID),
        1 - 0.0059 * np.pi,
    ),
    "inner point": (rectangle().point(0.5, 0.001), 1),
    "inner line": (rectangle().point(0.2, 0.3).point(0.7, 0.6).line(4, 5, 0, 0), 1),
}


@pytest.mark.parametrize(
    ("element", "library"),
    [("T3", "triangle"), ("T6", "triangle"), ("T6", "pythoncdt")],
    indirect=["library"],
)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_geometry_is_kept_and_well_shaped(name, element, library):
    drawing, area = AWKWARD[name]
    mesh, binding = meshed(drawing, element=element)
    assert mesh.signed_areas.sum() == pytest.approx(area, rel=5e-3)
    assert distortion(mesh).max() <= 5
    np.testing.assert_array_equal(mesh.points[binding.point_nodes], drawing.points)


@pytest.mark.parametrize("seed", range(15))
def test_random_stars_with_random_sizes(seed):
    random = np.random.default_rng(seed)
    count = random.integers(5, 14)
    angles = (np.arange(count) + random.uniform(0, 0.5, count)) * 2 * np.pi / count
    corners = random.uniform(0.7, 1.2, (count, 1)) * np.column_stack(
        [np.cos(angles), np.sin(angles)]
    )
    geometry = Drawing().polygon(*corners).geometry()
    background = grid("Q4", 8, 8, lambda u, v: (3 * u - 1.5, 3 * v - 1.5))
    field = SizeField(background, 10 ** random.uniform(-2, 0, background.node_count), True)
    mesh, _ = Mesher.of(Problem(geometry, (Material(1, 0),))).remesh(field)
    (x, y), (next_x, next_y) = corners.T, np.roll(corners, -1, axis=0).T
    assert mesh.signed_areas.sum() == pytest.approx((x * next_y - y * next_x).sum() / 2)
    assert mesh.signed_areas.min() > 0
    assert distortion(mesh).max() <= 5


@pytest.mark.parametrize("size", [None, 0.005])
@pytest.mark.parametrize("rise", [0.01, 0.03, 0.1, 0.2])
@BOTH_LIBRARIES
def test_a_needle_of_a_wedge_spoils_only_its_tip(rise, size, library):
    mesh, _ = meshed(Drawing().polygon((0, 0), (1, 0), (1, rise)), size)
    assert mesh.signed_areas.sum() == pytest.approx(rise / 2)
    bad = mesh.points[mesh.blocks[0].nodes[distortion(mesh) > 5]]
    assert (bad[..., 0].min(axis=1) == 0).all()


@pytest.mark.parametrize("size", [0.5, 1.5, 3.0])
@pytest.mark.parametrize("reach", [3.1, 6.2])
def test_a_wedges_tip_is_little_worse_than_its_angle_demands(reach, size):
    angle = np.radians(7)
    x, y = reach * np.cos(angle), reach * np.sin(angle)
    mesh, _ = meshed(Drawing().polygon((0, 0), (10, 0), (16, 0), (16, 6), (x, 6), (x, y)), size)
    sine = np.sin(angle / 2)
    assert distortion(mesh).max() < 1.3 / (2 * sine * (1 - sine))


@BOTH_LIBRARIES
def test_a_cusp_spoils_only_its_tip(library):
    mesh, _ = meshed(
        Drawing().point(0, 0).point(1, 0).point(1, 1).line(0, 1).line(1, 2).arc(2, 0, (0, 1), -90)
    )
    assert mesh.signed_areas.sum() == pytest.approx(1 - np.pi / 4, rel=0.01)
    assert (distortion(mesh) > 5).sum() == 2


def test_only_the_body_counts_towards_the_element_limit():
    box = Mesh.from_arrays([(-99, -99), (99, -99), (99, 99), (-99, 99)], [(0, 1, 2, 3)])
    field = SizeField(box, np.array([0.05 * HEIGHT_PER_SIDE]))
    mesh, _ = Mesher(rectangle().geometry(), max_elements=1000).remesh(field)
    assert mesh.element_count == pytest.approx(400 / (np.sqrt(3) / 4), rel=0.04)
    with pytest.raises(ModelError, match="about 924 elements"):
        Mesher(rectangle().geometry(), max_elements=900).remesh(field)


@pytest.mark.parametrize("name", ["thin strip", "thin ring"])
def test_a_thin_member_is_counted_by_its_sides(name):
    geometry = AWKWARD[name][0].geometry()
    made = Mesher(geometry).first()[0].element_count
    with pytest.raises(ModelError, match="the geometry alone needs more, and is finest near"):
        Mesher(geometry, max_elements=int(0.8 * made)).first()
    Mesher(geometry, max_elements=made).first()


def test_a_size_beyond_floating_point_is_raised_to_what_it_can_hold():
    field = SizeField(grid("T3", 1, 1), np.array([1e-300, 1, 1, 1]), on_nodes=True)
    mesh, _ = Mesher(rectangle().geometry()).remesh(field)
    check_mesh(mesh)
    assert 1e-8 < element_sizes(mesh).min() < 1e-7


@BOTH_LIBRARIES
def test_sizes_follow_a_coarse_background_mesh(library):
    background = Mesh.from_arrays([(0, 0), (1, 0), (1, 1), (0, 1)], [(0, 1, 2), (0, 3, 2)])
    sizes = np.array([0.01, 0.1, 0.1, 0.01])
    field = SizeField(background, sizes * HEIGHT_PER_SIDE, on_nodes=True)
    mesh, _ = Mesher(rectangle().geometry()).remesh(field)
    wanted = 0.01 + 0.09 * mesh.points[mesh.blocks[0].nodes].mean(axis=1)[:, 0]
    assert np.mean(element_sizes(mesh) / wanted) == pytest.approx(1, abs=0.03)
    assert mesh.element_count == pytest.approx(1000 / (np.sqrt(3) / 4), rel=0.04)
    assert distortion(mesh).mean() < 2.1


def test_middle_nodes_lie_on_the_true_circle():
    mesh, _ = meshed(Drawing().circle(1, 2, 3, 0, VOID), element="T6")
    sides = all_sides(mesh)
    rim = sides[sides.on_boundary]
    radii = np.hypot(*(mesh.points[np.union1d(rim.nodes, rim.middle)] - (1, 2)).T)
    np.testing.assert_allclose(radii, 3, rtol=1e-14)


@BOTH_LIBRARIES
def test_regions_keep_their_materials(library):
    geometry = rectangle().circle(0.5, 0.5, 0.3, inside=1).geometry(materials=(1, 0))
    mesh, _ = Mesher(geometry).first()
    centres = mesh.points[mesh.blocks[0].nodes].mean(axis=1)
    np.testing.assert_array_equal(mesh.materials, np.hypot(*(centres - 0.5).T) > 0.3)


@pytest.mark.parametrize(
    ("drawing", "cause"),
    [
        (Drawing().polygon((0, 0), (1, 1), (1, 0), (0, 1.3)), "cross or touch"),
        (rectangle().circle(0.9, 0.5, 0.2), "cross or touch"),
        (rectangle().circle(3, 0.5, 0.2), "a hole lies outside"),
        (rectangle().circle(0.5, 0.5, 0.2, 1, VOID), "regions overlap"),
        (rectangle().point(2, 2), r"\(2, 2\) lies outside"),
        (rectangle().point(0.5, 0.5).point(0.5, 0.5), "lie on each other"),
        (rectangle().point(0, 0), "outside|touch"),
        (Drawing().polygon((0, 0), (1, 0), (1, 0), (0, 1)), "has no length"),
        (Drawing().point(0, 0).point(1, 0).point(0, 1).line(0, 1).line(1, 2), "no area"),
        (Drawing().polygon((0, 0), (1, 0), (2, 0)), "regions overlap"),
        (Drawing().polygon((0, 0), (1, 0), (np.nan, 1)), "not a finite number"),
    ],
)
@BOTH_LIBRARIES
def test_impossible_geometry_is_refused(drawing, cause, library):
    with pytest.raises(ModelError, match=cause):
        Mesher(drawing.geometry()).first()


def test_too_fine_a_size_is_refused_with_the_count():
    with pytest.raises(ModelError, match=r"about 23\d{7} elements"):
        Mesher(rectangle().geometry(size=1e-4)).first()


@pytest.mark.parametrize("element", ["T3", "T6"])
def test_a_large_mesh_made_by_splitting_keeps_its_size_and_curves(element):
    mesh, binding = meshed(rectangle().circle(0.5, 0.5, 0.3, inside=1), 0.015, element)
    assert mesh.element_count == pytest.approx(1 / 0.015**2 / (np.sqrt(3) / 4), rel=0.04)
    radii = np.hypot(*(mesh.points[mesh.sets["c4"].sides] - 0.5).T)
    np.testing.assert_allclose(radii, 0.3, rtol=1e-13)
    inclusion = mesh.signed_areas[binding.regions == 1].sum()
    assert inclusion == pytest.approx(np.pi * 0.09, rel=1e-3)


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("ratio", [15, 26, 100, 1000])
def test_a_slender_ellipse_keeps_its_area_in_every_degree(ratio, start):
    hole = Arc((1, 0.5), (0.2, 0.2 / ratio), start, 2 * np.pi, tilt=0.7)
    drawing = rectangle(2, 1).point(*hole.at(np.zeros(1))[0])
    drawing.curves.append(Curve(hole, 4, 4, VOID, 0))
    mesh, binding = Mesher(drawing.geometry()).uniform(30, None)
    area = np.pi * 0.04 / ratio
    assert 2 - mesh.signed_areas.sum() == pytest.approx(area, rel=0.02)
    for degree in (2, 3, 4, 5):
        raised = raise_degree(mesh, binding, degree)
        check_mesh(raised)
        assert 2 - curved_area(raised) == pytest.approx(area, rel=1e-4)
