"""Each material's finite peaks of stress: the local maxima that settle under refinement."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from gidcompat.adapt.answers.answer_group import AnswerGroup
from gidcompat.adapt.answers.fields import DERIVED, Fields, with_derived
from gidcompat.adapt.answers.prominence import hills, neighbouring_nodes
from gidcompat.adapt.answers.rough_points import RoughPoints
from gidcompat.model.answers import LOCAL_PEAK, PEAK
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.solver.elements.point_search import clamp
from gidcompat.solver.elements.reference import ELEMENTS, Element

_PROMINENCE = 0.05  # of its height: a peak that stands less above the way to a higher one is none
_LOCAL_PEAKS = 4  # listed for each material, besides the highest
_BETWEEN_NODES = 0.02  # the most by which a peak between nodes is sought above the highest node
_GRID = 12  # steps along a side in the search for it, which then zooms in
_ZOOMS = 3
_SIGNS = (1, 1, -1)  # the peak of the lesser principal stress is its lowest value


def peak_groups(fields: Fields, rough: RoughPoints) -> Iterator[AnswerGroup]:
    """A material whose stress rises only towards singular points has no peak."""
    pairs = neighbouring_nodes(fields.mesh)
    for case in range(len(fields.model.load_cases)):
        for quantity in range(len(DERIVED)):
            yield from _Landscape(fields, rough, pairs, case, quantity).peaks()


class _Landscape:
    """One derived stress in one load case, as heights over the mesh."""

    def __init__(
        self, fields: Fields, rough: RoughPoints, pairs: Ints, case: int, quantity: int
    ) -> None:
        self._fields, self._case, self._quantity = fields, case, quantity
        self._column, self._sign = quantity - len(DERIVED), _SIGNS[quantity]
        self._bars = fields.stress_bars[case, :, self._column]
        self._near_rough = rough.vicinity(case)
        heights = self._sign * fields.columns[0, case, :, self._column]
        ripples = self._at_nodes(self._bars) + fields.stress_rounding[case, fields.zones.materials]
        singular = self._at_nodes(rough.singular_tips(case)) > 0
        summits = np.where(singular, np.inf, heights - ripples - _PROMINENCE * np.abs(heights))
        self._hills = hills(pairs, summits, np.where(singular, np.inf, heights + ripples))
        finite = ~np.isin(self._hills, self._hills[singular])
        finite &= self._at_nodes(rough.jump_tips(case)) == 0
        self._heights = np.where(finite, heights, -np.inf)

    def peaks(self) -> Iterator[AnswerGroup]:
        for material in np.unique(self._fields.zones.materials).tolist():
            heights = np.where(self._fields.zones.materials == material, self._heights, -np.inf)
            for rank in range(1 + _LOCAL_PEAKS * (self._quantity == 0)):
                if heights.max() == -np.inf:
                    break
                peak, node = self._highest(heights, material)
                yield replace(peak, name=LOCAL_PEAK) if rank else peak
                heights[self._hills == self._hills[node]] = -np.inf

    def _highest(self, heights: Floats, material: int) -> tuple[AnswerGroup, int]:
        """The peak, and a node of its hill."""
        fields, node = self._fields, int(heights.argmax())
        if not fields.has_bars:
            stress, at = fields.stresses[0, self._case, node], fields.mesh.points[node]
            return self._group(material, at, stress), node
        nodes = fields.mesh.blocks[0].nodes
        tops = heights[nodes].max(axis=1)
        reach = tops + self._bars + _BETWEEN_NODES * np.abs(tops.clip(min=-np.finfo(float).max))
        rivals = np.flatnonzero(reach >= (tops - self._bars).max())
        stresses = fields.stresses[0, self._case][nodes[rivals]]
        element = ELEMENTS[fields.mesh.blocks[0].kind]
        values, natural = self._maxima(element, stresses, heights[nodes[rivals]] > -np.inf)
        bars = self._bars[rivals]
        best = int((values - bars).argmax())
        # The exact peak may be in any rival. Next to a rough point their bars never shrink.
        excess = values + bars * ~self._near_rough[rivals] - values[best]
        excess[best] = bars[best]
        shapes, own = element.shapes(natural[[best]])[0], nodes[rivals[best]]
        group = replace(
            self._group(material, shapes @ fields.mesh.points[own], shapes @ stresses[best]),
            bars=excess.max(keepdims=True),
            places=rivals[[best]],
            rough_elements=rivals,
            roughness=excess.clip(min=0),
        )
        return group, int(own[heights[own].argmax()])

    def _maxima(self, element: Element, stresses: Floats, usable: Bools) -> tuple[Floats, Floats]:
        """The greatest height in each element, and its natural coordinates."""

        def heights(shapes: Floats) -> Floats:
            return np.asarray(self._sign * with_derived(shapes @ stresses)[..., self._column])

        # An element that reaches over into a singular point's hill counts only by its other nodes.
        at_nodes = np.where(usable, heights(np.eye(usable.shape[1])), -np.inf)
        natural = _lattice()[heights(element.shapes(_lattice())).argmax(axis=1)]
        rows = np.arange(len(natural))
        for zoom in range(1, _ZOOMS + 1):
            trials = clamp(element, (natural[:, None] + _STENCIL / _GRID / 3**zoom).reshape(-1, 2))
            values = heights(element.shapes(trials).reshape(len(rows), len(_STENCIL), -1))
            natural = trials.reshape(len(rows), -1, 2)[rows, values.argmax(axis=1)]
        whole = usable.all(axis=1)
        natural[~whole] = element.nodes[at_nodes.argmax(axis=1)[~whole]]
        return np.where(whole, values.max(axis=1), at_nodes.max(axis=1)), natural

    def _group(self, material: int, at: Floats, stress: Floats) -> AnswerGroup:
        quantities, values = (DERIVED[self._quantity],), with_derived(stress)[[self._column]]
        scale = float(np.abs(stress).max())
        return AnswerGroup(
            PEAK, "stress", self._case, material, at, quantities, values, None, scale
        )

    def _at_nodes(self, values: Floats | Bools) -> Floats:
        """The largest of per-element ``values`` at each node."""
        largest = np.zeros(self._fields.mesh.node_count)
        if values.any():
            for block, span in self._fields.mesh.spans():
                repeated = values[span].astype(float).repeat(block.nodes.shape[1])
                np.maximum.at(largest, block.nodes.ravel(), repeated)
        return largest


_STENCIL = np.mgrid[-2:3, -2:3].reshape(2, -1).T


@cache
def _lattice() -> Floats:
    steps = np.mgrid[: _GRID + 1, : _GRID + 1].reshape(2, -1).T
    return np.asarray(steps[steps.sum(axis=1) <= _GRID] / _GRID)
