"""Arrows for the loads of one case."""

from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from gidcompat.model.arrays import Floats, norm, turn_left
from gidcompat.model.elements.element_sides import find_sides, side_points
from gidcompat.model.elements.side_shapes import side_shapes
from gidcompat.model.loading.conditions import LoadCase, PointLoads, SideLoads
from gidcompat.model.model import Model
from gidcompat.plot.drawing.canvas import Canvas, Look
from gidcompat.plot.drawing.labels import format_range
from gidcompat.plot.drawing.symbol_spacing import spread_out
from gidcompat.plot.pictures.vectors_and_tensors import arrow_look

_DISTRIBUTED, _CONCENTRATED = "#d35400", "#c0392b"
_SIDE_ARROW, _POINT_ARROW, _GAP, _CLEARANCE = 20, 30, 9, 3.5  # points
_SHORTEST = 0.25  # the shortest arrow, as a fraction of the longest
_MAX_POINT_LOADS = 40  # more are drawn small, as nodal loads
_SAMPLES = 20_000  # candidate places for arrows, on all loaded sides together
_GLANCING = 0.3  # the sine of the angle below which an arrow is set beside its side


@dataclass(frozen=True, eq=False)
class Tractions:
    """Line loads at points along their sides."""

    points: Floats
    forces: Floats  # a scalar flux points into the body where it is positive
    inward: Floats


def draw_loads(canvas: Canvas, model: Model, case: LoadCase) -> list[Artist]:
    """Return the entries for the legend."""
    handles = []
    if case.side_loads and len(case.side_loads.sides):
        handles += _draw_side_loads(canvas, model, case.side_loads)
    if case.point_loads:
        handles += _draw_point_loads(canvas, model, case.point_loads)
    return handles


def tractions(model: Model, loads: SideLoads) -> Tractions:
    """Sample the loads along their sides, adding up those that share a side."""
    mesh = model.mesh
    sides = find_sides(mesh, loads.sides)
    t = np.linspace(0, 1, np.clip(_SAMPLES // len(sides), 2, 64) + 1)[:, None]
    nodes, xi = side_points(mesh, sides), 2 * t.ravel() - 1
    points = side_shapes(mesh.degree, xi) @ nodes
    along = side_shapes(mesh.degree, xi, derivative=1) @ nodes
    along /= norm(along).clip(min=np.finfo(float).tiny)[..., None]
    inward = turn_left(along) * np.where(sides.left >= 0, 1, -1)[:, None, None]
    values = np.hstack([1 - t, t]) @ loads.values
    forces = values[..., :1] * inward
    if model.analysis_type.is_elastic:
        forces = np.where(loads.local[:, None, None], forces + values[..., 1:] * along, values)
    table = np.stack([points, inward, forces])
    backwards = loads.sides[:, 0] > loads.sides[:, 1]
    table[:, backwards] = table[:, backwards, ::-1]
    _, first, group = np.unique(
        np.sort(loads.sides), axis=0, return_index=True, return_inverse=True
    )
    total = np.zeros((len(first), len(t), 2))
    np.add.at(total, group.ravel(), table[2])
    points, inward = table[:2, first].reshape(2, -1, 2)
    return Tractions(points, total.reshape(-1, 2), inward)


def _draw_side_loads(canvas: Canvas, model: Model, loads: SideLoads) -> list[Artist]:
    found = tractions(model, loads)
    sizes = norm(found.forces)
    if not sizes.any():
        return []
    seen = np.flatnonzero(canvas.in_view(found.points) & (sizes > 0))
    kept = seen[spread_out(found.points[seen], _GAP * canvas.point)]
    arrows = found.forces[kept] * _arrow_scales(sizes, _SIDE_ARROW * canvas.point)[kept, None]
    inward = found.inward[kept]
    entering = (arrows * inward).sum(axis=1, keepdims=True) / norm(arrows)[:, None]
    glancing = np.abs(entering) < _GLANCING
    arrows = np.where(glancing, arrows / norm(arrows)[:, None] * _GAP * canvas.point, arrows)
    beside = -arrows / 2 - _CLEARANCE * canvas.point * inward
    tails = found.points[kept] + np.where(glancing, beside, -arrows * (entering > 0))
    _quiver(canvas, tails, arrows, _DISTRIBUTED, 0.9)
    if not model.analysis_type.is_elastic:
        signed = (found.forces * found.inward).sum(axis=1)
        return [_entry(_DISTRIBUTED, f"flux into the body, {format_range(signed)}")]
    extent = "area" if model.analysis_type.is_revolved else "length"
    return [_entry(_DISTRIBUTED, f"load per {extent}, {format_range(sizes)}")]


def _draw_point_loads(canvas: Canvas, model: Model, loads: PointLoads) -> list[Artist]:
    mesh = model.mesh
    total = np.zeros((mesh.node_count, loads.forces.shape[1]))
    np.add.at(total, loads.nodes, loads.forces)
    loaded = total.any(axis=1)
    points, forces = mesh.points[loaded], total[loaded]
    if not len(points):
        return []
    # A listing stores a body load as nodal forces, which full-size arrows would bury.
    many = len(points) > _MAX_POINT_LOADS or loaded.all()
    noun, size, gap = ("nodal", 0.5, 2 * _GAP) if many else ("point", 1, _CLEARANCE)
    kept = np.flatnonzero(canvas.in_view(points))
    kept = kept[spread_out(points[kept], gap * canvas.point)]
    if not model.analysis_type.is_elastic:
        look: Look = {"color": _CONCENTRATED, "label": f"{noun} source, {format_range(forces)}"}
        return [*canvas.ax.plot(*points[kept].T, "o", markersize=5 * size, zorder=4, **look)]
    arrows = (forces * _arrow_scales(norm(forces), size * _POINT_ARROW * canvas.point)[:, None])[
        kept
    ]
    # The arrow pushes on its node, or pulls at it, whichever keeps it away from the body's middle.
    pushes = (arrows * (points[kept] - mesh.points.mean(axis=0))).sum(axis=1, keepdims=True) <= 0
    _quiver(canvas, points[kept] - arrows * pushes, arrows, _CONCENTRATED, 1.5 * size)
    return [_entry(_CONCENTRATED, f"{noun} load, {format_range(norm(forces))}")]


def _arrow_scales(sizes: Floats, longest: float) -> Floats:
    """Arrow length per unit of force: constant, except that small loads stay visible."""
    shares = (sizes / sizes.max()).clip(min=_SHORTEST)
    return np.asarray(longest * shares / np.where(sizes > 0, sizes, 1))


def _quiver(canvas: Canvas, tails: Floats, arrows: Floats, colour: str, width: float) -> None:
    if len(tails):
        canvas.ax.quiver(*tails.T, *arrows.T, color=colour, **arrow_look(width))


def _entry(colour: str, label: str) -> Artist:
    return Line2D([], [], color=colour, marker=">", markersize=4, linewidth=1, label=label)
