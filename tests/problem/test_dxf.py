"""Outlines from DXF. The drawings are made, and traced for comparison, with ezdxf."""

import gzip
import math
from contextlib import suppress

import ezdxf
import numpy as np
import pytest
from ezdxf import disassemble, path

from gidcompat import FormatError, GidCompatWarning, read, solve_adaptive
from gidcompat.formats.drawing.project_onto_curve import project
from gidcompat.samples.catalogue import FOLDER
from problem_files import assert_ends_on_points, refusal, region_areas, save

PI = math.pi
HEAD = 'analysis = "plane_stress"\nmesh = "part.dxf"\n'
ONE = HEAD + "material = { young = 1000, poisson = 0.3 }\n"
TWO = HEAD + "materials = { a = { young = 1, poisson = 0 }, b = { young = 2, poisson = 0 } }\n"


class Drawing:
    def __init__(self, folder, version="R2010"):
        self.folder, self.doc = folder, ezdxf.new(version)
        self.space = self.doc.modelspace()

    def box(self, x0, y0, x1, y1, layer="0", lines=False):
        corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
        if not lines:
            return self.space.add_polyline2d(corners, close=True, dxfattribs=on(layer))
        return [self.space.add_line(corners[k - 1], corners[k], on(layer)) for k in range(4)]

    def save(self, **options):
        self.doc.saveas(self.folder / "part.dxf", **options)
        return self.folder / "part.dxf"

    def read(self, problem=None):
        file = self.save()
        geometry = read(save(self.folder, "p.toml", problem)).domain if problem else read(file)
        assert_ends_on_points(geometry)
        return geometry

    def areas(self, problem=None):
        geometry = self.read(problem)
        return np.bincount(geometry.materials, region_areas(geometry))


@pytest.fixture
def cad(tmp_path):
    return Drawing(tmp_path)


def on(layer):
    return {"layer": layer}


def half_disc(space, **attributes):
    space.add_lwpolyline([(2, 0, 0), (4, 0, 1)], "xyb", close=True, dxfattribs=attributes)


def old_slot(space, **attributes):
    corners = [(1, 1, 0), (1, 3, -1), (2, 3, 0), (2, 1, -1)]
    space.add_polyline2d(corners, "xyb", close=True, dxfattribs=attributes)


def sector(space, **attributes):
    arc = space.add_arc((3, 1), 1, 300, 30, dxfattribs=attributes)
    centre = arc.ocs().to_wcs(arc.dxf.center)
    space.add_polyline3d([arc.start_point, centre, arc.end_point])


def half_ellipse(space, **attributes):
    arc = space.add_ellipse((3, 1), (0.6, 0.8), 0.5, 5, 5 - PI, dxfattribs=attributes)
    space.add_line(arc.start_point, arc.end_point)


def conic_spline(space, **_):
    space.add_rational_spline([(2, 0), (2, 1), (1, 1)], [1, 0.5**0.5, 1], degree=2)
    space.add_lwpolyline([(1, 1), (1, 0), (2, 0)])


def circle(space, **attributes):
    space.add_circle((3, 1), 0.5, dxfattribs=attributes)


FIGURES = {half_disc: PI / 2, old_slot: 2 + PI / 4, sector: PI / 4, circle: PI / 4}
FIGURES |= {half_ellipse: PI / 4, conic_spline: PI / 4}


def assert_follows_ezdxf(geometry, entities):
    places = np.array([p.xyz[:2] for e in entities for p in path.make_path(e).flattening(0.01)])
    distances = np.min([project(curve.shape, places)[1] for curve in geometry.curves], axis=0)
    assert distances.max() < 5e-3  # it traces with cubics


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("draw", FIGURES)
def test_each_kind_of_curve_is_exact(cad, draw, mirrored):
    draw(cad.space, extrusion=(0, 0, -1 if mirrored else 1))
    geometry = cad.read()
    assert region_areas(geometry) == pytest.approx([FIGURES[draw]], 1e-10)
    assert_follows_ezdxf(geometry, cad.space)


