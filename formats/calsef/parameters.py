"""What a deck says of the whole model: DIMENSIONS, the Identifier trailer and ADAPTIVITY."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, get_args

from gidcompat.formats.calsef.parsed_sections import Section, Sections
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.adapt_settings import AdaptSettings, Strategy, TriangleKind
from gidcompat.model.analysis_types import Analysis
from gidcompat.model.errors import FormatError
from gidcompat.model.materials import Material

ANALYSES: Mapping[float, Analysis] = {1: "plane_stress", 2: "plane_strain"}
REVOLVED = 3  # an NTIPO that AMG v1.0's trailer cannot hold
COUNTS = {
    "NPNOD": "nodes",
    "NELEM": "elements",
    "NMATS": "materials",
    "NNODE": "nodes per element",
    "NDIME": "dimensions",
    "NCARG": "load cases",
}
DIMENSION_KEYS = (*COUNTS, "NTIPO")
SETTING_KEYS = ("ETA", "STRATEGY", "ELEMENT", "MIN_SIZE", "MAX_SIZE", "ACCURACY")
_CHOICES = {"STRATEGY": get_args(Strategy), "ELEMENT": get_args(TriangleKind)}
_TRAILER_LENGTH = 8


@dataclass(frozen=True)
class Trailer:
    """The eight numbers that a deck prepared for AMG v1.0 ends with."""

    elements: float
    nodes: float
    material: Material
    analysis: Analysis
    degree: int
    rows: Rows


def read_trailer(sections: Sections) -> Trailer | None:
    if not (section := sections.only("Identifier")):
        return None
    rows = section.body[0]
    if len(rows.values) != _TRAILER_LENGTH:
        cause = (
            f"the Identifier trailer has {len(rows.values)} numbers, but needs {_TRAILER_LENGTH}"
        )
        raise rows.error(-1, cause) if len(rows) else sections.text.error(cause, section.start)
    if not all(map(math.isfinite, rows.values)):
        raise rows.error(0, "a value of the Identifier trailer is not a finite number")
    elements, nodes, young, poisson, weight, thickness, analysis, kind = rows.values.tolist()
    if analysis not in ANALYSES:
        raise rows.error(0, _unknown_analysis("the Identifier trailer's analysis", analysis))
    material = Material(young, poisson, thickness, weight)
    return Trailer(elements, nodes, material, ANALYSES[analysis], 1 if kind == 0 else 2, rows)


def stated(sections: Sections, key: str) -> Section | None:
    """The assignment of a key in DIMENSIONS."""
    return dict(_assigned(sections, "DIMENSIONS", DIMENSION_KEYS)).get(key)


def stated_analysis(sections: Sections) -> Analysis | None:
    if (given := stated(sections, "NTIPO")) and given.body[0] == REVOLVED:
        return "axisymmetric"
    if given and given.body[0] not in ANALYSES:
        choices = f"1 (plane stress), 2 (plane strain) or {REVOLVED} (axisymmetric)"
        cause = f"NTIPO must be {choices}, not {_shown(given.body[0])}"
        raise sections.text.error(cause, given.start)
    return ANALYSES[given.body[0]] if given else None


def check_counts(sections: Sections, found: Mapping[str, Collection[int]]) -> None:
    """Refuse a count in DIMENSIONS that is not among those ``found`` for its key."""
    for key, given in _assigned(sections, "DIMENSIONS", DIMENSION_KEYS):
        if key in found and given.body[0] not in found[key]:
            cause = f"{key}= {_shown(given.body[0])}, but there are {min(found[key])} {COUNTS[key]}"
            raise sections.text.error(cause, given.start)


def read_settings(sections: Sections) -> AdaptSettings | None:
    if not (section := sections.only("ADAPTIVITY")):
        return None
    values = {}
    for key, given in _assigned(sections, "ADAPTIVITY", SETTING_KEYS):
        try:
            values[key.lower()] = _setting(key, given.body[0])
        except FormatError as error:
            raise sections.text.error(error.cause, given.start) from None
    settings = AdaptSettings(**values)
    if (settings.min_size or 0) > (settings.max_size or math.inf):
        raise sections.text.error("MIN_SIZE is greater than MAX_SIZE", section.start)
    return settings


def _setting(key: str, value: float | str) -> Any:
    """A size or an accuracy of 0 sets no limit, as in GiD's data window."""
    if key in _CHOICES:
        for choice in _CHOICES[key]:
            if choice.lower() == str(value).lower():
                return choice
        raise FormatError(f"there is no {key} {value!r}{suggestion(str(value), _CHOICES[key])}")
    if key == "ACCURACY" and value == 0:
        return None
    if key in ("ETA", "ACCURACY") and not (isinstance(value, float) and 0 < value < 100):
        raise FormatError(f"{key} is a percentage between 0 and 100, not {_shown(value)}")
    if not (isinstance(value, float) and 0 <= value < math.inf):
        raise FormatError(f"{key} must be a length, not {_shown(value)}")
    return value or None


def _assigned(
    sections: Sections, name: str, keys: Collection[str]
) -> Iterator[tuple[str, Section]]:
    if section := sections.only(name):
        for given in section.body:
            if given.name not in keys:
                cause = f"{name} has no key {given.name}{suggestion(given.name, keys)}"
                raise sections.text.error(cause, given.start)
            sections.inside(section).only(given.name)
            yield given.name, given


def _unknown_analysis(what: str, value: float | str) -> str:
    return f"{what} must be 1 (plane stress) or 2 (plane strain), not {_shown(value)}"


def _shown(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"
