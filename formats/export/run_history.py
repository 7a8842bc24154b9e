"""The history of an adaptive run: history.json for people and scripts, history.npz for meshes."""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from gidcompat.formats.export.answer_records import answer_records, envelope_records, read_answers
from gidcompat.formats.text.atomic_write import Content
from gidcompat.formats.text.decoding import read_text
from gidcompat.model.arrays import extents
from gidcompat.model.curves.curve_shapes import Arc, Line, Nurbs, Shape, Spline
from gidcompat.model.errors import FormatError
from gidcompat.model.mesh import Mesh
from gidcompat.model.results.adaptation import Adaptation, Cycle, Reading, Singularity
from gidcompat.model.results.answer_places import case_names
from gidcompat.model.results.size_field import SizeField
from gidcompat.model.results.solution import Solution

FORMAT, VERSION = "gidcompat history", 1
SUMMARY, MESHES = "history.json", "history.npz"


def describe(run: Adaptation) -> dict[str, Any]:
    """The run as JSON data, without its meshes and geometry."""
    return {
        **answer_records(run.answers, run.local_peaks),
        **envelope_records(run.answers, run.solution.model),
        "converged": run.converged,
        "reason": run.reason,
        "accuracy": run.accuracy,
        "eta": float(run.eta),
        "strategy": run.strategy,
        "local_limit": run.local_limit,
        "best_cycle": run.best.number,
        "cycles": [_describe_cycle(cycle) for cycle in run.cycles],
        "singularities": [asdict(point) for point in run.singularities],
        "notes": list(run.notes),
        "doubts": list(run.doubts),
        "provisos": list(run.provisos),
        "verdict": run.verdict,
    }


def history_files(run: Adaptation, folder: Path, name: str) -> dict[Path, Content]:
    """The two files, for a run whose results are stored as ``name``."""
    curves = [{"shape": type(shape).__name__.lower(), **asdict(shape)} for shape in run.curves]
    summary = {
        "format": FORMAT,
        "version": VERSION,
        "name": name,
        **describe(run),
        "curves": curves,
    }
    arrays: dict[str, Any] = {}
    for cycle in run.cycles:
        mesh, number = cycle.mesh, cycle.number
        arrays[f"points_{number}"] = mesh.points
        arrays[f"materials_{number}"] = mesh.materials.astype(np.int32)
        arrays[f"refinement_{number}"] = cycle.refinement
        for index, block in enumerate(mesh.blocks):
            arrays[f"elements_{number}_{index}"] = block.nodes.astype(np.int32)
    archive = io.BytesIO()
    np.savez(archive, **arrays)
    text = json.dumps(summary, indent=2, default=lambda array: array.tolist()) + "\n"
    return {folder / SUMMARY: [text], folder / MESHES: archive.getvalue()}


def read_summary(folder: Path) -> dict[str, Any]:
    """The content of a folder's history.json."""
    path = folder / SUMMARY
    if not path.is_file():
        raise FormatError(f"is not the folder of an adaptive run: it has no {SUMMARY}", folder)
    try:
        summary = json.loads(read_text(path).content)
    except json.JSONDecodeError as error:
        raise FormatError(f"is damaged: {error.msg}", path, error.lineno) from None
    if not isinstance(summary, dict) or summary.get("format") != FORMAT:
        raise FormatError("is not the history of an adaptive run", path)
    if summary.get("version") != VERSION:
        raise FormatError(f"has version {summary.get('version')}: upgrade gidcompat", path)
    name = summary.get("name")
    if not isinstance(name, str) or Path(name).name != name:
        raise FormatError("is damaged: it does not name the run's results", path)
    return summary


def read_history(folder: Path, solution: Solution, sizes: SizeField) -> Adaptation:
    """The run stored in a folder, given the results that are stored beside its history."""
    summary = read_summary(folder)
    try:
        with (folder / MESHES).open("rb") as stream, np.load(stream) as arrays:
            cycles = [_cycle(n, entry, arrays) for n, entry in enumerate(summary["cycles"])]
        number, mesh = summary["best_cycle"], solution.model.mesh
        if not (_same_mesh(cycles[number].mesh, mesh) and _same_mesh(sizes.mesh, mesh)):
            raise FormatError("the results here are not those of its history", folder)
        cycles[number] = replace(cycles[number], mesh=mesh)
        answers, local_peaks = (read_answers(summary, key) for key in ("answers", "local_peaks"))
        if {each.case for each in answers + local_peaks} - {*case_names(solution.model)}:
            raise FormatError("the results here are not those of its history", folder)
        return Adaptation(
            float(summary["eta"]),
            summary["strategy"],
            tuple(cycles),
            cycles[number],
            solution,
            sizes,
            tuple(Singularity(**point) for point in summary["singularities"]),
            bool(summary["converged"]),
            str(summary["reason"]),
            tuple(map(_shape, summary["curves"])),
            tuple(map(str, summary["notes"])),
            summary["local_limit"],
            _optional(summary.get("accuracy")),
            answers,
            local_peaks,
            tuple(map(str, summary.get("doubts", ()))),
            tuple(map(str, summary.get("provisos", ()))),
        )
    except (LookupError, TypeError, ValueError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise FormatError(f"its history is damaged ({error})", folder) from None


def _same_mesh(one: Mesh, other: Mesh) -> bool:
    """Whether they have the same elements in the same places, however their nodes are numbered."""
    first, second = (
        np.concatenate([mesh.points[block.corners].mean(axis=1) for block in mesh.blocks])
        for mesh in (one, other)
    )
    near = 1e-6 * extents(one.points).max()
    return first.shape == second.shape and np.allclose(first, second, rtol=0, atol=near)


def _describe_cycle(cycle: Cycle) -> dict[str, Any]:
    return {
        "elements": cycle.elements,
        "nodes": cycle.nodes,
        "xi_g": cycle.xi_g,
        "error_percent": cycle.error_percent,
        "max_refinement": float(cycle.refinement.max()),
        "max_distortion": cycle.max_distortion,
        "min_size": cycle.size_range[0],
        "max_size": cycle.size_range[1],
        "widest_bar": cycle.widest_bar,
        "probes": {
            name: {"displacements": at.displacements.tolist(), "stresses": at.stresses.tolist()}
            for name, at in cycle.probes.items()
        },
    }


def _cycle(number: int, entry: Mapping[str, Any], arrays: Mapping[str, Any]) -> Cycle:
    blocks = [arrays[key] for key in arrays if key.startswith(f"elements_{number}_")]
    points, materials = arrays[f"points_{number}"], arrays[f"materials_{number}"]
    return Cycle(
        number,
        Mesh.from_arrays(points, *blocks, materials=materials),
        float(entry["xi_g"]),
        float(entry["error_percent"]),
        arrays[f"refinement_{number}"],
        float(entry["max_distortion"]),
        {
            name: Reading(np.array(at["displacements"], float), np.array(at["stresses"], float))
            for name, at in dict(entry["probes"]).items()
        },
        _optional(entry.get("widest_bar")),
    )


def _optional(number: Any) -> float | None:
    return None if number is None else float(number)


def _shape(entry: Mapping[str, Any]) -> Shape:
    kind = {"line": Line, "arc": Arc, "spline": Spline, "nurbs": Nurbs}[entry["shape"]]
    fields: dict[str, Any] = {key: value for key, value in entry.items() if key != "shape"}
    for key, value in fields.items():
        if isinstance(value, list):
            is_array = kind in (Spline, Nurbs) and key != "span"
            fields[key] = np.array(value) if is_array else tuple(value)
    shape: Shape = kind(**fields)
    return shape
