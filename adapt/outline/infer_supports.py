"""Supports on lines and points, from restraints on nodes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.outline.load_profiles import as_field, plane_gradient, runs
from gidcompat.adapt.outline.side_chains import Chain, link, side_points, turns
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.conditions import Restraints
from gidcompat.model.element_sides import Sides, sides_among
from gidcompat.model.mesh import Mesh, Selection
from gidcompat.model.spatial_fields import Field

_PARALLEL = 0.05  # degrees within which two rollers have one direction
_FOLLOWING = 55.0  # degrees by which rollers that follow a curve may turn along a side
_ASKEW = 10.0  # degrees by which such rollers may be off the side's normal or its direction
_STRAIGHT_ON = np.radians(30)


@dataclass(frozen=True)
class Hold:
    """What a support prescribes: the arguments of a Support, less its place."""

    values: tuple[Field | None, ...]
    angle: Field = 0.0


@dataclass(frozen=True, eq=False)
class _Nodes:
    """Restraints spread over all nodes of a mesh."""

    pinned: Bools
    rolling: Bools
    direction: Floats  # degrees, in which a roller holds
    moved: Floats  # (nodes, c): the prescribed displacement, in global axes


def holds(restraints: Restraints, mesh: Mesh) -> Iterator[tuple[Hold, Selection]]:
    """Supports that restrain the mesh's nodes as the table does: on sides, then on points."""
    nodes = _spread(restraints, mesh)
    sides = supported_sides(mesh, nodes.pinned | nodes.rolling)
    trio = _trio(sides)
    clamped = np.asarray(nodes.pinned[trio].all(axis=1))
    sliding: Bools = ~clamped & _rollers_agree(sides, nodes, mesh.points)
    for chain in link(sides[sliding], mesh.points):
        yield from _rollers(chain, nodes, mesh.points)
    for chain in link(sides[clamped], mesh.points):
        yield from _clamps(chain, nodes, mesh.points)

    for node in np.setdiff1d(np.flatnonzero(nodes.rolling), trio[sliding]).tolist():
        angle = float(nodes.direction[node])
        value = float(nodes.moved[node] @ _unit(nodes.direction[node]))
        yield _roller(value, angle), Selection(nodes=np.array([node]))
    for node in np.setdiff1d(np.flatnonzero(nodes.pinned), trio[clamped]).tolist():
        yield Hold(tuple(nodes.moved[node].tolist())), Selection(nodes=np.array([node]))


def supported_sides(mesh: Mesh, held: Bools) -> Sides:
    """The sides along which a support on the ``held`` nodes is taken to act.

    A boundary or interface side needs only its own nodes held. An inner side may join held
    nodes by chance, as across a corner, so it must also be part of a line or a patch.
    """
    sides = sides_among(mesh, np.flatnonzero(held))
    sides = sides[held[_trio(sides)].all(axis=1) & (sides.nodes[:, 0] != sides.nodes[:, 1])]
    edge = sides.on_boundary | (mesh.materials[sides.left] != mesh.materials[sides.right])
    inner = np.flatnonzero(~edge & ~np.isin(sides.nodes, sides.nodes[edge]).all(axis=1))
    kept = edge | (sides.middle >= 0)
    if len(inner):
        patch = _held_patches(mesh, held)
        kept[inner] |= patch[sides.left[inner]] | patch[sides.right[inner]]
    for chain in link(sides[inner], mesh.points):
        straight = np.abs(turns(mesh.points[chain.corners])) < _STRAIGHT_ON
        kept[inner[chain.rows]] |= np.append(straight, False) | np.append(False, straight)
    return sides[kept]


def _held_patches(mesh: Mesh, held: Bools) -> Bools:
    """Per element: whether it touches a node whose elements are all held at every corner."""
    buried = held.copy()
    for block in mesh.blocks:
        buried[block.corners[~held[block.corners].all(axis=1)]] = False
    return np.concatenate([buried[block.corners].any(axis=1) for block in mesh.blocks])


def _spread(restraints: Restraints, mesh: Mesh) -> _Nodes:
    fixed, count = restraints.fixed, mesh.node_count
    values = np.where(fixed, restraints.values, 0.0)
    if fixed.shape[1] == 2:
        first, second = _unit(restraints.angles), _unit(restraints.angles + 90)
        values = values[:, :1] * first + values[:, 1:] * second + 0.0
    nodes = _Nodes(
        np.zeros(count, bool),
        np.zeros(count, bool),
        np.zeros(count),
        np.zeros((count, fixed.shape[1])),
    )
    nodes.pinned[restraints.nodes] = fixed.all(axis=1)
    nodes.rolling[restraints.nodes] = fixed.any(axis=1) & ~fixed.all(axis=1)
    nodes.direction[restraints.nodes] = (restraints.angles + 90 * fixed.argmax(axis=1)) % 180
    nodes.moved[restraints.nodes] = values
    return nodes


