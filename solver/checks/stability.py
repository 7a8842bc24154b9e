"""Refuse a model that can move freely, and name the motion.

This looks at geometry alone. Elements joined by sides make a part, which can only move rigidly
without strain; parts hinged at nodes make a body. So a slender or very soft model is never
mistaken for a loose one, as it can be by the size of a pivot.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, eye_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.solver.checks.rigid_motions import Frames
from gidcompat.solver.equations.assembly import spring_pieces
from gidcompat.solver.equations.dirichlet import supports_of

# A unit motion is free if the supports feel less than this, squared: coordinates and angles that
# are rounded to five decimals must not pass for a lever arm.
_UNFELT = 1e-10
_INVERSE_ITERATIONS = 6


@dataclass(frozen=True, eq=False)
class _Parts:
    of_element: Ints
    of_node: Ints  # one of the parts that meet there; -1 at an unused node
    hinges: Ints  # (2, hinges): a node, and a further part that meets there

    @property
    def count(self) -> int:
        return int(self.of_element.max()) + 1


@dataclass(frozen=True, eq=False)
class _Holds:
    nodes: Ints
    vectors: Floats  # (holds, c)


def check_stability(model: Model, neighbours: Ints) -> None:
    """``neighbours`` (2, pairs) are the elements that share a side."""
    mesh = model.mesh
    parts = _parts(mesh, _components(neighbours, mesh.element_count))
    nodes, further = parts.hinges
    body_of_part = _components(np.array([parts.of_node[nodes], further]), parts.count)
    bodies = _parts(mesh, body_of_part[parts.of_element]) if len(nodes) else parts
    holds = _holds(model, parts)
    _check_bodies(model, bodies, holds)
    if len(nodes) and not model.analysis_type.unsupported_words:  # only a rotation can hinge
        _check_hinges(model, parts, holds)


def _components(pairs: Ints, count: int) -> Ints:
    graph = coo_array((np.ones(pairs.shape[1]), (pairs[0], pairs[1])), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def _parts(mesh: Mesh, of_element: Ints) -> _Parts:
    nodes = np.concatenate([block.nodes for block in mesh.blocks], axis=None)
    owners = np.concatenate(
        [of_element[span].repeat(block.nodes.shape[1]) for block, span in mesh.spans()]
    )
    of_node = np.full(mesh.node_count, -1)
    of_node[nodes] = owners
    further = of_node[nodes] != owners
    return _Parts(of_element, of_node, np.unique([nodes[further], owners[further]], axis=1))


def _holds(model: Model, parts: _Parts) -> _Holds:
    """Every direction in which a support or a spring acts on an element's node."""
    holds = [supports_of(model).directions()]
    for sprung, matrices in spring_pieces(model):
        axis, place, row = np.nonzero(np.einsum("ccnne->cne", matrices))
        holds.append((sprung[place, row], np.eye(model.components)[axis]))
    nodes, vectors = map(np.concatenate, zip(*holds, strict=True))
    used = parts.of_node[nodes] >= 0
    return _Holds(nodes[used], vectors[used])


def _check_bodies(model: Model, bodies: _Parts, holds: _Holds) -> None:
    mesh, analysis = model.mesh, model.analysis_type
    points, owners = mesh.points[holds.nodes], bodies.of_node[holds.nodes]
    frames = Frames.around(points, owners, bodies.count)
    gauges = frames.gauges(analysis, points, owners, holds.vectors)
    felt = np.zeros((bodies.count, gauges.shape[1], gauges.shape[1]))
    shares = gauges / np.bincount(owners)[owners, None]
    np.add.at(felt, owners, gauges[:, :, None] * shares[:, None])
    amounts, motions = np.linalg.eigh(felt)
    free = amounts < _UNFELT
    if free.any():
        body = int(free.any(axis=1).argmax())
        cause = analysis.unsupported_words or (
            f"it can {frames.describe(mesh, body, motions[body].T[free[body]])}; "
            "add supports or springs"
        )
        raise _loose(mesh, bodies, body, cause)


def _loose(mesh: Mesh, bodies: _Parts, body: int, cause: str) -> ModelError:
    if bodies.count == 1:
        return ModelError(f"the model can move freely: {cause}", mesh.path)
    return mesh.element_error(
        int(np.argmax(bodies.of_element == body)),
        f"is in a part that is not joined to the rest and can move freely: {cause}",
    )


def _check_hinges(model: Model, parts: _Parts, holds: _Holds) -> None:
    mesh = model.mesh
    # A condition for each hold, and two for each hinge: its parts move alike in x and in y.
    pins, further = parts.hinges.repeat(2, axis=1)
    axes = np.tile(np.eye(2), (len(pins) // 2, 1))
    count = len(holds.nodes) + len(pins)
    rows = np.concatenate([np.arange(count), np.arange(len(holds.nodes), count)])
    points = mesh.points[np.concatenate([holds.nodes, pins, pins])]
    owners = np.concatenate([parts.of_node[holds.nodes], parts.of_node[pins], further])
    frames = Frames.around(points, owners, parts.count)
    gauges = frames.gauges(
        model.analysis_type, points, owners, np.concatenate([holds.vectors, axes, -axes])
    )
    columns = 3 * owners[:, None] + np.arange(3)
    conditions = coo_array((gauges.ravel(), (rows.repeat(3), columns.ravel())))
    motions = _least_felt(conditions)
    if np.sum((conditions @ motions) ** 2) >= _UNFELT:
        return
    motions = motions.reshape(-1, 3)
    amounts = np.linalg.norm(motions, axis=1)
    part = int(amounts.argmax())
    motion = frames.describe(mesh, part, motions[[part]] / amounts[part])
    raise mesh.element_error(
        int(np.argmax(parts.of_element == part)),
        "is in a part that is joined to the rest only at single nodes, which act as hinges, "
        f"and can move freely: it can {motion}",
    )


def _least_felt(conditions: "coo_array[np.float64, tuple[int, int]]") -> Floats:
    """The unit vector that comes nearest to meeting the conditions, by inverse iteration."""
    size = conditions.shape[1]
    factors = splu((conditions.T @ conditions + _UNFELT / 100 * eye_array(size)).tocsc())
    vector = np.random.default_rng(0).normal(size=size)
    for _ in range(_INVERSE_ITERATIONS):
        vector = factors.solve(vector)
        vector /= np.linalg.norm(vector)
    return vector
