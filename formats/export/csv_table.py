"""Writing results as CSV: a row per step and place, and a column per component."""

import codecs
import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from gidcompat.formats.convert.as_mesh_or_results import Data, mesh_of, required_results
from gidcompat.formats.gid.name_quoting import plain_number
from gidcompat.formats.numeric.format_table import Column, Exact, Integers, format_rows
from gidcompat.formats.text.atomic_write import Files
from gidcompat.model.arrays import positions
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Result, Results

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def csv_files(path: Path, data: Data) -> Files:
    return {path: csv_content(required_results(data), mesh_of(data))}


def csv_content(results: Results, mesh: PostMesh | None = None) -> Iterator[str | bytes]:
    """With a mesh, the rows of nodes have their coordinates too."""
    titles = list(dict.fromkeys(title for result in results for title in _titles(result)))
    grouped = any(result.group for result in results)
    has_points = any(result.location != "OnNodes" for result in results)
    stages = mesh.stages if mesh else {}
    axes = "xyz"[: max((stage.points.shape[1] for stage in stages.values()), default=0)]
    leading = ["analysis", "step", *["group"] * grouped, "location", *["gauss_set"] * has_points]
    header = (
        csv_line([*leading, "id", *["point"] * has_points, *axes, *map(no_formula, titles)]) + "\n"
    )
    tables = _tables(results)
    names = (r.analysis + r.group + _set_name(r) for r, *_ in tables)
    if not (header + "".join(names)).isascii():
        yield codecs.BOM_UTF8  # without it Excel takes the system's code page
    yield header
    for members in tables:
        first = members[0]
        cells = [
            no_formula(first.analysis),
            plain_number(first.step),
            *[no_formula(first.group)] * grouped,
        ]
        prefix = csv_line([*cells, first.entity, *[no_formula(_set_name(first))] * has_points, ""])
        columns = _columns(members, titles, has_points, stages.get(first.group), len(axes))
        yield from format_rows(*columns, prefix=prefix, separator=",")


def _tables(results: Results) -> list[list[Result]]:
    """The results that can share rows: those of one step and place, under different titles."""
    tables: dict[object, list[list[Result]]] = defaultdict(list)
    for result in results:
        key = result.analysis, result.step, result.group, result.location, result.gauss_points
        taken = {title for table in tables[key][-1:] for other in table for title in _titles(other)}
        if not tables[key] or not taken.isdisjoint(_titles(result)):
            tables[key].append([])
        tables[key][-1].append(result)
    return [table for alike in tables.values() for table in alike]


def _columns(
    members: list[Result], titles: list[str], has_points: bool, mesh: PostMesh | None, axes: int
) -> list[Column]:
    ids = np.unique(np.concatenate([result.ids for result in members]))
    most = 1 + max(int(result.point_numbers.max(initial=0)) for result in members)
    keys = [np.searchsorted(ids, result.ids) * most + result.point_numbers for result in members]
    rows = np.unique(np.concatenate(keys))
    row_ids = ids[rows // most]
    values = np.zeros((len(rows), axes + len(titles)))
    shown = np.zeros(values.shape, dtype=bool)
    on_nodes = members[0].location == "OnNodes"
    if mesh and on_nodes:
        nodes = positions(mesh.node_ids, row_ids)
        values[nodes >= 0, :axes], shown[nodes >= 0, :axes] = (
            mesh.xyz[nodes[nodes >= 0], :axes],
            True,
        )
    for result, own in zip(members, keys, strict=True):
        columns = np.array([axes + titles.index(title) for title in _titles(result)])
        cells = np.searchsorted(rows, own)[:, None], columns
        values[cells], shown[cells] = result.values, True if result.holes is None else ~result.holes
    points = Integers(rows % most + 1, shown=np.full(len(rows), not on_nodes))
    return [Integers(row_ids), *[points] * has_points, Exact(values, shown=shown)]


def _titles(result: Result) -> list[str]:
    name, unit = result.name.strip(), f" [{result.unit}]" if result.unit else ""
    if len(result.labels) == 1:
        reserved = ("analysis", "step", "group", "location", "gauss_set", "id", "point", *"xyz")
        return [f"{name}: value" if name + unit in reserved else name + unit]
    return [f"{name}: {label}{unit}" for label in result.labels]


def _set_name(result: Result) -> str:
    return result.gauss_points.name if result.gauss_points else ""


def no_formula(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    text = text.replace("\0", " ")
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def csv_line(cells: Sequence[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue().removesuffix("\r\n")
