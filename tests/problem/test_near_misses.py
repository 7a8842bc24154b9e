"""Drawn parts that were meant to meet are joined; slits and thin layers stay."""

import math

import numpy as np
import pytest

from gidcompat import GidCompatWarning, read, solve_adaptive
from problem_files import assert_ends_on_points, refusal, region_areas, save

HEAD = 'analysis = "plane_strain"\n[material]\nyoung = 1000\npoisson = 0.3\n[curves]\n'
BOTH = '[regions]\nground.boundary = "rock"\nbank.boundary = "fill"\n'
LOADED = """supports = [{ on = "base", ux = 0, uy = 0 }, { on = "side", ux = 0 }]
loads = [{ on = "top", pressure = 1 }]
probes = { p = [1, 2] }
"""


def slope(toe, scale=1, offset=0):
    """A bank on a slope. Its toe belongs at a height of 1/3."""

    def moved(*points):
        return [[x * scale + offset, y * scale + offset] for x, y in points]

    fill = [[scale + offset, toe], *moved((3, 1), (3, 2), (1, 2))]
    return (
        f"{HEAD}rock = {{ polygon = {moved((0, -1), (3, -1), (3, 1), (0, 0))} }}\n"
        f"fill = {{ polygon = {fill} }}\nbase = {{ line = {moved((0, -1), (3, -1))} }}\n"
        f"side = {{ line = {moved((3, -1), (3, 2))} }}\n"
        f"top = {{ line = {moved((1, 2), (3, 2))} }}\n" + BOTH
    )


def joined(folder, text):
    with pytest.warns(GidCompatWarning, match="they were joined") as caught:
        problem = read(save(folder, "p.toml", text))
    assert len(caught) == 1
    assert_ends_on_points(problem.domain)
    return problem


def interfaces(geometry):
    return [curve for curve in geometry.curves if min(curve.left, curve.right) >= 0]


@pytest.mark.parametrize("toe", [0.33333334, 0.333333])
def test_a_rounded_corner_opens_no_crack(tmp_path, toe):
    run = solve_adaptive(joined(tmp_path, LOADED + slope(toe)), accuracy=0.5)
    (uy,) = (a.value for a in run.answers if (a.name, a.quantity) == ("p", "uy"))
    assert uy == pytest.approx(-0.00247, rel=0.005)  # NGSolve


@pytest.mark.parametrize("rounded", [True, False])
@pytest.mark.parametrize("digits", [6, 8])
@pytest.mark.parametrize(
    ("scale", "offset"), [(1e-6, 0), (1e6, 0), (1, 100), (1e-3, -0.1), (1e4, 4e5)]
)
def test_at_any_scale_and_offset(tmp_path, scale, offset, digits, rounded):
    exact = scale / 3 + offset
    toe = float(f"{exact:.{digits}g}") if rounded else exact + scale * 10.0 ** (1 - digits)
    text = slope(toe, scale, offset)
    geometry = joined(tmp_path, text).domain
    assert len(interfaces(geometry)) == 1
    assert region_areas(geometry) / scale**2 == pytest.approx([4.5, 8 / 3], 1e-3)


def test_a_wider_gap_is_named_and_can_be_closed_or_kept(tmp_path):
    with pytest.warns(GidCompatWarning, match=r"gap of 6.3e-05 at \(1, 0.3334\).*join = 0.0001"):
        assert not interfaces(read(save(tmp_path, "p.toml", slope(0.3334))).domain)
    assert interfaces(joined(tmp_path, "join = 0.0001\n" + slope(0.3334)).domain)
    for toe in (0.3334, 0.333334):
        assert not interfaces(read(save(tmp_path, "p.toml", "join = false\n" + slope(toe))).domain)
    assert not interfaces(read(save(tmp_path, "p.toml", slope(0.4))).domain)
    assert "set join" in refusal(read, save(tmp_path, "p.toml", slope(0.3333)), "bank")
    assert "true, false" in refusal(
        read, save(tmp_path, "p.toml", "join = -1\n" + slope(1)), "join"
    )


@pytest.mark.parametrize("kind", ["polygon", "line"])
@pytest.mark.parametrize("regions", ["", '[regions.r]\nboundary = "plate"'])
def test_a_slit_in_one_outline_stays_open(tmp_path, kind, regions):
    corners = [[0, 0], [4, 0], [4, 2], [0, 2], [0, 1.000001], [2, 1], [0, 0.999999], [0, 0]]
    face = "face = { line = [[1, 1.0000005], [2, 1]] }\n"
    text = f"{HEAD}plate = {{ {kind} = {corners} }}\n{face}{regions}"
    assert 8 - region_areas(read(save(tmp_path, "p.toml", text)).domain) == pytest.approx(
        2e-6, 1e-4
    )


