"""The curves that were meshed, with the supports and loads on them."""

import numpy as np
from matplotlib.collections import LineCollection

from gidcompat.model.curves.curve_shapes import Line, Shape
from gidcompat.plot.drawing.canvas import INK, Canvas, Look
from gidcompat.plot.pictures.mesh import (
    draw_conditions,
    frame_model,
    tint_materials,
    undrawn_conditions,
)
from gidcompat.plot.scenes.scene import Scene

_PIECES = 128  # of a curve that is not straight


def draw_geometry(canvas: Canvas, scene: Scene, curves: tuple[Shape, ...]) -> None:
    frame_model(canvas, scene)
    materials = tint_materials(canvas, scene)
    traces = [c.at(np.linspace(0, 1, 2 if isinstance(c, Line) else _PIECES)) for c in curves]
    canvas.ax.add_collection(LineCollection(traces, colors=INK, linewidths=1), autolim=False)
    ends = np.reshape([trace[[0, -1]] for trace in traces], (-1, 2))
    look: Look = {"markersize": 3.5, "color": INK, "markerfacecolor": "white", "zorder": 4}
    dots = canvas.ax.plot(*ends.T, "o", label="end of a curve", **look)
    canvas.legend([*draw_conditions(canvas, scene), *dots, *materials])
    canvas.describe("Geometry, supports and loads", undrawn_conditions(scene))
