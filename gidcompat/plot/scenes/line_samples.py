"""A field's values along a straight line, and the exact ones."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gidcompat.model.arrays import Floats, Ints, norm, positions
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.errors import GidCompatError
from gidcompat.plot.drawing.labels import format_point
from gidcompat.plot.scenes.flat_mesh import usable
from gidcompat.plot.scenes.gauss_cells import natural_points
from gidcompat.plot.scenes.result_quantities import PlotField
from gidcompat.plot.scenes.sample_points import Layer
from gidcompat.plot.scenes.scene import Scene
from gidcompat.solver.elements.point_search import locate
from gidcompat.solver.exact_solution import exact_along
from gidcompat.solver.sections import Cut, cut_through

_FRACTIONS = np.linspace(0, 1, 9)  # of each piece
_NUDGE = 1e-6  # of a piece's length


@dataclass(frozen=True, eq=False)
class LineSamples:
    """Arrays are (pieces, samples, ...), with a piece for each element that the line crosses."""

    scene: Scene
    cut: Cut

    @classmethod
    def of(cls, scene: Scene, line: tuple[Point, Point]) -> Self:
        """A line that runs along an interface takes the material on its left."""
        body = scene.body
        if not body.surfaces or not len((cut := cut_through(body.plane, line)).elements):
            span = " to ".join(format_point(corner, body.bounds) for corner in body.bounds)
            cause = f"the line misses the body, which lies within {span}"
            raise GidCompatError(cause, scene.mesh.path)
        if np.ptp(body.material_numbers):
            beside = cut.points(np.array([0.5]))[:, 0] + _NUDGE * np.diff(cut.spans) * cut.normal
            elements = [near[0].element for near in locate(cut.mesh, beside)]
            cut = replace(cut, elements=np.array(elements))
        return cls(scene, cut)

    @property
    def distances(self) -> Floats:
        return self.cut.distances(_FRACTIONS)

    @property
    def points(self) -> Floats:
        return self.cut.points(_FRACTIONS)

    @property
    def materials(self) -> Ints:
        """(pieces,): the file's own numbers."""
        return self.scene.body.material_numbers[self.cut.elements]

    def computed(self, field: PlotField) -> Floats:
        """Components are interpolated, and the field is then derived from them."""
        first, *rest = field.quantity.layers
        if first.on_nodes:
            return self._derived(field, self.cut.interpolate(first.values[:, 0], _FRACTIONS))
        table = self._nearest(first)
        for layer in rest:
            table = np.where(usable(table), table, self._nearest(layer))
        return self._derived(field, table)

    def exact(self, field: PlotField) -> Floats | None:
        """None unless the field is the unknown or the stress, and the exact solution is known."""
        if not (model := self.scene.exact_model):
            return None
        analysis, quantity = model.analysis_type, field.quantity
        word = quantity.role or quantity.name.casefold()
        if word not in (analysis.unknown_word, analysis.stress_word):
            return None
        names = analysis.stress_names if word == analysis.stress_word else analysis.unknown_names
        table = self.exact_tables()[word == analysis.stress_word]
        own = dict(zip((name.lstrip("uq") or "value" for name in names), table.T, strict=True))
        columns = [own.get(name, np.zeros_like(table.T[0])) for name in quantity.components]
        return self._derived(field, np.array(columns).T)

    def exact_tables(self) -> tuple[Floats, Floats]:
        """The unknowns and the stresses."""
        model = self.scene.exact_model
        assert model is not None
        ids = np.array([each.id for each in model.materials])
        materials = positions(ids, self.materials) if len(ids) > 1 else 0 * self.materials
        return exact_along(model, self.cut, _FRACTIONS, materials)

    def _derived(self, field: PlotField, table: Floats) -> Floats:
        points = self.points
        if centre := field.quantity.centre:  # there the radius runs along the line, into the piece
            piece, sample = np.nonzero(norm(points - centre) < _NUDGE * np.diff(self.cut.spans))
            points[piece, sample] = points[piece, np.where(sample, sample - 1, 1)]
        values = field.values(table.reshape(-1, table.shape[-1]), points.reshape(-1, 2))
        return values.reshape(table.shape[:2])

    def _nearest(self, layer: Layer) -> Floats:
        """Each sample has the value of its element's nearest Gauss point."""
        body, points = self.scene.body, self.points
        rows = body.plane.element_ids[self.cut.elements]
        values = layer.values[rows]
        table = values.mean(axis=1, keepdims=True).repeat(len(_FRACTIONS), axis=1)
        for group in body.surfaces:
            own = positions(group.rows, rows)
            if (natural := natural_points(group, layer.gauss)) is not None:
                gauss = group.element.shapes(natural) @ body.points[group.nodes[own[own >= 0]]]
                nearest = norm(points[own >= 0, :, None] - gauss[:, None]).argmin(axis=2)
                table[own >= 0] = np.take_along_axis(values[own >= 0], nearest[..., None], axis=1)
        return np.asarray(table)
