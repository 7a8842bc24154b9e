"""Close the seams of a mesh: merge coincident nodes, and split the elements that nodes hang on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gidcompat.model.arrays import Floats, Ints, no_ints, positions
from gidcompat.model.disjoint_groups import first_in_group
from gidcompat.model.elements.element_sides import side_keys
from gidcompat.model.elements.side_shapes import side_shapes
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Block, Mesh, Selection, Source
from gidcompat.model.seams.find import Seams

Stops = Mapping[tuple[int, int], Sequence[tuple[float, int]]]  # for a side: fractions and nodes


@dataclass(frozen=True, eq=False)
class JoinedMesh:
    """The new mesh, and where the old one's nodes, sides and elements went."""

    old: Mesh
    mesh: Mesh
    new_nodes: Ints  # -1 for the middle of a side that was split
    parents: Ints  # the old element of each new one
    stops: Stops  # in the old numbers, both ways round, with the ends

    def nodes(self, old: Ints) -> Ints:
        for node in old[self.new_nodes[old] < 0]:
            cause = (
                "bears a condition, and joining would replace it: mend the mesh where it was made"
            )
            raise self.old.node_error(node, cause)
        return self.new_nodes[old]

    def nodal(self, values: Floats) -> Floats:
        if len(self.parents) > self.old.element_count:
            cause = "joining adds nodes, so give the temperatures after it, or as a function"
            raise ModelError(cause, self.old.path)
        return values[np.unique(self.new_nodes, return_index=True)[1]]

    def elements(self, old: Ints) -> Ints:
        return np.flatnonzero(np.isin(self.parents, old))

    def sides(self, old: Ints) -> tuple[Ints, Ints, Floats]:
        """The pieces of some sides: their corners, their side's row, and their ends along it."""
        pieces = [
            (a, b, row, s, t)
            for row, (start, end) in enumerate(old.tolist())
            for (s, a), (t, b) in pairwise(self.stops.get((start, end), [(0, start), (1, end)]))
        ]
        table = np.array(pieces, dtype=np.float64).reshape(-1, 5)
        whole = table[:, :3].astype(np.int64)
        return self.new_nodes[whole[:, :2]], whole[:, 2], table[:, 3:]


def join_mesh(mesh: Mesh, seams: Seams) -> JoinedMesh:
    """An element with hanging nodes becomes a fan of triangles about a new node.

    The mesh then conforms, and so passes the patch test. Other nodes and elements keep their ids.
    """
    same = first_in_group(mesh.node_count, seams.coincident)
    stops = _stops(seams, same)
    fans = _Fans(mesh, stops)
    tables: dict[int, list[Ints]] = {}
    parents: dict[int, list[Ints]] = {}
    for block, span in mesh.spans():
        elements = np.arange(span.start, span.stop)
        split = np.isin(elements, seams.sides.left)
        pieces = [(block.nodes[~split], elements[~split])]
        for nodes, element in zip(block.nodes[split], elements[split], strict=True):
            fan = fans.of(Block(nodes[None]))
            pieces.append((fan, np.full(len(fan), element)))
        for nodes, own in pieces:
            if len(nodes):
                tables.setdefault(nodes.shape[1], []).append(nodes)
                parents.setdefault(nodes.shape[1], []).append(own)
    points = np.vstack([mesh.points, *fans.points])
    same = np.append(same, np.arange(mesh.node_count, len(points)))
    blocks = [Block(same[np.concatenate(parts)]) for parts in tables.values()]
    same = _shared_middles(blocks, len(points))[same]
    kept = np.zeros(len(points), dtype=bool)
    kept[: mesh.node_count] = True  # a node in no element stays, unless it is merged or replaced
    kept[seams.sides.inner[seams.sides.inner >= 0]] = False
    for block in blocks:
        kept[block.nodes] = True
    kept &= same == np.arange(len(points))
    number = np.where(kept, kept.cumsum() - 1, -1)[same]
    parent = np.concatenate([own for parts in parents.values() for own in parts])
    new = Mesh(
        points[kept],
        tuple(Block(number[block.nodes]) for block in blocks),
        _ids(mesh.node_ids, np.flatnonzero(kept)),
        _ids(
            mesh.element_ids,
            np.where(
                positions(parent, parent) == np.arange(len(parent)), parent, len(mesh.element_ids)
            ),
        ),
        mesh.materials[parent],
        source=_source(mesh.source, np.flatnonzero(kept), parent),
        curves=mesh.curves,
    )
    joined = JoinedMesh(mesh, new, number[: mesh.node_count], parent, stops)
    sets = {name: _selection(chosen, joined) for name, chosen in mesh.sets.items()}
    return replace(joined, mesh=replace(new, sets=sets))


