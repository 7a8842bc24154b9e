"""Putting the contents of several GiD files together."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, positions
from gidcompat.model.errors import FormatError, warn
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Result, Results


def merged(parts: Sequence[Results]) -> Results:
    """Join the parts of one model, which share one numbering."""
    if len(parts) == 1:
        return parts[0]
    pieces: dict[object, list[Result]] = defaultdict(list)
    for result in (result for part in parts for result in part):
        place = result.location, result.gauss_points, result.group
        kind = result.type, result.values.shape[1]
        pieces[result.name, result.analysis, result.step, place, kind].append(result)
    stages: dict[str, list[PostMesh]] = defaultdict(list)
    for part in parts:
        for group, stage in part.mesh.stages.items() if part.mesh else ():
            stages[group].append(stage)
    meshes = {group: _merged_mesh(alike) for group, alike in stages.items()}
    return _whole(parts, [_merged_result(alike) for alike in pieces.values()], meshes)


def in_sequence(parts: Mapping[str, Results]) -> Results:
    """Each part on a mesh group of its name. A part with no mesh uses the previous one's."""
    results: list[Result] = []
    meshes: dict[str, PostMesh] = {}
    current = ""
    for name, part in parts.items():
        if part.mesh:
            current = name
            meshes |= {_within(name, group): mesh for group, mesh in part.mesh.stages.items()}
        results += [replace(result, group=_within(current, result.group)) for result in part]
    return _whole(list(parts.values()), results, meshes)


def _within(outer: str, inner: str) -> str:
    return "/".join(filter(None, (outer, inner)))


def _whole(parts: Sequence[Results], results: list[Result], meshes: dict[str, PostMesh]) -> Results:
    groups = {name: replace(mesh, groups={}) for name, mesh in meshes.items() if name}
    return Results(
        tuple(results),
        tuple(dict.fromkeys(points for part in parts for points in part.gauss_points)),
        {name: ranges for part in parts for name, ranges in part.ranges_tables.items()},
        replace(meshes.get("", PostMesh()), groups=groups) if meshes else None,
        tuple(file for part in parts for file in part.files),
    )


def _merged_result(pieces: list[Result]) -> Result:
    if len(pieces) == 1:
        return pieces[0]
    ids = np.concatenate([piece.ids for piece in pieces])
    points = np.concatenate([piece.point_numbers for piece in pieces])
    values = np.concatenate([piece.values for piece in pieces])
    keys = np.unique(ids, return_inverse=True)[1] * (points.max(initial=0) + 1) + points
    kept, differ = _first_of_each(keys, values)
    first = pieces[0]
    if differ.any():
        where = f"result {first.name!r} at {first.entity} {ids[differ][0]}"
        warn(f"the listed files disagree on {where}; the first file's value is kept")
    holes = np.concatenate(
        [np.zeros(p.values.shape, bool) if p.holes is None else p.holes for p in pieces]
    )[kept]
    return replace(first, ids=ids[kept], values=values[kept], holes=holes if holes.any() else None)


def _merged_mesh(pieces: list[PostMesh]) -> PostMesh:
    ids = np.concatenate([piece.node_ids for piece in pieces])
    width = max(piece.points.shape[1] for piece in pieces)
    points = np.concatenate([piece.xyz[:, :width] for piece in pieces])
    kept, differ = _first_of_each(ids, points)
    if differ.any():
        owner = np.repeat(range(len(pieces)), [piece.node_count for piece in pieces])[differ][0]
        cause = f"node {ids[differ][0]} has other coordinates in an earlier file of the list"
        raise FormatError(cause, pieces[owner].path)
    blocks = []
    for piece in pieces:
        moved = positions(ids[kept], piece.node_ids)
        blocks += [replace(block, nodes=moved[block.nodes]) for block in piece.blocks]
    return PostMesh(points[kept], ids[kept], tuple(blocks))


def _first_of_each(keys: Ints, values: Floats) -> tuple[Ints, Bools]:
    """The first row of each key, in order; and the rows that differ from their key's first."""
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    earlier = values[first[same]]
    agree = (values == earlier) | (np.isnan(values) & np.isnan(earlier))
    return np.sort(first), ~agree.all(axis=1)
