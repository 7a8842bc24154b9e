"""The order of elimination may change the time and the memory, but never the solution."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.linalg import splu

from gidcompat.model.mesh import Mesh
from gidcompat.solver.equations import nested_dissection
from gidcompat.solver.equations.assembly import stiffness_matrix
from gidcompat.solver.equations.block_matrix import LowerTriangle
from gidcompat.solver.equations.factorisation import factorise
from gidcompat.solver.equations.nested_dissection import elimination_ranks
from gidcompat.solver.solve import solve
from meshes import grid
from plates import all_round, conductor, plate

SHAPES = {
    "square": lambda u, v: (u, v),
    "flattened and turned": lambda u, v: (u - v / 100, u + v / 100),
    "tapered": lambda u, v: (48 * u, 44 * u + (44 - 28 * u) * v),
    "graded": lambda u, v: (4**u * np.cos(v), 4**u * np.sin(v)),
    "tiny and far": lambda u, v: (1e-60 * (u + 1e6), 1e-60 * v),
}


@pytest.fixture(autouse=True)
def small_meshes_are_dissected(monkeypatch):
    monkeypatch.setattr(nested_dissection, "_FEWEST_NODES", 100)


def shuffled(mesh):
    order = np.random.default_rng(0).permutation(mesh.node_count)
    return Mesh.from_arrays(mesh.points[order], np.argsort(order)[mesh.blocks[0].nodes])


@pytest.mark.parametrize("kind, divisions", [("T3", 70), ("T6", 35)])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_factors_are_nearly_as_sparse_as_by_minimum_degree(kind, divisions, shape):
    mesh = shuffled(grid(kind, divisions, divisions, SHAPES[shape]))
    pattern = abs(stiffness_matrix(conductor(mesh)))
    pattern.data[:] = 1.0
    pattern.setdiag(100.0)
    order = np.argsort(elimination_ranks(mesh))
    ours = splu(pattern[order][:, order].tocsc(), permc_spec="NATURAL").nnz
    assert ours < 1.4 * splu(pattern.tocsc(), permc_spec="MMD_AT_PLUS_A").nnz


def test_a_thin_ring_of_many_layers_is_left_to_minimum_degree():
    mesh = grid("T3", 40, 200, lambda u, v: ((20 + v) * np.sin(6 * u), (20 + v) * np.cos(6 * u)))
    assert elimination_ranks(mesh) is None


@pytest.mark.parametrize("kind", ["T3", "T6"])
def test_a_dissected_mesh_passes_the_patch_test(backend, kind):
    mesh = grid(kind, 60, 60)
    points = np.vstack([mesh.points, (0.5, 0.5)])  # with a node that no element uses
    mesh = replace(mesh, points=points, node_ids=np.arange(len(points)) + 1)
    assert elimination_ranks(mesh) is not None
    model = plate(mesh, all_round(lambda x, y: x + 2 * y, lambda x, y: 3 * x))
    solution, (x, y) = solve(model, "l2"), points[:-1].T
    assert_allclose(solution.displacements[0, :-1].T, [x + 2 * y, 3 * x], atol=1e-12)
    assert_allclose(solution.stresses[0, :-1, 2], 2000)


@pytest.mark.parametrize("tip, stray", [(1e-16, 0.0), (0.1, 1e14), (0.1, 1e170)])
def test_sizes_far_apart_are_no_reason_to_refuse(tip, stray):
    mesh = grid("T3", 200, 10, lambda u, v: (tip**u * np.cos(v + 0.3), tip**u * np.sin(v + 0.3)))
    points = np.vstack([mesh.points, (stray, stray)])
    mesh = replace(mesh, points=points, node_ids=np.arange(len(points)) + 1)
    solution = solve(conductor(mesh, all_round(lambda x, y: x - y)))
    assert_allclose(solution.displacements[0, :-1, 0], points[:-1] @ (1, -1), atol=1e-12)


@pytest.mark.parametrize("sign", [1, -1], ids=["definite", "indefinite"])
def test_any_order_gives_the_solution(backend, sign):
    rng = np.random.default_rng(0)
    matrix = np.cov(rng.normal(size=(30, 90))) + np.diag([3 * sign, 3] * 15)
    rows, columns = np.array(np.tril_indices(30), dtype=np.int32)
    solver = factorise(
        LowerTriangle(30, rows, columns, matrix[rows, columns]), rng.integers(5, size=30)
    )
    assert_allclose(solver(np.eye(30)), np.linalg.inv(matrix), atol=1e-12)


def test_the_programs_own_cholmod_options_are_kept_and_not_used(monkeypatch):
    cholmod = pytest.importorskip("cvxopt.cholmod")
    monkeypatch.setattr(cholmod, "options", {"unheard of": 2})
    solve(plate(grid("T3", 20, 20)))
    assert cholmod.options == {"unheard of": 2}
