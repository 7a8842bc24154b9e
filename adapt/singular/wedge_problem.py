"""Williams' wedge problem, for any materials and conditions round a point.

Near the point the solution is r^lambda U(theta), so the stress is infinite if lambda < 1. U is
discretised along a polygon round the point, as in the scaled boundary finite element method.
That leaves P(lambda) U = 0, with P = lambda^2 E0 + lambda (E1' - E1) - E2. At the tip of a cone
the integrals are weighted with the radius, and P gains lambda E0 + E1'.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Bools, Floats, cross, turn_left
from gidcompat.model.elements.side_shapes import side_positions, side_shapes
from gidcompat.solver.elements.quadrature import line

# Exponents this near to 1 count as 1: a kink of half a degree, as rounded coordinates leave.
NEAR_ONE = 0.005
_DEGREE = 6  # of U over a right angle or less; lambda then has four digits
_RULE = line(_DEGREE + 1)
_IN_TURN = np.argsort(side_positions(_DEGREE))
_SHAPES, _SLOPES = (side_shapes(_DEGREE, _RULE.points, order)[:, _IN_TURN] for order in (0, 1))
_CONTOUR = 2 * NEAR_ONE * np.exp(0.25j * np.pi * np.arange(1, 8, 2))
_NOTICEABLE = 0.02  # of the stress at the point: a smaller logarithmic term or jump is ignored
_ROUNDING = 1e-5  # of the stress that a free strain would cause if it were held


@dataclass(frozen=True, eq=False)
class Sector:
    """One material, anticlockwise between two curves that leave the point."""

    start: float  # radians from the x axis
    angle: float
    moduli: Floats  # (s, s): the matrix D, times the thickness
    free_strains: Floats | None = None  # (cases, s): those that would leave it without stress


@dataclass(frozen=True, eq=False)
class Ray:
    """The conditions on a curve where it leaves the point."""

    held: Floats  # (directions, c)
    slopes: Floats  # (directions,): of the prescribed values, along the curve
    tractions: Floats  # (cases, c): force per length


class WedgeProblem:
    """Sectors with a ray at the start of each, and one more unless they close round the point."""

    def __init__(
        self,
        operator: Floats,
        sectors: Sequence[Sector],
        rays: Sequence[Ray],
        is_cone: bool = False,
    ) -> None:
        """``operator`` (s, c, i) is the strain operator. A cone gives only its exponent."""
        self._is_cone = is_cone
        pieces = [max(math.ceil(2 * sector.angle / np.pi - NEAR_ONE), 1) for sector in sectors]
        self._c = c = operator.shape[1]
        nodes = _DEGREE * sum(pieces) + (len(rays) > len(sectors))
        self._rays = dict(zip((_DEGREE * np.cumsum([0, *pieces])).tolist(), rays, strict=False))
        self._operator, self._sectors, self._pieces = operator, sectors, pieces
        moduli = np.repeat([sector.moduli for sector in sectors], pieces, axis=0)
        self._unit = moduli.max()  # of stress, so that no choice of units overflows
        self._moduli = moduli / self._unit

        starts = [
            s.start + s.angle * np.arange(n) / n for s, n in zip(sectors, pieces, strict=True)
        ]
        angles = np.append(np.concatenate(starts), sectors[-1].start + sectors[-1].angle)
        corners = np.column_stack([np.cos(angles), np.sin(angles)])
        self._directions = corners
        half = np.diff(corners, axis=0)[:, None] / 2
        points = corners[:-1, None] + half * (1 + _RULE.points[:, None])
        jacobians = cross(points, half)  # (pieces, q)
        own = (_DEGREE * np.arange(sum(pieces))[:, None] + np.arange(_DEGREE + 1)) % nodes

        def strain_matrix(shapes: Floats, across: Floats) -> Floats:
            """(pieces, q, s, dofs)"""
            strains = np.einsum("sci,pqi->pqsc", operator, across / jacobians[..., None])
            spread = shapes @ np.eye(nodes)[own]
            by_node = strains[..., None, :] * spread[:, :, None, :, None]
            return np.reshape(by_node, (*strains.shape[:3], nodes * c))

        self._radial = strain_matrix(_SHAPES, -turn_left(half))
        self._angular = strain_matrix(_SLOPES, turn_left(points))
        volumes = jacobians * _RULE.weights * (points[..., 0] if is_cone else 1)
        if is_cone and c > 1:  # the hoop strain
            self._angular[:, :, -1, ::c] = _SHAPES @ np.eye(nodes)[own] / points[..., :1]
        weighted = self._moduli[:, None] * volumes[..., None, None]
        self._e0, self._e1, self._e2 = (
            np.tensordot(left, weighted @ right, ([0, 1, 2], [0, 1, 2]))
            for left, right in (
                (self._radial, self._radial),
                (self._angular, self._radial),
                (self._angular, self._angular),
            )
        )
        axes, is_free = np.eye(nodes * c), np.ones(nodes * c, dtype=bool)
        for node, ray in self._rays.items():
            dofs = slice(node * c, (node + 1) * c)
            axes[dofs, dofs], is_free[dofs] = _axes(ray.held)
        self._free = axes[:, is_free]

    def least_exponent(self) -> float:
        """The least real part of lambda but for a translation's 0 and a uniform strain's 1."""
        e0, e1, e2 = (self._free.T @ each @ self._free for each in (self._e0, self._e1, self._e2))
        constant, linear = (e2 - e1.T, e1 - e1.T - e0) if self._is_cone else (e2, e1 - e1.T)
        lower = np.linalg.solve(e0, np.hstack([constant, linear]))
        exponents = np.linalg.eigvals(np.vstack([np.eye(len(e0), 2 * len(e0), len(e0)), lower]))
        # Each free translation is a double root at 0, which rounding splits.
        slides = _axes(np.vstack([ray.held for ray in self._rays.values()]))[1].sum()
        if self._is_cone:  # there the roots pair up about -1/2
            parts = np.sort(exponents.real)[len(e0) + slides :]
        else:
            parts = np.abs(exponents[np.argsort(np.abs(exponents))[2 * slides :]].real)
        return float(parts[np.abs(parts - 1) >= NEAR_ONE].min())

    def forced_stress(self) -> tuple[Bools, Bools]:
        """Per load case, whether the rays' data make the stress grow as log r, or jump.

        They force a solution r (U0 + U1 log r). U0 and U1 are the constant term and the residue
        at lambda = 1 of the response to data that vary as r^lambda.
        """
        cases = len(next(iter(self._rays.values())).tractions)
        forces, prescribed = np.zeros((2, len(self._e0) // self._c, self._c, cases))
        gradient, misfits = self._misfit(cases)
        for node, ray in self._rays.items():
            forces[node] = ray.tractions.T / self._unit
            slopes = (
                ray.slopes[:, None] - ray.held @ (gradient @ self._directions[node // _DEGREE]).T
            )
            prescribed[node] = np.linalg.pinv(ray.held, rtol=NEAR_ONE) @ slopes
        # A uniform stress that a piece lacks acts on it as tractions on its two faces.
        for face, outward in ((0, -1), (1, 1)):
            faces = np.arange(len(misfits)) + face
            normals = outward * turn_left(self._directions[faces])
            tractions = np.einsum("sci,pi,psl->pcl", self._operator, normals, misfits)
            np.add.at(forces, _DEGREE * faces % len(forces), tractions)
        forces, prescribed = forces.reshape(-1, cases), prescribed.reshape(-1, cases)

        stresses = []
        for exponent in 1 + _CONTOUR:
            p = exponent**2 * self._e0 + exponent * (self._e1.T - self._e1) - self._e2
            residual = self._free.T @ (-forces - p @ prescribed)
            u = prescribed + self._free @ np.linalg.solve(self._free.T @ p @ self._free, residual)
            stresses.append(self._moduli[:, None] @ ((exponent * self._radial + self._angular) @ u))
        constant = np.mean(stresses, axis=0).real - misfits[:, None]  # (pieces, q, s, cases)
        residue = np.tensordot(_CONTOUR, stresses, 1).real / len(_CONTOUR)
        least = _NOTICEABLE * np.abs(constant).max(axis=(0, 1, 2))
        least += _ROUNDING * np.abs(misfits).max(axis=(0, 1))
        least += _ROUNDING * np.abs(self._moduli[0]).max() * np.abs(gradient).max(axis=(1, 2))
        grows = np.abs(residue).max(axis=(0, 1, 2)) > least
        return grows, np.ptp(constant, axis=1).max(axis=(0, 1)) > least

    def _misfit(self, cases: int) -> tuple[Floats, Floats]:
        """The first sector's free strain, as a displacement gradient (cases, c, i).

        Also (pieces, s, cases): the stress of each piece's own free strain, less that one.
        """
        none = np.zeros((cases, len(self._operator)))
        strains = np.array(
            [none if s.free_strains is None else s.free_strains for s in self._sectors]
        )
        gradient = strains[0] @ np.linalg.pinv(self._operator.reshape(len(self._operator), -1)).T
        misfits = np.repeat(strains - strains[0], self._pieces, axis=0).transpose(0, 2, 1)
        return gradient.reshape(cases, self._c, 2), self._moduli @ misfits


def _axes(held: Floats) -> tuple[Floats, Bools]:
    """Orthonormal columns (c, c), and which of them ``held`` (directions, c) leaves free."""
    # scipy's null_space and block_diag are slow to call on matrices this small.
    squares, axes = np.linalg.eigh(held.T @ held)
    return axes, squares <= NEAR_ONE**2 * squares.max()
