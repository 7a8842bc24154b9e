"""Decide after each cycle: stop, or remesh, and to what sizes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.adapt.error.assessment import Assessment
from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.adapt.options import Options
from gidcompat.adapt.sizing.size_plan import Plan
from gidcompat.model.element_quality import element_sizes

# Parts of the count to spare, since no mesh turns out just as predicted. A small mesh varies
# most, and a large one costs most to make again.
_SPARE, _SPARE_IF_LARGE, _SPARE_TIMES_ROOT = 0.075, 0.12, 1.5
_LARGE = 20_000  # elements
_NEAR_MISS = 1.1
_CAUTION = 1.04  # each near miss adds this factor to the count
_LEAP = 20  # a mesh cannot foresee one more than this many times finer,
_STEP, _STEP_IF_LARGE = 1 / 3, 1 / 8  # so one with this part of its count is made first
_OVERESTIMATE = 1.5  # as it is where a poor given mesh may have put the count past the limit
# A mesh that passes is coarsened if that leaves under this part of it. The first remesh is sized
# from a mesh of unknown quality, so it is held to a closer standard.
_WASTEFUL, _WASTEFUL_AT_FIRST = 0.75, 0.93
_TOO_FEW = 8  # elements for an estimate
_OVERSIZE = 1.5  # times the maximum size
_PATIENCE = 3  # cycles without progress


@dataclass(frozen=True, eq=False)
class Decision:
    """What follows from one cycle."""

    miss: float  # the factor by which the cycle exceeds the stopping rule; infinite if unknown
    plan: Plan
    stop: bool = False
    reason: str = ""  # for stopping without having passed

    @property
    def passed(self) -> bool:
        return self.miss <= 1


class RemeshController:
    """Remembers enough of the earlier cycles to land on the tolerance and stay there."""

    def __init__(self, options: Options, mesher: Mesher) -> None:
        self._options, self._mesher, self._degree = options, mesher, mesher.degree
        self._optimal = options.strategy == "optimal"
        self._surplus = 1.0  # the factor on the count that misses have taught
        self._last_passed = math.inf  # elements
        self._misses: list[float] = []

    def decide(self, cycle: int, assessment: Assessment) -> Decision:
        options = self._options
        miss = assessment.xi_g
        if options.local_limit is not None:
            miss = float(assessment.refinement.max()) / options.local_limit
        if not cycle and (plan := self._replacement(assessment)):
            decision = Decision(math.inf, plan)
        elif miss <= 1:
            decision = self._after_passing(cycle, assessment, miss)
        else:
            decision = self._after_missing(cycle, assessment, miss)

        if decision.stop:
            return decision
        if reason := self._mesher.refusal(decision.plan):
            return replace(decision, stop=True, reason=reason)
        if cycle >= options.max_cycles:
            return replace(decision, stop=True, reason=f"the cycle limit is {options.max_cycles}")
        return decision

    def _replacement(self, assessment: Assessment) -> Plan | None:
        """The next sizes, if the given mesh will not do whatever its estimated error."""
        # Smoothing stays within a material, so it is the count in each that matters.
        count = assessment.mesh.element_count / len(np.unique(assessment.mesh.materials))
        if count == 1 or (count < _TOO_FEW and not assessment.is_exact):
            return assessment.scaled((count / _TOO_FEW) ** 0.5 / 3)
        if assessment.mesh.degree != self._degree:
            return assessment.scaled(1.0)
        if element_sizes(assessment.mesh).max() > _OVERSIZE * (self._options.max_size or math.inf):
            return self._plan(assessment)
        return None

    def _after_passing(self, cycle: int, assessment: Assessment, miss: float) -> Decision:
        plan = self._plan(assessment)
        count = assessment.mesh.element_count
        wasteful = _WASTEFUL_AT_FIRST if cycle == 1 else _WASTEFUL
        coarsen = (
            self._optimal
            and self._options.local_limit is None
            and not assessment.is_exact
            and not assessment.singular.are_crowded()
            and plan.elements < wasteful * count
            and count < _WASTEFUL * self._last_passed
        )
        self._last_passed = count
        return Decision(miss, plan, stop=not coarsen)

    def _after_missing(self, cycle: int, assessment: Assessment, miss: float) -> Decision:
        self._misses.append(miss)
        if cycle:
            self._surplus *= self._caution(miss, assessment.xi_g)
        plan = self._plan(assessment)
        if self._stalled():
            return Decision(miss, plan, True, "the minimum size keeps the error from falling")
        count, limit = plan.elements, self._options.max_elements
        leap = _LEAP * assessment.mesh.element_count < count <= limit
        doubtful = not cycle and limit < count < _OVERESTIMATE * limit
        if (leap or doubtful) and self._optimal and cycle + 1 < self._options.max_cycles:
            plan = self._plan(assessment, _STEP_IF_LARGE if plan.elements > _LARGE else _STEP)
        return Decision(miss, plan)

    def _caution(self, miss: float, xi_g: float) -> float:
        """The factor on the count that keeps the loop from hovering above its goal."""
        if xi_g < _NEAR_MISS:
            local = self._options.local_limit is not None
            return _CAUTION * (min(miss, _NEAR_MISS) ** 2 if local else 1)
        creeping = len(self._misses) > _PATIENCE and miss * _NEAR_MISS > self._misses[-2]
        return _NEAR_MISS**2 if creeping else 1

    def _plan(self, assessment: Assessment, part: float = 1.0) -> Plan:
        """Sizes for ``part`` of the count that the tolerance needs."""
        surplus = self._surplus
        if self._optimal:
            needed = assessment.mesh.element_count * assessment.xi_g ** (2 / self._degree)
            spare = _SPARE_IF_LARGE if needed > _LARGE else _SPARE
            surplus *= 1 + spare + _SPARE_TIMES_ROOT / math.sqrt(max(needed, _TOO_FEW**2))
        return assessment.plan((part * surplus) ** (-self._degree / 2), self._mesher.largest_at)

    def _stalled(self) -> bool:
        earlier, recent = self._misses[:-_PATIENCE], self._misses[-_PATIENCE:]
        if self._options.min_size is None or not earlier:
            return False
        return min(recent) > max(min(earlier) / _CAUTION, _CAUTION)
