"""Every answer of a solution, judged against its scale."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gidcompat.adapt.answers.answer_group import LEAST_SCALE, ROUNDING_ROOM, AnswerGroup
from gidcompat.adapt.answers.fields import Fields
from gidcompat.adapt.answers.flank_stress import flank_groups
from gidcompat.adapt.answers.inner_lines import inner_lines
from gidcompat.adapt.answers.peaks import Peaks
from gidcompat.adapt.answers.probe_answers import probe_groups
from gidcompat.adapt.answers.rough_points import RoughPoints
from gidcompat.adapt.answers.set_reactions import reaction_groups
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.problem import Problem
from gidcompat.model.results.answers import Answer
from gidcompat.model.results.solution import Solution, von_mises
from gidcompat.solver.thermal_strain import least_stresses

_LOW_PEAK = 0.9  # of its material's mean stress
_LOW_PEAK_NOTE = (
    "this peak is below the material's mean stress, which rises towards singular points: "
    "ask for a probe or a section"
)


@dataclass(frozen=True, eq=False)
class AnswerSheet:
    """The answers, by load case: peaks, probes, sections, then reactions."""

    fields: Fields
    regularity: PointRegularity  # without the singularities that the loads do not excite
    groups: Sequence[AnswerGroup]
    peaks: Peaks
    cautions: tuple[str, ...] = ()  # on a mesh that was solved as it is

    @classmethod
    def of(
        cls,
        problem: Problem,
        solutions: Sequence[Solution],
        regularity: PointRegularity,
        point_nodes: Ints,
    ) -> Self:
        """From one solution, or three of falling degree. Their meshes have the problem's sets."""
        fields = Fields(solutions, inner_lines(problem, solutions[0].model.mesh))
        rough = RoughPoints(regularity, point_nodes, fields)
        peaks = Peaks(fields, rough)
        highest = peaks.highest()
        groups = [*(_noted(peak, fields) for peak in highest), *probe_groups(fields, rough)]
        means = _material_means(fields, fields.stress_sizes)
        least = LEAST_SCALE * _largest_stresses(means, highest)
        least = np.maximum(least, least_stresses(solutions[-1].model))
        least += ROUNDING_ROOM * fields.stress_rounding
        groups = [_with_least_scale(group, least, fields) for group in groups]
        if fields.model.sections:
            from gidcompat.adapt.answers.section_forces import section_groups

            groups += section_groups(fields, rough)
        groups += reaction_groups(fields, rough, problem)
        drifts = [rough.indeterminacy_remark(case) for case in range(len(least))]
        groups = [
            replace(each, remark=drifts[each.case], drifts=True)
            if drifts[each.case] and not each.remark
            else each
            for each in groups
        ]
        groups.sort(key=lambda group: group.case)
        return cls(fields, rough.regularity, groups, peaks)

    @property
    def answers(self) -> tuple[Answer, ...]:
        return self._listed(self.groups)

    @property
    def local_peaks(self) -> tuple[Answer, ...]:
        """The lesser peaks, and any stress above the highest that rises on to a singular point."""
        flanks = flank_groups(self.fields, self.regularity, self.groups)
        return self._listed([*flanks, *self.peaks.next_highest()])

    def excused(self, tolerance: float) -> Self:
        """With a remark on each answer that has a reason to stay outside a ``tolerance``."""
        groups = [
            replace(each, remark=each.excuse)
            if each.excuse and each.relative_bar > tolerance
            else each
            for each in self.groups
        ]
        return replace(self, groups=groups)

    def _listed(self, groups: Sequence[AnswerGroup]) -> tuple[Answer, ...]:
        return tuple(answer for group in groups for answer in group.answers(self.fields.model))


def _with_least_scale(group: AnswerGroup, least: Floats, fields: Fields) -> AnswerGroup:
    if group.material is None:
        return group
    rounding = fields.stress_rounding[group.case, group.material]
    return replace(
        group,
        scales=np.maximum(group.scales, least[group.case, group.material]),
        bars=None if group.bars is None else group.bars + rounding,
    )


def _noted(peak: AnswerGroup, fields: Fields) -> AnswerGroup:
    """A ripple far from a cantilever's root can be its only finite peak."""
    if peak.quantities != ("von_mises",):
        return peak
    (means,) = _material_means(fields, von_mises(fields.stresses[0, [peak.case]]))
    is_low = peak.scale < _LOW_PEAK * means[peak.material or 0]
    return replace(peak, note=_LOW_PEAK_NOTE) if is_low else peak


def _material_means(fields: Fields, sizes: Floats) -> Floats:
    """(cases, materials): over the area, of ``sizes`` by case and node."""
    mesh, count = fields.mesh, len(fields.model.materials)
    areas = np.abs(mesh.signed_areas)
    means = np.hstack([sizes.take(block.corners.T, axis=1).min(axis=1) for block in mesh.blocks])
    totals = np.array([np.bincount(mesh.materials, areas * case, count) for case in means], float)
    return np.asarray(totals / np.bincount(mesh.materials, areas, count).clip(min=areas.min()))


def _largest_stresses(means: Floats, peaks: Sequence[AnswerGroup]) -> Floats:
    """(cases, materials): that of the finite peaks, or the mean if that is more."""
    largest = means.copy()
    for peak in peaks:
        place = peak.case, peak.material or 0
        largest[place] = np.maximum(largest[place], peak.scales)
    return largest
