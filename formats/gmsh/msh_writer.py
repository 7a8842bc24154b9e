"""Writing Gmsh's mesh format 2.2, which all its versions and most other programs read."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from gidcompat.formats.convert.as_mesh_or_results import Data, required_mesh, results_of
from gidcompat.formats.convert.node_order import GMSH, reordered
from gidcompat.formats.convert.time_steps import TENSOR, VECTOR, MeshField, frames
from gidcompat.formats.gmsh.sets_as_groups import with_sets
from gidcompat.formats.numeric.format_table import Exact, Integers, format_rows
from gidcompat.formats.text.atomic_write import Files
from gidcompat.model.arrays import Floats, Ints, no_ints
from gidcompat.model.errors import FormatError, warn
from gidcompat.model.mesh import Mesh
from gidcompat.model.post.post_mesh import SURFACES, VOLUMES, PostBlock, PostMesh
from gidcompat.model.post.post_results import Results

_ELEMENT_TYPES: Mapping[str, int] = {
    "Line 2": 1,
    "Triangle 3": 2,
    "Quadrilateral 4": 3,
    "Tetrahedra 4": 4,
    "Hexahedra 8": 5,
    "Prism 6": 6,
    "Pyramid 5": 7,
    "Line 3": 8,
    "Triangle 6": 9,
    "Quadrilateral 9": 10,
    "Tetrahedra 10": 11,
    "Hexahedra 27": 12,
    "Prism 18": 13,
    "Point 1": 15,
    "Sphere 1": 15,
    "Circle 1": 15,
    "Quadrilateral 8": 16,
    "Hexahedra 20": 17,
    "Prism 15": 18,
    "Pyramid 13": 19,
}
_DIMENSIONS = {"Line": 1, **dict.fromkeys(SURFACES, 2), **dict.fromkeys(VOLUMES, 3)}
_FULL_TENSOR = [
    TENSOR.index(part) for part in ["xx", "xy", "xz", "xy", "yy", "yz", "xz", "yz", "zz"]
]
_LARGEST_TAG = 2**31 - 1
_LONGEST_NAME = 120  # bytes; Gmsh reads names into a fixed buffer


def gmsh_files(path: Path, data: Data) -> Files:
    mesh = with_sets(data) if isinstance(data, Mesh) else required_mesh(data)
    return {path: gmsh_content(mesh, results_of(data))}


def gmsh_content(mesh: PostMesh, results: Results | None = None) -> Iterator[str | bytes]:
    """Materials become physical groups; so do meshes, where they have no materials."""
    if len(mesh.stages) > 1:
        raise FormatError("a Gmsh file holds one mesh, but this has several groups; write a .pvd")
    (stage,) = mesh.stages.values()
    node_tags = _tags(stage.node_ids, "node")
    element_tags = _tags(np.concatenate([no_ints(), *(b.ids for b in stage.blocks)]), "element")
    physical = _physical_tags(stage)
    yield "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + _physical_names(stage, physical)
    yield f"$Nodes\n{stage.node_count}\n"
    yield from format_rows(Integers(node_tags), Exact(stage.xyz))
    yield f"$EndNodes\n$Elements\n{stage.element_count}\n"
    start = entities = 0
    for block, groups in zip(stage.blocks, physical, strict=True):
        # Gmsh puts whole entities into groups, so each group of each block is one.
        distinct, entity = np.unique(groups, return_inverse=True)
        kind = np.tile([_ELEMENT_TYPES[block.kind], 2], (len(block), 1))
        nodes = node_tags[reordered(block, stage.points, GMSH)]
        columns = (
            element_tags[start : start + len(block)],
            kind,
            groups,
            entity + entities + 1,
            nodes,
        )
        yield from format_rows(*map(Integers, columns))
        start, entities = start + len(block), entities + len(distinct)
    yield "$EndElements\n"
    steps: Counter[str] = Counter()
    for frame in frames(mesh, results):
        for field in frame.fields():
            for name, values in _views(field):
                tags = node_tags if field.on_nodes else element_tags
                yield from _data(name, field.on_nodes, frame.step, steps[name], tags, values)
                steps[name] += 1


def _tags(ids: Ints, what: str) -> Ints:
    if ((ids > 0) & (ids <= _LARGEST_TAG)).all() and len(np.unique(ids)) == len(ids):
        return ids
    warn(f"Gmsh needs {what} ids that are distinct and positive, so they are renumbered from 1")
    return np.arange(1, len(ids) + 1)


def _physical_tags(mesh: PostMesh) -> list[Ints]:
    """Per block and element. No tag is 0, or Gmsh would drop those elements on saving."""
    given = [block.materials for block in mesh.blocks if block.materials is not None]
    numbers = np.concatenate([no_ints(), *given])
    spare = int(numbers[numbers < _LARGEST_TAG // 2].max(initial=0)) + 1
    tags = []
    for number, block in enumerate(mesh.blocks, spare):
        own = np.zeros(len(block), np.int64) if block.materials is None else block.materials
        unfit = (own < 1) | (own >= _LARGEST_TAG // 2)
        if block.materials is not None and unfit.any():
            warn(f"Gmsh has no physical group {own[unfit][0]}; that material becomes {number}")
        tags.append(np.where(unfit, number, own))
    return tags


def _physical_names(mesh: PostMesh, physical: list[Ints]) -> str:
    """A mesh's name goes to its physical group, if it has just one, which no other mesh shares."""
    keys = [
        [(_dimension(block), tag) for tag in np.unique(tags).tolist()]
        for block, tags in zip(mesh.blocks, physical, strict=True)
    ]
    users = defaultdict(set)
    for block, own in zip(mesh.blocks, keys, strict=True):
        for key in own:
            users[key].add(block.name)
    names = {}
    for block, own in zip(mesh.blocks, keys, strict=True):
        if block.name and len(own) == 1 and len(users[own[0]]) == 1:
            names[own[0]] = _quoted(block.name)
        elif block.name:
            warn(f"Gmsh's physical groups hold the materials, so the name {block.name!r} is lost")
    lines = "".join(f"{dimension} {tag} {name}\n" for (dimension, tag), name in names.items())
    return f"$PhysicalNames\n{len(names)}\n{lines}$EndPhysicalNames\n" if names else ""


