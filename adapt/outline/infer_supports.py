"""Supports on lines and points, inferred from the restrained degrees of freedom of nodes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.outline.side_chains import Chain, link_sides, start_middle_end, turning_angles
from gidcompat.adapt.outline.side_load_profiles import as_field, plane_gradient, smooth_runs
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.elements.element_sides import Sides, sides_among
from gidcompat.model.loading.conditions import Restraints
from gidcompat.model.loading.spatial_fields import Field
from gidcompat.model.mesh import Mesh, Selection

# Angles between the rollers of one side, in degrees.
_PARALLEL = 0.05  # up to this they do not follow a curve, so a pin at their end does not turn them
_NEARLY_PARALLEL = 10.0  # up to this they form a line, whatever their angle to the side
_MAX_ROLLER_TURN = 55.0  # beyond this they are two point supports, even on a curve
_MAX_LINE_TURN = np.radians(30)  # inner supports round a sharper bend stay point supports


@dataclass(frozen=True)
class SupportValues:
    """The arguments of a Support, without the set that it is on."""

    values: tuple[Field | None, ...]
    angle: Field = 0.0


@dataclass(frozen=True, eq=False)
class _NodalRestraints:
    """The restraints as arrays over all nodes of the mesh."""

    pinned: Bools
    rolling: Bools
    direction: Floats  # degrees: the direction that a roller restrains
    prescribed: Floats  # (nodes, c): the prescribed displacement, in global axes


def infer_supports(restraints: Restraints, mesh: Mesh) -> Iterator[tuple[SupportValues, Selection]]:
    """Supports equivalent to the nodal restraints: first those on sides, then those on points."""
    nodes = _per_node(restraints, mesh)
    sides = supported_sides(mesh, nodes.pinned | nodes.rolling)
    triple = _node_triples(sides)
    clamped = np.asarray(nodes.pinned[triple].all(axis=1))
    sliding: Bools = ~clamped & _rollers_agree(sides, nodes, mesh.points)
    for chain in link_sides(sides[sliding], mesh.points):
        yield from _rollers(chain, nodes, mesh.points)
    for chain in link_sides(sides[clamped], mesh.points):
        yield from _clamps(chain, nodes, mesh.points)

    for node in np.setdiff1d(np.flatnonzero(nodes.rolling), triple[sliding]).tolist():
        angle = float(nodes.direction[node])
        value = float(nodes.prescribed[node] @ _unit_vectors(nodes.direction[node]))
        yield _roller(value, angle), Selection(nodes=np.array([node]))
    for node in np.setdiff1d(np.flatnonzero(nodes.pinned), triple[clamped]).tolist():
        yield (
            SupportValues(tuple(nodes.prescribed[node].tolist())),
            Selection(nodes=np.array([node])),
        )


def supported_sides(mesh: Mesh, restrained: Bools) -> Sides:
    """The sides along which a support on the ``restrained`` nodes is taken to act.

    A boundary or interface side qualifies if all its nodes are restrained. An inner side may join
    restrained nodes by chance, as across a corner, so it must also be part of a line or a patch.
    """
    sides = sides_among(mesh, np.flatnonzero(restrained))
    sides = sides[
        restrained[_node_triples(sides)].all(axis=1) & (sides.nodes[:, 0] != sides.nodes[:, 1])
    ]
    edge = sides.on_boundary | (mesh.materials[sides.left] != mesh.materials[sides.right])
    inner = np.flatnonzero(~edge & ~np.isin(sides.nodes, sides.nodes[edge]).all(axis=1))
    kept = edge | (sides.middle >= 0)
    if len(inner):
        patch = _restrained_patches(mesh, restrained)
        kept[inner] |= patch[sides.left[inner]] | patch[sides.right[inner]]
    for chain in link_sides(sides[inner], mesh.points):
        straight = np.abs(turning_angles(mesh.points[chain.corners])) < _MAX_LINE_TURN
        kept[inner[chain.rows]] |= np.append(straight, False) | np.append(False, straight)
    return sides[kept]


def _restrained_patches(mesh: Mesh, restrained: Bools) -> Bools:
    """Per element: whether it touches a node surrounded by fully restrained elements."""
    surrounded = restrained.copy()
    for block in mesh.blocks:
        surrounded[block.corners[~restrained[block.corners].all(axis=1)]] = False
    return np.concatenate([surrounded[block.corners].any(axis=1) for block in mesh.blocks])


def _per_node(restraints: Restraints, mesh: Mesh) -> _NodalRestraints:
    fixed, count = restraints.fixed, mesh.node_count
    values = np.where(fixed, restraints.values, 0.0)
    if fixed.shape[1] == 2:
        first, second = _unit_vectors(restraints.angles), _unit_vectors(restraints.angles + 90)
        values = values[:, :1] * first + values[:, 1:] * second + 0.0
    nodes = _NodalRestraints(
        np.zeros(count, bool),
        np.zeros(count, bool),
        np.zeros(count),
        np.zeros((count, fixed.shape[1])),
    )
    nodes.pinned[restraints.nodes] = fixed.all(axis=1)
    nodes.rolling[restraints.nodes] = fixed.any(axis=1) & ~fixed.all(axis=1)
    nodes.direction[restraints.nodes] = (restraints.angles + 90 * fixed.argmax(axis=1)) % 180
    nodes.prescribed[restraints.nodes] = values
    return nodes


def _node_triples(sides: Sides) -> Ints:
    """(sides, 3): start, middle and end node; the start again where there is no middle."""
    start, end = sides.nodes.T
    return np.column_stack([start, np.where(sides.middle < 0, start, sides.middle), end])


def _unit_vectors(degrees: Floats) -> Floats:
    radians = np.radians(degrees)
    return np.round(np.stack([np.cos(radians), np.sin(radians)], axis=-1), 15)


def _wrapped(degrees: Floats, period: float = 180.0) -> Floats:
    return (degrees + period / 2) % period - period / 2


def _headings(sides: Sides, points: Floats) -> Floats:
    chords = points[sides.nodes[:, 1]] - points[sides.nodes[:, 0]]
    return np.asarray(np.degrees(np.arctan2(chords[:, 1], chords[:, 0])))


def _directions(sides: Sides, nodes: _NodalRestraints) -> Floats:
    """(sides, 3) roller directions in degrees, unwrapped along each side.

    A pinned node takes the direction of a roller on the same side.
    """
    triple = _node_triples(sides)
    rolling, given = nodes.rolling[triple], nodes.direction[triple]
    reference = given[np.arange(len(triple)), rolling.argmax(axis=1), None]
    return np.where(rolling, reference + _wrapped(given - reference), reference)


def _rollers_agree(sides: Sides, nodes: _NodalRestraints, points: Floats) -> Bools:
    """Whether a side's rollers are parallel, or turn with the curve that it lies on."""
    directions = _directions(sides, nodes)
    turn = np.ptp(directions, axis=1)
    mean = (directions[:, 0] + directions[:, 2]) / 2
    misalignment = np.abs(_wrapped(mean - _headings(sides, points), 90))
    following = (turn <= _MAX_ROLLER_TURN * np.where(sides.middle < 0, 1, 2)) & (
        misalignment <= _NEARLY_PARALLEL + turn / 2
    )
    return np.asarray((turn <= _NEARLY_PARALLEL) | following)


