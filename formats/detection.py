"""Telling a file's format by its content, since the extension proves nothing."""

import re
from collections.abc import Mapping
from pathlib import Path

from gidcompat.formats.gid.before_v6.signatures import OLD_MESH_COUNTS, OLD_RESULT_HEADER
from gidcompat.formats.text.decoding import excerpt, read_head, read_text
from gidcompat.model.errors import FormatError, StrPath

_LOOKS = (1 << 14, 1 << 22)  # bytes; the second look is for files with very long preambles
_SKIPPED = r"(?>\s++|#.*|\$(?!MeshFormat\b|NOD\s*\n\s*[0-9]).*)*+"
_ASSIGNED = r"[ \t]*=[ \t]*"

# How the first line that is neither blank nor a comment begins.
_OPENINGS: Mapping[str, str] = {
    "gid-results": r"GiD\s+Post\s+Results?\s+File",
    "gid-mesh": r"(?:Group\s.*\s" + _SKIPPED + r")?MESH\s.*(?:ElemType|Nnode|dimension[\s=]+\d)",
    "background": r"BackgroundMesh\b",
    "gid-list": r"(?:Single|Merge|Multiple)[ \t]*\n",
    "deck": r"CALSEF[ \t]*:",
    "listing": r"GIDCOMPAT[ \t]+LISTING",
    "gmsh": r"\$(?:MeshFormat|NOD)\b",
}
# ANSYS's first heading could be a comment of another format, unless only comments stand above it.
_ANSYS_HEADING = r"#[ \t]*Nodes[ \t]*\n"
_ANSYS_OPENING = rf"(?i)(?:\s*+[!#].*+)*?\s*+{_ANSYS_HEADING}(?>\s++|!.*+)*+[0-9]"
# Failing that, how some line begins. The first to match wins.
_LINES: Mapping[str, str] = {
    "gid-results": r"Result(?:Group)?\s.*\sOn(?:Nodes|GaussPoints|Nurbs)"
    r"|include[ \t]+[\"{]|OnGroup\s",
    "gid-old-results": OLD_RESULT_HEADER,
    "inp": r"\*[ \t]*(?:ANALYSIS|MATERIAL|SOLID|[DT]BC|HEADING|NODE|PART)\b",
    "matfem": rf"(?:coordinates|fixnodes|pointload|sideload){_ASSIGNED}\["
    r"|(?:pstrs|poiss|denss)\s*=",
    "problem": r"\[\[?\s*(?:materials?|points|curves|regions?|supports?|loads?|adapt)\b"
    rf"|(?:analysis|mesh|title){_ASSIGNED}[\"']",
    "geo": r"(?:.*;[ \t]*)?(?:Point\s*\(.*\)\s*=|SetFactory\s*\()",
    "gid-old-mesh": OLD_MESH_COUNTS
    + r"(?:.*\n){1,4}?[ \t]*[0-9]+(?:[ \t]+[-+.0-9]\S*){2,3}[ \t]*\n",
    "ansys": _ANSYS_HEADING,
}
_WEAK_OPENINGS: Mapping[str, str] = {
    "gid-results": r"(?:GaussPoints|ResultRangesTable|Result|ResultGroup|include)\s",
    "gid-mesh": r"(?:MESH|Group)\s",
}
# Whose reader can best say what is wrong with a file that nothing above fits.
_EXTENSIONS: Mapping[str, str] = {
    ".toml": "problem",
    ".cal": "deck",
    ".inp": "inp",
    ".geo": "geo",
    ".m": "matfem",
}


def detect(path: StrPath) -> str:
    """The name of a file's format."""
    for size in _LOOKS:
        head = read_head(path, size)
        start = re.compile(_SKIPPED).match(head.content)
        first = start.end() if start else 0
        if found := _by_content(head.content, first):
            return found
    if first == len(head.content) and not read_text(path).content.strip():
        raise FormatError("the file is empty", path)
    if found := _EXTENSIONS.get(Path(path).suffix.lower()):
        return found
    if first == len(head.content):
        raise FormatError("the file holds nothing but comments", path)
    begins = excerpt(head.rest_of_line(first))
    raise head.error(f"not a format that gidcompat reads; the file begins {begins}", first)


def _by_content(content: str, first: int) -> str | None:
    for name, opening in _OPENINGS.items():
        if re.compile(opening, re.IGNORECASE).match(content, first, first + _LOOKS[0]):
            return name
    # No signature needs a long line, and the patterns are slow on them.
    lines = "\n" + re.sub(r"(?m)^(.{300}).+", r"\1", content)
    if re.match(_ANSYS_OPENING, lines):
        return "ansys"
    for name, line in _LINES.items():
        if re.search(rf"(?i)\n[ \t]*+(?:{line})", lines):
            return name
    for name, opening in _WEAK_OPENINGS.items():
        if re.compile(opening, re.IGNORECASE).match(content, first):
            return name
    return None
