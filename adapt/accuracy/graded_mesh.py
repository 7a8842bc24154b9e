"""Triangles that are halved where the errors ask, with rings of layers round rough points.

Halving would take many cycles to approach a singular point. With polynomials of high degree a few
steeply graded layers do better (Babuska and Guo's geometric mesh).
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from gidcompat.adapt.accuracy.local_refinement import LAYER_RATIO, Skeleton
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.meshing.size_mesh import finest_size
from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.elements.element_quality import element_sizes
from gidcompat.model.mesh import Mesh

_FEWEST_LAYERS = 2  # so that a point's own triangles hide no peak beside it
_MOST_NEW_LAYERS = 4  # in one cycle, and at the start
_MOST_HALVINGS = 2  # in one cycle
_GAIN = 32  # by which halving a triangle is counted on to divide its error
_LEAST_GAIN = 100  # so that a loose accuracy finds the same peaks beside a corner as 0.1 % does
_TIP_ERROR = 0.1  # the answers' relative error without layers, roughly


@dataclass(frozen=True, eq=False)
class GradedMesh:
    coarse: Skeleton  # without layers
    rates: Floats  # (points,): the solution varies as distance to this power
    depths: Ints  # (points,): the layers wanted round each
    min_size: float

    @classmethod
    def first(
        cls, mesh: Mesh, binding: Binding, rates: Floats, tolerance: float, min_size: float | None
    ) -> Self:
        """With layers enough for a relative ``tolerance`` in the energy."""
        gain = max(_TIP_ERROR / tolerance, _LEAST_GAIN)
        depths = _layers_to_gain(gain, 2 * rates).clip(min=_FEWEST_LAYERS)
        depths[rates == 1] = _MOST_NEW_LAYERS  # to see how the stress approaches its jump
        depths[rates > 1] = 0
        coarse, depths = _parted(Skeleton(mesh, binding, np.arange(mesh.element_count)), depths)
        return cls(coarse, rates, depths, max(min_size or 0, finest_size(mesh.points)))

    @cached_property
    def skeleton(self) -> Skeleton:
        """With the layers that the minimum size allows."""
        corners, points = self.coarse.triangles, self.coarse.mesh.points
        lengths = norm(points[np.roll(corners, -1, axis=1)] - points[corners])
        shortest = np.full(len(points), np.inf)
        np.minimum.at(shortest, corners, np.minimum(lengths, np.roll(lengths, 1, axis=1)))
        shortest = shortest[self.coarse.binding.point_nodes]
        room = np.log(self.min_size / shortest) / np.log(LAYER_RATIO)
        return self.coarse.layered(np.minimum(self.depths, room.clip(min=0).astype(np.int64)))

    def refined(self, excess: Floats) -> Self:
        """So that each triangle of ``skeleton`` has its error divided by its ``excess``."""
        skeleton, nodes = self.skeleton, self.coarse.binding.point_nodes
        excess = np.where(element_sizes(skeleton.mesh) > 2 * self.min_size, excess, 0)
        at_nodes = np.ones(skeleton.mesh.node_count)
        np.maximum.at(at_nodes, skeleton.triangles, excess[:, None])
        # An answer's error goes as the size to between the rate and twice that. A stress that
        # is finite converges more slowly still. At a concentrated force layers gain nothing.
        powers = np.where(self.rates > 1, self.rates - 1, 1.5 * self.rates)
        depths = self.depths + _layers_to_gain(at_nodes[nodes], powers)
        tips = np.isin(skeleton.triangles, nodes[(self.rates > 0) & (self.rates <= 1)]).any(axis=1)
        tips &= np.bincount(skeleton.parents)[skeleton.parents] > 1  # a cusp may have no layers
        halvings = np.zeros(self.coarse.mesh.element_count, dtype=np.int64)
        wanted = np.ceil(np.log(excess.clip(min=1)) / np.log(_GAIN)).clip(max=_MOST_HALVINGS)
        np.maximum.at(halvings, skeleton.parents[~tips], wanted[~tips].astype(np.int64))
        coarse, depths = _parted(self.coarse.halved(halvings), depths)
        return replace(self, coarse=coarse, depths=depths)


def _parted(coarse: Skeleton, depths: Ints) -> tuple[Skeleton, Ints]:
    """With no side between two points that have layers. Those that cannot be parted get none."""
    nodes = coarse.binding.point_nodes
    if (joins := coarse.sides_between(nodes[depths > 0])).any():
        coarse = coarse.bisected(joins)
    stuck = coarse.triangles[coarse.sides_between(nodes[depths > 0])]
    return coarse, depths * ~np.isin(nodes, stuck)


def _layers_to_gain(factor: Floats | float, powers: Floats) -> Ints:
    """The layers that divide by a ``factor`` an error that goes as the size to some ``powers``."""
    gains = powers * -np.log(LAYER_RATIO)
    layers = np.divide(np.log(factor), gains, out=np.zeros_like(gains), where=gains > 0)
    return np.asarray(np.ceil(layers).clip(0, _MOST_NEW_LAYERS).astype(np.int64))
