"""Find the triangles that could fold when their sides follow the true curves."""

import numpy as np

from gidcompat.adapt.meshing.boundary_sides import Boundary
from gidcompat.adapt.meshing.curve_points import on_curves
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.model.arrays import Bools, Floats, Ints, angle_between, positions
from gidcompat.model.curves.curve_shapes import Line

_LEAST_KEPT = 0.25  # of a corner's angle, and of its supplement
_TANGENT = 0.02  # the fraction of a side whose chord stands for the tangent


def pinched(points: Floats, triangles: Ints, boundary: Boundary | Binding) -> Bools:
    """Whether each triangle is inside out, or has a corner that its curved sides nearly close.

    The angle between two of the geometry's curves is not the mesh's choice, and may be zero.
    """
    geometry, following = boundary.geometry, np.roll(triangles, -1, axis=1)
    faulty = np.zeros(len(triangles), dtype=bool)
    curved = np.array([not isinstance(curve.shape, Line) for curve in geometry.curves])
    near = np.isin(triangles, boundary.sides[curved[boundary.curves]]).any(axis=1)
    triangles, following = triangles[near], following[near]

    fractions = np.array([0, _TANGENT, 1 - _TANGENT, 1])
    on = on_curves(geometry, boundary.curves, boundary.parameters @ [1 - fractions, fractions])
    tangents = np.stack([on[:, 1] - on[:, 0], on[:, 3] - on[:, 2]], axis=1)
    swings = angle_between((on[:, 3] - on[:, 0])[:, None], tangents) * curved[boundary.curves, None]
    # From the chord to the tangent at either end: of each side, of its reverse, and of no side.
    swings = np.concatenate([swings, swings[:, ::-1], np.zeros((1, 2))])
    directed = (boundary.sides << 32 | boundary.sides[:, ::-1]).T.ravel()
    leaving = positions(directed, triangles << 32 | following)
    arriving = np.roll(leaving, 1, axis=1)

    chords = points[following] - points[triangles]
    straight = angle_between(chords, -np.roll(chords, 1, axis=1))
    true = straight - swings[leaving, 0] + swings[arriving, 1]
    closed = (true < _LEAST_KEPT * straight) & ((leaving < 0) | (arriving < 0))
    opened = np.pi - true < _LEAST_KEPT * (np.pi - straight)
    faulty[near] = (closed | opened | (straight <= 0)).any(axis=1)
    return faulty
