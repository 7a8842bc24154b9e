"""GiD draws a circle as one line that ends where it starts."""

import numpy as np
import pytest

import gidcompat
from benchmarks.project_files import entity, geo_bytes, ints, lin_bytes, msh_bytes, reals
from gid_projects import OURS
from gidcompat import Mesh

pytestmark = pytest.mark.filterwarnings("ignore:.*assigned after meshing")
SIDES = 12


def annulus(folder, sense, meshed):
    """A NURBS circle of radius 1 under pressure, inside a clamped arc of radius 2."""
    angles = sense * np.linspace(0, 2 * np.pi, 9)
    weights = np.resize([1, 0.5**0.5], 9)
    control = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]) / weights[:, None]
    knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
    nurbs = ints(9, 2) + reals(control) + reals([*knots, 0]) + ints(1) + reals(weights) + ints(1, 1)
    circle = [0, 0, 2, 0, 2 * np.pi, *np.diag([1, sense, sense, 1]).ravel()]
    entities = [
        entity(1, 1, reals([1, 0, 0])),
        entity(1, 2, reals([2, 0, 0])),
        entity(11, 1, nurbs),
        entity(3, 2, ints(2, 2) + reals(circle, "<f4")),
        entity(5, 1, ints(2, 1, 2, 0, 0) + reals([0, 0, 0, 0, 0, 1]), material=1),
    ]
    ring = np.exp(2j * np.pi * np.arange(SIDES) / SIDES)
    points = np.concatenate([ring, 2 * ring]).view(float).reshape(-1, 2)
    this, following = np.arange(SIDES), np.roll(np.arange(SIDES), -1)
    mesh = Mesh.from_arrays(
        points, np.column_stack([this, this + SIDES, following + SIDES, following])
    )
    rows = {n: [] for n in range(1, 9)} | {4: [((2,), (1, 1, 0, 0, 0))], 7: [((1,), (1e9, 0))]}
    files = {"geo": geo_bytes("gidcompat", entities), "lin": lin_bytes([rows])}
    files |= {end: (OURS / f"gidcompat.{end}").read_bytes() for end in ("cnd", "mat", "prb")}
    folder.mkdir()
    for ending, content in (files | ({"msh": msh_bytes(mesh)} if meshed else {})).items():
        (folder / f"a.{ending}").write_bytes(content)
    return folder


@pytest.mark.parametrize(("sense", "meshed"), [(1, True), (-1, True), (-1, False)])
def test_a_clamped_ring_and_its_draft(tmp_path, run, sense, meshed):
    folder = annulus(tmp_path / "a.gid", sense, meshed)
    assert run("convert", folder, tmp_path / "model.toml").status == 0
    # u = a (r - 4 / r), with the radial stress -p at r = 1
    inner = 3 * 1e9 * (1 - 0.3**2) / (210e9 * (1.3 + 4 * 0.7))
    for path in (folder, tmp_path / "model.toml"):
        solution = gidcompat.solve_adaptive(gidcompat.read(path), eta=2, element="T6").solution
        radii = np.hypot(*solution.model.mesh.points.T)
        assert (radii.min(), radii.max()) == pytest.approx((1, 2), abs=1e-6)
        assert np.hypot(*solution.displacements[0, radii < 1.001].T) == pytest.approx(inner, 1e-2)
