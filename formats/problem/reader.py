"""Read a problem file: a body, its materials and its conditions, in TOML."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import get_args

import numpy as np

from gidcompat.formats.convert.named_sets import NamedSets
from gidcompat.formats.gid.companion_files import existing
from gidcompat.formats.problem.combinations import add_combinations
from gidcompat.formats.problem.conditions import (
    ELASTIC_TABLES,
    SCALAR_TABLES,
    ElasticReader,
    conditioned_names,
    read_scalar_conditions,
)
from gidcompat.formats.problem.drawn_body import read_drawing
from gidcompat.formats.problem.imported_body import read_imported
from gidcompat.formats.problem.materials import Materials
from gidcompat.formats.problem.mesh_file import implied_supports
from gidcompat.formats.problem.points_and_curves import Points
from gidcompat.formats.problem.probes import check_probes, read_probes
from gidcompat.formats.problem.sections import read_sections
from gidcompat.formats.problem.toml_document import load_toml
from gidcompat.formats.problem.toml_entry import TOP_KEYS, Entry
from gidcompat.model.adapt_settings import AdaptSettings, Strategy, TriangleKind
from gidcompat.model.analysis_types import ANALYSIS_TYPES, AXISYMMETRIC_SCALAR, SCALAR, AnalysisType
from gidcompat.model.arrays import extents
from gidcompat.model.errors import StrPath
from gidcompat.model.geometry import Geometry
from gidcompat.model.loading.spatial_fields import Field
from gidcompat.model.mesh import Mesh
from gidcompat.model.problem import Problem

_BODY = ("points", "curves", "regions")
_TABLES = ("parameters", "material", "materials", *_BODY, "probes", "sections", "exact", "adapt")


def read_problem(path: StrPath) -> Problem:
    """The problem that a TOML file describes."""
    return _problem(load_toml(Path(path)))


def _heat_problem(entry: Entry, body: AnalysisType, known: dict[Path, Problem]) -> Problem:
    """The file from which a ``body`` takes its temperature. Each is read, and so solved, once."""
    named = entry.document.path.parent / entry.text().replace("\\", "/")
    if (path := existing(named)) is None:
        raise entry.error(f"names {str(named)!r}, which is not a file")
    if path not in known:
        wanted = AXISYMMETRIC_SCALAR if body.is_revolved else SCALAR
        if path.suffix.lower() != ".toml" or _analysis(root := load_toml(path)) is not wanted:
            raise entry.error(f'must name a problem file with analysis = "{wanted.name}"')
        known[path] = _problem(root)
    return known[path]


def _problem(root: Entry) -> Problem:
    analysis = _analysis(root)
    _define_parameters(root["parameters"])
    materials = Materials(root, analysis)
    points = Points(root["points"])
    probes = read_probes(root["probes"], points)
    conditioned = conditioned_names(root)
    if root["mesh"]:
        places = read_imported(root, points, materials, conditioned)
    else:
        _refuse_shared_names(root)
        places = NamedSets(read_drawing(root, points, materials, conditioned, probes.values()))
    if not analysis.is_elastic:
        conditions = read_scalar_conditions(root, places)
    else:
        read_heat = partial(_heat_problem, body=analysis, known={})
        reader = ElasticReader(places, materials.all, analysis.is_revolved, read_heat)
        conditions = reader.read(root)
        implied = implied_supports(root["mesh"], places, conditioned)
        conditions = conditions._replace(supports=(*implied, *conditions.supports))
    if analysis.is_revolved:
        _refuse_crossed_axis(root, places.domain)
    check_probes(root["probes"], probes, places.domain)
    with_flow = () if analysis.is_elastic else conditioned
    problem = Problem(
        _sized(root, places.domain),
        materials.all,
        analysis.name,
        *conditions,
        element=root["element"].choice(get_args(TriangleKind)) if root["element"] else "T3",
        title=root["title"].text(""),
        probes=probes,
        exact=_exact(root["exact"], analysis),
        settings=_settings(root["adapt"]),
        sections=read_sections(root["sections"], points, places.domain, with_flow),
    )
    return add_combinations(root, problem)


def _analysis(root: Entry) -> AnalysisType:
    root.allow(*TOP_KEYS, *_TABLES, *ELASTIC_TABLES, *SCALAR_TABLES, "combinations")
    if not root["analysis"]:
        *others, last = (f'"{name}"' for name in ANALYSIS_TYPES)
        raise root["analysis"].mismatch(f"{', '.join(others)} or {last}, at the top")
    analysis = ANALYSIS_TYPES[root["analysis"].choice(ANALYSIS_TYPES)]
    own, other = [*ELASTIC_TABLES, "combinations"], [*SCALAR_TABLES]
    if not analysis.is_elastic:
        own, other = other, own
    for key in other:
        if root[key]:
            raise root[key].error(f"has no place in {analysis.name}, which takes {', '.join(own)}")
    return analysis


def _define_parameters(table: Entry) -> None:
    """Each may use those above it."""
    for name, entry in table.table().items():
        if name in table.document.names or not name.isidentifier():
            raise entry.error("needs another name: letters, digits and _, and not x, y or pi")
        table.document.names[name] = entry.field()


def _refuse_shared_names(root: Entry) -> None:
    taken: dict[str, Entry] = {}
    for key in _BODY:
        for name, entry in root[key].table().items():
            if taken.setdefault(name, entry) is not entry:
                raise entry.error(f"has the same name as {taken[name].name}")


def _refuse_crossed_axis(root: Entry, domain: Geometry | Mesh) -> None:
    """A mesh's node is named when it is solved."""
    for curve in domain.curves if isinstance(domain, Geometry) else ():
        points = curve.shape.at(np.linspace(0, 1, 65))
        if (x := points[:, 0].min()) < -1e-6 * extents(points).max():
            raise root["analysis"].error(
                f"is about the y axis, but the body crosses it: {curve.name or 'a curve'} reaches "
                f"x = {x:g}. x is the radius, so draw only the half section to the right of x = 0"
            )


def _sized(root: Entry, domain: Geometry | Mesh) -> Geometry | Mesh:
    if isinstance(domain, Geometry):
        return replace(domain, size=root["size"].positive()) if root["size"] else domain
    for key in ("size", "element"):
        if root[key]:
            raise root[key].error("shapes the first mesh of a drawing, but here the mesh is given")
    return domain


def _exact(table: Entry, analysis: AnalysisType) -> tuple[Field, ...] | None:
    keys = analysis.unknown_names
    table.allow(*keys)
    return tuple(table[key].field() for key in keys) if table else None


def _settings(table: Entry) -> AdaptSettings | None:
    numbers = ("accuracy", "eta", "min_size", "max_size")
    table.allow(*numbers, "strategy", "element")
    accuracy, eta, smallest, largest = (
        table[key].positive() if table[key] else None for key in numbers
    )
    for key in ("accuracy", "eta"):
        if table[key].number(0) >= 100:
            raise table[key].error("is in percent, and must be under 100")
    if smallest and largest and smallest > largest:
        raise table["min_size"].error("is greater than max_size")
    strategy = table["strategy"].choice(get_args(Strategy)) if table["strategy"] else None
    element = table["element"].choice(get_args(TriangleKind)) if table["element"] else None
    return AdaptSettings(eta, strategy, element, smallest, largest, accuracy) if table else None
