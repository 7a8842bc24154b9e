"""Drop the z of a mesh that must be plane, after checking that it is constant."""

import numpy as np

from gidcompat.formats.numeric.rows import Rows
from gidcompat.model.arrays import Floats

FLAT = 1e-9  # z may vary by this fraction of the mesh's extent


def plane_points(rows: Rows, coordinates: Floats) -> Floats:
    """The x and y of rows that may have a z too, the same in all."""
    rows.finite(coordinates, "a coordinate")
    if coordinates[:, 2:].size:
        rise = np.abs(coordinates[:, 2:] / 2 - coordinates[0, 2:] / 2)
        cause = "this node's z differs from the first one's: the mesh must lie in an x-y plane"
        rows.refuse(rise > FLAT * np.ptp(coordinates / 2, axis=0).max(), cause)
    return np.ascontiguousarray(coordinates[:, :2])
