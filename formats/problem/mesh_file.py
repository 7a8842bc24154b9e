"""Open the file that a problem file's ``mesh`` names."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from gidcompat.formats import registry
from gidcompat.formats.convert.named_sets import Places, material_sets
from gidcompat.formats.gid.companion_files import existing
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.formats.teaching.ansys import FIXED, POINT_LOAD
from gidcompat.model.errors import warn
from gidcompat.model.mesh import Mesh, Selection
from gidcompat.model.model import Model
from gidcompat.model.post_mesh import SURFACES, PostMesh
from gidcompat.model.problem import Support

_USABLE = ("gmsh", "geo", "ansys", "gid-mesh", "gid-old-mesh", "deck", "matfem")


def open_mesh_file(entry: Entry) -> Places:
    """The file's mesh or geometry. Of a model, only the mesh is taken."""
    named = entry.document.path.parent / entry.text().replace("\\", "/")
    if (path := existing(named)) is None:
        raise entry.error(f"names {str(named)!r}, which is not a file")
    if (kind := registry.detect(path)) not in _USABLE:
        raise entry.error(f"must name a mesh or a .geo file, not a {registry.READERS[kind].title}")
    content = registry.read(path)
    if isinstance(content, PostMesh):
        return Places(_from_gid(content))
    if isinstance(content, Model):
        numbers = np.array([material.id for material in content.materials])
        return Places(replace(content.mesh, sets=material_sets(numbers[content.mesh.materials])))
    return _from_ansys(content) if kind == "ansys" else Places(content)


def implied_supports(entry: Entry, places: Places, conditioned: Collection[str]) -> list[Support]:
    """An ANSYS mesh's FIXED is clamped, unless the problem file says what to do with it."""
    if POINT_LOAD[0] in places.node_lists and not set(POINT_LOAD) & set(conditioned):
        cause = f"no load is on the mesh's {POINT_LOAD[0]}: give it a force in [[loads]]"
        warn(cause, entry.document.path, entry.line)
    if FIXED in conditioned or FIXED not in places.node_lists:
        return []
    return [Support(on, (0.0, 0.0)) for on in places.find(FIXED, "point", "curve", held=True)]


def _from_ansys(mesh: Mesh) -> Places:
    """Either spelling of the loaded selection will do."""
    sets = dict(mesh.sets)
    for spelling in set(POINT_LOAD) & set(sets):
        sets = dict.fromkeys(POINT_LOAD, sets[spelling]) | sets
    return Places(replace(mesh, sets=sets), [name for name in sets if len(sets[name].nodes)])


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
