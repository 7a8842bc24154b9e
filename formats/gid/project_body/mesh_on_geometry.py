"""Find a project's points, lines and surfaces in its mesh, by position."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from gidcompat.formats.drawing.closed_loops import find_loops
from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project_body.drawn_body import DrawnBody
from gidcompat.formats.gid.project_body.plane_shapes import plane_shapes
from gidcompat.model.arrays import Bools, Floats, Ints, no_ints, norm
from gidcompat.model.curves.points_on_curves import points_on
from gidcompat.model.disjoint_groups import group_numbers
from gidcompat.model.elements.element_sides import Sides, all_sides, side_keys, sides_among
from gidcompat.model.errors import GidCompatError
from gidcompat.model.mesh import Mesh, Selection

_NEAR = 1e-5  # of the body's size: an ASCII geometry, and a deck, keep about six digits
_NEAR_IN_SIDES = 0.05  # and no more than this share of the shortest side


class MeshOnGeometry:
    """An entity that the mesh does not follow has no nodes, sides or elements."""

    def __init__(self, project: GidProject, mesh: Mesh, scale: float) -> None:
        self.project, self.mesh, self.scale = project, mesh, scale
        self.shapes = plane_shapes(project.drawing, scale)

    def entity(self, kind: str, number: int) -> Selection:
        if kind == "point":
            return Selection(self.nodes(number))
        if kind == "line":
            return Selection(sides=self._sides.get(number, no_ints(2)))
        return Selection(elements=self.elements(number) if kind == "surface" else no_ints())

    def nodes(self, point: int) -> Ints:
        entity = self.project.drawing.entities["point"].get(point)
        if entity is None or entity.xyz is None:
            return no_ints()
        gaps = norm(self.mesh.points[self._corners] - entity.xyz[:2] * self.scale)
        return self._corners[[gaps.argmin()]] if gaps.min() <= self._tolerance else no_ints()

    def elements(self, surface: int) -> Ints:
        return np.flatnonzero(self._surfaces == surface)

    @cached_property
    def _corners(self) -> Ints:
        used = np.zeros(self.mesh.node_count, dtype=bool)
        for block in self.mesh.blocks:
            used[block.corners] = True
        return np.flatnonzero(used)

    @cached_property
    def _tolerance(self) -> float:
        xy = self.mesh.points
        first_sides = (xy[block.nodes[:, 1]] - xy[block.nodes[:, 0]] for block in self.mesh.blocks)
        shortest = min(norm(sides).min() for sides in first_sides)
        return float(min(_NEAR * np.ptp(xy, axis=0).max(), _NEAR_IN_SIDES * shortest or np.inf))

    @cached_property
    def _sides(self) -> dict[int, Ints]:
        points = self.mesh.points[self._corners]
        found = {n: points_on(shape, points, self._tolerance) for n, shape in self.shapes.items()}
        nodes = self._corners[np.concatenate([no_ints(), *(rows for rows, _ in found.values())])]
        sides = sides_among(self.mesh, nodes)
        lines = self.project.drawing.entities["line"]
        return {
            number: _in_turn(sides, self._corners[rows], t, len(set(lines[number].boundary)) == 1)
            for number, (rows, t) in found.items()
        }

    @cached_property
    def _surfaces(self) -> Ints:
        """Each element's surface, or 0. The lines part the mesh, so one element speaks for many."""
        mesh, sides = self.mesh, all_sides(self.mesh)
        on_lines = side_keys(*np.concatenate([no_ints(2), *self._sides.values()]).T)
        within = sides[~sides.on_boundary & ~np.isin(side_keys(*sides.nodes.T), on_lines)]
        patches = group_numbers(mesh.element_count, np.stack([within.left, within.right]).T)
        by_size = np.argsort(-np.abs(mesh.signed_areas))
        largest = by_size[np.unique(patches[by_size], return_index=True)[1]]
        centres = np.concatenate([mesh.points[block.corners].mean(axis=1) for block in mesh.blocks])
        numbers = np.zeros(len(largest), dtype=np.int64)
        with suppress(GidCompatError):  # the mesh stands, even if the surfaces are not sound
            body = DrawnBody(self.project, self.scale)
            for number, area in zip(body.surfaces, body.sketch.areas, strict=True):
                loops = find_loops(body.sketch, area.outlines[0], area.label)
                inside: Bools = (
                    np.sum([loop.contains(centres[largest]) for loop in loops], 0) % 2 > 0
                )
                numbers[inside] = number
        return np.asarray(numbers[patches])


def _in_turn(sides: Sides, nodes: Ints, t: Floats, is_closed: bool) -> Ints:
    """The sides that join neighbours along a curve: one that cuts across a bend is not on it."""
    places, ranks = np.unique(t.round(9) % (1 if is_closed else 2), return_inverse=True)
    pairs: Ints = sides.nodes[np.isin(sides.nodes, nodes).all(axis=1)]
    steps = np.abs(np.diff(ranks[np.searchsorted(nodes, pairs)], axis=1)).ravel()
    return np.asarray(pairs[(steps == 1) | (is_closed & (steps == len(places) - 1))])
