"""The public stiffness equations, against textbook matrices and against ``solve``."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.linalg import spsolve

import gidcompat
from gidcompat import Material, Mesh, Model, Springs

SQUARE = Mesh.from_arrays([(0, 0), (1, 0), (1, 1), (0, 1)], [(0, 1, 2, 3)])
BODY = """
[curves]
body = { rectangle = [[0, 0], [2, 1]] }
left = { line = [[0, 0], [0, 1]] }
base = { line = [[0, 0], [2, 0]] }
right = { line = [[2, 0], [2, 1]] }
"""
STEEL = "material = { young = 200, poisson = 0.3, expansion = 0.01 }\n"
PROBLEMS = {
    "inclined, settling and sprung": f"""analysis = "plane_stress"\n{STEEL}
supports = [{{ on = "left", uy = 0.01, angle = 30 }}]
springs = [{{ on = "base", stiffness = [5, 7] }}]
loads = [{{ on = "left", traction = [1, "y"] }}]""",
    "heated and revolved": f"""analysis = "axisymmetric"\n{STEEL}
supports = [{{ on = "base", uy = 0 }}]
loads = [{{ on = "right", pressure = 3 }}, {{ temperature = "x^2" }}]""",
    "conduction": """analysis = "scalar"
material = { conductivity = "1 + x" }
values = [{ on = "left", u = "y" }, { on = "right", u = 4 }]""",
}


def test_a_square_has_the_matrix_of_sigmunds_99_line_code():
    nu = 0.3
    k = [1 / 2 - nu / 6, 1 / 8 + nu / 8, -1 / 4 - nu / 12, -1 / 8 + 3 * nu / 8]
    k += [-1 / 4 + nu / 12, -1 / 8 - nu / 8, nu / 6, 1 / 8 - 3 * nu / 8]
    rows = "12345678 21876543 38167452 47618325 56781234 65432187 74523816 83254761"
    expected = np.array([[k[int(n) - 1] for n in row] for row in rows.split()]) / (1 - nu**2)
    system = gidcompat.assemble(Model(SQUARE, (Material(7, nu, 2),)))
    assert_allclose(system.stiffness.toarray(), 14 * expected, atol=1e-13)
    assert system.dofs.tolist() == [[0, 1], [2, 3], [4, 5], [6, 7]]
    assert not system.prescribed.any()


def test_a_spring_adds_to_the_diagonal():
    bare = Model(SQUARE, (Material(1, 0.3),))
    sprung = replace(bare, springs=Springs(np.array([2]), np.array([(3.0, 5.0)])))
    added = gidcompat.assemble(sprung).stiffness - gidcompat.assemble(bare).stiffness
    assert_allclose(added.toarray(), np.diag([0, 0, 0, 0, 3, 5, 0, 0]), atol=1e-14)


def test_a_node_without_an_element_is_held():
    mesh = Mesh.from_arrays([(0, 0), (1, 0), (5, 5), (0, 1)], [(0, 1, 3)])
    system = gidcompat.assemble(Model(mesh, (Material(1, 0.3),)))
    assert np.flatnonzero(system.prescribed).tolist() == [4, 5]


@pytest.mark.parametrize("name", PROBLEMS)
def test_three_lines_reproduce_solve(name, tmp_path):
    (path := Path(tmp_path, "a.toml")).write_text(PROBLEMS[name] + BODY)
    problem = gidcompat.read(path)
    system = gidcompat.assemble(problem)
    k, u, free = system.stiffness, system.values.copy(), ~system.prescribed
    u[free] = spsolve(k[free][:, free], (system.loads[0] - k @ u)[free])
    expected = gidcompat.solve(problem).displacements[0]
    assert np.abs(expected).max() > 0.01
    assert_allclose((system.to_global @ u)[system.dofs], expected, atol=1e-10)
