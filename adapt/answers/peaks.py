"""Each material's finite peaks of stress: the local maxima that settle under refinement."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from gidcompat.adapt.answers.answer_group import AnswerGroup
from gidcompat.adapt.answers.fields import DERIVED, DERIVED_COLUMNS, PEAK_SIGNS, Fields
from gidcompat.adapt.answers.prominence import hills, neighbouring_nodes
from gidcompat.adapt.answers.rough_points import RoughPoints
from gidcompat.model.arrays import Bools, Floats, Ints, first_largest, norm
from gidcompat.model.results.answers import LOCAL_PEAK, PEAK
from gidcompat.solver.elements.point_search import clamp
from gidcompat.solver.elements.reference import ELEMENTS, Element

_PROMINENCE = 0.05  # of its stress: a peak that stands less above the way to a higher one is none
_RIPPLE = 0.3  # of an element's change with the last degree: what is likely left of its error
_LOCAL_PEAKS = 4  # listed for each material, besides the highest
_BETWEEN_NODES = 0.02  # the most by which a peak between nodes is sought above the highest node
_GRID = 12  # steps along a side in the search for it, which then zooms in
_ZOOMS = 3


class Peaks:
    """A material whose stress rises only towards singular points has no peak."""

    def __init__(self, fields: Fields, rough: RoughPoints) -> None:
        is_elastic = fields.model.analysis_type.is_elastic
        cases = range(len(fields.model.load_cases) * is_elastic)
        pairs = cache(lambda: np.hstack([neighbouring_nodes(fields.mesh), fields.twins()]))
        self._landscapes = [
            _Landscape(fields, rough, pairs, case, name) for case in cases for name in DERIVED
        ]

    def highest(self) -> list[AnswerGroup]:
        """In each load case, derived stress and material."""
        return [peak for landscape in self._landscapes for peak in landscape.highest()]

    def next_highest(self) -> list[AnswerGroup]:
        """Of von Mises stress."""
        of_mises = self._landscapes[:: len(DERIVED)]
        return [replace(peak, name=LOCAL_PEAK) for each in of_mises for peak in each.next_highest()]


class _Landscape:
    """One derived stress in one load case, as heights over the mesh."""

    def __init__(
        self,
        fields: Fields,
        rough: RoughPoints,
        pairs: Callable[[], Ints],
        case: int,
        name: str,
    ) -> None:
        self._fields, self._rough, self._case, self._name = fields, rough, case, name
        self._column, self._sign = DERIVED_COLUMNS[name], PEAK_SIGNS[name]
        self._bars = fields.stress_bars[case, :, self._column]
        self._pairs, self._singular = pairs, self._nodes_of(rough.singular_tips(case))
        self._heights = self._sign * fields.columns[0, case, :, self._column]

    def highest(self) -> Iterator[AnswerGroup]:
        """Each material's. A hill in doubt counts, since refining for it will tell."""
        return (peak for peak, _ in self._summits.values())

    def next_highest(self) -> Iterator[AnswerGroup]:
        """Each material's, in order. They are not refined for, so they must stand beyond doubt."""
        for material, (_, node) in self._summits.items():
            heights = self._heights_off(self._sure_hills, material)
            for _ in range(_LOCAL_PEAKS):
                heights[self._sure_hills == self._sure_hills[node]] = -np.inf
                if heights.max() == -np.inf:
                    break
                peak, node = self._highest(heights, material)
                yield peak

    @cached_property
    def _summits(self) -> dict[int, tuple[AnswerGroup, int]]:
        fields, found = self._fields, {}
        if not self._singular.any():
            parts = np.zeros(len(self._heights), dtype=np.int64)
        elif fields.has_bars:
            parts = self._hills(_RIPPLE * fields.stress_changes[0, self._case, :, self._column])
        else:
            parts = self._sure_hills
        for material in fields.materials:
            if (heights := self._heights_off(parts, material)).max() > -np.inf:
                found[material] = self._highest(heights, material)
        return found

    def _heights_off(self, parts: Ints, material: int) -> Floats:
        """A material's, but for jumps and the hills in ``parts`` that rise to singular points."""
        usable = ~self._nodes_of(self._rough.jump_tips(self._case))
        usable &= ~np.isin(parts, parts[self._singular])
        return np.where(usable & (self._fields.zones.materials == material), self._heights, -np.inf)

    @cached_property
    def _sure_hills(self) -> Ints:
        return self._hills(self._bars)

    def _hills(self, errors: Floats) -> Ints:
        """Those that stand clear in spite of the elements' ``errors``."""
        fields, case = self._fields, self._case
        ripples = fields.stress_rounding[case, fields.zones.materials]
        for block, span in fields.mesh.spans():
            np.maximum.at(ripples, block.nodes.ravel(), errors[span].repeat(block.nodes.shape[1]))
        prominences = _PROMINENCE * fields.stress_sizes[case]
        summits, passes = self._heights - ripples - prominences, self._heights + ripples
        summits[self._singular] = passes[self._singular] = np.inf
        return hills(self._pairs(), summits, passes)

    def _highest(self, heights: Floats, material: int) -> tuple[AnswerGroup, int]:
        """The peak, and a node of its hill."""
        fields, node = self._fields, first_largest(heights)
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
        # The exact peak may be in any rival. Next to a rough point their bars never shrink,
        # so there only a rival that is higher counts, with as much again for its own error.
        excess = values - values[best]
        is_near = self._rough.vicinity(self._case, rivals)
        excess += np.where(is_near, excess.clip(0, bars), bars)
        excess[best] = bars[best]
        shapes, own = element.shapes(natural[[best]])[0], nodes[rivals[best]]
        group = replace(
            self._group(material, shapes @ fields.mesh.points[own], shapes @ stresses[best]),
            bars=excess.max(keepdims=True),
            places=rivals[[best]],
            rough_elements=rivals,
            roughness=excess.clip(min=0),
            excuse=self._rough.peak_remark(
                self._case, fields.mesh.points[nodes[rivals[values.argmax()], 0]]
            ),
        )
        return group, int(own[heights[own].argmax()])

    def _maxima(self, element: Element, stresses: Floats, usable: Bools) -> tuple[Floats, Floats]:
        """The greatest height in each element, and its natural coordinates."""

        def heights(values: Floats) -> Floats:
            return self._sign * self._fields.derived(values, self._name)

        # An element that reaches over into another hill is searched only round its highest other
        # node, and only if that is a summit.
        at_nodes = heights(stresses)
        top = np.where(usable, at_nodes, -np.inf).argmax(axis=1)
        rows, start, whole = np.arange(len(top)), element.nodes[top], np.asarray(usable.all(axis=1))
        spacing = 1 / self._fields.mesh.degree
        beside = norm(element.nodes - start[:, None]) < 1.5 * spacing
        is_summit = whole | ~(beside & (at_nodes > at_nodes[rows, top, None])).any(axis=1)
        searched = whole[:, None] | (norm(_lattice() - start[:, None]) < spacing)
        on_lattice = np.where(searched, heights(_lattice_shapes(element) @ stresses), -np.inf)
        natural = _lattice()[on_lattice.argmax(axis=1)]
        for zoom in range(1, _ZOOMS + 1):
            trials = clamp(element, (natural[:, None] + _STENCIL / _GRID / 3**zoom).reshape(-1, 2))
            values = heights(
                element.shapes(trials).reshape(len(rows), len(_STENCIL), -1) @ stresses
            )
            natural = trials.reshape(len(rows), -1, 2)[rows, values.argmax(axis=1)]
        natural[~is_summit] = start[~is_summit]
        return np.where(is_summit, values.max(axis=1), at_nodes[rows, top]), natural

    def _group(self, material: int, at: Floats, stress: Floats) -> AnswerGroup:
        values = self._fields.derived(stress[None], self._name)
        scale = abs(float(values[0]))  # it is printed without the rest of its tensor
        return AnswerGroup(
            PEAK, "stress", self._case, material, at, (self._name,), values, None, scale
        )

    def _nodes_of(self, elements: Bools) -> Bools:
        nodes = np.zeros(self._fields.mesh.node_count, dtype=bool)
        for block, span in self._fields.mesh.spans():
            nodes[block.nodes[elements[span]]] = True
        return nodes


_STENCIL = np.mgrid[-2:3, -2:3].reshape(2, -1).T


@cache
def _lattice() -> Floats:
    steps = np.mgrid[: _GRID + 1, : _GRID + 1].reshape(2, -1).T
    return np.asarray(steps[steps.sum(axis=1) <= _GRID] / _GRID)


@cache
def _lattice_shapes(element: Element) -> Floats:
    return element.shapes(_lattice())
