"""How far the true curves stand off the element sides that follow them."""

import numpy as np

from gidcompat.adapt.meshing.binding import Binding, on_curves
from gidcompat.model.arrays import Floats, Ints, positions
from gidcompat.model.curve_shapes import Line
from gidcompat.model.element_sides import find_sides
from gidcompat.model.mesh import Mesh

_PROJECTION_STEPS = 8


class Bulges:
    """The gaps between a mesh's sides and the curves of its geometry."""

    def __init__(self, mesh: Mesh, binding: Binding) -> None:
        self._binding = binding
        self._node_count = mesh.node_count
        start, end = mesh.points[binding.sides.T]
        middle = (start + end) / 2
        if mesh.degree == 2:
            middle = mesh.points[find_sides(mesh, binding.sides).middle]
        self._nodes = np.stack([start, middle, end], axis=1)
        first, last = binding.parameters.T
        halfway = (first + last) / 2 if mesh.degree == 1 else self._abreast(middle)
        self.parameters = np.column_stack([first, halfway, last])  # of start, middle and end
        straight = np.array([isinstance(curve.shape, Line) for curve in binding.geometry.curves])
        self._curved = np.flatnonzero(~straight[binding.curves])

    def of_sides(self, start: Ints, end: Ints, fractions: Floats) -> tuple[Ints, Floats]:
        """Which of some sides are curved, and (those, fractions, 2) the way to the curve."""
        a, b = self._binding.sides[self._curved].T
        keys = np.concatenate([a * self._node_count + b, b * self._node_count + a])
        found = positions(keys, start * self._node_count + end)
        gaps = np.concatenate([self._gaps(fractions), self._gaps(1 - fractions)])
        return np.flatnonzero(found >= 0), gaps[found[found >= 0]]

    def _gaps(self, f: Floats) -> Floats:
        """(curved sides, fractions, 2). Corner nodes stay where they are."""
        parabola = np.column_stack([(1 - f) * (1 - 2 * f), 4 * f * (1 - f), f * (2 * f - 1)])
        t = self.parameters[self._curved] @ parabola.T
        true = on_curves(self._binding.geometry, self._binding.curves[self._curved], t)
        return np.asarray((true - parabola @ self._nodes[self._curved]) * (f % 1 > 0)[:, None])

    def _abreast(self, middles: Floats) -> Floats:
        """The parameter beside each middle node, which need not be halfway along its curve."""
        binding = self._binding
        first, last = binding.parameters.T
        chord = self._nodes[:, 2] - self._nodes[:, 0]
        t = (first + last) / 2
        for _ in range(_PROJECTION_STEPS):
            ahead = middles - on_curves(binding.geometry, binding.curves, t)
            t = t + (last - first) * (ahead * chord).sum(axis=1) / (chord**2).sum(axis=1)
        return np.asarray(t)
