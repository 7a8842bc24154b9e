"""A GiD mesh projected on the xy plane, with its elements grouped for drawing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, no_ints
from gidcompat.model.elements.element_kinds import KINDS
from gidcompat.model.elements.element_sides import Sides, all_sides
from gidcompat.model.errors import GidCompatError, warn
from gidcompat.model.mesh import Block, Mesh
from gidcompat.model.post.post_mesh import SURFACES, VOLUMES, ElementType, PostBlock, PostMesh
from gidcompat.solver.elements.reference import BIQUADRATIC, ELEMENTS, Element

_FLAT, _NEARLY_FLAT = 1e-6, 0.01  # range of z over the extent: warn above one, refuse above both
# Larger meshes go into SVG and PDF as an image: 51,000 T3 then take 0.8 MB of SVG, not 7.7 MB.
_MAX_VECTOR_ELEMENTS = 30_000
_HUGE = 1e100  # the square of anything smaller cannot overflow


_Q8 = ELEMENTS["Q8"]
# GiD's quadrilateral with a node at its centre, which the solver does not have.
_Q9 = Element(
    np.vstack([_Q8.nodes, (0, 0)]),
    BIQUADRATIC,
    _Q8.rule,
    _Q8.rule_powers,
    _Q8.product_rule,
    _Q8.sampling_rule,
)
_BY_NODE_COUNT = {9: _Q9} | {count: ELEMENTS[kind] for count, kind in KINDS.items()}


def usable(values: Floats) -> Bools:
    """The values that can be drawn: not NaN, infinite or absurdly large."""
    return np.abs(values) < _HUGE


@dataclass(frozen=True, eq=False)
class ElementGroup:
    """Elements of one kind."""

    type: ElementType
    nodes: Ints
    rows: Ints  # among all the mesh's elements
    radii: Floats | None = None

    @property
    def element(self) -> Element:
        return _BY_NODE_COUNT[self.nodes.shape[1]]

    @property
    def degree(self) -> int:
        return max(map(max, self.element.powers))


@dataclass(frozen=True, eq=False)
class FlatMesh:
    """The elements that can be drawn: ``surfaces``, and ``others`` such as lines and circles."""

    mesh: PostMesh
    points: Floats  # (nodes, 2)
    surfaces: tuple[ElementGroup, ...]
    others: tuple[ElementGroup, ...]

    @classmethod
    def of(cls, mesh: PostMesh) -> Self:
        placed = np.asarray(usable(mesh.points).all(axis=1))
        groups = [group for group in _groups(mesh, placed) if len(group.rows)]
        body = cls(
            mesh,
            np.where(placed[:, None], mesh.points[:, :2], 0.0),
            tuple(group for group in groups if group.type in SURFACES),
            tuple(group for group in groups if group.type not in SURFACES),
        )
        if fault := body._refusal():
            raise GidCompatError(f"cannot be drawn: {fault}", mesh.path)
        if lost := mesh.element_count - len(body.rows):
            warn(f"{lost} elements are left out: a coordinate is not a finite number", mesh.path)
        if body._relative_depth > _FLAT:
            warn("the nodes differ a little in z; the picture shows the mesh from above", mesh.path)
        return body

    @property
    def groups(self) -> tuple[ElementGroup, ...]:
        return self.surfaces + self.others

    @property
    def is_large(self) -> bool:
        """Whether the elements are too many to be told apart, or kept as vector graphics."""
        return self.mesh.element_count > _MAX_VECTOR_ELEMENTS

    @property
    def rows(self) -> Ints:
        return np.concatenate([no_ints(), *(group.rows for group in self.groups)])

    @cached_property
    def used(self) -> Bools:
        """Which nodes belong to an element."""
        used = np.zeros(len(self.points), dtype=bool)
        for group in self.groups:
            used[group.nodes] = True
        return used

    @cached_property
    def bounds(self) -> Floats:
        """The lower left and the upper right corner."""
        reach = max((p.radii.max() for p in self.others if p.radii is not None), default=0.0)
        points = self.points[self.used]
        return np.array([points.min(axis=0) - reach, points.max(axis=0) + reach])

    @cached_property
    def plane(self) -> Mesh:
        """The triangles and quadrilaterals as a Mesh, whose element ids are their ``rows``."""
        tables = (group.nodes[:, : max(KINDS)] for group in self.surfaces)
        rows = np.concatenate([no_ints(), *(group.rows for group in self.surfaces)])
        blocks = tuple(map(Block, tables)) or (Block(no_ints(3)),)
        return Mesh(self.points, blocks, self.mesh.node_ids, rows, np.zeros_like(rows))

    @cached_property
    def material_numbers(self) -> Ints:
        """The file's own, for each element of ``plane``; 0 where it gives none."""
        numbers = (0 * b.ids if b.materials is None else b.materials for b in self.mesh.blocks)
        return np.concatenate([no_ints(), *numbers])[self.plane.element_ids]

    @cached_property
    def sides(self) -> Sides:
        if self.surfaces:
            return all_sides(self.plane)
        return Sides(no_ints(2), no_ints(0), no_ints(), no_ints())

    @cached_property
    def boundary(self) -> Sides:
        return self.sides[self.sides.on_boundary]

    def moved(self, shifts: Floats) -> Self:
        """With each node shifted, unless its shift is unknown."""
        moved = replace(self, points=self.points + np.nan_to_num(shifts))
        vars(moved)["sides"] = self.sides  # unchanged, and 0.2 s to find in 200,000 T6
        return moved

    @cached_property
    def _relative_depth(self) -> float:
        extent = np.ptp(self.mesh.xyz[self.used], axis=0)
        return float(extent[2] / (extent.max() or 1))

    def _refusal(self) -> str | None:
        for block in self.mesh.blocks:
            if len(block) and block.type in (*VOLUMES, "Sphere"):
                return f"this is a 3D mesh ({block.kind}); convert it to .vtu for ParaView"
        if not self.groups:
            placed = " whose coordinates are finite numbers" if self.mesh.element_count else ""
            return f"the mesh has no elements{placed}"
        if self._relative_depth > _NEARLY_FLAT:
            return "this is a 3D mesh (its nodes differ in z); convert it to .vtu for ParaView"
        return None


def _groups(mesh: PostMesh, placed: Bools) -> Iterator[ElementGroup]:
    start = 0
    for block in mesh.blocks:
        rows, start = start + np.arange(len(block)), start + len(block)
        kept, triangle = placed[block.nodes].all(axis=1), _is_triangle(block)
        yield ElementGroup("Triangle", block.nodes[kept & triangle, :3], rows[kept & triangle])
        kept &= ~triangle
        radii = None if block.radii is None else np.where(usable(block.radii), block.radii, 0)[kept]
        yield ElementGroup(block.type, block.nodes[kept], rows[kept], radii)


def _is_triangle(block: PostBlock) -> Bools:
    """Quadrilaterals that repeat their third node."""
    if block.kind != "Quadrilateral 4":
        return np.zeros(len(block), dtype=bool)
    return np.asarray(block.nodes[:, 2] == block.nodes[:, 3])
