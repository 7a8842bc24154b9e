"""Where each format puts the nodes that follow an element's corners.

A node is named by the corners around it: ``01`` is the middle of the first edge.
"""

from collections.abc import Mapping

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.post.post_mesh import PostBlock

_SAMPLE = 1000  # elements examined to tell the order that all use

GID: Mapping[str, str] = {
    "Line": "01",
    "Triangle": "01 12 02",
    "Quadrilateral": "01 12 23 03 0123",
    "Tetrahedra": "01 12 02 03 13 23",
    "Hexahedra": "01 12 23 03 04 15 26 37 45 56 67 47 0123 0145 1256 2367 0347 4567 01234567",
    "Prism": "01 12 02 03 14 25 34 45 35 0134 1245 0235",
    "Pyramid": "01 12 23 03 04 14 24 34",
}
VTK: Mapping[str, str] = {
    **GID,
    "Hexahedra": "01 12 23 03 45 56 67 47 04 15 26 37 0347 1256 0145 2367 0123 4567 01234567",
    "Prism": "01 12 02 34 45 35 03 14 25 0134 1245 0235",
}
GMSH: Mapping[str, str] = {
    **GID,
    "Tetrahedra": "01 12 02 03 23 13",
    "Hexahedra": "01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567",
    "Prism": "01 02 03 12 14 25 34 35 45 0134 0235 1245",
    "Pyramid": "01 03 04 12 14 23 24 34",
}


def reordered(block: PostBlock, points: Floats, order: Mapping[str, str]) -> Ints:
    """The block's node table in another format's order."""
    corners, width = block.corners.shape[1], block.nodes.shape[1]
    own = GID.get(block.type, "").split()
    if block.kind == "Prism 18" and len(block):
        own[-3:] = _faces_by_place(points[block.nodes[0]], own[-3:])
    wanted = order.get(block.type, "").split()[: width - corners]
    return block.nodes[:, [*range(corners), *(corners + own.index(node) for node in wanted)]]


def corners_first(nodes: Ints, points: Floats) -> Ints:
    """T6 or Q8 rows with their corners first, though they may be listed round the perimeter."""
    width = nodes.shape[1]
    from_perimeter = np.r_[0:width:2, 1:width:2]
    sample = points[nodes[:: 1 + len(nodes) // _SAMPLE]]
    with np.errstate(all="ignore"):
        perimeter = _off_middle(sample[:, from_perimeter]) < _off_middle(sample)
    return nodes[:, from_perimeter] if perimeter.mean() > 0.5 else nodes


def _off_middle(elements: Floats) -> Floats:
    """How far the mid-side nodes are from the middle of the sides."""
    corners, middles = np.split(elements, 2, axis=1)
    gaps = middles - (corners + np.roll(corners, -1, axis=1)) / 2
    return np.asarray(np.linalg.norm(gaps, axis=2).sum(axis=1))


def _faces_by_place(element: Floats, faces: list[str]) -> list[str]:
    """No source gives GiD's order of a prism's face nodes, so each goes to the nearest face."""
    centres = np.array([element[list(map(int, face))].mean(axis=0) for face in faces])
    nearest = np.abs(element[-len(faces) :, None] - centres).sum(axis=2).argmin(axis=1)
    return [faces[face] for face in nearest] if len(set(nearest)) == len(faces) else faces
