"""Files written whole or not at all."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from gidcompat.model.errors import FormatError, StrPath

# A file's content in pieces, best made as they are asked for. Text is written as UTF-8.
Content: TypeAlias = Iterable[str | bytes] | bytes
Files: TypeAlias = dict[Path, Content]


def write_file(path: StrPath, content: Content) -> None:
    """Write one file. If anything fails, an earlier file of that name stays as it was."""
    write_files({Path(path): content})


def write_files(files: Mapping[Path, Content]) -> list[Path]:
    """Write all the files or none, making their folders. A name ending in .gz is compressed."""
    with ExitStack() as undo:
        drafts = {}
        for path, content in files.items():
            with _blaming(path):
                if path.exists() and not path.is_file():
                    raise FormatError("cannot be written: it is a folder or a device", path)
                _make_folder(path.parent, undo)
                drafts[path] = _beside(path)
                undo.callback(_remove, drafts[path])
                _fill(drafts[path], content, compressed=path.suffix.lower() == ".gz")
        # On Windows a file that another program holds open cannot be replaced, so the earlier
        # files are set aside until the last of the new ones is in place.
        earlier = []
        for number, (path, draft) in enumerate(drafts.items(), 1):
            with _blaming(path):
                if number < len(drafts) and path.exists():
                    earlier.append(path.replace(_beside(path)))
                    undo.callback(earlier[-1].replace, path)
                draft.replace(path)
                undo.callback(_remove, path)
        undo.pop_all()
    for path in earlier:
        _remove(path)
    return list(files)


def protect_inputs(outputs: Iterable[StrPath], inputs: Iterable[StrPath]) -> None:
    """Refuse to write over a file that was read, under whatever name."""
    sources = [Path(source) for source in inputs if Path(source).exists()]
    for output in map(Path, outputs):
        if output.exists() and any(map(output.samefile, sources)):
            raise FormatError("this would overwrite an input file; choose another output", output)


def _fill(path: Path, content: Content, compressed: bool) -> None:
    pieces = [content] if isinstance(content, str | bytes) else content
    encoded = (p.encode(errors="replace") if isinstance(p, str) else p for p in pieces)
    with path.open("xb") as stream:
        if compressed:
            import gzip

            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=stream, mtime=0) as packed:
                packed.writelines(encoded)
        else:
            stream.writelines(encoded)


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for missing in reversed([path for path in (folder, *folder.parents) if not path.exists()]):
        missing.mkdir(exist_ok=True)
        undo.callback(_remove, missing)


def _beside(path: Path) -> Path:
    return path.with_name(f".{os.urandom(6).hex()}.tmp")


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.rmdir() if path.is_dir() else path.unlink()


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Name the file that was asked for, not its draft."""
    try:
        yield
    except OSError as error:
        raise FormatError(f"cannot be written: {error.strerror or error}", path) from error
    except FormatError as error:
        error.path = error.path or path
        raise
