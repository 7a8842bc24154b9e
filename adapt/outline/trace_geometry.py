"""Trace a mesh with sets into a geometry with the same sets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gidcompat.adapt.meshing.binding import Binding, side_lengths
from gidcompat.adapt.outline.curve_fitting import through
from gidcompat.adapt.outline.file_precision import coordinate_noise
from gidcompat.adapt.outline.mesh_features import Features, find_features
from gidcompat.adapt.outline.polyline import Polyline
from gidcompat.adapt.outline.polyline_segmentation import Piece, segment
from gidcompat.adapt.outline.side_chains import Chain, link, side_points
from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.curve_shapes import Shape
from gidcompat.model.geometry import VOID, Curve, Geometry, Part
from gidcompat.model.mesh import Mesh

_CURVED = 1e-3  # of its length: how far a middle node must be off the chord to show a curve
_NEARLY_CLOSED = 0.2  # chord over length


@dataclass(frozen=True, eq=False)
class Traced:
    """A chain of sides, and the shapes that it was found to follow."""

    chain: Chain
    line: Polyline
    pieces: Sequence[Piece]

    def places(self, piece: Piece) -> tuple[Ints, Floats]:
        """Where a piece's nodes stand in ``chain.nodes``, and its shape's parameter at each."""
        places = np.arange(2 * piece.first, 2 * piece.last + 1)
        return places, np.interp(places, places[:: 2 // self.line.stride], piece.fit.parameters)


@dataclass(frozen=True, eq=False)
class _Cut:
    """The part of a piece that becomes one curve."""

    shape: Shape
    nodes: tuple[int, int]
    hands: tuple[int, int]  # an element on its left, and one on its right or -1
    length: float  # of the mesh along it
    rows: Ints  # of its sides among the features
    sides: Ints
    parameters: Floats
    touched: Ints  # the rows of all sides that it runs along, if only for half of one
    flipped: Bools  # per touched side


def trace(mesh: Mesh, corner_angle: float) -> tuple[Binding, list[Traced]]:
    """The geometry that a mesh was made from, as near as its nodes tell."""
    features = find_features(mesh)
    traced = follow(mesh, features, corner_angle)
    stops = features.stops.copy()
    for each in traced:
        for piece in each.pieces:
            stops[each.chain.corners[[piece.first, piece.last]]] = True
    _stop_both_faces(stops, mesh, features)
    lengths = side_lengths(mesh, features.sides.nodes)
    cuts = [cut for each in traced for cut in _cuts(each, mesh.points, stops, lengths)]
    stops[[node for cut in cuts for node in cut.nodes]] = True
    return _bind(mesh, features, cuts, np.flatnonzero(stops)), traced


def follow(mesh: Mesh, features: Features, corner_angle: float) -> list[Traced]:
    """Each chain of features, cut only where its shape changes."""
    chains = link(features.sides, mesh.points)
    outlines = [mesh.points[chain.corners] for chain in chains]
    noise = coordinate_noise(outlines)
    start, middle, end = np.moveaxis(side_points(features.sides, mesh.points), 1, 0)
    length = norm(end - start)
    if not length.all():
        raise mesh.element_error(features.sides.left[length.argmin()], "has a side of no length")
    size = float(np.ptp(start, axis=0).max())
    # A mesher that left every middle node on its chord says nothing by it.
    bulge = np.abs(cross(end - start, middle - start)) / length
    stride = 2 if (bulge > np.maximum(2 * noise, _CURVED * length)).any() else 1
    if stride == 2:
        noise = coordinate_noise([_points(chain, mesh.points, stride) for chain in chains])

    traced = []
    for chain in chains:
        if chain.closed:
            chain = chain.from_side(int(features.stops[chain.corners].argmax()))
        points = _points(chain, mesh.points, stride)
        line = Polyline(points, stride, chain.closed, noise, size, corner_angle)
        first, pieces = segment(line)
        if first:
            chain, line = chain.from_side(first), line.unrolled(first)
        traced.append(Traced(chain, line, pieces))
    return traced


def _points(chain: Chain, points: Floats, stride: int) -> Floats:
    leading = side_points(chain.sides, points)[:, :stride].reshape(-1, 2)
    return np.vstack([leading, points[chain.sides.nodes[-1, 1]]])


def _stop_both_faces(stops: Bools, mesh: Mesh, features: Features) -> None:
    """Where one face of a slit has a point, give the other one too."""
    nodes = np.unique(features.sides.nodes)
    places = mesh.points[nodes] @ [1, 1j]
    stops[nodes[np.isin(places, places[stops[nodes]])]] = True


def _cuts(traced: Traced, points: Floats, stops: Bools, lengths: Floats) -> Iterator[_Cut]:
    """Places are counted in half sides here, since a condition may stand on a middle node."""
    chain, nodes = traced.chain, traced.chain.nodes
    along = np.append(0, np.cumsum(np.repeat(lengths[chain.rows] / 2, 2)))
    for piece in traced.pieces:
        places, t = traced.places(piece)
        ends = places[stops[nodes[places]] & (nodes[places] >= 0)].tolist()
        for first, last in _open_spans(ends, points, nodes, along):
            start, end = t[first - places[0]], t[last - places[0]]
            shape = through(piece.fit.shape.part(start, end), *points[nodes[[first, last]]])
            own = np.arange((first + 1) // 2, (last + 1) // 2)
            touched = slice(first // 2, (last + 1) // 2)
            yield _Cut(
                shape,
                (int(nodes[first]), int(nodes[last])),
                (int(chain.sides.left[first // 2]), int(chain.sides.right[first // 2])),
                float(along[last] - along[first]),
                chain.rows[own],
                chain.sides.nodes[own],
                (t[2 * own[:, None] + [0, 2] - places[0]] - start) / (end - start),
                chain.rows[touched],
                chain.flipped[touched],
            )


def _open_spans(
    ends: Sequence[int], points: Floats, nodes: Ints, along: Floats
) -> Iterator[tuple[int, int]]:
    """Halve a curve whose ends nearly meet: fitting it to them would magnify their rounding."""
    for first, last in pairwise(ends):
        chord = norm(points[nodes[last]] - points[nodes[first]])
        middle = (first + last) // 4 * 2
        if 0 < chord < _NEARLY_CLOSED * (along[last] - along[first]) and first < middle:
            yield from ((first, middle), (middle, last))
        else:
            yield first, last


def _bind(mesh: Mesh, features: Features, cuts: Sequence[_Cut], point_nodes: Ints) -> Binding:
    regions = np.append(features.regions, VOID)
    curves = []
    for cut in cuts:
        start, end = np.searchsorted(point_nodes, cut.nodes).tolist()
        left, right = regions[list(cut.hands)].tolist()
        name = "from node {} to node {}".format(*mesh.node_ids[list(cut.nodes)])
        curves.append(Curve(cut.shape, start, end, left, right, cut.length, name))
    materials = np.zeros(regions.max() + 1, dtype=np.int64)
    materials[features.regions] = mesh.materials
    geometry = Geometry(
        mesh.points[point_nodes], tuple(curves), tuple(materials.tolist()), path=mesh.path
    )
    return Binding(
        replace(geometry, sets=dict(_parts(mesh, features, cuts, point_nodes))),
        point_nodes,
        np.concatenate([cut.sides for cut in cuts]),
        np.repeat(np.arange(len(cuts)), [len(cut.sides) for cut in cuts]),
        np.concatenate([cut.parameters for cut in cuts]),
        features.regions,
    )


def _parts(
    mesh: Mesh, features: Features, cuts: Sequence[_Cut], point_nodes: Ints
) -> Iterator[tuple[str, Part]]:
    # A side lies on one curve, or on two if they meet at its middle node.
    curves = np.full((len(features.sides), 2), -1)
    starts = features.sides.nodes[:, 0].copy()
    for index, cut in enumerate(cuts):
        curves[cut.touched, 1] = index
        curves[cut.rows, 0] = index
        starts[cut.touched] = features.sides.nodes[cut.touched, cut.flipped.astype(int)]
    for name, chosen in mesh.sets.items():
        rows = features.rows[name]
        points = np.searchsorted(point_nodes, chosen.nodes).clip(max=len(point_nodes) - 1)
        yield (
            name,
            Part(
                tuple(points[point_nodes[points] == chosen.nodes].tolist()),
                tuple(np.unique(curves[rows]).tolist()),
                frozenset(curves[rows[starts[rows] != chosen.sides[:, 0]]].ravel().tolist()),
                tuple(np.unique(features.regions[chosen.elements]).tolist()),
            ),
        )
