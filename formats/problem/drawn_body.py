"""A body that the problem file draws itself."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import accumulate, pairwise

from gidcompat.formats.drawing.cut_regions import regions_beside
from gidcompat.formats.drawing.joining.fit_ends import is_closed
from gidcompat.formats.drawing.joining.network import Network
from gidcompat.formats.drawing.narrow_gaps import warn_of_gaps
from gidcompat.formats.drawing.sketch import Area, Edge, Sketch, Stroke
from gidcompat.formats.drawing.sketch_to_geometry import assemble_geometry
from gidcompat.formats.problem.join_key import join_distance
from gidcompat.formats.problem.materials import Materials
from gidcompat.formats.problem.points_and_curves import Points, Shapes, read_curves
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.geometry import Geometry, Part

_CURVE_LISTS = ("boundary", "holes", "embedded")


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
    if root["layers"]:
        raise root["layers"].error('chooses from a drawing, so it needs mesh = "NAME.dxf"')
    network = Network(_strokes(root, curves), join_distance(root["join"]))
    bearing = {name: at for name, at in points.named.items() if name in conditioned}
    nodes = dict(zip(bearing, network.add_points([*bearing.values(), *probes]), strict=False))
    spans = pairwise(accumulate(map(len, curves.values()), initial=0))
    named = {name: network.part(range(*span)) for name, span in zip(curves, spans, strict=True)}
    for name, part in named.items():
        if not part.curves:
            raise root["curves"][name].error("has no length: two of its points are the same")
    areas = _areas(root, named, network.edges, materials)
    _refuse_unused(network.edges, areas)
    sketch = Sketch(
        network.points,
        network.edges,
        areas,
        {node: root["points"][name].label(f"point {name!r}") for name, node in nodes.items()},
        {
            **{name: Part(points=(node,)) for name, node in nodes.items()},
            **named,
            **{name: Part(regions=(i,)) for i, name in enumerate(root["regions"].table())},
        },
    )
    geometry = assemble_geometry(sketch, regions_beside(sketch), root.document.path)
    if root["join"].value is not False:
        warn_of_gaps(geometry)
    return geometry


def _strokes(root: Entry, curves: Mapping[str, Shapes]) -> list[Stroke]:
    """Each knows its outlines, so that a slit in one is not taken for a gap between two."""
    outlines: dict[str, set[str]] = {name: set() for name in curves}
    embedded = set()
    for entry in root["regions"].table().values():
        entry.allow(*_CURVE_LISTS, "material")
        embedded |= set(_names(entry["embedded"], curves))
        for key in ("boundary", "holes"):
            for name in _names(entry[key], curves):
                outlines[name].add(entry[key].name)
    strokes = []
    for name, shapes in curves.items():
        entry = root["curves"][name]
        own = {entry.name} if is_closed(shapes) else outlines[name]
        label = entry.label(f"curve {name!r}")
        strokes += [Stroke(shape, label, frozenset(own), name in embedded) for shape in shapes]
    return strokes


def _names(entry: Entry, curves: Collection[str]) -> list[str]:
    for item in entry.one_or_more():
        if (name := item.text()) not in curves:
            hint = suggestion(name, curves)
            raise item.error(f"names the curve {name!r}, which is not defined{hint}")
    return [item.text() for item in entry.one_or_more()]


def _areas(
    root: Entry, curves: Mapping[str, Part], edges: Sequence[Edge], materials: Materials
) -> list[Area]:
    if regions := root["regions"].table():
        return [_area(name, entry, curves, edges, materials) for name, entry in regions.items()]
    if len(materials.all) > 1:
        raise root["materials"].error("holds several, so [regions] must say where each goes")
    # A stretch that two curves share is one edge: the second only gives it a name.
    for name, part in curves.items():
        if len(set(part.curves)) < len(part.curves):
            raise root["curves"][name].error("runs back along itself")
    return [Area([part.curves for part in curves.values()], root["curves"].label("the body"))]


def _area(
    name: str, entry: Entry, curves: Mapping[str, Part], edges: Sequence[Edge], materials: Materials
) -> Area:
    if not entry["boundary"].one_or_more():
        raise entry["boundary"].mismatch("the names of the curves round the region")
    boundary, holes, embedded = (
        [curves[curve].curves for curve in _names(entry[key], curves)] for key in _CURVE_LISTS
    )
    label = entry.label(f"region {name!r}")
    seen = set()
    for edge in (edge for curve in boundary for edge in curve):
        if edge in seen:
            raise label.error(f"runs twice along {edges[edge].label.name}")
        seen.add(edge)
    inside = [edge for curve in embedded for edge in curve]
    return Area(boundary, label, inside, materials.index(entry["material"]), holes)


def _refuse_unused(edges: Sequence[Edge], areas: Sequence[Area]) -> None:
    """A hole that was drawn but not listed must not just vanish."""
    lists = (some for area in areas for some in (*area.outlines, *area.holes, area.embedded))
    used = {edge for some in lists for edge in some}
    for index, edge in enumerate(edges):
        if index not in used:
            cause = "is, wholly or in part, in no region's boundary, holes or embedded"
            raise edge.label.error(cause)
