"""A placed condition as tables of a problem file."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from gidcompat.formats.gid.project_meaning.place_conditions import LinearField, PlacedCondition
from gidcompat.formats.problem.geometry_writer import curve_name, point_name, region_name, toml
from gidcompat.model.arrays import Floats
from gidcompat.model.geometry import VOID, Geometry, Part
from gidcompat.model.loading.spatial_fields import Field
from gidcompat.model.problem import Load, Spring, Support

_DIGITS = 14  # enough, and it hides the rounding of a product with the thickness


def place_names(part: Part) -> list[str]:
    return [
        *map(point_name, part.points),
        *map(curve_name, part.curves),
        *map(region_name, part.regions),
    ]


def condition_tables(
    placed: PlacedCondition,
    part: Part,
    geometry: Geometry,
    thickness: Floats,
    case: str | None,
    is_revolved: bool,
) -> Iterator[str]:
    """``thickness`` is that of each material."""
    condition = placed.condition
    is_stress = isinstance(condition, Load) and (
        placed.rule.local or placed.rule.per == "area" or is_revolved
    )
    groups: dict[tuple[float, float], list[str]] = defaultdict(list)
    if is_stress and part.curves:
        for index in part.curves:
            groups[_stress_factors(placed, part, geometry, index, thickness)].append(
                curve_name(index)
            )
    else:
        groups[1.0, 1.0] = place_names(part)
    for factors, names in groups.items():
        table, values = _table(condition, part, factors, is_stress)
        values |= {"case": case} if case and table == "loads" else {}
        yield from (f"[[{table}]]", f"on = {toml(names)}")
        yield from (f"{key} = {toml(value)}" for key, value in values.items())


def _stress_factors(
    placed: PlacedCondition, part: Part, geometry: Geometry, index: int, thickness: Floats
) -> tuple[float, float]:
    """A problem file's local axes follow each curve as it is drawn."""
    curve = geometry.curves[index]
    sides = (curve.left, curve.right)
    per_area = 1 / float(
        thickness[
            geometry.materials[max(sides) if VOID in sides else sides[index in part.backward]]
        ]
    )
    sense = -1 if placed.rule.local and index in part.backward else 1
    return per_area * (1 if VOID in sides else sense), per_area * sense


def _table(
    condition: Support | Spring | Load, part: Part, factors: tuple[float, float], is_stress: bool
) -> tuple[str, dict[str, Any]]:
    if isinstance(condition, Support):
        if len(condition.values) == 1:
            return "values", {"u": condition.values[0]}
        held = {
            key: v for key, v in zip(("ux", "uy"), condition.values, strict=True) if v is not None
        }
        return "supports", held | ({"angle": condition.angle} if condition.angle else {})
    if isinstance(condition, Spring):
        if len(condition.stiffness) == 1:
            return "fluxes", {"alpha": _value(condition.stiffness[0], -1)}
        return "springs", {"stiffness": [_value(each, 1) for each in condition.stiffness]}
    values = [_value(each, factor) for each, factor in zip(condition.values, factors, strict=False)]
    if len(values) == 1:
        return ("fluxes", {"beta": values[0]}) if part.curves else ("sources", {"f": values[0]})
    if condition.axes != "global":
        return "loads", {key: v for key, v in zip(("pressure", "shear"), values, strict=True) if v}
    on_curves = "traction" if is_stress else "line_load"
    return "loads", {on_curves if part.curves else "force" if part.points else "body_force": values}


def _value(field: Field, factor: float) -> float | str:
    if isinstance(field, LinearField):
        constant, dx, dy = (_value(each, factor) for each in (field.at_origin, *field.slopes))
        return f"{constant} + ({dx}) * x + ({dy}) * y"
    assert not callable(field)
    return float(f"{field * factor + 0.0:.{_DIGITS}g}")
