"""Copy the problem type to where GiD can find it."""

import stat
from pathlib import Path

from gidcompat.formats.text.atomic_write import write_files
from gidcompat.model.errors import GidCompatError
from gidcompat.problemtype.scripts import unix_script, windows_script

NAME = "gidcompat"
FILES = Path(__file__).with_name("files")
_EXECUTABLE = stat.S_IXUSR | stat.S_IXGRP | stat.S_IXOTH


def install(where: Path) -> list[Path]:
    """Write ``where/gidcompat.gid``, or ``where`` itself if its name ends in ``.gid``."""
    folder = where if where.suffix.lower() == ".gid" else where / f"{NAME}.gid"
    _refuse_others(folder)
    written = write_files(
        {
            folder / source.name.replace(NAME, folder.stem): _content(source)
            for source in sorted(FILES.glob(f"{NAME}.*"))
        }
    )
    script = folder / f"{folder.stem}.unix.bat"
    script.chmod(script.stat().st_mode | _EXECUTABLE)
    return written


def _refuse_others(folder: Path) -> None:
    """A project or another problem type has files of the same names."""
    template = folder / f"{folder.stem}.bas"
    ours = template.is_file() and NAME.encode() in template.read_bytes()
    if not ours and folder.is_dir() and any(folder.iterdir()):
        raise GidCompatError("this folder holds something else; choose another", folder)


def _content(source: Path) -> bytes:
    text = source.read_text("ascii")
    if source.name.endswith(".win.bat"):
        return windows_script(text)
    return unix_script(text) if source.name.endswith(".unix.bat") else text.encode("ascii")
