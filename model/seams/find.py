"""Find coincident nodes and hanging nodes. Only the sides on the boundary are searched."""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats, Ints, cross, extents, no_ints, norm
from gidcompat.model.elements.element_sides import Sides, boundary_sides, find_sides, side_keys
from gidcompat.model.mesh import Mesh
from gidcompat.model.seams.near_pairs import points_in_discs

TOUCH = 1e-3  # nodes and sides touch within this fraction of a side's length
_OF_HEIGHT = 0.25  # and of its element's height, so that a thin wall does not touch itself
_SMOOTH = np.radians(50)  # a boundary that turns by less at both ends of a side may be a curve
_SAG = 1.5 / 8  # a curve leaves its chord by length * turn / 8; this allows half as much again


@dataclass(frozen=True, eq=False)
class Seams:
    """Indices into a mesh."""

    coincident: Ints  # (pairs, 2): corners at one place, the lower first
    hanging: Ints  # corners that lie inside a side
    sides: Sides  # that side, for each of them
    along: Floats  # and where on it, from 0 to 1

    def __bool__(self) -> bool:
        return bool(len(self.coincident) or len(self.hanging))


@np.errstate(all="ignore")  # a faulty element is for the solver's checks to name
def find_seams(mesh: Mesh, distance: float | None = None) -> Seams:
    """Where corners lie on other corners or on sides, within a distance or else ``TOUCH``."""
    sides = boundary_sides(mesh)
    if not len(sides) or not np.isfinite(norm(extents(mesh.points))):
        return Seams(no_ints(2), no_ints(), sides, np.zeros(0))
    start, end = mesh.points[sides.nodes.T]
    bulges = np.where(sides.middle[:, None] < 0, 0, mesh.points[sides.middle] - (start + end) / 2)
    lengths = norm(end - start)
    most = _OF_HEIGHT * np.abs(mesh.signed_areas[sides.left]) / lengths
    reach = np.minimum(
        TOUCH * lengths if distance is None else distance, np.minimum(most, lengths / 4)
    )
    wide = np.maximum(reach, np.minimum(_sags(mesh, sides) * (sides.middle < 0), most))
    corners = np.unique(sides.nodes)
    side, found = points_in_discs(
        mesh.points[corners], (start + end) / 2, lengths / 2 + norm(bulges) + wide
    )
    node = corners[found]
    others = (node[:, None] != sides.nodes[side]).all(axis=1)
    side, node = side[others], node[others]

    node_reach = np.full(mesh.node_count, np.inf)
    np.minimum.at(node_reach, sides.nodes, reach[:, None])
    ends = sides.nodes[side]
    apart = norm(mesh.points[ends] - mesh.points[node, None])
    row, which = np.nonzero(apart <= np.minimum(node_reach[ends], node_reach[node, None]))
    pairs = _pairs(np.unique(side_keys(ends[row, which], node[row])))
    side, node = np.delete(side, row), np.delete(node, row)

    along, off = _on_sides(mesh.points[node] - start[side], (end - start)[side], bulges[side])
    hangs = (
        (along > 0)
        & (along < 1)
        & (off <= np.maximum(reach[side], 4 * along * (1 - along) * wide[side]))
    )
    return Seams(_not_collapsed(mesh, pairs), node[hangs], sides[side[hangs]], along[hangs])


def _pairs(keys: Ints) -> Ints:
    """The reverse of ``side_keys``."""
    return np.column_stack(np.divmod(keys, 1 << 32))


def _sags(mesh: Mesh, sides: Sides) -> Floats:
    """How far the curve that straight sides stand for may lie from each."""
    chords = np.diff(mesh.points[sides.nodes], axis=1)[:, 0]
    arriving, leaving = np.zeros((2, mesh.node_count), dtype=np.int64)
    arriving[sides.nodes[:, 1]] = leaving[sides.nodes[:, 0]] = np.arange(len(sides))
    neighbours = chords[[arriving[sides.nodes[:, 0]], leaving[sides.nodes[:, 1]]]]
    turns = np.abs(np.arctan2(cross(neighbours, chords), (neighbours * chords).sum(axis=-1)))
    least = turns.min(axis=0)
    return np.asarray(_SAG * norm(chords) * np.where(least < _SMOOTH, least, 0))


def _on_sides(places: Floats, chords: Floats, bulges: Floats) -> tuple[Floats, Floats]:
    """The parameter and the distance of places by parabolas that start at the origin."""
    t = ((places * chords).sum(axis=1) / (chords**2).sum(axis=1))[:, None]
    for _ in range(6 if bulges.any() else 0):
        tangents = chords + 4 * (1 - 2 * t) * bulges
        misses = places - t * (chords + 4 * (1 - t) * bulges)
        speed = np.maximum((tangents**2).sum(axis=1), 1e-6 * (chords**2).sum(axis=1))
        t = (t + ((misses * tangents).sum(axis=1) / speed)[:, None]).clip(0, 1)
    return t[:, 0], norm(places - t * (chords + 4 * (1 - t) * bulges))


def _not_collapsed(mesh: Mesh, pairs: Ints) -> Ints:
    """Two corners of one element may share a place, as they do round a crack's tip."""
    if not len(pairs):
        return pairs
    return np.asarray(pairs[~find_sides(mesh, pairs).exist])
