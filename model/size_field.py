"""Desired element sizes over a mesh."""

import math
from dataclasses import dataclass

from gidcompat.model.arrays import Floats
from gidcompat.model.mesh import Mesh

HEIGHT_PER_SIDE = math.sqrt(3) / 2


@dataclass(frozen=True, eq=False)
class SizeField:
    """A size for each element or each node: what a BackgroundMesh file holds."""

    mesh: Mesh
    heights: Floats  # of equilateral triangles, as the file has them
    on_nodes: bool = False

    @property
    def sizes(self) -> Floats:
        """Mean side lengths."""
        return self.heights / HEIGHT_PER_SIDE
