"""Fill the tip of a sharp wedge or a cusp with one triangle, since any there is distorted."""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from gidcompat.adapt.meshing.boundary_sides import Boundary
from gidcompat.adapt.meshing.curve_points import rising_root
from gidcompat.adapt.meshing.delaunay.planar_graph import PlanarGraph
from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.curves.curve_shapes import Shape, end_directions
from gidcompat.model.geometry import VOID, Geometry

_SHARP_ANGLE = np.radians(14)  # a sharper triangle has a distortion of about 5 or more
_SLIT_ANGLE = 1e-6  # curves that part by less lie on each other
_PROBE = 0.01  # of the shortest curve at a point: how far from it tangent curves are told apart
_MAX_SLENDERNESS = 2.0  # the longest boundary side in a wedge, over the local width
_MAX_SKEW = 0.6  # the largest difference of the tip triangle's long sides, over its base
_LONGEST_TIP = 0.5  # of a curve, which leaves room for a tip at its other end
_SHORTENED_TIP = 0.45


@dataclass(frozen=True)
class _Arm:
    """A curve, seen from one of its ends."""

    curve: int
    shape: Shape
    step: int  # 1 from its start, -1 from its end
    body_on_left: bool

    def parameter(self, fraction: Floats) -> Floats:
        return fraction if self.step > 0 else 1 - fraction

    def offsets(self, fraction: Floats) -> Floats:
        """From its end to the points at a ``fraction`` of the curve."""
        tip = self.shape.at(self.parameter(np.zeros(1)))
        return self.shape.at(self.parameter(fraction)) - tip

    def fraction_at(self, distance: float, within: float) -> Floats:
        """(1,): where the curve is that far from its end."""
        return rising_root(lambda f: norm(self.offsets(f)) - distance, np.array([[0, within]]))


@dataclass(frozen=True, eq=False)
class Tips:
    """The triangles at the tips of a boundary's wedges. The second side is left of the first."""

    sides: Ints  # (tips, 2)
    forward: Bools  # (tips, 2): whether each side runs away from the apex
    triangles: Ints  # (tips, 3) nodes, the apex first

    @classmethod
    def of(cls, boundary: Boundary) -> Self:
        solid = [arms for arms in _wedges(boundary.geometry) if arms[0].body_on_left]
        sides = np.array([[_end_side(boundary, arm) for arm in arms] for arms in solid], np.int64)
        forward = np.array([[arm.step > 0 for arm in arms] for arms in solid], bool).reshape(-1, 2)
        sides = sides.reshape(-1, 2)
        start, end = np.moveaxis(boundary.sides[sides], -1, 0)
        apex, far = np.where(forward, start, end), np.where(forward, end, start)
        return cls(sides, forward, np.column_stack([apex[:, 0], far]))

    def cut_off(self, graph: PlanarGraph) -> PlanarGraph:
        """The graph with the tips as holes. Their bases are its last sides."""
        regions, hands = graph.regions.copy(), (self.forward ^ [True, False]).astype(np.int64)
        beyond = regions[self.sides[:, 0], hands[:, 0]]
        regions[self.sides, hands] = VOID
        return PlanarGraph(
            graph.points,
            np.concatenate([graph.sides, self.triangles[:, 1:]]),
            np.concatenate([regions, np.column_stack([np.full_like(beyond, VOID), beyond])]),
        )

    def crowded(self, points: Floats) -> Ints:
        """(tips, 2): the sides of those that hold one of the ``points``."""
        holds = np.zeros(len(self.sides), dtype=bool)
        for index, corners in enumerate(self.triangles):
            arms = points[corners, None] - np.delete(points, corners, axis=0)
            holds[index] = (cross(arms, np.roll(arms, -1, axis=0)) >= 0).all(axis=0).any()
        return self.sides[holds]


def has_wedges(geometry: Geometry) -> bool:
    return any(first.body_on_left for first, _ in _wedges(geometry))


