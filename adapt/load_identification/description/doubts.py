"""Recovered loads that may have been something else, and would then change with the mesh."""

from collections.abc import Iterator, Sequence

import numpy as np

from gidcompat.adapt.load_identification.description.describe_locations import PlaceNames
from gidcompat.adapt.load_identification.sparse_regression import fewest_digits
from gidcompat.adapt.load_identification.unit_loads import IdentifiedLoads
from gidcompat.model.arrays import Bools, Floats, norm, turn_left
from gidcompat.model.loading.conditions import PointLoads, SideLoads

_TYPED_DIGITS = 3  # a number with more was more likely computed than typed
_PRECISION = 1e-5  # relative, of a fitted magnitude
_STILL = 0.1  # of a node's motion under its force: at less, a spring's force might not show
_IRREGULAR = 1e-3  # of a load's largest value: its misfit to any that is linear in x, y and length


def doubtful_loads(
    cases: Sequence[IdentifiedLoads], displacements: Floats, names: PlaceNames
) -> tuple[str, ...]:
    """A phrase for each, such as ``the force at (5, 0) may be a spring of 5e+07 in y``."""
    found: dict[str, str] = {}
    # A spring or a support acts in every case, so it cannot be where one moves with no force.
    free = np.abs(displacements)
    for loads, shifts in zip(cases, free, strict=True):
        if table := loads.point_loads:
            shifts[table.nodes] *= table.forces == 0
    for loads, moved in zip(cases, displacements, strict=True):
        if loads.point_loads:
            may_be_held = free.max(axis=0) < _STILL * np.abs(moved)
            found = dict(_point_loads(loads.point_loads, moved, may_be_held, names)) | found
        for load in loads.side_loads:
            if guess := _side_load(load, moved, names.mesh.points):
                found.setdefault(f"the load on {names.sides(load.sides)}", guess)
    return tuple(f"{load} may be {guess}" for load, guess in found.items())


def _point_loads(
    table: PointLoads, moved: Floats, may_be_held: Bools, names: PlaceNames
) -> Iterator[tuple[str, str]]:
    for node, force in zip(table.nodes.tolist(), table.forces, strict=True):
        work = force * moved[node]
        # No spring pushes: beside a computed component that does, the other is a load too.
        pushes = any(_digits(each) > _TYPED_DIGITS for each in force[work > 0])
        guesses = []
        for axis in np.flatnonzero(work * may_be_held[node]):
            value, shift, name = force[axis], moved[node, axis], "xy"[axis]
            digits = min(_digits(value), _digits(float(norm(force))))
            if digits > _TYPED_DIGITS and float(f"{shift:.{_TYPED_DIGITS}g}") == shift:
                guesses.append(f"a prescribed displacement of {shift:g} in {name}")
            elif (
                work[axis] < 0
                and not pushes
                and digits > min(_TYPED_DIGITS, _digits(value / shift))
            ):
                guesses.append(f"a spring of {-value / shift:.4g} in {name}")
        if guesses:
            yield f"the force at {names.nodes([node])}", " and ".join(guesses)


def _side_load(load: SideLoads, moved: Floats, points: Floats) -> str | None:
    """Reactions follow no simple pattern. Those of a bed oppose the motion."""
    ends, shifts, values = points[load.sides], moved[load.sides], load.values
    if not np.ptp(values, axis=(0, 1)).any():
        return None
    if ((np.ptp(shifts, axis=(0, 1)) == 0) & (shifts[0, 0] != 0)).any() and len(ends) > 1:
        return "a prescribed displacement"
    chords = (ends[:, 1] - ends[:, 0])[:, None]
    along = np.cumsum([0, *norm(chords[:, 0])]).repeat(2)[1:-1]
    linear = np.column_stack([np.ones(len(along)), along, (ends - ends[0, 0]).reshape(-1, 2)])
    table = values.reshape(-1, 2)
    misfit = np.abs(linear @ np.linalg.lstsq(linear, table, rcond=None)[0] - table).max()
    if load.local[0]:
        forces = values[..., :1] * turn_left(chords) + values[..., 1:] * chords
    else:
        forces = values * norm(chords)[..., None]
    work = (forces * shifts).sum(axis=(0, 1))
    if misfit > _IRREGULAR * np.abs(table).max() and work.min() < -_IRREGULAR * np.abs(work).max():
        return "springs, or a prescribed displacement"
    return None


def _digits(value: float) -> int:
    return fewest_digits(value, _PRECISION * abs(value))[1]
