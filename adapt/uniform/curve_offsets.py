"""The offsets from element sides to the true curves that they approximate."""

import numpy as np

from gidcompat.adapt.meshing.curve_points import on_curves
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.model.arrays import Floats, Ints, positions
from gidcompat.model.curves.curve_shapes import Line
from gidcompat.model.elements.element_sides import find_sides
from gidcompat.model.mesh import Mesh

_PROJECTION_STEPS = 8


class CurveOffsets:
    """The offsets between a mesh's sides and the curves of its geometry."""

    def __init__(self, mesh: Mesh, binding: Binding) -> None:
        self._binding = binding
        self._node_count = mesh.node_count
        start, end = mesh.points[binding.sides.T]
        middle = (start + end) / 2
        if mesh.degree == 2:
            middle = mesh.points[find_sides(mesh, binding.sides).middle]
        self._nodes = np.stack([start, middle, end], axis=1)
        first, last = binding.parameters.T
        halfway = binding.even_parameters(2)[:, 1] if mesh.degree == 1 else self._project(middle)
        self.parameters = np.column_stack([first, halfway, last])  # of start, middle and end
        straight = np.array([isinstance(curve.shape, Line) for curve in binding.geometry.curves])
        self._curved = np.flatnonzero(~straight[binding.curves])

    def of_sides(self, start: Ints, end: Ints, fractions: Floats) -> tuple[Ints, Floats]:
        """The indices of the curved sides among these, and their offsets (sides, fractions, 2)."""
        a, b = self._binding.sides[self._curved].T
        keys = np.concatenate([a * self._node_count + b, b * self._node_count + a])
        found = positions(keys, start * self._node_count + end)
        offsets = np.concatenate([self._offsets(fractions), self._offsets(1 - fractions)])
        return np.flatnonzero(found >= 0), offsets[found[found >= 0]]

    def _offsets(self, f: Floats) -> Floats:
        """(curved sides, fractions, 2). Corner nodes stay where they are."""
        parabola = np.column_stack([(1 - f) * (1 - 2 * f), 4 * f * (1 - f), f * (2 * f - 1)])
        t = self.parameters[self._curved] @ parabola.T
        true = on_curves(self._binding.geometry, self._binding.curves[self._curved], t)
        return np.asarray((true - parabola @ self._nodes[self._curved]) * (f % 1 > 0)[:, None])

    def _project(self, middles: Floats) -> Floats:
        """The curve parameter of each mid-side node, which need not lie halfway along its side."""
        binding = self._binding
        first, last = binding.parameters.T
        chord = self._nodes[:, 2] - self._nodes[:, 0]
        t = (first + last) / 2
        for _ in range(_PROJECTION_STEPS):
            ahead = middles - on_curves(binding.geometry, binding.curves, t)
            t = t + (last - first) * (ahead * chord).sum(axis=1) / (chord**2).sum(axis=1)
        return np.asarray(t)
