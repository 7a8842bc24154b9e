"""``Translate``, ``Rotate``, ``Symmetry``, ``Dilate`` and ``Affine``, as maps of space."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Arc, Line, Point, Shape, Spline
from gidcompat.model.errors import FormatError

_FLAT = 1e-12
_COUNTS = {
    "Translate": (3,),
    "Rotate": (7,),
    "Symmetry": (4,),
    "Dilate": (4, 6),
    "Affine": (12, 16),
}
MOTIONS = tuple(_COUNTS)


class Motion(NamedTuple):
    """``matrix @ point + shift``, in space."""

    matrix: Floats
    shift: Floats

    def point(self, place: Point, z: float) -> tuple[Point, float]:
        x, y, z = (self.matrix @ (*place, z) + self.shift).tolist()
        return (x, y), z

    def shape(self, shape: Shape, z: float) -> Shape:
        linear, shift = self.matrix[:2, :2], self.shift[:2] + z * self.matrix[:2, 2]
        if isinstance(shape, Line):
            return Line(self.point(shape.start, z)[0], self.point(shape.end, z)[0])
        if isinstance(shape, Arc):
            return _arc(shape, linear, self.point(shape.centre, z)[0])
        moved = replace(shape, points=shape.points @ linear.T + shift)
        return (
            replace(moved, slopes=moved.slopes @ linear.T) if isinstance(moved, Spline) else moved
        )


def motion(word: str, numbers: Sequence[float]) -> Motion:
    if len(numbers) not in _COUNTS[word]:
        raise FormatError(f"{word} needs {' or '.join(map(str, _COUNTS[word]))} numbers")
    vector, rest = np.array(numbers[:3]), np.array(numbers[3:])
    if word in ("Rotate", "Symmetry") and not vector.any():
        raise FormatError(f"{word} needs a direction that is not zero")
    match word:
        case "Translate":
            matrix, shift = np.eye(3), vector
        case "Rotate":
            cross = np.cross(np.eye(3), vector / math.hypot(*vector))
            matrix = np.eye(3) + math.sin(rest[3]) * cross + (1 - math.cos(rest[3])) * cross @ cross
            shift = rest[:3] - matrix @ rest[:3]
        case "Symmetry":
            twice = 2 * vector / (vector @ vector)
            matrix, shift = np.eye(3) - np.outer(twice, vector), -rest[0] * twice
        case "Dilate":
            matrix = np.eye(3) * rest
            shift = vector - matrix @ vector
        case _:
            rows = np.reshape(numbers[:12], (3, 4))
            matrix, shift = rows[:, :3], rows[:, 3]
    if np.abs(matrix[2, :2]).max() > _FLAT or not np.linalg.det(matrix[:2, :2]):
        raise FormatError(f"this {word} flattens the geometry, or turns it out of the x-y plane")
    return Motion(matrix, shift)


def _arc(arc: Arc, linear: Floats, centre: Point) -> Arc:
    """The image of a unit circle has the singular values for its half-axes."""
    cos, sin = math.cos(arc.tilt), math.sin(arc.tilt)
    axes, (a, b), spin = np.linalg.svd(linear @ [[cos, -sin], [sin, cos]] * arc.radii)
    if np.linalg.det(axes) < 0:
        spin[1] *= -1
    u, v = spin @ (math.cos(arc.start), math.sin(arc.start))
    radii = float(a), float(a if math.isclose(a, b, rel_tol=_FLAT) else b)
    sweep = math.copysign(1, np.linalg.det(spin)) * arc.sweep
    return Arc(centre, radii, math.atan2(v, u), sweep, math.atan2(axes[1, 0], axes[0, 0]))
