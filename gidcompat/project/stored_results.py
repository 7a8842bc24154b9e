"""A model's displacements, from results that were written earlier."""

import re
from pathlib import Path

import numpy as np

from gidcompat.formats import read_and_write
from gidcompat.formats.convert.as_mesh_or_results import Data, mesh_of, results_of
from gidcompat.formats.gid.companion_files import existing, mesh_name
from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.arrays import Floats, positions
from gidcompat.model.errors import FormatError
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Result, Results
from gidcompat.project.find_files import format_of

# By an analysis's word for its unknown: the result's type in GiD, and the names that it goes by.
_UNKNOWNS = {
    "value": ("Scalar", r"(?i)\s*(?:value|temperatur[ae]s?)\s*$"),
    "displacement": ("Vector", r"(?i).*\b(?:d[ie]sp|despl)"),
}
# Rounding of coordinates: absolute for a deck's five decimals, relative for a mesh's six digits.
_DECIMALS, _DIGITS = 1e-5, 1e-5


def stored_displacements(data: Data, path: Path, model: Model) -> Floats:
    """(cases, nodes, c) from what ``path`` holds, a case per step. Another mesh's are refused."""
    steps = _displacement_steps(results_of(data) or Results(), model.analysis_type, path)
    values = np.stack([_by_node(result, model, path) for result in steps])
    if other := mesh_of(data) or _mesh_beside(path):
        _check_coordinates(other, model.mesh, path)
    return values


def _displacement_steps(results: Results, analysis: AnalysisType, path: Path) -> list[Result]:
    """The results with the usual name, in English or Spanish; or else the only vector."""
    nodal = [result for result in results if result.location == "OnNodes"]
    kind, pattern = _UNKNOWNS[analysis.unknown_word]
    named = [result for result in nodal if re.match(pattern, result.name)]
    steps = [result for result in named if result.type == kind] or named
    steps = steps or [result for result in nodal if result.type == kind]
    if (
        len({result.name for result in steps}) != 1
        or steps[0].values.shape[1] < analysis.components
    ):
        names = ", ".join(dict.fromkeys(repr(result.name.strip()) for result in results))
        cause = f"cannot tell the nodal {analysis.unknown_word}s among: {names or 'no results'}"
        raise FormatError(cause, path)
    return steps


def _by_node(result: Result, model: Model, path: Path) -> Floats:
    mesh, rows = model.mesh, positions(result.ids, model.mesh.node_ids)
    missing = np.zeros(mesh.node_count, dtype=bool)  # only the elements' nodes need a value
    for block in mesh.blocks:
        missing[block.nodes] = True
    missing &= rows < 0
    if missing.any() or (rows >= 0).sum() != len(result.ids):
        detail = f"they have {len(result.ids)} nodes and the model has {mesh.node_count}"
        if len(result.ids) == mesh.node_count:
            detail = f"they lack node {mesh.node_ids[rows.argmin()]}"
        raise _other_mesh(detail, path)
    values = np.where(rows[:, None] < 0, 0.0, result.values[rows, : model.components])
    if not (finite := np.isfinite(values).all(axis=1)).all():
        node = mesh.node_ids[finite.argmin()]
        raise FormatError(f"{result.name.strip()} at node {node} is not a finite number", path)
    return values


def _mesh_beside(results: Path) -> PostMesh | None:
    path = existing(mesh_name(results))
    return mesh_of(read_and_write.read(path)) if path and format_of(path) == "gid-mesh" else None


def _check_coordinates(other: PostMesh, mesh: Mesh, path: Path) -> None:
    rows = positions(other.node_ids, mesh.node_ids)
    shared = np.flatnonzero(rows >= 0)
    gaps = np.abs(other.points[rows[shared], :2] - mesh.points[shared]).max(axis=1)
    allowed = _DIGITS * np.abs(mesh.points).max()
    if (mesh.points == mesh.points.round(5)).all():
        allowed += _DECIMALS
    if (gaps > allowed).any():
        node, name = mesh.node_ids[shared[gaps.argmax()]], Path(other.path or path).name
        raise _other_mesh(f"node {node} lies elsewhere in {name}", path)


def _other_mesh(detail: str, path: Path) -> FormatError:
    return FormatError(f"these results belong to another mesh: {detail}", path)
