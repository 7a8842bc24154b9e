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
from gidcompat.solver.equations.assembly import spring_elements, total_stiffness
from gidcompat.solver.equations.block_matrix import whole
from gidcompat.solver.equations.dirichlet import dirichlet_conditions
from gidcompat.solver.equations.reduced_system import ReducedSystem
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


SECTOR = """analysis = "{analysis}"
material = {{ {material} }}
[curves]
bore = {{ arc = [[3, 0], [1, 2]], centre = [1, 0] }}
rim = {{ line = [[5, 0], [5, 4], [2, 5]] }}
foot = {{ line = [[3, 0], [5, 0]] }}
slope = {{ line = [[2, 5], [1, 2]] }}
"""
STEEL = "young = 200, poisson = 0.3"
PRESSED = '[[loads]]\non = "bore"\npressure = 1\n[[loads]]\non = "rim"\npressure = "x"\n'
CLAMPED = '[[supports]]\non = "foot"\nux = 0.01\nuy = 0\n'
CONDITIONS = {
    "clamped": ("plane_stress", STEEL, CLAMPED + PRESSED),
    "revolved": ("axisymmetric", STEEL, CLAMPED + PRESSED),
    "heavy": ("plane_strain", STEEL + ", weight = 2", CLAMPED + "[[loads]]\nself_weight = true\n"),
    "inclined": (
        "plane_stress",
        STEEL,
        CLAMPED + '[[supports]]\non = "slope"\nangle = 70\nuy = 0.02\n' + PRESSED,
    ),
    "sprung": ("plane_stress", STEEL, '[[springs]]\non = "foot"\nstiffness = [30, 70]\n' + PRESSED),
    "heat": (
        "scalar",
        "conductivity = 2",
        '[[values]]\non = "foot"\nu = 5\n[[values]]\non = "slope"\nu = "y"\n',
    ),
}


@pytest.mark.parametrize("degree", [3, 5])
@pytest.mark.parametrize("name", CONDITIONS)
def test_one_condensed_step_solves_the_whole_matrix(tmp_path, backend, name, degree):
    """One step, since iterative refinement would hide a slightly wrong condensation."""
    analysis, material, conditions = CONDITIONS[name]
    text = SECTOR.format(analysis=analysis, material=material) + conditions
    (tmp_path / "model.toml").write_text(text, encoding="utf-8")
    problem = gidcompat.read(tmp_path / "model.toml")
    model = on_degree(problem, *Mesher.of(problem).uniform(20, None), degree)
    supports = dirichlet_conditions(model)
    loads, start = np.random.default_rng(0).normal(size=(2, 2, *supports.prescribed.shape))

    step = ReducedSystem(model, supports, ~supports.prescribed, None).step(loads, start)

    stiffness = whole(total_stiffness(model, spring_elements(model)).lower_triangle())
    forces = (start + step).reshape(2, -1) @ stiffness
    unbalanced = supports.to_local(forces.reshape(loads.shape) - loads)
    assert_allclose(unbalanced[:, ~supports.prescribed], 0, atol=1e-7)
    assert_allclose(supports.to_local(step)[:, supports.prescribed], 0, atol=1e-12)
