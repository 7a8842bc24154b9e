"""The line of every key in a TOML text, which ``tomllib`` does not keep."""

import re
import tomllib
from bisect import bisect_left
from functools import cache
from typing import NamedTuple, TypeAlias

import pyparsing as pp

KeyPath: TypeAlias = tuple[str | int, ...]

_STRING = r'"(?:[^"\\\n]|\\.)*"|' + r"'[^'\n]*'"
_LONG_STRING = r'"""(?:[^"\\]|\\[\s\S]|""?(?!"))*"{3,5}|' + r"'''[\s\S]*?'{3,5}"


class _Value(NamedTuple):
    offset: int
    members: list[tuple[KeyPath, "_Value"]]


class _Header(NamedTuple):
    offset: int
    keys: tuple[str, ...]
    repeats: bool


def key_lines(text: str) -> dict[KeyPath, int]:
    """Where each table, key and list item of valid TOML first appears."""
    offsets: dict[KeyPath, int] = {}
    latest: dict[KeyPath, int] = {}  # the index reached in each [[array]]
    table: KeyPath = ()
    for statement in _grammar().parse_string(text):
        if isinstance(statement, _Header):
            table = _open(statement, latest)
            _record(table, _Value(statement.offset, []), offsets)
        else:
            _record(table + statement[0], statement[1], offsets)
    breaks = [match.start() for match in re.finditer("\n", text)]
    return {path: bisect_left(breaks, offset) + 1 for path, offset in offsets.items()}


def _open(header: _Header, latest: dict[KeyPath, int]) -> KeyPath:
    path: KeyPath = ()
    for depth, key in enumerate(header.keys, 1):
        path += (key,)
        if header.repeats and depth == len(header.keys):
            latest[path] = latest.get(path, -1) + 1
        if path in latest:
            path += (latest[path],)
    return path


def _record(path: KeyPath, value: _Value, offsets: dict[KeyPath, int]) -> None:
    for depth in range(len(path)):
        offsets.setdefault(path[: depth + 1], value.offset)
    for keys, member in value.members:
        _record(path + keys, member, offsets)


@cache
def _grammar() -> pp.ParserElement:
    quoted = pp.Regex(_STRING).set_parse_action(lambda t: [tomllib.loads(f"k={t[0]}")["k"]])
    keys = pp.DelimitedList(quoted | pp.Regex(r"[\w-]+"), ".")
    value = pp.Forward()
    comma = pp.Opt(",").suppress()
    pair = (keys + pp.Suppress("=") + value).set_parse_action(lambda t: [(tuple(t[:-1]), t[-1])])
    simple = pp.Regex(rf"{_LONG_STRING}|{_STRING}|[^,\]}}#\n]+")
    array = pp.Suppress("[") + pp.ZeroOrMore(value + comma) + pp.Suppress("]")
    inline = pp.Suppress("{") + pp.ZeroOrMore(pair + comma) + pp.Suppress("}")
    array.set_parse_action(lambda at, t: _Value(at, [((i,), item) for i, item in enumerate(t)]))
    inline.set_parse_action(lambda at, t: _Value(at, list(t)))
    value <<= array | inline | simple.set_parse_action(lambda at, _: _Value(at, []))
    header = pp.one_of("[[ [") + keys + pp.one_of("]] ]")
    header.set_parse_action(lambda at, t: _Header(at, tuple(t[1:-1]), t[0] == "[["))
    return pp.ZeroOrMore(header | pair).ignore(pp.Regex(r"#.*")).parse_with_tabs()
