"""Reading GiD's ``MESH`` format."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import pyparsing as pp

from gidcompat.formats.gid import shared_grammar
from gidcompat.formats.gid.mesh.mesh_builder import MeshTables, assemble
from gidcompat.formats.numeric.number_syntax import NUMBER, to_float
from gidcompat.formats.text import grammar
from gidcompat.formats.text.decoding import Text, read_text
from gidcompat.formats.text.grammar import integer, keyword, line_end
from gidcompat.model.arrays import no_ints
from gidcompat.model.errors import StrPath
from gidcompat.model.post.post_mesh import NODE_COUNTS, PostBlock, PostMesh

_COLOUR = rf"(?im)^[ \t]*#[ \t]*colou?r((?:[ \t]+{NUMBER}){{3,4}})[ \t]*$"


@dataclass(frozen=True)
class MeshGroup:
    """The meshes of one remeshing stage; outside any group, the name is empty."""

    name: str
    meshes: Sequence[MeshTables]


def read_mesh(path: StrPath) -> PostMesh:
    """Read a ``.post.msh`` file, or any other in its format."""
    return join_groups(list(grammar.parse(_file(), read_text(path))))


def join_groups(groups: Sequence[MeshGroup]) -> PostMesh:
    named: dict[str, list[MeshTables]] = defaultdict(list)
    for group in groups:
        named[group.name] += group.meshes
    outside = assemble(named.pop("", []))
    return replace(outside, groups={name: assemble(meshes) for name, meshes in named.items()})


@cache
def mesh() -> pp.ParserElement:
    """The grammar of what follows the keyword MESH. It gives MeshTables."""
    sizes = (
        keyword("dimension")
        - shared_grammar.equals()
        - shared_grammar.choice("23", "a dimension")("dimension")
    ) | shared_grammar.element_type()
    sizes |= keyword("Nnode") - shared_grammar.equals() - integer("the nodes per element")("nnode")
    # A bare name may hold blanks, or be missing, so it is whatever comes before the first keyword.
    first_keyword = r"(?:dimension|ElemType|Nnode)[\s=:]"
    bare = rf"(?!{first_keyword})[^\n]{{1,200}}?(?=[ \t]+{first_keyword})"
    name = shared_grammar.name("the mesh's name", f"{shared_grammar.QUOTED}|{bare}")
    sizes.set_name("dimension, ElemType or Nnode")
    heading = (
        shared_grammar.here() + pp.Opt(name("name")) + sizes - pp.ZeroOrMore(sizes) - line_end()
    )
    body = (
        pp.Opt(shared_grammar.unit() - line_end())
        + shared_grammar.here()("body")
        + pp.Opt(shared_grammar.numbers_block("Coordinates"))
        + shared_grammar.numbers_block("Elements")
    )
    return pp.Group(heading - body).add_parse_action(_tables)


@cache
def mesh_or_group() -> pp.ParserElement:
    """A MESH, or a Group of them, as a MeshGroup."""
    one = keyword("MESH").suppress() - mesh()
    alone = pp.Group(one).add_parse_action(lambda _, __, found: MeshGroup("", list(found[0])))
    start = keyword("Group").suppress() - shared_grammar.name("the group's name") - line_end()
    group = pp.Group(start - pp.ZeroOrMore(one) - shared_grammar.ending("Group"))
    group.add_parse_action(lambda _, __, found: MeshGroup(found[0][0], found[0][1:]))
    return (alone | group).set_name("MESH or Group")


@cache
def _file() -> pp.ParserElement:
    end = grammar.file_end().set_name("MESH, Group or the end of the file")
    return grammar.gap() + pp.OneOrMore(mesh_or_group()) + end


def _tables(_: str, __: int, groups: pp.ParseResults) -> MeshTables:
    found, text = groups[0], grammar.current_text()
    start = found["offset"]
    if "element" not in found or "nnode" not in found:
        raise text.error("a MESH line needs ElemType and Nnode", start)
    element, count = found["element"], found["nnode"]
    if count not in NODE_COUNTS[element]:
        known = " or ".join(map(str, NODE_COUNTS[element]))
        raise text.error(f"{element} elements have {known} nodes, not {count}", start)
    heading = PostBlock(
        element,
        no_ints(),
        no_ints(count),
        name=found.get("name", ""),
        unit=found.get("unit", ""),
        colour=_colour(text, start, found["body"]),
        dimension=int(found["dimension"]) if "dimension" in found else None,
    )
    return MeshTables(heading, found.get("coordinates"), found["elements"])


def _colour(text: Text, start: int, end: int) -> tuple[float, ...]:
    found = re.compile(_COLOUR).search(text.content, start, end)
    words = found[1].split() if found else []
    whole = all(word.isdigit() and len(word) < 10 for word in words)
    return tuple(int(word) if whole else to_float(word) for word in words)
