"""Read ``NAME.geo``, binary or ASCII: the problem type, the layers and the entities."""

import re
from functools import cache
from pathlib import Path

import pyparsing as pp

from gidcompat.formats.gid.project.contents import Drawing
from gidcompat.formats.gid.project.find_drawing import is_ascii_drawing
from gidcompat.formats.gid.project.geo_entities import read_entities
from gidcompat.formats.gid.project.number_streams import ByteStream, TextStream
from gidcompat.formats.text import grammar as g
from gidcompat.formats.text.decoding import excerpt, read_text

_NO_PROBLEM_TYPE = "UNKNOWN"
_WIDER_RECORDS = 9.5  # the layout that lengthened layers and meshing data
_MESHING_DATA_BYTES = {-1: 8, -2: 4, -3: 12, -4: 20}  # by kind


def read_drawing(path: Path) -> Drawing:
    return _read_ascii(path) if is_ascii_drawing(path) else _read_binary(ByteStream(path))


def _read_binary(stream: ByteStream) -> Drawing:
    header = stream.string("GiD's header")
    if not (version := re.fullmatch(r"RAMSAN-gid-v([0-9]{1,3}\.[0-9]{1,3})", header)):
        raise stream.error(f"this is not GiD's geometry: it begins {excerpt(header)}", 0)
    is_wide = float(version[1]) >= _WIDER_RECORDS
    problem_type = stream.string("the problem type")
    quadratic, _ = stream.integers(2, "the header")
    layers = {}
    while number := stream.integer("the layers"):
        layers[number] = stream.string("a layer's name")
        stream.skip(5, 4, "a layer")
    while kind := stream.integer("the meshing data"):
        if kind not in _MESHING_DATA_BYTES:
            raise stream.error(f"meshing data of unknown kind {kind}", stream.offset - 4)
        stream.skip(4 * (9 if is_wide else 4) + _MESHING_DATA_BYTES[kind], 1, "the meshing data")
    return Drawing(_named(problem_type), quadratic > 0, layers, read_entities(stream))


def _read_ascii(path: Path) -> Drawing:
    problem_type, quadratic, layers, rows = g.parse(_grammar(), read_text(path))
    entities = read_entities(TextStream(rows, path))
    return Drawing(_named(problem_type), quadratic > 0, dict(map(tuple, layers)), entities)


def _named(problem_type: str) -> str:
    return "" if problem_type == _NO_PROBLEM_TYPE else problem_type


@cache
def _grammar() -> pp.ParserElement:
    end = g.line_end()
    zero = g.token(r"0(?!\S)", "the 0 that ends a list").suppress() + end
    header = g.gap() + g.token(r"RAMSAN-ASCII\S*", "GiD's header").suppress() - end
    problem_type = g.token(r".{1,500}?(?=[ \t]+[0-9]+[ \t]*\n)", "the problem type")
    name = g.token(r".{1,500}?(?=(?:[ \t]+[0-9]+){2,8}[ \t]*\n)", "a layer's name")
    layer = pp.Group(~zero + g.integer() + name + g.skip(r".*", "its colour") + end)
    meshing_data = g.skip(r"-[0-9].*", "meshing data") + end
    # The oldest layout has no list of meshing data, so a last 0 may be that of the entities.
    return (
        header
        - (problem_type + g.integer("the degree of the elements") + end)
        - (g.integer("the repair flag").suppress() + end)
        - (pp.Group(pp.ZeroOrMore(layer)) + zero)
        - pp.Opt(pp.ZeroOrMore(meshing_data) + zero + ~g.file_end())
        - (g.rows() + g.file_end())
    )
