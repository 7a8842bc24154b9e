"""The identified supports and loads in words, with caveats on what results cannot show."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from gidcompat.adapt.load_identification.description.describe_locations import PlaceNames, listed
from gidcompat.adapt.load_identification.springs import FoundSpring
from gidcompat.adapt.load_identification.unit_loads import IdentifiedLoads
from gidcompat.adapt.outline.geometry_notes import format_number
from gidcompat.adapt.outline.infer_supports import SupportValues, infer_supports
from gidcompat.model.arrays import Floats, Ints, cross, norm, turn_left
from gidcompat.model.elements.element_sides import find_sides
from gidcompat.model.loading.conditions import PointLoads, Restraints, SideLoads

CAVEATS = (
    "A spring, or a prescribed displacement other than zero, can seldom be told from a force. It "
    "then comes back as the force that it exerted, which holds for this mesh and these loads only.",
    "A load that falls on a support, in a restrained direction, leaves no trace and is left out.",
    "Equal point loads on neighbouring nodes cannot be told from a load along the sides between.",
)
LUMPED = (
    "The old model had its bed as springs at the nodes, which give the stored displacements to the "
    "last digit. This one has it along the sides, so that it holds for any mesh."
)
_NORMAL = 1e-4  # sine of the angle within which a direction counts as a side's normal
_NOTICEABLE = 5e-3  # of the largest nodal load
_MIN_EQUAL_NODES = 3  # loaded nodes with one displacement, that hint at a prescribed one


def describe_supports(table: Restraints, names: PlaceNames) -> Iterator[str]:
    rows: dict[str, list[Ints]] = defaultdict(list)
    points: dict[str, list[int]] = defaultdict(list)
    lines: dict[int, set[SupportValues]] = defaultdict(
        set
    )  # per node: the line supports that end there
    for support, chosen in infer_supports(table, names.mesh):
        if len(chosen.sides):
            for end in (chosen.sides[0, 0], chosen.sides[-1, 1]):
                lines[end].add(support)
            rows[_line_support(support, names.mesh.points[chosen.sides])].append(chosen.sides)
        elif len(lines[chosen.nodes[0]]) < 2:  # two rows of rollers pin their corner
            pinned = None not in support.values
            points["pin" if pinned else f"roller holding {_axis(support)}"] += chosen.nodes.tolist()
    yield from (f"{what} on {names.sides(np.concatenate(sides))}" for what, sides in rows.items())
    yield from (f"{what} at {names.nodes(nodes)}" for what, nodes in points.items())


def describe_springs(springs: Sequence[FoundSpring], names: PlaceNames) -> Iterator[str]:
    for each in springs:
        stiffness, axis = f"{each.stiffness:.6g}", "xy"[each.axis]
        if len(each.sides):
            yield f"a bed of {stiffness} per length in {axis} on {names.sides(each.sides)}"
        else:
            yield f"a spring of {stiffness} in {axis} at {names.nodes([each.node])}"


def describe_loads(loads: IdentifiedLoads, names: PlaceNames) -> Iterator[str]:
    if loads.weights.any():
        yield f"self weight, {listed([_number(weight) for weight in loads.weights])} per volume"
    rows: dict[str, list[Ints]] = defaultdict(list)
    for load in loads.side_loads:
        rows[_side_load(load, names)].append(load.sides)
    for what, sides in rows.items():
        yield what.format(names.sides(np.concatenate(sides)))
    if table := loads.point_loads:
        for node, force in zip(table.nodes.tolist(), table.forces, strict=True):
            yield f"force {_pair(force)} at {names.nodes([node])}"


def spring_warnings(
    cases: Sequence[IdentifiedLoads], displacements: Floats, names: PlaceNames
) -> Iterator[str]:
    """Forces that look more like springs or prescribed displacements."""
    springs: set[int] = set()
    for loads, displacement in zip(cases, displacements, strict=True):
        if loads.point_loads:
            springs.update(_resisting(loads.point_loads, displacement).tolist())
        for load in loads.side_loads:
            nodes = np.unique(load.sides)
            constant = (np.ptp(displacement[nodes], axis=0) == 0) & (displacement[nodes[0]] != 0)
            if (
                len(nodes) >= _MIN_EQUAL_NODES
                and constant.any()
                and np.ptp(load.values, axis=(0, 1)).any()
            ):
                axis = int(constant.argmax())
                value = displacement[nodes[0], axis]
                yield (
                    f"All of {names.sides(load.sides)} moves by {value:.7g} in "
                    f"{'xy'[axis]}: its load is probably a prescribed displacement."
                )
    if springs:
        yield f"The force at {names.nodes(sorted(springs))} opposes the motion, as a spring would."


def noise_warnings(noise_floors: Sequence[float], loads: Floats) -> Iterator[str]:
    """Warn where rounding may hide a force that matters beside ``loads`` (cases, nodes, 2)."""
    largest = np.abs(loads).max(axis=(1, 2))
    for number, (noise_floor, load) in enumerate(zip(noise_floors, largest, strict=True), 1):
        if noise_floor > _NOTICEABLE * load > 0:
            case = f" in load case {number}" if len(noise_floors) > 1 else ""
            yield (
                f"Rounding{case} could hide or misplace "
                f"a force of up to {noise_floor:.2g}; the largest on any node is {load:.2g}."
            )


def _resisting(table: PointLoads, displacements: Floats) -> Ints:
    work = table.forces * displacements[table.nodes]
    return table.nodes[(work <= 0).all(axis=1) & (work < 0).any(axis=1)]


def _line_support(support: SupportValues, ends: Floats) -> str:
    if None not in support.values:
        return "clamped"
    if callable(support.angle):
        return "rollers"
    radians = np.radians(support.angle + 90 * (support.values[0] is None))
    chords = ends[:, 1] - ends[:, 0]
    oblique = np.abs(chords @ [np.cos(radians), np.sin(radians)]) > 10 * _NORMAL * norm(chords)
    return f"rollers holding {_axis(support)}" if oblique.any() else "rollers"


def _axis(support: SupportValues) -> str:
    assert not callable(support.angle)
    second = support.values[0] is None
    return (
        f"the direction {support.angle + 90 * second:.6g} degrees"
        if support.angle
        else "xy"[second]
    )


def _side_load(load: SideLoads, names: PlaceNames) -> str:
    """A phrase with ``{}`` for the place."""
    values = load.values.reshape(-1, 2)
    scale = float(np.abs(values).max())
    inner = load.local[0] and not find_sides(names.mesh, load.sides[:1]).on_boundary[0]
    start, end = names.point(load.sides[0, 0]), names.point(load.sides[-1, 1])
    noun, texts = "load", [_pair(value, scale) + " per length" for value in values[[0, -1]]]
    note = ""
    if load.local[0] and not values[:, 1].any() and not inner:
        noun, texts = "pressure", [format_number(value, scale) for value in values[[0, -1], 0]]
    elif load.local[0]:
        first = "to the left" if inner else "into the body"
        note = f" (the components are {first}, and along the way from {start})"
    if not np.ptp(values, axis=0).any():
        return f"{noun} {texts[0]} on {{}}{note or _as_pressure(load, names.mesh.points)}"
    peak = format_number(norm(values).max(), scale)
    beyond = norm(values).max() > norm(values[[0, -1]]).max() * (1 + _NORMAL)
    span = f"from {texts[0]} at {start} to {texts[1]} at {end}" + f", at most {peak}" * bool(beyond)
    return f"varying {noun} on {{}}, {span}{note}"


def _as_pressure(load: SideLoads, points: Floats) -> str:
    """On a straight side a pressure is also a load in x and y: give both."""
    chords, force = points[load.sides[:, 1]] - points[load.sides[:, 0]], load.values[0, 0]
    inward = turn_left(chords) / norm(chords)[:, None]
    pressure = inward @ force
    is_normal = np.abs(cross(inward, force)).max() + np.ptp(pressure) <= _NORMAL * norm(force)
    return f", which is pressure {_number(pressure[0])}" if is_normal and not load.local[0] else ""


def _number(value: float) -> str:
    return format_number(value, abs(value))


def _pair(vector: Floats, scale: float | None = None) -> str:
    x, y = (format_number(value, scale or float(np.abs(vector).max())) for value in vector)
    return f"({x}, {y})"
