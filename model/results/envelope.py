"""The least and the greatest that each answer is in any combination."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from gidcompat.model.model import Model
from gidcompat.model.results.answer_places import answer_places, by_case
from gidcompat.model.results.answers import Answer


class Extremes(NamedTuple):
    """One answer's envelope. Each end's ``case`` is the combination that governs it."""

    least: Answer
    greatest: Answer


def envelope(answers: Sequence[Answer], model: Model) -> tuple[Extremes, ...]:
    """Empty if the model has no combinations. Its plain load cases are not counted.

    A peak has no envelope if some combination has no finite peak: that one may well govern.
    """
    if not any(case.factors for case in model.load_cases):
        return ()
    cases = zip(model.load_cases, by_case(answers, model), strict=True)
    combinations = [own for case, own in cases if case.factors]
    rivals: dict[object, dict[str, Answer]] = defaultdict(dict)
    for place in (place for own in combinations for place in answer_places(own, model)):
        for each in place.answers.values():
            rivals[place.role, each.name, each.quantity, each.material][each.case] = each
    return tuple(
        Extremes(_governing([*own.values()], -1), _governing([*own.values()], 1))
        for own in rivals.values()
        if len(own) == len(combinations)
    )


def _governing(rivals: Sequence[Answer], sign: int) -> Answer:
    """Its bar reaches as far as any rival's, since the exact extreme may be that rival's."""
    best = max(rivals, key=lambda each: sign * each.value)
    remark = best.remark or next((each.remark for each in rivals if each.remark), "")
    if any(each.error is None for each in rivals):
        return replace(best, error=None, remark=remark)
    error = max(sign * (each.value - best.value) + (each.error or 0) for each in rivals)
    return replace(best, error=error, remark=remark)
