"""A body that the problem file takes from a DXF drawing."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from gidcompat.formats.dxf.figures import Figure
from gidcompat.formats.dxf.reader import DxfChoices, DxfRegion, read_dxf
from gidcompat.formats.problem.join_key import join_distance
from gidcompat.formats.problem.materials import Materials
from gidcompat.formats.problem.points_and_curves import Points, read_curves
from gidcompat.formats.problem.probes import read_probes
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.geometry import VOID, Geometry
from gidcompat.model.point_text import point_text


def read_dxf_body(
    path: Path, root: Entry, points: Points, materials: Materials, conditioned: Collection[str]
) -> Geometry:
    """Its layers are sets. ``[points]``, ``[curves]`` and ``[regions]`` name more."""
    regions = root["regions"].table()
    for entry in regions.values():
        entry.allow("material", "at", "embedded")
    if root["layers"] and not root["layers"].one_or_more():
        raise root["layers"].mismatch("the names of the layers that hold the outlines")
    choices = DxfChoices(
        layers={item.text(): item.label("layers") for item in root["layers"].one_or_more()},
        named=conditioned,
        embedded={
            item.text(): item.label("embedded")
            for entry in regions.values()
            for item in entry["embedded"].one_or_more()
        },
        regions={
            name: DxfRegion(entry.label(f"region {name!r}"), _places(entry["at"], points))
            for name, entry in regions.items()
        },
        stretches=[
            Figure(shapes, name, root["curves"][name].label(f"curve {name!r}"))
            for name, shapes in read_curves(root["curves"], points).items()
        ],
        points=[
            (place, name, root["points"][name].label(f"point {name!r}"))
            for name, place in points.named.items()
            if name in conditioned
        ],
        probes=list(read_probes(root["probes"], points).values()),
        join=join_distance(root["join"]),
    )
    return _with_materials(read_dxf(path, choices), root, materials)


def _places(entry: Entry, points: Points) -> list[Point]:
    """One point, or a list of points."""
    items = entry.one_or_more()
    several = all(isinstance(i.value, list) or str(i.value) in points.named for i in items)
    return list(map(points, items)) if several else [points(entry)]


def _with_materials(geometry: Geometry, root: Entry, materials: Materials) -> Geometry:
    chosen = dict.fromkeys(range(len(geometry.materials)), 0) if len(materials.all) == 1 else {}
    for name, entry in root["regions"].table().items():
        part = geometry.sets.get(f"surface {name}") or geometry.sets[name]
        chosen |= dict.fromkeys(part.regions, materials.index(entry["material"]))
    for curve in geometry.curves:
        for side, region in (("left", curve.left), ("right", curve.right)):
            if region != VOID and region not in chosen:
                start, end = map(point_text, geometry.points[[curve.start, curve.end]])
                area = f"the area on the {side} of {curve.name}, from {start} to {end}"
                raise (root["regions"] or root["materials"]).error(f"gives no material to {area}")
    return replace(geometry, materials=tuple(chosen[region] for region in sorted(chosen)))
