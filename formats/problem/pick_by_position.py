"""Pick a mesh's nodes and sides by where they are, for files that name none."""

import math
from collections.abc import Sequence

import numpy as np

from gidcompat.formats.drawing.joining.fit_ends import end_points
from gidcompat.formats.drawing.project_onto_curve import project
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.model.arrays import Ints, extents, norm
from gidcompat.model.curves.curve_shapes import Line, Point, Shape, length
from gidcompat.model.elements.element_sides import all_sides
from gidcompat.model.errors import warn
from gidcompat.model.geometry import Geometry, Part
from gidcompat.model.mesh import Mesh, Selection
from gidcompat.model.point_text import point_text

_REACH = 0.01  # a picked node may be off by this fraction of a side's length
_ROUNDED = 1e-5  # a picked point of a geometry may be off by this fraction of its extent
_COVERED = 0.99  # warn if the picked sides cover less than this fraction of a line


def pick_point(domain: Geometry | Mesh, point: Point, entry: Entry) -> Part | Selection:
    """The node, or the point of a geometry, at a place."""
    nearest = int(norm(domain.points - point).argmin())
    if isinstance(domain, Geometry):
        reach = _ROUNDED * extents(domain.points).max()
    else:
        around = [block.nodes[(block.nodes == nearest).any(axis=1)] for block in domain.blocks]
        neighbours = np.setdiff1d(np.concatenate([nodes.ravel() for nodes in around]), nearest)
        reach = _REACH * norm(domain.points[neighbours] - domain.points[nearest]).min(
            initial=np.inf
        )
    if norm(domain.points[nearest] - point) > reach:
        raise entry.error(f"is at no node: the nearest is at {point_text(domain.points[nearest])}")
    return Part((nearest,)) if isinstance(domain, Geometry) else Selection(np.array([nearest]))


def pick_sides(mesh: Mesh, shapes: Sequence[Shape], entry: Entry) -> Selection:
    """The element sides along a curve, in its direction."""
    pairs = all_sides(mesh).nodes
    sides = np.concatenate([_sides_along(mesh, pairs, shape) for shape in shapes])
    if not len(sides):
        raise entry.error("runs along no side of an element")
    covered = norm(np.diff(mesh.points[sides], axis=1)).sum() / sum(map(length, shapes))
    if covered < _COVERED and all(isinstance(shape, Line) for shape in shapes):
        cause = f"{entry.name} runs along element sides for only {covered:.0%} of its length"
        warn(cause, entry.document.path, entry.line)
    return Selection(sides=sides)


def _sides_along(mesh: Mesh, pairs: Ints, shape: Shape) -> Ints:
    t, distances = project(shape, mesh.points)
    reach = _REACH * norm(mesh.points[pairs[:, 1]] - mesh.points[pairs[:, 0]])
    pairs = pairs[distances[pairs].max(axis=1) <= reach]
    # A chord that skips a node of an arc is not on it.
    on_curve = np.unique(pairs)
    rank = np.zeros(mesh.node_count, dtype=np.int64)
    rank[on_curve] = np.unique(t[on_curve], return_inverse=True)[1]
    step = np.diff(rank[pairs])[:, 0]
    if rank.any() and math.dist(*end_points(shape)) <= _ROUNDED * length(shape):
        step[np.abs(step) == rank.max()] //= -rank.max()
    return np.concatenate([pairs[step == 1], pairs[step == -1, ::-1]])
