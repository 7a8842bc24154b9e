"""The points where the stress is infinite or jumps, as they bear on the answers."""

from dataclasses import replace

import numpy as np

from gidcompat.adapt.answers.fields import Fields
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.model.arrays import Bools, Floats, Ints, extents, largest_magnitude, no_ints, norm
from gidcompat.model.point_text import point_text
from gidcompat.model.results.adaptation import cause_text
from gidcompat.solver.elements.batches import batches

_VICINITY = 3.0  # in its own sizes: an element this near a rough point is as rough on any mesh
_BESIDE = 0.05  # of the distance from a point to the next
_AT_POINT = 1e-7  # of the body's extent
_UNEXCITED = 1e-7  # of the stress: a smaller error at a point shows that the load spares it
_DRIFT = 1e-6  # of all the forces: a change with the degree that is more than rounding


class RoughPoints:
    """A singularity that theory allows, but that the loads do not excite, is dropped."""

    def __init__(self, regularity: PointRegularity, nodes: Ints, fields: Fields) -> None:
        """``nodes`` are those at the points."""
        self._fields, self._nodes = fields, nodes
        self._is_elastic = fields.model.analysis_type.is_elastic
        self._near = _AT_POINT * extents(fields.mesh.points).max()
        spared = np.zeros(regularity.rates.shape, dtype=bool)
        if (regularity.rates <= 1).any():
            near = fields.elements_at(nodes)
            errors = largest_magnitude(fields.stress_bars[:, near])
            limits = _UNEXCITED * fields.stress_sizes.max(axis=1)
            limits += fields.stress_rounding.max(axis=1)
            for case, is_rough in enumerate(errors > limits[:, None]):
                touched = [batch.nodes for batch in batches(fields.model.mesh, near[is_rough])]
                is_excited = np.isin(nodes, np.concatenate([no_ints(), *touched], axis=None))
                spared[case] = ~is_excited & (regularity.rates[case] > 0)
        self.regularity = replace(
            regularity,
            rates=np.where(spared, np.inf, regularity.rates),
            is_singular=regularity.is_singular & ~spared,
        )

    def singular_tips(self, case: int) -> Bools:
        """The elements that touch a singular point."""
        return self._tips(self.regularity.is_singular[case])

    def jump_tips(self, case: int) -> Bools:
        """The elements in which a jump makes polynomials of high degree overshoot."""
        return self._tips((self.regularity.rates[case] <= 1) & self._fields.has_bars)

    def vicinity(self, case: int, elements: Ints) -> Bools:
        """Which of some triangles are near a rough point."""
        points, mesh = self.regularity.points[self.regularity.rates[case] <= 1], self._fields.mesh
        corners = mesh.points[mesh.blocks[0].corners[elements]]
        sizes = norm(corners - np.roll(corners, 1, axis=1)).mean(axis=1)
        distances = norm(corners.mean(axis=1)[:, None] - points).min(axis=1, initial=np.inf)
        return np.asarray(distances < _VICINITY * sizes)

    def stress_remark(self, case: int, at: Floats) -> str:
        """Why the stress at a place has no exact value, if so."""
        for point in self._points_at(at, (self.regularity.rates[case] <= 1)):
            if self.regularity.is_singular[case, point]:
                return f"the stress is infinite at {self._named(case, point)}"
            return "the stress jumps at this point, and has no one value"
        return ""

    def peak_remark(self, case: int, at: Floats) -> str:
        """Why a peak that is highest ``at`` a place may never settle, if so."""
        points = self.regularity.points
        for point in np.flatnonzero(self.regularity.rates[case] == 1).tolist():
            spacing = np.delete(norm(points - points[point]), point).min()
            if norm(at - points[point]) < _BESIDE * spacing:
                return f"the stress rises right up to {self._named(case, point)}"
        return ""

    def displacement_remark(self, case: int, at: Floats) -> str:
        """Why the displacement at a place has no exact value, if so."""
        for point in self.bearing_points(case):
            return self._sinking(case, point, "grows without bound")
        for point in self._points_at(at, self.regularity.rates[case] == 0):
            is_jump = self.regularity.cause(case, point) == "jump in prescribed values"
            return f"it has no {'one' if is_jump else 'finite'} value at {self._named(case, point)}"
        return ""

    def section_remark(self, case: int, start: Floats, end: Floats) -> str:
        """Why the forces on a cut have no exact value, if so."""
        for point in self.regularity.unbounded[case]:
            offset, chord = self.regularity.points[point] - start, end - start
            if norm(offset - np.clip(offset @ chord / (chord @ chord), 0, 1) * chord) < self._near:
                return f"the cut passes through {self._named(case, point)}"
        return ""

    def reaction_remark(self, case: int, nodes: Ints) -> str:
        """Why the reaction on some ``nodes`` has no exact value, if so."""
        for point, cause in self.regularity.unbounded[case].items():
            if cause == "jump in prescribed values" and self._nodes[point] in nodes:
                return f"it is infinite at {self._named(case, point)}"
        return ""

    def indeterminacy_remark(self, case: int) -> str:
        """A point support that statics alone does not load takes less the finer the mesh is."""
        solutions = self._fields.solutions[:2]
        total = np.abs(solutions[0].loads[case]).sum() + np.abs(solutions[0].reactions[case]).sum()
        for point in self.bearing_points(case):
            forces = [each.reactions[case, self._nodes[point]] for each in solutions]
            if np.ptp(forces, axis=0).max() > _DRIFT * total:
                return self._sinking(case, point, "drifts")
        return ""

    def bearing_points(self, case: int) -> list[int]:
        """The point supports and hinges that carry a force."""
        causes = self.regularity.unbounded[case]
        return [point for point, cause in causes.items() if cause in ("point support", "hinge")]

    def _tips(self, chosen: Bools) -> Bools:
        tips = np.zeros(self._fields.mesh.element_count, dtype=bool)
        if chosen.any():
            tips[self._fields.elements_at(self._nodes[chosen])] = True
        return tips

    def _points_at(self, at: Floats, among: Bools) -> list[int]:
        return list(
            np.flatnonzero(among & (norm(self.regularity.points - at) < self._near)).tolist()
        )

    def _named(self, case: int, point: int) -> str:
        place = point_text(self.regularity.points[point])
        return f"the {cause_text(self.regularity.cause(case, point), self._is_elastic)} at {place}"

    def _sinking(self, case: int, point: int, effect: str) -> str:
        if self._is_elastic:
            return f"it {effect} as {self._named(case, point)} sinks into the body"
        return f"the finer the mesh, the less flows through {self._named(case, point)}"