@pytest.mark.parametrize("draw", FIGURES)
def test_nested_blocks_may_mirror_stretch_and_shear(cad, draw):
    draw(cad.doc.blocks.new("inner", base_point=(1, 1)), extrusion=(0, 0, -1))
    turned = {"rotation": 30, "xscale": -1}
    inner = cad.doc.blocks.new("outer").add_blockref("inner", (1, 2), turned)
    stretched = {"xscale": 2, "yscale": 1.5, "rotation": 100, "extrusion": (0, 0, -1), **on("P")}
    outer = cad.space.add_blockref("outer", (5, 5), stretched)
    geometry = cad.read()
    assert list(geometry.sets) == ["P"]
    assert region_areas(geometry) == pytest.approx([3 * FIGURES[draw]], 1e-10)
    traced = (path.make_path(entity) for entity in cad.doc.blocks["inner"])
    placed = path.transform_paths(traced, inner.matrix44() @ outer.matrix44())
    assert_follows_ezdxf(geometry, path.to_polylines3d(placed, distance=0.01))


def test_an_array_of_holes(cad):
    cad.box(0, 0, 10, 5)
    cad.doc.blocks.new("bolt").add_circle((0, 0), 0.5)
    cad.space.add_blockref("bolt", (1, 1)).grid((2, 4), (2, 2))
    assert cad.areas() == pytest.approx([50 - 2 * PI])
    assert_follows_ezdxf(cad.read(), disassemble.recursive_decompose(cad.space))


def test_splines_through_points(cad):
    ring = [(math.cos(a), math.sin(a)) for a in np.arange(24) * PI / 12]
    cad.space.add_spline(ring).closed = True
    cad.space.add_spline([(-3, -2), (-2, 2), (2, 3), (3, -2)])
    cad.space.add_line((3, -2), (-3, -2))
    geometry = cad.read()
    assert_follows_ezdxf(geometry, list(cad.space)[1:])
    assert np.hypot(*geometry.curves[0].shape.at(np.linspace(0, 1, 99)).T) == pytest.approx(1, 1e-4)


def test_a_thick_pipe_has_lames_stresses(cad):
    for radius, layer in ((1, "bore"), (2, "rim")):
        cad.space.add_arc((0, 0), radius, 0, 90, dxfattribs=on(layer))
    cad.space.add_line((1, 0), (2, 0), on("bottom"))
    cad.space.add_line((0, 1), (0, 2), on("axis"))
    cad.save()
    text = """supports = [{ on = "bottom", uy = 0 }, { on = "axis", ux = 0 }]
    loads = [{ on = "bore", pressure = 3 }]
    probes = { p = [1, 0] }"""
    run = solve_adaptive(read(save(cad.folder, "p.toml", ONE + text)), accuracy=0.1)
    answers = {answer.quantity: answer for answer in run.answers if answer.name == "p"}
    for quantity, exact in (("yy", 5), ("ux", 5.9e-3)):
        assert abs(answers[quantity].value - exact) <= answers[quantity].error <= 1e-3 * exact


def test_annotation_is_passed_over_with_one_note(cad):
    cad.box(0, 0, 40, 20, "PART")
    cad.space.add_circle((20, 10), 4)
    cad.box(-30, -30, 267, 180, "sheet")
    cad.box(200, -30, 267, 0, "sheet")
    cad.space.add_text("PLATE")
    cad.space.add_linear_dim((0, -5), (0, 0), (40, 0)).render()
    cad.space.add_hatch().paths.add_polyline_path([(0, 0), (40, 0), (40, 20)])
    cad.space.add_line((-2, 10), (42, 10), on("Centre lines"))
    cad.doc.linetypes.add("STRICHPUNKT", [1.0, 0.5, -0.5])
    cad.space.add_circle((20, 10), 6, {"linetype": "STRICHPUNKT"})
    cad.doc.layers.add("old").freeze()
    cad.space.add_circle((5, 5), 1, on("OLD"))
    cad.doc.paperspace().add_circle((5, 5), 1)
    with pytest.warns(GidCompatWarning) as caught:
        assert cad.areas() == pytest.approx([800 - 16 * PI])
    (note,) = (str(each.message) for each in caught)
    for word in ("TEXT", "DIMENSION", "HATCH", "Centre", "dashed", "hidden", "paper", "frame"):
        assert word in note
    assert cad.areas(ONE + 'layers = "PART"') == pytest.approx([800])


def test_a_plate_with_a_label_is_no_frame_and_an_axis_may_close_an_outline(cad):
    cad.box(0, 0, 297, 210, lines=True)[0].dxf.layer = "axis"
    cad.space.add_circle((50, 50), 10)
    cad.space.add_text("A").set_placement((99, 99))
    with pytest.warns(GidCompatWarning, match="no outline: 1 TEXT. "):
        assert cad.areas() == pytest.approx([297 * 210 - 100 * PI])


