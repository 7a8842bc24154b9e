"""Desired element sizes over a mesh."""

import math
from dataclasses import dataclass

from gidcompat.model.arrays import Floats
from gidcompat.model.mesh import Mesh

HEIGHT_PER_SIDE = math.sqrt(3) / 2


@dataclass(frozen=True, eq=False)
class SizeField:
    """Desired element sizes over a mesh: what a BackgroundMesh file holds.

    Attributes
    ----------
    mesh : Mesh
        Where the sizes apply.
    heights : ndarray, shape (elements,) or (nodes,)
        Heights of equilateral triangles, as the file has them. ``sizes`` gives their sides.
    on_nodes : bool
        Whether there is one for each node, rather than for each element.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Mesh, SizeField
    >>> mesh = Mesh.from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)])
    >>> SizeField(mesh, np.array([0.866])).sizes.round(3).tolist()
    [1.0]
    """

    mesh: Mesh
    heights: Floats
    on_nodes: bool = False

    @property
    def sizes(self) -> Floats:
        """Mean side lengths."""
        return self.heights / HEIGHT_PER_SIDE
