"""Lay the operands of a boolean operation over each other, and cut them where they meet."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gidcompat.formats.drawing.faces import Faces
from gidcompat.formats.drawing.joining.network import Network
from gidcompat.formats.drawing.sketch import Stroke
from gidcompat.formats.gmsh.geo_kernel.entities import (
    Entity,
    GeoCurve,
    GeoPoint,
    GeoSurface,
    Run,
    check_plane,
    with_parts,
)
from gidcompat.model.arrays import Bools, Ints
from gidcompat.model.disjoint_groups import first_in_group
from gidcompat.model.geometry import VOID


class Overlay:
    """A point or a curve that meets no other stays the same entity, as in OpenCASCADE."""

    def __init__(self, operands: Sequence[Entity]) -> None:
        given = with_parts(operands)
        curves = [entity for entity in given if isinstance(entity, GeoCurve)]
        points = [entity for entity in given if isinstance(entity, GeoPoint)]
        check_plane(points)
        network = Network([Stroke(curve.shape, curve.label) for curve in curves], tolerance=0)
        at_row = defaultdict(list)
        for point, row in zip(points, network.add_points([p.place for p in points]), strict=True):
            at_row[row].append(point)
        labels = {end: edge.label for edge in network.edges for end in (edge.start, edge.end)}
        self.points = [
            _merged(at_row[row]) if at_row[row] else GeoPoint((x, y), points[0].z, labels[row])
            for row, (x, y) in enumerate(network.points.tolist())
        ]
        self.curves = [
            GeoCurve(edge.shape, [self.points[edge.start], self.points[edge.end]], edge.label)
            for edge in network.edges
        ]
        paths = [network.part([index]) for index in range(len(curves))]
        for curve, path in zip(curves, paths, strict=True):
            if not path.curves:
                raise curve.label.error("is too small for this operation, beside the others")
        uses = np.bincount([row for path in paths for row in path.curves])
        # Of a curve that lies inside another, it is not known whether it stays the same entity.
        self.has_nested_curves = False
        for curve, (row, *more) in zip(curves, (path.curves for path in paths), strict=True):
            if not more and set(self.curves[row].parts) == set(curve.parts):
                self.has_nested_curves |= uses[row] > 1
                self.curves[row] = curve if uses[row] == 1 else self.curves[row]
        self.in_order = all(each.in_order for each in operands if isinstance(each, GeoSurface))
        self.cuts_nothing = set(self.curves) == set(curves)
        # What each point and curve has become.
        self.point_of = {point: self.points[row] for row, some in at_row.items() for point in some}
        self.runs_of = {
            curve: [Run(self.curves[row], row not in path.backward) for row in path.curves]
            for curve, path in zip(curves, paths, strict=True)
        }
        self._rows = {curve: row for row, curve in enumerate(self.curves)}
        self.faces = Faces(network.points, network.edges)

    def covered_by(self, surface: GeoSurface) -> Bools:
        """For each face, whether the surface lies on it."""
        rows = [self._rows[run.curve] for curve in surface.parts for run in self.runs_of[curve]]
        return np.asarray(self.faces.depths(rows) % 2 == 1)

    def pieces(self, kinds: Ints) -> Ints:
        """For each face, its piece: faces of one kind that adjoin. VOID stays VOID."""
        sides = self.faces.left_right
        rooms = first_in_group(len(kinds), sides[kinds[sides[:, 0]] == kinds[sides[:, 1]]])
        return np.where(kinds == VOID, VOID, rooms)

    def outline(self, inside: Bools) -> list[list[Run]]:
        """The loops round some faces, each with them on its left."""
        left, right = inside[self.faces.left_right].T
        leaving: dict[GeoPoint, list[Run]] = defaultdict(list)
        for row in np.flatnonzero(left != right).tolist():
            run = Run(self.curves[row], bool(left[row]))
            leaving[run.start].append(run)
        loops = []
        for start in list(leaving):
            while leaving[start]:
                loops.append(loop := [leaving[start].pop()])
                while loop[-1].end is not start:
                    loop.append(leaving[loop[-1].end].pop())
        return loops

    def within(self, inside: Bools, operands: Sequence[Entity]) -> list[Any]:
        """What the points and curves among the operands have become inside some faces."""
        runs = [
            run for each in operands if isinstance(each, GeoCurve) for run in self.runs_of[each]
        ]
        sides = inside[self.faces.left_right]
        curves = [curve for curve, _ in runs if sides[self._rows[curve]].all()]
        ends = {point for curve in self.curves for point in curve.parts}
        points = [self.point_of[each] for each in operands if isinstance(each, GeoPoint)]
        points = [point for point in points if point not in ends]
        faces = self.faces.locate(np.reshape([point.place for point in points], (-1, 2)))
        return [*dict.fromkeys(curves), *(points[row] for row in np.flatnonzero(inside[faces]))]


def _merged(points: Sequence[GeoPoint]) -> GeoPoint:
    if len(points) == 1:
        return points[0]
    return replace(points[0], size=min((p.size for p in points if p.size), default=None))
