"""Pictures of meshes and results.

Each function draws on the matplotlib axes ``ax`` and returns them. Without ``ax`` it makes a
figure that pyplot does not manage: save it with ``.figure.savefig(path)``. ``step`` is a load
case, counted from 1 (by default the first), or a step of GiD results (by default the last).
"""

from gidcompat.plot.api import (
    along,
    arrows,
    contours,
    convergence,
    deformed,
    directions,
    fields,
    mesh,
)

__all__ = ["along", "arrows", "contours", "convergence", "deformed", "directions", "fields", "mesh"]
