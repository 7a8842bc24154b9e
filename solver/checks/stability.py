"""Find the motions that a model can make freely, and name them.

This looks at geometry alone. Elements joined by sides make a part, which can only move rigidly
without strain; parts hinged at nodes make a body. So a slender or very soft model is never
mistaken for a mechanism, as it would be by a test on the pivots.
"""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.disjoint_groups import group_numbers
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.solver.checks.rigid_motions import PartFrames
from gidcompat.solver.equations.assembly import spring_elements
from gidcompat.solver.equations.dirichlet import dirichlet_conditions

# A unit motion is free if its squared displacement at the supports is less than this. So the
# rounding of coordinates and angles to five decimals does not pass for a lever arm.
_FREE = 1e-10
_INVERSE_ITERATIONS = 6  # with the shift used, each gains at least two digits of a free motion


@dataclass(frozen=True, eq=False)
class _RigidParts:
    of_element: Ints
    of_node: Ints  # one of the parts that meet there; -1 at an unused node
    hinges: Ints  # (2, hinges): a node, and a further part that meets there

    @property
    def count(self) -> int:
        return int(self.of_element.max()) + 1


@dataclass(frozen=True, eq=False)
class _Constraints:
    nodes: Ints
    vectors: Floats  # (constraints, c): the direction in which each acts


@dataclass(frozen=True, eq=False)
class Looseness:
    """The rigid motions that a body's supports allow."""

    motions: Floats  # (motions, nodes, c)
    motion: str  # their name
    cure: str

    def error(self, mesh: Mesh) -> ModelError:
        return ModelError(
            f"the model can move freely: it can {self.motion}; {self.cure}", mesh.path
        )


def check_stability(model: Model, neighbours: Ints) -> None:
    """Refuse a model that can move freely at all."""
    if loose := looseness(model, neighbours):
        raise loose.error(model.mesh)


def looseness(model: Model, neighbours: Ints) -> Looseness | None:
    """How the model can move as a whole, if it can. A part that can move by itself is refused.

    ``neighbours`` (2, pairs) are the elements that share a side.
    """
    mesh = model.mesh
    parts = _parts(mesh, group_numbers(mesh.element_count, neighbours.T))
    nodes, further = parts.hinges
    body_of_part = group_numbers(parts.count, np.column_stack([parts.of_node[nodes], further]))
    bodies = _parts(mesh, body_of_part[parts.of_element]) if len(nodes) else parts
    constraints = _constraints(model, parts)
    loose = _loose_body(model, bodies, constraints)
    if len(nodes) and model.analysis_type.can_rotate:
        if loose:
            raise loose.error(mesh)
        _check_hinges(model, parts, constraints)
    return loose


def _parts(mesh: Mesh, of_element: Ints) -> _RigidParts:
    nodes = np.concatenate([block.nodes for block in mesh.blocks], axis=None)
    owners = np.concatenate(
        [of_element[span].repeat(block.nodes.shape[1]) for block, span in mesh.spans()]
    )
    of_node = np.full(mesh.node_count, -1)
    of_node[nodes] = owners
    further = of_node[nodes] != owners
    return _RigidParts(of_element, of_node, np.unique([nodes[further], owners[further]], axis=1))


def _constraints(model: Model, parts: _RigidParts) -> _Constraints:
    """Every direction in which a support or a spring acts on an element's node."""
    constraints = [dirichlet_conditions(model).directions()]
    for spring_nodes, matrices in spring_elements(model):
        axis, place, row = np.nonzero(np.einsum("ccnne->cne", matrices))
        constraints.append((spring_nodes[place, row], np.eye(model.components)[axis]))
    nodes, vectors = map(np.concatenate, zip(*constraints, strict=True))
    used = parts.of_node[nodes] >= 0
    return _Constraints(nodes[used], vectors[used])


def _loose_body(model: Model, bodies: _RigidParts, constraints: _Constraints) -> Looseness | None:
    mesh, analysis = model.mesh, model.analysis_type
    points, owners = mesh.points[constraints.nodes], bodies.of_node[constraints.nodes]
    frames = PartFrames.around(points, owners, bodies.count)
    if not len(points):  # a rotation about a far origin would be hard to tell from a translation
        frames = PartFrames.around(mesh.points, np.zeros(mesh.node_count, int), bodies.count)
    movements = frames.movements(analysis, points, owners, constraints.vectors)
    resistance = np.zeros((bodies.count, movements.shape[1], movements.shape[1]))
    shares = movements / np.bincount(owners)[owners, None]
    np.add.at(resistance, owners, movements[:, :, None] * shares[:, None])
    amounts, motions = np.linalg.eigh(resistance)
    free = amounts < _FREE
    if not free.any():
        return None
    body = int(free.any(axis=1).argmax())
    allowed = motions[body].T[free[body]]
    name = frames.describe(mesh, body, allowed) if analysis.can_rotate else analysis.free_motion
    if bodies.count > 1:
        raise mesh.element_error(
            int(np.argmax(bodies.of_element == body)),
            "is in a part that is not joined to the rest and can move freely: "
            f"it can {name}; {analysis.free_motion_cure}",
        )
    rigid = analysis.rigid_motions((mesh.points - frames.centres[0]) / frames.radii[0])
    supports = dirichlet_conditions(model)
    movable = ~supports.prescribed & (bodies.of_node >= 0)[:, None]
    fields = supports.to_local(np.einsum("ncm,km->knc", rigid, allowed)) * movable
    return Looseness(supports.to_global(fields), name, analysis.free_motion_cure)


def _check_hinges(model: Model, parts: _RigidParts, constraints: _Constraints) -> None:
    mesh = model.mesh
    # One equation for each constraint, and two for each hinge: its parts move alike in x and y.
    pins, further = parts.hinges.repeat(2, axis=1)
    axes = np.tile(np.eye(2), (len(pins) // 2, 1))
    count = len(constraints.nodes) + len(pins)
    rows = np.concatenate([np.arange(count), np.arange(len(constraints.nodes), count)])
    points = mesh.points[np.concatenate([constraints.nodes, pins, pins])]
    owners = np.concatenate([parts.of_node[constraints.nodes], parts.of_node[pins], further])
    frames = PartFrames.around(points, owners, parts.count)
    movements = frames.movements(
        model.analysis_type, points, owners, np.concatenate([constraints.vectors, axes, -axes])
    )
    columns = 3 * owners[:, None] + np.arange(3)
    motions = _null_vector(movements.ravel(), rows.repeat(3), columns.ravel())
    if motions is None:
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


def _null_vector(values: Floats, rows: Ints, columns: Ints) -> Floats | None:
    """A unit vector that meets some sparse equations, if inverse iteration finds one."""
    from scipy.sparse import coo_array, eye_array
    from scipy.sparse.linalg import splu

    equations = coo_array((values, (rows, columns)))
    size = equations.shape[1]
    factors = splu((equations.T @ equations + _FREE / 100 * eye_array(size)).tocsc())
    vector = np.random.default_rng(0).normal(size=size)
    for _ in range(_INVERSE_ITERATIONS):
        vector = factors.solve(vector)
        vector /= np.linalg.norm(vector)
    return vector if np.sum((equations @ vector) ** 2) < _FREE else None
