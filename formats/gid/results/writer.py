"""Writing GiD's results format."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from gidcompat.formats.convert.as_mesh_or_results import Data, required_results
from gidcompat.formats.gid.mesh.writer import mesh_blocks, mesh_names
from gidcompat.formats.gid.name_quoting import ENCODING_LINE, plain_number, quoted
from gidcompat.formats.gid.vocabulary import NO_VALUE, built_in
from gidcompat.formats.numeric.format_table import Exact, Fortran, Integers, format_rows
from gidcompat.formats.numeric.rows import first_repeat
from gidcompat.formats.text.atomic_write import Files
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import FormatError
from gidcompat.model.post.post_results import GaussPoints, Range, Result, Results
from gidcompat.model.results.solution import Solution

_ID_WIDTH = 10


def results_files(path: Path, data: Data) -> Files:
    """A solution under a ``.flavia.`` name gets Calsef's result names and columns."""
    calsef = isinstance(data, Solution) and ".flavia." in path.name.lower()
    results = required_results(data, "flavia" if calsef else "post")
    return {path: results_content(results, fortran=calsef)}


def results_content(results: Results, fortran: bool = False) -> Iterator[str | bytes]:
    """A results file with every digit, or in Calsef's seven-digit columns if ``fortran``.

    With nodal results and ASCII names, the first row is on line 5, and five lines separate each
    result's last row from the next one's first: legacy scripts count on both.
    """
    nurbs = any(result.location.startswith("OnNurbs") for result in results)
    yield f"GiD Post Results File {'1.2' if nurbs else '1.0'}\n"
    if not all(name.isascii() for name in result_names(results)):
        yield ENCODING_LINE
    if results.mesh is not None:
        yield from mesh_blocks(results.mesh)
    defined = {points.name: points for points in results.gauss_points}
    yield from map(gauss_block, results.gauss_points)
    yield from (_ranges_block(name, ranges) for name, ranges in results.ranges_tables.items())
    between = ""
    for group, on_group in groupby(results, lambda result: result.group):
        if group:
            yield f"OnGroup {quoted(group)}\n"
        for members in _sharing_rows(list(on_group)):
            yield between + define(members[0], defined) + _heading(members) + "Values\n"
            yield from value_rows(members, fortran)
            yield "End Values\n"
            between = "\n"
        if group:
            yield "End OnGroup\n"


def result_names(results: Results) -> Iterator[str]:
    """All the text that a file of these results has to hold."""
    yield from mesh_names(results.mesh) if results.mesh else ()
    yield from (points.name + points.mesh for points in results.gauss_points)
    for name, ranges in results.ranges_tables.items():
        yield name + "".join(span.name for span in ranges)
    for result in results:
        yield result.name + result.analysis + result.unit + result.group + result.ranges_table
        yield "".join(result.component_names) + "".join(map("".join, result.properties))
        yield result.gauss_points.name + result.gauss_points.mesh if result.gauss_points else ""


def define(result: Result, defined: dict[str, GaussPoints]) -> str:
    """The block that defines a result's Gauss points, unless they are in force already."""
    points = result.gauss_points
    if points is None or points == (defined.get(points.name) or built_in(points.name)):
        return ""
    defined[points.name] = points
    return gauss_block(points)


def gauss_block(points: GaussPoints) -> str:
    if points.element is None:
        raise FormatError(
            "these Gauss points have no element type; convert the results with their mesh"
        )
    element = "Linear" if points.element == "Line" else points.element
    mesh = f" {quoted(points.mesh)}" if points.mesh else ""
    lines = [
        f"GaussPoints {quoted(points.name)} ElemType {element}{mesh}",
        f"Number Of Gauss Points: {points.count}",
    ]
    if points.nodes_included is not None:
        lines.append("Nodes included" if points.nodes_included else "Nodes not included")
    lines.append(f"Natural Coordinates: {'Internal' if points.coordinates is None else 'Given'}")
    lines += [" ".join(map(plain_number, point)) for point in points.coordinates or ()]
    return "\n".join([*lines, "End GaussPoints\n"])


