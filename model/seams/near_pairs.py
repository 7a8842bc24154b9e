"""Find the points within discs of any size, with a grid and no tree to import."""

import numpy as np

from gidcompat.model.arrays import Floats, Ints, extents, no_ints, norm

_LEVEL = 2.0  # discs whose radii are within this factor share a grid
_MOST_CELLS = 2**30  # across a grid, so that a cell's number fits an integer


def points_in_discs(points: Floats, centres: Floats, radii: Floats) -> tuple[Ints, Ints]:
    """The disc and the point of every pair in which one holds the other."""
    origin = points.min(axis=0)
    least = extents(points).max() / _MOST_CELLS
    levels = np.ceil(np.log(radii.clip(least) / least) / np.log(_LEVEL))
    discs, found = [no_ints()], [no_ints()]
    for level in np.unique(levels):
        own = np.flatnonzero(levels == level)
        width = 2 * max(radii[own].max(), least)
        cells = _cell_numbers(points - origin, width)
        order = np.argsort(cells)
        cells = cells[order]
        # A disc reaches two columns of cells, and in each, two cells with consecutive numbers.
        lowest = _cell_numbers(centres[own] - radii[own, None] - origin, width)
        for first in (lowest, lowest + 2 * _MOST_CELLS):
            starts = np.searchsorted(cells, first)
            counts = np.searchsorted(cells, first + 2) - starts
            disc = own.repeat(counts)
            point = order[np.arange(len(disc)) + (starts - counts.cumsum() + counts).repeat(counts)]
            inside = norm(points[point] - centres[disc]) <= radii[disc]
            discs.append(disc[inside])
            found.append(point[inside])
    return np.concatenate(discs), np.concatenate(found)


def _cell_numbers(places: Floats, width: float) -> Ints:
    column, row = np.floor(places / width).astype(np.int64).T
    return np.asarray(column * 2 * _MOST_CELLS + row)
