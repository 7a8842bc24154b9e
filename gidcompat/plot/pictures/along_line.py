"""A graph of a field along a line, with the exact solution over it."""

from collections.abc import Iterator

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.errors import GidCompatError
from gidcompat.plot.drawing.canvas import INK, Canvas, Look
from gidcompat.plot.drawing.labels import format_number, format_point, format_range, one_line
from gidcompat.plot.pictures.contours import SINGULAR
from gidcompat.plot.scenes.finite_peaks import singularities_of
from gidcompat.plot.scenes.line_samples import LineSamples
from gidcompat.plot.scenes.result_quantities import PlotField
from gidcompat.plot.scenes.scene import Scene
from gidcompat.plot.scenes.singular_zones import singularity_at

GRAPH_BOX = (5.6, 3.2)  # inches
COLOURS = ("#1f5fa8", "#d0781c", "#2e8b57", "#8e44ad")
EXACT_LOOK: Look = {"color": INK, "linewidth": 1, "linestyle": (0, (4, 3)), "zorder": 3}
_EXACT = "exact"
_GAP = 1e-9  # of the line's length: pieces farther apart have a hole between them


def draw_along(
    canvas: Canvas, scene: Scene, field: PlotField, line: tuple[Point, Point]
) -> list[str]:
    """Return the caption's sentences. A graph that is on the axes already is added to."""
    ax, samples = canvas.ax, LineSamples.of(scene, line)
    values, exact, distances = samples.computed(field), samples.exact(field), samples.distances
    if np.isnan(values).all():
        raise GidCompatError(f"{field.name!r} has no finite value on this line", scene.mesh.path)
    if canvas.own:
        canvas.resize(GRAPH_BOX)
    earlier = [each for each in ax.lines if not str(each.get_label()).startswith(("_", _EXACT))]
    across, title = joined(distances, distances), one_line(field.legend)
    colour = COLOURS[len(earlier) % len(COLOURS)]
    handles = earlier + ax.plot(across, joined(distances, values), color=colour, label=title)
    if exact is not None:
        handles += ax.plot(across, joined(distances, exact), label=_EXACT, **EXACT_LOOK)
    mark_interfaces(canvas, distances, samples.materials)
    canvas.graph_axes("distance along the line", "" if earlier else title)
    ax.yaxis.label.set_parse_math(False)
    canvas.legend(handles * (len(handles) > 1), inside=True, corner="best")
    start, end = (format_point(np.array(at, float), scene.body.bounds) for at in line)
    return [
        f"From {start} to {end}." * (not earlier),
        *(field.remarks if not earlier else ()),
        f"{one_line(field.title)}: {format_range(values[~np.isnan(values)])}.",
        *_singular_extremes(samples, field, values),
        *(_no_exact(scene) if exact is None else _difference(samples, values, exact)),
    ]


def mark_line(canvas: Canvas, line: tuple[Point, Point]) -> str:
    """Show on a picture of the body where the line lies."""
    look: Look = {"color": COLOURS[0], "marker": "o", "markevery": [0], "markersize": 5}
    canvas.ax.plot(*np.transpose(line), scalex=False, scaley=False, zorder=5, **look)
    return "The graphs follow the blue line, from its dot."


def mark_interfaces(canvas: Canvas, distances: Floats, materials: Ints) -> None:
    for piece in np.flatnonzero(np.diff(materials)) + 1:
        canvas.ax.axvline(distances[piece, 0], color=INK, linewidth=0.5, linestyle=":")


def joined(distances: Floats, values: Floats) -> Floats:
    """``values`` (pieces, samples) as one line, broken by NaN at each hole."""
    starts, ends = distances[:, 0], distances[:, -1]
    after_holes = np.flatnonzero(starts[1:] - ends[:-1] > _GAP * ends[-1]) + 1
    return np.insert(values.ravel(), after_holes * values.shape[1], np.nan)


def _singular_extremes(samples: LineSamples, field: PlotField, values: Floats) -> Iterator[str]:
    scene, row = samples.scene, np.nanargmax(np.abs(values))
    at = samples.points.reshape(-1, 2)[row]
    if singularity_at(at, scene.body, singularities_of(scene, field)):
        where = format_point(at, scene.body.bounds)
        yield f"{format_number(values.flat[row], 4)} at {where}: {SINGULAR}."


def _no_exact(scene: Scene) -> Iterator[str]:
    if (model := scene.exact_from or scene.model) and model.exact:
        words = model.analysis_type.unknown_word, model.analysis_type.stress_word
        yield f"The exact solution gives only the {' and the '.join(words)} of load case 1."


def _difference(samples: LineSamples, values: Floats, exact: Floats) -> Iterator[str]:
    points, bounds = samples.points.reshape(-1, 2), samples.scene.body.bounds
    if (lacking := np.isnan(exact)).any():
        yield f"The exact value is not finite at {format_point(points[lacking.argmax()], bounds)}."
    if not np.isnan(errors := np.abs(values - exact)).all():
        row = np.nanargmax(errors)
        size, where = format_number(errors.flat[row], 3), format_point(points[row], bounds)
        yield f"Largest difference from the exact value: {size} at {where}."
