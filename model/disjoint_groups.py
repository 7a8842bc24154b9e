"""Gather things that are linked, directly or through others."""

import numpy as np
from numpy.typing import ArrayLike

from gidcompat.model.arrays import Ints


def group_numbers(count: int, links: ArrayLike) -> Ints:
    """For each of ``count`` things, the first of those that ``links`` (n, 2) connect it to."""
    first = np.arange(count)
    pairs = np.asarray(links, dtype=np.int64).reshape(-1, 2)
    while len(pairs := pairs[first[pairs[:, 0]] != first[pairs[:, 1]]]):
        np.minimum.at(first, first[pairs].max(axis=1), first[pairs].min(axis=1))
        while (first[first] != first).any():
            first = first[first]
    return first
