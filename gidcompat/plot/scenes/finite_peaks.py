"""The extremes of a run's stress or flux that no singular point accounts for."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.answers.fields import Fields
from gidcompat.adapt.answers.prominence import hills, neighbouring_nodes
from gidcompat.model.arrays import Floats
from gidcompat.model.results.adaptation import Singularity
from gidcompat.model.results.answer_places import answer_places
from gidcompat.plot.scenes.result_quantities import PlotField
from gidcompat.plot.scenes.scene import Scene
from gidcompat.plot.scenes.singular_zones import clear_of, node_at, singularity_at

_PROMINENCE = 0.05  # of its height: a peak that stands less above the way to a higher one is none
_SAME_PEAK = 0.01  # a peak between nodes may differ this much from the highest node
_AMONG_ANSWERS = {
    ("von-mises", 1): "von_mises",
    ("principal-1", 1): "principal_1",
    ("principal-2", -1): "principal_2",
}


@dataclass(frozen=True, eq=False)
class FinitePeak:
    at: Floats
    value: float
    error: float | None = None


@dataclass(frozen=True, eq=False)
class Extreme:
    """The largest value of a field, or with ``sign`` -1 the smallest."""

    sign: int
    row: int
    is_singular: bool
    finite: FinitePeak | None  # sought only in a field that has singular points


def singularities_of(scene: Scene, field: PlotField) -> list[Singularity]:
    """The points at which this field is infinite. Only stresses and fluxes have any."""
    return scene.singularities if scene.is_stress(field) else []


def extremes(scene: Scene, field: PlotField, points: Floats, values: Floats) -> Iterator[Extreme]:
    """Of ``values`` at ``points``. A norm has only a largest."""
    singular = singularities_of(scene, field)
    for sign in (1,) if field.is_norm else (1, -1):
        row = int(np.nanargmax(sign * values))
        peak = _finite_peak(scene, field.part, values, sign) if singular else None
        is_peak = peak and sign * (values[row] - peak.value) <= _SAME_PEAK * abs(peak.value)
        is_near = singularity_at(points[row], scene.body, singular) or not clear_of(
            points[[row]], scene.body, singular
        )
        yield Extreme(sign, row, bool(is_near and not is_peak), peak)


def _finite_peak(scene: Scene, part: str, values: Floats, sign: int) -> FinitePeak | None:
    """The highest local maximum of ``values`` (nodes,), or with ``sign`` -1 the lowest minimum.

    The scene is one ``by_material``. Where the run's answers have this peak, it is theirs.
    """
    assert scene.model is not None
    if not (scene.answers and (quantity := _AMONG_ANSWERS.get((part, sign)))):
        return _from_nodes(scene, values, sign)
    places = (each for each in answer_places(scene.answers, scene.model) if each.role == "peak")
    peaks = [place.answers[quantity] for place in places if quantity in place.answers]
    best = max(peaks, key=lambda peak: sign * peak.value, default=None)
    return FinitePeak(np.array(best.at), best.value, best.error) if best else None


def _from_nodes(scene: Scene, values: Floats, sign: int) -> FinitePeak | None:
    assert scene.solution is not None
    fields, heights = Fields([scene.solution]), sign * values
    centres = fields.zones.origins[[node_at(each, scene.body) for each in scene.singularities]]
    ripples = fields.stress_bars[int(scene.step) - 1].max(axis=1)
    ripples[fields.elements_at(centres)] = np.inf
    nodal = np.zeros(len(values))
    for block, span in fields.mesh.spans():
        np.maximum.at(nodal, block.nodes, ripples[span, None])
    singular = np.isinf(nodal)
    summits = np.where(singular, np.inf, heights - nodal - _PROMINENCE * np.abs(heights))
    hill = hills(neighbouring_nodes(fields.mesh), summits, heights + nodal)
    finite = np.flatnonzero(~np.isin(hill, hill[singular]))
    if not len(finite):
        return None
    node = finite[heights[finite].argmax()]
    return FinitePeak(fields.mesh.points[node], float(values[node]))
