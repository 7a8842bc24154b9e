"""Supports and loads as tables over a mesh: what a deck holds.

``c`` in a shape is the number of unknowns per node: 2 in elasticity, 1 in the scalar problem.
An absent table is None.
"""

from dataclasses import dataclass

from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.spatial_fields import Field


@dataclass(frozen=True, eq=False)
class Restraints:
    """Prescribed displacements, one row per node. They hold in every load case."""

    nodes: Ints
    fixed: Bools  # (rows, c)
    values: Floats  # (rows, c)
    angles: Floats  # degrees anticlockwise by which the row's axes are turned


@dataclass(frozen=True, eq=False)
class Springs:
    """Force per displacement at nodes. Repeats add up."""

    nodes: Ints
    stiffness: Floats  # (rows, c)


@dataclass(frozen=True, eq=False)
class SideSprings:
    """Force per displacement and length, linear along element sides."""

    sides: Ints  # (rows, 2) corner nodes
    stiffness: Floats  # (rows, 2, c) at either end


@dataclass(frozen=True, eq=False)
class PointLoads:
    """Forces at nodes. Repeats add up."""

    nodes: Ints
    forces: Floats  # (rows, c)


@dataclass(frozen=True, eq=False)
class SideLoads:
    """Force per length, linear along element sides, and not multiplied by the thickness.

    In a ``local`` row the first component presses into the body (on an inner side, towards
    the left of the side) and the second runs from the side's first node to its second.
    """

    sides: Ints  # (rows, 2) corner nodes
    local: Bools
    values: Floats  # (rows, 2, c) at either end


@dataclass(frozen=True, eq=False)
class BodyLoad:
    """Force per volume on some elements; the source of the scalar problem."""

    elements: Ints
    values: tuple[Field, ...]  # one per unknown


@dataclass(frozen=True, eq=False)
class LoadCase:
    """Loads that act together."""

    title: str = "Load case 1"
    self_weight: bool = False  # towards -y
    point_loads: PointLoads | None = None
    side_loads: SideLoads | None = None
    body_loads: tuple[BodyLoad, ...] = ()
