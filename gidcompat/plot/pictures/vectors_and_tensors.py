"""Vectors as arrows, and tensors as crosses along their principal directions."""

import math

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from gidcompat.model.arrays import Floats, Ints, norm, turn_left
from gidcompat.plot.drawing.canvas import FAINT, INK, POINTS_PER_INCH, Canvas, Look
from gidcompat.plot.drawing.colour_scales import range_without_spikes
from gidcompat.plot.drawing.edges_and_polygons import draw_outline, fill_body
from gidcompat.plot.drawing.labels import format_number
from gidcompat.plot.drawing.symbol_spacing import one_per_square
from gidcompat.plot.options import PlotOptions
from gidcompat.plot.pictures.contours import (
    SINGULAR,
    colour_scale,
    cut_off_remark,
    sampled,
)
from gidcompat.plot.scenes.finite_peaks import singularities_of
from gidcompat.plot.scenes.result_quantities import PlotField, principals
from gidcompat.plot.scenes.sample_points import SamplePoints, at_centres
from gidcompat.plot.scenes.scene import Scene
from gidcompat.plot.scenes.singular_zones import singularity_at

_ARROW_GAP, _CROSS_GAP, _LONGEST = 14, 11, 36  # points
_LENGTH_PER_GAP = 1.15  # the longest symbol, over the distance between symbols
_MARGIN_USED = 0.9  # fraction of the margin that a symbol may use, so that none is clipped
_SIGNS = ((1, "#c0392b", "tension"), (-1, "#1f5fa8", "compression"))


def arrow_look(width: float) -> Look:
    """For ``quiver``: lengths in the model's units, and a shaft ``width`` points wide."""
    shaft = {"units": "inches", "width": width / POINTS_PER_INCH, "minlength": 0}
    head = {"headwidth": 4, "headlength": 5, "headaxislength": 4.5}
    return {"angles": "xy", "scale_units": "xy", "scale": 1, "zorder": 3, **shaft, **head}


def draw_arrows(canvas: Canvas, scene: Scene, field: PlotField, options: PlotOptions) -> list[str]:
    magnitude = PlotField(field.quantity, "magnitude")
    samples, values = sampled(scene, scene.body, magnitude)
    vectors = field.quantity.columns(samples.values, "x", "y")
    room = _backdrop(canvas, scene, margin=0.08)
    sizes = norm(vectors)
    chosen, longest, full = _thinned(canvas, samples, sizes, _ARROW_GAP)
    longest = min(longest, _MARGIN_USED * room)
    rule = "Lengths are in proportion"
    remarks = _remarks(canvas, scene, field, samples.points, sizes, len(chosen), rule, full)
    scale = colour_scale(scene, magnitude, samples, values, options)
    colours = INK if canvas.overlay else scale.palette[scale.bands(values[chosen])]
    if len(chosen):
        look: Look = arrow_look(1.1) | {"color": colours, "edgecolor": INK, "linewidth": 0.15}
        arrows = vectors[chosen] * longest / np.maximum(sizes[chosen], full)[:, None]
        canvas.ax.quiver(*samples.points[chosen].T, *arrows.T, **look)
    if canvas.overlay:
        return remarks
    canvas.colour_bar(scale, magnitude.legend)
    return [*remarks, cut_off_remark(scale)]


def draw_directions(
    canvas: Canvas, scene: Scene, field: PlotField, options: PlotOptions
) -> list[str]:
    samples, _ = sampled(scene, scene.body, PlotField(field.quantity, "principal-1"))
    if field.quantity.on_nodes and scene.body.surfaces:  # on the outline they would not show
        samples = SamplePoints.of(scene.body, [at_centres(scene.body, field.quantity.layers[0])])
    greater, lesser, angle = principals(field.quantity, samples.values)
    room = _backdrop(canvas, scene, margin=0.04)
    sizes = np.maximum(np.abs(greater), np.abs(lesser))
    chosen, longest, full = _thinned(canvas, samples, sizes, _CROSS_GAP)
    longest = min(longest, 2 * _MARGIN_USED * room)
    along = np.column_stack([np.cos(angle[chosen]), np.sin(angle[chosen])])
    shares = np.concatenate(
        [each[chosen] / sizes[chosen].clip(min=full) for each in (greater, lesser)]
    )
    values = longest * np.sign(shares) * np.sqrt(np.abs(shares))  # so that lesser stresses show too
    halves = np.vstack([along, turn_left(along)]) * values[:, None] / 2
    centres = np.tile(samples.points[chosen], (2, 1))
    strokes, handles = np.stack([centres - halves, centres + halves], axis=1), []
    for sign, colour, word in _SIGNS:
        lines = LineCollection(list(strokes[sign * values > 0]), colors=colour, linewidths=0.9)
        canvas.ax.add_collection(lines, autolim=False).set_zorder(3)
        label = word if field.quantity.role == "stress" else "positive" if sign > 0 else "negative"
        handles.append(Line2D([], [], color=colour, label=label))
    canvas.legend(handles)
    rule = "Lengths grow as the square root of the value"
    return _remarks(canvas, scene, field, samples.points, sizes, len(chosen), rule, full)


def _backdrop(canvas: Canvas, scene: Scene, margin: float) -> float:
    """Draw the body in grey, and return the margin around it in the model's units."""
    canvas.frame(scene.body.bounds, margin)
    if not canvas.overlay:
        fill_body(canvas, scene.body)
        draw_outline(canvas, scene.body, FAINT)
    return margin * float(np.ptp(scene.body.bounds, axis=0).max() or 1)


def _thinned(
    canvas: Canvas, samples: SamplePoints, sizes: Floats, gap: float
) -> tuple[Ints, float, float]:
    """The rows to draw, the longest symbol's length, and the magnitude that it stands for."""
    seen = np.flatnonzero((sizes > 0) & canvas.in_view(samples.points))
    if not len(seen):
        return seen, 0, 0
    chosen = seen[one_per_square(samples.points[seen], gap * canvas.point)]
    room = (
        math.sqrt(samples.areas[canvas.in_view(samples.points)].sum() / len(chosen)) / canvas.point
    )
    longest = min(_LENGTH_PER_GAP * max(room, gap), _LONGEST) * canvas.point
    full = min(range_without_spikes(sizes[seen], samples.areas[seen])[1], sizes[chosen].max())
    return chosen, longest, full


def _remarks(
    canvas: Canvas,
    scene: Scene,
    field: PlotField,
    points: Floats,
    sizes: Floats,
    drawn: int,
    rule: str,
    full: float,
) -> list[str]:
    """The caption for ``drawn`` symbols, whose lengths follow ``rule`` up to magnitude ``full``."""
    seen = np.flatnonzero((sizes > 0) & canvas.in_view(points))
    if not len(seen):
        return ["It is zero in the plane, all over the view."]
    peak = seen[sizes[seen].argmax()]
    largest = f"The largest in view is {format_number(sizes[peak], 4)}"
    if singularity_at(points[peak], scene.body, singularities_of(scene, field)):
        last = f"{largest}: {SINGULAR}."
    else:
        last = f"{largest}." * (format_number(sizes[peak], 4) != format_number(full, 4))
    thinned = f"{drawn} of {len(seen)} are drawn." * (drawn < len(seen))
    return [f"{rule}, up to {format_number(full, 4)}.", thinned, last]
