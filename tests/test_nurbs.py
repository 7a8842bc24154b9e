import numpy as np
import pytest
from scipy.interpolate import BSpline

import gidcompat
from gidcompat import Curve, Geometry, Line, Load, Loading, Material, Nurbs, Part, Problem, Support
from gidcompat.formats.export.run_history import history_files, read_history
from gidcompat.formats.text.atomic_write import write_files
from gidcompat.model.curves.curve_shapes import length

QUARTER = Nurbs(
    2,
    np.array([0, 0, 0, 1, 1, 1.0]),
    np.array([(1, 0), (1, 1), (0, 1.0)]),
    np.array([1, 0.5**0.5, 1]),
    (0, 1),
)


@pytest.mark.parametrize("seed", range(20))
def test_points_equal_scipys(seed):
    rng = np.random.default_rng(seed)
    degree = int(rng.integers(1, 6))
    count = degree + int(rng.integers(1, 8))
    knots = np.sort(rng.uniform(-3, 9, count + degree + 1))
    if seed % 2:
        knots[:degree], knots[-degree:] = knots[degree], knots[count]
    points, weights = rng.normal(size=(count, 2)), rng.uniform(0.2, 3, count)
    curve = Nurbs(degree, knots, points, weights, (knots[degree], knots[count]))
    t = np.linspace(0, 1, 24).reshape(4, 6)
    u = knots[degree] + t * (knots[count] - knots[degree])
    top, bottom = (BSpline(knots, c, degree)(u) for c in (points * weights[:, None], weights))
    assert curve.at(t) == pytest.approx(top / bottom[..., None])
    assert curve.part(0.8, 0.2).at(t) == pytest.approx(curve.at(0.8 - 0.6 * t))


def test_a_rational_quadratic_is_a_circle():
    assert np.hypot(*QUARTER.at(np.linspace(0, 1, 50)).T) == pytest.approx(1, abs=1e-14)
    assert length(QUARTER) == pytest.approx(np.pi / 2)


def test_corners_are_where_the_tangent_jumps():
    points = np.array([(0, 0), (1, 0), (2, 0), (2, 1), (3, 2.0)])
    polyline = Nurbs(1, np.array([0, 0, 1, 2, 3, 4, 4.0]), points, None, (0, 4))
    assert polyline.corners().tolist() == [0.5, 0.75]
    assert polyline.part(1, 0).corners().tolist() == [0.25, 0.5]
    assert not len(QUARTER.corners())


def test_a_run_keeps_to_the_curve_and_stores_it(tmp_path):
    curves = (
        Curve(Line((0, 0), (1, 0)), 0, 1, left=0),
        Curve(QUARTER, 1, 2, left=0),
        Curve(Line((0, 1), (0, 0)), 2, 0, left=0),
    )
    sets = {name: Part(curves=(i,)) for i, name in enumerate(["bottom", "rim", "left"])}
    geometry = Geometry(np.array([(0, 0), (1, 0), (0, 1.0)]), curves, (0,), sets=sets)
    problem = Problem(
        geometry,
        (Material(1, 0),),
        supports=(Support("bottom", (None, 0)), Support("left", (0, None))),
        loadings=(Loading((Load("rim", (1, 0), "local"),)),),
    )
    run = gidcompat.solve_adaptive(problem, eta=1, element="T6")
    assert run.solution.stresses[0, :, 0] == pytest.approx(-1, abs=1e-3)
    write_files(history_files(run, tmp_path, "quarter"))
    stored = read_history(tmp_path, run.solution, run.sizes).curves[1]
    assert stored.at(np.array([0.3])) == pytest.approx(QUARTER.at(np.array([0.3])))
