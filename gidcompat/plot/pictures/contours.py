"""A field in colours, on the body as it stands or as it deforms."""

import math
from collections.abc import Iterator

import numpy as np

from gidcompat.model.adaptation import Singularity
from gidcompat.model.arrays import Floats, norm
from gidcompat.model.errors import GidCompatError
from gidcompat.plot.drawing import colour_scales
from gidcompat.plot.drawing.canvas import INK, Canvas, Look
from gidcompat.plot.drawing.colour_bands import paint
from gidcompat.plot.drawing.edges_and_polygons import draw_edges, draw_outline
from gidcompat.plot.drawing.labels import figure, place
from gidcompat.plot.options import Request
from gidcompat.plot.scenes.flat_mesh import Body
from gidcompat.plot.scenes.result_quantities import Choice, Quantity
from gidcompat.plot.scenes.sample_points import Sites
from gidcompat.plot.scenes.scene import Scene
from gidcompat.plot.scenes.singular_zones import clear_of, clearance, singularity_at

SINGULAR = "singular, so this value means nothing"
_VISIBLE = 0.08  # of the body's extent: about the largest displacement drawn
_SWAMPING = 1.5  # the whole range over that of the body away from its singular points
_LEGIBLE = 15_000  # nodes in view, beyond which edges would only darken the colours
_MARK_LOOK: Look = {"markersize": 5.5, "color": INK, "mec": "white", "mew": 0.7, "zorder": 4}
_MARKS = {"Largest": ("^", "▲"), "Smallest": ("v", "▼")}


def draw_contours(canvas: Canvas, scene: Scene, choice: Choice, request: Request) -> list[str]:
    """Return the caption, as do the other pictures."""
    if request.magnify is None:
        canvas.frame(scene.body.bounds)
        return _colour(canvas, scene, scene.body, choice, request)
    if not (shape := scene.find("deformed")):
        raise GidCompatError("there are no displacements to magnify", scene.mesh.path)
    return _on_deformed(canvas, scene, shape.quantity, choice, request)


def draw_deformed(canvas: Canvas, scene: Scene, choice: Choice, request: Request) -> list[str]:
    magnitude = Choice(choice.quantity, "magnitude")
    return _on_deformed(canvas, scene, choice.quantity, magnitude, request)


def scale_for(
    scene: Scene, choice: Choice, sites: Sites, values: Floats, request: Request
) -> colour_scales.Scale:
    """What lies near a singular point does not set the scale, if it would take much of it."""
    known = ~np.isnan(values)
    if request.limits:
        return colour_scales.between(*request.limits, choice.signed).over(values[known])
    clear = known & clear_of(sites.points, scene.body, spoiling(scene, choice))
    swamped = clear.any() and np.ptp(values[known]) > _SWAMPING * np.ptp(values[clear]) > 0
    ruling = clear if swamped else known
    # A run knows its singular points: any other peak is real, however small its area.
    areas = np.zeros_like(sites.areas) if scene.run else sites.areas
    return choice.quantity.rule(values[ruling], areas[ruling], choice.signed).over(values[known])


def spoiling(scene: Scene, choice: Choice) -> list[Singularity]:
    """The points at which this field is infinite."""
    return scene.singularities if choice.quantity.name in ("stress", "flux") else []


def sampled(scene: Scene, body: Body, choice: Choice) -> tuple[Sites, Floats]:
    """The choice's sites, and its values there, of which at least one is a number."""
    sites = Sites.of(body, choice.quantity.layers)
    values = choice.values(sites.values)
    if np.isnan(values).all():
        raise GidCompatError(f"{choice.name!r} has no finite value on this mesh", scene.mesh.path)
    return sites, values


