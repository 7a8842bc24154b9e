"""A geometry's curves, divided into element sides."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from gidcompat.adapt.meshing.curve_points import on_curves
from gidcompat.model.arrays import Bools, Floats, Ints, angle_between, cross, norm, turn_left
from gidcompat.model.geometry import VOID, Geometry

_NUDGE = 1e-3  # of a side's length
# Fractions of a side. The outer pairs give the tangents, so that no bend hides at an end.
_STATIONS = np.array([0, 1e-3, 0.25, 0.5, 0.75, 1 - 1e-3, 1])


@dataclass(frozen=True, eq=False)
class Boundary:
    """Sides along every curve, interfaces and embedded lines too, sorted by curve and along it.

    The geometry's points are its first nodes.
    """

    geometry: Geometry
    curves: Ints  # (sides,)
    parameters: Floats  # (sides, 2)
    has_slits: bool = False

    @classmethod
    def at_parameters(cls, geometry: Geometry, parameters: list[Floats]) -> Self:
        """Each curve divided at its own rising parameters, from 0 to 1."""
        curves = np.repeat(np.arange(len(parameters)), [len(t) - 1 for t in parameters])
        pairs = [np.column_stack([t[:-1], t[1:]]) for t in parameters]
        return cls(geometry, curves, np.concatenate(pairs))

    def mask(self, sides: Ints) -> Bools:
        return np.isin(np.arange(len(self.curves)), sides)

    def halved(self, chosen: Bools) -> "Boundary":
        """With the chosen sides split in two."""
        return self.cut(chosen, self.parameters[chosen].mean(axis=1))

    def cut(self, chosen: Bools, t: Floats) -> "Boundary":
        """With a node in each of the chosen sides, at its parameter in ``t``."""
        rows = np.repeat(np.arange(len(chosen)), 1 + chosen)
        parameters = self.parameters[rows]
        first = np.flatnonzero(np.diff(rows) == 0)
        parameters[first, 1] = parameters[first + 1, 0] = t
        return Boundary(self.geometry, self.curves[rows], parameters)

    def along_sides(self, fraction: float) -> Floats:
        """(sides, 2): the point of the true curve at a fraction of each side."""
        return on_curves(self.geometry, self.curves, self.parameters @ [1 - fraction, fraction])

    @cached_property
    def sides(self) -> Ints:
        """(sides, 2) nodes."""
        ends = np.array([(curve.start, curve.end) for curve in self.geometry.curves])[self.curves]
        new_node = len(self.geometry.points) - 1 + np.cumsum(self._starts_inside)
        start = np.where(self._starts_inside, new_node, ends[:, 0])
        end = np.where(np.roll(self._starts_inside, -1), np.roll(new_node, -1), ends[:, 1])
        return np.column_stack([start, end])

    @cached_property
    def points(self) -> Floats:
        """(nodes, 2), on the true curves."""
        return np.concatenate([self.geometry.points, self.along_sides(0)[self._starts_inside]])

    @cached_property
    def chords(self) -> Floats:
        """(sides, 2): from each side's start to its end."""
        return self.points[self.sides[:, 1]] - self.points[self.sides[:, 0]]

    @cached_property
    def sagittas(self) -> Floats:
        """The largest distance from each side to its true curve."""
        arms = self._stations - self._stations[:, :1]
        # Measured at the quarter points, since an S-curve crosses its chord in the middle.
        # A parabola's offset there is 3/4 of its sagitta.
        offsets = abs(cross(arms[:, -1:], arms[:, [2, 4]])).max(axis=1)
        return np.asarray(offsets / norm(arms[:, -1]) * 4 / 3)

    @cached_property
    def turns(self) -> Floats:
        """The angle through which the true curve turns along each side, left and right alike."""
        steps = np.diff(self._stations, axis=1)
        return np.asarray(abs(angle_between(steps[:, :-1], steps[:, 1:])).sum(axis=1))

    @cached_property
    def regions(self) -> Ints:
        """(sides, 2): the region on the left and on the right."""
        return np.array([(curve.left, curve.right) for curve in self.geometry.curves])[self.curves]

    @cached_property
    def nudged_points(self) -> Floats:
        """The points, moved slightly into the body if that is needed to separate a slit's faces."""
        if not self.has_slits:
            return self.points
        lengths = norm(self.chords)
        body_side = (self.regions != VOID) @ np.array([1, -1])
        inward = turn_left(self.chords) * (body_side / lengths)[:, None]
        direction, shortest = np.zeros_like(self.points), np.full(len(self.points), lengths.max())
        np.add.at(direction, self.sides, inward[:, None])
        np.minimum.at(shortest, self.sides, lengths[:, None])
        return np.asarray(self.points + _NUDGE * shortest[:, None] * direction)

    @cached_property
    def _starts_inside(self) -> Bools:
        return np.asarray(np.diff(self.curves, prepend=-1) == 0)

    @cached_property
    def _stations(self) -> Floats:
        """(sides, stations, 2), on the true curves."""
        return on_curves(self.geometry, self.curves, self.parameters @ [1 - _STATIONS, _STATIONS])
