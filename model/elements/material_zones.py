"""Cut a mesh along its material boundaries, where stress may jump."""

from dataclasses import dataclass, replace

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.mesh import Block, Mesh


@dataclass(frozen=True, eq=False)
class Zones:
    """The same elements, with a copy of each node for every material that meets there."""

    mesh: Mesh
    origins: Ints  # per copy, the node of the uncut mesh
    materials: Ints  # per copy

    def merge(self, values: Floats, node_count: int) -> Floats:
        """One row per node of the uncut mesh: the mean over the elements that meet there."""
        if np.array_equal(self.origins, np.arange(node_count)):
            return values
        uses = node_uses(self.mesh)
        shares = uses / np.bincount(self.origins, uses)[self.origins]
        return np.column_stack(
            [np.bincount(self.origins, shares * column, node_count) for column in values.T]
        )


def node_uses(mesh: Mesh) -> Ints:
    """How many elements meet at each node."""
    uses = np.zeros(mesh.node_count, dtype=np.int64)
    for block in mesh.blocks:
        nodes = (
            block.nodes
            if block.corners.shape[1] == 3
            else block.nodes[first_mentions(block.nodes.T).T]
        )
        uses += np.bincount(nodes.ravel(), minlength=mesh.node_count)
    return uses


def materials_in_use(mesh: Mesh) -> list[int]:
    """The indices of those that some element has, in order."""
    return list(np.flatnonzero(np.bincount(mesh.materials)).tolist())


def first_mentions(nodes: Ints) -> Bools:
    """(n, e): false where a collapsed quadrilateral names a node for the second time."""
    return np.array([(nodes[:place] != row).all(axis=0) for place, row in enumerate(nodes)])


def cut_by_material(mesh: Mesh) -> Zones:
    """The zones of a mesh. Nodes that no element uses are left out."""
    first, count = int(mesh.materials[0]), int(mesh.materials.max()) + 1
    # Nothing to cut. The sort below would take longer than the smoothing by averages itself.
    if (mesh.materials == first).all() and node_uses(mesh).all():
        return Zones(mesh, np.arange(mesh.node_count), np.full(mesh.node_count, first))
    keys = [block.nodes * count + mesh.materials[span, None] for block, span in mesh.spans()]
    copies, numbers = np.unique(np.concatenate(keys, axis=None), return_inverse=True)
    origins, materials = np.divmod(copies, count)
    tables = np.split(numbers, np.cumsum([key.size for key in keys])[:-1])
    blocks = tuple(Block(table.reshape(key.shape)) for table, key in zip(tables, keys, strict=True))
    cut = replace(
        mesh, points=mesh.points[origins], blocks=blocks, node_ids=mesh.node_ids[origins], sets={}
    )
    return Zones(cut, origins, materials)
