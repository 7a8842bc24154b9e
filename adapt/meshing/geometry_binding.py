"""Which nodes, sides and elements of a mesh lie on each part of its geometry."""

from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.meshing.curve_points import curve_spans, even_parameters, on_curves
from gidcompat.model.arrays import Floats, Ints, no_ints, norm
from gidcompat.model.curves.curve_shapes import Line, length
from gidcompat.model.geometry import Geometry, Part
from gidcompat.model.mesh import Mesh, Selection, replace_sets
from gidcompat.solver.elements.side_quadrature import side_quadrature


@dataclass(frozen=True, eq=False)
class Binding:
    """The node at each point, the sides on each curve and the region of each element.

    Sides are sorted by curve, then along it, and run in its direction.
    """

    geometry: Geometry
    point_nodes: Ints  # (points,)
    sides: Ints  # (sides, 2) corner nodes
    curves: Ints  # (sides,)
    parameters: Floats  # (sides, 2) of the curve, at either end
    regions: Ints  # (elements,)

    def spans(self) -> list[slice]:
        """For each curve, its slice of the sides."""
        return curve_spans(self.geometry, self.curves)

    def even_parameters(self, pieces: int) -> Floats:
        """(sides, pieces + 1): the parameters that cut each side into like pieces."""
        return even_parameters(self.geometry, self.curves, self.parameters, pieces)

    def along_sides(self, fraction: float) -> Floats:
        """(sides, 2): the point of the true curve at a fraction of each side."""
        return on_curves(self.geometry, self.curves, self.parameters @ [1 - fraction, fraction])


def with_sets(mesh: Mesh, binding: Binding) -> Mesh:
    """The mesh, with a set for each named part of its geometry."""
    spans = binding.spans()
    stretch = _length_ratios(mesh, binding)

    def select(part: Part) -> Selection:
        sides = [binding.sides[spans[c], :: -1 if c in part.backward else 1] for c in part.curves]
        return Selection(
            binding.point_nodes[list(part.points)],
            np.concatenate([no_ints(2), *sides]),
            np.flatnonzero(np.isin(binding.regions, part.regions)) if part.regions else no_ints(),
            np.repeat(stretch[list(part.curves)], np.array([len(s) for s in sides], dtype=int)),
        )

    return replace_sets(mesh, {name: select(part) for name, part in binding.geometry.sets.items()})


def side_lengths(mesh: Mesh, sides: Ints) -> Floats:
    """The length of element sides, as the solver integrates loads along them."""
    if mesh.degree == 1:
        return norm(mesh.points[sides[:, 1]] - mesh.points[sides[:, 0]])
    return np.asarray(side_quadrature(mesh, sides, "a curve").lengths.sum(axis=(1, 2)))


def _length_ratios(mesh: Mesh, binding: Binding) -> Floats:
    """Per curve, the factor that keeps a load's resultant: stated length over meshed length."""
    count = len(binding.geometry.curves)
    # Sides of high degree are as long as their curves, to more digits than any answer needs.
    if mesh.degree > 2 and not any(curve.stated_length for curve in binding.geometry.curves):
        return np.ones(count)
    meshed = np.bincount(binding.curves, side_lengths(mesh, binding.sides), count)
    # Not 1 where a curve ends at the middle node of a given mesh's side.
    covered = np.bincount(binding.curves, np.diff(binding.parameters).ravel(), count)
    stretch = np.ones(count)
    for index, curve in enumerate(binding.geometry.curves):
        if meshed[index] and not isinstance(curve.shape, Line):
            stated = curve.stated_length or length(curve.shape)
            stretch[index] = stated * covered[index] / meshed[index]
    return stretch
