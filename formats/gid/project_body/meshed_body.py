"""A project's own mesh, and the parts of it that its entities and conditions cover."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from gidcompat.formats.gid.project.contents import (
    AT_NODE,
    ON_ELEMENT,
    AssignedCondition,
    GidProject,
)
from gidcompat.formats.gid.project_body.mesh_on_geometry import MeshOnGeometry
from gidcompat.model.arrays import Bools, Floats, Ints, no_ints, positions
from gidcompat.model.elements.element_sides import find_sides, side_keys, sides_among
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.mesh import Selection
from gidcompat.model.post.post_mesh import SURFACES


class MeshedBody:
    """The triangles and quadrilaterals. Sides run with their element on their left."""

    def __init__(self, project: GidProject, scale: float = 1.0) -> None:
        assert project.mesh
        self.project, self.scale, self._post = project, scale, project.mesh
        plane = project.mesh.to_mesh()
        self._located = MeshOnGeometry(project, replace(plane, points=plane.points * scale), scale)
        self.domain = replace(self._located.mesh, curves=tuple(self._located.shapes.values()))
        self.clockwise: Bools = self.domain.signed_areas < 0
        self._rows, self._place = cache(self._find_rows), cache(self._find_place)

    @cached_property
    def material_numbers(self) -> Ints:
        """For each element its own, or else that of its surface."""
        blocks = [block for block in self._post.blocks if block.type in SURFACES]
        numbers = np.concatenate(
            [0 * b.ids if b.materials is None else b.materials for b in blocks]
        )
        for number, surface in self.project.drawing.entities["surface"].items():
            if surface.material and not numbers.all():
                elements = self._located.elements(number)
                numbers[elements[numbers[elements] == 0]] = surface.material
        return numbers

    @cached_property
    def layers(self) -> Ints:
        plane = [block.type in SURFACES for block in self._post.blocks]
        counts = list(map(len, self._post.blocks))
        return np.asarray(self.project.element_layers[np.repeat(plane, counts)])

    def entities(self, kind: str, numbers: Iterable[int]) -> Selection:
        """Also of the kinds ``node`` and ``element``."""
        if kind in ("node", "element"):
            ids = self.domain.node_ids if kind == "node" else self.domain.element_ids
            rows = positions(ids, np.fromiter(numbers, np.int64))
            return (
                Selection(rows[rows >= 0])
                if kind == "node"
                else Selection(elements=rows[rows >= 0])
            )
        return joined(self._located.entity(kind, number) for number in numbers)

    def place(self, assignment: AssignedCondition, as_nodes: bool = False) -> Selection:
        """Its rows on the mesh, and those of its entities that got it after they were meshed."""
        chosen = self._place(assignment)
        return Selection(self._nodes(chosen)) if as_nodes else chosen

    def split(
        self, chosen: Selection, factors: Floats
    ) -> Iterator[tuple[Selection, Floats | None]]:
        """The set in pieces, on each of which ``factors`` (elements, c) is the same.

        No piece has a side twice, which the geometry of a remeshed model could not show.
        """
        if len(chosen.nodes):
            yield Selection(chosen.nodes), None
        for factor, rows in _alike(factors[chosen.elements]):
            yield Selection(elements=chosen.elements[rows]), factor
        sides = chosen.sides
        while len(sides):
            first = np.sort(np.unique(side_keys(*sides.T), return_index=True)[1])
            for factor, rows in _alike(factors[find_sides(self.domain, sides[first]).left]):
                yield Selection(sides=sides[first[rows]]), factor
            sides = np.delete(sides, first, axis=0)

    def _find_place(self, assignment: AssignedCondition) -> Selection:
        return joined([self._rows(assignment), *self._later(assignment)])

    def _find_rows(self, assignment: AssignedCondition) -> Selection:
        if assignment.fault:
            raise assignment.fault
        mesh, ids, where = self.domain, assignment.mesh_ids, assignment.where
        nodes = np.unique(positions(mesh.node_ids, ids[where == AT_NODE]))
        elements, where = (
            positions(mesh.element_ids, ids[where != AT_NODE]),
            where[where != AT_NODE],
        )
        if (elements < 0).any():
            cause = (
                f"{assignment.form.name} is on line elements, which are not part of a plane body"
            )
            raise ModelError(cause, self.project.file(".lin"))
        sides = [no_ints(2)]
        for block, span in mesh.spans():
            own = (where > 0) & (elements >= span.start) & (elements < span.stop)
            ends = (where[own, None] + [-1, 0]) % block.corners.shape[1]
            pairs = block.corners[elements[own, None] - span.start, ends]
            sides.append(np.where(self.clockwise[elements[own], None], pairs[:, ::-1], pairs))
        along = (
            self._along(nodes, assignment) if assignment.form.over == "line" else Selection(nodes)
        )
        whole = np.unique(elements[where == ON_ELEMENT])
        return joined([along, Selection(sides=np.concatenate(sides), elements=whole)])

    def _along(self, nodes: Ints, assignment: AssignedCondition) -> Selection:
        """The nodes of a line's condition as sides, so that a new mesh has it between them too."""
        if not len(nodes):
            return Selection()
        drawn = self.entities("line", assignment.entities).sides
        sides = sides_among(self.domain, nodes)
        sides = sides[np.flatnonzero((np.isin(sides.inner, nodes) | (sides.inner < 0)).all(axis=1))]
        on_line = np.isin(side_keys(*sides.nodes.T), side_keys(*drawn.T))
        undrawn = ~np.isin(sides.nodes, drawn).all(axis=1)
        along = Selection(sides=sides.nodes[on_line | (sides.on_boundary & undrawn)])
        return replace(along, nodes=np.setdiff1d(nodes, self._nodes(along)))

    def _later(self, assignment: AssignedCondition) -> Iterator[Selection]:
        """Where the mesh has other values of the condition they hold, as they do in GiD."""
        form, path = assignment.form, self.project.file(".lin")
        if not assignment.entities or form.over not in ("point", "line", "surface"):
            return
        own = self._rows(assignment)
        others = joined(
            self._rows(other)
            for other in self.project.assignments
            if (other.form.name, other.interval) == (form.name, assignment.interval)
        )
        for number in assignment.entities:
            place, what = self.entities(form.over, [number]), f"{form.name} on {form.over} {number}"
            if self._overlap(place, own) or (not is_filled(place) and len(assignment.mesh_ids)):
                continue
            if not is_filled(place):
                raise ModelError(f"{what} is on no part of the mesh", path)
            if self._overlap(place, others):
                warn(f"{what} has other values on the mesh, and those are used", path)
                continue
            if self.project.file(".msh") in self.project.files:
                warn(f"{what} is not on GiD's mesh, as if assigned after meshing; it is used", path)
            yield place

    def _overlap(self, place: Selection, rows: Selection) -> bool:
        return bool(
            np.isin(place.nodes, rows.nodes).any()
            or np.isin(side_keys(*place.sides.T), side_keys(*rows.sides.T)).any()
            or np.isin(place.elements, rows.elements).any()
            or (len(place.elements) and np.isin(self._nodes(place), rows.nodes).all())
            or (len(place.sides) and np.isin(place.sides, rows.nodes).all())
        )

    def _nodes(self, chosen: Selection) -> Ints:
        inner = find_sides(self.domain, chosen.sides).inner if len(chosen.sides) else no_ints()
        parts = [chosen.nodes, chosen.sides.ravel(), inner[inner >= 0]]
        for block, span in self.domain.spans():
            own = chosen.elements[(chosen.elements >= span.start) & (chosen.elements < span.stop)]
            parts.append(block.nodes[own - span.start].ravel())
        return np.unique(np.concatenate(parts))


def joined(selections: Iterable[Selection]) -> Selection:
    parts = [Selection(), *selections]
    return Selection(
        np.concatenate([part.nodes for part in parts]),
        np.concatenate([part.sides for part in parts]),
        np.concatenate([part.elements for part in parts]),
    )


def is_filled(chosen: Selection) -> bool:
    return bool(len(chosen.nodes) + len(chosen.sides) + len(chosen.elements))


def _alike(factors: Floats) -> Iterator[tuple[Floats, Ints]]:
    """Each distinct row, and where it is. There are few, so this beats sorting."""
    rest = np.arange(len(factors))
    while len(rest):
        same = (factors[rest] == factors[rest[0]]).all(axis=1)
        same[0] = True  # even if it is not a number
        yield factors[rest[0]], rest[same]
        rest = rest[~same]