def _dimension(block: PostBlock) -> int:
    return _DIMENSIONS.get(block.type, 0)


def _views(field: MeshField) -> list[tuple[str, Floats]]:
    """Gmsh knows scalars, vectors and full tensors; anything else is a scalar per column."""
    if field.components == TENSOR:
        return [(field.name, field.values[:, _FULL_TENSOR])]
    if field.components == VECTOR or len(field.components) == 1:
        return [(field.name, field.values)]
    return [(f"{field.name} {label}", field.values[:, [n]]) for n, label in enumerate(field.labels)]


def _data(
    name: str, on_nodes: bool, time: float, step: int, tags: Ints, values: Floats
) -> Iterator[str | bytes]:
    section = "NodeData" if on_nodes else "ElementData"
    present = ~np.isnan(values).all(axis=1)
    yield f"${section}\n1\n{_quoted(name)}\n1\n{float(time)!r}\n"
    yield f"3\n{step}\n{values.shape[1]}\n{present.sum()}\n"
    yield from format_rows(Integers(tags[present]), Exact(values[present]))
    yield f"$End{section}\n"


def _quoted(name: str) -> str:
    kept = re.sub(r"[\0-\x1f]", " ", name.replace('"', "'"))
    kept = kept.encode(errors="replace")[:_LONGEST_NAME].decode(errors="ignore")
    if kept != name:
        warn(f"a Gmsh file cannot hold the name {name!r}; it becomes {kept!r}")
    return f'"{kept}"'
