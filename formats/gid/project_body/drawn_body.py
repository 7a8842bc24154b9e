"""A project's surfaces as a geometry that can be meshed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from gidcompat.formats.drawing.sketch import Area, Edge, Label, Sketch
from gidcompat.formats.drawing.sketch_to_geometry import build_geometry
from gidcompat.formats.gid.project.contents import AssignedCondition, GidProject
from gidcompat.formats.gid.project_body.plane_shapes import plane_shapes, trace
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.curves.curve_shapes import Nurbs
from gidcompat.model.errors import ModelError
from gidcompat.model.geometry import VOID, Geometry, Part

_FLAT = 1e-5  # of the body's size


class DrawnBody:
    """The geometry, with a set for each entity, such as ``line 3``. Surfaces are regions."""

    def __init__(self, project: GidProject, scale: float = 1.0) -> None:
        self.project, self.scale = project, scale
        self.surfaces = project.drawing.entities["surface"]
        if fault := why_not_plane(project):
            raise ModelError(f"this is not a plane body: {fault}", project.path)
        self.material_numbers: Ints = np.array([s.material for s in self.surfaces.values()])
        self.layers: Ints = np.array([surface.layer for surface in self.surfaces.values()])
        # GiD's elements run round as their surface does.
        normals = np.array([surface.xyz for surface in self.surfaces.values()])
        self.clockwise: Bools = normals[:, 2] < 0

    @cached_property
    def domain(self) -> Geometry:
        return build_geometry(self.sketch, self.project.path)

    @cached_property
    def sketch(self) -> Sketch:
        drawing = self.project.drawing
        rows = {number: row for row, number in enumerate(drawing.entities["point"])}
        xyz = np.array([point.xyz for point in drawing.entities["point"].values()])
        points = list(xyz[:, :2] * self.scale)
        sets = {f"point {number}": Part(points=(row,)) for number, row in rows.items()}
        edges: list[Edge] = []
        for number, shape in plane_shapes(drawing, self.scale).items():
            corners = shape.corners() if isinstance(shape, Nurbs) else np.empty(0)
            start, end = (rows[point] for point in drawing.entities["line"][number].boundary)
            ends = [start, *range(len(points), len(points) + len(corners)), end]
            points += list(shape.at(corners))
            parts = (
                [shape.part(*t) for t in pairwise([0, *corners, 1])] if len(corners) else [shape]
            )
            sets[f"line {number}"] = Part(curves=tuple(range(len(edges), len(edges) + len(parts))))
            label = self._label(f"line {number}")
            edges += [
                Edge(part, *pair, label) for part, pair in zip(parts, pairwise(ends), strict=True)
            ]
        areas = []
        for region, (number, surface) in enumerate(self.surfaces.items()):
            named = (sets.get(f"line {line}", Part()) for line in surface.boundary)
            uses = Counter(edge for part in named for edge in part.curves)
            # A line that is run along twice is a seam, with the surface on both sides.
            outline = [edge for edge, count in uses.items() if count == 1]
            areas.append(Area([outline], self._label(f"surface {number}")))
            sets[f"surface {number}"] = Part(regions=(region,))
        on_points = (
            each
            for each in self.project.assignments
            if each.form.over == "point" and not each.fault
        )
        bearing = {rows[n]: self._label(f"point {n}") for a in on_points for n in a.entities}
        return Sketch(np.array(points), edges, areas, bearing, sets)

    def entities(self, kind: str, numbers: Iterable[int]) -> Part:
        """Lines run with the body on their left."""
        parts = [self.domain.sets.get(f"{kind} {number}", Part()) for number in numbers]
        curves = tuple(curve for part in parts for curve in part.curves)
        return Part(
            tuple(point for part in parts for point in part.points),
            curves,
            frozenset(curve for curve in curves if self.domain.curves[curve].left == VOID),
            tuple(region for part in parts for region in part.regions),
        )

    def place(self, assignment: AssignedCondition, as_nodes: bool = False) -> Part:
        if assignment.fault:
            raise assignment.fault
        if as_nodes and assignment.form.over != "point":
            cause = f"{assignment.form.name} acts at every node, so it needs GiD's mesh"
            raise ModelError(cause, self.project.path)
        return self.entities(assignment.form.over, assignment.entities)

    def split(self, part: Part, factors: Floats) -> Iterator[tuple[Part, Floats | None]]:
        """The part in pieces, on each of which ``factors`` (regions, c) is the same."""
        if not part.curves and not part.regions:
            yield part, None
            return
        curves = (self.domain.curves[curve] for curve in part.curves)
        owners = [c.right if c.left == VOID else c.left for c in curves] or list(part.regions)
        for factor in np.unique(factors[owners], axis=0):
            alike = (factors[owners] == factor).all(axis=1)
            members = tuple(np.array(part.curves or part.regions)[alike].tolist())
            backward = part.backward.intersection(members)
            yield Part((), members, backward) if part.curves else Part(regions=members), factor

    def _label(self, name: str) -> Label:
        return Label(name, self.project.path, None)


def why_not_plane(project: GidProject) -> str | None:
    """Why its geometry cannot be meshed as a plane body, if so."""
    entities = project.drawing.entities
    if entities["volume"]:
        return "it has volumes"
    if not (lines := {line for each in entities["surface"].values() for line in each.boundary}):
        return "it has no surfaces"
    traces = [trace(project.drawing, entities["line"][line]) for line in lines]
    extent = np.ptp(np.concatenate(traces), axis=0)
    return "its surfaces differ in z" if extent[2] > _FLAT * extent.max() else None
