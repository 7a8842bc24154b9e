"""The stress or the flux along a section."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from gidcompat.model.answer_places import answer_places
from gidcompat.model.arrays import Floats
from gidcompat.model.materials import material_name
from gidcompat.model.section_profile import SectionProfile
from gidcompat.plot.drawing.canvas import FAINT, INK, Canvas
from gidcompat.plot.drawing.labels import format_point, format_range, one_line
from gidcompat.plot.scenes.scene import Scene
from gidcompat.solver.section_profiles import section_profiles
from gidcompat.terminal.answer_digits import with_bar

_BOX = (5.6, 3.2)  # inches
_COLOURS = ("#1f5fa8", "#d0781c")
_GAP = 1e-9  # of the line's length: pieces farther apart have a hole between them


def draw_section(canvas: Canvas, scene: Scene, name: str) -> list[str]:
    """Return the caption's sentences."""
    assert scene.solution is not None
    ax, model, case = canvas.ax, scene.solution.model, int(scene.step) - 1
    (profile,) = section_profiles(scene.solution, [name])
    if canvas.own:
        canvas.resize(_BOX)
    ax.axhline(0, color=FAINT, linewidth=0.6)
    distances, handles = _joined(profile, profile.distances), []
    for (label, values), colour in zip(profile.on_cut.items(), _COLOURS, strict=False):
        line = _joined(profile, values[case])
        handles += ax.plot(distances, line, color=colour, label=label.replace("_", " "))
        ax.fill_between(distances, line, color=colour, alpha=0.12, linewidth=0)
    for piece in np.flatnonzero(np.diff(profile.materials)) + 1:
        ax.axvline(profile.distances[piece, 0], color=INK, linewidth=0.5, linestyle=":")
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


def _joined(profile: SectionProfile, values: Floats) -> Floats:
    """One line, broken by NaN at each hole."""
    starts, ends = profile.distances[:, 0], profile.distances[:, -1]
    after_holes = np.flatnonzero(starts[1:] - ends[:-1] > _GAP * ends[-1]) + 1
    return np.insert(values.ravel(), after_holes * values.shape[1], np.nan)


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
