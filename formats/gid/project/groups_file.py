"""Read the groups of ``NAME.prj``, an XML file."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from gidcompat.formats.text.decoding import excerpt, read_text
from gidcompat.model.arrays import Ints, no_ints
from gidcompat.model.errors import FormatError

MAX_MEMBERS = 20_000_000  # in all: a range of a few characters can stand for any number
_ITEM = re.compile(r"([0-9]{1,9})(?:([:x])([0-9]{1,9}))?")


def read_groups(path: Path) -> dict[str, dict[str, Ints]]:
    """For each group's name, the numbers of its points, lines, nodes and so on."""
    text = read_text(path).content
    if "<!ENTITY" in text:
        raise FormatError("XML entities are not read", path)
    try:
        root = ElementTree.fromstring(text.lstrip() or "<gid/>")
    except ElementTree.ParseError as error:
        raise FormatError(f"this is not XML: {error}", path, error.position[0]) from None
    names = {each.get("id"): each.get("name", "") for each in root.iterfind("pre/groups//group")}
    groups: dict[str, dict[str, Ints]] = {name: {} for name in names.values()}
    room = MAX_MEMBERS
    for table in root.iterfind("pre/entities_groups/entities_group"):
        kind = table.get("name", "").removesuffix("s")
        ids, counts, owners = (
            _vector(table.findtext(f"vector[@name='entity_{name}']", ""), room, path)
            for name in ("ids", "num_groups", "groups")
        )
        room -= max(len(ids), len(owners))
        if len(ids) != len(counts) or counts.sum() != len(owners):
            raise FormatError(f"the lists of the groups' {kind}s differ in length", path)
        members = np.repeat(ids, counts)
        for number, name in names.items():
            if number and number.isdecimal() and len(some := members[owners == int(number[:9])]):
                groups[name][kind] = some
    return groups


def _vector(text: str, room: int, path: Path) -> Ints:
    """``1:3`` is 1 2 3, and ``2x3`` is 2 2 2."""
    parts = [no_ints()]
    for word in text.split():
        if not (item := _ITEM.fullmatch(word)):
            raise FormatError(f"a group's list has {excerpt(word)}, which is not a number", path)
        first, sign, second = int(item[1]), item[2], int(item[3] or 1)
        count = max(second - first + 1, 0) if sign == ":" else second
        if (room := room - count) < 0:
            raise FormatError(f"the groups have more than {MAX_MEMBERS:,} members", path)
        parts.append(first + np.arange(count) * (sign == ":"))
    return np.concatenate(parts)
