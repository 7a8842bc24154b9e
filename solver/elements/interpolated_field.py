"""Nodal values of one mesh as a function of position, so that any other mesh can take them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.batches import Batch, batches
from gidcompat.solver.elements.point_search import REACH, clamp

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_RIVALS = (1, 2, 4, 16, 64)  # the elements with the nearest centres are tried, up to so many
_NEWTON_STEPS = 8
_TOLERANCE = 1e-11  # in natural coordinates
_PAIRS_AT_ONCE = 50_000


@dataclass(frozen=True, eq=False)
class InterpolatedField:
    """It extends a little beyond its mesh, as a true curve does beyond a chord. Further is NaN."""

    name: str  # for messages
    mesh: Mesh
    values: Floats  # (nodes,)
    lower: "InterpolatedField | None" = None  # the same field, as the degree below found it

    def __str__(self) -> str:
        return self.name

    def __call__(self, x: Floats, y: Floats) -> Floats:
        points = np.column_stack([np.ravel(x), np.ravel(y)])
        values, gaps = np.full(len(points), np.nan), np.full(len(points), np.inf)
        ranks = np.unique(np.minimum([0, *_RIVALS], self.mesh.element_count)).tolist()
        for tried, count in pairwise(ranks):
            open_ = np.flatnonzero(gaps > _TOLERANCE)
            for start in range(0, len(open_), step := _PAIRS_AT_ONCE // (count - tried)):
                some = open_[start : start + step]
                rivals = self._centres.query(points[some], list(range(tried + 1, count + 1)))[1]
                found, own_gaps = self._extended(np.asarray(rivals), points[some])
                nearer = own_gaps < gaps[some]
                values[some[nearer]], gaps[some[nearer]] = found[nearer], own_gaps[nearer]
        return np.where(gaps <= REACH, values, np.nan).reshape(np.shape(x))

    def of_degree(self, degree: int) -> "InterpolatedField":
        """What elements of a degree take. Their differences then show this field's error too."""
        if self.lower and 2 < degree < self.mesh.degree:
            return self.lower.of_degree(degree)
        return self

    @cached_property
    def _centres(self) -> "KDTree":
        from scipy.spatial import KDTree

        points = self.mesh.points
        return KDTree(np.concatenate([points[b.corners].mean(axis=1) for b in self.mesh.blocks]))

    def _extended(self, rivals: Ints, points: Floats) -> tuple[Floats, Floats]:
        """The value in the best of each point's ``rivals`` (points, k), and how far outside it."""
        order, done = np.argsort(rivals, axis=None), 0
        values, gaps = np.empty((2, rivals.size))
        for batch in batches(self.mesh, rivals.ravel()[order]):
            rows = order[done : (done := done + len(batch.elements))]
            natural, gaps[rows] = _natural(batch, points[rows // rivals.shape[1]])
            values[rows] = (batch.element.shapes(natural) * self.values[batch.nodes.T]).sum(axis=1)
        best = gaps.reshape(rivals.shape).argmin(axis=1) + np.arange(0, rivals.size, len(rivals.T))
        return values[best], gaps[best]


def _natural(batch: Batch, points: Floats) -> tuple[Floats, Floats]:
    """Each element's natural coordinates of its own point, and how far they lie outside it."""
    element = batch.element
    offsets = batch.mesh.points[batch.nodes.T] - points[:, None]
    at = np.tile(element.nodes[: element.corner_count].mean(axis=0), (len(points), 1))
    moving, steps = np.arange(len(at)), np.zeros(at.shape)
    for _ in range(_NEWTON_STEPS):
        here, nodes = at[moving], offsets[moving]
        x, y = np.einsum("en,eni->ie", element.shapes(here), nodes)
        (a, b), (c, d) = np.einsum("ken,eni->ike", element.shape_derivatives(here), nodes)
        with np.errstate(all="ignore"):
            step = np.column_stack([d * x - b * y, a * y - c * x]) / (a * d - b * c)[:, None]
        steps[moving] = np.nan_to_num(step).clip(-2, 2)
        at[moving] -= steps[moving]
        is_near = norm(at[moving] - clamp(element, at[moving])) < 1
        moving = moving[is_near & (norm(steps[moving]) > _TOLERANCE**0.5)]
        if not len(moving):
            break
    gaps = norm(at - clamp(element, at))
    gaps[moving] += norm(steps[moving])
    return at, gaps
