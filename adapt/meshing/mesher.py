"""Mesh a geometry with triangles of the desired size."""

from typing import Self

import numpy as np
from scipy.spatial import KDTree

from gidcompat.adapt.meshing.advancing_front import inner_points
from gidcompat.adapt.meshing.curve_division import divide
from gidcompat.adapt.meshing.feature_sizes import feature_sizes
from gidcompat.adapt.meshing.geometry_binding import Binding, with_sets
from gidcompat.adapt.meshing.improve_triangles import improve_triangles
from gidcompat.adapt.meshing.point_location import Walker, inside
from gidcompat.adapt.meshing.raise_degree import raise_degree
from gidcompat.adapt.meshing.sharp_wedges import has_wedges
from gidcompat.adapt.meshing.size_mesh import EQUILATERAL_AREA, SizeFunction, SizeMesh, finest_size
from gidcompat.adapt.meshing.triangle_orientation import perpendicular_curves
from gidcompat.adapt.meshing.triangulation import Triangulator
from gidcompat.adapt.sizing.size_plan import SizePlan
from gidcompat.adapt.uniform.split_elements import CHILDREN, split
from gidcompat.model.adapt_settings import MAX_ELEMENTS, TriangleKind
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.elements.element_kinds import BY_NAME
from gidcompat.model.errors import ModelError
from gidcompat.model.geometry import Geometry
from gidcompat.model.mesh import Mesh
from gidcompat.model.point_text import point_text
from gidcompat.model.problem import Problem
from gidcompat.model.results.size_field import HEIGHT_PER_SIDE, SizeField

_FIRST_COUNT = 200  # elements in the first mesh, if the geometry gives no size
_AREA_MISMATCH = 0.2  # a background mesh whose area differs by this fraction is not of the body
_RECOUNT_WITHIN = 2  # a plan within this factor of the element limit is counted again, more exactly
# A large mesh is made coarser and then split, which is over ten times faster at 80,000 elements.
_MIN_COUNT_TO_SPLIT = 1200  # elements in the coarser mesh
_MAX_SPLIT_COST = 1.03  # the largest factor on the final count that splitting may cost