def _rollers(
    chain: Chain, nodes: _NodalRestraints, points: Floats
) -> Iterator[tuple[SupportValues, Selection]]:
    sides, triple = chain.sides, _node_triples(chain.sides)
    angles = _directions(sides, nodes)
    # Where rollers follow a curve, extrapolate their direction to a pinned end node.
    turning = np.ptp(angles, axis=1) > _PARALLEL
    headings = _headings(sides, points)
    for end, beside in ((0, np.append(turning[1:], False)), (2, np.append(False, turning[:-1]))):
        mirror = (
            nodes.pinned[triple[:, end]] & nodes.rolling[triple[:, 2 - end]] & (beside | turning)
        )
        other = angles[mirror, 2 - end]
        angles[mirror, end] = other + 2 * _wrapped(headings[mirror] - other, 90)
    angles[1:] += 180 * np.cumsum(np.round((angles[:-1, 2] - angles[1:, 0]) / 180))[:, None]
    values = (nodes.prescribed[triple] * _unit_vectors(angles)).sum(axis=-1)

    xy = start_middle_end(sides, points)
    angles, values = _with_middles(sides, angles), _with_middles(sides, values)
    scaled = np.stack([angles / 90, values / (np.abs(values).max() or 1.0)], axis=-1)
    for run in smooth_runs(xy, scaled):
        support = _roller(as_field(xy[run], values[run]), as_field(xy[run], angles[run]))
        yield support, Selection(sides=sides.nodes[run])


def _clamps(
    chain: Chain, nodes: _NodalRestraints, points: Floats
) -> Iterator[tuple[SupportValues, Selection]]:
    xy = start_middle_end(chain.sides, points)
    values = _with_middles(chain.sides, nodes.prescribed[_node_triples(chain.sides)])
    # Keeps a rigid motion or uniform expansion exact at new nodes, which lie off the old chords.
    gradient = plane_gradient(xy, values)
    for run in smooth_runs(xy, values if gradient is None else 0 * values):
        fields = (
            as_field(xy[run], values[run, :, axis], None if gradient is None else gradient[:, axis])
            for axis in range(values.shape[-1])
        )
        yield SupportValues(tuple(fields)), Selection(sides=chain.sides.nodes[run])


def _with_middles(sides: Sides, values: Floats) -> Floats:
    """Values (sides, 3, ...) made linear along the sides that have no middle node."""
    linear = sides.middle < 0
    values[linear, 1] = (values[linear, 0] + values[linear, 2]) / 2
    return values


def _roller(value: Field, angle: Field) -> SupportValues:
    """A roller that restrains the direction ``angle``, in the least rotated axes."""
    if callable(angle) or callable(value):
        return SupportValues((None, value)) if angle == 90 else SupportValues((value, None), angle)
    half_turns, rest = divmod(angle, 180)
    value = (-value if half_turns % 2 else value) + 0.0
    return (
        SupportValues((None, value), rest - 90)
        if rest >= 90
        else SupportValues((value, None), rest)
    )
