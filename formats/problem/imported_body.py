"""A body that the problem file takes from another file."""

from collections.abc import Collection

import numpy as np

from gidcompat.formats.convert.named_sets import NamedSets
from gidcompat.formats.problem.join_key import joined_as_asked
from gidcompat.formats.problem.materials import Materials
from gidcompat.formats.problem.mesh_file import find_mesh_file, open_mesh_file
from gidcompat.formats.problem.pick_by_position import pick_point, pick_sides
from gidcompat.formats.problem.points_and_curves import Points, read_curves
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.model.geometry import Geometry


def read_imported(
    root: Entry, points: Points, materials: Materials, conditioned: Collection[str]
) -> NamedSets:
    """The file's domain with its sets, and with those that points and curves pick from it."""
    path, format = find_mesh_file(root["mesh"])
    if format.name == "dxf":
        from gidcompat.formats.problem.dxf_body import read_dxf_body

        return NamedSets(read_dxf_body(path, root, points, materials, conditioned))
    if root["layers"]:
        raise root["layers"].error(f"chooses from a DXF drawing, and {path.name} is none")
    places = open_mesh_file(path, format)
    places.domain = joined_as_asked(places.domain, root["join"])
    for table in (root["points"], root["curves"]):
        for name, entry in table.table().items():
            if name in places.domain.sets:
                raise entry.error(f"is already the name of a set in {root['mesh'].value}")
    for name, point in points.named.items():
        if name in conditioned:
            places.add(name, pick_point(places.domain, point, root["points"][name]))
    for name, shapes in read_curves(root["curves"], points).items():
        if isinstance(places.domain, Geometry):
            raise root["curves"].error("cannot add to a .geo file: use a Physical Curve there")
        places.add(name, pick_sides(places.domain, shapes, root["curves"][name]))
    _assign_materials(root, places, materials)
    return places


def _assign_materials(root: Entry, places: NamedSets, materials: Materials) -> None:
    chosen = np.full(len(places.domain.materials), 0 if len(materials.all) == 1 else -1)
    for name, entry in root["regions"].table().items():
        entry.allow("material")
        with entry.blamed():
            (found,) = places.find(name, "surface")
        members, index = places.members(found), materials.index(entry["material"])
        if not np.isin(chosen[members], (-1, index)).all():
            raise entry.error("overlaps a region of another material")
        chosen[members] = index
    if (chosen < 0).any():
        bare = [name for name in places.domain.sets if (chosen[places.members(name)] < 0).any()]
        what = repr(bare[0]) if bare else "the part of the body that is in no set"
        raise (root["regions"] or root["materials"]).error(f"gives no material to {what}")
    places.assign(chosen)
