"""Which points are singular, and how strongly, against the wedge problem's closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

import gidcompat
from gidcompat.adapt.meshing.mesher import first_mesh
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.adapt.singular.wedge_problem import Ray, Sector, WedgeProblem
from gidcompat.model.analysis_types import PLANE_STRAIN, SCALAR
from gidcompat.model.loading.apply_conditions import apply_conditions


def ray(*held, c=2):
    return Ray(np.reshape(held, (-1, c)), np.zeros(len(held)), np.zeros((1, c)))


def hooke(poisson, young=1.0):
    lame, shear = young * poisson / (1 + poisson) / (1 - 2 * poisson), young / (2 + 2 * poisson)
    return lame * np.outer([1, 1, 0], [1, 1, 0]) + shear * np.diag([2, 2, 1])


def exponent(sectors, rays, analysis=PLANE_STRAIN):
    return WedgeProblem(analysis.strain_operator, sectors, rays).least_exponent()


@pytest.mark.parametrize("degrees", [200, 225, 270, 315, 359])
@pytest.mark.parametrize("poisson", [0, 0.3, 0.4999])
def test_a_free_corner_has_williams_exponent(degrees, poisson):
    angle = np.radians(degrees)
    exact = brentq(lambda x: np.sin(x * angle) + x * np.sin(angle), 0.45, 0.999)
    found = exponent([Sector(0.7, angle, hooke(poisson))], [ray(), ray()])
    assert found == pytest.approx(exact, abs=5e-4)


@pytest.mark.parametrize("poisson", [0.1, 0.3, 0.4999])
def test_a_clamped_corner_has_williams_exponent(poisson):
    kappa = 3 - 4 * poisson
    exact = brentq(
        lambda x: 4 * kappa * np.sin(x * np.pi / 2) ** 2 + 4 * x**2 - (kappa + 1) ** 2, 0.5, 1
    )
    found = exponent([Sector(0, np.pi / 2, hooke(poisson))], [ray((1, 0), (0, 1)), ray()])
    assert found == pytest.approx(exact, abs=5e-4)


@pytest.mark.parametrize("ratio", [2, 30, 161.4476, 1e4])
def test_a_checkerboard_of_conductors_has_kelloggs_exponent(ratio):
    sectors = [Sector(k * np.pi / 2, np.pi / 2, np.eye(2) * ratio ** (k % 2)) for k in range(4)]
    found = exponent(sectors, [ray(c=1)] * 4, SCALAR)
    assert found == pytest.approx(4 / np.pi * np.arctan(ratio**-0.5), rel=1e-3)


PLATE = """analysis = "plane_strain"
[material]
young = 100
poisson = 0.3
[points]
P = [2, 2]
[curves]
plate = { rectangle = [[0, 0], [4, 2]] }
hole = { circle = [2, 1], radius = 0.3 }
base = { line = [[0, 0], [4, 0]] }
left = { line = [[0, 0], [0, 2]] }
right = { line = [[4, 0], [4, 2]] }
strip = { line = [[0, 2], [1, 2]] }
[[supports]]
on = "base"
ux = 0
uy = 0
[[supports]]
on = ["left", "right"]
ux = 0
"""


def rough_points(tmp_path, text):
    """Per load case, the places where the stress is infinite, and those where it only jumps."""
    (tmp_path / "model.toml").write_text(text, encoding="utf-8")
    problem = gidcompat.read(tmp_path / "model.toml")
    mesh, binding = first_mesh(problem)
    found = PointRegularity.of(problem, binding, gidcompat.solve(apply_conditions(problem, mesh)))
    return [
        tuple(set(map(tuple, found.points[which].tolist())) for which in (own, (rates <= 1) & ~own))
        for own, rates in zip(found.is_singular, found.rates, strict=True)
    ]


@pytest.mark.parametrize(
    ("load", "infinite", "jumps"),
    [
        ('on = "hole"\npressure = 1', set(), set()),
        ('on = "strip"\npressure = 1', set(), {(1, 2)}),
        ('on = "strip"\npressure = "1 - x^2"', set(), set()),
        # Mirrored in the roller, a shear changes its sign.
        ('on = "strip"\nshear = 1', {(0, 2), (1, 2)}, set()),
        ('on = "strip"\nshear = "x * (1 - x)"', set(), set()),
        ('on = "P"\nforce = [0, 1]', {(2, 2)}, set()),
    ],
)
def test_loads_make_the_stress_infinite_or_jump(tmp_path, load, infinite, jumps):
    assert rough_points(tmp_path, f"{PLATE}[[loads]]\n{load}") == [(infinite, jumps)]


def test_a_point_load_is_singular_only_in_its_own_case(tmp_path):
    loads = '[[loads]]\ncase = "a"\non = "P"\nforce = [0, 1]\n'
    loads += '[[loads]]\ncase = "b"\non = "hole"\npressure = 1\n'
    assert rough_points(tmp_path, PLATE + loads) == [({(2, 2)}, set()), (set(), set())]


def test_a_square_inclusion_is_singular_and_a_round_one_is_not(tmp_path):
    text = PLATE.replace("[material]\nyoung = 100\npoisson = 0.3", "").replace(
        "[curves]",
        """[materials]
a = { young = 100, poisson = 0.3 }
b = { young = 900, poisson = 0.2 }
[regions]
body = { boundary = "plate", holes = ["hole", "key"], material = "a" }
round = { boundary = "hole", material = "b" }
square = { boundary = "key", material = "b" }
[curves]
key = { rectangle = [[3, 0.5], [3.5, 1]] }""",
    )
    ((infinite, _),) = rough_points(tmp_path, f'{text}[[loads]]\non = "strip"\npressure = 1')
    assert infinite == {(3, 0.5), (3.5, 0.5), (3.5, 1), (3, 1)}


def test_a_stress_that_nears_its_limit_too_slowly_counts_as_a_jump(tmp_path):
    # A roller that meets a free face at 87 degrees: mirrored, a corner of 174.
    text = PLATE.replace(
        "rectangle = [[0, 0], [4, 2]]", "polygon = [[0, 0], [4, 0], [4, 2.1], [2, 2], [0, 2]]"
    )
    text = text.replace("[[4, 0], [4, 2]]", "[[4, 0], [4, 2.1]]")
    ((_, jumps),) = rough_points(tmp_path, f'{text}[[loads]]\non = "hole"\npressure = 1')
    assert jumps == {(4, 2.1)}
