"""Triangles of any degree, on true curves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import gidcompat
from gidcompat.adapt.meshing.geometry_binding import with_sets
from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.adapt.meshing.raise_degree import raise_degree
from gidcompat.adapt.uniform.split_elements import split
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.samples.catalogue import FOLDER
from gidcompat.solver.solve import solve
from gidcompat.solver.true_error import true_error


def on_degree(problem, mesh, binding, degree):
    return apply_conditions(problem, with_sets(raise_degree(mesh, binding, degree), binding))


@pytest.fixture(scope="module")
def lame():
    problem = gidcompat.read(FOLDER / "lame.toml")
    return problem, *Mesher.of(problem).first()


@pytest.mark.parametrize("degree", [1, 2, 3, 4, 5])
def test_the_energy_error_falls_as_the_size_to_the_degree(lame, degree):
    problem, *coarse = lame
    errors = []
    for mesh, binding in (finer := split(*coarse), split(*finer)):
        model = on_degree(problem, mesh, binding, degree)
        errors.append(true_error(model, solve(model).displacements[0], problem.exact).energy)
    assert np.log2(errors[0] / errors[1]) == pytest.approx(degree, abs=0.3)


@pytest.mark.parametrize("degree", [3, 4, 5, 6])
@pytest.mark.parametrize("smoothing", ["average", "l2"])
def test_a_uniform_pressure_is_exact_on_curved_elements(lame, degree, smoothing):
    problem, mesh, binding = lame
    named = {name: part for name, part in binding.geometry.sets.items() if len(part.curves) == 1}
    loads = tuple(gidcompat.Load(name, (1.0, 0.0), "local") for name in named)
    pressed = gidcompat.Problem(
        problem.domain,
        problem.materials,
        supports=problem.supports,
        loadings=(gidcompat.Loading(loads),),
    )
    stresses = solve(on_degree(pressed, mesh, binding, degree), smoothing).stresses[0]
    assert_allclose(stresses, np.tile([-1, -1, 0, 0], (len(stresses), 1)), atol=1e-7)
