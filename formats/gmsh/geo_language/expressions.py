"""The variables of a ``.geo`` file, and the values of its expressions."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

from gidcompat.formats.gmsh.geo_kernel.entities import UNKNOWN_NUMBERS, Entities
from gidcompat.formats.gmsh.geo_language import arithmetic
from gidcompat.formats.gmsh.geo_language.arithmetic import FUNCTIONS, OPERATORS, calculate
from gidcompat.formats.gmsh.geo_language.syntax import Term
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.errors import FormatError

MAX_LIST = 100_000
Value: TypeAlias = float | str | list[float]
_CONSTANTS = {"Pi": math.pi, "newf": 1.0, "GMSH_MAJOR_VERSION": 4.0, "GMSH_MINOR_VERSION": 15.0}


class Unordered(list[float]):
    """Tags in an order that may not be Gmsh's. All may be used, but none picked by position."""


def unread(construct: str) -> FormatError:
    return FormatError(
        f"{construct} is not in the part of the .geo language that is read here, which is plane "
        "geometry; if the body is plane, mesh it in Gmsh and use the .msh file"
    )


def check_span(first: float, last: float, step: float) -> None:
    if first + step == first or last + step == last or (last - first) / step > MAX_LIST:
        raise FormatError(f"a list or a loop may have {MAX_LIST:,} entries at most")


def span(first: float, last: float, step: float) -> list[float]:
    """By repeated addition, as in Gmsh, where rounding may drop the last value."""
    check_span(first, last, step)
    values = []
    while first <= last if step > 0 else first >= last:
        values.append(first)
        first += step
    return values


