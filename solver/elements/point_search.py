"""Find the elements that hold given points, and the points' natural coordinates in them."""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, no_ints, norm
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.batches import Batch, batches
from gidcompat.solver.elements.reference import Element

# A point of a curved boundary can lie outside a mesh's chords. This is how far, in element sizes.
REACH = 0.25
_NEWTON_STEPS = 30  # at a collapsed corner they only halve the distance
_TOLERANCE = 1e-10
_COLLAPSED = 1e-10  # the Jacobian, in an element scaled to size 1


@dataclass(frozen=True, eq=False)
class Location:
    """The place in one element that is nearest to a point."""

    element: int
    nodes: Ints
    shapes: Floats  # the nodes' shape functions there
    gap: float  # from there to the point
    size: float  # of the element


def locate(mesh: Mesh, points: Floats, among: Ints | None = None) -> list[list[Location]]:
    """For each of ``points`` (p, 2), the elements within reach of it, nearest first."""
    found: list[list[Location]] = [[] for _ in points]
    for batch, which in _candidates(mesh, points, among):
        offsets = batch.gather(mesh.points).T - points[which, None]
        sizes = np.ptp(offsets, axis=1).max(axis=1)
        shapes = _nearest_shapes(batch.element, offsets / sizes[:, None, None], which)
        gaps = norm(np.einsum("en,eni->ei", shapes, offsets))
        for k in np.flatnonzero(gaps <= REACH * sizes):
            element = int(batch.elements[k])
            found[which[k]].append(
                Location(element, batch.nodes[:, k], shapes[k], gaps[k], sizes[k])
            )
    return [sorted(each, key=lambda location: location.gap) for each in found]


def shapes_at(batch: Batch, points: Floats) -> Floats:
    """(e, n): each element's shape functions at its own one of ``points`` (e, 2), inside it."""
    offsets = batch.gather(batch.mesh.points).T - points[:, None]
    return _inside(batch.element, offsets / np.ptp(offsets, axis=1).max(axis=1)[:, None, None])


def _candidates(mesh: Mesh, points: Floats, among: Ints | None) -> list[tuple[Batch, Ints]]:
    """Elements, each as often as its bounding box holds a point; and which point that is."""
    elements, which = [no_ints()], [no_ints()]
    for batch in batches(mesh, among):
        xy = batch.gather(mesh.points)
        low, high = xy.min(axis=1), xy.max(axis=1)
        margin = REACH * (high - low).max(axis=0)
        within = (low - margin <= points[..., None]) & (points[..., None] <= high + margin)
        column, row = np.nonzero(within.all(axis=1).T)
        elements.append(batch.elements[column])
        which.append(row)
    chosen = list(batches(mesh, np.concatenate(elements)))
    ends = np.cumsum([len(batch.elements) for batch in chosen], dtype=np.int64)
    return list(zip(chosen, np.split(np.concatenate(which), ends), strict=False))


def _nearest_shapes(element: Element, offsets: Floats, which: Ints) -> Floats:
    """(e, n): the shape functions where nodal ``offsets`` (e, n, 2) interpolate closest to 0."""
    shapes = _inside(element, offsets)
    held: Bools = norm(np.einsum("en,eni->ei", shapes, offsets)) < 100 * _TOLERANCE
    outside = ~np.isin(which, which[held])
    if outside.any():
        corners = element.nodes[: element.corner_count]
        sides, offsets = np.roll(corners, -1, axis=0) - corners, offsets[outside]
        tries = [shapes[outside]] + [
            _search(element, offsets, np.tile(corner + side / 2, (len(offsets), 1)), side[:, None])
            for corner, side in zip(corners, sides, strict=True)
        ]
        best = norm(np.einsum("ten,eni->tei", tries, offsets)).argmin(axis=0)
        shapes[outside] = np.array(tries)[best, np.arange(len(offsets))]
    return shapes


def _inside(element: Element, offsets: Floats) -> Floats:
    centre = element.nodes[: element.corner_count].mean(axis=0)
    return _search(element, offsets, np.tile(centre, (len(offsets), 1)), np.eye(2))


def _search(element: Element, offsets: Floats, at: Floats, directions: Floats) -> Floats:
    """Gauss-Newton along ``directions`` (2, 1 or 2): on a side, or inside the element."""
    moving = np.arange(len(at))
    for _ in range(_NEWTON_STEPS):
        here, nodes = at[moving], offsets[moving]
        residual = element.shapes(here)[:, None] @ nodes
        tangents = directions.T @ element.shape_derivatives(here).transpose(1, 0, 2) @ nodes
        at[moving] = clamp(element, here - (residual @ _inverses(tangents))[:, 0] @ directions.T)
        moving = moving[np.abs(at[moving] - here).max(axis=1) > _TOLERANCE]
        if not len(moving):
            break
    return element.shapes(at)


def _inverses(tangents: Floats) -> Floats:
    """Of (e, 1 or 2, 2). Only a side or a collapsed corner needs the slow pseudo-inverse."""
    if tangents.shape[1] == 2 and np.abs(np.linalg.det(tangents)).min() > _COLLAPSED:
        return np.asarray(np.linalg.inv(tangents), dtype=np.float64)
    return np.asarray(np.linalg.pinv(tangents), dtype=np.float64)


def clamp(element: Element, at: Floats) -> Floats:
    """Natural coordinates (points, 2), moved into the element."""
    if not element.is_triangle:
        return at.clip(-1, 1)
    inside = at.clip(min=0)
    return np.asarray(inside / inside.sum(axis=1, keepdims=True).clip(min=1))
