"""A file's bytes, unpacked if it is gzip under whatever name."""

from pathlib import Path
from typing import BinaryIO

from gidcompat.model.errors import FormatError, StrPath

GZIP_LIMIT = 2 << 30  # bytes that a compressed file may expand to
GZIP_RATIO = 200  # times its own size
GZIP_ALLOWANCE = 32 << 20  # bytes that are let through at any ratio
_GZIP = b"\x1f\x8b"
_PIECE = 1 << 20


def read_bytes(path: StrPath, size: int = -1) -> bytes:
    """All of it, or the first ``size`` bytes."""
    try:
        with Path(path).open("rb", buffering=0) as stream:
            compressed = stream.read(len(_GZIP)) == _GZIP
            stream.seek(0)
            return _expand(stream, path, size) if compressed else stream.read(size)
    except OSError as error:
        cause = "this is a folder, not a file" if Path(path).is_dir() else error.strerror
        raise FormatError(cause or str(error), path) from error


def _expand(packed: BinaryIO, path: StrPath, size: int) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=packed) as stream:
            if size < 0:
                # Measured first, and nothing kept: a file past the limit costs no memory.
                while stream.read(_PIECE):
                    _check_size(stream.tell(), packed.tell(), path)
                size = stream.tell()
                stream.seek(0)
            return stream.read(size)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        cause = f"this gzip file is damaged or truncated, at byte {packed.tell()} or before"
        raise FormatError(f"{cause} ({error})", path) from None


def _check_size(expanded: int, packed: int, path: StrPath) -> None:
    if expanded > GZIP_LIMIT:
        limit = f"{GZIP_LIMIT >> 30} GB"
    elif expanded > max(GZIP_ALLOWANCE, GZIP_RATIO * packed):
        limit = f"{GZIP_ALLOWANCE >> 20} MB and {GZIP_RATIO} times its size"
    else:
        return
    cause = f"this gzip file expands past the limit of {limit}; if you trust it, unpack it first"
    raise FormatError(cause, path)