def clear_tips(geometry: Geometry, parameters: list[Floats]) -> None:
    """Drop from ``parameters`` the nodes where a wedge is too narrow for their sides."""
    for arms in _wedges(geometry):
        if not arms[0].body_on_left:
            continue
        nodes = [arm.shape.at(parameters[arm.curve][:: arm.step]) for arm in arms]
        for arm, own, other in zip(arms, nodes, nodes[::-1], strict=True):
            reach, other_reach = _distances(own), _distances(other)
            facing = np.column_stack([np.interp(reach, other_reach, axis) for axis in other.T])
            suited = np.diff(reach) <= _MAX_SLENDERNESS * norm(own - facing)[:-1]
            suited |= reach[1:] > min(reach[-1], other_reach[-1]) * _LONGEST_TIP
            t = parameters[arm.curve][:: arm.step]
            parameters[arm.curve] = np.delete(t, slice(1, suited.argmax()))[:: arm.step]


def with_even_tips(boundary: Boundary) -> Boundary:
    """With an isosceles triangle at each tip: the least distorted, and its sides never cross.

    A notch is left as it is, unless they do.
    """
    wedges = _wedges(boundary.geometry)
    for _ in wedges:  # wedges that share a curve pass a cut on
        before = boundary
        for arms in wedges:
            boundary = _evened(boundary, arms)
        if boundary is before:
            break
    return boundary


def _evened(boundary: Boundary, arms: tuple[_Arm, _Arm]) -> Boundary:
    spans = np.diff(boundary.parameters[[_end_side(boundary, arm) for arm in arms]]).ravel()
    first, second = (
        arm.offsets(np.array([span]))[0] for arm, span in zip(arms, spans, strict=True)
    )
    if not arms[0].body_on_left and cross(first, second) > 0:
        return boundary
    lengths = np.array([norm(first), norm(second)])
    reach = (lengths * np.where(spans < _LONGEST_TIP, 1, _SHORTENED_TIP / spans)).min()
    fractions = [arm.fraction_at(reach, span) for arm, span in zip(arms, spans, strict=True)]
    base = norm(arms[0].offsets(fractions[0]) - arms[1].offsets(fractions[1]))
    too_long = (lengths > reach + _MAX_SKEW * base) | (spans >= _LONGEST_TIP)
    for arm, fraction, cut in zip(arms, fractions, too_long, strict=True):
        if cut:
            chosen = boundary.mask(np.array(_end_side(boundary, arm)))
            boundary = boundary.cut(chosen, arm.parameter(fraction))
    return boundary


def _end_side(boundary: Boundary, arm: _Arm) -> int:
    return int(np.flatnonzero(boundary.curves == arm.curve)[:: arm.step][0])


def _distances(points: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(norm(np.diff(points, axis=0)))])


@lru_cache(maxsize=4)
def _wedges(geometry: Geometry) -> list[tuple[_Arm, _Arm]]:
    """Pairs of curves that leave a point at a sharp angle, the second on the left of the first."""
    stars, directions = defaultdict(list), defaultdict(list)
    for index, curve in enumerate(geometry.curves):
        ends = (curve.start, 1, curve.left), (curve.end, -1, curve.right)
        for (point, step, left), direction in zip(ends, end_directions(curve.shape), strict=True):
            stars[point].append(_Arm(index, curve.shape, step, left != VOID))
            directions[point].append(direction)
    wedges = []
    for point, arms in stars.items():
        if _openings(np.array(directions[point]))[1].min() < _SHARP_ANGLE:
            # Tangent curves are in their true order only at equal distances from the point.
            reach = min(norm(arm.offsets(np.array([_PROBE])))[0] for arm in arms)
            probes = [arm.offsets(arm.fraction_at(reach, 2 * _PROBE)) for arm in arms]
            order, openings = _openings(np.concatenate(probes))
            sharp = np.flatnonzero((openings > _SLIT_ANGLE) & (openings < _SHARP_ANGLE))
            wedges += [(arms[order[k]], arms[np.roll(order, -1)[k]]) for k in sharp]
    return wedges


def _openings(directions: Floats) -> tuple[Ints, Floats]:
    """The anticlockwise order of the ``directions``, and the angle from each to the next."""
    angles = np.arctan2(directions[:, 1], directions[:, 0])
    order = np.argsort(angles)
    return order, np.diff(angles[order], append=angles.min() + 2 * np.pi)
