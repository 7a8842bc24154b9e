"""Arcs from the points that define them."""

import cmath
import math

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Arc, Point
from gidcompat.model.errors import FormatError

TURN = 2 * math.pi
_ROUNDING = 1e-3  # typed ends may lie off their arc by this fraction of its radius
_FLAT = 1e-9


def arc_through(start: Point, middle: Point, end: Point) -> Arc:
    """The arc of a circle through three points."""
    origin = complex(*start)
    b, c = complex(*middle) - origin, complex(*end) - origin
    twice_area = (b.conjugate() * c).imag
    if abs(twice_area) <= _FLAT * abs(b) * abs(c):
        raise FormatError("its three points lie on a straight line")
    centre = (abs(b) ** 2 * c - abs(c) ** 2 * b) / (2j * twice_area)
    sweep = cmath.phase((c - centre) / -centre) % math.copysign(TURN, twice_area)
    return Arc(_point(origin + centre), (abs(centre), abs(centre)), cmath.phase(-centre), sweep)


def arc_about(
    start: Point,
    end: Point,
    centre: Point,
    radii: tuple[float, float] | None = None,
    tilt: float = 0.0,
    towards: Point | None = None,
) -> Arc:
    """The shorter arc about a centre, or the one on the side of ``towards``.

    Where the ends were rounded, the centre is moved, so that the arc meets them exactly.
    """
    if start == end or centre in (start, end):
        raise FormatError("its ends and its centre must be three different points")
    radius = math.dist(start, centre)
    whole = Arc(centre, radii or (radius, radius), 0.0, TURN, tilt)
    a, b = map(complex, on_unit_circle(whole, np.array([start, end])))
    if max(abs(abs(a) - 1), abs(abs(b) - 1)) > _ROUNDING:
        if radii:
            raise FormatError("its ends do not lie on the ellipse")
        distances = f"{radius:g} and {math.dist(end, centre):g}"
        raise FormatError(f"its ends are not equally far from its centre, but {distances}")
    along = (b - a) / abs(b - a)
    shift = along * (along.conjugate() * (a + b) / 2).real
    a, b = a - shift, b - shift
    sweep = cmath.phase(b / a)
    if towards is not None:
        side = complex(on_unit_circle(whole, np.array(towards))) - shift
        sweep %= math.copysign(TURN, -((side - a) / along).imag)
    moved = complex(shift.real * whole.radii[0], shift.imag * whole.radii[1]) * cmath.rect(1, tilt)
    fitted = (whole.radii[0] * abs(a), whole.radii[1] * abs(a))
    return Arc(_point(complex(*centre) + moved), fitted, cmath.phase(a), sweep, tilt)


def is_half_turn(arc: Arc) -> bool:
    """Whether neither way round is clearly the shorter."""
    return abs(abs(arc.sweep) - math.pi) < _ROUNDING


def on_unit_circle(arc: Arc, points: Floats) -> np.typing.NDArray[np.complex128]:
    """Points as complex numbers, in axes that make the arc part of the unit circle."""
    turned = (points - arc.centre) @ [1, 1j] * cmath.rect(1, -arc.tilt)
    return np.asarray(turned.real / arc.radii[0] + 1j * turned.imag / arc.radii[1])


def _point(z: complex) -> Point:
    return z.real, z.imag
