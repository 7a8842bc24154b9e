"""The curves of a drawing's entities, and which of them belong to the part."""

import re
from collections.abc import Collection, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from gidcompat.formats.drawing.faces import OUTSIDE, Faces
from gidcompat.formats.drawing.joining.fit_ends import end_points, is_closed
from gidcompat.formats.drawing.joining.near_misses import LOOSE_END
from gidcompat.formats.drawing.joining.network import Network
from gidcompat.formats.drawing.joining.proximity import around, first_at_place, overlapping
from gidcompat.formats.drawing.sketch import Label, Stroke
from gidcompat.model.arrays import extents
from gidcompat.model.curves.curve_shapes import Line, Point, Shape
from gidcompat.model.disjoint_groups import group_numbers
from gidcompat.model.geometry import Part

_FRAME_LAYER = re.compile(r"frame|border|sheet|rahmen|marco|cadre", re.I)
# Long side over short side: ISO sheets, A4 and A3 within their margins, and US sheets.
_SHEETS = np.array([2**0.5, 277 / 190, 277 / 180, 390 / 277, 400 / 277, 11 / 8.5, 17 / 11])
_LIKE_A_SHEET = 2e-3


class Figure(NamedTuple):
    """One entity."""

    shapes: Sequence[Shape]  # end to end
    layer: str
    label: Label
    aside: str = ""  # why it seems to be no outline


def joined(
    figures: Sequence[Figure],
    tolerance: float | None,
    open_layers: Collection[str] = (),
    points: Sequence[Point] = (),
) -> tuple[Network, list[Part]]:
    """The figures as edges, cut also at ``points``, and the edges along each figure."""
    strokes = []
    for number, (shapes, layer, label, _) in enumerate(figures):
        outlines = frozenset([f"figure {number}"] if is_closed(shapes) else [])
        strokes += [Stroke(shape, label, outlines, layer in open_layers) for shape in shapes]
    network = Network(strokes, tolerance)
    network.add_points(points)
    spans = pairwise(accumulate((len(figure.shapes) for figure in figures), initial=0))
    return network, [network.part(range(*span)) for span in spans]


def with_closing_lines(figures: Sequence[Figure]) -> list[Figure]:
    """A dashed line or an axis counts after all if it runs from one loose end to another."""
    aside = np.array([bool(figure.aside) for figure in figures])
    if aside.all() or not aside.any():
        return list(figures)
    ends = np.array([[end_points(f.shapes[0])[0], end_points(f.shapes[-1])[1]] for f in figures])
    firm = ends[~aside].reshape(-1, 2)
    reach = LOOSE_END * np.ptp(firm, axis=0).max()
    place = first_at_place(firm, reach)
    loose = firm[np.bincount(place)[place] == 1]
    meets = np.zeros(2 * len(figures), dtype=bool)
    meets[[end for end, _ in overlapping(around(ends.reshape(-1, 2), reach), around(loose, 0))]] = (
        True
    )
    closing = meets[::2] & meets[1::2]
    return [
        f._replace(aside="") if closes else f for f, closes in zip(figures, closing, strict=True)
    ]


def sheet_frame(
    figures: Sequence[Figure], texts: Sequence[Point], wanted: Collection[str]
) -> set[int]:
    """The figures of a rectangle round the drawing that is no part of it, with its title block.

    A plate with holes looks much the same, so it takes several signs to make a frame.
    """
    if not texts and not any(_FRAME_LAYER.search(figure.layer) for figure in figures):
        return set()
    network, parts = joined(figures, 0)
    points, edges = network.points, network.edges
    if not edges:
        return set()
    drawing = group_numbers(len(points), [(edge.start, edge.end) for edge in edges])
    outer = drawing[points.sum(axis=1).argmin()]
    own = {
        n for n, p in enumerate(parts) if p.curves and drawing[edges[p.curves[0]].start] == outer
    }
    own_edges = {edge for n in own for edge in parts[n].curves}
    inner_edges = set(range(len(edges))) - own_edges
    layers = {figures[n].layer for n in own}
    faces, size = Faces(points, edges), extents(points)
    within = faces.enclosed(own_edges)
    is_rectangle = np.isclose(faces.areas[within].sum(), size.prod(), rtol=1e-6, atol=0)
    if not (inner_edges and within.any() and is_rectangle) or layers & set(wanted):
        return set()
    like_a_sheet = np.abs(size.max() / size.min() / _SHEETS - 1).min() < _LIKE_A_SHEET
    has_text = (faces.locate(np.array(texts).reshape(-1, 2)) != OUTSIDE).any()
    has_title_block = (faces.depths(own_edges) > 0).sum() > faces.enclosed(inner_edges).sum() + 1
    part_has_holes = faces.depths(inner_edges).max() > 1
    if any(_FRAME_LAYER.search(layer) for layer in layers):
        has_corners = any(isinstance(edges[edge].shape, Line) for edge in inner_edges)
        return own if has_corners or like_a_sheet or part_has_holes else set()
    return own if has_text and like_a_sheet and (has_title_block or part_has_holes) else set()
