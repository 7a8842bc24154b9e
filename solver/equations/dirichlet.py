"""Dirichlet boundary conditions, in local axes at inclined supports."""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, no_ints, positions
from gidcompat.model.loading.conditions import Restraints
from gidcompat.model.loading.merge_restraints import merge_restraints
from gidcompat.model.model import Model


@dataclass(frozen=True, eq=False)
class DirichletConditions:
    """Which dofs are prescribed, and to what. An inclined support has local axes."""

    prescribed: Bools  # (nodes, c)
    values: Floats  # (nodes, c); zero where the dof is free
    inclined: Ints  # nodes
    axes: Floats  # (inclined, axis, c)

    def to_local(self, vectors: Floats) -> Floats:
        """Nodal vectors (cases, nodes, c) from global axes to local ones."""
        return self._turned(vectors, self.axes)

    def to_global(self, vectors: Floats) -> Floats:
        """The reverse of ``to_local``."""
        return self._turned(vectors, self.axes.transpose(0, 2, 1))

    def directions(self) -> tuple[Ints, Floats]:
        """The node and the unit vector of each prescribed dof."""
        nodes, axes = np.nonzero(self.prescribed)
        vectors = np.eye(self.prescribed.shape[1])[axes]
        places = positions(self.inclined, nodes)
        vectors[places >= 0] = self.axes[places[places >= 0], axes[places >= 0]]
        return nodes, vectors

    def _turned(self, vectors: Floats, axes: Floats) -> Floats:
        turned = vectors.copy()
        if len(self.inclined):
            turned[:, self.inclined] = np.einsum("nac,lnc->lna", axes, vectors[:, self.inclined])
        return turned


def dirichlet_conditions(model: Model) -> DirichletConditions:
    """Spread the table of restraints over the nodes."""
    c = model.components
    prescribed = np.zeros((model.mesh.node_count, c), bool)
    values = np.zeros(prescribed.shape)
    inclined, axes = no_ints(), np.zeros((0, c, c))
    if table := _with_axis(model):
        prescribed[table.nodes] = table.fixed
        values[table.nodes] = np.where(table.fixed, table.values, 0.0)
        if model.analysis_type.is_elastic:
            turned = table.angles != 0
            inclined, axes = table.nodes[turned], _axes(table.angles[turned])
    return DirichletConditions(prescribed, values, inclined, axes)


def _with_axis(model: Model) -> Restraints | None:
    """The points on an axis of revolution stay on it."""
    nodes = np.flatnonzero(model.analysis_type.on_axis(model.mesh.points))
    if not (len(nodes) and model.analysis_type.is_elastic):
        return model.restraints
    fixed = np.tile([True, False], (len(nodes), 1))
    axis = Restraints(nodes, fixed, np.zeros(fixed.shape), np.zeros(len(nodes)))
    return merge_restraints([model.restraints, axis]) if model.restraints else axis


def _axes(degrees: Floats) -> Floats:
    """Quarter turns are exact, so that a displacement held at 0 is exactly 0."""
    turn = np.radians(degrees % 360)
    unit = np.array([np.cos(turn), np.sin(turn)])
    cos, sin = np.where(degrees % 90 == 0, unit.round(), unit)
    return np.array([[cos, sin], [-sin, cos]]).transpose(2, 0, 1)