def value_rows(members: Sequence[Result], fortran: bool = False) -> Iterator[str | bytes]:
    """The rows of results that share their ids."""
    first = members[0]
    for result in members:
        _check(result)
    if first.location.startswith("OnNurbs"):
        yield from _nurbs_rows(first)
        return
    shown = first.first_rows if first.gauss_points else None
    ids = Integers(first.ids, _ID_WIDTH if fortran else 0, shown)
    column = Fortran if fortran else Exact
    yield from format_rows(ids, *(column(_marked(result)) for result in members))


def _check(result: Result) -> None:
    if result.values.ndim != 2 or len(result.values) != len(result.ids):
        raise FormatError(f"result {result.name!r} needs one row of values for each of its ids")
    if result.ids.dtype.kind not in "iu":
        raise FormatError(f"result {result.name!r} needs whole numbers as ids")
    if first_repeat(result.ids if result.location == "OnNodes" else result.ids[result.first_rows]):
        raise FormatError(f"result {result.name!r} has a repeated {result.entity}")
    if (result.location == "OnGaussPoints") != (result.gauss_points is not None):
        raise FormatError(
            f"result {result.name!r} needs Gauss points if, and only if, it is OnGaussPoints"
        )
    if result.gauss_points:
        regular = np.arange(len(result.ids)) % result.gauss_points.count == 0
        if len(regular) % result.gauss_points.count or (regular != result.first_rows).any():
            raise FormatError(f"result {result.name!r} needs one row for each Gauss point")


def _marked(result: Result) -> Floats:
    return (
        result.values if result.holes is None else np.where(result.holes, NO_VALUE, result.values)
    )


def _nurbs_rows(result: Result) -> Iterator[str | bytes]:
    starts = np.flatnonzero(result.first_rows)
    for start, values in zip(starts, np.split(result.values, starts[1:]), strict=False):
        yield f"{result.ids[start]}\n"
        yield from (rows.replace(b"nan", b"NR") for rows in format_rows(Exact(values)))


def _sharing_rows(results: list[Result]) -> list[list[Result]]:
    """The results, with the members of each ResultGroup together."""
    bundles: list[list[Result]] = []
    for result in results:
        if result.joined and bundles and _can_join(bundles[-1][0], result):
            bundles[-1].append(result)
        else:
            bundles.append([result])
    return bundles


def _can_join(a: Result, b: Result) -> bool:
    alike = (a.analysis, a.step, _place(a)) == (b.analysis, b.step, _place(b))
    return alike and not a.location.startswith("OnNurbs") and np.array_equal(a.ids, b.ids)


def _place(result: Result) -> str:
    points = result.gauss_points
    return result.location + (f" {quoted(points.name)}" if points else "")


def _heading(members: list[Result]) -> str:
    first = members[0]
    when = f"{quoted(first.analysis)} {plain_number(first.step)}"
    if len(members) == 1:
        return f"Result {quoted(first.name)} {when} {first.type} {_place(first)}\n{_options(first)}"
    return f"ResultGroup {when} {_place(first)}\n" + "".join(
        f"ResultDescription {quoted(member.name)} {_sized_type(member)}\n{_options(member)}"
        for member in members
    )


def _sized_type(result: Result) -> str:
    width = result.values.shape[1]
    return result.type if result.type == "Scalar" and width == 1 else f"{result.type}:{width}"


def _options(result: Result) -> str:
    lines = []
    if result.ranges_table:
        lines.append(f"ResultRangesTable {quoted(result.ranges_table)}\n")
    if result.component_names:
        lines.append(f"ComponentNames {' '.join(map(quoted, result.component_names))}\n")
    if result.unit:
        lines.append(f"Unit {quoted(result.unit)}\n")
    lines += [f"# ResultUserDefined {quoted(k)} {quoted(v)}\n" for k, v in result.properties]
    return "".join(lines)


def _ranges_block(name: str, ranges: Sequence[Range]) -> str:
    lines = [f"ResultRangesTable {quoted(name)}"]
    for span in ranges:
        low, high = ("" if end is None else repr(float(end)) for end in (span.low, span.high))
        lines.append(f"{low} - {high} : {quoted(span.name)}")
    return "\n".join([*lines, "End ResultRangesTable\n"])
