"""Points where the exact stress is infinite, so that refinement must be graded or stopped."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.meshing.size_mesh import SizeMesh
from gidcompat.adapt.singular.concentrated_forces import unbounded_points
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.problem import Problem
from gidcompat.model.results.adaptation import Singularity
from gidcompat.model.results.solution import Solution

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
    regularity: PointRegularity
    degree: int  # of the elements
    stop_size: float  # of the elements around a point of unbounded energy

    @classmethod
    def find(
        cls,
        problem: Problem,
        binding: Binding,
        solution: Solution,
        min_size: float | None,
        known: PointRegularity | None = None,
    ) -> Self:
        """What is ``known`` from an earlier mesh holds as long as the same points carry forces."""
        mesh = solution.model.mesh
        if not known or known.unbounded != unbounded_points(problem, binding, solution):
            known = PointRegularity.of(problem, binding, solution)
        size_mesh = SizeMesh.of(mesh)
        stop_size = min_size or _STOP_SIZE * binding.geometry.thickness(size_mesh.areas.sum())
        return cls(binding, size_mesh, known, mesh.degree, float(stop_size))

    @property
    def unbounded_nodes(self) -> Ints:
        return self.binding.point_nodes[np.flatnonzero(self.regularity.rates.min(axis=0) == 0)]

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
        least = self.regularity.rates.min(axis=0)
        # A mere jump in stress, as where a load ends, is enough to slow quadratic elements.
        rates[self.binding.point_nodes] = np.where(least < self.degree, least, np.nan)
        return rates

    def described(self, regularity: PointRegularity, excluded: bool) -> tuple[Singularity, ...]:
        """The points as they are reported. ``excluded`` says that their zones were left out."""
        radius = _ZONE_RADIUS * self.stop_size if excluded else None
        return tuple(
            point if point.rate else replace(point, min_size=self.stop_size, excluded_radius=radius)
            for point in sorted(regularity.singularities(), key=lambda point: point.rate > 0)
        )

    def _unresolved_nodes(self) -> Ints:
        sizes = self.size_mesh.sizes_at_nodes[self.unbounded_nodes]
        return self.unbounded_nodes[sizes >= _RESOLVED * self.stop_size]

    def _near(self, points: Floats, nodes: Ints) -> Bools:
        if not len(nodes):
            return np.zeros(len(points), dtype=bool)
        from scipy.spatial import KDTree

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
