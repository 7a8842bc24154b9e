"""Open a DXF file, text or binary, and turn whatever ezdxf finds wrong into our error."""

import io
import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.tools.codepage import toencoding

from gidcompat.formats.text.decoding import read_text
from gidcompat.formats.text.gzip_input import read_bytes
from gidcompat.model.errors import FormatError, GidCompatError, StrPath

_BINARY = b"AutoCAD Binary DXF"
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(\w+)")
_HANDLE = "5"  # its group code

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # the library does not print


class DxfDocument(NamedTuple):
    drawing: Drawing
    lines: Mapping[str, int]  # of the entities in a text file, by handle


def open_document(path: StrPath) -> DxfDocument:
    """Nothing is repaired, since a repair could drop a hole without a word."""
    data = read_bytes(path)
    with blaming_damage(path):
        if data.startswith(_BINARY):
            return DxfDocument(Drawing.load(binary_tags_loader(data)), {})
        text = _decoded(data, path)
        rows = [row.strip() for row in text.strip().split("\n")]
        if "EOF" not in rows[1::2]:
            raise _broken_off(rows, path)
        first = text[: len(text) - len(text.lstrip())].count("\n") + 1
        pairs = enumerate(zip(rows[::2], rows[1::2], strict=False))
        lines = {value.upper(): first + 2 * n - 1 for n, (code, value) in pairs if code == _HANDLE}
        return DxfDocument(Drawing.read(io.StringIO("\n".join(rows) + "\n")), lines)


@contextmanager
def blaming_damage(path: StrPath, line: int | None = None) -> Iterator[None]:
    """On a damaged file ezdxf raises errors of many kinds, Python's own among them."""
    try:
        yield
    except (GidCompatError, MemoryError, Warning):
        raise
    except Exception as error:
        cause = " ".join(str(error).split()).rstrip(".") or "it ends too soon"
        found = re.search(r"line:? (\d+)", cause)
        line = int(found[1]) if found else line
        raise FormatError(f"this DXF file is damaged ({cause:.120})", path, line) from None


def _decoded(data: bytes, path: StrPath) -> str:
    """Before AutoCAD 2007 a file is in the code page that it names."""
    try:
        data.decode()
    except UnicodeError:
        if page := _CODE_PAGE.search(data):
            return "\n".join(data.decode(toencoding(page[1].decode()), "replace").splitlines())
    return read_text(path).content


def _broken_off(rows: list[str], path: StrPath) -> FormatError:
    for n, code in enumerate(rows[::2]):
        if not code.removeprefix("-").isdecimal():
            cause = f"this DXF file is damaged: a group code is needed here, not {code!r:.40}"
            return FormatError(cause, path, 2 * n + 1)
    return FormatError("this DXF file is cut short: it has no EOF", path, len(rows))
