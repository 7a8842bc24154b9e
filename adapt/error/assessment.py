"""Judge a solution, and say what sizes the next mesh should have."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from gidcompat.adapt.error.budget import Budget, estimator_smoothing
from gidcompat.adapt.error.estimator import estimate_unchecked
from gidcompat.adapt.error.singular_points import SingularPoints
from gidcompat.adapt.meshing.binding import Binding
from gidcompat.adapt.meshing.size_mesh import EQUILATERAL_AREA, SizeFunction
from gidcompat.adapt.options import Options
from gidcompat.adapt.sizing.amg_strategies import amg_sizes, refinement_parameters, size_range
from gidcompat.adapt.sizing.optimal import Limits, OptimalSizer
from gidcompat.adapt.sizing.size_plan import Plan
from gidcompat.model.adaptation import Singularity
from gidcompat.model.arrays import Floats
from gidcompat.model.element_quality import element_sizes
from gidcompat.model.mesh import Mesh
from gidcompat.model.problem import Problem
from gidcompat.model.solution import Solution

_MOST_EXCLUDED = 0.9  # of the elements
_DESCENT = 4.0  # by which the size falls in a cycle at point loads that bar the way
_COARSENING = 4.0  # the most by which a size grows in a cycle: errors say little beyond that
_FINEST = 1 / 30  # of the mean size, for strategies A and C
_ROUNDING = 0.003  # percent: the error of a uniform field, on a body turned and cut to 5 decimals
_NEGLIGIBLE = 0.01  # of the permissible error
_HELD = 1.5  # times the minimum size
_LEAST_COUNT = 40  # elements; on fewer, the estimate is not to be trusted


@dataclass(frozen=True, eq=False)
class Assessment:
    """The estimated error of one solution, with its singular points allowed for."""

    budget: Budget
    singular: SingularPoints
    options: Options

    @classmethod
    def of(
        cls, problem: Problem, binding: Binding, solution: Solution, options: Options, exclude: bool
    ) -> Self:
        """No mesh lessens the error at a point load, so its zone is left out if that bars the way.

        ``exclude`` leaves it out in any case, so that the loop does not change its mind.
        """
        mesh = solution.model.mesh
        smoothing = options.smoothing or estimator_smoothing(mesh)
        errors = estimate_unchecked(solution.model, solution.displacements, smoothing)
        singular = SingularPoints.find(problem, binding, solution, errors, options.min_size)
        budget, zone = Budget.of(mesh, errors, options.eta), singular.zone_elements()
        exclude |= budget.is_barred_by(singular.resolved_elements())
        if exclude and zone.mean() < _MOST_EXCLUDED:
            budget = Budget.of(mesh, errors, options.eta, ~zone)
        return cls(budget, singular, options)

    @property
    def xi_g(self) -> float:
        return self.budget.xi_g

    @property
    def is_exact(self) -> bool:
        """Whether the error is no more than the rounding of a file's numbers leaves."""
        return self.xi_g < min(_ROUNDING / self.options.eta, _NEGLIGIBLE)

    @property
    def mesh(self) -> Mesh:
        return self.budget.mesh

    @property
    def excludes(self) -> bool:
        """Whether some elements are left out of the error."""
        return not self.budget.counted.all()

    @property
    def singularities(self) -> tuple[Singularity, ...]:
        return () if self.is_exact else self.singular.described(self.excludes)

    @cached_property
    def refinement(self) -> Floats:
        """Per element, in its worst load case. One held at the minimum size counts as 1."""
        values = refinement_parameters(self.budget, self.options.strategy).max(axis=0)
        held = element_sizes(self.mesh) < _HELD * self._smallest_by_element
        return np.asarray(np.where(held | ~self.budget.counted, values.clip(max=1), values))

    def plan(self, aim: float, largest_at: SizeFunction) -> Plan:
        """Sizes that should bring xi_g to ``aim``, where the geometry allows ``largest_at``."""
        if self.options.strategy == "optimal":
            return self._optimal(aim, largest_at)
        sizes = amg_sizes(self.budget, self.options.strategy, aim)
        return self._by_element(sizes.clip(self._smallest_by_element, self._range[1]))

    def scaled(self, factor: float) -> Plan:
        """The present sizes times a factor, for when the errors say nothing of the next mesh."""
        return self._by_element((factor * element_sizes(self.mesh)).clip(*self._range))

    def _by_element(self, sizes: Floats) -> Plan:
        return Plan.by_element(self.mesh, self.singular.size_mesh, sizes)

    def _optimal(self, aim: float, largest_at: SizeFunction) -> Plan:
        size_mesh = self.singular.size_mesh
        present = size_mesh.sizes_at_nodes
        coarsest = np.sqrt(size_mesh.areas.sum() / EQUILATERAL_AREA / _LEAST_COUNT)
        largest = np.minimum(largest_at(size_mesh.points), _COARSENING * present)
        largest = largest.clip(max=min(coarsest, self._range[1]))
        unresolved, tips = self.singular.unresolved_elements(), self.singular.unbounded_nodes
        if self.excludes or self.budget.is_barred_by(unresolved | self.singular.zone_elements()):
            # Many small loads can bar the way together, though none alone asks for refinement.
            largest[tips] = np.minimum(largest, present / _DESCENT)[tips]
        limits = Limits(self._smallest, largest, self.singular.nodal_rates())
        # How much of their error will last cannot be told yet, so it must not drive the rest.
        counted = self.budget.counted & ~unresolved
        sizes = OptimalSizer(replace(self.budget, counted=counted), size_mesh, limits).best_sizes(
            aim
        )
        return Plan.by_node(self.mesh, size_mesh, sizes)

    @cached_property
    def _range(self) -> tuple[float, float]:
        return size_range(self.mesh, self.options)

    @cached_property
    def _smallest(self) -> Floats:
        """The minimum size at each node."""
        smallest, largest = self._range
        return np.where(self.singular.zone_nodes(), min(self.singular.stop_size, largest), smallest)

    @cached_property
    def _smallest_by_element(self) -> Floats:
        smallest = self._largest_of_corners(self._smallest)
        if self.options.strategy not in ("A", "C") or self.options.min_size is not None:
            return smallest
        # They never stop at a singularity, so they get a floor. It gives way to strategy B's
        # size, or a crack's error would stay above the tolerance.
        areas, even = np.abs(self.mesh.signed_areas), amg_sizes(self.budget, "B")
        mean = (areas.sum() / (areas / even**2).sum()) ** 0.5
        floor = np.minimum(_FINEST * min(mean, self._range[1]), even).clip(min=smallest)
        near = self._largest_of_corners(self.singular.zone_nodes().astype(float))
        return np.where(near, smallest, floor)

    def _largest_of_corners(self, values: Floats) -> Floats:
        return np.concatenate([values[block.corners].max(axis=1) for block in self.mesh.blocks])
