"""Which way linear triangles should stand at each curve.

In elasticity the error of equilateral linear triangles depends on how they are turned: in pure
bending it is a sixth less with a side across the beam than along it, and in a thick cylinder over
half less with a side along the radius. The stress gradient mostly runs square to a free edge and
along a line of symmetry, so that is where a side should lie.
"""

import numpy as np

from gidcompat.adapt.meshing.curve_division import divide_by_curvature, turns
from gidcompat.model.arrays import Bools, norm
from gidcompat.model.geometry import Geometry
from gidcompat.model.problem import Problem

_TIGHT = 2.0  # a radius, in mean thicknesses of the body


def upright_curves(problem: Problem, geometry: Geometry, thickness: float) -> Bools:
    """The curves to which the triangles' sides should be square, not parallel.

    Holes and notches are left out: an even first row gives their peak stress better.
    """
    sides = divide_by_curvature(geometry)
    lengths, turning = (np.bincount(sides.curves, x) for x in (norm(sides.chords), turns(sides)))
    upright = (lengths > _TIGHT * thickness * turning) & (problem.analysis != "scalar")
    for support in problem.supports:
        upright[list(geometry.sets[support.on].curves)] = False
    return upright
