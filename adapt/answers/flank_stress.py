"""A high stress that is no peak, because it goes on rising to a singular point.

A column's stress rises to the corners at its ends. The highest finite peak may then be a far
smaller one elsewhere, and must not pass for the most that the material carries.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from gidcompat.adapt.answers.answer_group import AnswerGroup
from gidcompat.adapt.answers.fields import Fields
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.model.arrays import Bools, Floats, extents, norm
from gidcompat.model.results.answers import FLANK, PEAK
from gidcompat.model.results.solution import von_mises

_HIGHER = 1.1  # times the highest finite peak: less is not worth a line
_REMARK = (
    "no peak: this is a member's width from a singular point, and the stress goes on rising "
    "towards that; ask for a probe or a section"
)


def flank_groups(
    fields: Fields, regularity: PointRegularity, groups: Sequence[AnswerGroup]
) -> Iterator[AnswerGroup]:
    """Each material's highest von Mises stress clear of singular points, if above its peak."""
    if not fields.model.analysis_type.is_elastic:
        return
    peaks = {each.key: each.values[0] for each in groups}
    points, materials = fields.mesh.points, fields.zones.materials
    for case, is_singular in enumerate(regularity.is_singular):
        if not is_singular.any():
            continue
        heights = von_mises(fields.stresses[0, case])
        for centre, radius in _disturbed(regularity.points, is_singular, points):
            heights[norm(points - centre) < radius] = 0
        for material in np.unique(fields.mesh.materials).tolist():
            node = int((heights * (materials == material)).argmax())
            least = _HIGHER * peaks.get((PEAK, case, material, "von_mises"), 0)
            if materials[node] == material and heights[node] > least:
                place, value = points[node], heights[[node]]
                yield AnswerGroup(
                    FLANK,
                    "stress",
                    case,
                    material,
                    place,
                    ("von_mises",),
                    value,
                    None,
                    value[0],
                    _REMARK,
                )


def _disturbed(points: Floats, is_singular: Bools, nodes: Floats) -> Iterator[tuple[Floats, float]]:
    """Round each singular point, as far as the next one: a member's width, by Saint-Venant.

    That is at most the body's own width, and a quarter of its length.
    """
    singular, (width, length) = points[is_singular], np.sort(extents(nodes))
    widest = min(width, length / 4)
    for centre in singular:
        distances = norm(singular - centre)
        yield centre, float(distances[distances > 0].min(initial=widest))
