"""Decide after each cycle whether to stop or to remesh, and to what sizes.

The figures beside the constants are from ``benchmarks/remesh_rules.py``, with and without each.
"""

import math
from dataclasses import dataclass, replace

from gidcompat.adapt.error.assessment import Assessment
from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.adapt.options import Options
from gidcompat.adapt.sizing.size_plan import SizePlan
from gidcompat.model.elements.element_quality import element_sizes
from gidcompat.model.elements.material_zones import materials_in_use

# No mesh turns out exactly as predicted, so `optimal` asks for more than the n elements needed:
# a fraction _SPARE + _SCATTER / sqrt(n) more. That saves a quarter of the remeshes. Small meshes
# scatter most: with one fraction for all, the ring takes a remesh more than the tests allow.
_SPARE, _SCATTER = 0.05, 2.0

# A cycle that narrowly fails adds a margin, or the loop can hover just above the tolerance.
_NARROW_FAILURE = 1.1  # error ratio
_MARGIN_GROWTH = 1.04
# So does a run that has stopped improving after this many failures. That halves the number of
# runs that do not converge, among those with size limits or point loads.
_PATIENCE = 3

# Predictions fail beyond this refinement, so an intermediate mesh is made first. In large runs
# that saves a third of the elements solved.
_MAX_REFINEMENT = 20  # ratio of element counts
_INTERMEDIATE = 1 / 8  # of the predicted count; finer ones only add to the work
# A poor first mesh can overestimate the count by this factor. So a count that is only this far
# over the element limit is checked on an intermediate mesh before the run is refused.
_OVERESTIMATE = 1.5

# A mesh that passes is coarsened if the new count would be under this fraction of its own.
_COARSEN_BELOW = 0.75
# The first remesh is sized from a mesh of unknown quality, and can overshoot. Correcting that
# saves the thick cylinder a sixth of its elements, but changes few runs: under 1 % on average.
_COARSEN_FIRST_REMESH_BELOW = 0.93

_MIN_PER_MATERIAL = 8  # elements; with fewer, smoothing has too little to show the error
_OVERSIZE = 1.5  # a first mesh is replaced if an element is this many times the maximum size


@dataclass(frozen=True, eq=False)
class Decision:
    """What follows from one cycle."""

    # The error over what the stopping rule allows. Infinite if the estimate cannot be used.
    error_ratio: float
    plan: SizePlan
    stop: bool = False
    reason: str = ""  # for stopping without having passed

    @property
    def passed(self) -> bool:
        return self.error_ratio <= 1


