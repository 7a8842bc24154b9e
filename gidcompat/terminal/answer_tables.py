"""The answers as tables of words, which the terminal and the report both show."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gidcompat.model.arrays import extents
from gidcompat.model.elements.material_zones import materials_in_use
from gidcompat.model.materials import material_name
from gidcompat.model.model import Model
from gidcompat.model.point_text import point_text
from gidcompat.model.results.answer_places import AnswerPlace, answer_places, by_case, case_names
from gidcompat.model.results.answers import FLANK, Answer
from gidcompat.model.results.envelope import Extremes, envelope
from gidcompat.terminal.answer_digits import plain, with_bar

NO_PEAK = "no finite peak"
_NO_PEAK_REMARK = "the stress rises only towards singular points: ask for a probe or a section"
_LABELS = {"von_mises": "von Mises", "principal_1": "principal 1", "principal_2": "principal 2"}
_HIGHER = {"von_mises": "higher ", "principal_1": "higher ", "principal_2": "lower "}
_PROBES_ABREAST = 3
_MOST_LISTED = 20  # materials or sets: a deck may have one for each element or node
_AS_HIGH = 1e-4  # peaks that differ by less, or by less than their bars, share a line
_PEAK_PLACE = 4  # digits of the body's extent: a peak is too flat to be placed more finely
_DOUBTFUL_DIGITS = 4  # of a value that has no exact one to converge to


@dataclass(frozen=True)
class AnswerTable:
    """The first row heads the columns, and its first cell is the table's title."""

    rows: list[list[str]]
    is_headline: bool = False


@dataclass(frozen=True)
class CaseTables:
    title: str
    tables: list[AnswerTable]


