"""How the loop starts, chooses its meshes and stops."""

from dataclasses import replace

import numpy as np
import pytest

import lame
from drawings import cracked_square, rectangle
from gidcompat import (
    Conductor,
    GidCompatError,
    Load,
    Loading,
    Material,
    Mesh,
    Problem,
    Spring,
    Support,
    read,
    solve,
    solve_adaptive,
)
from gidcompat.adapt.uniform.convergence_study import converge
from gidcompat.model.adapt_settings import AdaptSettings
from gidcompat.model.elements.element_quality import element_sizes
from gidcompat.model.mesh import Selection
from gidcompat.samples.catalogue import SAMPLES
from gidcompat.solver.true_error import true_error
from meshes import KINDS, grid

STEEL = (Material(1000.0, 0.3),)
CLAMPED = (Support("c3", (0.0, 0.0)),)


def plate(*loads, supports=CLAMPED, drawing=None, **more):
    geometry = (drawing or rectangle()).geometry()
    return Problem(geometry, STEEL, supports=supports, loadings=(Loading(loads),), **more)


def cantilever(mesh, *loads):
    supports = (Support("left", (0.0, 0.0)),)
    return Problem(mesh, STEEL, supports=supports, loadings=(Loading(loads),))


def stretched(kind, pull, cells=3):
    supports = (Support("left", (0.0, None)), Support("bottom", (None, 0.0)))
    loading = Loading((Load("right", (pull, 0.0)),))
    return Problem(grid(kind, cells, cells), STEEL, supports=supports, loadings=(loading,))


@pytest.mark.parametrize("strategy", ["optimal", "A", "B", "C"])
@pytest.mark.parametrize("pull", [0.0, 7.0])
@pytest.mark.parametrize("kind", KINDS)
def test_a_uniform_field_or_no_load_ends_at_once(kind, pull, strategy):
    run = solve_adaptive(stretched(kind, pull), 1, strategy=strategy)
    assert (run.converged, len(run.cycles), run.best.xi_g) == (True, 1, 0)
    assert np.isfinite(run.sizes.sizes).all()


def test_a_uniform_field_ends_at_once_though_its_coordinates_are_rounded():
    cos, sin = np.cos(0.4), np.sin(0.4)
    mesh = grid("T3", 7, 9, lambda u, v: np.round([cos * u - sin * v, sin * u + cos * v], 5))
    supports = (Support("left", (0.0, None), 22.9183), Support("bottom", (None, 0.0), 22.9183))
    loading = Loading((Load("right", (1.0, 0.0), "local"),))
    run = solve_adaptive(Problem(mesh, STEEL, supports=supports, loadings=(loading,)))
    assert (run.converged, len(run.cycles)) == (True, 1)
    assert run.best.xi_g > 0


def test_an_element_alone_in_its_material_is_refined_whatever_its_estimate():
    mesh = replace(grid("T3", 4, 1, lambda u, v: (4 * u, v)), materials=np.arange(8))
    materials = tuple(Material(1000.0 + k, 0.0, id=k + 1) for k in range(8))
    problem = replace(cantilever(mesh, Load("right", (0.0, 1.0))), materials=materials)
    run = solve_adaptive(problem, 20)
    assert (run.cycles[0].xi_g, run.converged) == (0, True)
    # Timoshenko's cantilever: P^2 L^3 / 6 E I + P^2 L / (2 k G A).
    assert run.solution.strain_energy[0] == pytest.approx(0.128 + 0.0048, rel=0.06)


def test_a_locked_mesh_is_not_kept_for_its_low_estimate():
    mesh = grid("Q4", 10, 1, lambda u, v: (100 * u, v))
    run = solve_adaptive(cantilever(mesh, Load("right", (0.0, 1.0))), 60, max_cycles=1, min_size=1)
    assert run.cycles[0].xi_g < run.cycles[1].xi_g
    assert (run.converged, run.best.number) == (False, 1)


@pytest.mark.parametrize("kind", KINDS)
def test_every_element_can_start_the_loop(kind):
    run = solve_adaptive(lame.cylinder(kind, 4), eta=4 if kind in ("T3", "Q4") else 1)
    solution = run.solution
    assert run.converged
    assert solution.model.mesh.blocks[0].kind == ("T3" if kind in ("T3", "Q4") else "T6")
    error = true_error(solution.model, solution.displacements[0], lame.EXACT)
    assert 100 * error.relative_energy < 1.1 * run.eta


