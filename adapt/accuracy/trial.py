"""One mesh of a run to an accuracy: its answers, and where their errors come from."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gidcompat.adapt.accuracy.dual_weights import dual_errors, element_errors
from gidcompat.adapt.accuracy.local_refinement import Skeleton
from gidcompat.adapt.answers.answer_group import AnswerGroup
from gidcompat.adapt.answers.collect import AnswerSheet
from gidcompat.adapt.meshing.raise_degree import model_of_degree
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.problem import Problem
from gidcompat.solver.solve import complete, equilibrate, solve_alike

# From degree 4 on, triangles do not lock. Three degrees show how fast the answers converge.
DEGREES = (5, 4, 3)
# The dual bound is on the error of degree 4, so it may be this many times the tolerance.
_DUAL_SLACK = 2.0
_AIM = 0.25  # of the tolerance, so that one more mesh is usually enough
_LAYER_URGENCY = 1e3  # enough for the most halvings that a cycle makes


class Trial:
    """Solves in each of the ``DEGREES``."""

    def __init__(
        self, problem: Problem, skeleton: Skeleton, regularity: PointRegularity, tolerance: float
    ) -> None:
        self.skeleton, self._tolerance = skeleton, tolerance
        best, *lower = (
            model_of_degree(problem, skeleton.mesh, skeleton.binding, degree) for degree in DEGREES
        )
        self._state = equilibrate(best)
        solutions = [complete(self._state), *(solve_alike(each, self._state) for each in lower)]
        sheet = AnswerSheet.of(problem, solutions, regularity, skeleton.binding.point_nodes)
        self.sheet = sheet.excused(tolerance)
        self._errors, self._energies = element_errors(best, self._state.displacements)

    @cached_property
    def energy_shares(self) -> Floats:
        """(cases, elements): each one's squared error, as a fraction of the squared norm.

        The layers round a concentrated force are left out, since no mesh lessens their error.
        """
        regularity, skeleton = self.sheet.regularity, self.skeleton
        shares = np.zeros(self._errors.shape)
        for case, unbounded in enumerate(regularity.unbounded):
            tips = np.isin(skeleton.triangles, skeleton.binding.point_nodes[list(unbounded)])
            counted = ~np.isin(skeleton.parents, skeleton.parents[tips.any(axis=1)])
            counted |= ~counted.any()
            stress = np.abs(self.sheet.fields.stresses[0, case]).max()
            if stress > self.sheet.fields.stress_rounding[case].max():
                shares[case] = counted * self._errors[case] ** 2 / (self._energies[case] @ counted)
        return shares

    def is_among_layers(self, group: AnswerGroup) -> bool:
        """Whether a probe's stress is read so near a rough point that its bar cannot fall yet."""
        is_probe = group.name in self._state.model.probes and group.material is not None
        return is_probe and bool(self._in_layers[group.places].any())

    @cached_property
    def _in_layers(self) -> Bools:
        """The elements of the rings round rough points, without those at their centres."""
        skeleton = self.skeleton
        centres = skeleton.binding.point_nodes[self.sheet.regularity.rates.min(axis=0) <= 1]
        tips = np.isin(skeleton.triangles, centres).any(axis=1)
        return np.isin(skeleton.parents, skeleton.parents[tips]) & ~tips

    def excess(self, failing: Sequence[AnswerGroup], lagging: Sequence[AnswerGroup]) -> Floats:
        """(elements,): the factor by which the ``failing`` answers need each error to fall.

        The ``lagging`` ones among them have gained little from refinement so far.
        """
        tolerance = self._tolerance
        excess = np.zeros(self.skeleton.mesh.element_count)
        if not failing:
            return excess
        for group in failing:
            # An integral's error is the sum of its pieces'.
            roughness = np.broadcast_to(group.roughness, group.rough_elements.shape)
            allowed = _AIM * tolerance * group.scale
            if group.material is None and roughness.any():
                allowed = share_of(roughness, allowed)
            np.maximum.at(excess, group.rough_elements, roughness / allowed)
        # Halving only shrinks the layers towards their point, which gains little at a time.
        excess[self._in_layers & (excess > 1)] *= _LAYER_URGENCY
        # The error of a stress is mostly local. That of a displacement or a total comes from afar,
        # and so does whatever halving at an answer's own place has left.
        remote = [group for group in failing if group.material is None or group in lagging]
        local = [group for group in failing if group not in remote]
        excess = np.maximum(excess, self._dual_excess(local, must_fall=excess.max() <= 1))
        return np.maximum(excess, self._dual_excess(remote, must_fall=True))

    def _dual_excess(self, groups: Sequence[AnswerGroup], must_fall: bool) -> Floats | float:
        """What brings the bound on the ``groups``' error within the tolerance.

        A bound that ``must_fall`` is lowered even if it is within that already.
        """
        if not (groups and self._state.system):
            return 0.0
        parts = (self._errors * dual_errors(self._state.model, self._state.system, groups)).sum(0)
        if not parts.any():
            return 0.0
        # The bound need fall no further than the bars must.
        least = parts.sum() * _AIM * self._tolerance / max(each.relative_bar for each in groups)
        most = _AIM * parts.sum() if must_fall else np.inf
        total = float(np.clip(_DUAL_SLACK * self._tolerance, least, most))
        return np.asarray(parts / share_of(parts, total))


def share_of(parts: Floats, total: float) -> float:
    """The ceiling on ``parts`` under which they would add up to ``total``."""
    ordered = np.sort(parts)
    sums = np.cumsum(ordered) + ordered * np.arange(len(parts))[::-1]
    return float(np.interp(total, [0, *sums], [0, *ordered], right=np.inf))