@pytest.mark.parametrize("miss", [(1e-5, 0), (0, -0.01), (0.01, 0.01), (0, 0.01)])
def test_ends_that_nearly_meet_are_joined(cad, miss):
    cad.box(0, 0, 100, 50, lines=True)[0].dxf.end += miss
    cad.space.add_line((100, 0), (100, 50))  # drawn twice
    cad.space.add_line((7, 7), (7, 7))
    with pytest.warns(GidCompatWarning, match="they were joined"):
        assert cad.areas() == pytest.approx([5000], abs=1)  # a corner moves by the miss


def test_an_open_outline_is_refused_with_its_place(cad):
    cad.box(0, 0, 100, 50, "edge", lines=True)[0].dxf.end = (0, 1)
    with pytest.raises(FormatError, match=r"'edge' ends at \(0, [01]\), 1 from the next") as caught:
        cad.read()
    assert cad.save().read_text().split("\n")[caught.value.line - 1] == "LINE"
    with pytest.warns(GidCompatWarning, match="they were joined"):
        assert cad.areas(ONE + "join = 2") == pytest.approx([5000], 0.02)


@pytest.mark.parametrize("lines", [False, True])
def test_a_circle_across_an_edge_is_a_notch(cad, lines):
    cad.box(0, 0, 4, 2, lines=lines)
    cad.space.add_circle((2, 2), 0.5)
    with pytest.warns(GidCompatWarning, match="CIRCLE .* is cut out"):
        assert cad.areas() == pytest.approx([8 - PI / 8])


def test_materials_by_layer_and_by_point(cad):
    cad.box(0, 0, 4, 4, "slab")
    cad.box(0, 4, 4, 5, "screed")
    cad.space.add_circle((2, 2), 1, on("sleeve"))
    cad.space.add_circle((2, 2), 0.5, on("bore"))
    regions = '[regions]\nslab.material = "a"\nscreed.material = "b"\n'
    expected = [16 - PI, 4 + 0.75 * PI]
    assert cad.areas(TWO + regions + 'sleeve.material = "b"') == pytest.approx(expected)
    ring = 'ring = { at = [2.7, 2], material = "b" }\n'
    assert cad.areas(TWO + regions + ring) == pytest.approx(expected)
    loads = '[[loads]]\non = "slab"\nbody_force = [0, 1]\n[[supports]]\non = "slab"\nux = 0'
    assert len(cad.read(TWO + regions + ring + loads).sets["surface slab"].regions) == 1
    with (
        pytest.warns(GidCompatWarning, match="lies in a hole"),
        pytest.raises(FormatError, match="no material"),
    ):
        cad.read(TWO + regions)


def test_a_pile_that_crosses_the_ground_takes_its_place(cad):
    cad.box(0, 0, 10, 5, "soil")
    cad.box(4, 2, 5, 6, "pile")
    assert cad.areas(TWO + '[regions]\nsoil.material = "a"\npile.material = "b"') == pytest.approx(
        [47, 4]
    )


def test_points_curves_and_inner_lines(cad):
    cad.box(0, 0, 4, 2)
    cad.space.add_point((1, 2), on("wheels"))
    cad.space.add_point((3, 2), on("wheels"))
    cad.space.add_line((1, 1), (3, 1), on("tie"))
    text = """points.A = [0.5, 0.5]
    curves.foot.line = [[0, 0], [1, 0]]
    regions.all = { at = "A", embedded = "tie" }
    supports = [{ on = ["A", "foot"], ux = 0, uy = 0 }]
    loads = [{ on = "wheels", force = [0, -1] }, { on = "tie", line_load = [1, 0] }]"""
    geometry = cad.read(ONE + text)
    assert geometry.points[list(geometry.sets["wheels"].points)].tolist() == [[1, 2], [3, 2]]
    (tie,), (foot,) = (
        [geometry.curves[c] for c in geometry.sets[n].curves] for n in ("tie", "foot")
    )
    assert (tie.left, tie.right, foot.shape.end) == (0, 0, (1, 0))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('layers = ["edge", "bad"]', "no layer in use"),
        ('regions.bad.material = "material"', "no layer of the drawing"),
        ("regions.bad.at = [9, 9]", "outside every outline"),
        ("regions.a.at = [1, 1]\nregions.bad.at = [[2, 1]]", "takes the area of region 'a'"),
        ("curves.bad.line = [[0, 0], [4, 2]]", "along the curves"),
    ],
)
def test_what_a_problem_file_gets_wrong(cad, text, cause):
    cad.box(0, 0, 4, 2, "edge")
    cad.save()
    assert cause in refusal(read, save(cad.folder, "p.toml", ONE + text), "bad")


