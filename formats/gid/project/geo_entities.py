"""The points, lines, surfaces and volumes of ``NAME.geo``."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from gidcompat.formats.gid.project.contents import ENTITY_KINDS, Entity, EntityKind
from gidcompat.formats.gid.project.number_streams import NumberStream, TextStream
from gidcompat.model.arrays import cross
from gidcompat.model.curves.curve_shapes import Nurbs

_Fields: TypeAlias = dict[str, Any]
_MAX_DEGREE = 30
_ARC_POINTS = 25
_WHOLE_TURN = 2 * np.pi + 1e-4
_SMALLEST = 1e-30  # weight or knot spacing, so that quotients stay finite


def read_entities(stream: NumberStream) -> dict[str, dict[int, Entity]]:
    """By kind, then by number. Each refers only to entities that are there."""
    entities: dict[str, dict[int, Entity]] = {kind: {} for kind in ENTITY_KINDS}
    starts: dict[tuple[str, int], int] = {}
    while True:
        start = stream.offset
        if not (code := stream.integer("the entities")):
            break
        if code not in _TYPES:
            cure = "; in GiD, explode polylines and convert other entities to NURBS"
            raise stream.error(f"an entity of unknown type {code}{cure}", start)
        kind, read_body = _TYPES[code]
        number, *_, material, layer, _ = stream.integers(8, f"a {kind}")
        if number <= 0 or number in entities[kind]:
            raise stream.error(f"the {kind} number {number} is repeated or not positive", start)
        entities[kind][number] = Entity(material, layer, **read_body(stream, f"{kind} {number}"))
        starts[kind, number] = start
    for lower, kind in pairwise(ENTITY_KINDS):
        for number, entity in entities[kind].items():
            if absent := set(entity.boundary) - entities[lower].keys():
                cause = f"{kind} {number} uses {lower} {min(absent)}, which is not defined"
                raise stream.error(cause, starts[kind, number])
    return entities


def _point(stream: NumberStream, what: str) -> _Fields:
    return {"xyz": stream.reals(3, what)}


def _straight_line(stream: NumberStream, what: str) -> _Fields:
    return {"boundary": stream.integers(2, what)}


def _arc(stream: NumberStream, what: str) -> _Fields:
    """A circle in a plane of its own, and the matrix that puts that plane in space."""
    start, ends = stream.offset, stream.integers(2, what)
    x, y, radius, first, last = stream.reals(5, what, single=True)
    matrix = stream.reals(16, what, single=True).reshape(4, 4)
    if not _SMALLEST < abs(last - first) < _WHOLE_TURN or radius <= 0:
        raise stream.error(f"{what} is an arc with no length, or of over a turn", start)
    angles = np.linspace(first, last, _ARC_POINTS)
    flat = np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])
    turn = (last - first) * (1 if cross(*matrix[:2, :2]) > 0 else -1)
    return {"boundary": ends, "xyz": flat @ matrix[:2, :3] + matrix[3, :3], "turn": float(turn)}


def _nurbs_line(stream: NumberStream, what: str) -> _Fields:
    start, is_text = stream.offset, isinstance(stream, TextStream)
    ends = stream.integers(2 * is_text, what)  # text has the ends and the length first
    count, degree = stream.integers(2, what)
    if not 1 <= degree < min(count, _MAX_DEGREE):
        raise stream.error(f"{what} has degree {degree} and {count} control points", start)
    stream.reals(is_text, what)
    points = stream.reals(3 * count, what).reshape(-1, 3)
    knots = stream.reals(count + degree + 1, what)
    stream.reals(not is_text, what)
    weights = stream.reals(count, what) if stream.integer(what) else None
    span, steps = (float(knots[degree]), float(knots[count])), np.diff(knots)
    if ((steps != 0) & (steps < _SMALLEST)).any() or span[0] == span[1]:
        raise stream.error(f"the knots of {what} do not rise", start)
    if weights is not None and (weights < _SMALLEST).any():
        raise stream.error(f"{what} has a weight that is not positive", start)
    nurbs = Nurbs(degree, knots, points, weights, span)
    return {"boundary": ends or stream.integers(2, what), "nurbs": nurbs}


def _boundary(stream: NumberStream, what: str) -> _Fields:
    count = stream.integer(what)
    boundary = stream.integers(count, what)
    stream.integers(count, what)  # their senses
    stream.reals(3, what)  # the centre
    return {"boundary": boundary}


def _surface(stream: NumberStream, what: str) -> _Fields:
    return _boundary(stream, what) | {"xyz": stream.reals(3, what)}


def _nurbs_surface(stream: NumberStream, what: str) -> _Fields:
    """A plane region needs only its boundary, so the net is passed over."""
    fields, start = _surface(stream, what), stream.offset
    _, *sizes = stream.integers(5, what)
    if min(sizes) < 1:
        raise stream.error(f"{what} has a count or a degree that is not positive", start)
    count = sizes[0] * sizes[1]
    stream.reals(3 * count + sum(sizes) + 2, what)
    if stream.integer(what):
        stream.reals(count, what)
    return fields


_TYPES: Mapping[int, tuple[EntityKind, Callable[[NumberStream, str], _Fields]]] = {
    1: ("point", _point),
    2: ("line", _straight_line),
    3: ("line", _arc),
    11: ("line", _nurbs_line),
    5: ("surface", _surface),
    6: ("surface", _surface),
    14: ("surface", _nurbs_surface),
    9: ("volume", _boundary),
}
