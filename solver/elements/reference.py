"""The isoparametric elements, each given by its nodes, its polynomials and its rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.elements.element_kinds import BY_NODE_COUNT, Kind
from gidcompat.solver.elements import quadrature
from gidcompat.solver.elements.quadrature import Rule

Powers: TypeAlias = tuple[tuple[int, int], ...]  # of the two coordinates, one pair per monomial

CONSTANT: Powers = ((0, 0),)
LINEAR: Powers = (*CONSTANT, (1, 0), (0, 1))
BILINEAR: Powers = (*LINEAR, (1, 1))
QUADRATIC: Powers = (*BILINEAR, (2, 0), (0, 2))
SERENDIPITY: Powers = (*QUADRATIC, (2, 1), (1, 2))
BIQUADRATIC: Powers = (*SERENDIPITY, (2, 2))


def complete_powers(degree: int) -> Powers:
    """Those of the complete polynomial of a degree."""
    return tuple((total - j, j) for total in range(degree + 1) for j in range(total + 1))


def monomials(powers: Powers, x: Floats, y: Floats) -> Floats:
    """(monomials, ...): their values at the given coordinates."""
    of_x, of_y = zip(*powers, strict=True)
    return _powers_of(x, of_x) * _powers_of(y, of_y)


def _powers_of(x: Floats, powers: tuple[int, ...]) -> Floats:
    table = np.empty((max(powers) + 1, *np.shape(x)))
    table[0] = 1
    for power in range(1, len(table)):
        table[power] = table[power - 1] * x
    return table.take(powers, axis=0)


@dataclass(frozen=True, eq=False)
class Element:
    """A reference element. ``at`` is always (points, 2), in natural coordinates."""

    nodes: Floats  # (nodes, 2): corners anticlockwise, then the other nodes in a mesh's order
    powers: Powers  # the span of the shape functions
    rule: Rule  # full integration of the stiffness
    rule_powers: Powers  # the polynomial that values at the rule's points determine
    product_rule: Rule  # integrates a product of two shape functions
    sampling_rule: Rule  # where stresses are most accurate

    @property
    def is_triangle(self) -> bool:
        return bool(self.nodes.min() == 0)  # the reference square starts at -1

    @property
    def corner_count(self) -> int:
        return 3 if self.is_triangle else 4

    def shapes(self, at: Floats) -> Floats:
        """(points, nodes): the shape functions."""
        return self._monomials(at) @ self._coefficients

    def shape_derivatives(self, at: Floats) -> Floats:
        """(2, points, nodes): their derivatives along the natural axes."""
        return np.asarray(self._monomials(at) @ self._derivative_coefficients)

    def _monomials(self, at: Floats) -> Floats:
        return self._rule_monomials if at is self.rule.points else monomials(self.powers, *at.T).T

    @cached_property
    def _rule_monomials(self) -> Floats:
        return monomials(self.powers, *self.rule.points.T).T

    @cached_property
    def extrapolation(self) -> Floats:
        """(nodes, Gauss points): takes values at the Gauss points on to the nodes."""
        roots = np.sqrt(self.rule.weights)  # more points than terms give the L2 projection
        known = monomials(self.rule_powers, *self.rule.points.T) * roots
        wanted = monomials(self.rule_powers, *self.nodes.T)
        return np.asarray(np.linalg.lstsq(known, wanted)[0].T * roots, dtype=np.float64)

    @cached_property
    def nearest(self) -> Floats:
        """(nodes, Gauss points): picks each node's nearest point, or the mean of two as near."""
        # By shape function, not by distance: the reference triangle is not equilateral.
        nearness = self.shapes(self.rule.points).T
        chosen = np.isclose(nearness, nearness.max(axis=1, keepdims=True))
        return np.asarray(chosen / chosen.sum(axis=1, keepdims=True))

    @cached_property
    def _derivative_coefficients(self) -> Floats:
        """(2, monomials, nodes). A monomial's derivative is another of the element's."""
        derivatives = np.zeros((2, *self._coefficients.shape))
        for (i, j), row in zip(self.powers, self._coefficients, strict=True):
            derivatives[0, self.powers.index((max(i - 1, 0), j))] += i * row
            derivatives[1, self.powers.index((i, max(j - 1, 0)))] += j * row
        return derivatives

    @cached_property
    def _coefficients(self) -> Floats:
        return np.asarray(np.linalg.inv(monomials(self.powers, *self.nodes.T).T), dtype=np.float64)


def _with_middles(corners: Floats) -> Floats:
    return np.vstack([corners, (corners + np.roll(corners, -1, axis=0)) / 2])


_TRIANGLE = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
_HIGHER = [each for each in BY_NODE_COUNT.values() if each.degree > 2]
_SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])


def _lagrange_triangle(degree: int) -> Element:
    """A triangle of degree 3 or more, with evenly spaced nodes."""
    steps = np.arange(1, degree)[:, None] / degree
    on_sides = _TRIANGLE[:, None] + steps * (np.roll(_TRIANGLE, -1, axis=0) - _TRIANGLE)[:, None]
    inside = (np.array(complete_powers(degree - 3)) + 1) / degree
    # Two degrees more than a straight-sided element needs, for the curved ones.
    rule = quadrature.triangle(degree + 1)
    return Element(
        np.vstack([_TRIANGLE, *on_sides, inside]),
        complete_powers(degree),
        rule=rule,
        # The stress of a straight element. In a curved one that is nearly incompressible, the
        # pressure's higher terms are noise, which would take five times the elements to quell.
        rule_powers=complete_powers(degree - 1),
        product_rule=rule,
        sampling_rule=rule,
    )


ELEMENTS: Mapping[Kind, Element] = {
    "T3": Element(
        _TRIANGLE,
        LINEAR,
        rule=quadrature.TRIANGLE_DEGREE_1,
        rule_powers=CONSTANT,
        product_rule=quadrature.TRIANGLE_DEGREE_2,
        sampling_rule=quadrature.TRIANGLE_DEGREE_1,
    ),
    "T6": Element(
        _with_middles(_TRIANGLE),
        QUADRATIC,
        rule=quadrature.TRIANGLE_DEGREE_2,
        rule_powers=LINEAR,
        product_rule=quadrature.TRIANGLE_DEGREE_4,
        sampling_rule=quadrature.TRIANGLE_DEGREE_2,
    ),
    **{each.kind: _lagrange_triangle(each.degree) for each in _HIGHER},
    "Q4": Element(
        _SQUARE,
        BILINEAR,
        rule=quadrature.square(2),
        rule_powers=BILINEAR,
        product_rule=quadrature.square(3),
        sampling_rule=quadrature.square(1),
    ),
    "Q8": Element(
        _with_middles(_SQUARE),
        SERENDIPITY,
        rule=quadrature.square(3),
        rule_powers=BIQUADRATIC,
        product_rule=quadrature.square(4),
        sampling_rule=quadrature.square(2),
    ),
}


def triangle_of_degree(degree: int) -> Element:
    """The Lagrange triangle that holds a complete polynomial of this degree."""
    return ELEMENTS[BY_NODE_COUNT[len(complete_powers(degree))].kind]
