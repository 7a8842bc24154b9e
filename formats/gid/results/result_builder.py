"""Make a Result of each block of values, and warn of anything odd in it."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from gidcompat.formats.gid.results import value_rows
from gidcompat.formats.gid.results.headings import Heading, Member
from gidcompat.formats.gid.vocabulary import NO_VALUE, built_in
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.text.decoding import Text
from gidcompat.model.arrays import Bools, Floats, Ints, no_ints
from gidcompat.model.post.post_results import COMPONENTS, GaussPoints, Range, Result

_NO_VALUE_TOLERANCE = 1e-5  # it may have been printed with only six digits


@dataclass
class Collector:
    """The results so far, and the definitions in force."""

    results: list[Result] = field(default_factory=list)
    declared: dict[GaussPoints, None] = field(default_factory=dict)  # an ordered set
    in_force: dict[str, GaussPoints] = field(default_factory=dict)
    tables: dict[str, tuple[Range, ...]] = field(default_factory=dict)
    layouts: dict[object, value_rows.Layout | None] = field(default_factory=dict)
    group: str = ""
    warned: set[tuple[str, str]] = field(default_factory=set)  # to warn once, not per step

    def define(self, points: GaussPoints) -> None:
        self.declared[points] = None
        self.in_force[points.name] = points

    def add(self, heading: Heading, step: float, rows: Rows, offset: int) -> None:
        """Add the results under a heading, which stands at ``offset``."""
        if not math.isfinite(step):
            raise rows.text.error("the step is not a finite number", offset)
        points = self.gauss_points(heading, rows.text, offset)
        layout = self.layouts.get((heading, points))
        if layout is None or (table := layout.table(rows)) is None:
            ids, table = _table(heading, rows, points, offset)
            self.layouts[heading, points] = value_rows.Layout.of(rows, ids, table, points)
        else:
            ids = layout.ids
        self.add_table(heading, step, points, ids, table, rows, offset)

    def add_table(
        self,
        heading: Heading,
        step: float,
        points: GaussPoints | None,
        ids: Ints,
        table: Floats,
        rows: Rows,
        offset: int,
    ) -> None:
        # One pass shows that there is no NaN, infinity or mark for no value.
        ordinary = np.einsum("i,i", rows.values, rows.values) < NO_VALUE**2 / 2
        start = 0
        for member in heading.members:
            values = table[:, start : start + member.width] if member.width else table
            holes = None if ordinary else _mark_missing(values, heading)
            result = Result(
                member.name,
                heading.analysis,
                step,
                member.type,
                ids,
                values,
                member.component_names,
                heading.location,
                points,
                member.unit,
                member.ranges_table,
                self.group,
                member.properties,
                holes,
                joined=start > 0,
            )
            self.results.append(result)
            start += values.shape[1]
            for kind, flaw in self._flaws(result, ordinary):
                if (result.name, kind) not in self.warned:
                    self.warned.add((result.name, kind))
                    rows.text.warn(f"result {result.name.strip()!r} {flaw}", offset)

    def gauss_points(self, heading: Heading, text: Text, offset: int) -> GaussPoints | None:
        """The set in force that a heading names."""
        name = heading.gauss_name
        if heading.location != "OnGaussPoints":
            return None
        if name is None:
            raise text.error("OnGaussPoints needs the name of a Gauss point set", offset)
        alike = (each for own, each in self.in_force.items() if own.casefold() == name.casefold())
        points = self.in_force.get(name) or next(alike, None) or built_in(name)
        if points is None:
            raise text.error(f"the Gauss point set {name!r} is not defined above", offset)
        return points

    def _flaws(self, result: Result, ordinary: bool) -> Iterator[tuple[str, str]]:
        width, legal = result.values.shape[1], COMPONENTS[result.type]
        if width not in legal:
            needs = " or ".join(map(str, legal))
            yield "width", f"has {width} values a row, but a {result.type} needs {needs}"
        if result.ranges_table and result.ranges_table not in self.tables:
            yield "table", f"names the ranges table {result.ranges_table!r}, which is not defined"
        if result.type == "Matrix" and _names_another_order(result):
            names, order = " ".join(result.component_names), " ".join(result.components)
            yield "order", f"names its columns {names}, but GiD takes a Matrix as {order}"
        if not ordinary:
            wrong = ~np.isfinite(result.values) & (True if result.holes is None else ~result.holes)
            if wrong.any():
                first = f"{result.entity} {result.ids[wrong.any(axis=1)][0]}"
                yield "finite", f"has {wrong.sum()} values that are NaN or infinite, from {first}"


def _table(
    heading: Heading, rows: Rows, points: GaussPoints | None, offset: int
) -> tuple[Ints, Floats]:
    stated = _stated_width(heading.members, rows, offset)
    widths = [stated] if stated else COMPONENTS[heading.members[0].type]
    if not len(rows):
        named = len(heading.members[0].component_names)
        return no_ints(), np.empty((0, named if named in widths else min(widths)))
    if points:
        ids, table = value_rows.gauss_rows(rows, widths, points.count)
    elif heading.location == "OnNodes":
        ids, table = value_rows.one_row_each(rows, widths, "node")
    else:
        ids, table = value_rows.nurbs_rows(rows, heading.location)
    if stated and table.shape[1] != stated:
        cause = f"this row has {table.shape[1]} values, but the descriptions above need {stated}"
        raise rows.error(0, cause)
    return ids, table


def _stated_width(members: tuple[Member, ...], rows: Rows, offset: int) -> int:
    widths = [member.width for member in members if member.width is not None]
    if widths and not 0 < min(widths) <= max(widths) <= len(rows.text.content):
        raise rows.text.error("no result can have this number of components", offset)
    return sum(widths)


def _mark_missing(values: Floats, heading: Heading) -> Bools | None:
    """Turn GiD's mark for no value into NaN, and say where it stood."""
    holes = np.abs(values / NO_VALUE - 1) < _NO_VALUE_TOLERANCE
    if heading.location.startswith("OnNurbs"):
        holes |= np.isnan(values)
    values[holes] = np.nan
    return holes if holes.any() else None


def _names_another_order(result: Result) -> bool:
    """Whether the names end in the type's own components, shuffled."""
    endings = [re.sub(r"\W", "", name).lower()[-2:] for name in result.component_names]
    return endings != list(result.components) and sorted(endings) == sorted(result.components)
