"""A list of answers, sorted into the places that they belong to."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from gidcompat.model.model import Model
from gidcompat.model.results.answers import PEAK, Answer

PlaceRole: TypeAlias = Literal["peak", "probe", "section", "set"]


@dataclass(frozen=True)
class AnswerPlace:
    """The answers of one load case at one peak, probe, section or set, by quantity.

    A probe on an interface is a place for each side, and each has the displacement.
    """

    role: PlaceRole
    name: str
    material: str | None
    at: tuple[float, float]
    answers: Mapping[str, Answer]


def answer_places(answers: Iterable[Answer], model: Model) -> list[AnswerPlace]:
    """For the answers of one load case, in their order. A probe may itself be called ``peak``."""
    places: list[AnswerPlace] = []
    for answer, role in _with_roles(answers, model):
        last = places[-1] if places else None
        own: dict[str, Answer] = {}
        if last and role != "peak" and (last.role, last.name) == (role, answer.name):
            is_new_side = last.material not in (None, answer.material)
            own = {k: v for k, v in last.answers.items() if not (is_new_side and v.material)}
            places = places if is_new_side else places[:-1]
        own[answer.quantity] = answer
        places.append(AnswerPlace(role, answer.name, answer.material, answer.at, own))
    return places


def case_names(model: Model) -> list[str]:
    """The load cases' titles. Where two have the same, each gets its number too."""
    titles = [case.title for case in model.load_cases]
    return [f"{t} ({n})" if titles.count(t) > 1 else t for n, t in enumerate(titles, 1)]


def by_case(answers: Iterable[Answer], model: Model) -> list[list[Answer]]:
    """The answers of each load case."""
    cases: dict[str, list[Answer]] = {name: [] for name in case_names(model)}
    for answer in answers:
        cases[answer.case].append(answer)
    return list(cases.values())


def _with_roles(answers: Iterable[Answer], model: Model) -> Iterator[tuple[Answer, PlaceRole]]:
    """Peaks come first, and each probe begins with its unknown."""
    role: PlaceRole = "peak"
    for answer in answers:
        if answer.quantity in model.analysis_type.unknown_names:
            role = "probe"
        elif answer.material is None:
            is_cut = answer.name in model.sections and answer.quantity not in ("rx", "ry")
            role = "section" if is_cut else "set"
        assert role != "peak" or answer.name == PEAK
        yield answer, role
