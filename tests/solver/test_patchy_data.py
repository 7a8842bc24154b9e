"""Formulas with a step or a peak that falls between the Gauss points."""

import numpy as np
import pytest

import gidcompat
from gidcompat.model.problem import Load, Spring
from gidcompat.solver.equations.load_vectors import load_vectors
from meshes import KINDS, grid
from plates import conductor, plate, shaken
from problem_files import save
from springs import spring_matrix


def patch(centre, width):
    """A unit resultant."""
    return lambda x, y: (abs(x - centre) < width / 2) / width


@pytest.mark.parametrize("centre", np.random.default_rng(0).uniform(0.1, 0.9, 3))
@pytest.mark.parametrize("kind", KINDS)
def test_a_narrow_side_load_keeps_its_resultant_and_its_place(kind, centre):
    mesh = grid(kind, 2, 2)
    forces = load_vectors(plate(mesh, loads=[Load("top", (0.0, patch(centre, 0.01)))]))[0, :, 1]
    assert forces.sum() == pytest.approx(1, rel=5e-3)
    assert forces @ mesh.points[:, 0] == pytest.approx(centre, rel=5e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_a_peaked_source_keeps_its_total_and_its_place(kind):
    def peak(x, y):
        return np.exp(-((x - 0.31) ** 2 + (y - 0.57) ** 2) / 0.02**2) / (np.pi * 0.02**2)

    mesh = shaken(kind, 2)
    heat = load_vectors(conductor(mesh, loads=[Load("all", (peak,))]))[0, :, 0]
    assert heat.sum() == pytest.approx(1, rel=1e-3)
    assert heat @ mesh.points == pytest.approx((0.31, 0.57), rel=1e-3)


def test_a_load_may_have_no_value_close_to_the_edge():
    def almost_everywhere(x, y):
        return np.where(x < 0.01, np.nan, 1.0)

    loads = [Load("all", (almost_everywhere,)), Load("top", (almost_everywhere,))]
    assert load_vectors(conductor(grid("T3", 2, 2), loads=loads)).sum() == pytest.approx(2)


@pytest.mark.parametrize("width", [0.02, 0.25])
@pytest.mark.parametrize("kind", KINDS)
def test_a_patch_of_springs_keeps_its_stiffness_and_never_pushes(kind, width):
    bed = Spring("bottom", (0.0, patch(0.5 - width / 2, width)))
    stiffness = spring_matrix(plate(grid(kind, 2, 1), springs=(bed,))).toarray()
    assert stiffness.sum() == pytest.approx(1, rel=5e-3)
    assert np.linalg.eigvalsh(stiffness).min() > -1e-12


@pytest.mark.parametrize("element", ["T3", "T6"])
def test_the_loop_finds_a_narrow_pressure(tmp_path, element):
    text = """analysis = "plane_stress"
material = { young = 1000, poisson = 0.3 }
supports = [{ on = "base", ux = 0, uy = 0 }]
loads = [{ on = "top", pressure = "0.01 + if(abs(x - 5.13) < 0.02, 10, 0)" }]
[curves]
outline = { rectangle = [[0, 0], [10, 4]] }
base = { line = [[0, 0], [10, 0]] }
top = { line = [[0, 4], [10, 4]] }
"""
    problem = gidcompat.read(save(tmp_path, "patch.toml", text))
    run = gidcompat.solve_adaptive(problem, eta=10, element=element)
    assert run.converged
    assert run.solution.reactions[0, :, 1].sum() == pytest.approx(0.5, rel=0.01)
