"""Figures that others printed: Calsef 2001, AMG v1.0, ANSYS and 2dBVP."""

from dataclasses import replace

import numpy as np
import pytest
from numpy import pi, sin
from numpy.testing import assert_allclose

from gidcompat import GidCompatWarning
from gidcompat.adapt.error.estimator import estimate
from gidcompat.formats.calsef.deck import read_deck
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Selection
from gidcompat.model.problem import Load, Support
from gidcompat.solver.solve import equilibrate, solve
from meshes import KINDS, grid
from plates import SMOOTHINGS, conductor, node_at, plate


def printed(data, kind):
    """Calsef's displacements and stresses."""
    lines = (data / "springs" / f"{kind.lower()}.flavia.res").read_text("utf-8").splitlines()
    rows = [[float(word) for word in line.split()] for line in lines if line.startswith(" ")]
    return np.array(rows[: len(rows) // 2])[:, 1:3], np.array(rows[len(rows) // 2 :])[:, 1:]


def agree(ours, theirs):
    """To the seven printed digits of each column's largest value."""
    largest = np.abs(theirs).max(axis=0).clip(min=1e-30)
    return (np.abs(ours - theirs) <= 0.51e-7 * 10 ** (np.floor(np.log10(largest)) + 1)).all()


def springs(data, kind):
    return read_deck(data / "springs" / f"{kind.lower()}.cal")


@pytest.mark.parametrize("kind", KINDS)
def test_calsef2001_reproduces_calsef(data, kind):
    with pytest.warns(GidCompatWarning, match="fault of Calsef 2001"):
        solution = solve(springs(data, kind), "calsef2001")
    displacements, stresses = printed(data, kind)
    assert agree(solution.displacements[0], displacements)
    assert agree(solution.stresses[0], stresses)


@pytest.mark.parametrize("kind", KINDS)
def test_nearest_differs_from_calsef_only_by_its_q4_fault(data, kind):
    stresses = solve(springs(data, kind), "nearest").stresses[0]
    assert agree(stresses, printed(data, kind)[1]) == (kind != "Q4")


def test_average_is_calsefs_rule_on_t3(data):
    assert agree(solve(springs(data, "T3")).stresses[0], printed(data, "T3")[1])


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("degrees", "top", "stress"),
    [(0, (0, -0.01), (0, -1e4, 0)), (-45, (-0.00707107, -0.00707107), (-5e3, -5e3, -5e3))],
)
def test_pressed_square_upright_and_turned(kind, smoothing, degrees, top, stress):
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    mesh = grid(kind, 1, 1, lambda u, v: (c * u - s * v, s * u + c * v))
    mesh = replace(mesh, sets={**mesh.sets, "pin": Selection(nodes=np.array([0]))})
    supports = [Support("bottom", (None, 0.0), degrees), Support("pin", (0.0, 0.0))]
    model = plate(mesh, supports, [Load("top", (1e4, 0.0), "local")], (Material(1e6, 0.0),))
    solution = solve(model, smoothing)
    assert_allclose(solution.displacements[0, mesh.sets["top"].sides[0]], [top] * 2, atol=1e-8)
    assert_allclose(solution.stresses[0, :, :3], [stress] * mesh.node_count, atol=1e-7)
    assert_allclose(solution.reactions[0].sum(axis=0), (-1e4 * s, 1e4 * c), atol=1e-7)


@pytest.mark.parametrize(("name", "eta", "xi_g"), [("cylinder", 5, 4.9300), ("ring", 2, 3.3426)])
def test_amg_global_parameter(data, name, eta, xi_g):
    model = read_deck(data / f"{name}.cal")
    found = estimate(model, equilibrate(model).displacements, "average")
    assert np.linalg.norm(found.errors) / found.norms[0] / (eta / 100) == pytest.approx(
        xi_g, abs=5e-5
    )


def test_square_plate_matches_ansys():
    mesh = grid("Q4", 4, 4)
    corner = node_at(mesh, 1, 1)
    mesh = replace(mesh, sets={**mesh.sets, "corner": Selection(nodes=np.array([corner]))})
    model = plate(mesh, loads=[Load("corner", (0, -1000))], materials=(Material(3e7, 0.3, 0.1),))
    assert_allclose(solve(model).displacements[0, corner], (0.00142976, -0.00320324), atol=5e-9)


@pytest.mark.parametrize(
    ("divisions", "centre", "edge"),
    [
        (2, 1.23721, 0.03828),
        (4, 1.05368, 0.00196),
        (8, 1.01300, 0.00012),
        (16, 1.00322, 0.00001),
        (32, 1.00080, 0.00000),
    ],
)
def test_poisson_table_of_2dbvp(divisions, centre, edge):
    mesh = grid("Q4", divisions, divisions)
    loads = [Load(side, (lambda x, y: -pi * sin(pi * y),)) for side in ("left", "right")]
    loads.append(Load("all", (lambda x, y: 2 * pi**2 * sin(pi * x) * sin(pi * y),)))
    u = solve(conductor(mesh, [Support("top", (0,)), Support("bottom", (0,))], loads)).displacements
    assert_allclose(
        u[0, [node_at(mesh, 0.5, 0.5), node_at(mesh, 0, 0.5)], 0], (centre, edge), atol=5e-6
    )
