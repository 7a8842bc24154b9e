"""Follow the statements of a ``.geo`` file, and keep the entities that they define."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from gidcompat.formats.drawing.sketch import MAX_COORDINATE, Edge, Label
from gidcompat.formats.gmsh.geo_curves import KERNELS
from gidcompat.formats.gmsh.geo_expressions import Variables
from gidcompat.formats.gmsh.geo_syntax import Statement
from gidcompat.formats.gmsh.physical_groups import CURVE, POINT, SURFACE, PhysicalGroup
from gidcompat.model.curve_shapes import Point
from gidcompat.model.errors import FormatError, StrPath

T = TypeVar("T")
_DIMENSIONS = {"Point": POINT, "Curve": CURVE, "Surface": SURFACE}
_NO_SIZE = 1e22  # what Gmsh writes for a point without one
_OPTIONS = {
    "Mesh.ElementOrder": "order",
    "Mesh.MeshSizeMax": "size",
    "Mesh.CharacteristicLengthMax": "size",
    "Mesh.MeshSizeFactor": "factor",
    "Mesh.CharacteristicLengthFactor": "factor",
}
# These steer only Gmsh's own mesher, files and window.
_HARMLESS = ("Mesh.Algorithm", "Mesh.MshFileVersion", "Mesh.Format", "Mesh.Smoothing", "General.")


class Vertex(NamedTuple):
    place: Point
    z: float
    label: Label


class Surface(NamedTuple):
    loops: list[list[int]]
    label: Label
    embedded: list[int]


@dataclass
class Script:
    """Entities by their tags. Edges name their ends by tag too."""

    path: StrPath
    points: dict[int, Vertex] = field(default_factory=dict)
    sizes: dict[int, float] = field(default_factory=dict)
    curves: dict[int, Edge] = field(default_factory=dict)
    loops: dict[int, list[int]] = field(default_factory=dict)
    surfaces: dict[int, Surface] = field(default_factory=dict)
    groups: dict[PhysicalGroup, list[int]] = field(default_factory=dict)  # negative: reversed
    embedded_points: list[tuple[int, int]] = field(default_factory=list)  # with their surfaces
    options: dict[str, float] = field(default_factory=dict)
    variables: Variables = field(default_factory=Variables)
    kernel: str = "Built-in"

    def follow(self, statement: Statement) -> None:
        forms = {
            "entity": self._entity,
            "embed": self._embed,
            "size": self._size,
            "factory": self._factory,
        }
        try:
            forms.get(statement.form, self._assign)(statement)
        except FormatError as error:
            raise FormatError(error.cause, self.path, statement.line) from None

    def _assign(self, statement: Statement) -> None:
        name, (formula,) = statement.word, statement.values
        if "." not in name:
            self.variables.assign(name, statement.operator, formula)
        elif name in _OPTIONS and statement.operator == "=":
            value = self.options[_OPTIONS[name]] = self.variables.number(formula)
            if value <= 0 or (_OPTIONS[name] == "order" and value not in (1, 2)):
                raise FormatError(f"{name} cannot be {value:g}")
        elif not name.startswith(_HARMLESS):
            raise FormatError(f"the option {name} is not read here; mesh the file in Gmsh instead")

    def _factory(self, statement: Statement) -> None:
        self.kernel = statement.values[0].strip('"')

    def _size(self, statement: Statement) -> None:
        for tag in self._known(statement.arguments, POINT):
            self._set_size(abs(tag), self.variables.number(statement.values[0]))

    def _embed(self, statement: Statement) -> None:
        dimension = _DIMENSIONS[statement.word]
        tags = [abs(tag) for tag in self._known(statement.arguments, dimension)]
        for surface in map(abs, self._known(statement.values, SURFACE)):
            if dimension == POINT:
                self.embedded_points += [(tag, surface) for tag in tags]
            else:
                self.surfaces[surface].embedded.extend(tags)

    def _entity(self, statement: Statement) -> None:
        word = statement.word
        if word.startswith("Physical"):
            return self._group(statement, _DIMENSIONS[word.split()[1]])
        if len(statement.arguments) != 1 or statement.operator != "=":
            raise FormatError(f"write it as {word}(tag) = {{...}};")
        tag = self.variables.tag(statement.arguments[0])
        label = Label(f"{'Line' if word == 'Curve' else word} {tag}", self.path, statement.line)
        makers = {"Point": self._point, "Curve Loop": self._loop, "Plane Surface": self._surface}
        makers.get(word, self._curve)(tag, statement, label)
        return self.variables.count_tag(tag, is_point=word == "Point")

    def _point(self, tag: int, statement: Statement, label: Label) -> None:
        if len(statement.values) not in (3, 4):
            raise label.error("needs x, y, z and perhaps a size")
        x, y, z, *size = map(self.variables.number, statement.values)
        if max(abs(x), abs(y), abs(z)) > MAX_COORDINATE:
            raise label.error(f"has a coordinate beyond {MAX_COORDINATE:g}")
        _define(self.points, tag, Vertex((x, y), z, label), label)
        self._set_size(tag, size[0] if size else 0)

    def _set_size(self, tag: int, size: float) -> None:
        if 0 < size < _NO_SIZE:
            self.sizes[tag] = size

    def _curve(self, tag: int, statement: Statement, label: Label) -> None:
        make, counts = KERNELS[self.kernel][statement.word]
        if len(statement.values) not in counts:
            raise label.error(f"is read only when given by {' or '.join(map(str, counts))} points")
        tags = [abs(point) for point in self._known(statement.values, POINT)]
        if len(tags) != len(statement.values):
            raise label.error("takes its points one by one, not as a range")
        try:
            shape = make([self.points[point].place for point in tags])
        except FormatError as error:
            raise label.error(f"cannot be drawn: {error.cause}") from None
        _define(self.curves, tag, Edge(shape, tags[0], tags[-1], label), label)

    def _loop(self, tag: int, statement: Statement, label: Label) -> None:
        _define(self.loops, tag, list(map(abs, self._known(statement.values, CURVE))), label)

    def _surface(self, tag: int, statement: Statement, label: Label) -> None:
        tags = _all_in(self.loops, self.variables.tags(statement.values), "loop")
        _define(self.surfaces, tag, Surface([self.loops[abs(t)] for t in tags], label, []), label)

    def _group(self, statement: Statement, dimension: int) -> None:
        name = next((word[1:-1] for word in statement.arguments if word.startswith('"')), "")
        given = [self.variables.tag(word) for word in statement.arguments if word[0] != '"']
        named = [g.tag for g in self.groups if name and (g.dimension, g.name) == (dimension, name)]
        tag = [*given, *named, max((group.tag for group in self.groups), default=0) + 1][0]
        earlier = [group for group in self.groups if group[:2] == (dimension, tag)]
        if earlier and statement.operator == "=":
            raise FormatError(f"{statement.word} {name or tag} is defined twice; add to it with +=")
        members = self.groups.setdefault([*earlier, PhysicalGroup(dimension, tag, name)][0], [])
        members += self._known(statement.values, dimension)
        self.variables.count_tag(tag, is_point=False)

    def _known(self, formulas: Sequence[str], dimension: int) -> list[int]:
        entities = (self.points, self.curves, self.surfaces)[dimension]
        return _all_in(
            entities, self.variables.tags(formulas), list(_DIMENSIONS)[dimension].lower()
        )


def _all_in(entities: Mapping[int, object], tags: list[int], what: str) -> list[int]:
    for tag in tags:
        if abs(tag) not in entities:
            raise FormatError(f"{what} {abs(tag)} is not defined")
    return tags


def _define(entities: dict[int, T], tag: int, entity: T, label: Label) -> None:
    if tag in entities:
        raise label.error("is defined twice")
    entities[tag] = entity
