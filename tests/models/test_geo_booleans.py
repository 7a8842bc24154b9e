"""OpenCASCADE's booleans, against Gmsh: the surfaces, and every tag that is claimed to be known."""

import math
import random
import warnings

import numpy as np
import pytest

from gidcompat import FormatError, as_model, read
from gidcompat.model.arrays import cross, norm
from gidcompat.model.curves.curve_shapes import length
from gmsh_session import check_entities, gmsh, points_along, session  # noqa: F401
from problem_files import area, refusal, save

PLATE = 'SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 4, 2};\n'
BOTH = "{ Surface{1}; Delete; }{ Surface{2}; Delete; }"


def region_areas(geometry):
    areas = np.zeros(len(geometry.materials) + 1)
    for curve in geometry.curves:
        points = curve.shape.at(np.linspace(0, 1, 4001))
        swept = cross(points[:-1], points[1:]).sum() / 2
        np.add.at(areas, [curve.left, curve.right], [swept, -swept])
    return sorted(areas[:-1])


def gmsh_areas():
    return sorted(gmsh.model.occ.getMass(*surface) for surface in gmsh.model.getEntities(2))


def test_a_plate_with_a_hole_meshes(tmp_path):
    save(tmp_path, "a.geo", PLATE + "Disk(2) = {1, 1, 0, 0.5}; BooleanDifference" + BOTH)
    text = 'analysis = "plane_stress"\nmesh = "a.geo"\nmaterial = { young = 1, poisson = 0 }'
    mesh = as_model(read(save(tmp_path, "a.toml", text))).mesh
    assert area(mesh) == pytest.approx(8 - math.pi / 4, rel=5e-3)


@pytest.mark.parametrize(
    "statements",
    [
        "Disk(2) = {1, 1, 0, 0.5}; BooleanDifference" + BOTH,
        "Disk(2) = {1, 1, 0, 0.5, 0.2}; BooleanDifference(3) = " + BOTH + ";",
        "Disk(2) = {0, 0, 0, 0.5}; BooleanDifference" + BOTH,
        "Disk(2) = {4, 2, 0, 0.5}; BooleanDifference" + BOTH,
        "Disk(2) = {2, 2, 0, 0.5}; BooleanDifference" + BOTH,
        "Rectangle(2) = {2, 1, 0, 2, 1}; BooleanDifference" + BOTH,
        "Disk(2) = {1, 1, 0, 0.5}; BooleanFragments" + BOTH,
        "Rectangle(2) = {1, 1, 0, 0.5, 0.5}; BooleanFragments" + BOTH,
        "Rectangle(2) = {4, 0, 0, 2, 2}; Coherence;",
        "Disk(2) = {1, 1, 0, 0.5}; BooleanIntersection" + BOTH,
    ],
)
def test_the_usual_bodies_have_gmshs_tags(tmp_path, statements):
    groups = "\nb[] = Curve{:};\nFor i In {0:#b[] - 1}\nPhysical Curve(b[i]) = b[i];\nEndFor\n"
    path = save(tmp_path, "a.geo", PLATE + statements + groups)
    assert check_entities(path) == 0
    geometry = read(path)
    assert region_areas(geometry) == pytest.approx(gmsh_areas(), rel=1e-5)
    for _, tag in gmsh.model.getEntities(1):
        (curve,) = geometry.sets[f"curve {tag}"].curves
        own = length(geometry.curves[curve].shape)
        assert own == pytest.approx(norm(np.diff(points_along(tag, 2000), axis=0)).sum(), rel=1e-5)


@pytest.mark.parametrize(
    "operation",
    [
        "BooleanFragments{ Surface{1}; Delete; }{ Curve{9, 10}; Point{13}; Delete; }",
        "Coherence;",
    ],
)
def test_lines_cut_a_surface_or_lie_in_it(tmp_path, operation):
    text = """Point(9) = {1, -1, 0}; Point(10) = {1, 3, 0}; Line(9) = {9, 10};
    Point(11) = {2, 1, 0}; Point(12) = {3, 1, 0}; Line(10) = {11, 12}; Point(13) = {3.5, 1.5, 0};"""
    path = save(tmp_path, "a.geo", PLATE + text + operation + "\n")
    check_entities(path)
    geometry = read(path)
    assert region_areas(geometry) == pytest.approx(gmsh_areas())
    inner = [
        entity[0]
        for surface in gmsh.model.getEntities(2)
        for entity in gmsh.model.mesh.getEmbedded(*surface)
    ]
    assert sum(curve.left == curve.right for curve in geometry.curves) == inner.count(1)
    assert ([3.5, 1.5] in geometry.points.tolist()) == (0 in inner)


