"""The points at which a result has values: nodes, Gauss points or element centres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from gidcompat.model.arrays import Floats, cross
from gidcompat.model.post.post_results import GaussPoints
from gidcompat.plot.scenes.flat_mesh import ElementGroup, FlatMesh, usable
from gidcompat.plot.scenes.gauss_cells import cells, natural_points


@dataclass(frozen=True, eq=False)
class Layer:
    """Values on every node, or in every element. NaN stands where there is none."""

    values: Floats  # (nodes or elements, points in each, components)
    on_nodes: bool = False
    gauss: GaussPoints | None = None


@dataclass(frozen=True, eq=False)
class SamplePoints:
    """The nodes, or the Gauss points and elements that have values."""

    points: Floats
    values: Floats  # (samples, components)
    areas: Floats  # tributary; 0 on a line, point or circle
    tiles: tuple[Floats, ...] | None = None  # a polygon per point with an area; None for nodes
    averaged: bool = False  # some element shows the mean of its points
    gaps: bool = False  # some triangle or quadrilateral has no value

    @classmethod
    def of(cls, body: FlatMesh, layers: Sequence[Layer]) -> Self:
        if layers[0].on_nodes:
            values = np.where(body.used[:, None], layers[0].values[:, 0], np.nan)
            return cls(body.points, values, _nodal_areas(body))
        parts = [
            part
            for group in body.groups
            for layer in layers
            for part in _in_elements(body, group, layer)
        ]
        given = np.any([usable(layer.values).any(axis=(1, 2)) for layer in layers], axis=0)
        return cls(
            np.concatenate([part.points for part in parts]),
            np.concatenate([part.values for part in parts]),
            np.concatenate([part.areas for part in parts]),
            tuple(tile for part in parts for tile in part.tiles or ()),
            any(part.averaged for part in parts),
            not given[body.plane.element_ids].all(),
        )


def at_centres(body: FlatMesh, nodal: Layer) -> Layer:
    """Nodal values, interpolated at the middle of each triangle and quadrilateral."""
    values = np.full((body.mesh.element_count, *nodal.values.shape[1:]), np.nan)
    for group in body.surfaces:
        centre = group.element.nodes.mean(axis=0, keepdims=True)
        values[group.rows] = group.element.shapes(centre) @ nodal.values[group.nodes, 0]
    return Layer(values)


def whole_tiles(body: FlatMesh, group: ElementGroup) -> Floats:
    """(elements, corners, 2): the outline of each triangle or quadrilateral."""
    (outline,) = cells(group.element, np.zeros((1, 2)), not body.is_large)
    return group.element.shapes(outline) @ body.points[group.nodes]


def signed_areas(polygons: Floats) -> Floats:
    spokes = polygons - polygons[:, :1]
    return np.asarray(cross(spokes[:, :-1], spokes[:, 1:]).sum(axis=1) / 2)


def _nodal_areas(body: FlatMesh) -> Floats:
    areas = np.zeros(len(body.points))
    for group, (_, span) in zip(body.surfaces, body.plane.spans(), strict=False):
        count = group.nodes.shape[1]
        shares = np.abs(body.plane.signed_areas[span]).repeat(count) / count
        areas += np.bincount(group.nodes.ravel(), shares, len(areas))
    return areas


def _in_elements(body: FlatMesh, group: ElementGroup, layer: Layer) -> Iterator[SamplePoints]:
    given = usable(layer.values[group.rows]).any(axis=(1, 2))
    values, corners = layer.values[group.rows[given]], body.points[group.nodes[given]]
    averaged = values.shape[1] > 1 and bool(given.any())
    if group in body.others:
        yield SamplePoints(
            corners.mean(axis=1), values.mean(axis=1), np.zeros(len(values)), (), averaged
        )
        return
    element, points = group.element, natural_points(group, layer.gauss)
    if points is None:
        points = element.nodes.mean(axis=0, keepdims=True)
        values = values.mean(axis=1, keepdims=True)
    averaged &= len(points) == 1
    for number, cell in enumerate(cells(element, points, not body.is_large)):
        tiles = element.shapes(cell) @ corners
        places = element.shapes(points)[number] @ corners
        yield SamplePoints(
            places, values[:, number], np.abs(signed_areas(tiles)), (tiles,), averaged
        )
