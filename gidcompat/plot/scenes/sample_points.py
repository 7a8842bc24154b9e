"""Values, and the places on a body at which they stand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from gidcompat.model.arrays import Floats, cross
from gidcompat.model.post_results import GaussPoints
from gidcompat.plot.scenes.flat_mesh import Body, Patch, usable
from gidcompat.plot.scenes.gauss_cells import cells, natural_points


@dataclass(frozen=True, eq=False)
class Layer:
    """Values on every node, or in every element. NaN stands where there is none."""

    values: Floats  # (nodes or elements, points in each, components)
    on_nodes: bool = False
    gauss: GaussPoints | None = None


@dataclass(frozen=True, eq=False)
class Sites:
    """The nodes, or the Gauss points and elements that have values."""

    points: Floats
    values: Floats  # (sites, components)
    areas: Floats  # that each stands for; 0 on a line, point or circle
    tiles: tuple[Floats, ...] | None = None  # polygons of the first sites; None for nodes
    averaged: bool = False  # some element shows the mean of its points
    gaps: bool = False  # some triangle or quadrilateral has no site

    @classmethod
    def of(cls, body: Body, layers: Sequence[Layer]) -> Self:
        if layers[0].on_nodes:
            values = np.where(body.used[:, None], layers[0].values[:, 0], np.nan)
            return cls(body.points, values, _nodal_areas(body))
        parts = [
            part
            for patch in body.patches
            for layer in layers
            for part in _in_elements(body, patch, layer)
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


def at_centres(body: Body, nodal: Layer) -> Layer:
    """Nodal values, interpolated at the middle of each triangle and quadrilateral."""
    values = np.full((body.mesh.element_count, *nodal.values.shape[1:]), np.nan)
    for patch in body.surfaces:
        centre = patch.element.nodes.mean(axis=0, keepdims=True)
        values[patch.rows] = patch.element.shapes(centre) @ nodal.values[patch.nodes, 0]
    return Layer(values)


def whole_tiles(body: Body, patch: Patch) -> Floats:
    """(elements, corners, 2): the outline of each triangle or quadrilateral."""
    (outline,) = cells(patch.element, np.zeros((1, 2)), not body.heavy)
    return patch.element.shapes(outline) @ body.points[patch.nodes]


def signed_areas(polygons: Floats) -> Floats:
    spokes = polygons - polygons[:, :1]
    return np.asarray(cross(spokes[:, :-1], spokes[:, 1:]).sum(axis=1) / 2)


def _nodal_areas(body: Body) -> Floats:
    areas = np.zeros(len(body.points))
    for patch, (_, span) in zip(body.surfaces, body.plane.spans(), strict=False):
        count = patch.nodes.shape[1]
        shares = np.abs(body.plane.signed_areas[span]).repeat(count) / count
        areas += np.bincount(patch.nodes.ravel(), shares, len(areas))
    return areas


def _in_elements(body: Body, patch: Patch, layer: Layer) -> Iterator[Sites]:
    given = usable(layer.values[patch.rows]).any(axis=(1, 2))
    values, corners = layer.values[patch.rows[given]], body.points[patch.nodes[given]]
    averaged = values.shape[1] > 1 and bool(given.any())
    if patch in body.others:
        yield Sites(corners.mean(axis=1), values.mean(axis=1), np.zeros(len(values)), (), averaged)
        return
    element, points = patch.element, natural_points(patch, layer.gauss)
    if points is None:
        points = element.nodes.mean(axis=0, keepdims=True)
        values = values.mean(axis=1, keepdims=True)
    averaged &= len(points) == 1
    for number, cell in enumerate(cells(element, points, not body.heavy)):
        tiles = element.shapes(cell) @ corners
        places = element.shapes(points)[number] @ corners
        yield Sites(places, values[:, number], np.abs(signed_areas(tiles)), (tiles,), averaged)
