"""A high stress that is no peak, because it goes on rising to a singular point.

A column's stress rises to the corners at its ends. The highest finite peak may then be a far
smaller one elsewhere, and must not pass for the most that the material carries.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from gidcompat.adapt.answers.answer_group import AnswerGroup
from gidcompat.adapt.answers.fields import DERIVED_COLUMNS, PEAK_SIGNS, Fields
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.model.arrays import Bools, Floats, extents, first_largest, norm
from gidcompat.model.results.answers import FLANK, PEAK

_HIGHER = 1.1  # times the highest finite peak: less is not worth a line
_REMARK = (
    "no peak: this is {} from a singular point, and the stress goes on rising "
    "towards that; ask for a probe or a section"
)
# Each stress, and how far it must be from singular points. Principal stresses matter in
# brittle members, and the middle of a deep lintel is less than a width from its corners.
_SOUGHT = (
    ("von_mises", 1.0, "a member's width"),
    ("principal_1", 0.5, "half a member's width"),
    ("principal_2", 0.5, "half a member's width"),
)


def flank_groups(
    fields: Fields, regularity: PointRegularity, groups: Sequence[AnswerGroup]
) -> Iterator[AnswerGroup]:
    """In each material, the first stress that passes its peak well clear of singular points."""
    if not fields.model.analysis_type.is_elastic:
        return
    peaks = {each.key: each.scale for each in groups}
    points, materials = fields.mesh.points, fields.zones.materials
    for case, is_singular in enumerate(regularity.is_singular):
        if not is_singular.any():
            continue
        clearances = np.full(len(points), np.inf)
        for centre, width in _disturbed(regularity.points, is_singular, points):
            np.minimum(clearances, norm(points - centre) / width, out=clearances)
        for material in fields.materials:
            for name, widths, distance in _SOUGHT:
                values = fields.columns[0, case, :, DERIVED_COLUMNS[name]]
                is_clear = (materials == material) & (clearances >= widths)
                heights = PEAK_SIGNS[name] * values * is_clear
                node = first_largest(heights)
                # A principal stress without a peak has no headline that could mislead.
                peak = peaks.get((PEAK, case, material, name), 0 if name == "von_mises" else np.inf)
                if heights[node] > _HIGHER * peak:
                    yield AnswerGroup(
                        FLANK,
                        "stress",
                        case,
                        material,
                        points[node],
                        (name,),
                        values[[node]],
                        None,
                        heights[node],
                        _REMARK.format(distance),
                    )
                    break


def _disturbed(points: Floats, is_singular: Bools, nodes: Floats) -> Iterator[tuple[Floats, float]]:
    """Round each singular point, as far as the next one: a member's width, by Saint-Venant.

    That is at most the body's own width, and a quarter of its length.
    """
    singular, (width, length) = points[is_singular], np.sort(extents(nodes))
    widest = min(width, length / 4)
    for centre in singular:
        distances = norm(singular - centre)
        yield centre, float(distances[distances > 0].min(initial=widest))
