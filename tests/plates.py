"""Small models and mesh variants for the solver's tests."""

from dataclasses import replace

import numpy as np

from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Block, Mesh
from gidcompat.model.problem import Loading, Problem, Support
from meshes import grid

EDGES = ("bottom", "right", "top", "left")
SMOOTHINGS = ("average", "nearest", "spr", "l2")
CLAMP = Support("left", (0.0, 0.0))
_REVERSED = {3: [0, 2, 1], 4: [0, 3, 2, 1], 6: [0, 2, 1, 5, 4, 3], 8: [0, 3, 2, 1, 7, 6, 5, 4]}


def plate(mesh, supports=(CLAMP,), loads=(), materials=None, **more):
    """An elastic model with one load case."""
    materials = materials or (Material(1000.0, 0.25),)
    more.setdefault("loadings", (Loading(tuple(loads)),))
    return apply_conditions(Problem(mesh, materials, supports=tuple(supports), **more), mesh)


def conductor(mesh, supports=(), loads=(), materials=None, **more):
    """A scalar model with one load case."""
    return plate(mesh, supports, loads, materials or (Conductor(),), analysis="scalar", **more)


def all_round(*fields):
    """Supports that prescribe the fields on a grid's whole boundary."""
    return [Support(edge, fields) for edge in EDGES]


def shaken(kind, divisions, seed=0):
    """A grid on the unit square with its inner corners moved at random. Sides stay straight."""
    mesh = grid(kind, divisions, divisions)
    points, block = mesh.points.copy(), mesh.blocks[0]
    inner = ((points > 0) & (points < 1)).all(axis=1)
    points[inner] += np.random.default_rng(seed).uniform(-0.2, 0.2, (inner.sum(), 2)) / divisions
    if block.degree == 2:
        ends = points[block.corners] + points[np.roll(block.corners, -1, axis=1)]
        points[block.nodes[:, block.corners.shape[1] :]] = ends / 2
    return replace(mesh, points=points)


def clockwise(mesh, chosen=slice(None)):
    """The mesh with some elements listed the other way round."""
    nodes = mesh.blocks[0].nodes.copy()
    nodes[chosen] = nodes[chosen][:, _REVERSED[nodes.shape[1]]]
    return replace(mesh, blocks=(Block(nodes),))


def two_materials(mesh):
    """The mesh with material 1 right of x = 0.5."""
    centres = mesh.points[mesh.blocks[0].corners, 0].mean(axis=1)
    return replace(mesh, materials=(centres > 0.5).astype(np.int64))


def squares(*corners):
    """Unit Q4 elements with the given lower left corners, sharing the nodes that coincide."""
    xy = np.array(corners)[:, None] + [(0, 0), (1, 0), (1, 1), (0, 1)]
    points, nodes = np.unique(xy.reshape(-1, 2), axis=0, return_inverse=True)
    return Mesh.from_arrays(points, nodes.reshape(-1, 4))


def node_at(mesh, x, y):
    (node,) = np.flatnonzero(np.isclose(mesh.points, (x, y)).all(axis=1))
    return node
