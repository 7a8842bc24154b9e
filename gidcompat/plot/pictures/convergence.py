"""The error of an adaptive run against the size of its meshes."""

import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from gidcompat.model.results.adaptation import Adaptation, Cycle
from gidcompat.plot.drawing.canvas import FAINT, SMALL, Canvas, Look

_BOX = (5.6, 3.8)  # inches
_CYCLES, _TOLERANCE = "#1f5fa8", "#c0392b"
_LABEL_WIDTH = 0.025  # fraction of the axis: cycles closer than this share a label
_AXIS_MARGIN = 1.6  # the factor by which the axes reach beyond the cycles


def draw_convergence(canvas: Canvas, run: Adaptation) -> list[str]:
    """On optimal meshes of degree p, the error falls as the element count to the power -p/2."""
    ax, best = canvas.ax, run.best
    by_bars = run.accuracy is not None

    def error_of(cycle: Cycle) -> float:
        return (cycle.widest_bar or 0) if by_bars else cycle.error_percent

    goal = run.accuracy or run.eta
    if canvas.own:
        canvas.resize(_BOX)
    cycles = [cycle for cycle in run.cycles if error_of(cycle) > 0]  # a log axis has no 0
    counts = [cycle.elements for cycle in run.cycles]
    errors = [goal, *map(error_of, cycles)]
    ends = np.array([min(counts) / _AXIS_MARGIN, max(counts) * _AXIS_MARGIN])
    ax.set(
        xscale="log",
        yscale="log",
        xlim=ends,
        ylim=(min(errors) / _AXIS_MARGIN, max(errors) * _AXIS_MARGIN),
    )
    look: Look = {
        "color": _CYCLES,
        "markersize": 5,
        "zorder": 3,
        "label": f"{'widest bar' if by_bars else 'estimated error'}, by cycle",
    }
    handles = ax.plot([cycle.elements for cycle in cycles], errors[1:], "o-", **look)
    for group in _close_together(cycles, float(ends[1] / ends[0])):
        point, numbers = (group[0].elements, error_of(group[0])), (c.number for c in group)
        label = ", ".join(map(str, sorted(numbers)))
        ax.annotate(label, point, (5, 5), textcoords="offset points", size=SMALL)
    if best.error_percent and not by_bars:
        slope = -best.mesh.degree / 2
        ideal = best.error_percent * (ends / best.elements) ** slope
        label = f"ideal slope, \N{MINUS SIGN}{-slope:g}"
        handles += ax.plot(ends, ideal, "--", color=FAINT, linewidth=1, label=label)
    label = f"{'accuracy' if by_bars else 'tolerance'}, {goal:g} %"
    handles.append(ax.axhline(goal, color=_TOLERANCE, linewidth=1, label=label))
    _label_axes(canvas, "widest error bar, %" if by_bars else "error in the energy norm, %")
    canvas.legend(handles, inside=True)
    exact = [str(cycle.number) for cycle in run.cycles if cycle not in cycles]
    lacking = "No answer has an error bar" if by_bars else "The estimated error is 0"
    return [f"{lacking} in cycle {', '.join(exact)}." * bool(exact)]


def _close_together(cycles: list[Cycle], span: float) -> list[list[Cycle]]:
    """Group cycles whose labels would overlap. ``span`` is the ratio of the axis's ends."""
    groups: list[list[Cycle]] = []
    for cycle in sorted(cycles, key=lambda cycle: cycle.elements):
        if groups and cycle.elements < groups[-1][0].elements * span**_LABEL_WIDTH:
            groups[-1].append(cycle)
        else:
            groups.append([cycle])
    return groups


def _label_axes(canvas: Canvas, label: str) -> None:
    for axis in (canvas.ax.xaxis, canvas.ax.yaxis):
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
        axis.set_major_formatter(StrMethodFormatter("{x:.7g}"))
        axis.set_minor_formatter(NullFormatter())
    canvas.graph_axes("elements", label)
