"""Writing the formats of GiD before 6.1."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from gidcompat.formats.convert.as_mesh_or_results import Data, required_mesh, required_results
from gidcompat.formats.gid.mesh.writer import element_rows
from gidcompat.formats.gid.name_quoting import old_names, plain_number, quoted
from gidcompat.formats.gid.results.writer import define, value_rows
from gidcompat.formats.gid.vocabulary import (
    OLD_ANALYSES,
    OLD_NAME_WIDTH,
    OLD_PLANE_CODES,
    OLD_SPACE_CODES,
    OLD_TYPES,
)
from gidcompat.formats.numeric.format_table import Exact, Integers, format_rows
from gidcompat.formats.text.atomic_write import Files
from gidcompat.model.errors import FormatError, warn
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import GaussPoints, Result, Results

_LOAD_ANALYSIS, _USER_ANALYSIS = 2, 4
_DATA_TYPES = {kind: code for code, kind in OLD_TYPES.items()}
_LOAD_TYPES = {name: code for code, name in OLD_ANALYSES.items()}


def old_results_files(path: Path, data: Data) -> Files:
    return {path: old_results_content(required_results(data))}


def old_mesh_files(path: Path, data: Data) -> Files:
    return {path: old_mesh_content(required_mesh(data))}


def old_results_content(results: Results) -> Iterator[str | bytes]:
    kept = [result for result in results if _fits(result)]
    if not kept:
        raise FormatError("there is no result that the old format can hold")
    names = old_names(result.name for result in kept)
    for name, short in names.items():
        if short != name.strip():
            warn(f"the old format cannot hold the name {name!r}; it becomes {short!r}")
    analyses = _analyses([result.analysis for result in kept])
    labels = {r.component_names: _component_lines(r.component_names) for r in kept}
    defined: dict[str, GaussPoints] = {}
    for result in kept:
        points, place = result.gauss_points, ""
        if points and points.element is None:
            yield _unnamed_points(points)
            result = replace(result, ids=(result.ids - 1) * points.count + result.point_numbers + 1)
            result = replace(result, gauss_points=None, location="OnNodes")
        elif points:
            yield define(result, defined)
            place = f" {quoted(points.name)}"
        when = analyses[result.analysis].replace("%", plain_number(result.step), 1)
        codes = (
            f"{_DATA_TYPES[result.type]} {2 if points else 1} {int(bool(result.component_names))}"
        )
        yield f"{names[result.name]:{OLD_NAME_WIDTH}} {when} {codes}{place}\n"
        yield labels[result.component_names]
        yield from value_rows([result])


def old_mesh_content(mesh: PostMesh) -> Iterator[str | bytes]:
    if len(mesh.stages) > 1:
        raise FormatError("the old mesh format has no groups; write a .post.msh file")
    (mesh,) = mesh.stages.values()
    blocks = [block for block in mesh.blocks if len(block)]
    kinds = {(block.type, block.nodes.shape[1]) for block in blocks}
    named = " and ".join(dict.fromkeys(block.kind for block in blocks)) or "no elements"
    if len(kinds) != 1:
        raise FormatError(f"the old mesh format holds one type of element, but this has {named}")
    (kind,) = kinds
    plane = kind in OLD_PLANE_CODES.values() and not mesh.xyz[:, 2].any()
    codes = {known: code for code, known in (OLD_PLANE_CODES if plane else OLD_SPACE_CODES).items()}
    if kind not in codes:
        raise FormatError(f"the old mesh format has no {named} elements in three dimensions")
    ids = np.concatenate([block.ids for block in blocks])
    if len(np.unique(ids)) < len(ids):
        raise FormatError("the old mesh format has one list of elements, but these ids repeat")
    yield "Mesh written by gidcompat\n" + "-\n" * 4 + "Elements, nodes, element type\n"
    yield f"{len(ids)} {mesh.node_count} {codes[kind]}\nCoordinates\n"
    yield from format_rows(
        Integers(mesh.node_ids), Exact(mesh.points[:, :2] if plane else mesh.xyz)
    )
    yield "Connectivities\n"
    with_materials = any(block.materials is not None for block in blocks)
    for block in blocks:
        if with_materials and block.materials is None:
            block = replace(block, materials=np.zeros_like(block.ids))
        yield from element_rows(block, mesh)


def _fits(result: Result) -> bool:
    kind = result.location if result.location.startswith("OnNurbs") else result.type
    if kind in _DATA_TYPES and len(result.ids):
        return True
    what = kind if len(result.ids) else "empty"
    warn(f"the old format has no {what} results: {result.name!r} is left out")
    return False


def _analyses(names: list[str]) -> dict[str, str]:
    """Per analysis, the load type and description, with % where the step goes."""
    distinct = list(dict.fromkeys(names))
    fields = {}
    for number, name in enumerate(distinct, 1):
        if name in _LOAD_TYPES and _LOAD_TYPES[name] != _USER_ANALYSIS:
            fields[name], kept = f"{_LOAD_TYPES[name]} %", name
        elif len(distinct) == 1:  # the one load type that is attested
            fields[name], kept = f"{_LOAD_ANALYSIS} %", OLD_ANALYSES[_LOAD_ANALYSIS]
        else:
            plain = re.fullmatch(r"[^\W\d][\w.-]*", name)
            kept = name if plain else re.sub(r"\W", "_", f"A{number}_{name}")
            fields[name] = f"{_USER_ANALYSIS} % {kept}"
        if kept != name:
            warn(f"the old format cannot hold the analysis name {name!r}; it becomes {kept!r}")
    return fields


def _component_lines(names: tuple[str, ...]) -> str:
    words = [re.sub(r"""^[#"'{]|[\s\0\x1a]""", "_", name) or "_" for name in names]
    if words != list(names):
        warn(f"component names have no blanks in the old format; these become {' '.join(words)}")
    return "".join(f"{word}\n" for word in words)


def _unnamed_points(points: GaussPoints) -> str:
    given = points.coordinates or ()
    rows = (f"{n} {' '.join(map(plain_number, point))}\n" for n, point in enumerate(given, 1))
    return (
        f"{'GAUSS_POINTS':{OLD_NAME_WIDTH}} 0 {points.count} {int(not given)} 2 0\n{''.join(rows)}"
    )
