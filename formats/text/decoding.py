"""A file as text, however it was saved, and the line that any place in it is on."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass, field

from gidcompat.formats.text.gzip_input import read_bytes
from gidcompat.model.errors import FormatError, StrPath, warn

BLANKS = r"[^\S\n]*+"  # matches any blanks within a line
_HEAD = 1 << 16
_CTRL_Z = b"\x1a"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # ahead of UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BINARY = {
    b"GID_MESHSET": "GiD's binary project mesh; in GiD, use Files > Export > GiD mesh",
    b"GiDPostEx": "a binary GiD file; in GiD, export it as ASCII",
    b"\x89HDF": "a binary (HDF5) GiD file; in GiD, export it as ASCII",
    b"$MeshFormat": "a binary Gmsh file whose first lines are damaged; save it again",
    b"PK\x03\x04": "a binary (zip) archive; unpack it first",
}
_DECLARED = re.compile(rb"^[ \t]*#[ \t]*encoding[ \t]+([\w-]+)", re.IGNORECASE | re.MULTILINE)
_UNDECODED = re.compile("[\udc80-\udcff][^\0-\x7f]{3,}")
_WESTERN = "gidcompat.western"
_INVISIBLE = {"\N{NO-BREAK SPACE}": " ", "\N{ZERO WIDTH NO-BREAK SPACE}": ""}
_ASCII = bytes(range(32, 127)) + b"\t\n"


@dataclass(eq=False)
class Text:
    """A file's characters. Every line, the last too, ends with a line feed alone."""

    content: str = field(repr=False)
    path: StrPath
    _last: tuple[int, int] = (0, 1)  # the latest look-up, so that a walk counts each line once

    def line_at(self, offset: int) -> int:
        """The number of the line that holds ``offset``; the end belongs to the last line."""
        offset = max(0, min(offset, len(self.content) - 1))
        known, line = self._last
        line += self.content.count("\n", known, offset) - self.content.count("\n", offset, known)
        self._last = offset, line
        return line

    def rest_of_line(self, offset: int) -> str:
        return self.content[offset : self.content.find("\n", offset)].strip()

    def error(self, cause: str, offset: int) -> FormatError:
        return FormatError(cause, self.path, self.line_at(offset))

    def warn(self, cause: str, offset: int) -> None:
        warn(cause, self.path, self.line_at(offset))


def read_text(path: StrPath) -> Text:
    """Read a text file in any usual encoding and line ending, compressed or not."""
    return Text(_plain_blanks(decode(_as_lines(read_bytes(path), path), path)), path)


def read_head(path: StrPath, size: int = _HEAD) -> Text:
    """The first ``size`` bytes of a file, to tell its format by."""
    data = _as_lines(read_bytes(path, size), path, whole=False)
    return Text(_plain_blanks(data.decode(errors=_WESTERN)), path)


def excerpt(words: str, limit: int = 40) -> str:
    """A user's text, quoted and cut to fit a message."""
    return repr(words if len(words) <= limit else words[:limit] + "...")


def _as_lines(data: bytes, path: StrPath, whole: bool = True) -> bytes:
    """The same text in an encoding that extends ASCII, with plain line ends."""
    if wide := _wide_encoding(data):
        try:
            data = data.decode(wide, "strict" if whole else "replace").encode()
        except UnicodeError:
            raise FormatError(f"this {wide.upper()} file is damaged or truncated", path) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    if _CTRL_Z in data[-_HEAD:]:
        data = data.rstrip(_CTRL_Z + b"\0 \t\r\n")
    if b"\0" in data:
        kind = next((kind for mark, kind in _BINARY.items() if mark in data[:64]), None)
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise FormatError(f"this is {kind or 'a binary file, not text'}", path, 1 if kind else line)
    if b"\r" in data:
        data = _line_feeds(data)
    return data if data.endswith(b"\n") else data + b"\n"


def _line_feeds(data: bytes) -> bytes:
    # Two carriage returns are what Windows makes of a line end that already had one.
    if b"\r\r\n" in data[:_HEAD]:
        data = data.replace(b"\r\r\n", b"\n")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    for letters, zeros, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if 0 not in letters and zeros.count(0) > 0.8 * len(zeros):
            return encoding
    return None


def decode(data: bytes, path: StrPath) -> str:
    """UTF-8 where it is valid, which other text hardly ever is; else as declared, or Western."""
    with suppress(UnicodeError):
        return data.decode()
    if declared := _DECLARED.search(data, 0, _HEAD):
        name = declared[1].decode()
        with suppress(LookupError, UnicodeError):
            if _ASCII.decode(name) == _ASCII.decode():
                return data.decode(name)
        warn(f"the file is not in its declared encoding, {name}; reading it as cp1252", path)
    elif line := _line_of_other_script(data):
        cure = "if names look wrong, save it as UTF-8, or add a line such as `# encoding gbk`"
        warn(f"this is read as cp1252, but looks like another code page; {cure}", path, line)
    return data.decode(errors=_WESTERN)


def _line_of_other_script(data: bytes) -> int | None:
    """Western words have no four accents in a row, and a ruled line repeats one character."""
    text = data.decode(errors="surrogateescape")
    words = (word for word in _UNDECODED.finditer(text) if len(set(word[0])) > 2)
    return next((text.count("\n", 0, word.start()) + 1 for word in words), None)


def _western(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, since a file that two editors have saved may be UTF-8 in part."""
    assert isinstance(error, UnicodeDecodeError)
    byte = bytes(error.object[error.start : error.start + 1])
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_WESTERN, _western)


def _plain_blanks(content: str) -> str:
    """Remove the invisible characters that pasting and joining files leave, except in quotes."""
    if content.isascii() or not any(mark in content for mark in _INVISIBLE):
        return content
    pattern = f'"[^"\\n]*"|[{"".join(_INVISIBLE)}]'
    return re.sub(pattern, lambda found: _INVISIBLE.get(found[0], found[0]), content)
