"""A mesh as GiD's post-processor knows it: any element type, in two or three dimensions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal, Self, TypeAlias

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, no_ints
from gidcompat.model.errors import ModelError, StrPath
from gidcompat.model.mesh import Block, Mesh, Source

ElementType: TypeAlias = Literal[
    "Point",
    "Line",
    "Triangle",
    "Quadrilateral",
    "Tetrahedra",
    "Hexahedra",
    "Prism",
    "Pyramid",
    "Sphere",
    "Circle",
]
# The first count is that of the corners.
NODE_COUNTS: Mapping[ElementType, tuple[int, ...]] = {
    "Point": (1,),
    "Line": (2, 3),
    "Triangle": (3, 6),
    "Quadrilateral": (4, 8, 9),
    "Tetrahedra": (4, 10),
    "Hexahedra": (8, 20, 27),
    "Prism": (6, 15, 18),
    "Pyramid": (5, 13),
    "Sphere": (1,),
    "Circle": (1,),
}
SURFACES: tuple[ElementType, ...] = ("Triangle", "Quadrilateral")
VOLUMES: tuple[ElementType, ...] = ("Tetrahedra", "Hexahedra", "Prism", "Pyramid")


@dataclass(frozen=True, eq=False)
class PostBlock:
    """One ``MESH`` of a GiD file: elements of one type.

    Attributes
    ----------
    type : str
        GiD's ``ElemType``, such as ``Triangle`` or ``Hexahedra``.
    ids : ndarray of int, shape (elements,)
        Unique here, though another block may use them again.
    nodes : ndarray of int, shape (elements, nodes per element)
        Rows of the mesh's points, in GiD's order.
    materials : ndarray of int, shape (elements,), or None
        The file's own numbers.
    name, unit : str
        As the file has them.
    colour : tuple
        R G B [A]: integers up to 255, or floats up to 1.
    dimension : int or None
        As declared; None takes that of the points.
    radii : ndarray, shape (elements,), or None
        Of spheres and circles.
    normals : ndarray, shape (elements, 3), or None
        Of circles.
    three_sided : ndarray of bool, shape (elements,), or None
        Triangles among quadrilaterals. The file gives their fourth node as 0; here it repeats the
        third.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import PostBlock
    >>> PostBlock("Line", ids=np.array([1]), nodes=np.array([(0, 1)])).kind
    'Line 2'
    """

    type: ElementType
    ids: Ints
    nodes: Ints
    materials: Ints | None = None
    name: str = ""
    unit: str = ""
    colour: tuple[float, ...] = ()
    dimension: int | None = None
    radii: Floats | None = None
    normals: Floats | None = None
    three_sided: Bools | None = None

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def corners(self) -> Ints:
        return self.nodes[:, : NODE_COUNTS[self.type][0]]

    @property
    def kind(self) -> str:
        """``Triangle 6``, say."""
        return f"{self.type} {self.nodes.shape[1]}"


@dataclass(frozen=True, eq=False)
class PostMesh:
    """A mesh of GiD's post-processor: any elements, in two or three dimensions.

    Attributes
    ----------
    points : ndarray, shape (nodes, 2 or 3)
        Coordinates, in the file's units.
    node_ids : ndarray of int, shape (nodes,)
        The file's own numbers.
    blocks : tuple of PostBlock
        The elements.
    groups : mapping of str to PostMesh
        Stages of remeshing, each with its own nodes.
    source : object or None
        The file and lines that it was read from, for messages.

    Examples
    --------
    >>> from gidcompat import Mesh, PostMesh
    >>> mesh = Mesh.from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)])
    >>> post = PostMesh.from_mesh(mesh)
    >>> post.blocks[0].kind, post.to_mesh().element_count
    ('Triangle 3', 1)
    """

    points: Floats = field(default_factory=lambda: np.empty((0, 2)))
    node_ids: Ints = field(default_factory=no_ints)
    blocks: tuple[PostBlock, ...] = ()
    groups: Mapping[str, "PostMesh"] = field(default_factory=dict)
    source: Source | None = None

    @classmethod
    def from_mesh(cls, mesh: Mesh, material_ids: Ints | None = None, name: str = "") -> Self:
        """A plane mesh. ``material_ids`` gives each material's number; they default to 1, 2, ..."""
        numbers = mesh.materials + 1 if material_ids is None else material_ids[mesh.materials]
        blocks = tuple(
            PostBlock(
                SURFACES[block.corners.shape[1] - 3],
                mesh.element_ids[span],
                block.nodes,
                numbers[span],
                f"{name}_{block.kind}" if name and len(mesh.blocks) > 1 else name,
            )
            for block, span in mesh.spans()
        )
        return cls(mesh.points, mesh.node_ids, blocks, source=mesh.source)

    @property
    def node_count(self) -> int:
        return len(self.points)

    @property
    def element_count(self) -> int:
        return sum(map(len, self.blocks))

    @property
    def path(self) -> StrPath | None:
        return self.source.path if self.source else None

    @property
    def stages(self) -> dict[str, "PostMesh"]:
        """Every mesh by its group's name; the one outside any group has the empty name."""
        outside = {"": self} if self.blocks or not self.groups else {}
        return {**outside, **self.groups}

    @property
    def xyz(self) -> Floats:
        """The points, with three coordinates."""
        return np.pad(self.points, ((0, 0), (0, 3 - self.points.shape[1])))

    def to_mesh(self) -> Mesh:
        """The triangles and quadrilaterals of a flat mesh, on all its nodes.

        Materials are counted from 0 in the order of their numbers. Points and lines are left out.
        """
        if not self.blocks and len(self.groups) == 1:
            return next(iter(self.groups.values())).to_mesh()
        if fault := self._why_not_plane():
            raise ModelError(f"this is not a plane mesh: {fault}", self.path)
        plane = [block.type in SURFACES for block in self.blocks]
        kept = [block for block in self.blocks if block.type in SURFACES and len(block)]
        runs = groupby((block.nodes for block in kept), lambda nodes: nodes.shape[1])
        numbers = [np.zeros_like(b.ids) if b.materials is None else b.materials for b in kept]
        ids = np.concatenate([block.ids for block in kept])
        source = self.source
        if source and source.element_lines is not None:
            lines = source.element_lines[np.repeat(plane, list(map(len, self.blocks)))]
            source = Source(source.path, source.node_lines, lines)
        return Mesh(
            np.ascontiguousarray(self.points[:, :2]),
            tuple(Block(np.concatenate(list(tables))) for _, tables in runs),
            self.node_ids,
            ids if len(kept) == 1 or np.diff(np.sort(ids)).all() else np.arange(1, len(ids) + 1),
            np.unique(np.concatenate(numbers), return_inverse=True)[1],
            source=source,
        )

    def _why_not_plane(self) -> str | None:
        filled = [block for block in self.blocks if len(block)]
        if self.groups:
            return "it has several groups"
        for block in filled:
            if block.type in VOLUMES or block.kind == "Quadrilateral 9":
                return f"it has {block.kind} elements, and only T3, T6, Q4 and Q8 can be used"
        if not any(block.type in SURFACES for block in filled):
            return "it has no triangles or quadrilaterals"
        if not np.isfinite(self.points).all():
            return "a coordinate is not a finite number"
        extent = np.ptp(self.xyz, axis=0)
        return "its nodes differ in z" if extent[2] > 1e-9 * extent.max() else None
