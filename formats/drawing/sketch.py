"""A drawing as a file gives it: edges between points, and the areas that they enclose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Shape
from gidcompat.model.errors import FormatError, StrPath
from gidcompat.model.geometry import Part

MAX_COORDINATE = 1e30  # keeps squares and areas finite


@dataclass(frozen=True)
class Label:
    """What to call a thing in a message, and where it was written."""

    name: str
    path: StrPath
    line: int | None  # None in a binary file

    def __str__(self) -> str:
        return f"{self.name} (line {self.line})" if self.line else self.name

    def error(self, cause: str) -> FormatError:
        """An error that reads ``file:line: <name> <cause>``."""
        return FormatError(f"{self.name} {cause}", self.path, self.line)


@dataclass(frozen=True)
class Stroke:
    """A curve as it was drawn, before it is joined to others."""

    shape: Shape
    label: Label
    outlines: frozenset[str] = frozenset()  # the closed outlines that it is known to be in
    may_end_freely: bool = False  # as a line inside the body does


@dataclass(frozen=True)
class Edge:
    """A curve from one point of the sketch to another."""

    shape: Shape
    start: int
    end: int
    label: Label


@dataclass(frozen=True)
class Area:
    """A region. Its largest loop is its boundary, and the others are holes."""

    outlines: Sequence[Sequence[int]]  # each the edges of one loop or more, in any order
    label: Label
    embedded: Sequence[int] = ()
    material: int = 0
    holes: Sequence[Sequence[int]] = ()  # more outlines, which may cross; see cut_regions


@dataclass(frozen=True, eq=False)
class Sketch:
    """Points and edges that no area uses are aids to the drawing, and are left out."""

    points: Floats
    edges: Sequence[Edge]
    areas: Sequence[Area]
    embedded_points: Mapping[int, Label] = field(default_factory=dict)
    sets: Mapping[str, Part] = field(default_factory=dict)
    point_sizes: Mapping[int, float] = field(default_factory=dict)
