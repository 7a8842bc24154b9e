"""Gather things that are linked, directly or through others.

This is as fast as scipy's ``connected_components``, which takes longer to import than a small
model takes to solve.
"""

import numpy as np
from numpy.typing import ArrayLike

from gidcompat.model.arrays import Ints


def group_numbers(count: int, links: ArrayLike) -> Ints:
    """The group of each of ``count`` things that ``links`` (n, 2) connect, in order from 0."""
    ends, earlier = np.asarray(links, dtype=np.int64).reshape(-1, 2).T, np.arange(count)
    if not ends.size:
        return earlier
    # Each thing joins its earliest neighbour. The groups so made are the next round's things.
    np.minimum.at(earlier, np.maximum(*ends), np.minimum(*ends))
    while not np.array_equal(earliest := earlier.take(earlier), earlier):
        earlier = earliest
    ranks = np.cumsum(earliest == np.arange(count)) - 1
    groups = ranks.take(earliest)
    ends = groups[ends]
    between = ends.compress(ends[0] != ends[1], axis=1)
    return np.asarray(group_numbers(ranks[-1] + 1, between.T).take(groups))


def first_in_group(count: int, links: ArrayLike) -> Ints:
    """For each of ``count`` things, the first of those that ``links`` (n, 2) connect it to."""
    groups = group_numbers(count, links)
    return np.unique(groups, return_index=True)[1].take(groups)
