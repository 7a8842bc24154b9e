"""Displacement and stress at the probes, with the stress on each side of an interface."""

from collections.abc import Iterator

import numpy as np

from gidcompat.adapt.answers.answer_group import LEAST_SCALE, AnswerGroup
from gidcompat.adapt.answers.error_bars import error_bars
from gidcompat.adapt.answers.fields import DERIVED, Fields
from gidcompat.adapt.answers.rough_points import RoughPoints
from gidcompat.model.arrays import Floats
from gidcompat.model.results.adaptation import Reading
from gidcompat.solver.elements.point_search import Location

_ON_LINE = "the stress jumps across this loaded or supported line: put a probe on either side"


def probe_groups(fields: Fields, rough: RoughPoints) -> Iterator[AnswerGroup]:
    model = fields.model
    points = np.array(list(model.probes.values()), dtype=np.float64)
    for case in range(len(model.load_cases)):
        for name, at, sides in zip(model.probes, points, fields.probe_places, strict=True):
            yield _displacement(fields, rough, case, name, at, sides[0])
            for side in sides if model.analysis_type.is_elastic else ():
                yield _stress(fields, rough, case, name, at, side)


def probe_readings(fields: Fields) -> dict[str, Reading]:
    """On an interface the stress is that of the first material."""
    nodal = fields.displacements[0], fields.stresses[0]
    return {
        name: Reading(*(place.shapes @ field[:, place.nodes] for field in nodal))
        for name, (place, *_) in zip(fields.model.probes, fields.probe_places, strict=True)
    }


def _displacement(
    fields: Fields, rough: RoughPoints, case: int, name: str, at: Floats, place: Location
) -> AnswerGroup:
    values = place.shapes @ fields.displacements[0, case, place.nodes]
    largest = fields.largest_displacements[case, fields.mesh.materials[place.element]]
    return AnswerGroup(
        name,
        "displacement",
        case,
        None,
        at,
        fields.model.analysis_type.unknown_names,
        values,
        fields.displacement_bars[case, place.element] if fields.has_bars else None,
        max(np.abs(values).max(), LEAST_SCALE * largest),
        rough.displacement_remark(case, at),
        fields.zones.origins[place.nodes],
        place.shapes,
    )


def _stress(
    fields: Fields, rough: RoughPoints, case: int, name: str, at: Floats, place: Location
) -> AnswerGroup:
    stress = place.shapes @ fields.stresses[0, case, place.nodes]
    # A smoothed value on a side or at a corner draws on every element that meets there.
    elements, at_node = np.array([place.element]), place.nodes[np.abs(place.shapes) > 0.999]
    if fields.has_bars:
        elements = fields.elements_at(fields.zones.origins[at_node])
        elements = elements[fields.mesh.materials[elements] == fields.mesh.materials[place.element]]
        elements = np.union1d(elements, [place.element])
    bars = fields.stress_bars[case, elements] if fields.has_bars else np.zeros((1, 1))
    if fields.has_bars and len(at_node) and fields.corners[at_node].any():
        # Even where it is finite, the stress in a corner has a part that converges slowly.
        bars = error_bars(fields.stress_changes[:, case, elements], is_smooth=True)
    return AnswerGroup(
        name,
        "stress",
        case,
        int(fields.mesh.materials[place.element]),
        at,
        (*fields.model.analysis_type.stress_names, *DERIVED),
        fields.with_derived(stress),
        bars.mean(axis=0) if fields.has_bars else None,
        float(np.abs(stress).max()),
        rough.stress_remark(case, at) or _ON_LINE * fields.is_on_inner_line(case, place),
        elements,
        1 / len(elements),
        elements,
        bars.max(axis=1),
    )