class RemeshController:
    """Chooses each next mesh, so that the loop ends just within the tolerance in few cycles."""

    def __init__(self, options: Options, mesher: Mesher) -> None:
        self._options, self._mesher = options, mesher
        self._is_optimal = options.strategy == "optimal"
        self._margin = 1.0  # the factor on the count that failures have added
        self._last_passed_count = math.inf
        self._failed_ratios: list[float] = []

    def decide(self, cycle: int, assessment: Assessment) -> Decision:
        """Judge the cycle of that number, counted from 0, and plan the next mesh."""
        options, error_ratio = self._options, assessment.error_ratio
        if cycle == 0 and (plan := self._replace_first_mesh(assessment)):
            decision = Decision(math.inf, plan)
        elif error_ratio <= 1:
            decision = self._after_passing(cycle, assessment, error_ratio)
        else:
            decision = self._after_failing(cycle, assessment, error_ratio)

        if decision.stop:
            return decision
        if reason := self._mesher.refusal(decision.plan):
            return replace(decision, stop=True, reason=reason)
        if cycle >= options.max_cycles:
            return replace(decision, stop=True, reason=f"the cycle limit is {options.max_cycles}")
        return decision

    def _replace_first_mesh(self, assessment: Assessment) -> SizePlan | None:
        """New sizes if the first mesh is too coarse to judge, or does not meet the options."""
        mesh = assessment.mesh
        # Smoothing stays within a material, so it is the count in each that matters.
        count = mesh.element_count / len(materials_in_use(mesh))
        if count == 1 or (count < _MIN_PER_MATERIAL and not assessment.is_exact):
            # A third of the size that would give the minimum count.
            return assessment.scaled((count / _MIN_PER_MATERIAL) ** 0.5 / 3)
        if mesh.degree != self._mesher.degree:
            return assessment.scaled(1.0)
        if element_sizes(mesh).max() > _OVERSIZE * (self._options.max_size or math.inf):
            return self._plan(assessment)
        return None

    def _after_passing(self, cycle: int, assessment: Assessment, error_ratio: float) -> Decision:
        plan, count = self._plan(assessment), assessment.mesh.element_count
        threshold = _COARSEN_FIRST_REMESH_BELOW if cycle == 1 else _COARSEN_BELOW
        coarsen = (
            self._is_optimal
            and self._options.local_limit is None
            and not assessment.is_exact
            and not assessment.singular.share_an_element()
            and plan.elements < threshold * count
            and count < _COARSEN_BELOW * self._last_passed_count  # the last coarsening paid off
        )
        self._last_passed_count = count
        return Decision(error_ratio, plan, stop=not coarsen)

    def _after_failing(self, cycle: int, assessment: Assessment, error_ratio: float) -> Decision:
        self._failed_ratios.append(error_ratio)
        if cycle > 0:
            self._margin *= self._margin_growth(error_ratio, assessment.xi_g)
        plan = self._plan(assessment)
        if self._is_stalled_by_min_size():
            return Decision(
                error_ratio, plan, True, "the minimum size keeps the error from falling"
            )
        if self._needs_intermediate_mesh(cycle, assessment.mesh.element_count, plan.elements):
            plan = self._plan(assessment, _INTERMEDIATE)
        return Decision(error_ratio, plan)

    def _margin_growth(self, error_ratio: float, xi_g: float) -> float:
        if xi_g < _NARROW_FAILURE:
            if self._options.local_limit is None:
                return _MARGIN_GROWTH
            # The sizes aim at xi_g, so only a larger margin brings the worst element down.
            return _MARGIN_GROWTH * min(error_ratio, _NARROW_FAILURE) ** 2
        ratios = self._failed_ratios
        stagnant = len(ratios) > _PATIENCE and error_ratio * _NARROW_FAILURE > ratios[-2]
        return _NARROW_FAILURE**2 if stagnant else 1

    def _needs_intermediate_mesh(self, cycle: int, present: int, predicted: float) -> bool:
        if not self._is_optimal or cycle + 1 >= self._options.max_cycles:
            return False
        limit = self._options.max_elements
        if predicted > limit:
            return cycle == 0 and predicted < _OVERESTIMATE * limit
        return predicted > _MAX_REFINEMENT * present

    def _is_stalled_by_min_size(self) -> bool:
        """Whether the last cycles have neither improved on the earlier ones nor nearly passed."""
        earlier, recent = self._failed_ratios[:-_PATIENCE], self._failed_ratios[-_PATIENCE:]
        if self._options.min_size is None or not earlier:
            return False
        return min(recent) > max(min(earlier) / _MARGIN_GROWTH, _MARGIN_GROWTH)

    def _plan(self, assessment: Assessment, fraction: float = 1.0) -> SizePlan:
        """Sizes for a ``fraction`` of the count that the tolerance needs, with the margin."""
        power = -self._mesher.degree / 2  # the error varies as count^power
        factor = fraction * self._margin
        if self._is_optimal:
            needed = assessment.mesh.element_count * assessment.xi_g ** (-1 / power)
            factor *= 1 + _SPARE + _SCATTER / math.sqrt(max(needed, _MIN_PER_MATERIAL**2))
        return assessment.plan(factor**power, self._mesher.largest_at)