def _on_deformed(
    canvas: Canvas, scene: Scene, displacement: Quantity, choice: Choice, request: Request
) -> list[str]:
    shifts = displacement.columns(Sites.of(scene.body, displacement.layers).values, "x", "y")
    largest = np.nan_to_num(norm(shifts)).max()
    factor = request.magnify
    if factor is None:
        factor = _round_factor(np.ptp(scene.body.bounds, axis=0).max(), largest)
    body = scene.body.moved(factor * shifts)
    corners = np.vstack([scene.body.bounds, body.bounds])
    canvas.frame(np.array([corners.min(axis=0), corners.max(axis=0)]))
    caption = _colour(canvas, scene, body, choice, request)
    draw_outline(canvas, scene.body, "#8a949f", 0.7, zorder=0)
    if not largest:
        return ["Nothing moves in the plane.", *caption]
    return [
        f"Displacements \N{MULTIPLICATION SIGN} {figure(factor)}; the outline at rest is grey.",
        *caption,
    ]


def _round_factor(extent: float, largest: float) -> float:
    """1, 2 or 5 times a power of ten. Displacements that can be seen are left as they are."""
    if not largest or _VISIBLE * extent <= largest <= extent / 2:
        return 1.0
    wanted = _VISIBLE * (extent or 1) / largest
    power = 10.0 ** math.floor(math.log10(wanted))
    return power * max(each for each in (1, 2, 5) if each * power <= wanted * (1 + 1e-9))


def _colour(
    canvas: Canvas, scene: Scene, body: Body, choice: Choice, request: Request
) -> list[str]:
    sites, values = sampled(scene, body, choice)
    at_rest = sites if body is scene.body else Sites.of(scene.body, choice.quantity.layers)
    scale = scale_for(scene, choice, at_rest, values, request)
    partial = paint(canvas, body, sites, values, scale)
    if request.edges or (request.edges is None and canvas.sees(body.points).sum() <= _LEGIBLE):
        draw_edges(canvas, body, "black", alpha=0.5)
    draw_outline(canvas, body)
    canvas.colour_bar(scale, choice.legend)
    peaks = []
    for word, site, sentence in _extremes(scene, choice, at_rest.points, values):
        canvas.ax.plot(*sites.points[site], _MARKS[word][0], **_MARK_LOOK)
        peaks.append(f"{_MARKS[word][1]} {sentence}")
    return [
        *choice.remarks,
        *(peaks or [f"Uniform: {figure(np.nanmax(values), 6)}."]),
        cut_off(scale),
        "Grey: no value." * partial,
        "An element shows the mean of its Gauss points." * sites.averaged,
    ]


def cut_off(scale: colour_scales.Scale) -> str:
    """Tell the reader of any values off the scale."""
    ends = [f"below {figure(scale.levels[0], 6)} is cyan"] * scale.below
    ends += [f"above {figure(scale.levels[-1], 6)} is magenta"] * scale.above
    return f"The scale is cut off: {'; '.join(ends)}." if ends else ""


def _extremes(
    scene: Scene, choice: Choice, points: Floats, values: Floats
) -> Iterator[tuple[str, int, str]]:
    """Each one's word, site and sentence. A singular one is followed by the extreme elsewhere."""
    if colour_scales.is_uniform(np.nanmin(values), np.nanmax(values)):
        return
    body, singular = scene.body, spoiling(scene, choice)

    def extreme(among: Floats) -> tuple[int, str]:
        site = int(np.nanargmax(among))
        return site, f"{figure(values[site])} at {place(points[site], body.bounds)}"

    ends = {"Largest": values} | ({} if choice.is_size else {"Smallest": -values})
    for word, ranks in ends.items():
        site, text = extreme(ranks)
        if not singularity_at(points[site], body, singular):
            yield word, site, f"{word} {text}."
            continue
        yield word, site, f"{word} {text}: {SINGULAR}."
        elsewhere = np.where(clear_of(points, body, singular), ranks, np.nan)
        if not np.isnan(elsewhere).all():
            (site, text), radius = extreme(elsewhere), figure(clearance(body, singular))
            yield word, site, f"{word} beyond {radius} of any singular point: {text}."
