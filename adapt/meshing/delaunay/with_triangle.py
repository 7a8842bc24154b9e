"""Delaunay triangulation by Shewchuk's Triangle."""

from functools import cached_property
from typing import Any

import numpy as np
import triangle

from gidcompat.adapt.meshing.delaunay.planar_graph import (
    MAX_ADDED,
    MIN_ANGLE,
    PlanarGraph,
    Scaffold,
    Triangulation,
)
from gidcompat.model.arrays import Floats, cross, no_ints
from gidcompat.model.geometry import VOID

_FIRST_MARKER = 2  # Triangle gives 0 and 1 meanings of its own


class TriangleDelaunay:
    def __init__(self, graph: PlanarGraph) -> None:
        self._graph = graph
        result = triangle.triangulate({"vertices": graph.points, "segments": graph.sides}, "p")
        self.enclosed = result.get("triangles", no_ints(3)).astype(np.int64)

    def connect(self, inner: Floats) -> Triangulation:
        result = self._run(inner, "pA")
        regions = result["triangle_attributes"].ravel().astype(np.int64)
        return Triangulation(result["vertices"], result["triangles"].astype(np.int64), regions)

    def refine(self, inner: Floats) -> Scaffold:
        result = self._run(inner, f"pq{MIN_ANGLE}S{MAX_ADDED}")
        return Scaffold(
            result["vertices"],
            result["triangles"].astype(np.int64),
            result["segments"].astype(np.int64),
            result["segment_markers"].ravel().astype(np.int64) - _FIRST_MARKER,
        )

    def _run(self, inner: Floats, switches: str) -> Any:
        graph = self._graph
        data = {
            "vertices": np.concatenate([graph.points, inner]),
            "segments": graph.sides,
            "segment_markers": np.arange(len(graph.sides)) + _FIRST_MARKER,
        }
        return triangle.triangulate(data | self._seeds, switches)

    @cached_property
    def _seeds(self) -> dict[str, Floats]:
        """A point inside each hole and each piece of a region."""
        piece, regions, _ = self._graph.pieces(self.enclosed)
        regions = regions[:-1]
        a, b, c = self._graph.points[self.enclosed.T]
        by_area = np.argsort(cross(b - a, c - a))
        largest = np.empty_like(regions)
        largest[piece[by_area]] = by_area
        centres, solid = ((a + b + c) / 3)[largest], regions != VOID
        seeds = {"regions": np.column_stack([centres, regions, np.zeros(len(regions))])[solid]}
        return seeds if solid.all() else seeds | {"holes": centres[~solid]}
