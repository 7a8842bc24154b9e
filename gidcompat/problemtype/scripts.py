"""Make the problem type's scripts run this very Python.

They never look for a program named ``calsef``: on an old machine that is the legacy solver.
"""

import os
import shlex
import site
import sys
from contextlib import suppress
from pathlib import Path

import gidcompat

_HOMES = ("LOCALAPPDATA", "APPDATA", "USERPROFILE")
_LONGEST_PATH = 32768


def unix_script(text: str) -> bytes:
    if sys.platform != "win32":
        text = text.replace("PYTHON=python3", f"PYTHON={shlex.quote(sys.executable)}")
        text = text.replace("PYTHONPATH=", f"PYTHONPATH={shlex.quote(':'.join(_search_path()))}")
    return os.fsencode(text)


def windows_script(text: str) -> bytes:
    script = text.replace("\n", "\r\n").encode("ascii")
    if sys.platform == "win32":
        folders = b";".join(spellings(folder)[0] for folder in _search_path())
        script = script.replace(b"set PYTHONPATH=", b"set PYTHONPATH=" + folders)
        lines = (b'set PYTHON="%s"' % spelling for spelling in spellings(sys.executable))
        script = script.replace(b"set PYTHON=python", b"\r\nif not exist %PYTHON% ".join(lines))
    return script


def spellings(path: str) -> list[bytes]:
    """Ways to name a path in a batch file, the surest first.

    The code page in which the file will be read is not known: GiD's interpreter and cmd differ.
    So the script tries each spelling of a path such as C:\\Users\\José until one exists.
    """
    literal = _escaped(path)
    if literal.isascii():
        return [literal.encode()]
    plain = [_escaped(_short_name(path))]
    for variable in _HOMES:
        if (home := os.environ.get(variable)) and path.lower().startswith(f"{home.lower()}\\"):
            plain.append(f"%{variable}%{_escaped(path[len(home) :])}")
    found = [each.encode() for each in plain if each.isascii()]
    for code_page in ("oem", "ansi", "utf-8"):
        with suppress(UnicodeError, LookupError):
            found.append(literal.encode(code_page))
    return list(dict.fromkeys(found))


def _escaped(path: str) -> str:
    return path.replace("%", "%%")


def _short_name(path: str) -> str:
    """The 8.3 name, on a drive that keeps them."""
    if sys.platform == "win32":
        import ctypes

        name = ctypes.create_unicode_buffer(_LONGEST_PATH)
        if ctypes.windll.kernel32.GetShortPathNameW(path, name, len(name)):
            return name.value
    return path


def _search_path() -> list[str]:
    """The folders that this Python searches now, but would not search by itself."""
    given = [Path(each) for each in os.environ.get("PYTHONPATH", "").split(os.pathsep) if each]
    usual = {Path(each).resolve() for each in (*site.getsitepackages(), site.getusersitepackages())}
    folders = (each.resolve() for each in (Path(gidcompat.__file__).parents[1], *given))
    return [str(each) for each in dict.fromkeys(folders) if each not in usual]
