"""Size and shape of elements, measured on their corners."""

import numpy as np

from gidcompat.model.arrays import Floats, cross, norm
from gidcompat.model.mesh import Mesh


def element_sizes(mesh: Mesh) -> Floats:
    """The mean side length of each element."""
    corners = [mesh.points[block.corners] for block in mesh.blocks]
    return np.concatenate([norm(np.roll(xy, -1, axis=1) - xy).mean(axis=1) for xy in corners])


def distortion(mesh: Mesh) -> Floats:
    """Circumradius over inradius: 2 is equilateral, under 5 good, over 15 unfit.

    A quadrilateral has that of its worse half, cut along the better diagonal.
    """
    parts = []
    for block in mesh.blocks:
        corners = mesh.points[block.corners]
        if corners.shape[1] == 3:
            parts.append(triangle_distortion(corners))
        else:
            halves = triangle_distortion(
                corners[:, [[[0, 1, 2], [2, 3, 0]], [[1, 2, 3], [3, 0, 1]]]]
            )
            parts.append(halves.max(axis=2).min(axis=1))
    return np.concatenate(parts)


def triangle_distortion(corners: Floats) -> Floats:
    """Circumradius over inradius of triangles (..., 3, 2); infinite where one is flat."""
    sides = np.roll(corners, -1, axis=-2) - corners
    a, b, c = np.moveaxis(norm(sides), -1, 0)
    twice_area = cross(sides[..., 0, :], sides[..., 1, :])
    ratio = np.full(a.shape, np.inf)
    np.divide(a * b * c * (a + b + c), 2 * twice_area**2, out=ratio, where=twice_area != 0)
    return ratio
