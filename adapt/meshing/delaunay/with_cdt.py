"""Delaunay triangulation by Amirkhanov's CDT."""

from typing import Any, cast

import numpy as np
import pythoncdt as cdt

from gidcompat.adapt.meshing.delaunay import ruppert
from gidcompat.adapt.meshing.delaunay.planar_graph import PlanarGraph, Scaffold, Triangulation
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.geometry import VOID


class CdtDelaunay:
    def __init__(self, graph: PlanarGraph) -> None:
        self._graph = graph
        self.enclosed = _enclosed(graph.points, graph.sides)

    def connect(self, inner: Floats) -> Triangulation:
        return _connect(self._graph, inner)

    def refine(self, inner: Floats) -> Scaffold:
        # CDT's own refinement is denser, and cuts a side for points across a hole or a slit.
        # It gave up to three times the elements, and sixty times at a curved slit.
        return ruppert.refine(self._graph, inner, _connect)


def _connect(graph: PlanarGraph, inner: Floats) -> Triangulation:
    points = np.concatenate([graph.points, inner])
    triangles = _enclosed(points, graph.sides)
    piece, regions, _ = graph.pieces(triangles)
    solid = regions[piece] != VOID
    return Triangulation(points, triangles[solid], regions[piece[solid]])


def _enclosed(points: Floats, sides: Ints) -> Ints:
    mesh = cdt.Triangulation(
        cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
    )
    # Before Python 3.12, numpy's types do not say that an array is a buffer.
    mesh.insert_vertices(cast(Any, np.ascontiguousarray(points, dtype=np.float64)))
    mesh.insert_edges(cast(Any, np.ascontiguousarray(sides, dtype=np.uintc)))
    mesh.erase_outer_triangles()
    return mesh.triangles_array()["vertices"].astype(np.int64)
