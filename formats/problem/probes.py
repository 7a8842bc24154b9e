"""The problem file's ``[probes]``: the points whose results are printed."""

from collections.abc import Mapping

import numpy as np

from gidcompat.formats.drawing.closed_loops import covers
from gidcompat.formats.problem.points_and_curves import Points
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.geometry import Geometry
from gidcompat.model.mesh import Mesh
from gidcompat.model.point_text import point_text

MAX_PROBES = 500
_BULGE = 0.25  # a curved boundary may lie outside an element by this fraction of its extent


def read_probes(table: Entry, points: Points) -> dict[str, Point]:
    if len(table.table()) > MAX_PROBES:
        raise table.error(f"may hold {MAX_PROBES} points at most")
    return {name: points(entry) for name, entry in table.table().items()}


def check_probes(table: Entry, probes: Mapping[str, Point], domain: Geometry | Mesh) -> None:
    """Refuse a probe outside the body."""
    if not probes:
        return
    places = np.array(list(probes.values()))
    inside = covers(domain, places) if isinstance(domain, Geometry) else _near(domain, places)
    for (name, (x, y)), found in zip(probes.items(), inside, strict=True):
        if not found:
            raise table[name].error(f"lies outside the body, at {point_text((x, y))}")


def _near(mesh: Mesh, places: Floats) -> Bools:
    nodes = [mesh.points[block.nodes] for block in mesh.blocks]
    low, high = np.concatenate([[xy.min(axis=1), xy.max(axis=1)] for xy in nodes], axis=1)
    slack = _BULGE * (high - low).max(axis=1, keepdims=True)
    low, high = low - slack, high + slack
    return np.array([((low <= place) & (place <= high)).all(axis=1).any() for place in places])
