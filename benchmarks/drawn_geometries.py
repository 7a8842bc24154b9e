"""Seeded geometries that are hard to mesh, each with its exact area."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.random import Generator
from scipy.interpolate import CubicSpline

from gidcompat import Arc, Curve, Geometry, Line, Nurbs, Spline
from gidcompat.model.arrays import Floats, cross, norm
from gidcompat.model.curves.curve_shapes import Point, Shape
from gidcompat.model.geometry import VOID

TURN = 2 * np.pi


@dataclass
class Sketch:
    """Curves near the origin and of about unit size. Ends that coincide are one point."""

    curves: list[tuple[Shape, int, int]] = field(default_factory=list)

    def add(self, *shapes: Shape, left: int = 0, right: int = VOID) -> "Sketch":
        self.curves += [(shape, left, right) for shape in shapes]
        return self

    def path(self, *corners: Point) -> "Sketch":
        return self.add(*map(Line, corners[:-1], corners[1:]))

    def cut(self, shape: Shape, filled: bool = False) -> "Sketch":
        """An anticlockwise loop, as a hole or an inclusion."""
        return self.add(shape, left=1 if filled else VOID, right=0)

    def area(self) -> float:
        """By Green's theorem, extrapolated from two fine polygons."""
        total = 0.0
        for shape, left, right in self.curves:
            points = shape.at(np.linspace(0, 1, 8193))
            fine, coarse = (cross(p[:-1], p[1:]).sum() / 2 for p in (points, points[::2]))
            total += (4 * fine - coarse) / 3 * ((left != VOID) - (right != VOID))
        return total

    def placed(self, scale: float, angle: float, offset: Floats) -> Geometry:
        ends = np.concatenate([shape.at(np.array([0.0, 1.0])) for shape, _, _ in self.curves])
        first = (norm(ends[:, None] - ends) < 1e-12).argmax(axis=1)
        kept, point = np.unique(first, return_inverse=True)
        matrix = scale * np.array([(np.cos(angle), np.sin(angle)), (-np.sin(angle), np.cos(angle))])

        def move(at: Point) -> Point:
            x, y = np.array(at) @ matrix + offset
            return float(x), float(y)

        def moved(shape: Shape) -> Shape:
            if isinstance(shape, Line):
                return Line(move(shape.start), move(shape.end))
            if isinstance(shape, Arc):
                radii = scale * shape.radii[0], scale * shape.radii[1]
                return replace(
                    shape, centre=move(shape.centre), radii=radii, tilt=shape.tilt + angle
                )
            if isinstance(shape, Nurbs):
                return replace(shape, points=shape.points @ matrix + offset)
            return replace(
                shape, points=shape.points @ matrix + offset, slopes=shape.slopes @ matrix
            )

        curves = tuple(
            Curve(moved(shape), start, end, left, right)
            for (shape, left, right), (start, end) in zip(
                self.curves, point.reshape(-1, 2).tolist(), strict=True
            )
        )
        return Geometry(ends[kept] @ matrix + offset, curves, materials=(0, 0))


def plate() -> Sketch:
    return Sketch().path((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))


