"""Commands that act on entities or ask about them, such as ``Translate`` and ``Boundary``."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from gidcompat.formats.gmsh.geo_kernel import booleans, built_in, opencascade
from gidcompat.formats.gmsh.geo_kernel.entities import (
    LOOP,
    Entities,
    Entity,
    GeoCurve,
    GeoPoint,
    GeoSurface,
    with_parts,
)
from gidcompat.formats.gmsh.geo_kernel.motions import MOTIONS, motion
from gidcompat.formats.gmsh.geo_language.expressions import Unordered, Variables, unread
from gidcompat.formats.gmsh.geo_language.options import GeoOptions
from gidcompat.formats.gmsh.geo_language.syntax import Term
from gidcompat.formats.gmsh.physical_groups import CURVE, POINT, SURFACE
from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Line
from gidcompat.model.errors import FormatError

DIMENSIONS = {"Point": POINT, "Line": CURVE, "Curve": CURVE, "Surface": SURFACE}
_DELETE = Term("name", ("Delete",))
_ALONG = np.linspace(0, 1, 4097)  # parameters that find the box round a curve
_OPENCASCADE_MARGIN = 1e-7  # by which it widens every box


class Commands:
    def __init__(self, entities: Entities, options: GeoOptions) -> None:
        self.entities, self.options = entities, options
        self.variables = Variables(entities, self.numbers)

    def numbers(self, phrase: str, *blocks: Term) -> list[float]:
        """What a command gives to a list."""
        command: list[Any] = [phrase.split(), *blocks]
        match command:
            case ["Point"], block if block.form != "all":
                points = self.named("Point", block)
                return [number for point in points for number in (*point.place, point.z)]
            case ["BoundingBox", word], block:
                return list(self._box(self.named(word, block)).ravel().tolist())
            case ["Physical", word], block if block.form == "all":
                dimension = self._dimension(word)
                return sorted(
                    float(g.tag) for g in self.entities.groups if g.dimension == dimension
                )
            case ["Physical", word], block:
                return self._members(word, block)
            case ["Boundary"], block:
                chosen = self._listed(block)
                tags = [float(self.entities.tag_of[e]) for e in _boundary(phrase, chosen)]
                known = all(map(self.entities.is_known, with_parts(chosen)))
                holes = (hole for each in chosen for hole in getattr(each, "loops", [])[1:])
                turned = self.entities.opencascade and any(len(hole) > 1 for hole in holes)
                return tags if known and not turned else Unordered(tags)
            case _ if phrase.startswith("Boolean"):
                results, in_order = self.boolean(phrase, blocks)
                tags = self._tags([(self.entities.tag_of[each], each) for each in results])
                return tags if in_order else Unordered(tags)
        return self._tags(self.carry_out(phrase, *blocks))

    def carry_out(self, phrase: str, *blocks: Term) -> list[tuple[int, Entity]]:
        """The entities that a command gives, with their tags."""
        entities = self.entities
        command: list[Any] = [phrase.split(), *blocks]
        match command:
            case [word], block if word in DIMENSIONS:
                found = self.named(word, block)
            case ["Physical", word], block:
                dimension = self._dimension(word)
                found = [entities.find(dimension, int(t)) for t in self._members(word, block)]
            case [word, "In", "BoundingBox"], block:
                found = self._within(word, self.variables.numbers(block))
            case [word], numbers, block if word in MOTIONS:
                return self._move(word, self.variables.numbers(numbers), self._listed(block))
            case ["Duplicata"], block:
                kernel = opencascade if entities.opencascade else built_in
                found = kernel.duplicates(entities, self._listed(block))
            case [*recursive, "Delete"], block:
                chosen = self._listed(block, missing_ok=True)
                if recursive and entities.opencascade:
                    entities.lose_count(LOOP)
                entities.remove(chosen, bool(recursive))
                found = []
            case ["Boundary" | "CombinedBoundary" | "PointsOf"], block:
                found = _boundary(phrase, self._listed(block))
                if phrase != "Boundary":
                    found.sort(key=entities.tag_of.__getitem__)
            case _ if phrase.startswith("Boolean"):
                found = self.boolean(phrase, blocks)[0]
            case _ if "Volume" in phrase:
                raise unread(phrase)
            case _:
                raise FormatError(f"{phrase} does not take {len(blocks)} list(s) in braces")
        return [(entities.tag_of[entity], entity) for entity in found]

    def boolean(
        self, word: str, blocks: Sequence[Term], tag: int | None = None
    ) -> tuple[list[Any], bool]:
        if word not in booleans.OPERATIONS:
            raise unread(word)
        if not self.entities.opencascade:
            raise FormatError(f'{word} needs SetFactory("OpenCASCADE"); before it')
        if len(blocks) != 2 or not all(isinstance(block, Term) for block in blocks):
            raise FormatError(f"{word} takes two lists in braces")
        operands = [booleans.Operands(self._listed(b), _DELETE in b.parts) for b in blocks]
        return booleans.apply(self.entities, word, operands[0], operands[1], tag)

    def coherence(self) -> None:
        entities = self.entities
        if not entities.opencascade:
            built_in.merge_duplicates(entities, self.options.tolerance)
        elif surfaces := [entities.by_tag[SURFACE][t] for t in sorted(entities.by_tag[SURFACE])]:
            # Gmsh fragments only the entities of the highest dimension.
            nothing = booleans.Operands([], False)
            booleans.apply(entities, "BooleanFragments", booleans.Operands(surfaces, True), nothing)

    def named(self, word: str, block: Term, missing_ok: bool = False) -> list[Any]:
        """The entities of ``Curve{1, 2}`` or ``Curve{:}``."""
        dimension = self._dimension(word)
        known = self.entities.by_tag[dimension]
        tags = sorted(known) if block.form == "all" else self.variables.tags(block)
        self.entities.spend(len(tags))
        if missing_ok and not self.entities.has_unknown_tags(dimension):
            tags = [tag for tag in tags if abs(tag) in known]
        return [self.entities.find(dimension, tag) for tag in tags]

    def _listed(self, block: Term, missing_ok: bool = False) -> list[Entity]:
        """The entities of ``{ Curve{1}; Surface{2}; }``."""
        found: list[Any] = []
        for item in block.parts:
            if item == _DELETE:
                continue
            if not isinstance(item, Term) or item.form not in ("command", "unread"):
                raise FormatError("expected a list of entities, such as { Surface{1}; }")
            if item.form == "unread":
                raise unread(item.parts[0])
            if item.parts[0] in DIMENSIONS and len(item.parts) == 2:
                found += self.named(item.parts[0], item.parts[1], missing_ok)
            else:
                dimension_and_tags = [(e.dimension, tag) for tag, e in self.carry_out(*item.parts)]
                found += [
                    self.entities.by_tag[d][t]
                    for d, t in dimension_and_tags
                    if t in self.entities.by_tag[d]
                ]
        return [entity for entity in found if entity in self.entities.tag_of]

    def _move(
        self, word: str, numbers: list[float], chosen: list[Entity]
    ) -> list[tuple[int, Entity]]:
        entities = self.entities
        tagged = [(entities.tag_of[entity], entity) for entity in chosen]
        with np.errstate(all="ignore"):
            kernel = opencascade if entities.opencascade else built_in
            kernel.move(entities, chosen, motion(word, numbers))
        if not entities.opencascade and self.options.merges:
            self.coherence()
        return tagged

    def _tags(self, tagged: Sequence[tuple[int, Entity]]) -> list[float]:
        known = all(map(self.entities.is_known_tag, (tag for tag, _ in tagged)))
        return (list if known else Unordered)(float(tag) for tag, _ in tagged)

    def _members(self, word: str, block: Term) -> list[float]:
        wanted = {(self._dimension(word), tag) for tag in self.variables.tags(block)}
        groups = self.entities.groups
        tags = sorted(
            {abs(tag) for group in groups if group[:2] in wanted for tag in groups[group]}
        )
        return (list if all(map(self.entities.is_known_tag, tags)) else Unordered)(map(float, tags))

    def _within(self, word: str, numbers: list[float]) -> list[Entity]:
        if len(numbers) != 6:
            raise FormatError("BoundingBox needs the least x, y and z, and then the greatest")
        candidates = self.named(word, Term("all", ()))
        boxes = np.reshape([self._box([entity]) for entity in candidates], (-1, 2, 3))
        inside = ((boxes[:, 0] >= numbers[:3]) & (boxes[:, 1] <= numbers[3:])).all(axis=1)
        return [candidates[row] for row in np.flatnonzero(inside)]

    def _box(self, chosen: Iterable[Entity]) -> Floats:
        """(2, 3): the least x, y and z, and the greatest."""
        places: list[Any] = []
        for entity in chosen:
            for each in entity.parts if isinstance(entity, GeoSurface) else [entity]:
                ends = [each] if isinstance(each, GeoPoint) else [each.parts[0], each.parts[-1]]
                places += [(*point.place, point.z) for point in ends]
                if isinstance(each, GeoCurve) and not isinstance(each.shape, Line):
                    self.entities.spend(50)
                    along = each.shape.at(_ALONG)
                    places += [(*along.min(axis=0), ends[0].z), (*along.max(axis=0), ends[0].z)]
        if not places:
            raise FormatError("BoundingBox needs an entity")
        self.entities.spend(len(places))
        margin = _OPENCASCADE_MARGIN * (self.entities.opencascade and len(places) > 1)
        return np.array([np.min(places, axis=0) - margin, np.max(places, axis=0) + margin])

    def _dimension(self, word: str) -> int:
        if word not in DIMENSIONS:
            raise unread(word)
        return DIMENSIONS[word]


def _boundary(phrase: str, chosen: Sequence[Entity]) -> list[Any]:
    found: list[Any] = []
    for entity in chosen:
        if isinstance(entity, GeoSurface):
            found += [run.curve for loop in entity.loops for run in loop]
        elif isinstance(entity, GeoCurve):
            found += [entity.parts[0], entity.parts[-1]]
    if phrase == "PointsOf":
        return list(dict.fromkeys(point for each in [*chosen, *found] for point in _ends(each)))
    if phrase == "CombinedBoundary":
        return [entity for entity, count in Counter(found).items() if count % 2]
    return found


def _ends(entity: Entity) -> Sequence[Entity]:
    if isinstance(entity, GeoSurface):
        return ()
    return [entity] if isinstance(entity, GeoPoint) else [entity.parts[0], entity.parts[-1]]
