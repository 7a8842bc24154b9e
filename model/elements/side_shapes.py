"""Lagrange polynomials along an element's side, where ``xi`` runs from -1 to 1.

Values along a side are listed as its nodes are: both ends first, then evenly spaced between.
"""

from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyder, polyvander

from gidcompat.model.arrays import Floats


def side_positions(degree: int) -> Floats:
    """(degree + 1,): ``xi`` at each node."""
    return np.concatenate([[-1.0, 1.0], np.linspace(-1, 1, degree + 1)[1:-1]])


def side_shapes(degree: int, xi: Floats, derivative: int = 0) -> Floats:
    """(points, degree + 1): the shape functions, or a derivative of them."""
    return np.asarray(polyvander(xi, degree - derivative) @ _coefficients(degree, derivative))


@cache
def chord_weights(degree: int) -> Floats:
    """(degree + 1, 2): takes the ends of a straight side to all its nodes."""
    return side_shapes(1, side_positions(degree))


@cache
def _coefficients(degree: int, derivative: int) -> Floats:
    coefficients = np.linalg.inv(polyvander(side_positions(degree), degree))
    return np.asarray(polyder(coefficients, derivative), dtype=np.float64)
