"""Filled contours of a field, on the undeformed or the deformed mesh."""

import math
from collections.abc import Iterator

import numpy as np

from gidcompat.model.arrays import Floats, norm
from gidcompat.model.errors import GidCompatError
from gidcompat.plot.drawing import colour_scales
from gidcompat.plot.drawing.canvas import INK, Canvas, Look
from gidcompat.plot.drawing.colour_bands import paint
from gidcompat.plot.drawing.edges_and_polygons import draw_edges, draw_outline
from gidcompat.plot.drawing.labels import format_number, format_point
from gidcompat.plot.options import PlotOptions
from gidcompat.plot.scenes.finite_peaks import extremes, singularities_of
from gidcompat.plot.scenes.flat_mesh import FlatMesh
from gidcompat.plot.scenes.result_quantities import PlotField, Quantity
from gidcompat.plot.scenes.sample_points import SamplePoints
from gidcompat.plot.scenes.scene import Scene
from gidcompat.plot.scenes.singular_zones import clear_of
from gidcompat.terminal.answer_digits import with_bar

SINGULAR = "singular, so this value means nothing"
_DRAWN_DISPLACEMENT = 0.08  # the largest, as a fraction of the body's extent
# Values near singular points are left off the scale if they widen it by more than this factor.
# Otherwise a point support would leave a whole beam in one or two colours.
_MAX_SINGULAR_RANGE = 1.5
_MAX_NODES_WITH_EDGES = 15_000  # nodes in view, beyond which edges would only darken the colours
_MARK_LOOK: Look = {"markersize": 5.5, "color": INK, "mec": "white", "mew": 0.7, "zorder": 4}
_MARKS = {1: ("^", "▲"), -1: ("v", "▼")}
_WORDS = {1: ("Largest", "Highest"), -1: ("Smallest", "Lowest")}


def draw_contours(
    canvas: Canvas, scene: Scene, field: PlotField, options: PlotOptions
) -> list[str]:
    """Return the caption's sentences, as every ``draw_`` function of a field does."""
    if options.magnify is None:
        canvas.frame(scene.body.bounds)
        return _draw_field(canvas, scene, scene.body, field, options)
    if not (shape := scene.find("deformed")):
        raise GidCompatError("there are no displacements to magnify", scene.mesh.path)
    return _on_deformed(canvas, scene, shape.quantity, field, options)


def draw_deformed(
    canvas: Canvas, scene: Scene, field: PlotField, options: PlotOptions
) -> list[str]:
    magnitude = PlotField(field.quantity, "magnitude")
    return _on_deformed(canvas, scene, field.quantity, magnitude, options)


def colour_scale(
    scene: Scene, field: PlotField, samples: SamplePoints, values: Floats, options: PlotOptions
) -> colour_scales.Scale:
    """The colour scale. If singular points would dominate it, it ends at the finite peaks."""
    known = ~np.isnan(values)
    if options.limits:
        return colour_scales.between(*options.limits, field.signed).over(values[known])
    shown, areas = values[known], samples.areas[known]
    if singular := singularities_of(scene, field):
        peaks = [
            each.finite.value
            for each in extremes(scene, field, samples.points, values)
            if each.finite
        ]
        finite = np.append(values[known & clear_of(samples.points, scene.body, singular)], peaks)
        if len(finite) and np.ptp(shown) > _MAX_SINGULAR_RANGE * np.ptp(finite) > 0:
            shown = finite
    # A run knows its singular points, and a thin layer may carry the most: such peaks are real.
    if scene.run or scene.own_results or (scene.solution and scene.solution.interfaces):
        areas = np.zeros_like(shown)
    return field.quantity.rule(shown, areas, field.signed).over(values[known])


def sampled(scene: Scene, body: FlatMesh, field: PlotField) -> tuple[SamplePoints, Floats]:
    """The field's sample points and its values there. It is an error if all are NaN."""
    samples = SamplePoints.of(body, field.quantity.layers)
    moved = field.is_polar and body is not scene.body
    at_rest = SamplePoints.of(scene.body, field.quantity.layers) if moved else samples
    values = field.values(samples.values, at_rest.points)
    if np.isnan(values).all():
        raise GidCompatError(f"{field.name!r} has no finite value on this mesh", scene.mesh.path)
    return samples, values


