"""The commands against what Calsef 2001 printed in CIMNE publication 211, Appendix B."""

import re
from pathlib import Path

import numpy as np
import pytest

from gidcompat import calsef_cli
from gidcompat.formats.calsef.deck import write_deck
from gidcompat.model.loading.conditions import LoadCase, Restraints, SideLoads
from gidcompat.model.materials import Material
from gidcompat.model.model import Model
from meshes import KINDS, grid

NUMBER = r"-?0\.\d{7}E[-+]\d\d"


def by_position(path):
    """Displacements and stresses, read as AMG v1.0 reads them."""
    lines = Path(path).read_text().splitlines()
    nodes = lines.index("End Values") - 4
    return [np.loadtxt(lines[first - 1 :], max_rows=nodes) for first in (5, nodes + 10)]


def same_digits(ours, golden):
    """To half a unit in the seventh digit of each column's largest value, on either side."""
    largest = np.abs(golden).max(axis=0)
    largest[largest == 0] = 1e-6 * largest[1:].max()
    return (np.abs(ours - golden) <= 1.001e-6 * 10 ** np.floor(np.log10(largest))).all()


def layout(path):
    return re.sub(rf" +{NUMBER}", " x", Path(path).read_text()).splitlines()[1:]


@pytest.mark.parametrize("kind", ["t3", "t6", "q4", "q8"])
def test_solve_prints_calsefs_digits(work, run, kind):
    outcome = run("solve", f"springs/{kind}.cal", "--smoothing", "calsef2001", "-o", "new")
    assert outcome.status == 0
    ours, golden = f"new/{kind}.flavia.res", f"springs/{kind}.flavia.res"
    assert all(map(same_digits, by_position(ours), by_position(golden)))
    assert layout(ours) == layout(golden)
    assert Path(ours).read_text().startswith("GiD Post Results File 1.0\n")
    assert "warning" in outcome.err or kind != "q4"


@pytest.mark.parametrize("kind", ["t3", "t6", "q4", "q8"])
def test_calsef_by_default_differs_only_in_the_q4_fault(work, data, kind):
    assert calsef_cli.main([f"springs/{kind}"]) == 0
    ours, golden = (by_position(root / f"springs/{kind}.flavia.res") for root in (work, data))
    assert list(map(same_digits, ours, golden)) == [True, kind != "q4"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "degrees, moved, stress",
    [(0, (0, -0.01), (0, -1e4, 0)), (-45, (-0.007071068, -0.007071068), (-5000, -5000, -5000))],
)
def test_the_pressed_square(work, run, kind, degrees, moved, stress):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    mesh = grid(kind, 1, 1, lambda u, v: (cos * u - sin * v, sin * u + cos * v))
    below = np.flatnonzero(np.abs(mesh.points @ [-sin, cos]) < 1e-9)
    fixed = np.column_stack([below == 0, below >= 0])
    rollers = Restraints(below, fixed, 0.0 * fixed, np.full(len(below), float(degrees)))
    top = mesh.sets["top"].sides
    pressed = LoadCase(side_loads=SideLoads(top, np.array([True]), np.tile([1e4, 0], (1, 2, 1))))
    write_deck(
        "square.cal",
        Model(mesh, (Material(1e6, 0),), "plane_stress", rollers, load_cases=(pressed,)),
    )
    assert run("solve", "square").status == 0
    displacements, stresses = by_position("square.flavia.res")
    assert np.abs(displacements[top[0], 1:3] - moved).max() < 1e-9
    assert np.abs(stresses[:, 1:4] - stress).max() < 1e-3
