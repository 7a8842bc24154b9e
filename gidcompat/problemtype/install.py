"""Copy the problem type to where GiD can find it."""

import os
import shlex
import shutil
import stat
import sysconfig
from pathlib import Path

from gidcompat.formats.text.atomic_write import write_files
from gidcompat.model.errors import GidCompatError

NAME = "gidcompat"
FILES = Path(__file__).with_name("files")
_EXECUTABLE = stat.S_IXUSR | stat.S_IXGRP | stat.S_IXOTH


def install(where: Path) -> list[Path]:
    """Write ``where/gidcompat.gid``, or ``where`` itself if its name ends in ``.gid``."""
    folder = where if where.suffix.lower() == ".gid" else where / f"{NAME}.gid"
    _refuse_others(folder)
    program = _program()
    written = write_files(
        {
            folder / source.name.replace(NAME, folder.stem): _content(source, program)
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


def _program() -> str | None:
    """This installation's ``calsef``: GiD, started from the desktop, may not have it on PATH."""
    found = shutil.which("calsef", path=sysconfig.get_path("scripts")) or shutil.which("calsef")
    return found and str(Path(found).absolute())


def _content(source: Path, program: str | None) -> bytes:
    text, windows = source.read_text("ascii"), os.name == "nt"
    if source.name.endswith(".win.bat"):
        # A batch file is read in a code page that cannot be known here, and expands %.
        if program and windows and program.isascii() and "%" not in program:
            text = text.replace("\ncalsef ", f'\n"{program}" ')
        return text.replace("\n", "\r\n").encode("ascii")
    if program and not windows:
        text = text.replace("CALSEF=calsef", f"CALSEF={shlex.quote(program)}")
    return os.fsencode(text)
