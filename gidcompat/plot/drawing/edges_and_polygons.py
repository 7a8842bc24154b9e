"""Draw element sides and filled polygons, joined into a few matplotlib paths for speed."""

from typing import Any

import numpy as np
from matplotlib.collections import EllipseCollection, PathCollection
from matplotlib.path import Path
from matplotlib.typing import ColorType

from gidcompat.model.arrays import Bools, Floats, Ints, norm
from gidcompat.model.elements.element_sides import Sides
from gidcompat.plot.drawing.canvas import FILL, INK, Canvas, Look
from gidcompat.plot.scenes.flat_mesh import FlatMesh
from gidcompat.plot.scenes.sample_points import signed_areas, whole_tiles

_THINNEST, _THICKEST = 0.03, 0.5  # line widths, in points
_WIDTH_PER_LENGTH = 0.055
_MOVE, _LINE, _CURVE, _CLOSE = Path.MOVETO, Path.LINETO, Path.CURVE3, Path.CLOSEPOLY


def fill(
    canvas: Canvas, polygons: Floats, colour: ColorType, is_large: bool, zorder: float
) -> None:
    """Paint ``polygons`` (count, corners, 2) in one colour."""
    turned = np.where(signed_areas(polygons)[:, None, None] < 0, polygons[:, ::-1], polygons)
    closed = np.concatenate([turned, turned[:, :1]], axis=1)
    codes = [_MOVE, *[_LINE] * (polygons.shape[1] - 1), _CLOSE]
    look = {"facecolors": [colour], "linewidths": 0, "antialiaseds": False}
    _add(canvas, closed, codes, rasterized=is_large, zorder=zorder, **look)


def fill_body(
    canvas: Canvas, body: FlatMesh, colour: ColorType = FILL, chosen: Bools | None = None
) -> None:
    """Paint the triangles and quadrilaterals; only the ``chosen`` elements, if given."""
    for group in body.surfaces:
        tiles = whole_tiles(body, group)[slice(None) if chosen is None else chosen[group.rows]]
        fill(canvas, tiles, colour, body.is_large, zorder=0.5)


def draw_edges(canvas: Canvas, body: FlatMesh, colour: ColorType, alpha: float = 1.0) -> None:
    """Short sides get thin lines, so that a refined zone does not turn into a blot."""
    sides = body.sides[~body.sides.on_boundary]
    first, second = body.points[sides.nodes.T]
    widths = (_WIDTH_PER_LENGTH * norm(second - first) / canvas.point).clip(_THINNEST, _THICKEST)
    # Three widths to a doubling, so that a few paths hold all the sides.
    classes = np.round(3 * np.log2(_THICKEST / widths)).astype(np.int64)
    for each in np.flatnonzero(np.bincount(classes)):
        look = {"edgecolors": colour, "linewidths": _THICKEST / 2 ** (each / 3), "alpha": alpha}
        draw_sides(canvas, body.points, sides[classes == each], rasterized=body.is_large, **look)


def draw_outline(
    canvas: Canvas, body: FlatMesh, colour: ColorType = INK, width: float = 0.8, zorder: float = 2
) -> None:
    """The boundary, and the elements that have no area."""
    look: Look = {"edgecolors": colour, "linewidths": width, "zorder": zorder}
    draw_sides(canvas, body.points, body.boundary, **look)
    for group in body.others:
        ends = body.points[group.nodes]
        if group.type == "Line":
            middle = group.nodes[:, 2] if group.nodes.shape[1] > 2 else np.full(len(ends), -1)
            _draw_curves(
                canvas, body.points, group.nodes, middle, edgecolors=colour, linewidths=1.8
            )
        elif group.radii is None:
            canvas.ax.scatter(
                ends[:, 0, 0], ends[:, 0, 1], s=5, color=colour, linewidths=0, zorder=zorder
            )
        else:
            place: Look = {
                "units": "xy",
                "offsets": ends[:, 0],
                "offset_transform": canvas.ax.transData,
            }
            look |= {"facecolors": "none", "linewidths": width / 2}
            circles = EllipseCollection(2 * group.radii, 2 * group.radii, 0, **place, **look)
            canvas.ax.add_collection(circles, autolim=False)


def draw_sides(canvas: Canvas, points: Floats, sides: Sides, **look: Any) -> None:
    _draw_curves(canvas, points, sides.nodes, sides.middle, **look)


def _control_points(points: Floats, ends: Ints, middle: Ints) -> Floats:
    """(sides, 3, 2): Bezier control points, exact for GiD's linear and quadratic sides."""
    first, second = points[ends[:, 0]], points[ends[:, 1]]
    halfway = (first + second) / 2
    control = np.where(middle[:, None] < 0, halfway, 2 * points[middle] - halfway)
    return np.stack([first, control, second], axis=1)


def _draw_curves(canvas: Canvas, points: Floats, ends: Ints, middle: Ints, **look: Any) -> None:
    look = {"facecolors": "none", "zorder": 2, **look}
    _add(canvas, _control_points(points, ends, middle), [_MOVE, _CURVE, _CURVE], **look)


def _add(canvas: Canvas, shapes: Floats, codes: list[np.uint8], **look: Any) -> None:
    if len(shapes):
        path = Path(shapes.reshape(-1, 2), np.tile(codes, len(shapes)))
        path.should_simplify = False
        collection = PathCollection([path], snap=False, **look)
        collection.set_in_layout(False)
        canvas.ax.add_collection(collection, autolim=False)
