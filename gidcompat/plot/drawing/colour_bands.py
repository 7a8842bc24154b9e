"""Colour a body by values: in bands between nodes, or tile by tile."""

import math

import numpy as np
from matplotlib.tri import Triangulation

from gidcompat.model.arrays import Floats, Ints, no_ints, norm
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.drawing.colour_scales import Scale
from gidcompat.plot.drawing.edges_and_polygons import fill, fill_body
from gidcompat.plot.scenes.flat_mesh import Body
from gidcompat.plot.scenes.sample_points import Sites, signed_areas
from gidcompat.solver.elements.reference import Element

_SPECK = 4  # points: in a large mesh, an element that small is drawn from its corners alone
_FAN = [(0, 1, 2), (0, 2, 3)]
_MISSING = "#c9ccd0"
_PIECES, _FINEST = 20_000, 8  # into which curved elements are cut in all, and along one side


def paint(canvas: Canvas, body: Body, sites: Sites, values: Floats, scale: Scale) -> bool:
    """Return whether some part is left grey, for want of values."""
    known = ~np.isnan(values)
    if sites.tiles is None:
        _paint_bands(canvas, body, values, scale)
    else:
        bands = np.where(known, scale.bands(values), -1)
        _paint_tiles(canvas, sites.tiles, bands, scale, body.heavy)
    if partial := sites.gaps or not known[sites.areas > 0].all():
        fill_body(canvas, body, _MISSING)
    if (loose := known & (sites.areas == 0)).any() and body.others:
        colours = scale.palette[scale.bands(values[loose])]
        size = np.clip(10_000 / loose.sum(), 2, 36)
        x, y = sites.points[loose].T
        canvas.ax.scatter(x, y, s=size, c=colours, linewidths=0, zorder=3)
    return bool(partial)


def _paint_tiles(
    canvas: Canvas, tiles: tuple[Floats, ...], bands: Ints, scale: Scale, heavy: bool
) -> None:
    start = 0
    for polygons in tiles:
        own, start = bands[start : start + len(polygons)], start + len(polygons)
        for band in np.flatnonzero(np.bincount(own[own >= 0])):
            fill(canvas, polygons[own == band], tuple(scale.palette[band]), heavy, zorder=1)


def _paint_bands(canvas: Canvas, body: Body, values: Floats, scale: Scale) -> None:
    table, triangles = _triangles(body, np.column_stack([body.points, values]), canvas.point)
    triangles = triangles[~np.isnan(table[triangles, 2]).any(axis=1)]
    areas = signed_areas(table[triangles, :2])
    triangles = np.where(areas[:, None] < 0, triangles[:, ::-1], triangles)[areas != 0]
    if not len(triangles):
        return
    if _overlap(triangles):  # the contour tracer would lose its way: let it take each by itself
        table, triangles = table[triangles.ravel()], np.arange(triangles.size).reshape(-1, 3)
    x, y, z = np.nan_to_num(table).T
    bands = canvas.ax.tricontourf(
        Triangulation(x, y, triangles),
        z,
        levels=scale.bounds,
        colors=scale.palette,
        extend="both",
        zorder=1,
    )
    bands.set_in_layout(False)


def _overlap(triangles: Ints) -> bool:
    """Whether two anticlockwise triangles run along one side in the same direction."""
    keys = triangles * (triangles.max() + 1) + np.roll(triangles, 1, axis=1)
    return not np.diff(np.sort(keys, axis=None)).all()


def _triangles(body: Body, nodal: Floats, point: float) -> tuple[Floats, Ints]:
    """``nodal`` at the corners of linear triangles that follow the shape functions, and those."""
    tables, triangles = [nodal], [no_ints(3)]
    cuts = min(math.isqrt(_PIECES // body.mesh.element_count), _FINEST)
    for patch in body.surfaces:
        element, width = patch.element, patch.nodes.shape[1]
        chords = norm(body.points[patch.nodes[:, 2]] - body.points[patch.nodes[:, 0]])
        linear = (width == 3) | (body.heavy & (chords < _SPECK * point))
        triangles.append(patch.nodes[linear][:, _FAN[: element.corner_count - 2]].reshape(-1, 3))
        nodes, degree = patch.nodes[~linear], 1 if width == element.corner_count else 2
        points, pieces = _lattice(element, max(cuts - cuts % degree, degree))
        starts = sum(map(len, tables)) + len(points) * np.arange(len(nodes))
        triangles.append((starts[:, None, None] + pieces).reshape(-1, 3))
        tables.append((element.shapes(points) @ nodal[nodes]).reshape(-1, nodal.shape[1]))
    return np.concatenate(tables), np.concatenate(triangles)


def _lattice(element: Element, cuts: int) -> tuple[Floats, Ints]:
    """Natural coordinates and triangles that cut each side of an element so many times."""
    number = np.arange((cuts + 1) ** 2).reshape(cuts + 1, -1)
    a, b, c, d = number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]
    pieces = np.stack([a, b, d, b, c, d], axis=-1).reshape(-1, 3)
    steps = np.column_stack(np.divmod(number.ravel(), cuts + 1))
    if not element.is_triangle:
        return 2 * steps / cuts - 1, pieces
    inside = steps.sum(axis=1) <= cuts
    return steps[inside] / cuts, (np.cumsum(inside) - 1)[pieces[inside[pieces].all(axis=1)]]
