"""The stress or the flux along a section."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib.lines import Line2D

from gidcompat.model.arrays import Floats
from gidcompat.model.materials import material_name
from gidcompat.model.results.answer_places import answer_places
from gidcompat.plot.drawing.canvas import FAINT, Canvas
from gidcompat.plot.drawing.labels import format_point, format_range, one_line
from gidcompat.plot.pictures.along_line import (
    COLOURS,
    EXACT_LOOK,
    GRAPH_BOX,
    joined,
    mark_interfaces,
)
from gidcompat.plot.scenes.line_samples import LineSamples
from gidcompat.plot.scenes.scene import Scene
from gidcompat.solver.section_profiles import on_cut, section_profiles
from gidcompat.terminal.answer_digits import with_bar


def draw_section(canvas: Canvas, scene: Scene, name: str) -> list[str]:
    """Return the caption's sentences."""
    assert scene.solution is not None
    ax, model, case = canvas.ax, scene.solution.model, int(scene.step) - 1
    (profile,) = section_profiles(scene.solution, [name])
    if canvas.own:
        canvas.resize(GRAPH_BOX)
    ax.axhline(0, color=FAINT, linewidth=0.6)
    distances, handles = joined(profile.distances, profile.distances), []
    for (label, values), colour in zip(profile.on_cut.items(), COLOURS, strict=False):
        line = joined(profile.distances, values[case])
        handles += ax.plot(distances, line, color=colour, label=label.replace("_", " "))
        ax.fill_between(distances, line, color=colour, alpha=0.12, linewidth=0)
    handles += _draw_exact(canvas, scene, name)
    mark_interfaces(canvas, profile.distances, profile.materials)
    canvas.graph_axes("distance along the section", model.analysis_type.stress_word)
    canvas.legend(handles, inside=True, corner="best")
    start, end = (format_point(np.array(at), scene.body.bounds) for at in model.sections[name])
    passed = profile.materials[np.diff(profile.materials, prepend=-1) != 0]
    names = ", ".join(one_line(material_name(model.materials[each])) for each in passed)
    return [
        f"From {start} to {end}" + f", through {names}" * (len(passed) > 1) + ".",
        *_totals(scene, name),
        *_ranges({label: values[case] for label, values in profile.on_cut.items()}),
    ]


def _draw_exact(canvas: Canvas, scene: Scene, name: str) -> list[Line2D]:
    """Return the one line that stands for all in the legend."""
    if not (model := scene.exact_model) or name not in model.sections:
        return []
    samples = LineSamples.of(scene, model.sections[name])
    curves = on_cut(model.analysis_type, samples.cut, samples.exact_tables()[1]).values()
    across, *up = (joined(samples.distances, each) for each in (samples.distances, *curves))
    return canvas.ax.plot(across, np.transpose(up), label="exact", **EXACT_LOOK)[:1]


def _totals(scene: Scene, name: str) -> list[str]:
    assert scene.model is not None
    return [
        ", ".join(
            f"{quantity} = {with_bar(each.value, each.error, '±')}"
            for quantity, each in place.answers.items()
        )
        + "".join(f": {each.remark}" for each in list(place.answers.values())[:1] if each.remark)
        + "."
        for place in answer_places(scene.answers, scene.model)
        if (place.role, place.name) == ("section", name)
    ]


def _ranges(curves: Mapping[str, Floats]) -> Iterator[str]:
    """To four digits of the largest value of all."""
    largest = max(np.abs(values).max() for values in curves.values())
    decimals = 3 - math.floor(math.log10(largest or 1))
    for label, values in curves.items():
        yield f"{label.replace('_', ' ').capitalize()}: {format_range(values.round(decimals))}."