def _on_deformed(
    canvas: Canvas, scene: Scene, displacement: Quantity, field: PlotField, options: PlotOptions
) -> list[str]:
    shifts = displacement.columns(SamplePoints.of(scene.body, displacement.layers).values, "x", "y")
    largest = np.nan_to_num(norm(shifts)).max()
    factor = options.magnify
    if factor is None:
        factor = _round_factor(np.ptp(scene.body.bounds, axis=0).max(), largest)
    body = scene.body.moved(factor * shifts)
    corners = np.vstack([scene.body.bounds, body.bounds])
    canvas.frame(np.array([corners.min(axis=0), corners.max(axis=0)]))
    caption = _draw_field(canvas, scene, body, field, options)
    draw_outline(canvas, scene.body, "#8a949f", 0.7, zorder=0)
    if not largest:
        return ["Nothing moves in the plane.", *caption]
    magnified = f"Displacements \N{MULTIPLICATION SIGN} {format_number(factor)}"
    return [f"{magnified}; the outline at rest is grey.", *caption]


def _round_factor(extent: float, largest: float) -> float:
    """1, 2 or 5 times a power of ten. Displacements that are already visible get 1."""
    if not largest or _DRAWN_DISPLACEMENT * extent <= largest <= extent / 2:
        return 1.0
    wanted = _DRAWN_DISPLACEMENT * (extent or 1) / largest
    power = 10.0 ** math.floor(math.log10(wanted))
    return power * max(each for each in (1, 2, 5) if each * power <= wanted * (1 + 1e-9))


def _draw_field(
    canvas: Canvas, scene: Scene, body: FlatMesh, field: PlotField, options: PlotOptions
) -> list[str]:
    samples, values = sampled(scene, body, field)
    at_rest = samples if body is scene.body else SamplePoints.of(scene.body, field.quantity.layers)
    scale = colour_scale(scene, field, at_rest, values, options)
    partial = paint(canvas, body, samples, values, scale)
    if options.edges or (
        options.edges is None and canvas.in_view(body.points).sum() <= _MAX_NODES_WITH_EDGES
    ):
        draw_edges(canvas, body, "black", alpha=0.5)
    draw_outline(canvas, body)
    canvas.colour_bar(scale, field.legend)
    peaks = []
    for sign, at, sentence in _marks(scene, field, at_rest.points, values):
        moved = (samples.points - at_rest.points)[norm(at_rest.points - at).argmin()]
        canvas.ax.plot(*(at + moved), _MARKS[sign][0], **_MARK_LOOK)
        peaks.append(f"{_MARKS[sign][1]} {sentence}")
    return [
        *field.remarks,
        *(peaks or [f"Uniform: {format_number(np.nanmax(values), 6)}."]),
        cut_off_remark(scale),
        "Grey: no value." * partial,
        "An element shows the mean of its Gauss points." * samples.averaged,
    ]


def cut_off_remark(scale: colour_scales.Scale) -> str:
    """Tell the reader of any values off the scale."""
    ends = [f"below {format_number(scale.levels[0], 6)} is cyan"] * scale.below
    ends += [f"above {format_number(scale.levels[-1], 6)} is magenta"] * scale.above
    return f"The scale is cut off: {'; '.join(ends)}." if ends else ""


def _marks(
    scene: Scene, field: PlotField, points: Floats, values: Floats
) -> Iterator[tuple[int, Floats, str]]:
    """Yield (sign, place, sentence). After a singular extreme comes the finite peak."""
    if colour_scales.is_uniform(np.nanmin(values), np.nanmax(values)):
        return
    for extreme in extremes(scene, field, points, values):
        word, finite_word = _WORDS[extreme.sign]
        at, peak = points[extreme.row], extreme.finite
        text = (
            f"{word} {format_number(values[extreme.row])} at {format_point(at, scene.body.bounds)}"
        )
        if not extreme.is_singular:
            yield extreme.sign, at, f"{text}."
        elif peak is None:
            yield extreme.sign, at, f"{text}: {SINGULAR}. There is no finite peak."
        else:
            yield extreme.sign, at, f"{text}: {SINGULAR}."
            value = (
                with_bar(peak.value, peak.error, "±") if peak.error else format_number(peak.value)
            )
            where = format_point(peak.at, scene.body.bounds)
            yield extreme.sign, peak.at, f"{finite_word} finite peak {value} at {where}."
