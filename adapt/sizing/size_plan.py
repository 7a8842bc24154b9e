"""Desired sizes, with the number of elements that they would give."""

from dataclasses import dataclass
from typing import Self

from gidcompat.adapt.meshing.size_mesh import SizeMesh
from gidcompat.model.arrays import Floats
from gidcompat.model.mesh import Mesh
from gidcompat.model.results.size_field import HEIGHT_PER_SIDE, SizeField


@dataclass(frozen=True, eq=False)
class SizePlan:
    """The size field for the next mesh, and its predicted element count."""

    field: SizeField
    elements: float

    @classmethod
    def by_element(cls, mesh: Mesh, size_mesh: SizeMesh, sizes: Floats) -> Self:
        """From a mean side length for each element. The mesher will grade them."""
        field = SizeField(mesh, sizes * HEIGHT_PER_SIDE)
        graded = size_mesh.graded(size_mesh.nodal_sizes(field))
        return cls(field, float(size_mesh.counts(graded).sum()))

    @classmethod
    def by_node(cls, mesh: Mesh, size_mesh: SizeMesh, sizes: Floats) -> Self:
        """From a mean side length at each node, already graded."""
        field = SizeField(mesh, sizes * HEIGHT_PER_SIDE, on_nodes=True)
        return cls(field, float(size_mesh.counts(sizes).sum()))
