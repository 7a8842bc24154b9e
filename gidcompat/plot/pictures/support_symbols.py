"""Symbols for supports and springs: one for each restrained direction."""

from collections.abc import Iterator

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path

from gidcompat.model.arrays import Floats, Ints, turn_left
from gidcompat.model.loading.conditions import Restraints
from gidcompat.model.model import Model
from gidcompat.plot.drawing.canvas import Canvas, Look
from gidcompat.plot.drawing.labels import format_range
from gidcompat.plot.drawing.symbol_spacing import spread_out
from gidcompat.plot.scenes.flat_mesh import FlatMesh

_FIXED, _PRESCRIBED, _SPRING = "#1f5fa8", "#8e44ad", "#1e8449"
_GAP = 11  # points between symbols: more than a wedge's length
# Outlines of the symbols, in points, with the node at the origin.
_WEDGE = np.array([(0, 0), (9.5, 2.9), (9.5, -2.9)])
_COIL = np.array(
    [(0, 0), (3, 0), (4, 2.5), (6, -2.5), (8, 2.5), (10, -2.5), (11, 0), (14, 0), (14, 3), (14, -3)]
)


def draw_supports(canvas: Canvas, body: FlatMesh, model: Model) -> list[Artist]:
    """Return the entries for the legend."""
    if not model.analysis_type.is_elastic:
        return list(_scalar_symbols(canvas, body, model))
    outward = _outward(body)
    handles: list[Artist] = []
    if table := model.restraints:
        for moved, colour, label in _kinds(table):
            for axis in range(2):
                rows = table.fixed[:, axis] & ((table.values[:, axis] != 0) == moved)
                nodes, angles = table.nodes[rows], np.radians(table.angles[rows] + 90 * axis)
                wedges = _symbols(canvas, _WEDGE, body.points[nodes], angles, outward[nodes])
                look: Look = {"facecolors": colour, "edgecolors": "white", "linewidths": 0.3}
                canvas.ax.add_collection(PolyCollection(wedges, zorder=3, **look), autolim=False)
            handles.append(Line2D([], [], marker="^", ls="", color=colour, label=label))
    for axis, nodes in enumerate(sprung := _spring_nodes(model)):
        angles = np.full(len(nodes), axis * np.pi / 2)
        coils = _symbols(canvas, _COIL, body.points[nodes], angles, outward[nodes])
        lines = LineCollection(coils, colors=_SPRING, linewidths=0.8, zorder=3)
        canvas.ax.add_collection(lines, autolim=False)
    if any(map(len, sprung)):
        look = {"markersize": 22, "fillstyle": "none", "color": _SPRING}
        handles.append(Line2D([], [], marker=Path(_COIL - (7, 0)), ls="", label="spring", **look))
    return handles


def _kinds(table: Restraints) -> Iterator[tuple[bool, str, str]]:
    values = table.values[table.fixed]
    if not values.all():
        yield False, _FIXED, "support, along its axis"
    if values.any():
        yield True, _PRESCRIBED, f"prescribed displacement, {format_range(values[values != 0])}"


def _scalar_symbols(canvas: Canvas, body: FlatMesh, model: Model) -> Iterator[Artist]:
    def mark(nodes: Ints, marker: str, colour: str, label: str) -> Artist:
        points = body.points[nodes][canvas.in_view(body.points[nodes])]
        x, y = points[spread_out(points, _GAP * canvas.point)].T
        return canvas.ax.plot(x, y, marker, markersize=3.5, color=colour, label=label, zorder=3)[0]

    if (table := model.restraints) and (rows := table.fixed[:, 0]).any():
        label = f"prescribed value, {format_range(table.values[rows])}"
        yield mark(table.nodes[rows], "s", _FIXED, label)
    if len(nodes := _spring_nodes(model)[0]):
        yield mark(nodes, "D", _SPRING, "flux in proportion to the value")


def _spring_nodes(model: Model) -> list[Ints]:
    """For each degree of freedom, the nodes that have a spring on it."""
    sprung = np.zeros((model.mesh.node_count, model.components), dtype=bool)
    if model.springs:
        np.logical_or.at(sprung, model.springs.nodes, model.springs.stiffness != 0)
    if model.side_springs:
        np.logical_or.at(sprung, model.side_springs.sides, model.side_springs.stiffness != 0)
    return [np.flatnonzero(column) for column in sprung.T]


def _outward(body: FlatMesh) -> Floats:
    """Per node, roughly the direction away from the body; zero inside it."""
    sides = body.boundary
    normals = turn_left(body.points[sides.nodes[:, 0]] - body.points[sides.nodes[:, 1]])
    normals /= np.hypot(*normals.T).clip(min=np.finfo(float).tiny)[:, None]
    outward = np.zeros((len(body.points) + 1, 2))  # a spare row for node -1, which is none
    np.add.at(outward, np.hstack([sides.nodes, sides.inner]), normals[:, None])
    return outward[:-1]


def _symbols(
    canvas: Canvas, shape: Floats, points: Floats, angles: Floats, outward: Floats
) -> list[Floats]:
    """Place ``shape`` at each point, turned by its angle, outside the body where possible."""
    seen = np.flatnonzero(canvas.in_view(points))
    kept = seen[spread_out(points[seen], _GAP * canvas.point)]
    along = np.column_stack([np.cos(angles[kept]), np.sin(angles[kept])])
    along *= np.where((along * outward[kept]).sum(axis=1) > 0.1, 1, -1)[:, None]
    axes = np.stack([along, turn_left(along)], axis=1)
    return list(points[kept, None] + canvas.point * shape @ axes)
