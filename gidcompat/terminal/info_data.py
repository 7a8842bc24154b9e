"""The facts about a file that ``info`` prints, as plain data."""

from collections import Counter, defaultdict
from typing import Any, TypeAlias

import numpy as np

from gidcompat.api import as_model
from gidcompat.formats.convert.as_mesh_or_results import Data, mesh_of, model_of, results_of
from gidcompat.formats.convert.time_steps import rows_in
from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project_meaning.project_reading import ProjectReading
from gidcompat.gid_project.understand import table_for
from gidcompat.model.errors import GidCompatError
from gidcompat.model.geometry import Geometry
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.post.post_results import Result, Results
from gidcompat.model.problem import Problem
from gidcompat.model.results.size_field import SizeField
from gidcompat.model.results.solution import Solution
from gidcompat.project.open_file import Opened, meshed
from gidcompat.project.open_project import Project
from gidcompat.terminal.info_mesh import mesh_facts
from gidcompat.terminal.info_project import project_facts

Facts: TypeAlias = dict[str, Any]


def describe(opened: Opened) -> Facts:
    facts: Facts = {"file": str(opened.path), "format": opened.format}
    if opened.gid:
        return facts | _project(opened.gid)
    if isinstance(opened.data, Model) and (gid := Project(opened.path, opened.data).gid_beside):
        facts["project"] = project_facts(gid)
    domain = opened.data.domain if isinstance(opened.data, Problem) else opened.data
    if isinstance(domain, Geometry):
        facts["geometry"] = _geometry(domain)
    if isinstance(domain, Geometry | Mesh) and domain.sets:
        facts["sets"] = list(domain.sets)
    data = meshed(opened.data)
    if isinstance(data, Model | Solution):
        facts |= _model(model_of(data))
    if opened.mesh_path:
        facts["mesh_file"] = str(opened.mesh_path)
    if mesh := mesh_of(data):
        facts |= mesh_facts(mesh)
    return facts | _values(data)


def _project(gid: GidProject) -> Facts:
    """Its own words; what they mean, if a table says so; and its own mesh."""
    facts: Facts = {"project": project_facts(gid)}
    try:
        table, gap = table_for(gid)
        if table:
            facts |= _model(as_model(ProjectReading(gid, table).problem))
    except GidCompatError as error:
        gap = error.cause
    facts["project"]["not_understood"] = gap or None
    return facts | (mesh_facts(gid.mesh) if gid.mesh else {})


def _geometry(geometry: Geometry) -> Facts:
    shapes = Counter(type(curve.shape).__name__.lower() for curve in geometry.curves)
    regions = len(geometry.materials)
    return {"points": len(geometry.points), "curves": dict(shapes), "regions": regions}


def _model(model: Model) -> Facts:
    facts: Facts = {
        "title": model.title,
        "analysis": model.analysis,
        "materials": [_material(material) for material in model.materials],
    }
    if model.foreign:
        return facts | {"foreign_lines": [section.line for section in model.foreign]}
    return facts | {
        "restrained_nodes": len(model.restraints.nodes) if model.restraints else 0,
        "springs": len(model.springs.nodes) if model.springs else 0,
        "side_springs": len(model.side_springs.sides) if model.side_springs else 0,
        "load_cases": [
            {
                "title": case.title,
                "point_loads": len(case.point_loads.nodes) if case.point_loads else 0,
                "side_loads": len(case.side_loads.sides) if case.side_loads else 0,
                "body_loads": len(case.body_loads),
                "self_weight": bool(case.self_weight),
                "temperatures": len(case.temperatures),
                "factors": dict(case.factors),
            }
            for case in model.load_cases
        ],
    }


def _material(material: Material | Conductor) -> Facts:
    optional = ("name", "expansion", "shear_modulus", "angle")
    given = vars(material).items()
    return {key: _constant(value) for key, value in given if value or key not in optional}


def _constant(value: object) -> object:
    if isinstance(value, tuple | list):
        return list(map(_constant, value))
    return "varies" if callable(value) else value


def _values(data: Data) -> Facts:
    if isinstance(data, SizeField):
        extremes = {"min": float(data.sizes.min()), "max": float(data.sizes.max())}
        return {"desired_sizes": {"on": "nodes" if data.on_nodes else "elements", **extremes}}
    results = results_of(data)
    return {} if results is None else _results(results)


def _results(results: Results) -> Facts:
    series: dict[object, list[Result]] = defaultdict(list)
    for r in results:
        series[r.name, r.analysis, r.type, r.location, r.gauss_points, r.components].append(r)
    stages = results.mesh.stages if results.mesh else {}
    for first, *_ in series.values():
        if first.group in stages and first.location in ("OnNodes", "OnGaussPoints"):
            rows_in(stages[first.group], first)  # warns of ids that the mesh does not have
    return {
        "steps": [{"analysis": analysis, "step": step} for analysis, step in results.steps],
        "gauss_points": [
            {"name": points.name, "element": points.element, "count": points.count}
            for points in results.gauss_points
        ],
        "ranges_tables": list(results.ranges_tables),
        "results": [_series(alike) for alike in series.values()],
    }


def _series(results: list[Result]) -> Facts:
    """One result's extremes over all its steps."""
    first = results[0]
    finite = [np.where(np.isfinite(result.values), result.values, np.nan) for result in results]
    lows = np.fmin.reduce([np.fmin.reduce(values, initial=np.nan) for values in finite])
    highs = np.fmax.reduce([np.fmax.reduce(values, initial=np.nan) for values in finite])
    return {
        "name": first.name.strip(),
        "analysis": first.analysis,
        "type": first.type,
        "location": first.location,
        "gauss_points": first.gauss_points.name if first.gauss_points else None,
        "unit": first.unit,
        "steps": len({result.step for result in results}),
        "rows": max(len(result.ids) for result in results),
        "not_finite": sum(int(np.isnan(values).sum()) for values in finite),
        "components": [
            {"name": label, "min": low, "max": high}
            for label, low, high in zip(first.labels, lows.tolist(), highs.tolist(), strict=True)
        ],
    }
