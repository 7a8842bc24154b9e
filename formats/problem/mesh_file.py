"""Open the file that a problem file's ``mesh`` names."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from gidcompat.formats.convert.named_sets import NamedSets, material_sets
from gidcompat.formats.detection import detect
from gidcompat.formats.format_spec import Format, Role
from gidcompat.formats.gid.companion_files import existing
from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project.find_drawing import find_drawing
from gidcompat.formats.gid.project_body.named_domain import named_domain
from gidcompat.formats.known_formats import FORMATS
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.formats.teaching.ansys import FIXED, POINT_LOAD
from gidcompat.model.errors import warn
from gidcompat.model.mesh import Mesh, Selection
from gidcompat.model.model import Model
from gidcompat.model.post.post_mesh import SURFACES, PostMesh
from gidcompat.model.problem import Support


def find_mesh_file(entry: Entry) -> tuple[Path, Format]:
    named = entry.document.path.parent / entry.text().replace("\\", "/")
    if (path := existing(named) or (find_drawing(named) if named.is_dir() else None)) is None:
        raise entry.error(f"names {str(named)!r}, which is not a file or a GiD project")
    format = FORMATS[detect(path)]
    if Role.BODY not in format.role:
        raise entry.error(f"must name a mesh, a .geo or a .dxf file, not a {format.title}")
    return path, format


def open_mesh_file(path: Path, format: Format) -> NamedSets:
    """The file's mesh or geometry. Of a model, only the mesh is taken."""
    if format.name == "geo":
        from gidcompat.formats.gmsh.geo_reader import load_geo

        # The problem file's ``join`` decides what becomes of seams.
        return NamedSets(load_geo(path, check_seams=False).geometry)
    content = format.read(path)
    if isinstance(content, GidProject):
        return NamedSets(named_domain(content))
    if isinstance(content, PostMesh):
        return NamedSets(_from_gid(content))
    if isinstance(content, Model):
        numbers = np.array([material.id for material in content.materials])
        return NamedSets(replace(content.mesh, sets=material_sets(numbers[content.mesh.materials])))
    return _from_ansys(content) if format.name == "ansys" else NamedSets(content)


def implied_supports(
    entry: Entry, places: NamedSets, conditioned: Collection[str]
) -> list[Support]:
    """An ANSYS mesh's FIXED is clamped, unless the problem file says what to do with it."""
    if POINT_LOAD[0] in places.node_lists and not set(POINT_LOAD) & set(conditioned):
        cause = f"no load is on the mesh's {POINT_LOAD[0]}: give it a force in [[loads]]"
        warn(cause, entry.document.path, entry.line)
    if FIXED in conditioned or FIXED not in places.node_lists:
        return []
    return [Support(on, (0.0, 0.0)) for on in places.find(FIXED, "point", "curve", held=True)]


def _from_ansys(mesh: Mesh) -> NamedSets:
    """Either spelling of the loaded selection will do."""
    sets = dict(mesh.sets)
    for spelling in set(POINT_LOAD) & set(sets):
        sets = dict.fromkeys(POINT_LOAD, sets[spelling]) | sets
    return NamedSets(replace(mesh, sets=sets), [name for name in sets if len(sets[name].nodes)])


def _from_gid(post: PostMesh) -> Mesh:
    """With a set for each material number, and for each named block of surface elements."""
    mesh = post.to_mesh()
    *_, stage = post.stages.values()
    blocks = [block for block in stage.blocks if block.type in SURFACES]
    numbers = [np.zeros_like(b.ids) if b.materials is None else b.materials for b in blocks]
    sets = material_sets(np.concatenate(numbers))
    owners = np.repeat(range(len(blocks)), list(map(len, blocks)))
    for name in dict.fromkeys(block.name for block in blocks if block.name):
        named = np.array([block.name == name for block in blocks])
        sets[name] = Selection(elements=np.flatnonzero(named[owners]))
    return replace(mesh, sets=sets)
