"""Check that no element is flat or folded, and that neighbours fit together."""

import numpy as np

from gidcompat.model.arrays import Bools, Ints, cross, norm
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.batches import Batch, batches, determinants

_FLAT = 1e-12  # an element's height over its length
_ROUNDING = 4 * np.finfo(np.float64).eps  # far from the origin, rounding gives a line a height
# A straight angle or a collapsed side makes the Jacobian zero at a node, and rounded coordinates
# can take it a little below. This is how far, as a fraction of the element's mean.
_SLACK_AT_NODES = 0.05


def check_elements(mesh: Mesh) -> None:
    """Refuse a flat or a folded element."""
    for batch in batches(mesh):
        _refuse(batch, _flat(batch), "is flat: its corners lie on one line")
        if len(batch.nodes) > 3:
            _refuse(
                batch,
                _folded(batch),
                "is folded: its nodes are out of order, a corner is re-entrant, "
                "or a mid-side node is too far from the middle",
            )


def neighbours(mesh: Mesh) -> Ints:
    """(2, pairs): the elements that share a side. Refuse those that overlap there."""
    keys = _side_keys(mesh)
    width, order = keys.shape[1], np.argsort(keys, axis=None, kind="stable")
    keys = keys.take(order)
    repeated = np.flatnonzero(keys[1:] == keys[:-1])
    if len(repeated):
        raise _overlap(mesh, *sorted(order[repeated[0] + np.arange(2)] // width))
    keys >>= 1
    sides = order.take(np.flatnonzero(keys[1:] == keys[:-1]) + np.array([[0], [1]]))
    pairs: Ints = sides // width
    if mesh.degree > 1:
        _check_middles(mesh, pairs, _middles(mesh, width).take(sides))
    return pairs


def _flat(batch: Batch) -> Bools:
    corners = batch.gather(batch.mesh.points)[:, : batch.element.corner_count]
    spokes = np.moveaxis(corners[:, 1:] - corners[:, :1], 0, -1)
    length = norm(spokes).max(axis=0)
    twice_area = np.abs(cross(spokes[:, None], spokes)).max(axis=(0, 1))
    least_height = _FLAT * length + _ROUNDING * np.abs(corners).max(axis=(0, 1))
    return np.asarray(twice_area <= least_height * length)


def _folded(batch: Batch) -> Bools:
    element = batch.element
    inside = np.vstack([element.rule.points, element.product_rule.points])
    mean = batch.mesh.signed_areas[batch.elements] / element.rule.weights.sum()
    within, at_nodes = (
        determinants(batch.jacobians(at)) * np.sign(mean) for at in (inside, element.nodes)
    )
    slack = _SLACK_AT_NODES * np.abs(mean)
    return np.asarray((within <= 0).any(axis=0) | (at_nodes < -slack).any(axis=0))


def _refuse(batch: Batch, faulty: Bools, cause: str) -> None:
    if faulty.any():
        raise batch.mesh.element_error(batch.elements[faulty][0], cause)


def _side_keys(mesh: Mesh) -> Ints:
    """(elements, most corners): a number for each side, whose last bit says left or right.

    A side that is collapsed or absent keeps a negative even number of its own.
    """
    width = max(block.corners.shape[1] for block in mesh.blocks)
    keys = np.arange(-2 * mesh.element_count * width, 0, 2).reshape(-1, width)
    for batch in batches(mesh):
        start = batch.nodes[: batch.element.corner_count]
        end = np.roll(start, -1, axis=0)
        is_left = (start < end) ^ (mesh.signed_areas[batch.elements] < 0)
        key = 2 * (np.minimum(start, end) * mesh.node_count + np.maximum(start, end)) + is_left
        rows = keys[batch.elements[0] : batch.elements[-1] + 1, : len(start)]
        np.copyto(rows, key.T, where=(start != end).T)
    return keys


def _middles(mesh: Mesh, width: int) -> Ints:
    """(elements, width): the lowest of the nodes inside each side, or -1."""
    middles = np.full((mesh.element_count, width), -1)
    for block, span in mesh.spans():
        if block.degree > 1:
            middles[span, : block.corners.shape[1]] = block.side_nodes.min(axis=2)
    return middles


def _overlap(mesh: Mesh, first: int, second: int) -> ModelError:
    corners = [
        set(batch.nodes[: batch.element.corner_count, 0])
        for element in (first, second)
        for batch in batches(mesh, np.array([element]))
    ]
    if corners[0] == corners[1]:
        return mesh.element_error(second, f"repeats element {mesh.element_ids[first]}")
    clockwise = mesh.signed_areas < 0
    if clockwise[first] == clockwise[second]:
        return mesh.element_error(second, f"overlaps element {mesh.element_ids[first]}")
    if clockwise[second] == (clockwise.mean() > 1 / 2):
        first, second = second, first  # blame the one that runs against the majority
    cause = f"is folded over its neighbour, element {mesh.element_ids[first]}"
    return mesh.element_error(second, cause)


def _check_middles(mesh: Mesh, elements: Ints, middles: Ints) -> None:
    unlike = np.flatnonzero(middles[0] != middles[1])
    if not len(unlike):
        return
    lacking = unlike[middles[:, unlike].min(axis=0) < 0]
    first, second = sorted(elements[:, lacking[0] if len(lacking) else unlike[0]])
    shares = f"shares a side with element {mesh.element_ids[first]}"
    if len(lacking):
        raise mesh.element_error(second, f"{shares}, but only one of them has a mid-side node")
    slit = mesh.element_error(second, f"{shares}, but not its mid-side node: that leaves a slit")
    warn(slit.cause, slit.path, slit.line)
