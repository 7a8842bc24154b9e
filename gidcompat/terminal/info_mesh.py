"""A mesh's counts, extent and quality, as plain data."""

from typing import Any

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.elements.element_kinds import KINDS
from gidcompat.model.elements.element_quality import distortion, element_sizes
from gidcompat.model.mesh import Mesh
from gidcompat.model.post.post_mesh import SURFACES, VOLUMES, PostBlock, PostMesh
from gidcompat.model.post.post_quality import laid_flat, scaled_jacobians
from gidcompat.model.seams.find import TOUCH, find_seams

GOOD, UNFIT = 5, 15  # an element is good below the first distortion, and unfit above the second
_ROUND_OFF = 1e-10  # of a mesh's extent
_SKEW = np.array([2**0.5, 3**0.5, 5**0.5]) / 6  # no row of nodes is likely to lie across it


def mesh_facts(mesh: PostMesh) -> dict[str, Any]:
    """Counts and quality are over all its groups."""
    stages = mesh.stages
    axes = max(stage.points.shape[1] for stage in stages.values())
    points = np.concatenate([stage.xyz[:, :axes] for stage in stages.values()])
    points = points[np.isfinite(points).all(axis=1)]
    blocks = [(block, stage.xyz) for stage in stages.values() for block in stage.blocks if block]
    with np.errstate(all="ignore"):
        quality = _surfaces([each for each in blocks if each[0].type in SURFACES])
        quality |= _volumes([each for each in blocks if each[0].type in VOLUMES])
        extent = np.ptp(points, axis=0).max() if len(points) else 0.0
        smallest = np.nan_to_num(quality.get("size", {}).get("min", 0))
        reach = max(TOUCH * smallest, _ROUND_OFF * extent)
        coincident = sum(_coincident(stage, reach) for stage in stages.values())
        # Where every element has nodes of its own, the search is slow and tells nothing.
        hanging = sum(map(_hanging, stages.values())) if 2 * coincident <= len(points) else None
    return {
        "nodes": sum(stage.node_count for stage in stages.values()),
        "elements": sum(stage.element_count for stage in stages.values()),
        "meshes": [_block(block, name) for name, stage in stages.items() for block in stage.blocks],
        "bounds": [points.min(axis=0).tolist(), points.max(axis=0).tolist()] if len(points) else [],
        "quality": quality
        | {
            "unused_nodes": sum(map(_unused, stages.values())),
            "coincident_nodes": coincident,
            "hanging_nodes": hanging,
        },
    }


def _block(block: PostBlock, group: str) -> dict[str, Any]:
    return {
        "name": block.name,
        "group": group,
        "type": block.type,
        "nodes_per_element": block.nodes.shape[1],
        "elements": len(block),
        "materials": [] if block.materials is None else np.unique(block.materials).tolist(),
    }


def _surfaces(blocks: list[tuple[PostBlock, Floats]]) -> dict[str, Any]:
    if not blocks:
        return {}
    meshes = [laid_flat(block, xyz) for block, xyz in blocks]
    ids = np.concatenate([block.ids for block, _ in blocks])
    shapes = np.nan_to_num(np.concatenate(list(map(distortion, meshes))), nan=np.inf, posinf=np.inf)
    areas = np.concatenate([mesh.signed_areas for mesh in meshes])
    return {
        "size": _spread(np.concatenate(list(map(element_sizes, meshes)))),
        "distortion": _spread(shapes) | _worst(ids, shapes.argmax(), shapes, "max"),
        "poor_elements": int((shapes > GOOD).sum()),
        "unfit_elements": int((shapes > UNFIT).sum()),
        "collapsed_elements": int(np.isinf(shapes).sum()),
        "clockwise_elements": int((areas < 0).sum()),
        "area": float(np.abs(areas).sum()),
    }


def _volumes(blocks: list[tuple[PostBlock, Floats]]) -> dict[str, Any]:
    if not blocks:
        return {}
    ids = np.concatenate([block.ids for block, _ in blocks])
    shapes = np.concatenate([scaled_jacobians(block, xyz) for block, xyz in blocks])
    return {
        "scaled_jacobian": _spread(shapes) | _worst(ids, shapes.argmin(), shapes, "min"),
        "inverted_elements": int((shapes <= 0).sum()),
    }


def _spread(values: Floats) -> dict[str, Any]:
    finite = values[np.isfinite(values)]
    figures = (finite.min(), finite.mean(), finite.max()) if len(finite) else (np.nan,) * 3
    return dict(zip(("min", "mean", "max"), map(float, figures), strict=True))


def _worst(ids: Ints, row: np.intp, values: Floats, end: str) -> dict[str, Any]:
    return {end: float(values[row]), "worst_element": int(ids[row])}


def _unused(mesh: PostMesh) -> int:
    unused = np.ones(mesh.node_count, dtype=bool)
    for block in mesh.blocks:
        unused[block.nodes] = False
    return int(unused.sum())


def _coincident(mesh: PostMesh, reach: float) -> int:
    """How many nodes lie within reach of an earlier one, in their order along a skew line."""
    xyz = mesh.xyz[np.isfinite(mesh.xyz).all(axis=1)]
    along = (xyz - xyz[:1]) @ _SKEW
    order = np.argsort(along)
    xyz, along = xyz[order], along[order]
    count, lag, searching = 0, 1, np.arange(1, len(xyz))
    while len(searching := searching[along[searching] - along[searching - lag] <= reach]):
        found = np.abs(xyz[searching] - xyz[searching - lag]).max(axis=1) <= reach
        count += int(found.sum())
        searching = searching[~found & (searching > lag)]
        lag += 1
    return count


def _hanging(mesh: PostMesh) -> int:
    """Of a mesh that lies in the x-y plane."""
    blocks = [block for block in mesh.blocks if block]
    tables = [
        block.nodes for block in blocks if block.type in SURFACES and block.nodes.shape[1] in KINDS
    ]
    if not tables or not np.isfinite(mesh.xyz).all() or np.ptp(mesh.xyz[:, 2]):
        return 0
    return len(np.unique(find_seams(Mesh.from_arrays(mesh.xyz[:, :2], *tables)).hanging))
