"""A value of the problem file that knows its line, and checks its own type."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self, TypeVar

from gidcompat.formats.drawing.sketch import Label
from gidcompat.formats.problem.toml_line_numbers import KeyPath
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.formats.text.formula import COORDINATES, Formula, parse_formula
from gidcompat.model.errors import FormatError

TOP_KEYS = ("title", "analysis", "mesh", "element", "size", "join", "layers")
T = TypeVar("T")
Word = TypeVar("Word", bound=str)


@dataclass(frozen=True)
class Document:
    """What all the entries of one file share."""

    path: Path
    lines: Mapping[KeyPath, int]
    names: dict[str, float | Formula]  # that formulas may use

    @classmethod
    def new(cls, path: Path, lines: Mapping[KeyPath, int]) -> Self:
        return cls(path, lines, {**COORDINATES, "pi": math.pi})


@dataclass(frozen=True)
class Entry:
    """A value, or the absence of one: ``entry["key"]`` is false where the key is not given."""

    value: object
    keys: KeyPath
    document: Document

    def __bool__(self) -> bool:
        return self.value is not None

    def __getitem__(self, key: str) -> Self:
        return replace(self, value=self._mapping().get(key), keys=(*self.keys, key))

    @property
    def line(self) -> int:
        """Its own line, or that of the table which lacks it."""
        paths = (self.keys[:depth] for depth in range(len(self.keys), 0, -1))
        return next(filter(None, map(self.document.lines.get, paths)), 1)

    @property
    def name(self) -> str:
        return ".".join(key for key in self.keys if isinstance(key, str))

    def label(self, name: str) -> Label:
        return Label(name, self.document.path, self.line)

    def error(self, cause: str) -> FormatError:
        """An error that reads ``file:line: <its key> <cause>``."""
        return self.label(self.name).error(cause)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this entry's file and line to an error that has none."""
        try:
            yield
        except FormatError as error:
            if error.path is not None:
                raise
            raise self.label(f"{self.name}:").error(error.cause) from None

    def table(self) -> dict[str, Self]:
        """The members of a table; an absent one is empty."""
        return {key: self[key] for key in self._mapping()}

    def allow(self, *known: str) -> None:
        """Refuse any other key in this table."""
        for key, member in self.table().items():
            if key not in known:
                where = f" in {self.name}" if self.keys else ""
                hint = suggestion(key, known)
                if self.keys and key in TOP_KEYS:
                    hint = "; it belongs before the first [table]"
                raise member.label("unknown key").error(f"{key!r}{where}{hint}")

    def items(self, what: str = "a list", fewest: int = 0, most: float = math.inf) -> list[Self]:
        if not isinstance(self.value, list) or not fewest <= len(self.value) <= most:
            raise self.mismatch(what)
        return [replace(self, value=v, keys=(*self.keys, i)) for i, v in enumerate(self.value)]

    def one_or_more(self) -> list[Self]:
        """The items of a list, or a lone value; nothing if it is absent."""
        if isinstance(self.value, list):
            return self.items()
        return [self] if self else []

    def pair(self, read: Callable[[Self], T], what: str = "a pair [x, y]") -> tuple[T, T]:
        first, second = self.items(what, 2, 2)
        return read(first), read(second)

    def text(self, default: str | None = None) -> str:
        value = self.value if self else default
        if not isinstance(value, str):
            raise self.mismatch("text in quotes")
        return value

    def flag(self) -> bool:
        if self and not isinstance(self.value, bool):
            raise self.mismatch("true or false")
        return bool(self.value)

    def choice(self, words: Iterable[Word]) -> Word:
        """One of some words, in any case."""
        spellings = {_plain(word): word for word in words}
        if (given := _plain(self.text())) not in spellings:
            raise self.error(f"cannot be {self.value!r}{suggestion(given, spellings.values())}")
        return spellings[given]

    def field(self, default: float | None = None) -> float | Formula:
        """A number, or a formula in x and y."""
        value = self.value if self else default
        if isinstance(value, str):
            with self.blamed():
                origin = f"{self.document.path}:{self.line}"
                return parse_formula(value, self.document.names, origin=origin)
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.mismatch("a number or a formula in quotes")
        if not math.isfinite(number := float(str(value))):
            raise self.mismatch("a finite number")
        return number

    def number(self, default: float | None = None) -> float:
        value = self.field(default)
        if isinstance(value, Formula):
            raise self.error("cannot depend on x or y")
        return value

    def positive(self) -> float:
        if (value := self.number()) <= 0:
            raise self.error(f"must be positive, not {value:g}")
        return value

    def mismatch(self, what: str) -> FormatError:
        if not self:
            return self.error(f"is missing: it must be {what}")
        given = "a table" if isinstance(self.value, dict) else f"{self.value!r:.40}"
        return self.error(f"must be {what}, not {given}")

    def _mapping(self) -> Mapping[str, object]:
        if self and not isinstance(self.value, dict):
            raise self.mismatch("a table")
        return self.value if isinstance(self.value, dict) else {}


def _plain(word: str) -> str:
    return word.lower().replace(" ", "_").replace("-", "_")
