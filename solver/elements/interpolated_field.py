"""Nodal values of one mesh as a function of position, so that any other mesh can take them."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.batches import Batch, batches
from gidcompat.solver.elements.point_search import REACH, clamp

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_NEWTON_STEPS, _FREE_STEPS = 10, 2
_TOLERANCE = 1e-11  # in natural coordinates
_POINTS_AT_ONCE = 50_000
_REMEMBERED = 48  # batches of points. Loads, stresses, energies and errors all ask for the same


@dataclass(frozen=True, eq=False)
class InterpolatedField:
    """It extends a little beyond its mesh, as a true curve does beyond a chord. Further is NaN."""

    name: str  # for messages
    mesh: Mesh
    values: Floats  # (nodes,)
    lower: "InterpolatedField | None" = None  # the same field, as the degree below found it
    jumps: tuple[Point, ...] = ()  # where it has no one value
    poles: tuple[Point, ...] = ()  # where it is infinite
    _recent: dict[bytes, Floats] = field(default_factory=dict, init=False, repr=False)

    def __str__(self) -> str:
        return self.name

    def __call__(self, x: Floats, y: Floats) -> Floats:
        points = np.column_stack([np.ravel(x), np.ravel(y)]).astype(np.float64)
        if (key := points.tobytes()) not in self._recent:
            if len(self._recent) >= _REMEMBERED:
                del self._recent[next(iter(self._recent))]
            self._recent[key] = self._at(points)
        return self._recent[key].reshape(np.shape(x)).copy()

    def of_degree(self, degree: int) -> "InterpolatedField":
        """What elements of a degree take. Their differences then show this field's error too."""
        if self.lower and 2 < degree < self.mesh.degree:
            return self.lower.of_degree(degree)
        return self

    def _at(self, points: Floats) -> Floats:
        values, gaps = np.full(len(points), np.nan), np.full(len(points), np.inf)
        for start in range(0, len(points), _POINTS_AT_ONCE):
            some = np.arange(start, min(start + _POINTS_AT_ONCE, len(points)))
            # Most points lie in the element whose centre is nearest.
            elements = np.asarray(self._tree.query(points[some])[1], dtype=np.int64)
            values[some], gaps[some] = self._extended(elements, points[some])
            if len(missed := some[gaps[some] > _TOLERANCE]):
                elements, which = self._candidates(points[missed])
                found, own_gaps = self._extended(elements, points[missed[which]])
                order = np.argsort(own_gaps)
                best = order[np.unique(which[order], return_index=True)[1]]
                values[missed[which[best]]], gaps[missed[which[best]]] = found[best], own_gaps[best]
        return np.where(gaps <= REACH, values, np.nan)

    @cached_property
    def _circles(self) -> tuple[Floats, Floats]:
        """The centre and the radius of one round each element and its reach."""
        centres, radii = [], []
        for block in self.mesh.blocks:
            centres.append(self.mesh.points[block.corners].mean(axis=1))
            radii.append(norm(self.mesh.points[block.nodes.T] - centres[-1]).max(axis=0))
        return np.concatenate(centres), (1 + REACH) * np.concatenate(radii)

    @cached_property
    def _tree(self) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(self._circles[0])

    def _candidates(self, points: Floats) -> tuple[Ints, Ints]:
        """Elements, each as often as its circle holds a point; and which point that is."""
        from scipy.spatial import KDTree

        centres, radii = self._circles
        near = np.flatnonzero(norm(centres - centres.clip(points.min(0), points.max(0))) <= radii)
        lists = KDTree(points).query_ball_point(centres[near], radii[near], return_sorted=False)
        counts = np.fromiter(map(len, lists), np.int64)
        return near.repeat(counts), np.fromiter(chain.from_iterable(lists), np.int64)

    def _extended(self, elements: Ints, points: Floats) -> tuple[Floats, Floats]:
        """The value that each element gives at its own point, and how far outside it that lies."""
        order, done = np.argsort(elements), 0
        values, gaps = np.empty((2, len(elements)))
        for batch in batches(self.mesh, elements[order]):
            rows = order[done : (done := done + len(batch.elements))]
            natural, gaps[rows] = _natural(batch, points[rows])
            values[rows] = (batch.element.shapes(natural) * self.values[batch.nodes.T]).sum(axis=1)
        return values, gaps


def _natural(batch: Batch, points: Floats) -> tuple[Floats, Floats]:
    """Each element's natural coordinates of its own point, and how far they lie outside it."""
    element = batch.element
    offsets = batch.mesh.points[batch.nodes.T] - points[:, None]
    at = np.tile(element.nodes[: element.corner_count].mean(axis=0), (len(points), 1))
    moving, steps = np.arange(len(at)), np.zeros(at.shape)
    for count in range(_NEWTON_STEPS):
        here, nodes = at[moving], offsets[moving]
        x, y = np.einsum("en,eni->ie", element.shapes(here), nodes)
        (a, b), (c, d) = np.einsum("ken,eni->ike", element.shape_derivatives(here), nodes)
        with np.errstate(all="ignore"):
            step = np.column_stack([d * x - b * y, a * y - c * x]) / (a * d - b * c)[:, None]
        steps[moving] = np.nan_to_num(step, nan=1.0).clip(-1e9, 1e9)
        at[moving] = (here - steps[moving]).clip(element.nodes.min() - 0.5, 1.5)
        # The first steps overshoot a thin, curved element that does hold the point.
        is_near = (norm(at[moving] - clamp(element, at[moving])) <= REACH) | (count < _FREE_STEPS)
        moving = moving[is_near & (norm(steps[moving]) > _TOLERANCE**0.5)]
        if not len(moving):
            break
    gaps = norm(at - clamp(element, at))
    gaps[moving] += norm(steps[moving])
    return at, gaps