def _trio(sides: Sides) -> Ints:
    """(sides, 3): start, middle and end node; the start again where there is no middle."""
    start, end = sides.nodes.T
    return np.column_stack([start, np.where(sides.middle < 0, start, sides.middle), end])


def _unit(degrees: Floats) -> Floats:
    radians = np.radians(degrees)
    return np.round(np.stack([np.cos(radians), np.sin(radians)], axis=-1), 15)


def _wrapped(degrees: Floats, period: float = 180.0) -> Floats:
    return (degrees + period / 2) % period - period / 2


def _headings(sides: Sides, points: Floats) -> Floats:
    chords = points[sides.nodes[:, 1]] - points[sides.nodes[:, 0]]
    return np.asarray(np.degrees(np.arctan2(chords[:, 1], chords[:, 0])))


def _directions(sides: Sides, nodes: _Nodes) -> Floats:
    """(sides, 3) degrees within a right angle of one another. A pin takes a roller's."""
    trio = _trio(sides)
    rolling, given = nodes.rolling[trio], nodes.direction[trio]
    lead = given[np.arange(len(trio)), rolling.argmax(axis=1), None]
    return np.where(rolling, lead + _wrapped(given - lead), lead)


def _rollers_agree(sides: Sides, nodes: _Nodes, points: Floats) -> Bools:
    """Whether a side's rollers are parallel, or turn with the curve that it lies on."""
    directions = _directions(sides, nodes)
    turn = np.ptp(directions, axis=1)
    mean = (directions[:, 0] + directions[:, 2]) / 2
    askew = np.abs(_wrapped(mean - _headings(sides, points), 90))
    following = (turn <= _FOLLOWING * np.where(sides.middle < 0, 1, 2)) & (
        askew <= _ASKEW + turn / 2
    )
    return np.asarray((turn <= _ASKEW) | following)


def _rollers(chain: Chain, nodes: _Nodes, points: Floats) -> Iterator[tuple[Hold, Selection]]:
    sides, trio = chain.sides, _trio(chain.sides)
    angles = _directions(sides, nodes)
    # Beside rollers that turn with a curve, a pin holds in the direction they would have reached.
    turning = np.ptp(angles, axis=1) > _PARALLEL
    headings = _headings(sides, points)
    for end, beside in ((0, np.append(turning[1:], False)), (2, np.append(False, turning[:-1]))):
        mirror = nodes.pinned[trio[:, end]] & nodes.rolling[trio[:, 2 - end]] & (beside | turning)
        other = angles[mirror, 2 - end]
        angles[mirror, end] = other + 2 * _wrapped(headings[mirror] - other, 90)
    angles[1:] += 180 * np.cumsum(np.round((angles[:-1, 2] - angles[1:, 0]) / 180))[:, None]
    values = (nodes.moved[trio] * _unit(angles)).sum(axis=-1)

    xy = side_points(sides, points)
    angles, values = _with_middles(sides, angles), _with_middles(sides, values)
    scaled = np.stack([angles / 90, values / (np.abs(values).max() or 1.0)], axis=-1)
    for run in runs(xy, scaled):
        hold = _roller(as_field(xy[run], values[run]), as_field(xy[run], angles[run]))
        yield hold, Selection(sides=sides.nodes[run])


def _clamps(chain: Chain, nodes: _Nodes, points: Floats) -> Iterator[tuple[Hold, Selection]]:
    xy = side_points(chain.sides, points)
    values = _with_middles(chain.sides, nodes.moved[_trio(chain.sides)])
    # A rigid motion or an even expansion stays one when new nodes leave the chords for the arc.
    gradient = plane_gradient(xy, values)
    for run in runs(xy, values if gradient is None else 0 * values):
        fields = (
            as_field(xy[run], values[run, :, axis], None if gradient is None else gradient[:, axis])
            for axis in range(values.shape[-1])
        )
        yield Hold(tuple(fields)), Selection(sides=chain.sides.nodes[run])


def _with_middles(sides: Sides, values: Floats) -> Floats:
    """Values (sides, 3, ...) made linear along the sides that have no middle node."""
    linear = sides.middle < 0
    values[linear, 1] = (values[linear, 0] + values[linear, 2]) / 2
    return values


def _roller(value: Field, angle: Field) -> Hold:
    """A roller that holds in the direction ``angle``, in axes turned as little as may be."""
    if callable(angle) or callable(value):
        return Hold((None, value)) if angle == 90 else Hold((value, None), angle)
    half_turns, rest = divmod(angle, 180)
    value = (-value if half_turns % 2 else value) + 0.0
    return Hold((None, value), rest - 90) if rest >= 90 else Hold((value, None), rest)