class _Fans:
    """Makes the triangles that replace elements, and collects their new nodes."""

    def __init__(self, mesh: Mesh, stops: Stops) -> None:
        self._mesh, self._stops = mesh, stops
        self.points: list[Floats] = []

    def of(self, element: Block) -> Ints:
        corners, xy = element.corners[0].tolist(), self._mesh.points
        centre = xy[corners].mean(axis=0)
        hub, rows = self._add(centre), []
        for k, (start, end) in enumerate(pairwise([*corners, corners[0]])):
            stops = self._stops.get((start, end), [(0, start), (1, end)])
            for (s, a), (t, b) in pairwise(stops) if start != end else ():
                rows.append([a, b, hub])
                if element.degree > 1:
                    middle = int(element.side_nodes[0, k, 0])
                    if len(stops) > 2:
                        shapes = side_shapes(2, np.array([s + t - 1]))
                        middle = self._add((shapes @ xy[[start, end, middle]])[0])
                    rows[-1] += [middle, *(self._add((xy[n] + centre) / 2) for n in (b, a))]
        return np.array(rows)

    def _add(self, point: Floats) -> int:
        self.points.append(point)
        return self._mesh.node_count + len(self.points) - 1


def _stops(seams: Seams, same: Ints) -> Stops:
    inside: dict[tuple[int, int], dict[int, float]] = {}
    for (start, end), node, t in zip(
        seams.sides.nodes.tolist(), same[seams.hanging].tolist(), seams.along.tolist(), strict=True
    ):
        if node not in same[[start, end]]:
            inside.setdefault((start, end), {})[node] = t
    stops = {}
    for (start, end), nodes in inside.items():
        stops[start, end] = [(0.0, start), *sorted((t, n) for n, t in nodes.items()), (1.0, end)]
        stops[end, start] = [(1 - t, node) for t, node in reversed(stops[start, end])]
    return stops


def _shared_middles(blocks: Sequence[Block], count: int) -> Ints:
    """For each node, the first of the mid-side nodes between the same two corners."""
    curved = [block for block in blocks if block.degree > 1]
    ends = [side_keys(b.corners, np.roll(b.corners, -1, axis=1)).ravel() for b in curved]
    keys = np.concatenate([no_ints(), *ends])
    middles = np.concatenate([no_ints(), *(block.side_nodes.ravel() for block in curved)])
    return first_in_group(count, np.column_stack([middles, middles[positions(keys, keys)]]))


def _ids(old: Ints, rows: Ints) -> Ints:
    """The ids in some rows, and new ones for rows past the end."""
    is_new = rows >= len(old)
    return np.where(is_new, old.max() + is_new.cumsum(), old.take(rows, mode="clip"))


def _source(source: Source | None, nodes: Ints, elements: Ints) -> Source | None:
    if source is None:
        return None
    lines = zip((source.node_lines, source.element_lines), (nodes, elements), strict=True)
    return Source(
        source.path, *(None if a is None else a.take(rows, mode="clip") for a, rows in lines)
    )


def _selection(chosen: Selection, joined: JoinedMesh) -> Selection:
    sides, rows, _ = joined.sides(chosen.sides)
    nodes = joined.nodes(chosen.nodes)
    nodes = nodes[np.sort(np.unique(nodes, return_index=True)[1])]
    stretch = None if chosen.stretch is None else chosen.stretch[rows]
    return Selection(nodes, sides, joined.elements(chosen.elements), stretch)
