"""Find a project's ``NAME.geo`` and tell it from Gmsh's, without loading its reader."""

from pathlib import Path

from gidcompat.formats.gid.companion_files import existing
from gidcompat.formats.text.decoding import read_head
from gidcompat.formats.text.gzip_input import read_bytes
from gidcompat.model.errors import FormatError

_HEAD = 32  # bytes: a binary file has zeros among them


def find_drawing(folder: Path) -> Path | None:
    """The geometry named as the folder is; or the only one, as after the folder was renamed."""
    name = Path(folder.resolve().name)
    named = existing(folder / f"{name.stem}.geo")
    if named and is_project_drawing(named):
        return named
    paths = (path for path in folder.iterdir() if path.suffix.lower() == ".geo" and path.is_file())
    drawings = sorted(filter(is_drawing, paths))
    if len(drawings) > 1:  # a problem type's symbols are drawings too
        drawings = [path for path in drawings if existing(path.with_suffix(".lin"))]
    return drawings[0] if len(drawings) == 1 else None


def is_project_drawing(path: Path) -> bool:
    """Whether it is GiD's ``.geo`` and not Gmsh's, even if its header is damaged."""
    head = read_bytes(path, _HEAD)
    in_project = path.resolve().parent.suffix.lower() == ".gid"
    return is_drawing(path) or (in_project and (len(head) < _HEAD or b"\0\0\0" in head))


def is_drawing(path: Path) -> bool:
    """Whether it is GiD's ``.geo``, and not Gmsh's."""
    return is_ascii_drawing(path) or read_bytes(path, 14)[4:] == b"RAMSAN-gid"


def is_ascii_drawing(path: Path) -> bool:
    try:
        return read_head(path, 200).content.lstrip().upper().startswith("RAMSAN-ASCII")
    except FormatError:
        return False