@pytest.mark.parametrize("order", [(1, 2, 3, 4, 5), (5, 4, 3, 2, 1), (3, 5, 1, 4, 2), (2, 1, 3)])
def test_rings_within_each_other_have_gmshs_tags(tmp_path, order):
    shapes = "".join(
        f"Disk({tag}) = {{0, 0, 0, {2**size}}};"
        if size % 2
        else f"Rectangle({tag}) = {{-{2**size}, -{2**size}, 0, {2 * 2**size}, {2 * 2**size}}};"
        for tag, size in enumerate(order, 1)
    )
    text = f'SetFactory("OpenCASCADE"); {shapes} Coherence;\n'
    groups = "s[] = Surface{:};\nFor i In {0:#s[] - 1}\nPhysical Surface(s[i]) = s[i];\nEndFor\n"
    path = save(tmp_path, "a.geo", text + groups)
    check_entities(path)
    assert set(read(path).sets) == {f"surface {tag}" for _, tag in gmsh.model.getEntities(2)}


def test_a_hole_in_a_clockwise_body_claims_no_wrong_tag(tmp_path):
    text = """Symmetry{1, 0, 0, -2}{ Surface{1}; }
    Rectangle(2) = {1, 1, 0, 0.5, 0.5}; BooleanDifference(3) = """
    assert check_entities(save(tmp_path, "a.geo", f"{PLATE}{text}{BOTH};\n")) > 0


CROSSED = PLATE + "Disk(2) = {4, 1, 0, 1.5}; s[] = BooleanFragments" + BOTH + ";\n"


@pytest.mark.parametrize(
    "naming", ["Physical Curve(1) = {3};", "Physical Surface(1) = {s[0]};", "Delete{ Surface{2}; }"]
)
def test_a_tag_that_cannot_be_foreseen_is_refused_and_not_guessed(tmp_path, naming):
    assert "BoundingBox" in refusal(read, save(tmp_path, "a.geo", CROSSED + naming), naming)


def test_a_bounding_box_selects_whatever_the_tags(tmp_path):
    box = 'Physical Curve("left") = Curve In BoundingBox{-0.1, -0.1, -0.1, 0.1, 2.1, 0.1};'
    geometry = read(save(tmp_path, "a.geo", CROSSED + box + "Physical Surface(1) = {s[]};"))
    (left,) = geometry.sets["left"].curves
    assert geometry.curves[left].shape.at(np.array(0.5)) == pytest.approx([0, 1])
    assert len(geometry.materials) == 3


def random_shape(draw, tag, x, y, width, height):
    kind = draw.choice(["rectangle", "disk", "ellipse", "polygon"])
    if kind == "rectangle":
        return f"Rectangle({tag}) = {{{x}, {y}, 0, {width}, {height}}};"
    if kind != "polygon":
        radii = [0.47 * width, 0.31 * width][: 1 + (kind == "ellipse")]
        return f"Disk({tag}) = {{{x + width / 2}, {y + height / 2}, 0, {str(radii)[1:-1]}}};"
    corners = np.roll([(0, 0), (1, 0), (1, 1), (0.5, 1.25), (0, 1)], draw.randrange(5), axis=0)
    corners = (corners * (width, height) + (x, y))[:: draw.choice([1, 1, -1])]
    first, text = 100 * tag, ""
    for i, (u, v) in enumerate(corners):
        text += f"Point({first + i}) = {{{u}, {v}, 0}};"
    for i in range(5):
        ends = [first + i, first + (i + 1) % 5][:: draw.choice([1, 1, 1, -1]) if i else 1]
        text += f"Line({first + i}) = {{{ends[0]}, {ends[1]}}};"
    return text + f"Curve Loop({first}) = {{{first}:{first + 4}}}; Plane Surface({tag}) = {first};"


@pytest.mark.parametrize("seed", range(40))
def test_random_operations(tmp_path, seed):
    """On a grid of halves, so that corners and sides often coincide."""
    draw = random.Random(seed)
    count = draw.choice([1, 1, 2, 3])
    text = 'SetFactory("OpenCASCADE");' + random_shape(draw, 1, 0, 0, 6, 4)
    for tag in range(2, 2 + count):
        box = [draw.randint(*span) / 2 for span in ((-2, 11), (-2, 7), (2, 5), (2, 5))]
        text += random_shape(draw, tag, *box)
    word = draw.choice(["Difference", "Difference", "Fragments", "Intersection", "Union"])
    text += f"Boolean{word}{{ Surface{{1}}; Delete; }}{{ Surface{{2:{1 + count}}}; Delete; }}"
    path = save(tmp_path, "a.geo", text + "\n")
    gmsh.open(str(path))
    try:
        with warnings.catch_warnings(action="error"):
            ours = region_areas(read(path))
    except FormatError as error:
        # A body that is pinched to a point cannot be meshed.
        assert "branches" in error.cause or not gmsh_areas()
        return
    if word == "Union":  # whose pieces Gmsh does not always merge
        assert sum(ours) == pytest.approx(sum(gmsh_areas()), rel=1e-5)
    else:
        assert ours == pytest.approx(gmsh_areas(), rel=1e-4, abs=1e-6)
        check_entities(path)
