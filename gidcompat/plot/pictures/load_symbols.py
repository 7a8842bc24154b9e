"""Arrows for the loads of one case."""

from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from gidcompat.model.arrays import Floats, norm, turn_left
from gidcompat.model.conditions import LoadCase, PointLoads, SideLoads
from gidcompat.model.element_sides import find_sides
from gidcompat.model.mesh import Mesh
from gidcompat.plot.drawing.canvas import Canvas, Look
from gidcompat.plot.drawing.edges_and_polygons import control_points
from gidcompat.plot.drawing.labels import span_of
from gidcompat.plot.drawing.symbol_spacing import spread_out
from gidcompat.plot.pictures.vectors_and_tensors import arrow_look

_SPREAD, _CONCENTRATED = "#d35400", "#c0392b"
_SIDE_ARROW, _POINT_ARROW, _GAP, _CLEARANCE = 20, 30, 9, 3.5  # points
_SHORTEST = 0.25  # of the longest arrow
_FEW = 40  # point loads
_SAMPLES = 20_000  # along all loaded sides together
_GLANCING = 0.3  # the sine of the angle below which an arrow is set beside its side


@dataclass(frozen=True, eq=False)
class Tractions:
    """Line loads at points along their sides."""

    points: Floats
    forces: Floats  # a scalar flux points into the body where it is positive
    inward: Floats


def draw_loads(canvas: Canvas, mesh: Mesh, case: LoadCase) -> list[Artist]:
    """Return the entries for the key."""
    handles = []
    if case.side_loads and len(case.side_loads.sides):
        handles += _draw_side_loads(canvas, mesh, case.side_loads)
    if case.point_loads:
        handles += _draw_point_loads(canvas, mesh, case.point_loads)
    return handles


def tractions(mesh: Mesh, loads: SideLoads) -> Tractions:
    """Loads on one side are added up."""
    sides = find_sides(mesh, loads.sides)
    t = np.linspace(0, 1, np.clip(_SAMPLES // len(sides), 2, 64) + 1)[:, None]
    curves = control_points(mesh.points, sides.nodes, sides.middle)
    points = np.hstack([(1 - t) ** 2, 2 * t * (1 - t), t**2]) @ curves
    along = np.hstack([t - 1, 1 - 2 * t, t]) @ curves
    along /= norm(along).clip(min=np.finfo(float).tiny)[..., None]
    inward = turn_left(along) * np.where(sides.left >= 0, 1, -1)[:, None, None]
    values = np.hstack([1 - t, t]) @ loads.values
    forces = values[..., :1] * inward
    if values.shape[-1] == 2:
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


def _draw_side_loads(canvas: Canvas, mesh: Mesh, loads: SideLoads) -> list[Artist]:
    found = tractions(mesh, loads)
    sizes = norm(found.forces)
    if not sizes.any():
        return []
    seen = np.flatnonzero(canvas.sees(found.points) & (sizes > 0))
    kept = seen[spread_out(found.points[seen], _GAP * canvas.point)]
    arrows = found.forces[kept] * _stretch(sizes, _SIDE_ARROW * canvas.point)[kept, None]
    inward = found.inward[kept]
    entering = (arrows * inward).sum(axis=1, keepdims=True) / norm(arrows)[:, None]
    glancing = np.abs(entering) < _GLANCING
    arrows = np.where(glancing, arrows / norm(arrows)[:, None] * _GAP * canvas.point, arrows)
    beside = -arrows / 2 - _CLEARANCE * canvas.point * inward
    tails = found.points[kept] + np.where(glancing, beside, -arrows * (entering > 0))
    _quiver(canvas, tails, arrows, _SPREAD, 0.9)
    if loads.values.shape[-1] == 1:
        signed = (found.forces * found.inward).sum(axis=1)
        return [_entry(_SPREAD, f"flux into the body, {span_of(signed)}")]
    return [_entry(_SPREAD, f"load per length, {span_of(sizes)}")]


def _draw_point_loads(canvas: Canvas, mesh: Mesh, loads: PointLoads) -> list[Artist]:
    total = np.zeros((mesh.node_count, loads.forces.shape[1]))
    np.add.at(total, loads.nodes, loads.forces)
    loaded = total.any(axis=1)
    points, forces = mesh.points[loaded], total[loaded]
    if not len(points):
        return []
    # So many are a body load or the like, which a listing keeps as its nodal forces.
    many = len(points) > _FEW or loaded.all()
    noun, size, gap = ("nodal", 0.5, 2 * _GAP) if many else ("point", 1, _CLEARANCE)
    kept = np.flatnonzero(canvas.sees(points))
    kept = kept[spread_out(points[kept], gap * canvas.point)]
    if forces.shape[1] == 1:
        look: Look = {"color": _CONCENTRATED, "label": f"{noun} source, {span_of(forces)}"}
        return [*canvas.ax.plot(*points[kept].T, "o", markersize=5 * size, zorder=4, **look)]
    arrows = (forces * _stretch(norm(forces), size * _POINT_ARROW * canvas.point)[:, None])[kept]
    # The arrow pushes on its node, or pulls at it, whichever keeps it away from the body's middle.
    pushes = (arrows * (points[kept] - mesh.points.mean(axis=0))).sum(axis=1, keepdims=True) <= 0
    _quiver(canvas, points[kept] - arrows * pushes, arrows, _CONCENTRATED, 1.5 * size)
    return [_entry(_CONCENTRATED, f"{noun} load, {span_of(norm(forces))}")]


def _stretch(sizes: Floats, longest: float) -> Floats:
    """Length per force: in proportion, but that no load is too short to see."""
    shares = (sizes / sizes.max()).clip(min=_SHORTEST)
    return np.asarray(longest * shares / np.where(sizes > 0, sizes, 1))


def _quiver(canvas: Canvas, tails: Floats, arrows: Floats, colour: str, width: float) -> None:
    if len(tails):
        canvas.ax.quiver(*tails.T, *arrows.T, color=colour, **arrow_look(width))


def _entry(colour: str, label: str) -> Artist:
    return Line2D([], [], color=colour, marker=">", markersize=4, linewidth=1, label=label)
