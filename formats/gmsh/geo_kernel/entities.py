"""Points, curves and surfaces, and the tags by which a file knows them."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, TypeAlias

from gidcompat.formats.drawing.sketch import Label
from gidcompat.formats.gmsh.physical_groups import CURVE, POINT, SURFACE, PhysicalGroup
from gidcompat.formats.numeric.plane_coordinates import FLAT
from gidcompat.model.curves.curve_shapes import Point, Shape
from gidcompat.model.errors import FormatError

MAX_STEPS = 1_000_000  # a step is about the work of one operator
LOOP = 3  # loops have tags of their own, like a fourth dimension
KIND_NAMES = ("point", "curve", "surface", "loop")
UNKNOWN_NUMBERS = (
    "the numbers that OpenCASCADE gives after such an operation cannot be foreseen here; "
    "select with Curve In BoundingBox{...} and its like, or mesh the file in Gmsh and use the .msh"
)
# An entity whose tag in Gmsh is not known gets one that no file would write, or reach by adding.
_UNKNOWN, _APART = 10**12, 10**6
_NEW_REGIONS = ("newl", "newc", "newll", "newcl", "news", "newsl", "newv", "newreg")


@dataclass(eq=False)
class GeoPoint:
    place: Point
    z: float
    label: Label
    size: float | None = None
    dimension: ClassVar[int] = POINT
    parts: ClassVar[Sequence[Any]] = ()


@dataclass(eq=False)
class GeoCurve:
    shape: Shape
    parts: list[GeoPoint]  # its ends come first and last
    label: Label
    # In the built-in kernel a curve follows its points, and this draws it from their places.
    draw: Callable[[Sequence[Point]], Shape] | None = None
    dimension: ClassVar[int] = CURVE


class Run(NamedTuple):
    """A curve, taken one way or the other."""

    curve: GeoCurve
    forward: bool = True

    @property
    def start(self) -> GeoPoint:
        return self.curve.parts[0 if self.forward else -1]

    @property
    def end(self) -> GeoPoint:
        return self.curve.parts[-1 if self.forward else 0]

    def reversed(self) -> "Run":
        return Run(self.curve, not self.forward)


@dataclass(eq=False)
class GeoSurface:
    loops: list[list[Run]]
    parts: list[GeoCurve]  # those of its loops, in the order in which Gmsh numbers them
    label: Label
    embedded: list[GeoPoint | GeoCurve] = field(default_factory=list)
    curves_in_order: float = math.inf  # how many of the first are known to be in Gmsh's order
    dimension: ClassVar[int] = SURFACE

    @property
    def in_order(self) -> bool:
        return self.curves_in_order >= len(self.parts)


Entity: TypeAlias = GeoPoint | GeoCurve | GeoSurface


def with_parts(entities: Iterable[Entity]) -> list[Entity]:
    """The entities, each followed by all that bounds it, and none twice."""

    def walk(some: Iterable[Entity]) -> Iterator[Entity]:
        for entity in some:
            yield entity
            yield from walk(entity.parts)

    return list(dict.fromkeys(walk(entities)))


def check_plane(points: Sequence[GeoPoint]) -> None:
    first = points[0]
    if others := [point for point in points if point.z != first.z]:
        extent = max(math.dist(point.place, first.place) for point in points)
        for point in others:
            if abs(point.z - first.z) > FLAT * extent:
                cause = f"differs in z from {first.label.name}: all must lie in one x-y plane"
                raise point.label.error(cause)


class Entities:
    """All that a file has defined and not deleted."""

    def __init__(self) -> None:
        self.opencascade = False
        self.steps = 0
        self.clear()

    def clear(self) -> None:
        self.by_tag: tuple[dict[int, Any], ...] = ({}, {}, {}, {})  # by dimension
        self.tag_of: dict[Entity, int] = {}
        self.highest = [0, 0, 0, 0]
        self._lowest = [0, 0, 0, 0]
        self.highest_group = 0
        self.groups: dict[PhysicalGroup, list[int]] = {}  # a negative tag reverses a curve

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise FormatError(
                f"a .geo file may take {MAX_STEPS:,} steps at most; mesh it in Gmsh instead"
            )

    def new_tag(self, word: str) -> int | None:
        """The value of ``newp``, ``newl`` and their like. All but points count together."""
        if word == "newp":
            return self.highest[POINT] + 1
        if word in _NEW_REGIONS:
            return max([*self.highest[CURVE:], self.highest_group]) + 1
        return None

    def find(self, dimension: int, tag: int) -> Any:
        if abs(tag) not in self.by_tag[dimension]:
            why = f", or {UNKNOWN_NUMBERS}" if self.has_unknown_tags(dimension) else ""
            raise FormatError(f"{KIND_NAMES[dimension]} {abs(tag)} is not defined{why}")
        return self.by_tag[dimension][abs(tag)]

    def has_unknown_tags(self, dimension: int) -> bool:
        return self.highest[dimension] >= _UNKNOWN

    def is_known(self, entity: Entity) -> bool:
        """Whether Gmsh has the same tag for it, and its boundary in the same order."""
        return self.is_known_tag(self.tag_of[entity]) and getattr(entity, "in_order", True)

    @staticmethod
    def is_known_tag(tag: int) -> bool:
        return tag < _UNKNOWN

    def add(self, entity: Entity, tag: int | None = None, known: bool = True) -> int:
        """Give it a tag: by default the next, or one that cannot be named if not ``known``."""
        self.spend(10)
        if tag is None:
            highest = self.highest[entity.dimension]
            tag = highest + 1 if known else max(highest, _UNKNOWN) + _APART
        self._enter(entity.dimension, tag, entity, entity.label)
        self.tag_of[entity] = tag
        return tag

    def add_loop(self, tag: int, runs: list[Run], label: Label) -> None:
        self.spend(len(runs))
        self._enter(LOOP, tag, runs, label)

    def add_with_parts(self, entities: Iterable[Entity], known: bool = True) -> None:
        """Number whatever has no tag yet, as OpenCASCADE's entities are numbered."""
        for entity in with_parts(entities):
            if entity not in self.tag_of:
                self.add(entity, known=known)

    def remove(
        self, entities: Iterable[Entity], recursive: bool = False, sparing: Collection[Entity] = ()
    ) -> None:
        """Take their tags away, except from those that bound something that stays."""
        chosen = list(entities)
        if recursive:
            chosen = sorted(with_parts(chosen), key=lambda e: (-e.dimension, self.tag_of.get(e, 0)))
        self.spend(len(self.tag_of) // 10)
        uses = Counter(part for entity in self.tag_of for part in entity.parts)
        for entity in chosen:
            if entity in self.tag_of and not uses[entity] and entity not in sparing:
                self.forget(entity)
                uses.subtract(entity.parts)
        if self.opencascade:
            self.recount()

    def forget(self, entity: Entity) -> None:
        if (tag := self.tag_of.pop(entity, None)) is not None:
            del self.by_tag[entity.dimension][tag]
            self.highest[entity.dimension] -= tag == self.highest[entity.dimension]

    def recount(self) -> None:
        """Let the tags above the highest in use be given again."""
        self.highest = [
            max([low, *tags]) for low, tags in zip(self._lowest, self.by_tag, strict=True)
        ]

    def lose_count(self, *dimensions: int) -> None:
        """Gmsh has made or deleted entities that are not followed, so later tags are unknown."""
        for dimension in dimensions:
            self._lowest[dimension] = _UNKNOWN
        self.recount()

    def _enter(self, dimension: int, tag: int, thing: object, label: Label) -> None:
        if tag in self.by_tag[dimension]:
            raise label.error("is defined twice")
        self.by_tag[dimension][tag] = thing
        self.highest[dimension] = max(self.highest[dimension], tag)
