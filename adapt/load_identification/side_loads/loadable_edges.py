"""Chains of sides that may carry loads, and the consistent nodal forces of a load on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from gidcompat.adapt.load_identification.nodal_supports import NodalSupports
from gidcompat.adapt.outline.polyline import DEFAULT_CORNER_ANGLE
from gidcompat.adapt.outline.side_chains import Chain, angle_between
from gidcompat.model.arrays import Bools, Floats, Ints, turn_left
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.side_quadrature import along_sides, side_quadrature


@dataclass(frozen=True, eq=False)
class LoadableEdge:
    """A chain of sides with its unit-load forces. On a closed chain, side indices wrap round."""

    chain: Chain
    points: Floats  # (sides, 2 ends, 2)
    # (global or local, sides, end, start-middle-end node, the node's axis, the load's component):
    # the forces of a load that is 1 at one end of a side and 0 at the other.
    unit: Floats

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def is_corner(self) -> Bools:
        """Whether each side begins at a corner."""
        chords = self.points[:, 1] - self.points[:, 0]
        turning_angles = angle_between(np.roll(chords, 1, axis=0), chords)
        return np.asarray(np.abs(turning_angles) > np.radians(DEFAULT_CORNER_ANGLE))

    @cached_property
    def lines(self) -> list[tuple[int, int]]:
        """The range of sides from each corner or end to the next. A smooth loop has none."""
        corners = np.flatnonzero(self.is_corner).tolist()
        if not self.chain.closed:
            return list(pairwise(sorted({0, *corners, len(self)})))
        return list(pairwise(corners + [first + len(self) for first in corners[:1]]))

    def rows(self, first: int, last: int) -> Ints:
        return np.arange(first, last) % len(self)

    def nodes(self, first: int, last: int) -> Ints:
        """Corner and middle nodes in turn, with -1 for no middle node."""
        names = np.arange(2 * first, 2 * last + 1)
        return self.chain.nodes[names % (2 * len(self)) if self.chain.closed else names]

    def forces(self, first: int, last: int, local: bool, shapes: Floats) -> tuple[Ints, Floats]:
        """The nodes, each once, and their forces (nodes, 2, 2 shapes).

        ``shapes`` (sides, 2, shapes) are values at the ends of each side. There is a column for
        each shape and component.
        """
        unit = self.unit[int(local), self.rows(first, last)]
        shares = np.einsum("senac,sek->snakc", unit, shapes).reshape(last - first, 3, 2, -1)
        total = np.zeros((2 * len(shares) + 1, *shares.shape[2:]))
        total[:-1:2], total[1::2] = shares[:, 0], shares[:, 1]
        total[2::2] += shares[:, 2]
        nodes = self.nodes(first, last)
        if nodes[0] == nodes[-1]:
            total[0] += total[-1]
            return nodes[:-1], total[:-1]
        return nodes, total


def loadable_edges(
    chains: Sequence[Chain], mesh: Mesh, supports: NodalSupports
) -> list[LoadableEdge]:
    """Boundary chains must have the body on their left."""
    pairs = np.concatenate([chain.sides.nodes for chain in chains])
    along = side_quadrature(mesh, pairs, "a side load")
    # Start, middle and end. A linear side has no middle node, which then takes no force.
    in_turn, lacking = [0, 2, 1], 2 - mesh.degree
    shapes = np.pad(along.shapes, ((0, 0), (0, 0), (0, lacking)))[..., in_turn]
    nodes = np.hstack([along.nodes, pairs[:, :lacking]])[:, in_turn]
    ramps = along_sides(np.eye(2))
    directions = np.array(
        [along.lengths[..., None] * np.eye(2), np.stack([turn_left(along.steps), along.steps], 2)]
    )
    unit = np.einsum("sgn,ge,lsgca->lecsna", shapes, ramps, directions)
    unit = supports.to_nodal(unit, nodes).transpose(0, 3, 1, 4, 5, 2)
    bounds = np.cumsum([0, *(len(chain.rows) for chain in chains)])
    return [
        LoadableEdge(chain, mesh.points[chain.sides.nodes], unit[:, first:last])
        for chain, first, last in zip(chains, bounds[:-1], bounds[1:], strict=True)
    ]