def test_drawings_that_cannot_be_used(cad):
    with pytest.raises(FormatError, match="holds no outline"):
        cad.read()
    line = cad.space.add_line((0, 0, 0), (1, 1, 1))
    with pytest.raises(FormatError, match="not parallel to the x-y plane"):
        cad.read()
    cad.space.delete_entity(line)
    insert = cad.space.add_blockref("loop", (0, 0))
    with pytest.raises(FormatError, match="'loop', which is not defined"):
        cad.read()
    cad.doc.blocks.new("loop").add_blockref("loop", (1, 0))
    with pytest.raises(FormatError, match="in itself"):
        cad.read()
    cad.doc.blocks.new("dot").add_circle((0, 0), 1)
    insert.dxf.name = "dot"
    insert.dxf.xscale = 1e20
    with pytest.raises(FormatError, match="no width"):
        cad.read()
    insert.grid((30_000, 30_000), (3, 3))
    with pytest.raises(FormatError, match="at most"):
        cad.read()


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_versions_and_encodings(tmp_path, version):
    cad = Drawing(tmp_path, version)
    cad.doc.encoding = "cp1251"
    cad.box(0, 0, 4, 2, "\N{CYRILLIC CAPITAL LETTER ZHE}\N{GREEK SMALL LETTER PI}")
    data = cad.save().read_bytes().replace(b"\r\n", b"\n")  # as saved on Windows
    for content in (
        data,
        data.replace(b"\n", b"\r\n"),
        gzip.compress(data),
        cad.save(fmt="bin").read_bytes(),
    ):
        (tmp_path / "any name").write_bytes(content)
        assert list(read(tmp_path / "any name").sets) == [cad.space[0].dxf.layer]


@pytest.mark.filterwarnings("ignore::gidcompat.GidCompatWarning")
def test_a_damaged_file_gives_our_error(tmp_path):
    rows = (FOLDER / "link.dxf").read_text().split("\n")
    random = np.random.default_rng(0)
    for row in random.integers(4, len(rows) - 2, 8):
        for broken in (rows[:row], rows[:row] + rows[row + 1 :]):
            with pytest.raises(FormatError, match=r"damaged|cut short"):
                read(save(tmp_path, "part.dxf", "\n".join(broken)))
        for word in ("nan", "1e999", "x", "0", "1e-300"):
            with suppress(FormatError):
                text = "\n".join([*rows[: row | 1], word, *rows[(row | 1) + 1 :]])
                assert region_areas(read(save(tmp_path, "part.dxf", text))).min() > 0


def test_info_plot_and_convert(run, tmp_path):
    link = FOLDER / "link.dxf"
    assert "BORE" in run("info", link).out
    assert run("plot", link, "-o", tmp_path / "link.png").status == 0
    assert run("convert", link, tmp_path / "link.msh").status == 0
    assert {"BORE", "MIDDLE", "OUTLINE"} <= set(read(tmp_path / "link.msh").sets)


@pytest.mark.parametrize(
    ("toe", "remark"), [(0.333333, "were joined"), (0.3334, "a gap of"), (0.3333, "by a sliver")]
)
def test_a_bank_whose_toe_misses_the_slope(cad, toe, remark):
    cad.space.add_lwpolyline([(0, -1), (3, -1), (3, 1), (0, 0)], close=True)
    cad.space.add_lwpolyline([(1, toe), (3, 1), (3, 2), (1, 2)], close=True)
    with pytest.raises(FormatError if toe == 0.3333 else GidCompatWarning, match=remark):
        cad.read()


def overshooting_l(cad, by):
    """At the re-entrant corner the ends run into the body."""
    corners = np.array([(0, 0), (20, 0), (20, 10), (10, 10), (10, 20), (0, 20)], dtype=float)
    for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        beyond = by * (end - start) / math.dist(start, end)
        cad.space.add_line(start - beyond, end + beyond, on("EDGE"))


def test_ends_that_overshoot_a_corner_are_trimmed(cad):
    overshooting_l(cad, 0.4)
    with pytest.warns(GidCompatWarning, match="overshoots a corner by 0.4.* 11 more"):
        geometry = cad.read()
    assert region_areas(geometry) == pytest.approx([300])
    assert len(geometry.curves) == len(geometry.points) == len(geometry.sets["EDGE"].curves) == 6


def test_long_ends_are_not_trimmed(cad):
    overshooting_l(cad, 4)
    with pytest.raises(FormatError, match="not closed"):
        cad.read()
