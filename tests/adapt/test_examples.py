"""The examples of CIMNE publication 211 and NAFEMS, against published and exact figures."""

from dataclasses import replace

import numpy as np
import pytest

import gidcompat
import lame
from gidcompat.samples.catalogue import SAMPLES
from gidcompat.solver.true_error import true_error

DECK_ETAS = {"cylinder": 5, "ring": 2, "beam": 10}
ETAS = DECK_ETAS | {"free-ring": 0.5}  # its first mesh meets the default, so nothing is remeshed


def adapted(name, eta=None, **options):
    model = gidcompat.read(SAMPLES[name].path)
    run = gidcompat.solve_adaptive(model, eta or ETAS.get(name), **options)
    assert run.converged, run
    assert run.best.xi_g <= 1
    assert max(cycle.max_distortion for cycle in run.cycles[1:]) <= 5
    return run


def true_percent(run, exact=lame.EXACT):
    solution = run.solution
    return 100 * true_error(solution.model, solution.displacements[0], exact).relative_energy


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_converges_with_default_options(name):
    assert len(adapted(name).cycles) <= 6


@pytest.mark.parametrize("strategy", "ABC")
@pytest.mark.parametrize("name", ["cylinder", "ring", "beam", "wall"])
def test_amg_strategies_converge_without_tuning(name, strategy):
    assert adapted(name, strategy=strategy).strategy == strategy


def test_strategy_b_makes_the_cylinder_round_and_accurate():
    run = adapted("cylinder", strategy="B")
    assert run.cycles[0].xi_g == pytest.approx(4.9300, abs=5e-5)
    assert true_percent(run) <= 5.25
    model = run.solution.model
    radii = np.hypot(*model.mesh.points.T)
    loaded = model.load_cases[0].side_loads.sides
    assert len(loaded) > 20
    np.testing.assert_allclose(radii[loaded], 5, atol=1e-5)
    np.testing.assert_allclose(radii[radii > 19.9], 20, atol=1e-5)
    np.testing.assert_allclose(run.solution.reactions[0].sum(axis=0), [-5, -5], rtol=1e-9)


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-4, 0), (1e4, 0), (1, 1e5)])
def test_the_cylinder_beats_the_report_in_any_units_and_place(scale, shift):
    model = gidcompat.read(SAMPLES["cylinder"].path)
    model = replace(model, mesh=replace(model.mesh, points=model.mesh.points * scale + shift))
    run = gidcompat.solve_adaptive(model, eta=5)
    exact = [
        lambda x, y, u=u: scale * u((x - shift) / scale, (y - shift) / scale) for u in lame.EXACT
    ]
    assert run.converged
    assert run.best.elements <= 1400
    assert len(run.cycles) <= 3
    assert true_percent(run, exact) <= 5.1


@pytest.mark.parametrize(("name", "most"), [("ring", 450), ("beam", 7000)])
def test_fewer_elements_than_the_report(name, most):
    run = adapted(name)
    assert run.best.elements <= most
    assert len(run.cycles) <= 3
    assert all(point.excluded_radius is None for point in run.singularities)


@pytest.mark.parametrize("eta", [None, 1, 0.15])
@pytest.mark.parametrize(
    ("name", "component", "expected"),
    [("hole", 0, 3.153), ("notch", 0, 3.036), ("le1", 1, 92.66e6)],
)
def test_peak_stresses_with_t6(name, eta, component, expected):
    run = adapted(name, eta, element="T6")
    (peak,) = run.best.probes.values()
    assert run.best.elements < 1500
    assert peak.stresses[0, component] == pytest.approx(expected, rel=0.005)


def test_le1_from_a_t3_deck_alone(tmp_path):
    problem = gidcompat.read(SAMPLES["le1"].path)
    model = gidcompat.as_model(replace(problem, domain=replace(problem.domain, size=0.125)))
    assert 700 < model.mesh.element_count < 900
    rounded = replace(model.mesh, points=model.mesh.points.round(5))
    gidcompat.write(tmp_path / "le1.cal", replace(model, mesh=rounded))
    run = gidcompat.solve_adaptive(gidcompat.read(tmp_path / "le1.cal"), 0.1, element="T6")
    assert run.converged
    assert run.best.probes["D"].stresses[0, 1] == pytest.approx(92.66e6, rel=0.015)


@pytest.mark.parametrize(("element", "eta"), [("T3", 5), ("T3", 2), ("T6", 1), ("T6", 0.1)])
@pytest.mark.parametrize("name", ["lame", "poisson"])
def test_the_estimate_is_the_true_error_on_smooth_cases(name, element, eta):
    run = adapted(name, eta, element=element)
    true = true_percent(run, gidcompat.read(SAMPLES[name].path).exact)
    assert 0.9 <= run.best.error_percent / true <= 1.1


@pytest.mark.parametrize(("element", "etas", "rate"), [("T3", (4, 1), 0.5), ("T6", (0.4, 0.04), 1)])
def test_the_l_shape_converges_at_the_optimal_rate(element, etas, rate):
    """Uniform refinement has rate 1/3, whatever the element."""
    exact = gidcompat.read(SAMPLES["l-shape"].path).exact
    coarse, fine = (adapted("l-shape", eta, element=element) for eta in etas)
    gain = true_percent(coarse, exact) / true_percent(fine, exact)
    assert np.log(gain) / np.log(fine.best.elements / coarse.best.elements) > 0.92 * rate
    (corner,) = fine.singularities
    assert (corner.x, corner.y, corner.cause) == (0, 0, "corner")
    assert corner.rate == pytest.approx(2 / 3, abs=0.1)
