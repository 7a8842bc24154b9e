"""The potential energy of a refinement study against the size of its meshes."""

from matplotlib.ticker import NullLocator

from gidcompat.adapt.uniform.convergence_study import ConvergenceStudy
from gidcompat.plot.drawing.canvas import FAINT, Canvas
from gidcompat.plot.drawing.labels import one_line
from gidcompat.plot.drawing.panel_layout import Sheet, house_style

_BOX = (5.6, 3.8)  # inches
_COLOUR = "#1f5fa8"


def energy_picture(study: ConvergenceStudy, heading: str, format: str) -> bytes:
    """The bytes of a picture file."""
    with house_style(warn_of_glyphs=format != "svg"):
        sheet = Sheet(heading)
        _draw(sheet.add(), study)
        sheet.pack()
        return sheet.content(format)


def _draw(canvas: Canvas, study: ConvergenceStudy) -> None:
    ax, limit = canvas.ax, study.energy_limit
    canvas.resize(_BOX)
    counts = [level.elements for level in study.levels]
    energies = [level.potential_energy for level in study.levels]
    handles = ax.plot(counts, energies, "o-", color=_COLOUR, markersize=5, label="by level")
    if limit is not None:
        label = f"extrapolated, {limit:.6g}"
        handles.append(ax.axhline(limit, color=FAINT, linestyle="--", linewidth=1, label=label))
    ax.set_xscale("log")
    ax.set_xticks(counts, labels=list(map(str, counts)))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.ticklabel_format(axis="y", useOffset=False)
    canvas.graph_axes("elements", "potential energy")
    canvas.legend(handles, inside=True)
    title = f"Uniform refinement \N{EN DASH} {one_line(study.first.load_cases[0].title)}"
    canvas.describe(title, ["The energy has not settled." * (limit is None)])
