"""The natural coordinates of Gauss points."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.post.post_mesh import ElementType, PostMesh
from gidcompat.model.post.post_results import GaussPoints, Result, Results

_RING = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_A, _B, _C, _D = 0.09157621, 0.81684757, 0.44594849, 0.10810301
# GiD's Internal points, in the file's order, as its Customization Manual gives them.
_INTERNAL: Mapping[tuple[ElementType | None, int], Floats] = {
    ("Triangle", 1): np.array([(1 / 3, 1 / 3)]),
    ("Triangle", 3): np.array([(0.5, 0), (0.5, 0.5), (0, 0.5)]),
    ("Triangle", 6): np.array([(_A, _A), (_B, _A), (_A, _B), (_C, _D), (_C, _C), (_D, _C)]),
    ("Quadrilateral", 1): np.zeros((1, 2)),
    ("Quadrilateral", 4): _RING / 3**0.5,
    ("Quadrilateral", 9): np.array([*_RING, (0, -1), (1, 0), (0, 1), (-1, 0), (0, 0)]) * 0.6**0.5,
    ("Tetrahedra", 1): np.full((1, 3), 0.25),
    ("Tetrahedra", 4): 0.13819660 + np.eye(4)[:, 1:] * (0.58541020 - 0.13819660),
    ("Hexahedra", 1): np.zeros((1, 3)),
    ("Hexahedra", 8): np.array([(*xy, z) for z in (-1, 1) for xy in _RING]) / 3**0.5,
}


def natural_coordinates(points: GaussPoints) -> Floats | None:
    """(count, 3), or None where they are not known."""
    given = points.coordinates
    table = _INTERNAL.get((points.element, points.count)) if given is None else np.array(given)
    return None if table is None else np.pad(table[:, :3], ((0, 0), (0, 3 - table[:, :3].shape[1])))


def placed_on(results: Results, mesh: PostMesh) -> Results:
    """Old results, with their Gauss points' element type and ids taken from the mesh."""
    if len({block.type for block in mesh.blocks}) != 1:
        return results
    return replace(results, results=tuple(_placed(result, mesh) for result in results))


def _placed(result: Result, mesh: PostMesh) -> Result:
    points, element = result.gauss_points, mesh.blocks[0].type
    if points is None or points.element is not None:
        return result
    ids = np.concatenate([block.ids for block in mesh.blocks])
    count, rest = divmod(len(result.ids), max(len(ids), 1))
    undeclared = points.count == 1 and points.coordinates is None and count > 1
    if rest or not (undeclared or count == points.count):
        count, ids = points.count, result.ids[:: points.count]
    elif not undeclared and np.isin(result.ids, ids).all():
        ids = result.ids[::count]
    points = replace(points, name=f"{element} {count}", element=element, count=count)
    return replace(result, ids=np.repeat(ids, count), gauss_points=points)
