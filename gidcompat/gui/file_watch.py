"""Notice that files have changed."""

from collections.abc import Iterable
from pathlib import Path


class FileWatch:
    def __init__(self) -> None:
        self._read: dict[Path, object] = {}
        self._seen: dict[Path, object] = {}

    def begin(self, paths: Iterable[Path] = ()) -> None:
        """The files are about to be read. Those already watched stay so, unless ``paths``."""
        self._read = {path: _stamp(path) for path in paths or self._read}
        self._seen = dict(self._read)

    def add(self, paths: Iterable[Path]) -> None:
        self._read = {path: _stamp(path) for path in paths} | self._read

    @property
    def is_stale(self) -> bool:
        return any(_stamp(path) != stamp for path, stamp in self._read.items())

    def settled_change(self) -> bool:
        """Whether they changed, but not since the last call: a file being written is let be."""
        before, self._seen = self._seen, {path: _stamp(path) for path in self._read}
        return before == self._seen != self._read


def _stamp(path: Path) -> object:
    """A folder's own time also changes when results are saved there, so it does not count."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return path.is_dir() or (status.st_mtime_ns, status.st_size)