class Variables:
    """What the file has assigned so far. ``command`` evaluates ``Boundary{...}`` and its like."""

    def __init__(self, entities: Entities, command: Callable[..., list[float]]) -> None:
        self.values: dict[str, Value] = dict(_CONSTANTS)
        self._entities, self._command = entities, command

    def number(self, term: Any) -> float:
        value = self.value(term)
        if isinstance(value, float):
            return value
        raise FormatError(
            f"a number is needed, not a {'text' if isinstance(value, str) else 'list'}"
        )

    def numbers(self, term: Any) -> list[float]:
        value = self.value(term)
        if isinstance(value, str):
            raise FormatError(f"numbers are needed, not the text {value!r}")
        return value if isinstance(value, list) else [value]

    def tags(self, term: Any) -> list[int]:
        return list(map(whole, self.numbers(term)))

    def text(self, term: Any) -> str:
        if not isinstance(value := self.value(term), str):
            raise FormatError("a text in quotes is needed")
        return value

    def name(self, term: Term) -> str:
        """``a~{2}`` is ``a_2``."""
        base, *suffixes = term.parts
        return "_".join([base, *(str(int(self.number(suffix))) for suffix in suffixes)])

    def value(self, term: Any) -> Value:
        self._entities.spend(1)
        if isinstance(term, float):
            if math.isinf(term):
                raise FormatError("a number is too large to be finite")
            return term
        match term.form, *term.parts:
            case "name", *_:
                found = self._look_up(self.name(term))
                return self._entry(found, 0) if isinstance(found, list) else found
            case "list", *items:
                return self.joined(map(self.numbers, items))
            case "index", name, arguments:
                return self._call_or_index(self.name(name), arguments)
            case "range", *limits:
                first, last, *step = map(self.number, limits)
                return self.joined(
                    [span(first, last, step[0] if step else math.copysign(1, last - first))]
                )
            case "count", name:
                return float(len(self._list(self.name(name))))
            case "sign", "!", operand:
                return float(not self.number(operand))
            case "sign", sign, operand:
                return self._product(-1.0 if sign == "-" else 1.0, operand)
            case "*", factor, operand:
                return self._product(self.number(factor), operand)
            case "?", condition, one, other:
                return self.value(one if self.number(condition) else other)
            case "step", place, step:
                before = self.number(place)
                self.assign(place, step)
                return before
            case "text", text:
                return str(text)
            case "command", *parts:
                return self._command(*parts)
            case symbol, *operands if symbol in OPERATORS:
                return calculate(symbol, *map(self.number, operands))
        raise unread(term.parts[0] if term.parts else "{:} in this place")

    def assign(self, place: Term, operator: str, term: Any = 1.0) -> None:
        """``=``, ``+=``, ``++`` and their like, to a name, a whole list or some of its entries."""
        name, arguments = place.parts if place.form == "index" else (place, None)
        name, symbol = self.name(name), operator[0]
        if arguments:
            entries = list(self._list(name)) if name in self.values else []
            indices, given = self.tags(Term("list", tuple(arguments))), self.numbers(term)
            if len(indices) != len(given) or not all(0 <= i < MAX_LIST for i in indices):
                raise FormatError(f"these values do not fit these entries of {name!r}")
            for index, new in zip(indices, given, strict=True):
                entries += [0.0] * (index + 1 - len(entries))
                entries[index] = new if symbol == "=" else calculate(symbol, entries[index], new)
            kind = Unordered if isinstance(self.values.get(name), Unordered) else list
            self.values[name] = self.joined([kind(entries)])
        elif symbol == "=":
            self.values[name] = self.value(term) if arguments is None else self.numbers(term)
        elif arguments is None and isinstance(old := self._look_up(name), float):
            self.values[name] = calculate(symbol, old, self.number(term))
        elif symbol == "+":
            earlier = self._list(name) if name in self.values else []
            self.values[name] = self.joined([earlier, self.numbers(term)])
        elif symbol == "-":
            rest = self.joined([self._list(name)])
            for entry in self.numbers(term):
                self._entities.spend(len(rest) // 100)
                if entry in rest:
                    rest.remove(entry)
            self.values[name] = rest
        else:
            raise FormatError(f"{operator} cannot change a whole list")

    def joined(self, lists: Iterable[list[float]]) -> list[float]:
        joined: list[float] = []
        for each in lists:
            joined = Unordered(joined) if isinstance(each, Unordered) else joined
            joined += each
            if len(joined) > MAX_LIST:
                raise FormatError(f"a list may have {MAX_LIST:,} entries at most")
        self._entities.spend(len(joined) // 20)
        return joined

    def _product(self, factor: float, term: Any) -> Value:
        if isinstance(value := self.value(term), str):
            raise FormatError(f"a number is needed, not the text {value!r}")
        if isinstance(value, float):
            return calculate("*", factor, value)
        self._entities.spend(len(value))
        return type(value)(calculate("*", factor, entry) for entry in value)

    def _look_up(self, name: str) -> Value:
        if name in self.values:
            return self.values[name]
        if (tag := self._entities.new_tag(name)) is not None:
            return float(tag)
        if "." in name:
            raise unread(f"the value of {name}")
        raise FormatError(f"{name!r} is not defined{suggestion(name, self.values)}")

    def _list(self, name: str) -> list[float]:
        if isinstance(value := self._look_up(name), str):
            raise FormatError(f"{name!r} is a text, not a list")
        return value if isinstance(value, list) else [value]

    def _entry(self, entries: list[float], index: int) -> float:
        if isinstance(entries, Unordered) and len(entries) > 1:
            raise FormatError(f"an entry is picked by its place in a list, but {UNKNOWN_NUMBERS}")
        if not 0 <= index < len(entries):
            raise FormatError(f"a list of {len(entries)} has no entry {index}; the first is 0")
        return entries[index]

    def _call_or_index(self, name: str, arguments: Sequence[Any]) -> Value:
        if name in self.values:
            entries = self._list(name)
            if not arguments:
                return entries
            if len(arguments) == 1 and isinstance(index := self.value(arguments[0]), float):
                return self._entry(entries, int(index))
            return [self._entry(entries, i) for i in self.tags(Term("list", tuple(arguments)))]
        call: list[Any] = [name, *arguments]
        match call:
            case "Abs" | "Unique" | "List", term:
                value = (
                    self._list(self.name(term))
                    if name == "List" and _is_name(term)
                    else self.value(term)
                )
                return self._of_list(name, value)
            case "Exists", term if _is_name(term):
                return float(self.name(term) in self.values)
            case "Sprintf", template, *numbers:
                return arithmetic.sprintf(
                    self.text(template), self.numbers(Term("list", tuple(numbers)))
                )
            case "Str" | "StrCat", *texts:
                return "".join(map(self.text, texts))[: arithmetic.MAX_STRING]
            case _ if name in FUNCTIONS:
                return calculate(name, *map(self.number, arguments))
        if name[0].isupper() and arguments and name.capitalize() not in FUNCTIONS:
            raise unread(f"the function {name}")
        raise FormatError(f"{name!r} is not defined{suggestion(name, [*self.values, *FUNCTIONS])}")

    def _of_list(self, name: str, value: Value) -> Value:
        if isinstance(value, str):
            raise FormatError(f"{name} takes numbers")
        if isinstance(value, float):
            return abs(value) if name == "Abs" else value
        self._entities.spend(len(value))
        changes = {"Abs": map(abs, value), "Unique": sorted(set(value)), "List": value}
        return type(value)(changes[name])


def whole(number: float) -> int:
    if not number.is_integer():
        raise FormatError(f"{number:g} stands where a whole number is needed")
    return int(number)


def _is_name(term: Any) -> bool:
    return isinstance(term, Term) and term.form == "name"
