"""Reading the mesh format of GiD before 6.0: one element type, laid out by position."""

import re
from dataclasses import replace
from functools import cache

import pyparsing as pp

from gidcompat.formats.convert.node_order import corners_first
from gidcompat.formats.gid import shared_grammar
from gidcompat.formats.gid.before_v6.signatures import OLD_MESH_COUNTS
from gidcompat.formats.gid.mesh.mesh_builder import MeshTables, assemble
from gidcompat.formats.gid.vocabulary import OLD_PLANE_CODES, OLD_SPACE_CODES
from gidcompat.formats.numeric.parse_block import read_rows
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text import grammar
from gidcompat.formats.text.decoding import Text, read_text
from gidcompat.model.arrays import no_ints
from gidcompat.model.errors import StrPath
from gidcompat.model.post.post_mesh import ElementType, PostBlock, PostMesh

_GAP = grammar.gap_pattern("#")
_ROW = rf"{_GAP}[-+0-9].*\n"


def read_old_mesh(path: StrPath) -> PostMesh:
    text = read_text(path)
    found = grammar.parse(_heading(), text)
    offset, (element_count, node_count, code, *_) = found["offset"], found["counts"]
    coordinates, end = _counted(text, found["rows"], node_count, "nodes", offset)
    elements, end = _counted(text, end, element_count, "elements", offset)
    if re.compile(_ROW).match(text.content, end):
        raise text.error(f"{element_count} elements are declared, but there are more", offset)
    element, count = _kind(code, coordinates, elements, offset)
    heading = PostBlock(element, no_ints(), no_ints(count))
    mesh = assemble([MeshTables(heading, coordinates, elements)])
    (block,) = mesh.blocks
    if block.kind not in ("Triangle 6", "Quadrilateral 8", "Quadrilateral 9") or not len(block):
        return mesh
    nodes = block.nodes.copy()
    nodes[:, :8] = corners_first(nodes[:, :8], mesh.points)
    return replace(mesh, blocks=(replace(block, nodes=nodes),))


@cache
def _heading() -> pp.ParserElement:
    """Six lines of free text come before the counts; failing that, any number up to 99."""
    counts = rf"(?=[ \t]*{OLD_MESH_COUNTS})"
    title = grammar.skip(rf"(?:.*\n){{6}}{counts}|(?:.*\n){{0,99}}?{counts}", "the counts")
    numbers = pp.Group(pp.OneOrMore(grammar.integer()))("counts")
    end = grammar.skip(r".*\n", "the end of the line")
    return title + shared_grammar.here() + numbers + end + shared_grammar.here()("rows")


def _counted(text: Text, start: int, count: int, what: str, offset: int) -> tuple[Rows, int]:
    """A line of free text, then ``count`` rows; and where they end."""
    content = text.content
    if count <= content.count("\n", start):
        # Blank lines may have crept in above the free text, if it is not blank itself.
        pattern = rf"(?:{_GAP}[^-+0-9].*\n|.*\n)((?>{_ROW}){{{count}}}+)"
        if found := re.compile(pattern).match(content, start):
            return read_rows(text, *found.span(1)), found.end()
    cause = f"{count} {what} are declared, but the file holds fewer: it may be truncated"
    raise text.error(cause, offset)


def _kind(code: int, coordinates: Rows, elements: Rows, offset: int) -> tuple[ElementType, int]:
    """Codes 3 and 9 mean one thing in the plane and another in space; the rows tell which."""
    points = coordinates.table((3, 4), "coordinates")[:, 1:]
    flat = points.shape[1] == 2 or not (points[:, 2] != points[:1, 2]).any()
    tables = (OLD_PLANE_CODES, OLD_SPACE_CODES) if flat else (OLD_SPACE_CODES, OLD_PLANE_CODES)
    kinds = [table[code] for table in tables if code in table]
    if not kinds:
        raise coordinates.text.error(f"{code} is not an element type of the old format", offset)
    fitting = [kind for kind in kinds if len(elements) and elements.counts[0] - kind[1] in (1, 2)]
    return (fitting or kinds)[0]
