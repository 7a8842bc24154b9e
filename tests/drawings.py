"""Geometries for tests, drawn loop by loop."""

import numpy as np

from gidcompat.model.curves.curve_shapes import Arc, Line
from gidcompat.model.geometry import VOID, Curve, Geometry, Part


class Drawing:
    """Curves are named c0, c1, ... and points p0, p1, ..., in the order in which they are drawn."""

    def __init__(self):
        self.points, self.curves = [], []

    def point(self, x, y):
        self.points.append((float(x), float(y)))
        return self

    def polygon(self, *corners, left=0, right=VOID):
        first = len(self.points)
        for corner in corners:
            self.point(*corner)
        for k in range(len(corners)):
            self.line(first + k, first + (k + 1) % len(corners), left, right)
        return self

    def line(self, start, end, left=0, right=VOID):
        shape = Line(self.points[start], self.points[end])
        self.curves.append(Curve(shape, start, end, left, right))
        return self

    def arc(self, start, end, centre, degrees, left=0, right=VOID):
        x, y = np.subtract(self.points[start], centre)
        shape = Arc(centre, (np.hypot(x, y),) * 2, np.arctan2(y, x), np.radians(degrees))
        self.curves.append(Curve(shape, start, end, left, right))
        return self

    def circle(self, x, y, radius, inside=VOID, outside=0):
        start = len(self.points)
        return self.point(x + radius, y).arc(start, start, (x, y), 360, inside, outside)

    def geometry(self, size=None, materials=(0, 0)):
        sets = {f"p{k}": Part(points=(k,)) for k in range(len(self.points))}
        sets |= {f"c{k}": Part(curves=(k,)) for k in range(len(self.curves))}
        return Geometry(np.array(self.points), tuple(self.curves), materials, sets, size)


def rectangle(width=1.0, height=1.0):
    """Its curves are bottom, right, top and left."""
    return Drawing().polygon((0, 0), (width, 0), (width, height), (0, height))


def cracked_square():
    """The square of side 2 about the origin, with a slit from its left side to the centre."""
    return Drawing().polygon((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, 0), (0, 0), (-1, 0))
