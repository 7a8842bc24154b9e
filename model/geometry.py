"""A plane body described by points, curves and regions."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Shape, length
from gidcompat.model.errors import StrPath

VOID = -1


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve between two points of a `Geometry`.

    A boundary has a region on one side only, an interface has two regions, and an embedded line
    has the same region on both sides. A slit is two boundaries that lie on each other.

    Attributes
    ----------
    shape : Line, Arc, Spline or Nurbs
        Where it runs.
    start, end : int
        Rows of the geometry's points; the same row, if the curve is closed.
    left, right : int
        The region on either side, counted from 0; -1 where there is none.
    stated_length : float or None
        If its loads and springs came on a mesh, the length of that mesh's sides along it.
    name : str
        For messages.

    Examples
    --------
    >>> from gidcompat import Curve, Line
    >>> Curve(Line((0, 0), (1, 0)), start=0, end=1, left=0).right
    -1
    """

    shape: Shape
    start: int
    end: int
    left: int
    right: int = VOID
    stated_length: float | None = None
    name: str = ""


@dataclass(frozen=True)
class Part:
    """A named set of a `Geometry`, on which a problem puts conditions.

    Attributes
    ----------
    points, curves, regions : tuple of int
        Indices into the geometry, counted from 0.
    backward : frozenset of int
        Those of its curves that the set runs along from end to start.

    Examples
    --------
    >>> from gidcompat import Part
    >>> sets = {"base": Part(curves=(0, 1)), "tip": Part(points=(2,))}
    """

    points: tuple[int, ...] = ()
    curves: tuple[int, ...] = ()
    backward: frozenset[int] = frozenset()
    regions: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Geometry:
    """A plane body as points, curves and regions, ready to be meshed.

    Every point becomes a node, and every curve a chain of sides. Curves meet only at points.

    Attributes
    ----------
    points : ndarray, shape (points, 2)
        x and y, in the model's unit of length.
    curves : tuple of Curve
        Boundaries, interfaces and embedded lines.
    materials : tuple of int
        For each region, an index into the problem's materials.
    sets : mapping of str to Part
        What conditions refer to.
    size : float or None
        The side length of the first mesh's elements; None chooses one.
    point_sizes : mapping of int to float
        The same, near some of the points.
    path : path or None
        For messages.

    Examples
    --------
    A disc, bounded by one closed curve:

    >>> import numpy as np
    >>> from gidcompat import Arc, Curve, Geometry, Material, Problem, as_model
    >>> rim = Curve(Arc((0, 0), (1, 1), 0, 2 * np.pi), start=0, end=0, left=0)
    >>> disc = Geometry(np.array([(1.0, 0.0)]), (rim,), materials=(0,), size=0.2)
    >>> mesh = as_model(Problem(disc, (Material(210e9, 0.3),))).mesh
    >>> print(abs(mesh.signed_areas).sum().round(1))
    3.1
    """

    points: Floats
    curves: tuple[Curve, ...]
    materials: tuple[int, ...]
    sets: Mapping[str, Part] = field(default_factory=dict)
    size: float | None = None
    point_sizes: Mapping[int, float] = field(default_factory=dict)
    path: StrPath | None = None

    def thickness(self, area: float) -> float:
        """The body's mean thickness, given its area: that of a strip with the same perimeter."""
        boundaries = (curve for curve in self.curves if VOID in (curve.left, curve.right))
        return 2 * area / sum(length(curve.shape) for curve in boundaries)
