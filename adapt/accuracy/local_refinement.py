"""Refine some of a mesh's three-node triangles, keeping new nodes on the true curves."""

from dataclasses import dataclass, replace

import numpy as np

from gidcompat.adapt.meshing.curve_points import on_curves
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.meshing.pinched_triangles import pinched
from gidcompat.adapt.meshing.size_mesh import finest_size
from gidcompat.model.arrays import Bools, Floats, Ints, norm, positions
from gidcompat.model.curves.curve_shapes import Line
from gidcompat.model.elements.element_quality import element_sizes
from gidcompat.model.elements.element_sides import side_keys
from gidcompat.model.mesh import Mesh

LAYER_RATIO = 0.25  # of each layer's radius to that of the one round it
_THINNEST = 0.05  # of the finest size: the least height of a triangle, which only a wedge nears


@dataclass(frozen=True, eq=False)
class Skeleton:
    """Three-node triangles on a geometry, and the earlier triangle that each came from."""

    mesh: Mesh
    binding: Binding
    parents: Ints

    @property
    def triangles(self) -> Ints:
        return self.mesh.blocks[0].nodes

    def as_parent(self) -> "Skeleton":
        return replace(self, parents=np.arange(len(self.parents)))

    def sides_between(self, nodes: Ints) -> Bools:
        """(triangles, 3): the sides that join two of the ``nodes``."""
        among = np.isin(self.triangles, nodes)
        return among & np.roll(among, -1, axis=1)

    def halved(self, times: Ints) -> "Skeleton":
        """With each triangle's sides halved so many ``times``, and its neighbours' as they must."""
        finer = self.as_parent()
        for done in range(times.max()):
            finer = finer.bisected(np.tile((times[finer.parents] > done)[:, None], 3))
        return finer

    def bisected(self, marked: Bools) -> "Skeleton":
        """With the ``marked`` (triangles, 3) sides halved.

        A triangle is always cut through its longest side first, which keeps its smallest angle
        above half of what it was (Rivara's bisection). Where curved sides would fold a half, the
        triangle is cut into four like itself instead, or, if they would fold too, is left whole.
        """
        failures, own = np.zeros(len(marked), dtype=np.int64), self.as_parent()
        while True:
            finer = own._bisected(marked, quartered=failures == 1, whole=failures > 1)
            faulty = np.unique(finer.parents[finer._unfit()])
            if not len(faulty := faulty[failures[faulty] < 2]):
                return replace(finer, parents=self.parents[finer.parents])
            failures[faulty] += 1

    def _bisected(self, marked: Bools, quartered: Bools, whole: Bools) -> "Skeleton":
        following = np.roll(self.triangles, -1, axis=1)
        keys, sides = np.unique(side_keys(self.triangles, following), return_inverse=True)
        free = np.ones(len(keys), dtype=bool)
        free[sides[whole]] = False
        lengths = norm(self.mesh.points[following] - self.mesh.points[self.triangles])
        longest = (lengths * free[sides]).argmax(axis=1)
        order = np.arange(len(longest))[:, None], (longest[:, None] + np.arange(3)) % 3
        halve = np.zeros(len(keys), dtype=bool)
        halve[sides[marked | quartered[:, None]]] = True
        halve &= free
        corners, sides = self.triangles[order], sides[order]
        while not halve[needed := sides[halve[sides].any(axis=1), 0]].all():
            halve[needed] = True
        points, binding = self._cut(np.column_stack([keys >> 32, keys & 0xFFFFFFFF])[halve], 2)
        middles = np.where(halve, self.mesh.node_count + np.cumsum(halve) - 1, -1)[sides]

        (a, b, c), (ab, bc, ca) = corners.T, middles.T
        alike = quartered & (middles >= 0).all(axis=1)
        children = [
            ((a, b, c), ab < 0),
            ((ab, b, c), (ab >= 0) & (bc < 0)),
            ((ab, b, bc), bc >= 0),
            ((np.where(alike, ca, ab), bc, c), bc >= 0),
            ((a, ab, c), (ab >= 0) & (ca < 0)),
            ((a, ab, ca), ca >= 0),
            ((ab, np.where(alike, bc, c), ca), ca >= 0),
        ]
        return self._with(points, binding, children)

    def layered(self, depths: Ints) -> "Skeleton":
        """With rings of ever smaller triangles, ``depths`` (points,) of them, round each point.

        No side may join two points that get rings. A cusp gets only those that fit into it.
        """
        finer, depths = self.as_parent(), depths.copy()
        for done in range(depths.max(initial=0)):
            while (depths > done).any():
                centres = self.binding.point_nodes[depths > done]
                ringed = finer.as_parent()._with_ring(centres)
                unfit = np.intersect1d(finer.triangles[ringed.parents[ringed._unfit()]], centres)
                if not len(unfit):
                    finer = replace(ringed, parents=finer.parents[ringed.parents])
                    break
                depths[np.isin(self.binding.point_nodes, unfit)] = done
        return finer

    def _unfit(self) -> Bools:
        """The triangles that the true curves would fold, or that rounding would flatten."""
        heights = 2 * self.mesh.signed_areas / element_sizes(self.mesh)
        thin = heights < _THINNEST * finest_size(self.mesh.points)
        return thin | pinched(self.mesh.points, self.triangles, self.binding)

    def _with_ring(self, centres: Ints) -> "Skeleton":
        at_centre = np.isin(self.triangles, centres)
        order = (at_centre.argmax(axis=1)[:, None] + np.arange(3)) % 3
        tip, a, b = np.take_along_axis(self.triangles, order, axis=1).T
        cut = at_centre.any(axis=1)
        keys, spokes = np.unique(tip[cut] << 32 | np.array([a, b])[:, cut], return_inverse=True)
        points, binding = self._cut(
            np.column_stack([keys >> 32, keys & 0xFFFFFFFF]), round(1 / LAYER_RATIO)
        )
        near_a, near_b = near = np.array([a, b])
        near[:, cut] = self.mesh.node_count + spokes

        # A curved side needs the stouter of the two triangles, or it could fold the slender one.
        is_line = np.array([isinstance(each.shape, Line) for each in binding.geometry.curves])
        claims = np.append(2 - is_line[self.binding.curves], 0)
        walls = side_keys(*self.binding.sides.T)
        on_a, on_b = (claims[positions(walls, side_keys(tip, end))] for end in (a, b))
        shorter = norm(points[b] - points[near_a]) < norm(points[a] - points[near_b])
        from_a = np.where(on_a != on_b, on_a > on_b, shorter)
        children = [
            ((tip, near_a, near_b), np.ones_like(cut)),
            ((near_a, a, b), cut & from_a),
            ((near_a, b, near_b), cut & from_a),
            ((near_b, a, b), cut & ~from_a),
            ((near_a, a, near_b), cut & ~from_a),
        ]
        return self._with(points, binding, children)

    def _cut(self, sides: Ints, pieces: int) -> tuple[Floats, Binding]:
        """The points, with a new one 1 / ``pieces`` along each of some ``sides`` (sides, 2)."""
        binding, count = self.binding, self.mesh.node_count
        added = np.array([1 - 1 / pieces, 1 / pieces]) @ self.mesh.points[sides]
        which = positions(side_keys(*sides.T), side_keys(*binding.sides.T))
        on_curve = which >= 0
        which, steps = which[on_curve], binding.even_parameters(pieces)[on_curve]
        forward = sides[which, 0] == binding.sides[on_curve, 0]
        t = np.where(forward, steps[:, 1], steps[:, -2])
        added[which] = on_curves(binding.geometry, binding.curves[on_curve], t)

        rows = np.repeat(np.arange(len(on_curve)), 1 + on_curve)
        nodes, parameters = binding.sides[rows], binding.parameters[rows]
        before = np.flatnonzero(np.diff(rows) == 0)
        nodes[before, 1] = nodes[before + 1, 0] = count + which
        parameters[before, 1] = parameters[before + 1, 0] = t
        binding = replace(binding, sides=nodes, curves=binding.curves[rows], parameters=parameters)
        return np.concatenate([self.mesh.points, added]), binding

    def _with(
        self,
        points: Floats,
        binding: Binding,
        children: list[tuple[tuple[Ints, Ints, Ints], Bools]],
    ) -> "Skeleton":
        """``children`` are the corners of one kind of child, and the triangles that have it."""
        triangles = np.concatenate([np.column_stack(corners)[made] for corners, made in children])
        parents = np.concatenate([np.flatnonzero(made) for _, made in children])
        mesh = Mesh.from_arrays(points, triangles, materials=self.mesh.materials[parents])
        return Skeleton(
            mesh, replace(binding, regions=binding.regions[parents]), self.parents[parents]
        )
