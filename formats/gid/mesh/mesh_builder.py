"""From the rows of a GiD mesh to a PostMesh."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.formats.numeric.rows import Rows
from gidcompat.model.arrays import Floats, Ints, no_ints
from gidcompat.model.errors import FormatError, warn
from gidcompat.model.mesh import Source
from gidcompat.model.post.post_mesh import PostBlock, PostMesh


@dataclass(frozen=True)
class MeshTables:
    """One MESH as the grammar found it."""

    heading: PostBlock  # with no elements yet
    coordinates: Rows | None
    elements: Rows


def assemble(meshes: Sequence[MeshTables]) -> PostMesh:
    """Meshes that share their nodes. Any of them may add nodes, or state them again."""
    if not meshes:
        return PostMesh()
    ids, points, lines = _nodes(meshes)
    path = meshes[0].elements.text.path
    wrong = ~np.isfinite(points).all(axis=1)
    if wrong.any():
        cause = f"node {ids[wrong][0]} has a coordinate that is NaN or infinite"
        warn(f"{cause} ({wrong.sum()} of {len(ids)} nodes do)", path, int(lines[wrong][0]))
    blocks = tuple(_block(mesh.heading, mesh.elements, ids) for mesh in meshes)
    source = Source(path, lines, np.concatenate([mesh.elements.lines for mesh in meshes]))
    return PostMesh(points, ids, blocks, source=source)


def _nodes(meshes: Sequence[MeshTables]) -> tuple[Ints, Floats, Ints]:
    given = [(mesh.coordinates, mesh.heading.dimension) for mesh in meshes if mesh.coordinates]
    if not given:
        return no_ints(), np.empty((0, meshes[0].heading.dimension or 2)), no_ints()
    tables = [_coordinates(rows, dimension) for rows, dimension in given]
    ids = np.concatenate([r.ids(t[:, 0], "node") for (r, _), t in zip(given, tables, strict=True)])
    width = max(table.shape[1] for table in tables)
    points = np.concatenate([np.pad(t[:, 1:], ((0, 0), (0, width - t.shape[1]))) for t in tables])
    lines = np.concatenate([rows.lines for rows, _ in given])
    if len(given) == 1:
        return ids, points, lines
    _, first, same = np.unique(ids, return_index=True, return_inverse=True)
    moved = ~np.isclose(points, points[first[same]], 0, 0, equal_nan=True).all(axis=1)
    if moved.any():
        row = int(moved.argmax())
        cause = f"node {ids[row]} is repeated with other coordinates than on line"
        path = given[0][0].text.path
        raise FormatError(f"{cause} {lines[first[same[row]]]}", path, int(lines[row]))
    first.sort()
    return ids[first], points[first], lines[first]


def _coordinates(rows: Rows, dimension: int | None) -> Floats:
    if dimension == 2 and (rows.counts.min(), rows.counts.max()) == (3, 4):
        table = rows.padded((3, 4), "coordinates")
        if not table[:, 3].any():  # some rows may give a z of zero, and others none
            return table
    return rows.table((3, 4), "coordinates")


def _block(heading: PostBlock, rows: Rows, node_ids: Ints) -> PostBlock:
    count = heading.nodes.shape[1]
    has_radius = heading.type in ("Sphere", "Circle")
    bare = 1 + count + has_radius
    normals = heading.type == "Circle" and bool((rows.counts > bare + 1).any())
    if normals:
        rows = _with_normals(rows, bare)
        bare += 3
    table = _element_table(rows, bare, f"{heading.kind} elements")
    ids = rows.ids(table[:, 0], "element")
    nodes = rows.integers(table[:, 1 : 1 + count], "a node number")
    three_sided = None
    if heading.kind == "Quadrilateral 4" and not nodes[:, 3].all() and 0 not in node_ids:
        three_sided = nodes[:, 3] == 0
        nodes[three_sided, 3] = nodes[three_sided, 2]
    return replace(
        heading,
        three_sided=three_sided,
        ids=ids,
        nodes=rows.look_up(node_ids, nodes, "node", ids),
        materials=rows.integers(table[:, bare], "the material") if table.shape[1] > bare else None,
        radii=table[:, 2].copy() if has_radius else None,
        normals=table[:, 3:6].copy() if normals else None,
    )


def _with_normals(rows: Rows, bare: int) -> Rows:
    """Rows of circles, with the default normal put into those that have none."""
    short = (rows.counts == bare) | (rows.counts == bare + 1)
    places = np.repeat(rows.starts[short] + bare, 3)
    values = np.insert(rows.values, places, np.tile([0.0, 0.0, 1.0], short.sum()))
    return replace(rows, values=values, counts=np.where(short, rows.counts + 3, rows.counts))


def _element_table(rows: Rows, bare: int, what: str) -> Floats:
    without = rows.counts == bare
    if not (without.any() and (rows.counts == bare + 1).any()):
        return rows.table((bare, bare + 1), what)
    table = rows.padded((bare, bare + 1), what)
    odd = without if without.mean() <= 0.5 else ~without
    cause = (
        f"{without.sum()} of {len(rows)} rows of {what} are one number shorter than the rest;"
        " they are taken to have no material (0), rather than to lack a node"
    )
    rows.warn(int(odd.argmax()), cause)
    return table
