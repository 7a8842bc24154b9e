"""Whether a section's line is fit to cut a body, so that a reader can name the line at fault."""

import numpy as np

from gidcompat.model.arrays import Floats, cross, norm
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.geometry import Geometry
from gidcompat.model.mesh import Mesh

_ON_LINE = 1e-4  # of a side's length


def section_fault(line: tuple[Point, Point], body: Geometry | Mesh) -> str | None:
    """Why there are no forces on this line, if so."""
    ends = np.array(line, dtype=np.float64)
    if not norm(ends[1] - ends[0]) > 0:
        return "needs two different points"
    if isinstance(body, Mesh):
        cuts = any(_meets(ends, body.points[block.corners]) for block in body.blocks)
    else:
        from gidcompat.formats.drawing.closed_loops import boundary_chords, covers

        chords = np.stack(boundary_chords(body), axis=1)
        cuts = _meets(ends, chords) or bool(covers(body, ends.mean(axis=0, keepdims=True))[0])
    return None if cuts else "does not cut the body"


def _meets(ends: Floats, polygons: Floats) -> bool:
    """Whether the line between ``ends`` passes into any convex ``polygons`` (n, corners, 2)."""
    chord, offsets = ends[1] - ends[0], polygons - ends[0]
    along, across = offsets @ chord / (chord @ chord), cross(chord, offsets) / norm(chord)
    across[np.abs(across) < _ON_LINE * norm(polygons[:, 1:2] - polygons[:, :1])] = 0
    drop = across - np.roll(across, -1, axis=1)
    part = np.divide(across, drop, out=np.where(across == 0, 0.0, -1.0), where=drop != 0)
    crossings, crosses = along + part * (np.roll(along, -1, axis=1) - along), abs(part - 0.5) <= 0.5
    before_end, after_start = crosses & (crossings < 1), crosses & (crossings > 0)
    return bool((before_end.any(axis=1) & after_start.any(axis=1)).any())
