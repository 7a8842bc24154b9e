"""A body that the problem file draws itself."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from gidcompat.formats.drawing.join_curves import Network, Stroke
from gidcompat.formats.drawing.sketch import Area, Edge, Sketch
from gidcompat.formats.drawing.sketch_to_geometry import build_geometry
from gidcompat.formats.problem.materials import Materials
from gidcompat.formats.problem.points_and_curves import Points, read_curves
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.curve_shapes import Point
from gidcompat.model.geometry import Geometry, Part


def read_drawing(
    root: Entry,
    points: Points,
    materials: Materials,
    conditioned: Collection[str],
    probes: Iterable[Point],
) -> Geometry:
    """The geometry. Points that bear a condition, and probes on a curve, become its points."""
    curves = read_curves(root["curves"], points)
    if not curves:
        raise root["curves"].error('is missing: draw the body, or name a file with mesh = "..."')
    network = Network(
        [
            Stroke(shape, root["curves"][name].label(f"curve {name!r}"))
            for name, shapes in curves.items()
            for shape in shapes
        ]
    )
    bearing = {name: at for name, at in points.named.items() if name in conditioned}
    nodes = dict(zip(bearing, network.add_points([*bearing.values(), *probes]), strict=False))
    edges, pieces = network.cut()
    each_piece = iter(pieces)
    named = {name: _joined([next(each_piece) for _ in shapes]) for name, shapes in curves.items()}
    areas = _areas(root, named, len(edges), materials)
    _refuse_unused(edges, areas)
    sketch = Sketch(
        network.points,
        edges,
        areas,
        {node: root["points"][name].label(f"point {name!r}") for name, node in nodes.items()},
        {
            **{name: Part(points=(node,)) for name, node in nodes.items()},
            **named,
            **{name: Part(regions=(i,)) for i, name in enumerate(root["regions"].table())},
        },
    )
    return build_geometry(sketch, root.document.path)


def _joined(parts: Sequence[Part]) -> Part:
    return Part(
        curves=tuple(edge for part in parts for edge in part.curves),
        backward=frozenset(edge for part in parts for edge in part.backward),
    )


def _areas(root: Entry, curves: Mapping[str, Part], count: int, materials: Materials) -> list[Area]:
    if regions := root["regions"].table():
        return [_area(name, entry, curves, materials) for name, entry in regions.items()]
    if len(materials.all) > 1:
        raise root["materials"].error("holds several, so [regions] must say where each goes")
    # A stretch that two curves share is one edge: the second only gives it a name.
    for name, part in curves.items():
        if len(set(part.curves)) < len(part.curves):
            raise root["curves"][name].error("runs back along itself")
    return [Area([range(count)], root["curves"].label("the body"))]


def _area(name: str, entry: Entry, curves: Mapping[str, Part], materials: Materials) -> Area:
    entry.allow("boundary", "holes", "embedded", "material")
    if not entry["boundary"].one_or_more():
        raise entry["boundary"].mismatch("the names of the curves round the region")
    boundary, holes, embedded = (
        [edge for item in entry[key].one_or_more() for edge in _edges(item, curves)]
        for key in ("boundary", "holes", "embedded")
    )
    label = entry.label(f"region {name!r}")
    return Area([boundary, holes], label, embedded, materials.index(entry["material"]))


def _edges(entry: Entry, curves: Mapping[str, Part]) -> Sequence[int]:
    if (name := entry.text()) not in curves:
        hint = suggestion(name, curves)
        raise entry.error(f"names the curve {name!r}, which is not defined{hint}")
    return curves[name].curves


def _refuse_unused(edges: Sequence[Edge], areas: Sequence[Area]) -> None:
    """A hole that was drawn but not listed must not just vanish."""
    used = {edge for area in areas for some in (*area.outlines, area.embedded) for edge in some}
    for index, edge in enumerate(edges):
        if index not in used:
            cause = "is, wholly or in part, in no region's boundary, holes or embedded"
            raise edge.label.error(cause)
