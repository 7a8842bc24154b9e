"""Tell a file's format by its content, since the extension proves nothing."""

import re
from pathlib import Path

from gidcompat.formats.known_formats import FORMATS, PREAMBLE
from gidcompat.formats.text.decoding import excerpt, read_head, read_text
from gidcompat.formats.text.gzip_input import read_bytes
from gidcompat.model.errors import FormatError, StrPath

_HEAD_SIZES = (1 << 14, 1 << 22)  # bytes; the second is for files with very long preambles


def detect(path: StrPath) -> str:
    """The name of the format of a file or a folder."""
    if found := _folder_format(Path(path)) or _binary_format(path):
        return found
    for size in _HEAD_SIZES:
        head = read_head(path, size)
        preamble = re.compile(PREAMBLE).match(head.content)
        opening = preamble.end() if preamble else 0
        if found := _text_format(head.content, opening):
            return found
    if opening == len(head.content) and not read_text(path).content.strip():
        raise FormatError("the file is empty", path)
    for name, each in FORMATS.items():
        if each.trusts_ending and Path(path).suffix.lower() in each.endings:
            return name
    if opening == len(head.content):
        raise FormatError("the file holds nothing but comments", path)
    begins = excerpt(head.rest_of_line(opening))
    raise head.error(f"not a format that gidcompat reads; the file begins {begins}", opening)


def _folder_format(path: Path) -> str | None:
    for name, each in FORMATS.items():
        if each.folder_holds and any(path.glob(each.folder_holds)):
            return name
    return None


def _binary_format(path: StrPath) -> str | None:
    for name, each in FORMATS.items():
        if any(read_bytes(path, len(mark)) == mark for mark in each.first_bytes):
            return name
    return None


def _text_format(content: str, opening: int) -> str | None:
    signatures = [(mark, name) for name, each in FORMATS.items() for mark in each.signatures]
    lines = ""
    for mark, name in sorted(signatures, key=lambda pair: pair[0].rank):
        if mark.at == "opening":
            found = re.compile(mark.pattern, re.I).match(content, opening, opening + _HEAD_SIZES[0])
        else:
            # No signature needs a long line, and the patterns are slow on them.
            lines = lines or "\n" + re.sub(r"(?m)^(.{300}).+", r"\1", content)
            if mark.at == "top":
                found = re.match(mark.pattern, lines, re.I)
            else:
                found = re.search(rf"\n[ \t]*+(?:{mark.pattern})", lines, re.I)
        if found:
            return name
    return None
