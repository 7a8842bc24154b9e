"""Results at any point of the body."""

import numpy as np

from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.mesh import Mesh
from gidcompat.model.solution import Solution
from gidcompat.solver.elements.batches import batches
from gidcompat.solver.elements.reference import Element
from gidcompat.solver.smoothing.methods import smooth

# A point of a curved boundary can lie outside a mesh's chords. This is how far, in element sizes.
_REACH = 0.25
_QUIET_REACH = 0.05  # without a warning
_NEWTON_STEPS = 30  # at a collapsed corner they only halve the distance
_TOLERANCE = 1e-10


def probe(solution: Solution, points: Floats) -> tuple[Floats, Floats]:
    """Displacements (cases, p, c) and smoothed stresses (cases, p, s) at ``points`` (p, 2).

    Near a material boundary the stress is that of the material in which the point lies.
    """
    mesh, displacements, stresses = _fields(solution)
    boxes = _boxes(mesh)
    weights = [_locate(mesh, boxes, point) for point in np.asarray(points, float).reshape(-1, 2)]

    def interpolate(field: Floats) -> Floats:
        values = np.empty((len(field), len(weights), field.shape[-1]))
        for place, (nodes, shapes) in enumerate(weights):
            values[:, place] = shapes @ field[:, nodes]
        return values

    return interpolate(displacements), interpolate(stresses)


def _fields(solution: Solution) -> tuple[Mesh, Floats, Floats]:
    mesh = solution.model.mesh
    if (mesh.materials == mesh.materials[0]).all():
        return mesh, solution.displacements, solution.stresses
    field = smooth(solution.model, solution.displacements, solution.smoothing)
    return field.zones.mesh, field.raw.displacements, field.reported()


def _boxes(mesh: Mesh) -> Floats:
    """(low or high, i, elements): each element's bounding box, with a margin."""
    boxes = np.empty((2, 2, mesh.element_count))
    for batch in batches(mesh):
        xy = batch.gather(mesh.points)
        low, high = xy.min(axis=1), xy.max(axis=1)
        margin = _REACH * (high - low).max(axis=0)
        boxes[..., batch.elements] = low - margin, high + margin
    return boxes


def _locate(mesh: Mesh, boxes: Floats, point: Floats) -> tuple[Ints, Floats]:
    """The nodes of the element nearest to a point, and their shape functions at the point."""
    near = ((boxes[0] <= point[:, None]) & (point[:, None] <= boxes[1])).all(axis=0)
    found: list[tuple[float, float, Ints, Floats]] = []
    for batch in batches(mesh, np.flatnonzero(near)):
        offsets = (batch.gather(mesh.points) - point[:, None, None]).T
        sizes = np.ptp(offsets, axis=1).max(axis=1)
        shapes = _nearest_shapes(batch.element, offsets / sizes[:, None, None])
        gaps = norm(np.einsum("en,eni->ei", shapes, offsets))
        found += zip(gaps, sizes, batch.nodes.T, shapes, strict=True)
    outside = f"the point ({point[0]:g}, {point[1]:g}) is outside the mesh"
    found = [each for each in found if each[0] <= _REACH * each[1]]
    if not found:
        raise ModelError(outside, mesh.path)
    gap, size, nodes, shapes = min(found, key=lambda each: each[0])
    if gap > _QUIET_REACH * size:
        warn(f"{outside}; its results are taken on the boundary, {gap:.3g} away", mesh.path)
    return nodes, shapes


def _nearest_shapes(element: Element, offsets: Floats) -> Floats:
    """(e, n): the shape functions where nodal ``offsets`` (e, n, 2) interpolate closest to 0."""
    corners = element.nodes[: element.corner_count]
    sides = np.roll(corners, -1, axis=0) - corners
    tries = [_search(element, offsets, corners.mean(axis=0), np.eye(2))]
    tries += [
        _search(element, offsets, corner + side / 2, side[:, None])
        for corner, side in zip(corners, sides, strict=True)
    ]
    best = norm(np.einsum("ten,eni->tei", tries, offsets)).argmin(axis=0)
    return np.asarray(np.array(tries)[best, np.arange(len(offsets))])


def _search(element: Element, offsets: Floats, start: Floats, directions: Floats) -> Floats:
    """Gauss-Newton along ``directions`` (2, 1 or 2): on a side, or inside the element."""
    at = np.tile(start, (len(offsets), 1))
    for _ in range(_NEWTON_STEPS):
        residual = np.einsum("en,eni->ei", element.shapes(at), offsets)
        jacobians = np.einsum("ken,eni->eik", element.shape_derivatives(at), offsets)
        step = np.einsum(
            "eki,ei->ek", directions @ np.linalg.pinv(jacobians @ directions), residual
        )
        at, before = _clamp(element, at - step), at
        if np.abs(at - before).max() < _TOLERANCE:
            break
    return element.shapes(at)


def _clamp(element: Element, at: Floats) -> Floats:
    if not element.is_triangle:
        return at.clip(-1, 1)
    inside = at.clip(min=0)
    return np.asarray(inside / inside.sum(axis=1, keepdims=True).clip(min=1))
