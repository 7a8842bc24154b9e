"""The curves that lie on an axis of revolution. They have no area, so they bear no condition."""

import numpy as np

from gidcompat.adapt.singular.wedge_problem import Ray
from gidcompat.model.geometry import Geometry
from gidcompat.model.problem import Problem

_ALONG = np.linspace(0, 1, 4)


def axis_curves(problem: Problem, geometry: Geometry) -> set[int]:
    if not problem.analysis_type.is_revolved:
        return set()
    points = np.concatenate([curve.shape.at(_ALONG) for curve in geometry.curves])
    on_axis = problem.analysis_type.on_axis(points).reshape(-1, len(_ALONG))
    return set(np.flatnonzero(on_axis.all(axis=1)).tolist())


def axis_ray(cases: int, components: int) -> Ray:
    """Its points stay on it, as on a line of symmetry."""
    radial = np.eye(components)[: components - 1]
    return Ray(radial, np.zeros(len(radial)), np.zeros((cases, components)))
