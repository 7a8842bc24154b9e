"""Local refinement keeps a mesh whole, and hills are told from ripples."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gidcompat
from gidcompat.adapt.accuracy.graded_mesh import GradedMesh
from gidcompat.adapt.answers.prominence import hills
from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.adapt.meshing.raise_degree import raise_degree
from gidcompat.model.elements.element_sides import all_sides, side_keys
from gidcompat.samples.catalogue import SAMPLES
from gidcompat.solver.checks.model_checks import check_mesh
from gidcompat.solver.elements.batches import gauss_points


@pytest.mark.parametrize("seed", range(4))
def test_any_refinement_leaves_the_true_body_with_no_hanging_node(seed):
    random, problem = np.random.default_rng(seed), gidcompat.read(SAMPLES["lame"].path)
    rates = random.choice([0, 0.5, 1, 2, np.inf], len(problem.domain.points))
    graded = GradedMesh.first(*Mesher.of(problem).uniform(30, None), rates, 1e-3, None)
    for _ in range(3):
        count = graded.skeleton.mesh.element_count
        graded = graded.refined(np.where(random.random(count) < 0.1, 100.0, 0))
        mesh, binding = graded.skeleton.mesh, graded.skeleton.binding
        assert mesh.element_count > count
        sides = all_sides(mesh)
        assert set(side_keys(*sides.nodes[sides.on_boundary].T)) == set(side_keys(*binding.sides.T))
    check_mesh(curved := raise_degree(mesh, binding, 5))
    area = sum(at.areas.sum() for at in gauss_points(curved))
    assert area == pytest.approx(np.pi / 4 * (20**2 - 5**2), rel=1e-9)


@given(st.integers(0, 10_000), st.floats(0.01, 0.9))
def test_hills_are_the_peaks_of_that_prominence(seed, prominence):
    from scipy.signal import find_peaks

    heights = np.pad(np.random.default_rng(seed).random(60), 1, constant_values=-1)
    hill = hills(np.arange(61) + np.array([[0], [1]]), heights - prominence, heights)
    summits = [np.where(hill == each, heights, -np.inf).argmax() for each in np.unique(hill)]
    assert sorted(summits) == find_peaks(heights, prominence=prominence)[0].tolist()
