"""What remeshing must preserve: regions, boundaries, interfaces and the members of sets."""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Bools, Ints, no_ints, positions
from gidcompat.model.disjoint_groups import group_numbers
from gidcompat.model.elements.element_sides import Sides, all_sides, side_keys
from gidcompat.model.elements.material_zones import node_uses
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Mesh


@dataclass(frozen=True, eq=False)
class MeshFeatures:
    """Boundaries, interfaces and the sides of sets, and the nodes at which curves must end."""

    sides: Sides
    is_vertex: Bools  # per node: whether it must be a point of the geometry
    regions: Ints  # per element
    rows: dict[str, Ints]  # per set: the indices of its sides in ``sides``


def find_features(mesh: Mesh) -> MeshFeatures:
    sides = all_sides(mesh)
    kinds = _element_kinds(mesh)
    within = ~sides.on_boundary & (kinds[sides.left] == kinds[sides.right])
    links = np.stack([sides.left[within], sides.right[within]])
    regions = group_numbers(mesh.element_count, links.T)

    marked = np.concatenate([no_ints(2), *(chosen.sides for chosen in mesh.sets.values())])
    touched = np.zeros(mesh.node_count, dtype=bool)
    touched[marked] = True
    near = np.flatnonzero(touched[sides.nodes[:, 0]] & touched[sides.nodes[:, 1]])
    found = positions(side_keys(*sides.nodes[near].T), side_keys(*marked.T))
    if (found < 0).any():
        first, second = mesh.node_ids[marked[found.argmin()]]
        raise ModelError(f"nodes {first} and {second} are not the ends of a side", mesh.path)
    kept = ~within & (sides.nodes[:, 0] != sides.nodes[:, 1])  # a quadrilateral may repeat a node
    kept[near[found]] = True
    rows = np.searchsorted(np.flatnonzero(kept), near[found])
    bounds = np.cumsum([len(chosen.sides) for chosen in mesh.sets.values()], dtype=np.int64)
    by_set = dict(zip(mesh.sets, np.split(rows, bounds), strict=False))
    return MeshFeatures(sides[kept], _vertices(mesh, sides[kept]), regions, by_set)


def _element_kinds(mesh: Mesh) -> Ints:
    """Elements are of one kind if they have one material and are in the same sets."""
    kinds, count = mesh.materials.copy(), int(mesh.materials.max()) + 1
    for chosen in mesh.sets.values():
        distinct, inverse = np.unique(kinds[chosen.elements], return_inverse=True)
        kinds[chosen.elements] = count + inverse
        count += len(distinct)
    return kinds


def _vertices(mesh: Mesh, sides: Sides) -> Bools:
    """Junctions, loose ends, the nodes of sets, and nodes where a set's sides begin or end."""
    degree = np.bincount(sides.nodes.ravel(), minlength=mesh.node_count)
    is_vertex: Bools = (degree > 0) & (degree != 2)
    for chosen in mesh.sets.values():
        is_vertex[chosen.nodes] = True
        is_vertex[np.setxor1d(*chosen.sides.T)] = True
    return is_vertex & (node_uses(mesh) > 0)
