"""Factored sums of load cases. Each is a load case itself, and is solved like any other."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from gidcompat.model.errors import ModelError, warn
from gidcompat.model.loading.conditions import BodyLoad, LoadCase, PointLoads, SideLoads
from gidcompat.model.loading.spatial_fields import scaled
from gidcompat.model.model import Model
from gidcompat.model.problem import Loading, Problem

_Whole = TypeVar("_Whole", Model, Problem)
_Case = TypeVar("_Case", LoadCase, Loading)


def with_combinations(given: _Whole, combinations: Mapping[str, Mapping[str, float]]) -> _Whole:
    """Add factored combinations of the load cases, as further load cases.

    Prescribed displacements are no loads: they act once in each combination, with no factor.

    Parameters
    ----------
    given : Model or Problem
        Its load cases are known by their titles.
    combinations : mapping of str to mapping of str to float
        For each combination's title, the factor on each load case in it.

    Returns
    -------
    Model or Problem
        With the combinations after its own load cases.

    Examples
    --------
    >>> from gidcompat import Loading, Material, Mesh, Problem, with_combinations
    >>> mesh = Mesh.from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)])
    >>> dead = Loading(self_weight=True, title="dead")
    >>> wall = Problem(mesh, (Material(30e9, 0.2, weight=25e3),), loadings=(dead,))
    >>> [case.title for case in with_combinations(wall, {"ULS": {"dead": 1.35}}).loadings]
    ['dead', 'ULS']
    """
    if combinations and _has_settlements(given):
        warn(
            "prescribed displacements act in every load case, but only once and with no factor "
            "in a combination, whose results are therefore not the factored sum of the cases'"
        )
    if isinstance(given, Problem):
        loadings: list[Loading] = [_loading(*each) for each in _terms(given.loadings, combinations)]
        return replace(given, loadings=(*given.loadings, *loadings))
    cases: list[LoadCase] = [_load_case(*each) for each in _terms(given.load_cases, combinations)]
    return replace(given, load_cases=(*given.load_cases, *cases))


def _has_settlements(given: Model | Problem) -> bool:
    if isinstance(given, Problem):
        return any(any(support.values) for support in given.supports)
    return bool(given.restraints and given.restraints.values[given.restraints.fixed].any())


def _terms(
    cases: Sequence[_Case], combinations: Mapping[str, Mapping[str, float]]
) -> Iterator[tuple[_Case, list[tuple[_Case, float]]]]:
    """Each combination with what both kinds of case have in common, and its terms."""
    titles = [case.title for case in cases]
    for title, factors in combinations.items():
        if title in titles:
            raise ModelError(f"the combination {title!r} has the name of a load case")
        if not factors or not np.isfinite(list(factors.values())).all():
            raise ModelError(f"the combination {title!r} needs load cases, with finite factors")
        for name in factors:
            if titles.count(name) != 1:
                cause = f"there are {titles.count(name)} load cases of that name"
                raise ModelError(f"the combination {title!r} names {name!r}, but {cause}")
        terms = [(cases[titles.index(name)], float(factor)) for name, factor in factors.items()]
        common = type(cases[0])(
            title=title,
            self_weight=sum(factor * case.self_weight for case, factor in terms),
            temperatures=tuple(
                replace(each, factor=factor * each.factor)
                for case, factor in terms
                for each in case.temperatures
            ),
            factors=tuple((case.title, factor) for case, factor in terms),
        )
        yield common, terms


def _loading(common: Loading, terms: Sequence[tuple[Loading, float]]) -> Loading:
    loads = tuple(
        replace(load, values=tuple(scaled(value, factor) for value in load.values))
        for case, factor in terms
        for load in case.loads
    )
    return replace(common, loads=loads)


def _load_case(common: LoadCase, terms: Sequence[tuple[LoadCase, float]]) -> LoadCase:
    points = [(t.nodes, factor * t.forces) for case, factor in terms if (t := case.point_loads)]
    sides = [
        (s.sides, s.local, factor * s.values) for case, factor in terms if (s := case.side_loads)
    ]
    return replace(
        common,
        point_loads=PointLoads(*map(np.concatenate, zip(*points, strict=True))) if points else None,
        side_loads=SideLoads(*map(np.concatenate, zip(*sides, strict=True))) if sides else None,
        body_loads=tuple(
            BodyLoad(load.elements, tuple(scaled(value, factor) for value in load.values))
            for case, factor in terms
            for load in case.body_loads
        ),
    )
