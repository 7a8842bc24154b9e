"""Files written whole or not at all."""

import os
import stat
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import TypeAlias

from gidcompat.formats.text.write_guards import StopSignals, folder_lock
from gidcompat.model.errors import FormatError, StrPath, warn

# A file's content in pieces, best made as they are asked for. Text is written as UTF-8.
Content: TypeAlias = Iterable[str | bytes] | bytes
Files: TypeAlias = dict[Path, Content]

_NAME_LENGTH = 50  # letters of a name that go into its temporary one, which must not get too long


def write_file(path: StrPath, content: Content) -> None:
    """Write one file. If anything fails, an earlier file of that name stays as it was."""
    write_files({Path(path): content})


def write_files(
    files: Mapping[Path, Content], *, delete: Collection[Path] = (), keep: Collection[Path] = ()
) -> list[Path]:
    """Write all the files or none, making their folders. A name ending in .gz is compressed.

    In the same step, the files ``delete`` go, and those to ``keep`` are renamed with ``.old``.
    """
    with StopSignals() as signals, ExitStack() as undo:
        drafts = {path: _draft(path, content, undo) for path, content in files.items()}
        signals.hold()
        kept = _swap(drafts, delete, keep)
        undo.pop_all()
    if kept:
        names = ", ".join([str(kept[0]), *(path.name for path in kept[1:])])
        warn(f"earlier files that this run cannot make again are kept as {names}")
    return list(files)


def _draft(path: Path, content: Content, undo: ExitStack) -> Path:
    with _blaming(path):
        if _is_special(path):
            raise FormatError("cannot be written: it is a folder or a device", path)
        _make_folder(path.parent, undo)
        draft = path.with_name(f".{os.urandom(6).hex()}.tmp")
        undo.callback(_remove, draft)
        _fill(draft, content, compressed=path.suffix.lower() == ".gz")
    return draft


def _is_special(path: Path) -> bool:
    """Asked in one step, as another run may move the file aside between two."""
    try:
        return not stat.S_ISREG(path.stat().st_mode)
    except (OSError, ValueError):  # it is absent, or writing will name the fault
        return False


def _swap(
    drafts: Mapping[Path, Path], delete: Collection[Path], keep: Collection[Path]
) -> list[Path]:
    """Move the earlier files out, and only then the drafts in. Returns the kept files' new names.

    So a file that another program holds open, as on Windows, stops the work before any is lost,
    and even a power cut leaves the earlier files under telling names.
    """
    paths = list(dict.fromkeys([*keep, *delete, *drafts]))
    last = next(reversed([*drafts]), None)  # replacing this one, in one step, commits the group
    moved: dict[Path, Path] = {}
    with folder_lock(paths[0].parent if paths else Path()), ExitStack() as undo:
        for path in paths:
            if path.exists() and (path != last or path in keep):
                moved[path] = _old_name(path) if path in keep else _earlier_name(path)
                undo.callback(_move_back, moved[path], path)
                with _blaming(path):
                    path.replace(moved[path])
        try:
            for path, draft in drafts.items():
                undo.callback(_take_back, draft, path)
                with _blaming(path):
                    draft.replace(path)
        finally:
            if not any(map(Path.exists, drafts.values())):
                undo.pop_all()
                for path in moved.keys() - set(keep):
                    _remove(moved[path])
    return [aside for path, aside in moved.items() if path in keep]


def _old_name(path: Path) -> Path:
    """NAME.old, or the first free name of NAME.old2 and so on."""
    names = (Path(f"{path}.old{number if number > 1 else ''}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _earlier_name(path: Path) -> Path:
    return path.with_name(f"{path.name[-_NAME_LENGTH:]}.earlier-{os.urandom(4).hex()}")


def _take_back(draft: Path, path: Path) -> None:
    if not draft.exists():
        _remove(path)


def _move_back(aside: Path, path: Path) -> None:
    if aside.exists():
        aside.replace(path)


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
