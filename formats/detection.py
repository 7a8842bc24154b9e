"""Tell a file's format by its content, since the extension proves nothing."""

import re
from pathlib import Path

from gidcompat.formats.foreign_formats import FOREIGN_FORMATS, ForeignFormat
from gidcompat.formats.format_spec import Format, Signature
from gidcompat.formats.known_formats import FORMATS, PREAMBLE
from gidcompat.formats.text.decoding import Text, excerpt, read_head, read_text
from gidcompat.formats.text.gzip_input import read_bytes
from gidcompat.model.errors import FormatError, StrPath

_HEAD_SIZES = (1 << 14, 1 << 22)  # bytes; the second is for files with very long preambles
_MARK_SIZE = 32  # bytes
_MOST_STRAY = 4  # characters


def detect(path: StrPath) -> str:
    """The name of the format of a file or a folder."""
    if found := _folder_format(Path(path)) or _binary_format(path):
        return found
    first_bytes = read_bytes(path, _MARK_SIZE)
    for foreign in FOREIGN_FORMATS:
        if first_bytes.startswith(foreign.first_bytes):
            raise FormatError(foreign.refusal, path)
    for size in _HEAD_SIZES:
        try:
            head = read_head(path, size)
        except FormatError:
            _refuse_by_ending(path)
            raise
        preamble = re.compile(PREAMBLE).match(head.content)
        opening = preamble.end() if preamble else 0
        if isinstance(known := _text_format(head.content, opening), Format):
            return known.name
        if known:
            raise FormatError(known.refusal, path)
    if opening == len(head.content) and not read_text(path).content.strip():
        raise FormatError("the file is empty", path)
    _refuse_stray_characters(head, opening)
    _refuse_by_ending(path)
    for name, each in FORMATS.items():
        if each.trusts_ending and Path(path).name.lower().endswith(each.endings):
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


def _refuse_by_ending(path: StrPath) -> None:
    for foreign in FOREIGN_FORMATS:
        if Path(path).suffix.lower() in foreign.endings:
            raise FormatError(f"by its ending, {foreign.refusal}", path)


def _refuse_stray_characters(head: Text, opening: int) -> None:
    """A key that was struck in an editor hides the words with which a format begins."""
    for each in FORMATS.values():
        for mark in (m for m in each.signatures if m.at == "opening" and not m.rank):
            for start in range(opening + 1, opening + 1 + _MOST_STRAY):
                stray = head.content[opening:start]
                if re.compile(mark.pattern, re.I).match(
                    head.content, start, start + _HEAD_SIZES[0]
                ):
                    cause = f"this looks like a {each.title}, but {stray.strip()!r} stands before "
                    raise head.error(
                        f"{cause}{excerpt(head.rest_of_line(start))}: remove it", opening
                    )


def _text_format(content: str, opening: int) -> Format | ForeignFormat | None:
    signatures: list[tuple[Signature, Format | ForeignFormat]] = [
        *((mark, each) for each in FORMATS.values() for mark in each.signatures),
        *((each.signature, each) for each in FOREIGN_FORMATS if each.signature),
    ]
    lines = ""
    for mark, format in sorted(signatures, key=lambda pair: pair[0].rank):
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
            return format
    return None
