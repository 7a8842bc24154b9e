"""Build a geometry, with the same named sets, from the curves fitted to a mesh."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gidcompat.adapt.meshing.geometry_binding import Binding, side_lengths
from gidcompat.adapt.outline.curve_fitting import snap_ends
from gidcompat.adapt.outline.file_precision import coordinate_noise
from gidcompat.adapt.outline.mesh_features import MeshFeatures, find_features
from gidcompat.adapt.outline.polyline import Polyline
from gidcompat.adapt.outline.polyline_segmentation import FittedSegment, find_segments
from gidcompat.adapt.outline.side_chains import Chain, link_sides, start_middle_end
from gidcompat.adapt.outline.true_curves import TrueCurves
from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.curves.curve_shapes import Shape
from gidcompat.model.geometry import VOID, Curve, Geometry, Part
from gidcompat.model.mesh import Mesh

_CURVED = 1e-3  # of a side's length: a smaller bulge is noise, which must not make arcs polygons
_NEARLY_CLOSED = 0.2  # chord over length; see _open_spans


@dataclass(frozen=True, eq=False)
class TracedChain:
    """A chain of sides, and the shapes fitted to it."""

    chain: Chain
    polyline: Polyline
    segments: Sequence[FittedSegment]
    is_exact: bool = False  # the shapes are the mesh's true curves, and were not fitted

    def node_parameters(self, segment: FittedSegment) -> tuple[Ints, Floats]:
        """The indices of a segment's nodes in ``chain.nodes``, and the curve parameter of each."""
        indices = np.arange(2 * segment.first, 2 * segment.last + 1)
        return indices, np.interp(
            indices, indices[:: 2 // self.polyline.stride], segment.fit.parameters
        )


@dataclass(frozen=True, eq=False)
class _CurveSpan:
    """The part of a segment that becomes one curve of the geometry."""

    shape: Shape
    nodes: tuple[int, int]
    elements: tuple[int, int]  # an element on its left, and one on its right or -1
    length: float | None  # of the mesh along it; None on a true curve, whose own length holds
    rows: Ints  # of its sides among the features
    sides: Ints
    parameters: Floats
    touched: Ints  # as ``rows``, but including sides of which it covers only half
    flipped: Bools  # per touched side


def trace_geometry(mesh: Mesh, corner_angle: float) -> tuple[Binding, list[TracedChain]]:
    """The geometry that a mesh was made from, as far as its nodes show."""
    features = find_features(mesh)
    traced = fit_chains(mesh, features, corner_angle)
    is_vertex = features.is_vertex.copy()
    for each in traced:
        for segment in each.segments:
            is_vertex[each.chain.corners[[segment.first, segment.last]]] = True
    _match_slit_faces(is_vertex, mesh, features)
    lengths = side_lengths(mesh, features.sides.nodes)
    spans = [
        span for each in traced for span in _curve_spans(each, mesh.points, is_vertex, lengths)
    ]
    is_vertex[[node for span in spans for node in span.nodes]] = True
    return _bind(mesh, features, spans, np.flatnonzero(is_vertex)), traced


def fit_chains(mesh: Mesh, features: MeshFeatures, corner_angle: float) -> list[TracedChain]:
    """Fit shapes to each chain of feature sides, whatever the conditions on it."""
    chains = link_sides(features.sides, mesh.points)
    outlines = [mesh.points[chain.corners] for chain in chains]
    noise = coordinate_noise(outlines)
    start, middle, end = np.moveaxis(start_middle_end(features.sides, mesh.points), 1, 0)
    length = norm(end - start)
    if not length.all():
        raise mesh.element_error(features.sides.left[length.argmin()], "has a side of no length")
    size = float(np.ptp(start, axis=0).max())
    # Mid-side nodes that all lie on their chords carry no information, and are ignored.
    bulge = np.abs(cross(end - start, middle - start)) / length
    stride = 2 if (bulge > np.maximum(2 * noise, _CURVED * length)).any() else 1
    if stride == 2:
        noise = coordinate_noise([_points(chain, mesh.points, stride) for chain in chains])

    true_curves = TrueCurves(mesh.curves) if mesh.curves and corner_angle else None
    traced = []
    for chain in chains:
        if chain.closed:
            chain = chain.from_side(int(features.is_vertex[chain.corners].argmax()))
        points = _points(chain, mesh.points, stride)
        polyline = Polyline(points, stride, chain.closed, noise, size, corner_angle)
        exact = true_curves.segments(polyline) if true_curves else None
        first, segments = exact or find_segments(polyline)
        if first:
            chain, polyline = chain.from_side(first), polyline.unrolled(first)
        traced.append(TracedChain(chain, polyline, segments, exact is not None))
    return traced


def _points(chain: Chain, points: Floats, stride: int) -> Floats:
    leading = start_middle_end(chain.sides, points)[:, :stride].reshape(-1, 2)
    return np.vstack([leading, points[chain.sides.nodes[-1, 1]]])


def _match_slit_faces(is_vertex: Bools, mesh: Mesh, features: MeshFeatures) -> None:
    """Where one face of a slit has a geometry point, give the other face one too."""
    nodes = np.unique(features.sides.nodes)
    xy = mesh.points[nodes] @ [1, 1j]
    is_vertex[nodes[np.isin(xy, xy[is_vertex[nodes]])]] = True


def _curve_spans(
    traced: TracedChain, points: Floats, is_vertex: Bools, lengths: Floats
) -> Iterator[_CurveSpan]:
    """Split segments at geometry points. Indices count half sides, to include mid-side nodes."""
    chain, nodes = traced.chain, traced.chain.nodes
    along = np.append(0, np.cumsum(np.repeat(lengths[chain.rows] / 2, 2)))
    for segment in traced.segments:
        indices, t = traced.node_parameters(segment)
        ends = indices[is_vertex[nodes[indices]] & (nodes[indices] >= 0)].tolist()
        for first, last in _open_spans(ends, points, nodes, along):
            start, end = t[first - indices[0]], t[last - indices[0]]
            shape = snap_ends(segment.fit.shape.part(start, end), *points[nodes[[first, last]]])
            own = np.arange((first + 1) // 2, (last + 1) // 2)
            touched = slice(first // 2, (last + 1) // 2)
            yield _CurveSpan(
                shape,
                (int(nodes[first]), int(nodes[last])),
                (int(chain.sides.left[first // 2]), int(chain.sides.right[first // 2])),
                None if traced.is_exact else float(along[last] - along[first]),
                chain.rows[own],
                chain.sides.nodes[own],
                (t[2 * own[:, None] + [0, 2] - indices[0]] - start) / (end - start),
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


def _bind(
    mesh: Mesh, features: MeshFeatures, spans: Sequence[_CurveSpan], point_nodes: Ints
) -> Binding:
    regions = np.append(features.regions, VOID)
    curves = []
    for span in spans:
        start, end = np.searchsorted(point_nodes, span.nodes).tolist()
        left, right = regions[list(span.elements)].tolist()
        name = "from node {} to node {}".format(*mesh.node_ids[list(span.nodes)])
        curves.append(Curve(span.shape, start, end, left, right, span.length, name))
    materials = np.zeros(regions.max() + 1, dtype=np.int64)
    materials[features.regions] = mesh.materials
    geometry = Geometry(
        mesh.points[point_nodes], tuple(curves), tuple(materials.tolist()), path=mesh.path
    )
    return Binding(
        replace(geometry, sets=dict(_parts(mesh, features, spans, point_nodes))),
        point_nodes,
        np.concatenate([span.sides for span in spans]),
        np.repeat(np.arange(len(spans)), [len(span.sides) for span in spans]),
        np.concatenate([span.parameters for span in spans]),
        features.regions,
    )


def _parts(
    mesh: Mesh, features: MeshFeatures, spans: Sequence[_CurveSpan], point_nodes: Ints
) -> Iterator[tuple[str, Part]]:
    # A side lies on one curve, or on two if they meet at its middle node.
    curves = np.full((len(features.sides), 2), -1)
    starts = features.sides.nodes[:, 0].copy()
    for index, span in enumerate(spans):
        curves[span.touched, 1] = index
        curves[span.rows, 0] = index
        starts[span.touched] = features.sides.nodes[span.touched, span.flipped.astype(int)]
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
