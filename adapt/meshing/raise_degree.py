"""Triangles of any degree from three-node ones, with their curved sides on the true curves."""

from functools import cache

import numpy as np

from gidcompat.adapt.meshing.curve_points import on_curves
from gidcompat.adapt.meshing.geometry_binding import Binding, with_sets
from gidcompat.model.arrays import Floats, Ints, positions
from gidcompat.model.elements.element_sides import side_keys
from gidcompat.model.elements.side_shapes import chord_weights, side_shapes
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.mesh import Block, Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.solver.elements.reference import ELEMENTS, triangle_of_degree


def model_of_degree(problem: Problem, mesh: Mesh, binding: Binding, degree: int) -> Model:
    return apply_conditions(problem, with_sets(raise_degree(mesh, binding, degree), binding))


def raise_degree(mesh: Mesh, binding: Binding, degree: int) -> Mesh:
    """The same triangles with more nodes. Corner nodes keep their numbers, and sets are dropped."""
    corners = mesh.blocks[0].corners
    following = np.roll(corners, -1, axis=1)
    keys, side = np.unique(side_keys(corners, following), return_inverse=True)
    side = side.reshape(corners.shape)

    # Each side's nodes are numbered and placed from its lower corner to its higher one.
    ends = mesh.points[np.column_stack([keys >> 32, keys & 0xFFFFFFFF])]
    on_chords = chord_weights(degree)[2:] @ ends
    on_sides = on_chords.copy()
    on_sides[positions(keys, side_keys(*binding.sides.T))] = _on_curves(binding, degree)
    steps = np.arange(degree - 1)
    steps = np.where((corners < following)[..., None], steps, steps[::-1])
    side_nodes = side[..., None] * (degree - 1) + steps

    bulges = (on_sides - on_chords).reshape(-1, 2)[side_nodes]
    of_corners, of_bulges = _inner_weights(degree)
    inside = of_corners @ mesh.points[corners] + of_bulges @ bulges.reshape(len(corners), -1, 2)
    points = np.concatenate([mesh.points, on_sides.reshape(-1, 2), inside.reshape(-1, 2)])
    inner_nodes = np.arange(len(points) - inside.size // 2, len(points)).reshape(inside.shape[:2])
    nodes: Ints = np.hstack(
        [corners, mesh.node_count + side_nodes.reshape(len(corners), -1), inner_nodes]
    )
    node_ids = np.arange(1, len(points) + 1)
    return Mesh(points, (Block(nodes),), node_ids, mesh.element_ids, mesh.materials)


def _on_curves(binding: Binding, degree: int) -> Floats:
    """(sides on curves, degree - 1, 2)"""
    points = on_curves(binding.geometry, binding.curves, binding.even_parameters(degree)[:, 1:-1])
    start, end = binding.sides.T
    return np.where((start < end)[:, None, None], points, points[:, ::-1])


@cache
def _inner_weights(degree: int) -> tuple[Floats, Floats]:
    """What places the inner nodes: the weights of the corners, and of the side nodes' bulges.

    A side's bulge is L1 L2 times a polynomial in L2 - L1, which holds inside the element too.
    That keeps the map as smooth as the curve, and the full rate of convergence (Szabo's blending).
    """
    area_coordinates = ELEMENTS["T3"].shapes(triangle_of_degree(degree).nodes[3 * degree :])
    blends = []
    for side in range(3):
        first, second = area_coordinates[:, side], area_coordinates[:, (side + 1) % 3]
        xi = second - first
        blends.append(side_shapes(degree, xi)[:, 2:] * (4 * first * second / (1 - xi**2))[:, None])
    return area_coordinates, np.hstack(blends)
