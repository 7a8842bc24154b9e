"""The problem file's supports, springs and loads, and the boundary conditions of conduction."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gidcompat.formats.convert.named_sets import NamedSets, PlaceKind
from gidcompat.formats.problem.temperatures import TemperatureReader
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.formats.text.formula import Formula, parse_formula, scaled
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import warn
from gidcompat.model.geometry import Part
from gidcompat.model.loading.spatial_fields import Field
from gidcompat.model.loading.temperatures import Temperature
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.problem import Load, Loading, Problem, Spring, Support

ELASTIC_TABLES = ("supports", "springs", "loads")
SCALAR_TABLES = ("values", "fluxes", "sources")

_ACTS_ON: Mapping[str, PlaceKind] = {
    "force": "point",
    "line_load": "curve",
    "traction": "curve",
    "pressure": "curve",
    "shear": "curve",
    "body_force": "surface",
}


class Conditions(NamedTuple):
    supports: tuple[Support, ...]
    springs: tuple[Spring, ...]
    loadings: tuple[Loading, ...]


def conditioned_names(root: Entry) -> set[str]:
    """Every name on which some condition is put."""
    rows = (row for key in (*ELASTIC_TABLES, *SCALAR_TABLES) for row in root[key].one_or_more())
    return {str(item.value) for row in rows for item in row["on"].one_or_more()}


def find_places(places: NamedSets, on: Entry, *kinds: PlaceKind, held: bool = False) -> list[str]:
    """The sets that an ``on`` names. Where it is absent, a load on regions is on all."""
    if not on and "surface" in kinds:
        return [places.whole()]
    if not on.one_or_more():
        raise on.mismatch("a name, or a list of names")
    found: list[str] = []
    for item in on.one_or_more():
        name = str(item.value) if type(item.value) is int else item.text()
        with item.blamed():
            found += places.find(name, *kinds, held=held)
    if len(set(found)) < len(found):
        raise on.error("has the same name twice")
    return found


def read_scalar_conditions(root: Entry, places: NamedSets) -> Conditions:
    """Prescribed values, convection or K grad u . n = alpha u + beta on curves, and sources."""
    supports, springs, loads = [], [], []
    for row in _rows(root["values"], "u"):
        held = find_places(places, row["on"], "point", "curve", held=True)
        supports += [Support(on, (row["u"].field(),)) for on in held]
    for row in _rows(root["fluxes"], "convection", "alpha", "beta", optional=["ambient"]):
        for on in find_places(places, row["on"], "curve"):
            if row["convection"] or row["ambient"]:
                coefficient, ambient = _convection(row)
                springs.append(Spring(on, (coefficient,)))
                loads.append(Load(on, (scaled(coefficient, ambient),)))
            springs += [Spring(on, (scaled(row["alpha"].field(), -1),))] if row["alpha"] else []
            loads += [Load(on, (row["beta"].field(),))] if row["beta"] else []
    for row in _rows(root["sources"], "f"):
        fed = find_places(places, row["on"], "point", "surface")
        loads += [Load(on, (row["f"].field(),)) for on in fed]
    return Conditions(tuple(supports), tuple(springs), (Loading(tuple(loads)),))


def _convection(row: Entry) -> tuple[Field, float | Formula]:
    """The inflow is the coefficient times (ambient - u)."""
    if row["alpha"]:
        raise row["alpha"].error("is another way to give convection: give one or the other")
    coefficient = row["convection"].field()
    if isinstance(coefficient, float) and coefficient < 0:
        raise row["convection"].error("is a film coefficient, and cannot be negative")
    return coefficient, row["ambient"].field()


@dataclass(frozen=True)
class ElasticReader:
    """Reads the conditions of an elastic body."""

    places: NamedSets
    materials: Sequence[Material | Conductor]
    is_revolved: bool
    read_heat: Callable[[Entry], Problem]  # the file that an entry names

    def read(self, root: Entry) -> Conditions:
        supports = _rows(root["supports"], "ux", "uy", optional=["angle"])
        springs = _rows(root["springs"], "stiffness")
        loads = _rows(root["loads"], *_ACTS_ON, "self_weight", "temperature", optional=["case"])
        if not any(row["self_weight"] for row in loads):
            _note_unused_weight(root)
        return Conditions(
            tuple(support for row in supports for support in self._supports(row)),
            tuple(spring for row in springs for spring in self._springs(row)),
            self._loadings(loads),
        )

    def _supports(self, row: Entry) -> list[Support]:
        values = tuple(row[key].field() if row[key] else None for key in ("ux", "uy"))
        held = find_places(self.places, row["on"], "point", "curve", held=True)
        return [Support(on, values, row["angle"].field(0)) for on in held]

    def _springs(self, row: Entry) -> list[Spring]:
        stiffness = row["stiffness"].pair(Entry.field, "a pair [kx, ky]")
        if any(isinstance(value, float) and value < 0 for value in stiffness):
            raise row["stiffness"].error("cannot be negative")
        return [
            Spring(on, stiffness) for on in find_places(self.places, row["on"], "point", "curve")
        ]

    def _loadings(self, rows: Sequence[Entry]) -> tuple[Loading, ...]:
        """A load that names no case acts in all."""
        cases = [[item.text() for item in row["case"].one_or_more()] for row in rows]
        parts = [
            Loading(tuple(self._loads(row)), self._self_weight(row), "", self._temperatures(row))
            for row in rows
        ]
        loadings = []
        for title in dict.fromkeys(title for named in cases for title in named) or [Loading.title]:
            acting = [
                part
                for part, named in zip(parts, cases, strict=True)
                if title in named or not named
            ]
            loads = tuple(load for part in acting for load in part.loads)
            heat = tuple(each for part in acting for each in part.temperatures)
            loadings.append(Loading(loads, any(part.self_weight for part in acting), title, heat))
        return tuple(loadings)

    def _temperatures(self, row: Entry) -> tuple[Temperature, ...]:
        if not row["temperature"]:
            return ()
        regions = find_places(self.places, row["on"], "surface")
        reader = TemperatureReader(self.places, self.materials, self.read_heat)
        return (reader.read(row["temperature"], regions),)

    def _self_weight(self, row: Entry) -> bool:
        if not row["self_weight"].flag():
            return False
        if row["on"]:
            raise row["self_weight"].error("acts on the whole body: give it a [[loads]] without on")
        if not any(isinstance(each, Material) and each.weight for each in self.materials):
            raise row["self_weight"].error("needs a material with a weight")
        return True

    def _loads(self, row: Entry) -> Iterator[Load]:
        for key, kind in _ACTS_ON.items():
            if row[key] and key == "line_load" and self.is_revolved:
                yield from self._ring_loads(row)
            elif row[key]:
                places = find_places(self.places, row["on"], kind)
                yield from (self._load(key, row[key], on) for on in places)

    def _ring_loads(self, row: Entry) -> Iterator[Load]:
        """In a body of revolution it is a point that stands for a line."""
        entry = row["line_load"]
        circumference = parse_formula("2 * pi * x", entry.document.names)
        values = tuple(scaled(value, circumference) for value in entry.pair(Entry.field))
        for on in find_places(self.places, row["on"], "point", "curve"):
            if self.places.kind(on) == "curve":
                cause = f"acts along a ring, but {on!r} is a surface of revolution"
                raise entry.error(f"{cause}: use traction or pressure, which are per area")
            if not self._radii(on).all():
                raise entry.error(f"has no length to act on at {on!r}, on the axis: use force")
            yield Load(on, values)

    def _radii(self, on: str) -> Floats:
        chosen = self.places.domain.sets[on]
        points = list(chosen.points) if isinstance(chosen, Part) else chosen.nodes
        return self.places.domain.points[points, 0]

    def _load(self, key: str, entry: Entry, on: str) -> Load:
        if key in ("pressure", "shear"):
            value = self._per_length(entry.field(), entry, on)
            return Load(on, (value, 0.0) if key == "pressure" else (0.0, value), "local")
        values: tuple[Field, ...] = entry.pair(Entry.field)
        if key == "traction":
            values = tuple(self._per_length(value, entry, on) for value in values)
        return Load(on, values)

    def _per_length(self, stress: Field, entry: Entry, on: str) -> Field:
        beside = (self.materials[index] for index in self.places.materials_beside(on))
        thickness, *others = {each.thickness for each in beside if isinstance(each, Material)}
        if others:
            cause = f"is a stress, but the thickness along {on!r} varies"
            raise entry.error(f"{cause}: load each stretch by itself, or use line_load")
        return scaled(stress, thickness)


def _note_unused_weight(root: Entry) -> None:
    for material in [*root["materials"].table().values(), root["material"]]:
        if material["weight"].number(0):
            cause = "weight is given, but does not act: add a [[loads]] with self_weight = true"
            warn(cause, root.document.path, material["weight"].line)
            return


def _rows(table: Entry, *values: str, optional: Sequence[str] = ()) -> list[Entry]:
    """The tables of an array, each with at least one of ``values``."""
    rows = table.one_or_more()
    for row in rows:
        row.allow("on", *values, *optional)
        if not any(row[key] for key in values):
            raise row.error(f"needs {' or '.join(values)}")
    return rows
