"""Fill a mesh with colours: contour bands for nodal values, flat tiles for element values."""

import math

import numpy as np
from matplotlib.tri import Triangulation

from gidcompat.model.arrays import Floats, Ints, no_ints, norm
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.drawing.colour_scales import Scale
from gidcompat.plot.drawing.edges_and_polygons import fill, fill_body
from gidcompat.plot.scenes.flat_mesh import FlatMesh
from gidcompat.plot.scenes.sample_points import SamplePoints, signed_areas
from gidcompat.solver.elements.reference import Element

# In a large mesh, elements under this many points across are contoured from their corners alone.
# That draws 200,000 T6 six times as fast.
_TINY_ELEMENT = 4
_FAN = [(0, 1, 2), (0, 2, 3)]  # a quadrilateral as two triangles
_MISSING = "#c9ccd0"
_MAX_PIECES, _MAX_CUTS = (
    20_000,
    8,
)  # subdivisions for contouring: of the whole mesh, and of one side


def paint(
    canvas: Canvas, body: FlatMesh, samples: SamplePoints, values: Floats, scale: Scale
) -> bool:
    """Return whether some part has no values, and so is left grey."""
    known = ~np.isnan(values)
    if samples.tiles is None:
        _paint_bands(canvas, body, values, scale)
    else:
        bands = np.where(known, scale.bands(values), -1)
        _paint_tiles(canvas, samples.tiles, bands, scale, body.is_large)
    if partial := samples.gaps or not known[samples.areas > 0].all():
        fill_body(canvas, body, _MISSING)
    if (loose := known & (samples.areas == 0)).any() and body.others:
        colours = scale.palette[scale.bands(values[loose])]
        size = np.clip(10_000 / loose.sum(), 2, 36)
        x, y = samples.points[loose].T
        canvas.ax.scatter(x, y, s=size, c=colours, linewidths=0, zorder=3)
    return bool(partial)


def _paint_tiles(
    canvas: Canvas, tiles: tuple[Floats, ...], bands: Ints, scale: Scale, is_large: bool
) -> None:
    start = 0
    for polygons in tiles:
        own, start = bands[start : start + len(polygons)], start + len(polygons)
        for band in np.flatnonzero(np.bincount(own[own >= 0])):
            fill(canvas, polygons[own == band], tuple(scale.palette[band]), is_large, zorder=1)


def _paint_bands(canvas: Canvas, body: FlatMesh, values: Floats, scale: Scale) -> None:
    table, triangles = _triangles(body, np.column_stack([body.points, values]), canvas.point)
    triangles = triangles[~np.isnan(table[triangles, 2]).any(axis=1)]
    areas = signed_areas(table[triangles, :2])
    triangles = np.where(areas[:, None] < 0, triangles[:, ::-1], triangles)[areas != 0]
    if not len(triangles):
        return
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


def _triangles(body: FlatMesh, nodal: Floats, point: float) -> tuple[Floats, Ints]:
    """Subdivide into linear triangles. Return ``nodal`` interpolated at their corners, and them."""
    tables, triangles = [nodal], [no_ints(3)]
    cuts = min(math.isqrt(_MAX_PIECES // body.mesh.element_count), _MAX_CUTS)
    for group in body.surfaces:
        element, degree = group.element, group.degree
        chords = norm(body.points[group.nodes[:, 2]] - body.points[group.nodes[:, 0]])
        linear = (element.is_triangle and degree == 1) | (
            body.is_large & (chords < _TINY_ELEMENT * point)
        )
        triangles.append(group.nodes[linear][:, _FAN[: element.corner_count - 2]].reshape(-1, 3))
        nodes = group.nodes[~linear]
        points, pieces = _lattice(element, max(cuts - cuts % degree, degree))
        starts = sum(map(len, tables)) + len(points) * np.arange(len(nodes))
        triangles.append((starts[:, None, None] + pieces).reshape(-1, 3))
        tables.append((element.shapes(points) @ nodal[nodes]).reshape(-1, nodal.shape[1]))
    return np.concatenate(tables), np.concatenate(triangles)


def _lattice(element: Element, cuts: int) -> tuple[Floats, Ints]:
    """Natural coordinates and triangles of a grid with ``cuts`` divisions along each side."""
    number = np.arange((cuts + 1) ** 2).reshape(cuts + 1, -1)
    a, b, c, d = number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]
    pieces = np.stack([a, b, d, b, c, d], axis=-1).reshape(-1, 3)
    steps = np.column_stack(np.divmod(number.ravel(), cuts + 1))
    if not element.is_triangle:
        return 2 * steps / cuts - 1, pieces
    inside = steps.sum(axis=1) <= cuts
    return steps[inside] / cuts, (np.cumsum(inside) - 1)[pieces[inside[pieces].all(axis=1)]]
