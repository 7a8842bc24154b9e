"""Which result of one file is to be compared with which of another."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from typing import TypeAlias

import numpy as np

from gidcompat.formats.gid.name_quoting import old_names
from gidcompat.formats.gid.vocabulary import OLD_ANALYSES, OLD_NAME_WIDTH
from gidcompat.model.post.post_results import Result, Results

Pair: TypeAlias = tuple[Result | None, Result | None]

_STEP_TOLERANCE = 1e-6  # relative: one program prints 0.1 where another prints 0.10000000149


def pairs(first: Results, second: Results, any_analysis: bool) -> Iterator[Pair]:
    """Every result of either side, with its partner if it has one."""
    analyses = [{result.analysis for result in side} for side in (first, second)]
    old = [_may_be_old(side) for side in (first, second)]
    any_analysis = (any_analysis or old[0] != old[1]) and all(len(own) == 1 for own in analyses)
    steps = _matching_steps({r.step for r in second}, {r.step for r in first})
    alike: dict[object, tuple[list[Result], list[Result]]] = defaultdict(lambda: ([], []))
    for side, (results, others) in enumerate(((first, second), (second, first))):
        shortened = old_names(other.name for other in others) if old[side] else {}
        in_full = {short: name for name, short in shortened.items()}
        for result in results:
            name = in_full.get(result.name, result.name).strip()
            name = _plain(name[: OLD_NAME_WIDTH if any(old) else None])
            analysis = "" if any_analysis else _plain(result.analysis)
            step = steps.get(result.step, result.step) if side else result.step
            alike[name, analysis, step, result.location][side].append(result)
    for a, b in alike.values():
        yield from _among_alike(a, b)


def _among_alike(first: list[Result], second: list[Result]) -> Iterator[Pair]:
    """Pair results with identical labels first, and the rest by element type and first id."""
    waiting: dict[object, list[Result]] = defaultdict(list)
    for result in sorted(second, key=_order):
        waiting[_labels(result)].append(result)
    rest = []
    for result in sorted(first, key=_order):
        if partners := waiting[_labels(result)]:
            yield result, partners.pop(0)
        else:
            rest.append(result)
    left = (result for result in second if result in waiting[_labels(result)])
    yield from zip_longest(rest, sorted(left, key=_order))


def _labels(result: Result) -> object:
    points = result.gauss_points
    return result.name, result.analysis, result.group, points and (points.element, points.mesh)


def _order(result: Result) -> tuple[str, int]:
    element = result.gauss_points.element if result.gauss_points else None
    return element or "", int(result.ids.min()) if len(result.ids) else 0


def _may_be_old(results: Results) -> bool:
    """The old format has only a code for the analysis, and cuts names short."""
    return all(
        result.analysis in OLD_ANALYSES.values() and len(result.name) <= OLD_NAME_WIDTH
        for result in results
    )


def _plain(name: str) -> str:
    return name.strip().casefold()


def _matching_steps(own: set[float], other: set[float]) -> dict[float, float]:
    """Map each step that the other side lacks to one there that differs only by rounding."""
    spare = np.array(sorted(other - own))
    matches: dict[float, float] = {}
    for step in own - other:
        after = int(np.searchsorted(spare, step))
        for near in sorted(
            spare[max(after - 1, 0) : after + 1].tolist(), key=lambda s: abs(s - step)
        ):
            counted = float(near).is_integer() and float(step).is_integer()  # integers are exact
            if abs(near - step) <= _STEP_TOLERANCE * abs(step) and not counted:
                matches.setdefault(step, near)
    return matches
