"""Find an index that names nothing, and say so."""

import numpy as np

from gidcompat.model.arrays import Ints


def first_outside(indices: Ints, count: int) -> tuple[int, int] | None:
    """The row and value of the first index that is not in ``range(count)``."""
    if not indices.size or (indices.min() >= 0 and indices.max() < count):
        return None
    place = np.argwhere((indices < 0) | (indices >= count))[0]
    return int(place[0]), int(indices[tuple(place)])


def out_of_range(what: str, index: int, count: int) -> str:
    return f"names {what} index {index}, but there are {count}, counted from 0"
