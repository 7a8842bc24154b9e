"""Load a TOML file as entries that know their lines."""

import re
import tomllib
from pathlib import Path

from gidcompat.formats.problem.toml_entry import Document, Entry
from gidcompat.formats.problem.toml_line_numbers import key_lines
from gidcompat.formats.text.decoding import read_text
from gidcompat.model.errors import FormatError, warn

TO_CONFIRM = "# TO BE CONFIRMED"  # begins a line of a draft that was made from a GiD project
MAX_CHARACTERS = 250_000
_LONG_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?>[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){40}""")
# What other formats allow, and TOML does not.
_TOML_HINTS = {
    r"=\s*[-+]?[0-9]+,[0-9]": "write a point, not a decimal comma",
    r"(?<![\w.])(?:\.[0-9]|[0-9]+\.(?![0-9]))": "a point needs a digit on both sides, as in 0.3",
    r'"[^"]*\\': "write / in a path, not a backslash",
}


def load_toml(path: Path) -> Entry:
    text = read_text(path).content.replace("\N{NO-BREAK SPACE}", " ")
    if len(text) > MAX_CHARACTERS:
        raise FormatError(f"a problem file may have {MAX_CHARACTERS:,} characters at most", path)
    if _LONG_KEY.search(text):
        raise FormatError("a key has too many dotted parts", path)
    if mark := re.search(rf"(?m)^{TO_CONFIRM}", text):
        cause = "this draft has guesses that nobody has confirmed: check each, and delete its mark"
        warn(cause, path, text.count("\n", 0, mark.start()) + 1)
    try:
        return Entry(tomllib.loads(text), (), Document.new(path, key_lines(text)))
    except RecursionError:
        raise FormatError("lists or tables are nested too deeply", path) from None
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        numbers = re.findall(r"\d+", place)
        line = int(numbers[0]) if numbers else text.rstrip().count("\n") + 1
        written = text.split("\n")[line - 1].strip()
        hint = next((f"; {fix}" for bad, fix in _TOML_HINTS.items() if re.search(bad, written)), "")
        raise FormatError(f"this is not TOML ({cause}): {written:.60}{hint}", path, line) from None
