"""The time to every answer within 0.1 %, against NGSolve at order 4 on a mesh that it is told."""

from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec

import gidcompat
from benchmarks.answers.problems import FAMILIES, problem
from benchmarks.answers.references import key, ngsolve_values, references, verdicts
from benchmarks.measuring import Bench, Timed, function, timed
from benchmarks.table import row, time_row
from gidcompat import Adaptation, Problem

_ACCURACY, _ORDER, _TARGET, _SEED = 0.1, 4, 5, 100
# Elements per radius or width, and layers at the points where the stress is not smooth.
_MESHES = ((0.7, 2), (1, 3), (1.5, 3), (2.2, 4), (3.2, 5), (4.5, 6), (6.4, 7))
_SHORT_ROUNDS = 3
_Choice = tuple[set[int], float, int]


def rows(bench: Bench) -> Iterator[str]:
    work = f"Every answer of {len(FAMILIES)} problems to {_ACCURACY:g} %"
    if not find_spec("ngsolve"):
        yield row(work, *bench.race(function(_ours)), "NGSolve: not installed", "", "", None)
        return
    choices, reached = zip(*map(_coarsest_mesh, _problems()), strict=True)
    ours, theirs = bench.race(function(_ours), function(_ngsolve, choices), rounds=_SHORT_ROUNDS)
    peer = f"NGSolve at order {_ORDER}, which gets there in {sum(reached)}"
    yield time_row(work, ours, peer, theirs, _TARGET)


def _problems() -> list[Problem]:
    return [problem(family, _SEED) for family in FAMILIES]


def _ours() -> Timed:
    problems = _problems()
    gidcompat.solve_adaptive(problems[0], accuracy=10)  # loads the modules
    return timed(
        lambda: [gidcompat.solve_adaptive(p, accuracy=_ACCURACY).converged for p in problems]
    )


def _ngsolve(choices: list[_Choice]) -> Timed:
    import ngsolve

    from benchmarks.answers.ngsolve_model import NGSolveSolution, netgen_mesh

    def solve_all() -> None:
        with ngsolve.TaskManager():
            for given, choice in zip(problems, choices, strict=False):
                NGSolveSolution(given, netgen_mesh(given.domain, *choice), _ORDER)

    problems = _problems()[:1]
    solve_all()
    problems = _problems()
    return timed(solve_all)


def _coarsest_mesh(given: Problem) -> tuple[_Choice, bool]:
    """The first mesh on which NGSolve has every answer, or else the last; and whether it has."""
    from benchmarks.answers.ngsolve_model import netgen_mesh

    run = gidcompat.solve_adaptive(given, accuracy=_ACCURACY)
    reference, graded = references(given, run), _rough_points(given)
    for fineness, layers in _MESHES:
        values = ngsolve_values(
            given, run, netgen_mesh(given.domain, graded, fineness, layers), _ORDER
        )
        if _all_within(run, values, reference):
            return (graded, fineness, layers), True
    return (graded, fineness, layers), False


def _rough_points(given: Problem) -> set[int]:
    from gidcompat.adapt.meshing.mesher import first_mesh
    from gidcompat.adapt.singular.point_regularity import PointRegularity

    rates = PointRegularity.of(given, first_mesh(given)[1], gidcompat.solve(given)).rates[0]
    return {point for point, rate in enumerate(rates) if rate <= 2}


def _all_within(
    run: Adaptation, values: dict[str, float], reference: dict[str, tuple[float, float]]
) -> bool:
    answers = tuple(replace(a, value=values[key(a)]) for a in run.answers if key(a) in values)
    found = verdicts(replace(run, answers=answers), reference)
    return max(each.error - each.doubt for each in found) <= _ACCURACY / 100