class AnswerTables:
    """The tables of each load case, and the ``remarks`` that their cells refer to by number."""

    def __init__(
        self,
        model: Model,
        answers: Sequence[Answer],
        local_peaks: Sequence[Answer],
        sign: str = "+/-",
    ) -> None:
        self._model, self._sign = model, sign
        self._extent = float(extents(model.mesh.points).max())
        self._materials = [
            material_name(model.materials[index]) for index in materials_in_use(model.mesh)
        ]
        self._has_names = len(self._materials) > 1 or any(each.name for each in model.materials)
        self._marks: dict[str, str] = {}
        cases = zip(*(by_case(each, model) for each in (answers, local_peaks)), strict=True)
        self.cases = [
            CaseTables(name, list(self._tables(*own)) if answers else [])
            for name, own in zip(case_names(model), cases, strict=True)
        ]
        if extremes := envelope(answers, model):
            self.cases.append(
                CaseTables("envelope of the combinations", [self._envelope(extremes)])
            )
        self.remarks = [f"{mark} {remark}" for remark, mark in self._marks.items()]

    def _tables(self, answers: list[Answer], local_peaks: list[Answer]) -> Iterator[AnswerTable]:
        places = answer_places(answers, self._model)
        peaks, probes, sections, sets = (
            [place for place in places if place.role == role]
            for role in ("peak", "probe", "section", "set")
        )
        is_elastic = self._model.analysis_type.is_elastic
        if is_elastic:
            highest = [answer for place in peaks for answer in place.answers.values()]
            yield self._peaks(highest, local_peaks)
            for first in range(0, len(probes), _PROBES_ABREAST):
                yield self._probes(probes[first : first + _PROBES_ABREAST])
        elif probes:
            yield self._listed("probe", probes, with_place=True)
        if sections:
            yield self._listed("section", sections)
        if sets:
            title = "reaction on" if is_elastic else "into the body through"
            table = self._listed(title, sets[:_MOST_LISTED], with_place=True)
            yield AnswerTable([*table.rows, *_left_out(len(sets), table.rows)])

    def _peaks(self, highest: list[Answer], others: list[Answer]) -> AnswerTable:
        rows = [["peak in", "stress", "value", "at"]]
        heights = {each.material: each.value for each in highest if each.quantity == "von_mises"}
        listed = sorted(self._materials, key=lambda name: -heights.get(name, 0))[:_MOST_LISTED]
        for material in listed:
            own = {each.quantity: each for each in highest if each.material == material}
            top = [own["von_mises"]] if "von_mises" in own else []
            rest = [each for each in others if each.material == material]
            first, *lesser = _twins([*top, *(p for p in rest if p.name != FLANK)]) or [[]]
            lines = [self._peak(_LABELS["von_mises"] if own else "any", first)]
            for quantity in list(_LABELS)[1:] if own else ():
                lines.append(
                    self._peak(_LABELS[quantity], [own[quantity]] if quantity in own else [])
                )
            lines += [
                self._peak(_HIGHER[p.quantity] * (p.quantity in own) + _LABELS[p.quantity], [p])
                for p in rest
                if p.name == FLANK
            ]
            lines += [self._peak("lesser von Mises", twins) for twins in lesser]
            name = material if self._has_names else "the body"
            rows += [[name if line is lines[0] else "", *line] for line in lines]
        return AnswerTable([*rows, *_left_out(len(self._materials), rows)], is_headline=True)

    def _peak(self, label: str, twins: list[Answer]) -> list[str]:
        if not twins:
            return [label, f"{NO_PEAK} {self._mark(_NO_PEAK_REMARK)}", ""]
        decimals = _PEAK_PLACE - math.floor(math.log10(self._extent))
        at = point_text([round(each, decimals) + 0 for each in twins[0].at], self._extent)
        return [label, self._value(twins[0]), at + f" and {len(twins) - 1} more" * (len(twins) > 1)]

    def _probes(self, probes: list[AnswerPlace]) -> AnswerTable:
        """A column for each probe, and for each side of one on an interface."""
        names = [f"{p.name} in {p.material}" if self._has_names else p.name for p in probes]
        rows = [["probe", *names], ["at", *(point_text(p.at, self._extent) for p in probes)]]
        for quantity in probes[0].answers:
            own = [probe.answers[quantity] for probe in probes]
            if quantity != "zz" or any(answer.value for answer in own):
                rows.append([_LABELS.get(quantity, quantity), *map(self._value, own)])
        return AnswerTable(rows)

    def _listed(
        self, title: str, places: list[AnswerPlace], with_place: bool = False
    ) -> AnswerTable:
        rows = [[title, *places[0].answers, *["at"] * with_place]]
        for place in places:
            at = [point_text(place.at, self._extent)] * with_place
            rows.append([place.name, *map(self._value, place.answers.values()), *at])
        return AnswerTable(rows)

    def _envelope(self, extremes: Sequence[Extremes]) -> AnswerTable:
        """What is zero in every combination is left out."""
        rows, last = [["place", "quantity", "least", "in", "greatest", "in"]], ""
        for ends in (ends for ends in extremes if any(end.value for end in ends)):
            first = ends.least
            name = first.name + f" in {first.material}" * bool(self._has_names and first.material)
            cells = (cell for end in ends for cell in (self._value(end), end.case))
            rows.append(
                [name * (name != last), _LABELS.get(first.quantity, first.quantity), *cells]
            )
            last = name
        return AnswerTable(rows)

    def _value(self, answer: Answer) -> str:
        if answer.remark and answer.error is None:
            text = plain(answer.value, _DOUBTFUL_DIGITS)
        else:
            text = with_bar(answer.value, answer.error, self._sign)
        return f"{text} {self._mark(answer.remark)}" if answer.remark else text

    def _mark(self, remark: str) -> str:
        return self._marks.setdefault(remark, f"[{len(self._marks) + 1}]")


def _left_out(count: int, rows: list[list[str]]) -> list[list[str]]:
    """A last row, if only some of ``count`` are listed."""
    row = [f"{count - _MOST_LISTED} more", "see --json", *[""] * (len(rows[0]) - 2)]
    return [row] if count > _MOST_LISTED else []


def _twins(peaks: list[Answer]) -> list[list[Answer]]:
    """Peaks in falling order, grouped where they are equally high, as by symmetry."""
    groups: list[list[Answer]] = []
    for peak in peaks:
        first = groups[-1][0] if groups else peak
        margin = min(first.error or 0, peak.error or 0) + _AS_HIGH * first.value
        if groups and abs(first.value - peak.value) <= margin:
            groups[-1].append(peak)
        else:
            groups.append([peak])
    return groups
