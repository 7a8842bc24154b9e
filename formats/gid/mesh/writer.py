"""Writing GiD's ``MESH`` format."""

from collections.abc import Iterator
from pathlib import Path

from gidcompat.formats.convert.as_mesh_or_results import Data, required_mesh
from gidcompat.formats.gid.name_quoting import ENCODING_LINE, quoted
from gidcompat.formats.numeric.format_table import Column, Exact, Integers, format_rows
from gidcompat.formats.text.atomic_write import Files
from gidcompat.model.errors import FormatError
from gidcompat.model.post.post_mesh import PostBlock, PostMesh


def mesh_files(path: Path, data: Data) -> Files:
    return {path: mesh_content(required_mesh(data))}


def mesh_content(mesh: PostMesh) -> Iterator[str | bytes]:
    """A ``.post.msh`` or ``.flavia.msh`` file, with every digit of the coordinates."""
    if not all(name.isascii() for name in mesh_names(mesh)):
        yield ENCODING_LINE
    yield from mesh_blocks(mesh)


def mesh_names(mesh: PostMesh) -> Iterator[str]:
    for group, stage in mesh.stages.items():
        yield group
        yield from (block.name + block.unit for block in stage.blocks)


def mesh_blocks(mesh: PostMesh) -> Iterator[str | bytes]:
    """Each stage's first block holds all its nodes, as every version of GiD accepts."""
    if not mesh.blocks and not mesh.groups:
        raise FormatError("a GiD mesh needs at least one block of elements")
    for group, stage in mesh.stages.items():
        if group:
            yield f"Group {quoted(group)}\n"
        for number, block in enumerate(stage.blocks):
            yield _heading(block, stage) + "Coordinates\n"
            if number == 0:
                yield from format_rows(Integers(stage.node_ids), Exact(stage.points))
            yield "End Coordinates\nElements\n"
            yield from element_rows(block, stage)
            yield "End Elements\n"
        if group:
            yield "End Group\n"


def element_rows(block: PostBlock, mesh: PostMesh) -> Iterator[bytes]:
    nodes = mesh.node_ids[block.nodes]
    if block.three_sided is not None:
        nodes[block.three_sided, 3] = 0
    columns: list[Column] = [Integers(block.ids), Integers(nodes)]
    columns += [Exact(reals) for reals in (block.radii, block.normals) if reals is not None]
    if block.materials is not None:
        columns.append(Integers(block.materials))
    return format_rows(*columns)


def _heading(block: PostBlock, mesh: PostMesh) -> str:
    name = f" {quoted(block.name)}" if block.name else ""
    dimension = block.dimension or mesh.points.shape[1]
    element = "Linear" if block.type == "Line" else block.type  # the spelling of GiD's own library
    heading = f"MESH{name} dimension {dimension} ElemType {element} Nnode {block.nodes.shape[1]}\n"
    if block.unit:
        heading += f"Unit {quoted(block.unit)}\n"
    if block.colour:
        heading += f"# color {' '.join(map(str, block.colour))}\n"
    return heading
