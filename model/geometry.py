"""A plane body described by points, curves and regions."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gidcompat.model.arrays import Floats
from gidcompat.model.curve_shapes import Shape, length
from gidcompat.model.errors import StrPath

VOID = -1


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve between two points of a geometry; the same point, if it is closed.

    A boundary has VOID on one hand, an interface two regions, and an embedded line the same
    region on both. A slit is two boundaries that lie on each other.
    """

    shape: Shape
    start: int
    end: int
    left: int
    right: int = VOID
    # The length over which loads and springs were stated, if they came on a mesh of chords.
    stated_length: float | None = None
    name: str = ""  # for messages


@dataclass(frozen=True)
class Part:
    """A named part of a geometry, on which a problem puts conditions."""

    points: tuple[int, ...] = ()
    curves: tuple[int, ...] = ()
    backward: frozenset[int] = frozenset()  # those of the curves that it runs against
    regions: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Geometry:
    """Every point becomes a node, and every curve a chain of sides. Curves meet only at points."""

    points: Floats  # (points, 2)
    curves: tuple[Curve, ...]
    materials: tuple[int, ...]  # per region, an index into the problem's materials
    sets: Mapping[str, Part] = field(default_factory=dict)
    size: float | None = None  # of the first mesh's elements; None chooses one
    point_sizes: Mapping[int, float] = field(default_factory=dict)  # the same, near points
    path: StrPath | None = None  # for messages

    def thickness(self, area: float) -> float:
        """The body's mean thickness, given its area: that of a strip with the same perimeter."""
        boundaries = (curve for curve in self.curves if VOID in (curve.left, curve.right))
        return 2 * area / sum(length(curve.shape) for curve in boundaries)
