"""The points at which a heat problem's temperature jumps or is infinite."""

import numpy as np

from gidcompat.model.arrays import Bools, Floats, extents, norm
from gidcompat.model.model import Model
from gidcompat.solver.elements.interpolated_field import InterpolatedField

_AT_POINT = 1e-6  # of the body's extent


def rough_temperatures(model: Model, points: Floats) -> tuple[Bools, Bools]:
    """(cases, points): where among ``points`` a temperature jumps, and where it is infinite."""
    jumps, poles = np.zeros((2, len(model.load_cases), len(points)), dtype=bool)
    near = _AT_POINT * extents(model.mesh.points).max()
    for number, case in enumerate(model.load_cases):
        for rise in (each.rise for each in case.temperatures if each.factor):
            if isinstance(rise, InterpolatedField):
                for found, places in ((jumps, rise.jumps), (poles, rise.poles)):
                    distances = norm(points[:, None] - np.reshape(places, (-1, 2)))
                    found[number] |= (distances < near).any(axis=1)
    return jumps, poles
