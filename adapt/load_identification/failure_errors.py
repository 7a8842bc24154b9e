"""The errors raised when loads cannot be identified, and checks for results of another mesh."""

import numpy as np

from gidcompat.model.arrays import Bools
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Mesh

_CLUSTER = 3  # nodes of one element


class Unexplained(ModelError):
    """No supports and loads were found that give the stored results."""


class OtherMesh(Unexplained):
    """The results are those of another mesh, material or analysis type."""


def another_mesh(mesh: Mesh, node: int) -> OtherMesh:
    return OtherMesh(
        "the results do not belong to this mesh, or not to this material and analysis type: they "
        f"are out of balance around node {mesh.node_ids[node]} in a way that no load explains, "
        "unless it is point loads on neighbouring nodes",
        mesh.path,
    )


def too_noisy(mesh: Mesh) -> Unexplained:
    return Unexplained(
        "the noise hides the loads: the results are printed with too few digits for so fine or "
        "slender a mesh. Results on a coarser mesh of the same model may do",
        mesh.path,
    )


def not_reproduced(mesh: Mesh, digits: float) -> Unexplained:
    return Unexplained(
        f"the loads that were found miss the stored displacements by {digits:.3g} units of their "
        "last digit. Either rounding noise hides a load, or the results do not belong to this "
        "mesh and material",
        mesh.path,
    )


def too_irregular(mesh: Mesh, count: int) -> Unexplained:
    return Unexplained(
        f"the results would need {count} separate load values, too many to trust. Either the "
        "loads follow no simple pattern, or the results do not belong to this mesh and material",
        mesh.path,
    )


def clustered(mesh: Mesh, has_point_load: Bools, unbalanced: Bools) -> Bools:
    """Per node: whether it is one of several in an element that need loads of their own.

    A moved node or a wrong material unbalances whole elements, which real loads do not.
    ``unbalanced`` marks the nodes with point loads and those under varying loads.
    """
    found = np.zeros(len(unbalanced), dtype=bool)
    for block in mesh.blocks:
        crowded = unbalanced[block.nodes].sum(axis=1) >= _CLUSTER
        found[block.nodes[crowded & (has_point_load[block.nodes].sum(axis=1) >= _CLUSTER - 1)]] = (
            True
        )
    return found & has_point_load


def check_clusters(mesh: Mesh, has_point_load: Bools, unbalanced: Bools) -> None:
    if (found := clustered(mesh, has_point_load, unbalanced)).any():
        raise another_mesh(mesh, int(found.argmax()))


def check_boundary_elements(
    mesh: Mesh, has_point_load: Bools, irregular: Bools, inner: Bools
) -> None:
    """Refuse an inner point load in a boundary element that has other ``irregular`` nodes.

    This may be the only sign of a moved boundary node: supports and side loads mask the rest.
    """
    for block in mesh.blocks:
        nodes = block.nodes
        crowded = nodes[(irregular[nodes].sum(axis=1) > 1) & ~inner[nodes].all(axis=1)]
        if len(found := crowded[(has_point_load & inner)[crowded]]):
            raise another_mesh(mesh, int(found[0]))