def test_a_thin_layer_and_a_thin_ligament_stay(tmp_path):
    text = """rock = { rectangle = [[0, 0], [4, 1]] }
    glue = { rectangle = [[0, 1], [4, 1.00001]] }
    fill = { rectangle = [[0, 1.00001], [4, 2]] }
    bore = { circle = [3.74999, 0.5], radius = 0.25 }
    [regions]
    a = { boundary = "rock", holes = "bore" }
    b.boundary = "glue"
    c.boundary = "fill"
    """
    geometry = read(save(tmp_path, "p.toml", HEAD + text)).domain
    assert len(geometry.points) == 9
    assert region_areas(geometry) == pytest.approx([4 - math.pi / 16, 4e-5, 3.99996])


@pytest.mark.parametrize(
    "curve",
    [
        "arc = [[1, 0], [0, 1]], centre = [0, 0]",
        "arc = [[1, 0], [0, 1]], centre = [0, 0], through = [-1, -1]",
        "spline = [[1, 0], [0.8, 0.7], [0, 1]]",
        "nurbs = [[1, 0], [1, 1], [0, 1]], weights = [2, 1, 3]",
    ],
)
def test_curved_ends_are_bent_to_meet(tmp_path, curve):
    lens = "a = { arc = [[1.000002, 0], [-0.000001, 1]], through = [0.4, 0.4] }\n"
    assert len(joined(tmp_path, f"{HEAD}{lens}b = {{ {curve} }}").domain.points) == 2


def test_a_core_in_a_bore_whose_radius_was_rounded(tmp_path):
    text = """box = { rectangle = [[-2, -2], [2, 2]] }
    bore = { circle = [0, 0], radius = 0.707107 }
    upper = { arc = [[0.5, 0.5], [-0.5, -0.5]], through = [-0.5, 0.5] }
    lower = { arc = [[0.5, 0.5], [-0.5, -0.5]], through = [0.5, -0.5] }
    [regions]
    plate = { boundary = "box", holes = "bore" }
    core = { boundary = ["upper", "lower"] }"""
    geometry = joined(tmp_path, HEAD + text).domain
    assert len(geometry.curves) - len(interfaces(geometry)) == 4


@pytest.mark.parametrize("seed", [0, 3, 8])
def test_tiles_whose_corners_are_all_a_little_off(tmp_path, seed):
    random = np.random.default_rng(seed)
    turn = np.exp(1j * random.uniform(0, 6))
    bricks = [(0, 2, 0), (2, 3, 0), (0, 1, 1), (1, 3, 1), (0, 1, 2), (1, 3, 2)]
    curves = regions = ""
    for n, (left, right, y) in enumerate(bricks):
        z = turn * (np.array([left, right, right + 1j, left + 1j]) + 1j * y)
        corners = (np.column_stack([z.real, z.imag]) + random.uniform(-5e-6, 5e-6, (4, 2))).tolist()
        curves += "".join(
            f"c{n}{k} = {{ line = {[corners[k - 1], corners[k]]} }}\n" for k in range(4)
        )
        regions += f"r{n}.boundary = {[f'c{n}{k}' for k in range(4)]}\n"
    geometry = joined(tmp_path, f"{HEAD}{curves}[regions]\n{regions}").domain
    assert (len(geometry.points), len(interfaces(geometry))) == (13, 8)


@pytest.mark.parametrize("x", [0.333333, 0.333334])
@pytest.mark.parametrize("base", [False, True])
def test_blocks_in_a_row_that_part_or_overlap(tmp_path, x, base):
    text = f"""rock = {{ rectangle = [[0, 0], ["1 / 3", 1]] }}
    fill = {{ rectangle = [[{x}, 0], [1, 0.5]] }}
    {"bed = { rectangle = [[-1, -1], [2, 0]] }" * base}
    {BOTH}{'floor.boundary = "bed"' * base}"""
    assert len(interfaces(joined(tmp_path, HEAD + text).domain)) == 1 + 2 * base


def test_the_note_names_both_curves(tmp_path):
    text = """a = { line = [[0, 1], [0, 2], [2, 0], [1, 0]] }
    b = { line = [[1.000001, 0], [0, 1]] }"""
    with pytest.warns(GidCompatWarning, match=r"'[ab]' misses curve '[ab]' by 1e-06 at \(1, 0\)"):
        read(save(tmp_path, "p.toml", HEAD + text))
