"""GiD's spelling of names and steps, for writing."""

import re
from collections.abc import Iterable

from gidcompat.formats.gid.vocabulary import OLD_NAME_WIDTH
from gidcompat.formats.text.decoding import excerpt
from gidcompat.model.errors import warn

ENCODING_LINE = "# encoding utf-8\n"


def quoted(name: str) -> str:
    """A name in quotes, or in braces if it holds a quote. GiD has no escapes."""
    kept = re.sub(r"[\0\r\n\x1a]", " ", name)
    braced = '"' in kept and "}" not in kept
    if not braced:
        kept = kept.replace('"', "'")
    if kept != name:
        warn(f"a GiD file cannot hold the name {excerpt(name)}; it becomes {excerpt(kept)}")
    return f"{{{kept}}}" if braced else f'"{kept}"'


def old_names(names: Iterable[str]) -> dict[str, str]:
    """Each result's name, cut to fit the old header's columns and kept distinct."""
    short: dict[str, str] = {}
    for name in dict.fromkeys(names):
        plain = re.sub(r"[^\S ]|[\0\x1a]", "_", name.strip()) or "_"
        if not plain[0].isalpha() or plain.split()[0].lower() in ("nan", "inf", "infinity"):
            # Without the underscore, the header would be read as a row of numbers.
            plain = plain if re.match(r"[_|(<]|[0-9]+[f-z]", plain) else f"_{plain}"
        cut, number = plain[:OLD_NAME_WIDTH].rstrip(), 1
        while cut in short.values():
            number += 1
            cut = f"{plain[: OLD_NAME_WIDTH - len(str(number)) - 1]}~{number}"
        short[name] = cut
    return short


def plain_number(value: float) -> str:
    """Every digit, and no point in a whole number."""
    return repr(float(value)).removesuffix(".0")
