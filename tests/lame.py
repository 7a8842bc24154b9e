"""Lame's thick cylinder: a quarter, radii 5 and 20, inner pressure 1, in plane strain."""

import numpy as np

from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.materials import Material
from gidcompat.model.problem import Load, Loading, Problem, Support
from meshes import grid

INNER, OUTER, YOUNG, POISSON = 5.0, 20.0, 1e6, 0.3


def _radial_over_radius(x, y):
    mean = INNER**2 / (OUTER**2 - INNER**2)
    return (1 + POISSON) / YOUNG * mean * (1 - 2 * POISSON + OUTER**2 / (x**2 + y**2))


EXACT = (lambda x, y: x * _radial_over_radius(x, y), lambda x, y: y * _radial_over_radius(x, y))


def polar(u, v):
    radius = INNER + (OUTER - INNER) * u
    return radius * np.cos(v * np.pi / 2), radius * np.sin(v * np.pi / 2)


def cylinder_on(mesh):
    """The model on a mesh whose sets are named as those of ``grid``."""
    problem = Problem(
        mesh,
        (Material(YOUNG, POISSON),),
        "plane_strain",
        (Support("bottom", (None, 0.0)), Support("top", (0.0, None))),
        loadings=(Loading((Load("left", (1.0, 0.0), "local"),)),),
    )
    return apply_conditions(problem, mesh)


def cylinder(kind, divisions):
    return cylinder_on(grid(kind, divisions, divisions, polar))
