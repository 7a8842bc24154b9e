"""Comparing two sets of results by id and component."""

from dataclasses import replace

import numpy as np

from gidcompat.compare.pair_results import pairs
from gidcompat.compare.tolerance import Comparison
from gidcompat.formats.calsef.solution_results import MATERIAL
from gidcompat.formats.gid.name_quoting import plain_number
from gidcompat.formats.gid.results.gauss_positions import natural_coordinates
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.post.post_results import GaussPoints, Result, Results

_PLACE_TOLERANCE = 1e-3  # in natural coordinates, which are often given to few digits
# Components that a plane result omits, and that count as zero against a 3D one.
_OUT_OF_PLANE = {part + end for part in ("z", "zz", "yz", "xz") for end in ("", "_re", "_im")}


def compare_results(
    first: Results, second: Results, comparison: Comparison, any_analysis: bool
) -> None:
    # A file that gives only the mean on an interface, as earlier ones do, lacks nothing.
    by_material = all(any(map(_is_by_material, side)) for side in (first, second))
    for a, b in pairs(first, second, any_analysis):
        if a and b:
            _compare(_without_holes(a), _without_holes(b), comparison)
        elif (alone := a or b) and (by_material or not _is_by_material(alone)):
            comparison.only_in(int(alone is b), _title(alone))


def _is_by_material(result: Result) -> bool:
    return MATERIAL in dict(result.properties) and " in " in result.name


def _without_holes(result: Result) -> Result:
    """Drop the nodes and elements whose values are all marked as absent."""
    if result.holes is None:
        return result
    kept = np.isin(result.ids, result.ids[~result.holes.all(axis=1)])
    return replace(result, ids=result.ids[kept], values=result.values[kept], holes=None)


def _title(result: Result) -> str:
    step = plain_number(result.step)
    return f"result {result.name.strip()!r} ({result.analysis.strip()}, step {step})"


def _compare(a: Result, b: Result, comparison: Comparison) -> None:
    title = _title(a)
    if a.unit and b.unit and a.unit != b.unit:
        comparison.unlike(f"{title}, unit", a.unit, b.unit)
    if a.labels != b.labels and sorted(a.labels) == sorted(b.labels) and a.type == b.type:
        comparison.unlike(f"{title}, order of components", " ".join(a.labels), " ".join(b.labels))
    within = _point_order(a.gauss_points, b.gauss_points)
    if within is None:
        comparison.unlike(
            f"{title}, Gauss points", _places(a.gauss_points), _places(b.gauss_points)
        )
        return
    components = _shared_components(a, b)
    if components is None:
        comparison.unlike(
            f"{title}, type", *(f"{r.type} ({' '.join(r.components)})" for r in (a, b))
        )
        return
    rows, partners = comparison.shared(f"{title}, ", a.entity, a.ids, b.ids)
    points = a.point_numbers[rows]
    if a.gauss_points:
        partners = partners - points + within[points]

    def place(row: int, column: int) -> tuple[str, int]:
        point = f", point {points[row] + 1}" if a.point_numbers.any() else ""
        component = f", {components[column]}" if len(components) > 1 else ""
        return f"{title}, {a.entity} {a.ids[rows[row]]}{point}{component}", int(a.ids[rows[row]])

    comparison.measure(_columns(a, components)[rows], _columns(b, components)[partners], place)


def _shared_components(a: Result, b: Result) -> list[str] | None:
    """All the components of either; None if the two are different kinds of quantity."""
    own, other = set(a.components), set(b.components)
    if not (len(a.ids) and len(b.ids)):
        return list(a.components)
    if (own ^ other) - _OUT_OF_PLANE - {"modulus"} or ("1" in own and a.type != b.type):
        return None
    return list(dict.fromkeys([*a.components, *b.components]))


def _columns(result: Result, components: list[str]) -> Floats:
    """The values by component name, so that xx yy xy zz lines up with xx yy zz xy yz xz."""
    own = dict(zip(result.components, result.values.T, strict=True))
    zero = np.where(np.isnan(result.values).all(axis=1), np.nan, 0.0)
    if "modulus" in components:
        own.setdefault("modulus", np.hypot.reduce(result.values, axis=1))
    return np.column_stack([own.get(part, zero) for part in components])


def _point_order(a: GaussPoints | None, b: GaussPoints | None) -> Ints | None:
    """For each of a's points, which of b's is at its place; None if the sets differ."""
    if a is None or b is None:
        return np.zeros(1, np.int64)
    if a.count != b.count or (a.element and b.element and a.element != b.element):
        return None
    if a.element == b.element == "Line" and bool(a.nodes_included) != bool(b.nodes_included):
        return None
    own, other = natural_coordinates(a), natural_coordinates(b)
    if a.coordinates == b.coordinates or (a.count == 1 and (own is None or other is None)):
        return np.arange(a.count)
    if own is None or other is None:
        return None
    order = np.empty(a.count, np.int64)
    order[_by_place(own)] = _by_place(other)
    return order if np.abs(own - other[order]).max() <= _PLACE_TOLERANCE else None


def _by_place(points: Floats) -> Ints:
    return np.lexsort(points.round(2).T)


def _places(points: GaussPoints | None) -> str:
    if points is None:
        return "none"
    where = "placed by GiD" if points.coordinates is None else f"from {points.coordinates[0]}"
    return f"{points.count} in each {points.element or 'element'}, {where}"
