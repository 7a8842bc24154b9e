"""The estimated error of one solution, and the sizes that it calls for in the next mesh."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from gidcompat.adapt.error.cautions import locking, material_errors, probe_errors
from gidcompat.adapt.error.error_budget import ErrorBudget, estimator_smoothing
from gidcompat.adapt.error.estimator import ErrorEstimate, estimate_unchecked
from gidcompat.adapt.error.higher_degree_check import HigherDegreeCheck, may_hide_error
from gidcompat.adapt.error.singular_points import SingularPoints
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.meshing.size_mesh import EQUILATERAL_AREA, SizeFunction
from gidcompat.adapt.options import Options
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.adapt.sizing.amg_strategies import amg_sizes, refinement_parameters, size_range
from gidcompat.adapt.sizing.optimal_strategy import OptimalSizer, SizeLimits
from gidcompat.adapt.sizing.size_plan import SizePlan
from gidcompat.model.arrays import Floats
from gidcompat.model.elements.element_quality import element_sizes
from gidcompat.model.mesh import Mesh
from gidcompat.model.problem import Problem
from gidcompat.model.results.adaptation import Singularity
from gidcompat.model.results.solution import Solution

# Zones that cover more of the elements than this are not left out: too little would be judged.
_MAX_EXCLUDED = 0.9
# Size reduction per cycle at point loads whose error prevents convergence. Without it, a row of
# small loads is not resolved in time.
_POINT_LOAD_REFINEMENT = 4.0
# The smallest size for strategies A and C, over the mean size. Without it, C with a local limit
# refines a corner to hundreds of thousands of elements, where a few thousand do.
_SIZE_FLOOR = 1 / 30
# An element under this many minimum sizes counts as being at the minimum, since a mesh only
# approximates its sizes. Otherwise a local limit could not be met at a singular point.
_AT_MIN_SIZE = 1.5
# No mesh is planned with fewer elements. The estimate is erratic on fewer, so that loose
# tolerances take up to six remeshes rather than one to three.
_MIN_COUNT = 40
# An error is taken for rounding if it is under both of these.
_ROUNDING = 0.003  # percent: that of a uniform field, with coordinates rounded to five decimals
_NEGLIGIBLE = 0.01  # of the permissible error
# The smoothed estimate stands unless a check finds this many times as much. The check has an error
# of its own, and the two together must stay under 1.15.
_MISSED = 1.05


@dataclass(frozen=True, eq=False)
class Assessment:
    """The estimated error of one solution, with its singular points allowed for."""

    solution: Solution
    estimate: ErrorEstimate
    budget: ErrorBudget
    singular: SingularPoints
    options: Options
    check: HigherDegreeCheck | None = None

    @classmethod
    def of(
        cls,
        problem: Problem,
        binding: Binding,
        solution: Solution,
        options: Options,
        known: PointRegularity | None = None,
        exclude_zones: bool = False,
    ) -> Self:
        """Estimate the error by smoothing, and find the singular points.

        No mesh reduces the error at a point load, so the zones around such points are left out
        if they dominate it. ``exclude_zones`` forces that, to keep to an earlier cycle's choice.
        """
        mesh = solution.model.mesh
        smoothing = options.smoothing or estimator_smoothing(mesh)
        errors = estimate_unchecked(solution.model, solution.displacements, smoothing)
        singular = SingularPoints.find(problem, binding, solution, options.min_size, known)
        budget, zone = ErrorBudget.of(mesh, errors, options.eta), singular.zone_elements()
        exclude_zones |= budget.is_dominated_by(singular.resolved_elements())
        if exclude_zones and zone.mean() < _MAX_EXCLUDED:
            budget = ErrorBudget.of(mesh, errors, options.eta, ~zone)
        return cls(solution, errors, budget, singular, options)

    def checked(self, problem: Problem) -> Self:
        """With the errors against a higher degree, if smoothing has missed much of them."""
        singular, budget = self.singular, self.budget
        if not may_hide_error(self.solution.model, singular.binding, budget.shares):
            return self
        unchecked = singular.zone_elements() | singular.unresolved_elements()
        check = HigherDegreeCheck.of(
            problem, singular.binding, self.solution, self.estimate, unchecked
        )
        if check is None:
            return self
        budget = ErrorBudget.of(self.mesh, check.estimate, self.options.eta, budget.counted)
        if budget.xi_g <= _MISSED * self.xi_g or replace(self, budget=budget).is_exact:
            return replace(self, check=check)
        return replace(self, estimate=check.estimate, budget=budget, check=check)

    @property
    def smoothing_failed(self) -> bool:
        """Whether the errors are those of the check."""
        return self.check is not None and self.estimate is self.check.estimate

    @property
    def xi_g(self) -> float:
        return self.budget.xi_g

    @property
    def error_ratio(self) -> float:
        """The error over what the stopping rule allows."""
        limit = self.options.local_limit
        return self.xi_g if limit is None else float(self.refinement.max()) / limit

    @property
    def is_exact(self) -> bool:
        """Whether the error is no more than the rounding of a file's numbers leaves."""
        return self.xi_g < min(_ROUNDING / self.options.eta, _NEGLIGIBLE)

    @property
    def mesh(self) -> Mesh:
        return self.budget.mesh

    @property
    def excludes_zones(self) -> bool:
        """Whether some elements are left out of the error."""
        return not self.budget.counted.all()

    def singularities(self, regularity: PointRegularity) -> tuple[Singularity, ...]:
        return () if self.is_exact else self.singular.described(regularity, self.excludes_zones)

    def cautions(self) -> tuple[str, ...]:
        """On elements that lock, and on materials or probes whose error is far above the body's."""
        if self.is_exact:
            return ()
        model, eta = self.solution.model, self.options.eta
        estimate = self.check.estimate if self.check else self.estimate
        regularity = self.singular.regularity
        rough_points = regularity.points[(regularity.rates <= 1).any(axis=0)]
        # A probe that is off for one of these reasons needs no caution of its own.
        return (
            *locking(model, self.check, eta),
            *material_errors(model, estimate, self.budget.counted, eta),
        ) or tuple(probe_errors(model, self.check, rough_points, eta))

    @cached_property
    def refinement(self) -> Floats:
        """Per element, in its worst load case. One at the minimum size counts as at most 1."""
        values = refinement_parameters(self.budget, self.options.strategy).max(axis=0)
        at_minimum = element_sizes(self.mesh) < _AT_MIN_SIZE * self._smallest_by_element
        return np.asarray(np.where(at_minimum | ~self.budget.counted, values.clip(max=1), values))

    def plan(self, target: float, largest_at: SizeFunction) -> SizePlan:
        """Sizes that should bring xi_g to ``target``. ``largest_at`` is the geometry's limit."""
        if self.options.strategy == "optimal":
            return self._optimal(target, largest_at)
        sizes = amg_sizes(self.budget, self.options.strategy, target)
        return self._by_element(sizes.clip(self._smallest_by_element, self._size_range[1]))

    def scaled(self, factor: float) -> SizePlan:
        """The present sizes times a factor, for when the errors say nothing of the next mesh."""
        return self._by_element((factor * element_sizes(self.mesh)).clip(*self._size_range))

    def _by_element(self, sizes: Floats) -> SizePlan:
        return SizePlan.by_element(self.mesh, self.singular.size_mesh, sizes)

    def _optimal(self, target: float, largest_at: SizeFunction) -> SizePlan:
        size_mesh = self.singular.size_mesh
        present = size_mesh.sizes_at_nodes
        coarsest = np.sqrt(size_mesh.areas.sum() / EQUILATERAL_AREA / _MIN_COUNT)
        largest = largest_at(size_mesh.points).clip(max=min(coarsest, self._size_range[1]))
        unresolved, tips = self.singular.unresolved_elements(), self.singular.unbounded_nodes
        if self.excludes_zones or self.budget.is_dominated_by(
            unresolved | self.singular.zone_elements()
        ):
            # Many small loads can dominate the error together, though none does alone.
            largest[tips] = np.minimum(largest, present / _POINT_LOAD_REFINEMENT)[tips]
        limits = SizeLimits(self._smallest, largest, self.singular.nodal_rates())
        # The error at an unresolved point may yet be left out, so it must not set other sizes.
        counted = self.budget.counted & ~unresolved
        sizer = OptimalSizer(replace(self.budget, counted=counted), size_mesh, limits)
        return SizePlan.by_node(self.mesh, size_mesh, sizer.best_sizes(target))

    @cached_property
    def _size_range(self) -> tuple[float, float]:
        return size_range(self.mesh, self.options)

    @cached_property
    def _smallest(self) -> Floats:
        """The minimum size at each node."""
        smallest, largest = self._size_range
        return np.where(self.singular.zone_nodes(), min(self.singular.stop_size, largest), smallest)

    @cached_property
    def _smallest_by_element(self) -> Floats:
        smallest = self._largest_of_corners(self._smallest)
        if self.options.strategy not in ("A", "C") or self.options.min_size is not None:
            return smallest
        # A and C would refine a singularity for ever, so they get a floor. Where strategy B's
        # size is smaller, that is the floor, or a crack's error would stay above the tolerance.
        areas, sizes_b = np.abs(self.mesh.signed_areas), amg_sizes(self.budget, "B")
        mean = (areas.sum() / (areas / sizes_b**2).sum()) ** 0.5
        floor = np.minimum(_SIZE_FLOOR * min(mean, self._size_range[1]), sizes_b).clip(min=smallest)
        in_zone = self._largest_of_corners(self.singular.zone_nodes().astype(float))
        return np.where(in_zone, smallest, floor)

    def _largest_of_corners(self, values: Floats) -> Floats:
        return np.concatenate([values[block.corners].max(axis=1) for block in self.mesh.blocks])
