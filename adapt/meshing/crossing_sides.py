"""Find and separate boundary sides that cross or touch, which no triangulation can hold."""

import itertools
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from gidcompat.adapt.meshing.boundary_sides import Boundary
from gidcompat.adapt.meshing.sharp_wedges import Tips, with_even_tips
from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.errors import ModelError
from gidcompat.model.point_text import point_text

_TOUCH = 1e-7  # of a side's length
_MAX_HALVINGS = 8


def untangled(boundary: Boundary) -> Boundary:
    """Halve sides until no two cross. If the curves themselves cross, that is an error."""
    for _ in range(_MAX_HALVINGS):
        boundary = _with_clean_tips(boundary)
        pairs = _contacts(boundary)
        if len(pairs) and not boundary.has_slits:
            boundary = replace(boundary, has_slits=True)
            pairs = _contacts(boundary)
        if not len(pairs):
            return boundary
        previous, boundary = boundary, boundary.halved(boundary.mask(pairs))
    raise _crossing_error(previous, pairs[0])


def _with_clean_tips(boundary: Boundary) -> Boundary:
    """The triangle at a wedge's tip must hold no other part of the geometry."""
    for _ in range(_MAX_HALVINGS):
        boundary = with_even_tips(boundary)
        if not len(crowded := Tips.of(boundary).crowded(boundary.points)):
            break
        boundary = boundary.halved(boundary.mask(crowded))
    return boundary


def _contacts(boundary: Boundary) -> Ints:
    """(pairs, 2): sides that meet other than at a shared node. A lone point counts as a side."""
    points = boundary.nudged_points
    lone = np.setdiff1d(np.arange(len(points)), boundary.sides)
    sides = np.concatenate([boundary.sides, np.column_stack([lone, lone])])
    ends = points[sides]
    centres, lengths = ends.mean(axis=1), norm(ends[:, 1] - ends[:, 0])
    near = KDTree(centres).query_ball_point(centres, 1.01 * lengths + _TOUCH * lengths.max())
    one = np.repeat(np.arange(len(sides)), list(map(len, near)))
    other = np.fromiter(itertools.chain.from_iterable(near), np.int64)
    one, other = one[one != other], other[one != other]

    shared = (sides[other, :, None] == sides[one, None, :]).any(axis=2)
    touch = _touches(ends[one], ends[other]) & ~shared
    crossing = _straddles(ends[one], ends[other]) & _straddles(ends[other], ends[one])
    meet = touch.any(axis=1) | shared.all(axis=1) & (lengths[other] > 0) | crossing
    return np.column_stack([one[meet], other[meet]])


def _straddles(side: Floats, other: Floats) -> Bools:
    orientations = cross((side[:, 1] - side[:, 0])[:, None], other - side[:, :1])
    return np.asarray(np.sign(orientations).prod(axis=1) < 0)


def _touches(side: Floats, other: Floats) -> Bools:
    """(pairs, 2): whether each end of ``other`` lies on ``side``."""
    chord, arms = (side[:, 1] - side[:, 0])[:, None], other - side[:, :1]
    squared = (chord**2).sum(axis=2)
    along = ((arms * chord).sum(axis=2) / np.where(squared > 0, squared, 1)).clip(0, 1)
    return np.asarray(norm(arms - along[..., None] * chord) <= _TOUCH * np.sqrt(squared))


def _crossing_error(boundary: Boundary, pair: Ints) -> ModelError:
    geometry = boundary.geometry
    sides = pair[pair < len(boundary.curves)]
    if not len(sides):
        return ModelError("two points of the geometry lie on each other", geometry.path)
    x, y = boundary.along_sides(0.5)[sides[norm(boundary.chords[sides]).argmin()]]
    names = [geometry.curves[curve].name or "a curve" for curve in boundary.curves[sides]]
    what = " and ".join([*names, "a point"][:2])
    return ModelError(
        f"{what} cross or touch near {point_text((x, y))}; curves may meet only at their ends",
        geometry.path,
    )
