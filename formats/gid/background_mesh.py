"""GiD's BackgroundMesh V 1.0: a mesh with a desired size on each element or each node."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pyparsing as pp

from gidcompat.formats.convert.as_mesh_or_results import Data
from gidcompat.formats.gid.mesh.writer import mesh_blocks
from gidcompat.formats.numeric.format_table import Exact, Integers, format_rows
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text import grammar
from gidcompat.formats.text.atomic_write import Files
from gidcompat.formats.text.decoding import read_text
from gidcompat.formats.text.grammar import keyword, line_end
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.errors import FormatError, StrPath
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.results.size_field import SizeField


def read_background(path: StrPath) -> SizeField:
    """Read a BackgroundMesh file, as GiD or as AMG v1.0 spells it."""
    from gidcompat.formats.gid.mesh.mesh_builder import assemble

    text = read_text(path)
    found = grammar.parse(_file(), text)
    tables = list(found["meshes"])
    for table in tables:
        if table.coordinates:
            rows = table.coordinates
            rows.finite(rows.padded((3, 4), "coordinates"), "a coordinate")
    mesh = assemble(tables).to_mesh()
    on_nodes = found["place"] == "Nodes"
    ids, entity = (mesh.node_ids, "node") if on_nodes else (mesh.element_ids, "element")
    heights = _heights(found["sizes"], ids, entity)
    missing = np.isnan(heights)
    if on_nodes and missing.any():
        corners = np.concatenate([block.corners.ravel() for block in mesh.blocks])
        missing &= np.isin(np.arange(len(ids)), corners)
    if missing.any():
        raise text.error(f"{entity} {ids[missing][0]} has no desired size", found["offset"])
    # Nodes that are no element's corner play no part, but the field must be finite.
    return SizeField(mesh, np.nan_to_num(heights, nan=np.nanmax(heights)), on_nodes)


def background_files(path: Path, data: Data) -> Files:
    if not isinstance(data, SizeField):
        raise FormatError("a background mesh holds desired sizes, which gidcompat amg makes")
    return {path: background_content(data)}


def background_content(field: SizeField) -> Iterator[str | bytes]:
    ids = field.mesh.node_ids if field.on_nodes else field.mesh.element_ids
    if (
        field.heights.shape != ids.shape
        or not (np.isfinite(field.heights) & (field.heights > 0)).all()
    ):
        raise FormatError("a background mesh needs one positive size for each element or node")
    mesh = PostMesh.from_mesh(field.mesh)
    blocks = tuple(replace(block, materials=None, dimension=2) for block in mesh.blocks)
    yield "BackgroundMesh V 1.0\n"
    yield from mesh_blocks(replace(mesh, points=mesh.xyz, blocks=blocks))
    yield f"DesiredSize {'Nodes' if field.on_nodes else 'Elements'}\n"
    yield from format_rows(Integers(ids), Exact(field.heights))
    yield "End DesiredSize Nodes\n" if field.on_nodes else "End DesiredSize\n"


@cache
def _file() -> pp.ParserElement:
    from gidcompat.formats.gid import shared_grammar
    from gidcompat.formats.gid.mesh import reader

    banner = keyword("BackgroundMesh") - grammar.token(r"V[ \t]*1[.,]0*\b", "V 1.0")
    # AMG v1.0 ends the first line with MESH, and may or may not say it again on the next.
    word = grammar.gap() + keyword("MESH") + grammar.gap()
    meshes = pp.OneOrMore(pp.OneOrMore(word).suppress() - reader.mesh())
    place = shared_grammar.choice(("Elements", "Nodes"), "where the sizes are")
    place = grammar.token(r"\(?", "(") + place("place") + grammar.token(r"\)?", ")")
    sizes = keyword("DesiredSize") - place - line_end() - grammar.rows()("sizes")
    end = shared_grammar.ending("DesiredSize", r"(?:[ \t]+(?:Nodes|Elements))?")
    body = pp.Group(meshes)("meshes") - shared_grammar.here() - sizes - end - grammar.file_end()
    return grammar.gap() + banner - body


def _heights(rows: Rows, ids: Ints, entity: str) -> Floats:
    """One per id; NaN where the file has none."""
    table = rows.table(2, "desired sizes")
    places = rows.look_up(ids, rows.ids(table[:, 0], entity), entity)
    rows.refuse(rows.finite(table[:, 1], "the size") <= 0, "the size must be positive")
    heights = np.full(len(ids), np.nan)
    heights[places] = table[:, 1]
    return heights
