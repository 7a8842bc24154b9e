"""A flat mesh of any of GiD's elements, as it is drawn."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, no_ints
from gidcompat.model.element_kinds import KINDS
from gidcompat.model.element_sides import Sides, all_sides
from gidcompat.model.errors import GidCompatError, warn
from gidcompat.model.mesh import Block, Mesh
from gidcompat.model.post_mesh import SURFACES, VOLUMES, ElementType, PostBlock, PostMesh
from gidcompat.solver.elements.reference import BIQUADRATIC, ELEMENTS, Element

_FLAT, _NEARLY_FLAT = 1e-6, 0.01  # the range of z over the body's extent
_MANY = 30_000  # elements
_HUGE = 1e100  # the square of anything smaller cannot overflow


class _NineNodes(Element):
    """GiD's quadrilateral with a node at its centre."""

    @property
    def is_triangle(self) -> bool:
        return False


_Q8 = ELEMENTS["Q8"]
_Q9 = _NineNodes(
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
class Patch:
    """Elements of one kind."""

    type: ElementType
    nodes: Ints
    rows: Ints  # among all the mesh's elements
    radii: Floats | None = None

    @property
    def element(self) -> Element:
        return _BY_NODE_COUNT[self.nodes.shape[1]]


@dataclass(frozen=True, eq=False)
class Body:
    """The elements that can be drawn: ``surfaces``, and ``others`` such as lines and circles."""

    mesh: PostMesh
    points: Floats  # (nodes, 2)
    surfaces: tuple[Patch, ...]
    others: tuple[Patch, ...]

    @classmethod
    def of(cls, mesh: PostMesh) -> Self:
        placed = np.asarray(usable(mesh.points).all(axis=1))
        patches = [patch for patch in _patches(mesh, placed) if len(patch.rows)]
        body = cls(
            mesh,
            np.where(placed[:, None], mesh.points[:, :2], 0.0),
            tuple(patch for patch in patches if patch.type in SURFACES),
            tuple(patch for patch in patches if patch.type not in SURFACES),
        )
        if fault := body._fault():
            raise GidCompatError(f"cannot be drawn: {fault}", mesh.path)
        if lost := mesh.element_count - len(body.rows):
            warn(f"{lost} elements are left out: a coordinate is not a finite number", mesh.path)
        if body._relief > _FLAT:
            warn("the nodes differ a little in z; the picture shows the mesh from above", mesh.path)
        return body

    @property
    def patches(self) -> tuple[Patch, ...]:
        return self.surfaces + self.others

    @property
    def heavy(self) -> bool:
        """Whether the elements are too many to be told apart, or kept as vector graphics."""
        return self.mesh.element_count > _MANY

    @property
    def rows(self) -> Ints:
        return np.concatenate([no_ints(), *(patch.rows for patch in self.patches)])

    @cached_property
    def used(self) -> Bools:
        """The nodes of some element."""
        used = np.zeros(len(self.points), dtype=bool)
        for patch in self.patches:
            used[patch.nodes] = True
        return used

    @cached_property
    def bounds(self) -> Floats:
        """The lower left and the upper right corner."""
        reach = max((p.radii.max() for p in self.others if p.radii is not None), default=0.0)
        points = self.points[self.used]
        return np.array([points.min(axis=0) - reach, points.max(axis=0) + reach])

    @cached_property
    def plane(self) -> Mesh:
        """The surfaces alone, in their order."""
        tables = (patch.nodes[:, : max(KINDS)] for patch in self.surfaces)
        rows = np.concatenate([no_ints(), *(patch.rows for patch in self.surfaces)])
        blocks = tuple(map(Block, tables)) or (Block(no_ints(3)),)
        return Mesh(self.points, blocks, self.mesh.node_ids, rows, np.zeros_like(rows))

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
        vars(moved)["sides"] = self.sides  # they are slow to find, and stay the same
        return moved

    @cached_property
    def _relief(self) -> float:
        extent = np.ptp(self.mesh.xyz[self.used], axis=0)
        return float(extent[2] / (extent.max() or 1))

    def _fault(self) -> str | None:
        for block in self.mesh.blocks:
            if len(block) and block.type in (*VOLUMES, "Sphere"):
                return f"this is a 3D mesh ({block.kind}); convert it to .vtu for ParaView"
        if not self.patches:
            placed = " whose coordinates are finite numbers" if self.mesh.element_count else ""
            return f"the mesh has no elements{placed}"
        if self._relief > _NEARLY_FLAT:
            return "this is a 3D mesh (its nodes differ in z); convert it to .vtu for ParaView"
        return None


def _patches(mesh: PostMesh, placed: Bools) -> Iterator[Patch]:
    start = 0
    for block in mesh.blocks:
        rows, start = start + np.arange(len(block)), start + len(block)
        kept, triangle = placed[block.nodes].all(axis=1), _is_triangle(block)
        yield Patch("Triangle", block.nodes[kept & triangle, :3], rows[kept & triangle])
        kept &= ~triangle
        radii = None if block.radii is None else np.where(usable(block.radii), block.radii, 0)[kept]
        yield Patch(block.type, block.nodes[kept], rows[kept], radii)


def _is_triangle(block: PostBlock) -> Bools:
    """Quadrilaterals that repeat their third node."""
    if block.kind != "Quadrilateral 4":
        return np.zeros(len(block), dtype=bool)
    return np.asarray(block.nodes[:, 2] == block.nodes[:, 3])