def between(random: Generator, low: float, high: float) -> float:
    """Evenly spread over the orders of magnitude."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def oval(random: Generator, centre: Point, a: float, b: float, tilt: float = 0.0) -> Arc:
    """A whole ellipse, whose seam is on an axis or anywhere."""
    return Arc(centre, (a, b), random.choice([0, random.uniform(0, TURN)]), TURN, tilt)


def bow(start: Point, end: Point, sweep: float) -> Shape:
    """The circular arc between two points; anticlockwise if ``sweep`` is positive."""
    if not sweep:
        return Line(start, end)
    a, b = complex(*start), complex(*end)
    centre = (a + b) / 2 + 0.5j * (b - a) / np.tan(sweep / 2)
    radius = abs(a - centre)
    return Arc((centre.real, centre.imag), (radius, radius), float(np.angle(a - centre)), sweep)


def slender_ellipse(random: Generator) -> Sketch:
    """A hole or an inclusion with axes up to 1:1000, or a body up to 1:100."""
    a = random.uniform(0.05, 0.9)
    if random.random() < 0.2:
        return Sketch().add(oval(random, (0, 0), 1, between(random, 0.01, 1)))
    filled = random.random() < 0.25
    b = a * between(random, 0.01 if filled else 0.001, 0.3)
    return plate().cut(oval(random, (0, 0), a, b, random.uniform(0, TURN)), filled)


def ligament(random: Generator) -> Sketch:
    """An ellipse that all but touches an edge, another ellipse or the circle round it."""
    a, b = random.uniform(0.1, 0.4) * np.array([1, random.choice([1, between(random, 0.1, 1)])])
    a, b = (a, b) if random.random() < 0.5 else (b, a)
    gap, filled = between(random, 1e-4, 0.03), random.random() < 0.25
    match random.integers(3):
        case 0:
            return plate().cut(oval(random, (0.1, b + gap - 1), a, b), filled)
        case 1:
            radius = random.uniform(0.02, 0.4)
            sketch = plate().cut(oval(random, (0, -radius), radius, radius))
            return sketch.cut(oval(random, (0, b + gap), a, b), filled)
    radius = random.uniform(0.3, 0.9)
    sketch = Sketch().add(oval(random, (0, 0), 1, 1))
    return sketch.cut(oval(random, (0, 1 - radius - gap), radius, radius), filled)


def cusp(random: Generator) -> Sketch:
    """A horn between two arcs, which leave its tip tangent or up to 30 degrees apart."""
    opening = random.choice([0, between(random, 1e-4, 0.5)])
    upper = random.uniform(0.3, 1.5)
    lower = upper * random.choice([0, -1, random.uniform(-1, 0.8)])
    shapes = []
    for sweep, heading in ((lower, 0), (upper, opening)):
        end = random.uniform(0.95, 1) * np.exp(1j * (heading + sweep / 2))
        shapes.append(bow((0, 0), (end.real, end.imag), sweep))
    low, high = (tuple(shape.at(np.ones(1))[0]) for shape in shapes)
    sketch = Sketch().add(shapes[0]).path(low, high)
    if random.random() < 0.7:
        return sketch.add(shapes[1], left=VOID, right=0)
    # The same horn as a hole or an inclusion.
    inside = int(random.choice([VOID, 1]))
    sketch = Sketch().path((-1, -2), (2, -2), (2, 2), (-1, 2), (-1, -2))
    sketch.add(shapes[0], Line(low, high), left=inside, right=0)
    return sketch.add(shapes[1], left=0, right=inside)


def touching_circles(random: Generator) -> Sketch:
    """Two cusps at one point: an inclusion that touches an edge, a hole or the circle round it."""
    radius, other = random.uniform(0.1, 0.45, 2)
    inclusion = Arc((0, radius), (radius, radius), -TURN / 4, TURN)
    match random.integers(3):
        case 0:
            sketch = Sketch().path((0, 0), (1, 0), (1, 1), (-1, 1), (-1, 0), (0, 0))
        case 1:
            sketch = plate().cut(Arc((0, -other), (other, other), TURN / 4, TURN))
        case _:
            outer = radius * random.uniform(1.2, 3)
            sketch = Sketch().add(Arc((0, outer), (outer, outer), -TURN / 4, TURN))
    return sketch.cut(inclusion, filled=True)


def lens(random: Generator) -> Sketch:
    """Two arcs between the same points: a lens or a crescent, as a body or a hole."""
    first = random.uniform(-1, 3)
    second = first + between(random, 0.05, 2)
    under, over = bow((-0.4, 0), (0.4, 0), second), bow((0.4, 0), (-0.4, 0), -first)
    return plate().cut(under).cut(over) if random.random() < 0.5 else Sketch().add(under, over)


def spline(random: Generator) -> Sketch:
    """A wavy loop, squashed, and traced at an uneven speed."""
    count = random.integers(5, 16)
    angles = np.linspace(0, TURN, count + 1)
    radii = random.uniform(0.45, 0.8, count)[np.arange(count + 1) % count]
    points = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    points[-1] = points[0]
    points[:, 1] *= between(random, 0.05, 1)
    slopes = CubicSpline(angles, points, bc_type="periodic")(angles, 1)
    if random.random() < 0.3:
        slopes[1:-1] *= random.uniform(0.05, 1, (count - 1, 1))
    loop = Spline(angles, points, slopes, (0, TURN))
    return plate().cut(loop, random.random() < 0.3) if random.random() < 0.5 else Sketch().add(loop)


def nurbs(random: Generator) -> Sketch:
    """A loop of degree 2 to 5, with uneven knots and weights, and perhaps a repeated point."""
    degree, count = int(random.integers(2, 6)), random.integers(7, 14)
    angles = np.linspace(0, TURN, count + 1)
    points = random.uniform(0.5, 0.9, (count + 1, 1)) * np.column_stack(
        [np.cos(angles), np.sin(angles)]
    )
    points[-1] = points[0]
    if random.random() < 0.3:
        points[1] = points[0]  # the curve starts at no speed
    points[:, 1] *= between(random, 0.1, 1)
    rising = np.cumsum(np.append(0, random.uniform(0.2, 1, count + 1 - degree)))
    weights = np.exp(random.uniform(-1, 1, count + 1))
    loop = Nurbs(degree, np.pad(rising, degree, mode="edge"), points, weights, (0, rising[-1]))
    return plate().cut(loop) if random.random() < 0.5 else Sketch().add(loop)


def many_holes(random: Generator) -> Sketch:
    """Up to 20 ellipses, some of which nearly touch."""
    sketch, centres, radii = plate(), np.empty((0, 2)), np.empty(0)
    for centre in random.uniform(-0.95, 0.95, (random.integers(3, 21), 2)):
        room = min(1 - abs(centre).max(), (norm(centres - centre) - radii).min(initial=0.4))
        if room > 0.01:
            a = room * (1 - between(random, 0.01, 0.9))
            b = a * random.choice([1, 1, between(random, 0.2, 1)])
            sketch.cut(oval(random, tuple(centre), a, b, random.uniform(0, TURN)))
            centres, radii = np.vstack([centres, centre]), np.append(radii, a)
    return sketch


FAMILIES: dict[str, Callable[[Generator], Sketch]] = {
    "Slender ellipses": slender_ellipse,
    "Thin ligaments": ligament,
    "Cusps and horns": cusp,
    "Touching circles": touching_circles,
    "Lenses and crescents": lens,
    "Splines": spline,
    "NURBS": nurbs,
    "Many holes": many_holes,
}


def drawn(family: str, random: Generator) -> tuple[Geometry, float]:
    """A geometry and its area, at a scale of 1e-6 to 1e6, up to a million sizes from the origin."""
    sketch, scale = FAMILIES[family](random), between(random, 1e-6, 1e6)
    angle = random.choice([0, random.uniform(0, TURN)])
    offset = scale * random.choice([0, between(random, 1, 1e6)]) * random.uniform(-1, 1, 2)
    return sketch.placed(scale, angle, offset), sketch.area() * scale**2