@pytest.mark.parametrize("kind", ["Q4", "Q8"])
def test_one_element_is_refined_whatever_its_estimate(kind):
    run = solve_adaptive(cantilever(grid(kind, 1, 1), Load("right", (0.0, 1.0))), 10)
    assert run.converged
    assert run.best.elements > 20


def test_an_over_fine_mesh_is_coarsened_and_then_left_alone():
    run = solve_adaptive(lame.cylinder("T3", 70), eta=10)
    assert run.cycles[0].xi_g < 0.5
    assert run.converged
    assert run.best.elements < 450
    assert len(solve_adaptive(run.solution.model, eta=10).cycles) == 1


def test_the_mesh_serves_every_load_case():
    drawing = rectangle(4, 1).circle(1, 0.5, 0.1).circle(3, 0.5, 0.1)
    cases = [Loading((Load(hole, (p, 0.0), "local"),)) for hole, p in (("c4", 1.0), ("c5", 1e-6))]
    problem = replace(plate(drawing=drawing), loadings=(*cases, Loading()))
    run = solve_adaptive(problem, 10)
    assert run.converged
    for case in run.solution.model.load_cases[:2]:
        alone = replace(run.solution.model, load_cases=(case,))
        assert 0.7 < solve_adaptive(alone, 10, max_cycles=0).best.xi_g <= 1


@pytest.mark.parametrize("strategy", ["optimal", "B", "C"])
@pytest.mark.parametrize("element", ["T3", "T6"])
def test_refinement_stops_at_a_point_load(element, strategy):
    run = solve_adaptive(plate(Load("p2", (0.0, -1.0))), 7, element=element, strategy=strategy)
    (point,) = [point for point in run.singularities if point.cause != "corner"]
    assert run.converged
    assert (point.x, point.y, point.cause) == (1, 1, "point load")
    assert "means nothing" in str(point)
    assert f"within {point.excluded_radius:.3g}" in str(point)
    mesh = run.best.mesh
    there = np.hypot(*(mesh.points[mesh.blocks[0].corners] - 1).T).min(axis=0) == 0
    assert 0.3 < element_sizes(mesh)[there].mean() / point.min_size < 2


def test_only_concentrated_forces_are_singular():
    """Not a pin that carries no force, nor a load that a supported side takes."""
    supports = (Support("c0", (None, 0.0)), Support("p0", (0.0, None)))
    loads = Load("c2", (0.0, lambda x, y: x**2)), Load("p1", (0.0, 5.0))
    run = solve_adaptive(plate(*loads, supports=supports), 5)
    assert run.converged
    assert run.singularities == ()


def test_a_point_spring_is_a_point_support():
    springs = (Spring("p1", (0.0, 1e4)),)
    run = solve_adaptive(plate(Load("c2", (0.0, -1.0)), springs=springs), 10)
    assert [(p.x, p.y) for p in run.singularities if p.cause == "point support"] == [(1, 0)]


def test_a_load_on_a_middle_node_is_a_singular_point():
    mesh = grid("Q8", 2, 2)
    node = np.flatnonzero((mesh.points == (0.75, 1)).all(axis=1))
    mesh = replace(mesh, sets={**mesh.sets, "node": Selection(node)})
    run = solve_adaptive(cantilever(mesh, Load("node", (0.0, -1.0))), 5)
    assert run.converged
    assert [(p.x, p.y) for p in run.singularities if p.cause == "point load"] == [(0.75, 1)]


def test_a_mesh_that_passes_with_loads_on_a_row_of_nodes_is_left_alone():
    """Any other mesh would show each of them as a peak, and need many more elements."""
    mesh = grid("Q4", 16, 16)
    mesh = replace(mesh, sets={**mesh.sets, "row": Selection(np.unique(mesh.sets["right"].sides))})
    run = solve_adaptive(cantilever(mesh, Load("row", (1.0, 0.0))), 15)
    assert (run.converged, len(run.cycles)) == (True, 1)


def test_many_small_point_loads_are_refined_until_they_can_be_left_out():
    mesh = grid("T6", 30, 2, lambda u, v: (3 * u, v))
    row = Selection(np.flatnonzero(mesh.points[:, 1] == 1))
    mesh = replace(mesh, sets={"left": mesh.sets["bottom"], "row": row})
    run = solve_adaptive(cantilever(mesh, Load("row", (0.0, -1.0))), 3)
    assert run.converged
    assert len(run.cycles) <= 5


