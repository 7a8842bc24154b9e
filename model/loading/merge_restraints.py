"""Join restraints that meet at a node."""

from collections.abc import Sequence

import numpy as np

from gidcompat.model.loading.conditions import Restraints

# Directions closer than this many degrees are one: rounding must not turn a roller into a pin.
_PARALLEL = 0.05


def merge_restraints(tables: Sequence[Restraints]) -> Restraints:
    """One row per node. Two directions pin a node; along one direction, the last value holds."""
    nodes = np.concatenate([table.nodes for table in tables])
    fixed = np.concatenate([table.fixed for table in tables])
    values = np.concatenate([table.values for table in tables])
    angles = np.concatenate([table.angles for table in tables])
    components = fixed.shape[1]

    # One entry per fixed direction, the latest first.
    row, axis = (index[::-1] for index in np.nonzero(fixed))
    direction, value = angles[row] + 90.0 * axis, values[row, axis]
    held, latest, owner = np.unique(nodes[row], return_index=True, return_inverse=True)
    merged = Restraints(
        held,
        np.arange(components) == axis[latest, None],
        np.zeros((len(held), components)),
        angles[row[latest]],
    )
    merged.values[merged.fixed] = value[latest]

    turn = np.radians(direction - direction[latest][owner])
    across = np.flatnonzero(np.abs(np.sin(turn)) > np.sin(np.radians(_PARALLEL)))
    pinned, first = np.unique(owner[across], return_index=True)
    second, main = across[first], latest[pinned]
    # Resolve the second direction's value on the axis perpendicular to the latest one.
    cos, sin = np.round(np.cos(turn[second]), 15), np.sin(turn[second])
    sign = 1 - 2 * axis[main]
    merged.values[pinned, 1 - axis[main]] = sign * (value[second] - cos * value[main]) / sin + 0.0
    merged.fixed[pinned] = True
    return merged
