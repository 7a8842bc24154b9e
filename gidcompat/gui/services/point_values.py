"""The values at a point that was clicked, on each side of an interface."""

from collections.abc import Iterator

import numpy as np

from gidcompat.gui.messages import ClickedValues, Page, PageHeading, Pair, Remark
from gidcompat.model.arrays import Floats, norm
from gidcompat.plot.drawing.labels import format_number, format_point
from gidcompat.plot.pictures.draw_by_name import NOT_CONTOURS
from gidcompat.plot.scenes.flat_mesh import FlatMesh
from gidcompat.plot.scenes.gauss_cells import natural_points
from gidcompat.plot.scenes.result_quantities import PlotField, Quantity
from gidcompat.plot.scenes.sample_points import Layer
from gidcompat.plot.scenes.scene import Scene
from gidcompat.plot.scenes.singular_zones import singularity_at
from gidcompat.solver.elements.point_search import Location, locate

_TOUCHING = 1e-6  # in element sizes
_NO_BARS = "These values have no error bars. A probe in the model's file gets them."
_FROM_FILE = "Nodal values are interpolated. Others are those of the nearest Gauss point."


def point_values(scene: Scene, picture: str, clicked: Pair, reach: float) -> ClickedValues:
    """A click within ``reach`` of the outline or an interface is taken to be on it."""
    shown, cut = scene.find(picture), scene.by_material
    if shown and shown.part == "deformed":
        return ClickedValues(None, [Remark("Click on a picture of the body at rest.")])
    body = cut.body
    at = _snapped(body, np.array(clicked), reach) if body.surfaces else np.array(clicked)
    if not (sides := _sides(cut, at)):
        return ClickedValues(None, [Remark("There is no triangle or quadrilateral at that point.")])
    quantities = list(cut.results)
    if shown and all(each.name != shown.quantity.name for each in quantities):
        quantities.append(shown.quantity)
    if scene.solution:  # a force at a node has no value between nodes
        quantities = [each for each in quantities if each.name != "reaction"]
    ids = np.concatenate([block.ids for block in body.mesh.blocks])[body.plane.element_ids]
    page: Page = [
        PageHeading(", ".join(filter(None, [f"At {format_point(at, body.bounds)}", scene.label])))
    ]
    if singular := singularity_at(at, scene.body, scene.singularities):
        page.append(Remark(str(singular), "warning"))
    page.append([["in", *sides], ["element", *(str(ids[s.element]) for s in sides.values())]])
    for quantity in quantities:
        table = np.array([_values(body, quantity, side, at) for side in sides.values()])
        unit = f" [{quantity.unit}]" * bool(quantity.unit)
        page.append([[(quantity.title or quantity.name) + unit], *_rows(quantity, table)])
    if scene.solution or not scene.run:
        page += [Remark(_NO_BARS if scene.solution else _FROM_FILE)] * bool(scene.results)
    return ClickedValues((float(at[0]), float(at[1])), page)


def _snapped(body: FlatMesh, point: Floats, reach: float) -> Floats:
    """The nearest node or other point of the boundary, if within reach."""
    sides = body.boundary
    if not len(sides.nodes):
        return point
    first, second = body.points[sides.nodes.T]
    chords = second - first
    along = ((point - first) * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-300)
    t = along.clip(0, 1)[:, None]
    bulge = np.where(sides.middle[:, None] < 0, 0, body.points[sides.middle] - first - chords / 2)
    for places in (np.vstack([first, second]), first + t * chords + 4 * t * (1 - t) * bulge):
        distances = norm(places - point)
        if distances.min() <= reach:
            return np.asarray(places[distances.argmin()])
    return point


def _sides(scene: Scene, at: Floats) -> dict[str, Location]:
    """An element of each material that touches the point, by the material's name."""
    body = scene.body
    near = locate(body.plane, at[None])[0] if body.surfaces else []
    blocks = body.mesh.blocks
    materials = np.concatenate([b.ids * 0 if b.materials is None else b.materials for b in blocks])
    touching = {
        int(materials[body.plane.element_ids[each.element]]): each
        for each in reversed(near)
        if each.gap <= _TOUCHING * each.size
    }
    names = {each.id: each.name for each in scene.model.materials} if scene.model else {}
    return {
        names.get(number) or (f"material {number}" if number else "the body"): touching[number]
        for number in sorted(touching)
    }


def _values(body: FlatMesh, quantity: Quantity, place: Location, at: Floats) -> Floats:
    """(components,): from the first layer that has any there."""
    found = [_in_layer(body, layer, place, at) for layer in quantity.layers]
    return next((values for values in found if not np.isnan(values).all()), found[0])


def _in_layer(body: FlatMesh, layer: Layer, place: Location, at: Floats) -> Floats:
    row = body.plane.element_ids[place.element]
    group = next(group for group in body.surfaces if row in group.rows)
    element, nodes = group.element, group.nodes[group.rows == row][0]
    if layer.on_nodes:  # with the element's own shapes, as the search leaves out a central node
        natural = place.shapes @ element.nodes[: len(place.shapes)]
        return np.asarray(element.shapes(natural[None])[0] @ layer.values[nodes, 0])
    if (points := natural_points(group, layer.gauss)) is None:
        return np.asarray(layer.values[row].mean(axis=0))
    nearest = norm(element.shapes(points) @ body.points[nodes] - at).argmin()
    return np.asarray(layer.values[row, nearest])


def _rows(quantity: Quantity, table: Floats) -> Iterator[list[str]]:
    for part in (part for part in quantity.parts if part not in NOT_CONTOURS):
        field = PlotField(quantity, part)
        label = field.label or part.replace("-", " ").replace("mises", "Mises")
        values = field.values(table).tolist()
        yield [label, *("none" if np.isnan(each) else format_number(each) for each in values)]
