"""Vectors and tensors in the plane, along and round the radius from a centre.

At the centre itself, where there is no radius, each gets its mean over all directions.
"""

import numpy as np

from gidcompat.model.arrays import Floats, cross, norm


def polar_vectors(vectors: Floats, offsets: Floats) -> Floats:
    """Rows x, y as rows r, t, at ``offsets`` (rows, 2) from the centre. t runs anticlockwise."""
    outward = _outward(offsets)
    return np.column_stack([(outward * vectors).sum(axis=1), cross(outward, vectors)])


def polar_tensors(tensors: Floats, offsets: Floats) -> Floats:
    """Rows xx, yy, xy as rows rr, tt, rt."""
    (xx, yy, xy), (cos, sin) = tensors.T, _outward(offsets).T
    mean, half, cos2, sin2 = (xx + yy) / 2, (xx - yy) / 2, cos**2 - sin**2, 2 * sin * cos
    swing = half * cos2 + xy * sin2
    return np.column_stack([mean + swing, mean - swing, xy * cos2 - half * sin2])


def _outward(offsets: Floats) -> Floats:
    radii = norm(offsets)[:, None]
    is_apart = radii > 1e-12 * radii.max(initial=0)
    return np.asarray(np.divide(offsets, radii, out=np.zeros(offsets.shape), where=is_apart))
