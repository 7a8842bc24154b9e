"""Points where the exact stress is infinite, so that refinement must be graded or stopped."""

from collections import ChainMap
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from gidcompat.adapt.error.corner_singularities import corner_rates
from gidcompat.adapt.error.estimator import ErrorEstimate
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.meshing.size_mesh import SizeMesh
from gidcompat.adapt.singular.concentrated_forces import unbounded_points
from gidcompat.model.adaptation import SingularCause, Singularity
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.problem import Problem
from gidcompat.model.solution import Solution

# At a point of unbounded energy, refinement stops at the *stop size*. The *zone* around the point
# may be left out of the error. The point is *resolved* once its elements are near the stop size.
_STOP_SIZE = 0.01  # of the body's mean thickness
_ZONE_RADIUS = 5.0  # stop sizes
_RESOLVED = 2.0  # stop sizes


@dataclass(frozen=True, eq=False)
class SingularPoints:
    """The singular points of one solution, as indices into its geometry's points."""

    binding: Binding
    size_mesh: SizeMesh
    unbounded: dict[int, SingularCause]
    corner_rates: Floats  # per point; NaN where it is no singular corner
    stop_size: float  # of the elements around a point of unbounded energy

    @classmethod
    def find(
        cls,
        problem: Problem,
        binding: Binding,
        solution: Solution,
        estimate: ErrorEstimate,
        min_size: float | None,
    ) -> Self:
        size_mesh = SizeMesh.of(solution.model.mesh)
        unbounded = dict(ChainMap(*unbounded_points(problem, binding, solution)))
        rates = corner_rates(solution.model, binding, size_mesh, estimate)
        rates[list(unbounded)] = np.nan
        thickness = binding.geometry.thickness(size_mesh.areas.sum())
        return cls(binding, size_mesh, unbounded, rates, float(min_size or _STOP_SIZE * thickness))

    @property
    def unbounded_nodes(self) -> Ints:
        return self.binding.point_nodes[list(self.unbounded)]

    def zone_nodes(self) -> Bools:
        """The nodes in the zone of a point of unbounded energy."""
        return self._near(self.size_mesh.points, self.unbounded_nodes)

    def zone_elements(self) -> Bools:
        """The elements in the zone of a point of unbounded energy."""
        return self._elements_near(self.unbounded_nodes)

    def resolved_elements(self) -> Bools:
        """The elements in the zones of the resolved points."""
        return self._elements_near(np.setdiff1d(self.unbounded_nodes, self._unresolved_nodes()))

    def unresolved_elements(self) -> Bools:
        """The elements that touch an unresolved point."""
        touching = np.isin(self.size_mesh.triangles, self._unresolved_nodes()).any(axis=1)
        return np.bincount(self.size_mesh.elements, touching) > 0

    def share_an_element(self) -> bool:
        """Whether unresolved points share an element, so that they act as a distributed load."""
        corners = np.isin(self.size_mesh.triangles, self._unresolved_nodes())
        return bool((corners.sum(axis=1) > 1).any())

    def nodal_rates(self) -> Floats:
        """Per node, the power of the size at which the error falls; NaN where it is regular."""
        rates = np.full(len(self.size_mesh.points), np.nan)
        rates[self.binding.point_nodes] = self.corner_rates
        rates[self.unbounded_nodes] = 0
        return rates

    def described(self, excluded: bool) -> tuple[Singularity, ...]:
        """The points as they are reported. ``excluded`` says that their zones were left out."""
        points = self.binding.geometry.points.tolist()
        radius = _ZONE_RADIUS * self.stop_size if excluded else None
        corners = np.flatnonzero(self.corner_rates < 1)
        return (
            *(
                Singularity(points[p][0], points[p][1], cause, 0.0, self.stop_size, radius)
                for p, cause in self.unbounded.items()
            ),
            *(
                Singularity(points[p][0], points[p][1], "corner", float(self.corner_rates[p]))
                for p in corners
            ),
        )

    def _unresolved_nodes(self) -> Ints:
        sizes = self.size_mesh.sizes_at_nodes[self.unbounded_nodes]
        return self.unbounded_nodes[sizes >= _RESOLVED * self.stop_size]

    def _near(self, points: Floats, nodes: Ints) -> Bools:
        if not len(nodes):
            return np.zeros(len(points), dtype=bool)
        centres = KDTree(self.size_mesh.points[nodes])
        return np.isfinite(
            centres.query(points, distance_upper_bound=_ZONE_RADIUS * self.stop_size)[0]
        )

    def _elements_near(self, nodes: Ints) -> Bools:
        size_mesh = self.size_mesh
        near = np.zeros(size_mesh.elements.max() + 1, dtype=bool)
        if len(nodes):
            centroids = size_mesh.points[size_mesh.triangles].mean(axis=1)
            near[size_mesh.elements] = self._near(centroids, nodes)
        return near
