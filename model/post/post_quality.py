"""Size and shape of the elements of a PostMesh, measured on their corners."""

from collections.abc import Mapping

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.mesh import Mesh
from gidcompat.model.post.post_mesh import ElementType, PostBlock

# Per corner of a volume, itself and the three neighbours that make a right-handed set of edges.
_CORNERS: Mapping[ElementType, str] = {
    "Tetrahedra": "0123 1203 2013 3021",
    "Hexahedra": "0134 1205 2316 3027 4750 5461 6572 7643",
    "Prism": "0123 1204 2015 3540 4351 5432",
    "Pyramid": "0134 1204 2314 3024",
}
# The scaled Jacobian at the corners of the regular solid.
_REGULAR: Mapping[ElementType, float] = {
    "Tetrahedra": 0.5**0.5,
    "Hexahedra": 1.0,
    "Prism": 0.75**0.5,
    "Pyramid": 0.5**0.5,
}


def laid_flat(block: PostBlock, xyz: Floats) -> Mesh:
    """Triangles or quadrilaterals as a plane mesh; in space, each is turned into the plane."""
    if not (xyz[:, 2] != xyz[:1, 2]).any():
        return Mesh.from_arrays(xyz[:, :2], block.corners)
    corners = xyz[block.corners] - xyz[block.corners[:, :1]]
    along = _unit(corners[:, 2])
    across = _unit(np.cross(np.cross(along, corners[:, -1] - corners[:, 1]), along))
    points = np.einsum("ecx,xae->eca", corners, np.stack([along.T, across.T], axis=1))
    numbers = np.arange(block.corners.size).reshape(block.corners.shape)
    return Mesh.from_arrays(points.reshape(-1, 2), numbers)


def scaled_jacobians(block: PostBlock, xyz: Floats) -> Floats:
    """Per volume element, at its worst corner: 1 is regular, 0 flat, and less is inside out."""
    worst = np.ones(len(block))
    for corner in _CORNERS[block.type].split():
        origin, *neighbours = (xyz[block.nodes[:, int(node)]] for node in corner)
        a, b, c = (_unit(neighbour - origin) for neighbour in neighbours)
        worst = np.minimum(worst, (np.cross(a, b) * c).sum(axis=1) / _REGULAR[block.type])
    return worst


def _unit(vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1.0))
