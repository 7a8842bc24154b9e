"""Read the outlines of a DXF drawing as exact geometry, with its layers as sets."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from gidcompat.formats.drawing.faces import OUTSIDE
from gidcompat.formats.drawing.narrow_gaps import warn_of_gaps
from gidcompat.formats.drawing.sketch import Area, Label, Sketch
from gidcompat.formats.drawing.sketch_to_geometry import assemble_geometry
from gidcompat.formats.dxf.figures import Figure, joined, sheet_frame, with_closing_lines
from gidcompat.formats.dxf.model_space import ModelSpace
from gidcompat.formats.dxf.overshoots import overshoots
from gidcompat.formats.dxf.solid_faces import Nesting
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.arrays import Bools, Ints
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.errors import FormatError, StrPath, warn
from gidcompat.model.geometry import VOID, Geometry, Part
from gidcompat.model.point_text import point_text

_LISTED = 8  # kinds of things passed over, in the note


@dataclass(frozen=True)
class DxfRegion:
    """The areas at some points; with none, those that the layer of its name encloses."""

    label: Label
    at: Sequence[Point] = ()


@dataclass(frozen=True)
class DxfChoices:
    """What a problem file says about a drawing."""

    layers: Mapping[str, Label] = field(default_factory=dict)  # if any, only these hold outlines
    named: Collection[str] = ()  # of these, any that is a layer is needed
    embedded: Mapping[str, Label] = field(default_factory=dict)  # layers of curves in the body
    regions: Mapping[str, DxfRegion] = field(default_factory=dict)
    stretches: Sequence[Figure] = ()  # more names for parts of the outlines
    points: Sequence[tuple[Point, str, Label]] = ()  # that become nodes, each with its name
    probes: Sequence[Point] = ()
    join: float | None = None


def read_dxf(path: StrPath, choices: DxfChoices | None = None) -> Geometry:
    """Each area of material is a region, of material 0."""
    choices = choices or DxfChoices()
    wanted = {*choices.layers, *choices.named, *choices.embedded, *choices.regions}
    space = ModelSpace(path, wanted, only=bool(choices.layers))
    for name, label in {**choices.layers, **choices.embedded}.items():
        if name not in space.layers:
            raise label.error(
                f"names {name!r}, which is no layer in use{suggestion(name, space.layers)}"
            )
    figures = _outlines(space, wanted, path)
    marks = [*space.points, *choices.points]
    network, parts = joined(
        [*figures, *choices.stretches],
        choices.join,
        choices.embedded,
        [*(place for place, *_ in marks), *choices.probes],
    )
    if not network.edges:
        raise FormatError("its curves have no length", path)
    cut_off = overshoots(network, figures, parts, choices.embedded)
    parts = [replace(p, curves=tuple(e for e in p.curves if e not in cut_off)) for p in parts]
    drawn = [part.curves for part in parts[: len(figures)]]
    on_outlines = {edge for curve in drawn for edge in curve}
    for stretch, part in zip(choices.stretches, parts[len(figures) :], strict=True):
        if stretch.layer in space.layers:
            raise stretch.label.error("has the name of a layer of the drawing")
        if not on_outlines.issuperset(part.curves):
            raise stretch.label.error("does not run, all the way, along the curves of the drawing")
    layers = _merged([*figures, *choices.stretches], parts)
    embedded = [edge for layer in choices.embedded for edge in layers.get(layer, Part()).curves]
    nesting = Nesting(
        network, [c for c, f in zip(drawn, figures, strict=True) if f.layer not in choices.embedded]
    )
    nesting.refuse_loose_ends({*embedded, *cut_off})
    owners = _owners(nesting, choices.regions, layers)
    if not (solid := nesting.solid(owners != VOID)).any():
        raise FormatError("its curves enclose no area", path)
    regions = np.where(solid, solid.cumsum() - 1, VOID)
    sets = {("curve", name): part for name, part in layers.items()}
    for index, name in enumerate(choices.regions):
        sets["surface", name] = Part(regions=tuple(regions[owners == index].tolist()))
    nodes = network.add_points([place for place, *_ in marks])
    for node, (_, name, _) in zip(nodes, marks, strict=True):
        others = sets.get(("point", name), Part()).points
        sets["point", name] = Part(points=tuple(dict.fromkeys((*others, node))))
    areas = [Area((), Label("an area", path, None))] * int(solid.sum())
    labels = {node: label for node, (*_, label) in zip(nodes, marks, strict=True)}
    sketch = Sketch(network.points, network.edges, areas, labels, _named(sets))
    left_right = regions[nesting.faces.left_right]
    left_right[list(cut_off)] = VOID
    geometry = assemble_geometry(sketch, left_right, path)
    if choices.join != 0:
        warn_of_gaps(geometry)
    return geometry


def _outlines(space: ModelSpace, wanted: Collection[str], path: StrPath) -> list[Figure]:
    """The figures that belong to the part. One note lists all else."""
    everything = with_closing_lines(space.figures)
    passed_over = space.passed_over + Counter(figure.aside for figure in everything if figure.aside)
    figures = [figure for figure in everything if not figure.aside]
    while figures and (frame := sheet_frame(figures, space.texts, wanted)):
        passed_over[f"in a sheet's frame on layer {figures[min(frame)].layer!r}"] += len(frame)
        figures = [figure for n, figure in enumerate(figures) if n not in frame]
    kinds = [f"{count} {what}" for what, count in passed_over.most_common()]
    listed = ", ".join([*kinds[:_LISTED], *["and more"] * (len(kinds) > _LISTED)])
    cure = 'In the problem file, layers = ["..."] chooses the outlines'
    if not figures:
        besides = f", but only {listed}. {cure}; explode regions and solids" if kinds else ""
        raise FormatError(f"its model space holds no outline{besides}", path)
    if kinds:
        warn(f"passed over as no outline: {listed}. {cure}", path)
    return figures


def _merged(figures: Sequence[Figure], parts: Sequence[Part]) -> dict[str, Part]:
    """A set for each layer. An edge that is drawn twice counts once, in its first direction."""
    layers: dict[str, dict[int, bool]] = {}
    for figure, part in zip(figures, parts, strict=True):
        for edge in part.curves:
            layers.setdefault(figure.layer, {}).setdefault(edge, edge in part.backward)
    return {
        name: Part(curves=tuple(edges), backward=frozenset(filter(edges.get, edges)))
        for name, edges in layers.items()
    }


def _named(sets: Mapping[tuple[str, str], Part]) -> dict[str, Part]:
    """Sets of different kinds with one name are told apart, as in "curve NAME"."""
    uses = Counter(name for _, name in sets)
    return {f"{kind} {name}" if uses[name] > 1 else name: p for (kind, name), p in sets.items()}


def _owners(nesting: Nesting, regions: Mapping[str, DxfRegion], sets: Mapping[str, Part]) -> Ints:
    """For each face, the named region that claims it. Points beat layers, and small beats large."""
    claims = [_claim(nesting, name, region, sets) for name, region in regions.items()]
    listed = list(regions.values())
    owners = np.full(len(nesting.faces), VOID)
    ranks = [
        (bool(r.at), -nesting.faces.areas[c].sum()) for r, c in zip(listed, claims, strict=True)
    ]
    for index in sorted(range(len(claims)), key=ranks.__getitem__):
        for rival in set(owners[claims[index]].tolist()) - {VOID}:
            if listed[rival].at or claims[index][owners == rival].all():
                raise listed[index].label.error(f"takes the area of {listed[rival].label.name}")
        owners[claims[index]] = index
    return owners


def _claim(nesting: Nesting, name: str, region: DxfRegion, sets: Mapping[str, Part]) -> Bools:
    if region.at:
        found = nesting.faces.locate(np.array(region.at))
        for place in np.array(region.at)[found == OUTSIDE]:
            raise region.label.error(f"is at {point_text(place)}, outside every outline")
        return np.isin(range(len(nesting.faces)), found)
    cure = "give it a point inside, as at = [x, y]"
    if name not in sets:
        raise region.label.error(f"is no layer of the drawing, so {cure}{suggestion(name, sets)}")
    if not (inside := nesting.within(sets[name].curves)).any():
        raise region.label.error(f"is a layer whose curves enclose no area: {cure}")
    return inside
