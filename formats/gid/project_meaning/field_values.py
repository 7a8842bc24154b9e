"""The numbers and flags that were typed into a project's fields, and their units."""

import math
import re
from collections.abc import Mapping
from pathlib import Path

from gidcompat.formats.gid.project.contents import Form, GidProject, Question
from gidcompat.formats.gid.project_meaning.meanings import Term, question
from gidcompat.formats.text.decoding import excerpt
from gidcompat.model.errors import FormatError

_QUANTITY = re.compile(r"\s*([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eEdD][-+]?[0-9]+)?)\s*(.*)")
_FACTOR = re.compile(r"([*/·.]?)([^\W\d_²³]+|°[CF]?)(?:\^?(-?[0-9])|([²³]))?")
_YES, _NO = (
    ("yes", "si", "sí", "true", "on", "fixed", "fijo"),
    ("no", "false", "off", "free", "libre"),
)
GRAVITY, _INCH, _POUND = 9.80665, 0.0254, 0.45359237
_PREFIXES = {"G": 1e9, "M": 1e6, "k": 1e3, "K": 1e3, "da": 10, "c": 1e-2, "m": 1e-3, "": 1}
# In newtons, metres, seconds and degrees of angle. A "ton" is absent: it may be mass or force.
_UNITS: Mapping[str, float] = {
    **{p + unit: size for p, size in _PREFIXES.items() for unit in ("m", "N", "Pa", "J", "W", "s")},
    **dict.fromkeys(("kg", "deg", "°", "º"), 1.0),
    **dict.fromkeys(("kp", "Kp", "kgf", "utm"), GRAVITY),
    **{"dm": 0.1, "g": 1e-3, "tf": 1e3 * GRAVITY, "bar": 1e5, "min": 60, "h": 3600},
    **{"in": _INCH, "ft": 12 * _INCH, "lbf": _POUND * GRAVITY, "kip": 1e3 * _POUND * GRAVITY},
    **{"psi": _POUND * GRAVITY / _INCH**2, "ksi": 1e3 * _POUND * GRAVITY / _INCH**2},
    "rad": 180 / math.pi,
}
_ZEROS = {"Cel": 0.0, "C": 0.0, "°C": 0.0, "ºC": 0.0, "K": -273.15}  # in degrees Celsius


class FieldValues:
    """A project whose fields have units is converted to newtons, metres and degrees Celsius."""

    def __init__(self, project: GidProject, convert: bool = True) -> None:
        self.project = project
        forms = (*(each.form for each in project.assignments), *project.materials.values())
        self.converts = convert and any(q.has_unit for form in forms for q in form.questions)

    @property
    def length(self) -> float:
        """The factor on the coordinates."""
        unit = self.project.units.length if self.converts else ""
        if (size := self._size(unit)) is None:
            raise FormatError(f"the model's unit {unit!r} is not known", self.project.file(".uni"))
        return size

    def number(self, term: Term, *forms: Form) -> float:
        if not isinstance(term, str):
            return term
        field = self._field(term.removeprefix("-"), forms)
        value, unit = quantity(field.value) or (math.nan, "")
        size = self._size(unit)
        if not math.isfinite(value) or (size is None and not field.has_unit):
            raise self._error(field, forms, "is not a number")
        if self.converts and size is None and value:
            raise self._error(field, forms, f"has a unit that is not known, {unit}")
        if self.converts:
            value = value * (size or 0) + _ZEROS.get(unit, 0)
        return (-value if term.startswith("-") else value) + 0.0

    def flag(self, term: Term, form: Form) -> bool:
        word = self._field(term, (form,)).value.casefold() if isinstance(term, str) else ""
        return word in _YES if word in _YES + _NO else self.number(term, form) != 0

    def _size(self, unit: str) -> float | None:
        size, end = 1.0, 0
        unit = unit.replace(" ", "")
        for found in _FACTOR.finditer(unit):
            count, name = 1.0, found[2]
            if name not in _UNITS:
                count, name = self.project.units.defined.get(name, (1.0, name))
            if found.start() != end or not (name in _UNITS or name in _ZEROS):
                return None
            power = int(found[3] or {"²": 2, "³": 3}.get(found[4], 1)) * (
                -1 if found[1] == "/" else 1
            )
            size, end = size * (count * _UNITS.get(name, 1.0)) ** power, found.end()
        return size if end == len(unit) else None

    def _field(self, name: str, forms: tuple[Form, ...]) -> Question:
        if not (found := question(name, *forms)):
            raise FormatError(f"{forms[0].name} has no field {name}", self._file(forms[0]))
        return found

    def _error(self, field: Question, forms: tuple[Form, ...], cause: str) -> FormatError:
        form = next(form for form in forms if field in form.questions)
        cause = f"{field.name} of {form.name} is {excerpt(field.value)}, which {cause}"
        return FormatError(cause, self._file(form), field.line)

    def _file(self, form: Form) -> Path:
        is_material = form in self.project.materials.values()
        return self.project.file(".lin" if form.over else ".mat" if is_material else ".prb")


def quantity(text: str) -> tuple[float, str] | None:
    """The number that a value begins with, and what follows it."""
    found = _QUANTITY.fullmatch(text.strip())
    return (float(re.sub("[dD]", "e", found[1]).replace(",", ".")), found[2]) if found else None


def is_flag(field: Question) -> bool:
    """Whether it offers only yes and no."""
    words = {choice.casefold() for choice in field.choices}
    return len(words) == 2 and words <= {"0", "1", *_YES, *_NO}


def is_set(field: Question) -> bool:
    """Whether it is neither zero, nor no, nor empty."""
    found = quantity(field.value)
    return found[0] != 0 if found else field.value.casefold() not in ("", *_NO)