class Mesher:
    """Makes any number of meshes of one geometry, with one kind of element."""

    def __init__(
        self,
        geometry: Geometry,
        element: TriangleKind = "T3",
        max_elements: int = MAX_ELEMENTS,
        problem: Problem | None = None,
    ) -> None:
        """Given the ``problem`` on this geometry, linear triangles are oriented to suit it."""
        self.geometry, self.element, self.max_elements = geometry, element, max_elements
        self.degree = BY_NAME[element].degree
        self._features, self._feature_sizes, self._min_count = feature_sizes(geometry, self.degree)
        self.largest_at = self._features.interpolator(self._feature_sizes)
        self._perpendicular = np.zeros(len(geometry.curves), dtype=bool)
        if problem and self.degree == 1:
            thickness = geometry.thickness(self._features.areas.sum())
            self._perpendicular = perpendicular_curves(problem, geometry, thickness)

    @classmethod
    def of(
        cls, problem: Problem, element: TriangleKind = "T3", max_elements: int = MAX_ELEMENTS
    ) -> Self:
        """The mesher for a problem on a geometry."""
        assert isinstance(problem.domain, Geometry)
        return cls(problem.domain, element, max_elements, problem)

    def first(self) -> tuple[Mesh, Binding]:
        """A mesh of the sizes that the geometry itself asks for."""
        if self.geometry.point_sizes:
            return self._mesh(self._features, self._interpolate_point_sizes())
        return self.uniform(0 if self.geometry.size else _FIRST_COUNT, self.geometry.size)

    def uniform(self, count: int, max_size: float | None) -> tuple[Mesh, Binding]:
        """A mesh of one size, but for the features: of ``count`` elements, or more if too large."""
        area = self._features.areas.sum()
        size = np.sqrt(area / count / EQUILATERAL_AREA) if count else np.inf
        sizes = np.full(len(self._features.points), min(size, max_size or np.inf))
        return self._mesh(self._features, sizes)

    def remesh(self, field: SizeField) -> tuple[Mesh, Binding]:
        """A mesh of the sizes in ``field``, or finer where the geometry or the grading demands."""
        size_mesh = SizeMesh.of(field.mesh)
        return self._mesh(size_mesh, size_mesh.nodal_sizes(field))

    def refusal(self, plan: SizePlan) -> str:
        """Why ``remesh`` would refuse a plan, if it would."""
        count = plan.elements
        if count <= self.max_elements < _RECOUNT_WITHIN * (count + self._min_count):
            # A plan's count can leave out the refinement that the geometry demands.
            size_mesh = SizeMesh.of(plan.field.mesh)
            count = self._count(size_mesh, size_mesh.nodal_sizes(plan.field))
        return self._too_many(count)

    def _too_many(self, count: float) -> str:
        if count <= self.max_elements:
            return ""
        cause = f"the mesh would need about {count:.0f} elements, and the limit is "
        cause += str(self.max_elements)
        if self._min_count > self.max_elements:
            x, y = self._features.points[self._feature_sizes.argmin()]
            cause += f"; the geometry alone needs more, and is finest near {point_text((x, y))}"
        return cause

    def _interpolate_point_sizes(self) -> Floats:
        """The points' sizes, interpolated by inverse distance."""
        geometry = self.geometry
        given = np.array(list(geometry.point_sizes.values()))
        at = geometry.points[list(geometry.point_sizes)]
        distances, near = KDTree(at).query(self._features.points, k=range(1, min(len(at), 4) + 1))
        weights = 1 / np.maximum(distances, 1e-3 * given.min())
        sizes = (weights * given[near]).sum(axis=1) / weights.sum(axis=1)
        return np.asarray(sizes.clip(max=geometry.size))

    def _mesh(self, size_mesh: SizeMesh, sizes: Floats) -> tuple[Mesh, Binding]:
        sizes = sizes.clip(min=finest_size(self._features.points))
        count = self._count(size_mesh, sizes)
        if cause := self._too_many(count):
            raise ModelError(cause, self.geometry.path)
        splits = self._splits(size_mesh, sizes, count)
        size_at = self._size_function(size_mesh, sizes * 2**splits)
        mesh, binding = _generate(self.geometry, size_at, self._perpendicular)
        for _ in range(splits):
            mesh, binding = split(mesh, binding)
        if self.degree > 1:
            mesh = raise_degree(mesh, binding, self.degree)
        return with_sets(mesh, binding), binding

    def _splits(self, size_mesh: SizeMesh, sizes: Floats, count: float) -> int:
        """How many times a coarser mesh can be split in four to reach these sizes."""
        if has_wedges(self.geometry):  # splitting would multiply the distorted triangle at a tip
            return 0
        splits = 0
        while (coarser := count / CHILDREN ** (splits + 1)) > _MIN_COUNT_TO_SPLIT:
            if self._count(size_mesh, sizes * 2 ** (splits + 1)) > _MAX_SPLIT_COST * coarser:
                break
            splits += 1
        return splits

    def _count(self, size_mesh: SizeMesh, sizes: Floats) -> float:
        """The elements that nodal sizes would give, once limited and graded."""
        body, min_count = self._features, self._min_count
        counts = size_mesh.counts(
            size_mesh.graded(self._limit_to_features(size_mesh.points, sizes))
        )
        if abs(size_mesh.areas.sum() / body.areas.sum() - 1) > _AREA_MISMATCH:
            # Count on the body's own triangles, and on those of the background that lie in it.
            own_sizes = self._size_function(size_mesh, sizes)(body.points)
            min_count = max(min_count, body.counts(own_sizes).sum())
            within = inside(Walker(body.points, body.triangles).find(size_mesh.points)[1])
            counts = counts[within[size_mesh.triangles].all(axis=1)]
        return float(max(counts.sum(), min_count))

    def _size_function(self, size_mesh: SizeMesh, sizes: Floats) -> SizeFunction:
        desired_at = size_mesh.interpolator(size_mesh.graded(sizes))
        return lambda points: self._limit_to_features(points, desired_at(points))

    def _limit_to_features(self, points: Floats, sizes: Floats) -> Floats:
        sizes = sizes.copy()
        if (coarse := sizes > self._feature_sizes.min()).any():
            sizes[coarse] = np.minimum(sizes[coarse], self.largest_at(points[coarse]))
        return sizes


def first_mesh(problem: Problem) -> tuple[Mesh, Binding]:
    """The mesh on which a problem given by its geometry is first solved."""
    return Mesher.of(problem, problem.element).first()


def _generate(
    geometry: Geometry, size_at: SizeFunction, perpendicular: Bools
) -> tuple[Mesh, Binding]:
    triangulator = Triangulator(
        divide(geometry, size_at, np.where(perpendicular, HEIGHT_PER_SIDE, 1.0))
    )
    inner = inner_points(triangulator, size_at, perpendicular)
    triangulator, result = improve_triangles(triangulator, inner, size_at)
    boundary = triangulator.boundary
    points = np.concatenate([boundary.points, result.points[len(boundary.points) :]])
    materials = np.array(geometry.materials)[result.regions]
    mesh = Mesh.from_arrays(points, result.triangles, materials=materials)
    binding = Binding(
        geometry,
        np.arange(len(geometry.points)),
        boundary.sides,
        boundary.curves,
        boundary.parameters,
        result.regions,
    )
    return mesh, binding
