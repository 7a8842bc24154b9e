"""Slender, near-tangent and cusped geometry gives meshes that the solver takes."""

import importlib
from pathlib import Path

import pytest

import gidcompat
from gidcompat.adapt.meshing.delaunay.libraries import VARIABLE
from gidcompat.model.elements.element_quality import distortion

# Between them: every way to go on, cusps that refinement would fold, and a size from across a gap.
SEEDS = {
    "Slender ellipses": [2],
    "Thin ligaments": [0, 2],
    "Cusps and horns": [0, 2, 18, 19],
    "Touching circles": [0, 2, 11],
    "Lenses and crescents": [0, 1, 2],
    "Splines": [1],
    "NURBS": [0, 2],
}
CASES = [(family, seed, "triangle") for family, seeds in SEEDS.items() for seed in seeds]
CASES += [(family, seeds[-1], "pythoncdt") for family, seeds in SEEDS.items()]


@pytest.mark.parametrize(("family", "seed", "library"), CASES)
def test_a_part_of_the_sweep(family, seed, library, monkeypatch):
    monkeypatch.setenv(VARIABLE, pytest.importorskip(library).__name__)
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    outcome = importlib.import_module("benchmarks.mesh_sweep").trial(family, seed)
    assert not outcome.fault
    assert outcome.elements < 2000
    assert outcome.area_error < 1e-4


@pytest.mark.parametrize(("name", "element"), [("ellipse-t6", "T6"), ("ellipse-t3", "T3")])
def test_a_slender_hole_is_adapted(name, element, data):
    problem = gidcompat.read(data / "meshing" / f"{name}.toml")
    assert gidcompat.solve_adaptive(problem, 5, element=element).converged


@pytest.mark.filterwarnings("ignore::gidcompat.GidCompatWarning")
def test_a_fillet_that_runs_out_has_one_poor_element(data):
    run = gidcompat.solve_adaptive(gidcompat.read(data / "meshing" / "cusp.toml"))
    assert run.converged
    assert run.best.elements < 150
    assert (distortion(run.best.mesh) > 5).sum() == 1
