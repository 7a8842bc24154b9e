"""The listing holds the model exactly, and the solution to seven digits."""

import re
from dataclasses import replace

import numpy as np
import pytest

from decks import edited, line_of, plain, random_model
from gidcompat import FormatError
from gidcompat.api import solve
from gidcompat.formats.calsef.listing import listing_content
from gidcompat.formats.read_and_write import read
from gidcompat.formats.text.atomic_write import write_file
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.loading.conditions import BodyLoad, LoadCase
from gidcompat.model.materials import Conductor
from gidcompat.model.problem import Load, Loading, Problem, Spring, Support
from meshes import KINDS, grid


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.res"


def through_listing(solution, path):
    write_file(path, listing_content(solution))
    back = read(path)
    for name in ("displacements", "stresses", "loads", "reactions", "strain_energy"):
        np.testing.assert_allclose(getattr(back, name), getattr(solution, name), rtol=5e-7)
    assert back.smoothing == solution.smoothing
    return back


def heat(conductor, *loads):
    return Problem(
        grid("Q4", 3, 2),
        (conductor,),
        "scalar",
        (Support("left", (2.0,)),),
        (Spring("right", (-0.25,)),),
        (Loading((Load("top", (3.0,)), *loads)),),
    )


@pytest.mark.parametrize("kind", KINDS)
def test_round_trip(path, kind):
    model = replace(random_model(kind, 1), title="RESULTS\nEND_LISTING")
    assert plain(through_listing(solve(model, "nearest"), path).model) == plain(model)


def test_scalar_round_trip(path):
    problem = heat(Conductor(2.0, 3.0, 0.5))
    model = apply_conditions(problem, problem.domain)
    assert plain(through_listing(solve(problem), path).model) == plain(model)


def test_body_loads_come_back_as_nodal_forces_with_the_same_effect(path):
    spun = LoadCase("Spin", True, body_loads=(BodyLoad(np.arange(4), (lambda x, y: x, 1.0)),))
    for given in (
        replace(random_model("Q8", 1), load_cases=(spun,)),
        heat(Conductor(), Load("all", (np.hypot,))),
    ):
        solution = solve(given)
        again = solve(through_listing(solution, path).model)
        np.testing.assert_allclose(again.displacements, solution.displacements, rtol=1e-9)


def test_a_varying_conductivity_is_left_out_and_not_made_up(path):
    back = through_listing(solve(heat(Conductor(lambda x, y: 1 + x))), path)
    assert back.model.materials[0].fault("scalar")


def test_the_equilibrium_check(path, data):
    write_file(path, listing_content(solve(read(data / "beam.cal"))))
    sums = dict(re.findall(r"\$ (LOADS|REACTIONS|IMBALANCE) (.*)", path.read_text()))
    loads, reactions, imbalance = (list(map(float, row.split())) for row in sums.values())
    assert loads == [0, -1000 * 10, -1000 * 10 * 5]
    assert reactions == pytest.approx([0, 1e4, 5e4], abs=1e-3)
    assert imbalance == pytest.approx([0, 0, 0], abs=1e-3)


@pytest.mark.parametrize(
    "old, new, where, cause",
    [
        ("END_LISTING\n", "", "END_RESULTS", "truncated"),
        ("         2   0.1001250E-01  -0.1000000E-01\n", "", "DISPLACEMENTS", "has 3 rows"),
        ("         2   0.1001250E-01", "         9   0.1001250E-01", "9 ", "node 9"),
        ("SMOOTHING: average", "SMOOTHING: fine", "SMOOTHING", "expected a smoothing"),
        ("STRAIN_ENERGY", "WORK", "WORK", "expected STRAIN_ENERGY"),
    ],
)
def test_a_damaged_listing_is_refused(path, data, old, new, where, cause):
    write_file(path, listing_content(solve(read(data / "springs/t3.cal"))))
    text = edited(path.read_text(), old, new)
    path.write_text(text)
    with pytest.raises(FormatError, match=f":{line_of(text, where)}: .*{cause}"):
        read(path)
