"""Rigid motions of the parts of a body, and their names.

A motion is (x, y, rotation): the displacement of the part's centre, and the angle times its radius.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.arrays import Floats, Ints, extents, norm, turn_left
from gidcompat.model.mesh import Mesh
from gidcompat.model.point_text import point_text

_NEGLIGIBLE = 1e-4  # in a unit motion


@dataclass(frozen=True, eq=False)
class PartFrames:
    """For each part, the centre and radius of its supported points."""

    centres: Floats
    radii: Floats

    @classmethod
    def around(cls, points: Floats, parts: Ints, count: int) -> Self:
        """Scaled by its supports, not its size, a slender part is judged like a stout one."""
        centres, radii = np.zeros((count, 2)), np.zeros(count)
        np.add.at(centres, parts, points / np.bincount(parts)[parts, None])
        np.maximum.at(radii, parts, norm(points - centres[parts]))
        return cls(centres, np.where(radii > 0, radii, 1.0))

    def movements(
        self, analysis: AnalysisType, points: Floats, parts: Ints, directions: Floats
    ) -> Floats:
        """(rows, motions): each rigid motion's displacement of a point along a direction."""
        offsets = (points - self.centres[parts]) / self.radii[parts, None]
        return np.asarray(np.einsum("pc,pcm->pm", directions, analysis.rigid_motions(offsets)))

    def describe(self, mesh: Mesh, part: int, motions: Floats) -> str:
        """Name the span of orthonormal ``motions`` (rows, 3)."""
        turn = motions.T @ motions[:, 2]  # the motion with the most rotation
        if turn[2] < _NEGLIGIBLE**2:
            return _slides(motions)
        if len(motions) == 1:
            radius = self.radii[part]
            pivot = self.centres[part] + turn_left(turn[:2]) / turn[2] * radius
            return f"rotate about {_place(mesh, pivot, radius)}"
        slides = motions[:2] if len(motions) == 3 else np.cross(*motions)[None, [1, 0]] * [-1, 1]
        return f"{_slides(slides)}, and rotate"


def _slides(motions: Floats) -> str:
    if len(motions) > 1:
        return "slide in x and y"
    x, y = motions[0, :2] / norm(motions[0, :2])
    if min(abs(x), abs(y)) < _NEGLIGIBLE:
        return "slide in x" if abs(x) > abs(y) else "slide in y"
    return f"slide at {np.degrees(np.arctan(y / x)):.4g} degrees to the x axis"


def _place(mesh: Mesh, point: Floats, radius: float) -> str:
    distances = norm(mesh.points - point)
    node = distances.argmin()
    if distances[node] <= _NEGLIGIBLE * min(radius, extents(mesh.points).max()):
        x, y = mesh.points[node]
        return f"node {mesh.node_ids[node]} at {point_text((x, y))}"
    x, y = np.where(np.abs(point) < _NEGLIGIBLE * radius, 0.0, point)
    return f"the point {point_text((x, y))}"