def test_an_outline_that_would_cross_itself_if_rounded_stays_a_polygon():
    """An octagonal hole, whose circle would reach past the plate's edges."""
    angles = np.radians(22.5 + 45 * np.arange(8))
    hole = np.column_stack([np.cos(angles), np.sin(angles)])
    points = np.concatenate([hole, 0.97 * np.sign(hole[::2])])
    fans = [(k, 8 + k // 2, k + 1) for k in (0, 2, 4, 6)]
    strips = [(k, 8 + k // 2, 8 + (k + 1) // 2 % 4, (k + 1) % 8) for k in (1, 3, 5, 7)]
    mesh = Mesh.from_arrays(
        points, fans, strips, sets={"left": Selection(sides=np.array([[9, 10]]))}
    )
    problem = replace(cantilever(mesh), loadings=(Loading(self_weight=True),))
    run = solve_adaptive(replace(problem, materials=(Material(1.0, 0.3, weight=1.0),)), 30)
    assert "stays a polygon" in run.notes[0]
    assert run.best.number
    assert run.solution.loads.sum() == pytest.approx(-mesh.signed_areas.sum())
    with pytest.raises(GidCompatError, match="--corner-angle 0"):
        converge(problem, 1)
    converge(problem, 1, corner_angle=0)


def test_refinement_stops_at_a_hinge():
    drawing = rectangle().point(2, 1).point(2, 2).point(1, 2)
    drawing.line(2, 4).line(4, 5).line(5, 6).line(6, 2)
    supports = (*CLAMPED, Support("c5", (0.0, None)))
    run = solve_adaptive(plate(Load("c6", (0.0, -1.0)), supports=supports, drawing=drawing), 10)
    assert run.converged
    assert [(p.x, p.y) for p in run.singularities if p.cause == "hinge"] == [(1, 1)]


@pytest.mark.parametrize(("poisson", "corners"), [(0.1, {(0, 0), (0, 1)}), (0.0, set())])
def test_the_ends_of_a_clamp_are_singular_however_weakly(poisson, corners):
    problem = plate(Load("c1", (lambda x, y: 1 + y / 4, 0.0)))
    run = solve_adaptive(replace(problem, materials=(Material(1000.0, poisson),)), 1)
    assert {(point.x, point.y) for point in run.singularities} == corners


def test_a_jump_in_prescribed_values_is_singular():
    values = [Support(f"c{k}", (float(k == 2),)) for k in (0, 1, 3, 2)]
    problem = Problem(rectangle().geometry(), (Conductor(),), "scalar", tuple(values))
    run = solve_adaptive(replace(problem, probes={"centre": (0.5, 0.5)}), 5)
    assert run.converged
    assert {(p.x, p.y, p.cause[:4]) for p in run.singularities} == {(0, 1, "jump"), (1, 1, "jump")}
    assert run.best.probes["centre"].displacements[0, 0] == pytest.approx(0.25, abs=0.003)


@pytest.mark.parametrize(("element", "eta"), [("T3", 4), ("T6", 0.5)])
def test_a_crack_is_graded_at_its_own_rate(element, eta):
    def exact(x, y):
        return np.hypot(x, y) ** 0.5 * np.sin(np.arctan2(y, x) / 2)

    def below(x, y):
        return -exact(x, abs(y))

    values = (*(Support(f"c{k}", (exact,)) for k in range(4)), Support("c6", (below,)))
    problem = Problem(cracked_square().geometry(), (Conductor(),), "scalar", values)
    run = solve_adaptive(problem, eta, element=element)
    (tip,) = run.singularities
    assert run.converged
    assert len(run.cycles) <= 5
    assert tip.rate == pytest.approx(0.5, abs=0.15)
    error = true_error(run.solution.model, run.solution.displacements[0], (exact,))
    assert 100 * error.relative_energy < 1.15 * eta


@pytest.mark.parametrize("strategy", "BC")
def test_amg_strategies_do_not_hover_at_a_crack(strategy):
    drawing = rectangle().polygon((0.3, 0.5), (0.7, 0.5))
    problem = plate(Load("c2", (0.0, 1.0)), supports=(Support("c0", (0.0, 0.0)),), drawing=drawing)
    assert solve_adaptive(problem, 2, element="T6", strategy=strategy).converged


@pytest.mark.parametrize("strategy", ["optimal", "B"])
def test_size_limits_hold(strategy):
    run = solve_adaptive(lame.cylinder("T3", 6), 9, strategy=strategy, min_size=0.4, max_size=1)
    sizes = element_sizes(run.best.mesh)
    assert run.converged
    assert 0.3 < sizes.min() < sizes.max() < 1.3


@pytest.mark.parametrize("strategy", ["optimal", "B"])
def test_a_minimum_size_that_prevents_convergence_is_named(strategy):
    run = solve_adaptive(lame.cylinder("T3", 6), 2, strategy=strategy, min_size=1)
    assert not run.converged
    assert "minimum size" in run.verdict
    assert len(run.cycles) <= 6
    assert run.best.xi_g == min(cycle.xi_g for cycle in run.cycles)


def test_too_many_elements_are_refused_before_they_are_made(data):
    run = solve_adaptive(read(data / "cylinder.cal"), 0.01)
    assert (run.converged, len(run.cycles)) == (False, 1)
    predicted = int(run.reason.split("about ")[1].split()[0])
    # Elements times the squared relative error is about 3.2 on good meshes of this cylinder.
    assert predicted == pytest.approx(3.2 / 1e-4**2, rel=0.5)


@pytest.mark.parametrize("options", [{"strategy": "B"}, {"element": "T6"}])
def test_a_limit_that_the_geometry_passes_ends_the_run_and_is_no_error(options):
    strip = grid("Q4", 10, 1, lambda u, v: (100 * u, 0.1 * v))
    run = solve_adaptive(
        cantilever(strip, Load("right", (0.0, 1.0))), 30, max_elements=500, **options
    )
    assert (run.converged, len(run.cycles)) == (False, 1)
    assert "the geometry alone" in run.reason


def test_a_poor_mesh_does_not_get_a_feasible_tolerance_refused(data):
    run = solve_adaptive(read(data / "cylinder.cal"), 5, max_elements=1450)
    assert run.converged
    assert max(cycle.elements for cycle in run.cycles) <= 1450


def test_the_local_limit_is_amgs_stopping_rule():
    run = solve_adaptive(lame.cylinder("T3", 6), 10, strategy="B", local_limit=1.2)
    assert run.converged
    assert [cycle.refinement.max() <= 1.2 for cycle in run.cycles].index(True) == run.best.number


def test_a_local_limit_is_met_at_a_corner_without_refining_for_ever():
    problem = read(SAMPLES["l-shape"].path)
    run = solve_adaptive(problem, 12, strategy="C", local_limit=1.5, max_elements=2000)
    assert run.converged


def test_a_run_that_stagnates_above_the_tolerance_is_pushed_under_it():
    assert solve_adaptive(read(SAMPLES["bracket"].path), 4, element="T6", strategy="B").converged


def test_a_mesh_that_passes_is_replaced_if_it_exceeds_the_maximum_size():
    run = solve_adaptive(stretched("T3", 7.0), max_size=0.1)
    assert (run.cycles[0].xi_g, run.converged) == (0, True)
    assert element_sizes(run.best.mesh).max() < 0.15


def test_zones_that_cover_the_body_are_not_left_out_of_the_error():
    run = solve_adaptive(plate(Load("p2", (0.0, -1.0))), 5, min_size=0.3)
    assert not run.converged
    assert [p.excluded_radius for p in run.singularities if p.cause == "point load"] == [None]


def test_arguments_override_a_files_settings():
    model = replace(lame.cylinder("T3", 6), settings=AdaptSettings(eta=20, strategy="C"))
    run = solve_adaptive(model, strategy="B")
    assert (run.eta, run.strategy) == (20, "B")


def test_results_are_those_of_solve():
    run = solve_adaptive(lame.cylinder("T6", 3), 2)
    np.testing.assert_array_equal(run.solution.stresses, solve(run.solution.model).stresses)


@pytest.mark.parametrize(
    "options",
    [
        {"eta": 0},
        {"eta": 1e-200},
        {"eta": float("nan")},
        {"eta": 100},
        {"strategy": "D"},
        {"element": "Q4"},
        {"min_size": -1},
        {"min_size": 2, "max_size": 1},
        {"max_cycles": -1},
        {"max_elements": 0},
        {"local_limit": 0},
        {"corner_angle": 200},
    ],
)
def test_impossible_options_are_refused(options):
    with pytest.raises(GidCompatError, match=r"must|cannot|percent|larger"):
        solve_adaptive(lame.cylinder("T3", 2), **options)
