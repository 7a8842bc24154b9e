"""Which lines, arcs and splines are found in a mesh."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.adapt.outline.reconstruct import reconstruct_geometry
from gidcompat.model.curves.curve_shapes import Arc, Line
from gidcompat.model.elements.element_sides import all_sides
from gidcompat.model.errors import ModelError
from gidcompat.model.geometry import VOID
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Block, Mesh
from gidcompat.model.model import Model
from gidcompat.model.results.size_field import SizeField
from lame import polar
from meshes import KINDS, grid
from outlines import arc, fill, moved, polygon, rounded, straight

SQUARE = [(-4, -4), (4, -4), (4, 4), (-4, 4)]
ALONG = np.linspace(0, 1, 41)


def outline(mesh, corner_angle=None):
    materials = (Material(1.0, 0.3),) * (mesh.materials.max() + 1)
    found = reconstruct_geometry(Model(mesh, materials), corner_angle)
    geometry, binding = found.problem.domain, found.binding
    size = np.ptp(geometry.points, axis=0).max() + np.abs(mesh.points).max()
    assert (geometry.points == mesh.points[binding.point_nodes]).all()
    for curve in geometry.curves:
        ends = curve.shape.at(np.array([0.0, 1.0]))
        assert np.abs(ends - geometry.points[[curve.start, curve.end]]).max() < 1e-10 * size
    for end in (0, 1):
        assert (
            np.abs(binding.along_sides(end) - mesh.points[binding.sides[:, end]]).max()
            < 1e-4 * size
        )
    return found


def shape_counts(mesh, corner_angle=None):
    def kind(shape):
        if isinstance(shape, Arc):
            return "arc" if shape.radii[0] == shape.radii[1] else "ellipse"
        return "line" if isinstance(shape, Line) else "spline"

    return Counter(kind(curve.shape) for curve in outline(mesh, corner_angle).problem.domain.curves)


def curved(mesh):
    shapes = [curve.shape for curve in outline(mesh).problem.domain.curves]
    return [shape for shape in shapes if not isinstance(shape, Line)]


def loop(*parts):
    return np.concatenate(parts)


def quarter_ring(inner, outer, across=3):
    return loop(
        straight((5, 0), (20, 0), across),
        arc((0, 0), 20, 0, 90, outer),
        straight((0, 20), (0, 5), across),
        arc((0, 0), 5, 90, 0, inner),
    )


def slot(straights, ends):
    return loop(
        straight((-2, -1), (2, -1), straights),
        arc((2, 0), 1, -90, 90, ends),
        straight((2, 1), (-2, 1), straights),
        arc((-2, 0), 1, 90, 270, ends),
    )


def fillet(straights, bend):
    return loop(
        straight((0, 0), (6, 0), straights),
        straight((6, 0), (6, 2), straights),
        straight((6, 2), (3, 2), straights),
        arc((3, 3), 1, 270, 180, bend),
        straight((2, 3), (2, 6), straights),
        straight((2, 6), (0, 6), straights),
        straight((0, 6), (0, 0), straights),
    )


def chamfered(width, height, cut, sides=1):
    x, y = width - cut, height - cut
    half = np.array([(x, -height), (width, -y), (width, y), (x, height)])
    return polygon(loop(half, -half), sides)


def under(heights, sides):
    """A block whose top follows a function."""
    x = np.linspace(10, 0, sides + 1)
    top = np.column_stack([x, heights(x)])
    return loop(
        straight((0, -3), (10, -3), 8), straight((10, -3), top[0], 3), top[:-1],
        straight(top[-1], (0, -3), 3),
    )  # fmt: skip


def blob(sides):
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    radii = 3 + 0.3 * np.cos(3 * angles) + 0.2 * np.sin(2 * angles)
    return radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


DRAWINGS = {
    "rectangle": ([polygon([(0, 0), (2, 0), (2, 1), (0, 1)])], {"line": 4}),
    "triangle": ([polygon([(0, 0), (2, 0), (1, 1)])], {"line": 3}),
    "hexagon": ([arc((0, 0), 2, 0, 360, 6)], {"line": 6}),
    "divided octagon": ([polygon(arc((0, 0), 2, 0, 360, 8), 2)], {"line": 8}),
    "divided 24-gon": ([polygon(arc((0, 0), 2, 0, 360, 24), 3)], {"line": 24}),
    "cook": ([polygon([(0, 0), (48, 44), (48, 60), (0, 44)])], {"line": 4}),
    "chamfered square": ([chamfered(2, 2, 1)], {"line": 8}),
    "chamfered rectangle": ([chamfered(2.2, 2, 1.1)], {"line": 8}),
    "divided chamfers": ([chamfered(4, 2, 0.5, 3)], {"line": 8}),
    "one chamfer": ([polygon([(0, 0), (3, 0), (3, 2), (2, 3), (0, 3)])], {"line": 5}),
    "gable": ([polygon([(0, 0), (8, 0), (8, 3), (4, 4), (0, 3)])], {"line": 5}),
    "haunch": ([polygon([(0, 0), (3, 0.5), (7, 0.5), (10, 0), (10, 2), (0, 2)])], {"line": 6}),
    "faint kink": ([under(lambda x: 0.004 * abs(x - 5), 10)], {"line": 5}),
    "terrain": ([under(lambda x: np.array([0, 0.3, 0.1, 0.6, 0.5, 0.9, 0.4]), 6)], {"line": 9}),
    "wedge": ([polygon([(0, 0), (10, 0), (10, 0.3)], 4)], {"line": 3}),
    "coarse ring": ([quarter_ring(4, 4)], {"line": 2, "arc": 2}),
    "coarsest ring": ([quarter_ring(2, 3, 1)], {"line": 2, "arc": 2}),
    "fine ring": ([quarter_ring(400, 700, 200)], {"line": 2, "arc": 2}),
    "hole of 8": ([polygon(SQUARE, 4), arc((0, 0), 0.1, 0, 360, 8)], {"line": 4, "arc": 1}),
    "hole of 7": ([polygon(SQUARE, 4), arc((0, 0), 0.5, 0, 360, 7)], {"line": 4, "arc": 1}),
    "square hole": ([polygon(SQUARE, 4), arc((0, 0), 1, 0, 360, 4)], {"line": 8}),
    "oval hole": ([polygon(SQUARE, 4), arc((0, 0), (2, 1), 0, 360, 20)], {"line": 4, "ellipse": 1}),
    "slot": ([polygon(SQUARE, 4), slot(5, 6)], {"line": 6, "arc": 2}),
    "coarse slot": ([polygon(SQUARE, 4), slot(1, 4)], {"line": 6, "arc": 2}),
    "fine slot": ([polygon(SQUARE, 40), slot(300, 250)], {"line": 6, "arc": 2}),
    "fillet": ([fillet(4, 4)], {"line": 6, "arc": 1}),
    "fillet of 2": ([fillet(4, 2)], {"line": 6, "arc": 1}),
    "fillet of 3": ([fillet(1, 3)], {"line": 6, "arc": 1}),
    "fillet of 1": ([fillet(4, 1)], {"line": 7}),
    "fine fillet": ([fillet(300, 150)], {"line": 6, "arc": 1}),
    "wave": ([under(lambda x: 0.6 * np.sin(x * np.pi / 2.5), 24)], {"line": 3, "spline": 1}),
    "fine wave": ([under(lambda x: 0.6 * np.sin(x * np.pi / 2.5), 400)], {"line": 3, "spline": 1}),
    "parabola": ([under(lambda x: -0.08 * (x - 5) ** 2, 9)], {"line": 3, "spline": 1}),
    "blob": ([blob(40)], {"spline": 1}),
    "fine blob": ([blob(500)], {"spline": 1}),
}


def drawn(name, decimals=5):
    loops = DRAWINGS[name][0]
    return fill(*loops, holes=[(0, 0)] * (len(loops) - 1), decimals=decimals)


@pytest.mark.parametrize("name", DRAWINGS)
@pytest.mark.parametrize("decimals", [5, None])
def test_the_drawing_is_found(name, decimals):
    assert shape_counts(drawn(name, decimals)) == DRAWINGS[name][1]


@pytest.mark.parametrize("name", sorted(DRAWINGS.keys() - {"fine blob", "fine wave"}))
def test_units_rotation_and_position_do_not_matter(name):
    mesh = drawn(name)
    for change in ({"scale": 1e-4}, {"shift": 1e5}, {"scale": 25.4, "degrees": 33, "shift": -70}):
        assert shape_counts(moved(mesh, **change)) == DRAWINGS[name][1], change
    assert shape_counts(rounded(moved(drawn(name, None), degrees=71))) == DRAWINGS[name][1]


@pytest.mark.parametrize(
    "name", ["coarse ring", "hole of 8", "slot", "fillet", "oval hole", "wave"]
)
@pytest.mark.parametrize("element", ["T3", "T6"])
def test_our_own_graded_mesh_gives_the_same_geometry_again(name, element):
    mesh = drawn(name)
    geometry = outline(mesh).problem.domain
    focus = curved(mesh)[0].at(np.array(0.0))
    sizes = 1e-3 + 0.3 * np.linalg.norm(mesh.points - focus, axis=1)
    graded, _ = Mesher(geometry, element).remesh(SizeField(mesh, sizes, on_nodes=True))
    assert shape_counts(graded) == DRAWINGS[name][1]
    again = np.concatenate([shape.at(np.linspace(0, 1, 20001)) for shape in curved(graded)])
    for point in np.concatenate([shape.at(ALONG) for shape in curved(mesh)]):
        assert np.linalg.norm(again - point, axis=1).min() < (1e-2 if name == "wave" else 1e-3)


def test_arcs_have_their_radius_within_the_rounding():
    radii = [np.linalg.norm(shape.at(ALONG), axis=1) for shape in curved(drawn("coarse ring"))]
    assert np.abs(np.sort(radii, axis=0) - [[5], [20]]).max() < 1e-5


@pytest.mark.parametrize("name", ["fillet", "fillet of 2", "fine fillet"])
def test_a_fillet_ends_where_it_is_tangent(name):
    (shape,) = curved(drawn(name))
    assert shape.at(np.array([0.0, 1.0])) == pytest.approx(np.array([(3, 2), (2, 3)]))


def test_a_spline_is_far_nearer_to_the_curve_than_its_chords():
    x, y = curved(drawn("wave"))[0].at(np.linspace(0, 1, 999)).T
    assert np.abs(y - 0.6 * np.sin(x * np.pi / 2.5)).max() < 3e-3  # the chords are 2e-2 off


def test_a_narrow_slot_with_few_digits_keeps_its_straight_flanks():
    flanks = straight((-2, -0.3), (2, -0.3), 10), straight((2, 0.3), (-2, 0.3), 10)
    ends = arc((2, 0), 0.3, -90, 90, 8), arc((-2, 0), 0.3, 90, 270, 8)
    slot = np.concatenate([flanks[0], ends[0], flanks[1], ends[1]])
    mesh = rounded(moved(fill(polygon(SQUARE, 12), slot, holes=[(0, 0)]), 1e-3, 27))
    geometry = reconstruct_geometry(Model(mesh, (Material(1.0, 0.3),))).problem.domain
    assert Counter(type(curve.shape) for curve in geometry.curves) == {Line: 6, Arc: 2}


def test_the_corner_angle_overrides_the_decision():
    assert shape_counts(drawn("coarse ring"), 0) == {"line": 10}
    assert shape_counts(drawn("wave"), 0)["spline"] == 0
    assert shape_counts(drawn("hole of 8"), 30) == {"line": 12}
    assert shape_counts(drawn("hexagon"), 65) == {"arc": 1}
    assert shape_counts(drawn("gable"), 60) == {"line": 3, "arc": 1}
    with pytest.raises(ModelError, match="corner angle"):
        outline(drawn("gable"), -1)


def test_the_notes_say_what_was_decided():
    notes = " ".join(outline(drawn("coarse ring")).notes)
    assert "4 sides from (0, 5) to (5, 0) as an arc of radius 5 about (0, 0)" in notes
    assert "--corner-angle 0" in notes
    assert "Kept 6 shallow corners" in " ".join(outline(drawn("hexagon")).notes)


@pytest.mark.parametrize("kind", KINDS)
def test_every_element_kind_either_way_round(kind):
    for place in (polar, lambda u, v: polar(u, 1 - v)):
        assert shape_counts(rounded(grid(kind, 2, 4, place))) == {"line": 2, "arc": 2}


@pytest.mark.parametrize("kind", ["T6", "Q8"])
def test_middle_nodes_show_which_sides_are_curved(kind):
    assert shape_counts(grid(kind, 1, 1, polar)) == {"line": 2, "arc": 2}
    mesh = grid(kind, 2, 4, polar)
    sides = all_sides(mesh)
    chords = mesh.points[sides.nodes].mean(axis=1)
    inner = np.linalg.norm(chords, axis=1) < 5
    mesh.points[sides.middle[inner]] = chords[inner]
    assert shape_counts(mesh) == {"line": 6, "arc": 1}
    mesh.points[sides.middle] = chords
    assert shape_counts(mesh) == {"line": 2, "arc": 2}


def test_an_inclusion_is_a_round_interface():
    mesh = fill(polygon(SQUARE, 4), arc((0, 0), 1, 0, 360, 12), regions=[(0, 0)])
    geometry = outline(mesh).problem.domain
    (circle,) = [curve for curve in geometry.curves if curve.right != VOID]
    inside = circle.left if circle.shape.sweep > 0 else circle.right
    assert circle.shape.radii[0] == pytest.approx(1, abs=1e-5)
    assert geometry.materials[inside] == 1
    assert sorted(geometry.materials) == [0, 1]


def test_an_interface_that_meets_an_arc_leaves_it_round():
    mesh = grid("Q4", 2, 4, polar)
    mesh = replace(mesh, materials=(np.arange(8) % 4 == 0).astype(int))
    assert shape_counts(mesh) == {"line": 3, "arc": 4}


def remeshed_area(mesh):
    return Mesher(outline(mesh).problem.domain).first()[0].signed_areas.sum()


def test_a_slit_stays_open():
    mesh = grid("Q4", 4, 2)
    nodes, below = mesh.blocks[0].nodes.copy(), np.arange(8) % 2 == 0
    on_slit = (mesh.points[:, 1] == 0.5) & (mesh.points[:, 0] < 0.5)
    twin = mesh.node_count - 1 + np.cumsum(on_slit)
    nodes[below] = np.where(on_slit[nodes[below]], twin[nodes[below]], nodes[below])
    slit = Mesh.from_arrays(np.vstack([mesh.points, mesh.points[on_slit]]), nodes)
    assert shape_counts(slit) == {"line": 7}
    assert remeshed_area(slit) == pytest.approx(1)


def test_pinched_and_separate_bodies_with_mixed_elements_and_unused_nodes():
    points = [(0, 0), (1, 0), (1, 1), (0, 1), (2, 1), (2, 2), (9, 9), (4, 0), (5, 0), (5, 1)]
    mesh = Mesh.from_arrays(points, [[0, 3, 2, 1], [7, 8, 9, 9]], [[2, 4, 5]])
    mesh = replace(mesh, blocks=(*mesh.blocks, Block(np.zeros((0, 3), dtype=int))))
    assert shape_counts(mesh) == {"line": 10}
    assert len(outline(mesh).problem.domain.materials) == 3
    assert remeshed_area(mesh) == pytest.approx(2)


def filleted_polygon(random):
    """A loop of nodes, the number of its lines, and the radius of each fillet."""
    count = random.integers(4, 9)
    angles = (np.arange(count) + random.uniform(-0.25, 0.25, count)) * 2 * np.pi / count
    corners = random.uniform(5, 10, count) * np.exp(1j * angles)
    size = 10 ** random.uniform(-1.3, 0)
    bends, fillets = [], []
    for before, corner, after in zip(
        np.roll(corners, 1), corners, np.roll(corners, -1), strict=True
    ):
        turn = np.angle((after - corner) / (corner - before))
        if abs(turn) < 0.3 or random.random() < 0.3:
            bends.append([corner])
            continue
        heading = (corner - before) / abs(corner - before)
        cut = random.uniform(0.1, 0.3) * min(abs(corner - before), abs(after - corner))
        arm = -1j * heading * cut / np.tan(turn / 2)
        sides = max(2, int(abs(turn) / 0.6) + 1, int(abs(arm * turn) / size))
        centre = corner - cut * heading - arm
        bends.append(centre + arm * np.exp(1j * np.linspace(0, turn, sides + 1)))
        fillets.append(abs(arm))
    nodes = []
    for bend, following in zip(bends, bends[1:] + bends[:1], strict=True):
        sides = max(2, int(abs(following[0] - bend[-1]) / size))
        shares = np.linspace(0, 1, sides, endpoint=False) ** random.uniform(1, 1.3)
        nodes += [*bend[:-1], *(bend[-1] + shares * (following[0] - bend[-1]))]
    nodes = np.roll(nodes, random.integers(len(nodes)))
    return np.column_stack([nodes.real, nodes.imag]), count, fillets


@pytest.mark.parametrize("seed", range(12))
def test_random_filleted_polygons(seed):
    nodes, lines, radii = filleted_polygon(np.random.default_rng(seed))
    mesh = fill(nodes, decimals=[5, None][seed % 2])
    assert shape_counts(mesh) == Counter(line=lines, arc=len(radii))
    assert sorted(shape.radii[0] for shape in curved(mesh)) == pytest.approx(sorted(radii), 1e-2)


def test_a_model_of_millimetres_printed_to_five_decimals_of_a_metre():
    mesh = rounded(moved(drawn("fillet", None), scale=0.002))
    geometry = reconstruct_geometry(Model(mesh, (Material(1.0, 0.3),))).problem.domain
    (bend,) = [curve.shape for curve in geometry.curves if not isinstance(curve.shape, Line)]
    assert bend.radii == pytest.approx((0.002, 0.002), rel=0.01)


def test_arcs_that_meet_arcs():
    handle = loop(
        straight((-2, 0), (2, 0), 8),
        arc((1, 0), 1, 0, 60, 5),
        arc((0, -(3**0.5)), 3, 60, 120, 7),
        arc((-1, 0), 1, 120, 180, 5),
    )
    radii = sorted(shape.radii[0] for shape in curved(fill(handle)))
    assert radii == pytest.approx([1, 1, 3], 1e-4)


def test_a_curved_member_thinner_than_the_bulge_of_its_sides():
    def place(u, v):
        return (10 + 0.02 * u) * np.cos(2 * v), (10 + 0.02 * u) * np.sin(2 * v)

    assert remeshed_area(rounded(grid("Q4", 1, 6, place))) == pytest.approx(0.4004, 1e-3)


def test_a_spline_meets_a_plane_of_symmetry_squarely():
    angles = np.linspace(0, np.pi / 2, 14, endpoint=False)
    rim = (2 + 0.2 * np.cos(4 * angles))[:, None] * np.column_stack(
        [np.cos(angles), np.sin(angles)]
    )
    (shape,) = curved(fill(loop(straight((0, 0), (2.2, 0), 5), rim, straight((0, 2.2), (0, 0), 5))))
    start, near_start, near_end, end = shape.at(np.array([0, 1e-6, 1 - 1e-6, 1]))
    assert abs(near_start - start)[0] < 1e-4 * abs(near_start - start)[1]
    assert abs(near_end - end)[1] < 1e-4 * abs(near_end - end)[0]
