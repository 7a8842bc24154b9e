"""A model from the sections of a deck or a listing, each checked against the others."""

import math
from dataclasses import replace

import numpy as np

from gidcompat.formats.calsef import condition_rows, named_rows, parameters
from gidcompat.formats.calsef.load_cases import with_load_cases
from gidcompat.formats.calsef.material_tables import with_material_tables
from gidcompat.formats.calsef.mesh_rows import read_mesh_rows
from gidcompat.formats.calsef.parameters import Trailer
from gidcompat.formats.calsef.parsed_sections import Sections
from gidcompat.model.analysis_types import (
    AXISYMMETRIC,
    AXISYMMETRIC_SCALAR,
    Analysis,
    AnalysisType,
    analysis_type,
)
from gidcompat.model.arrays import positions
from gidcompat.model.errors import FormatError, warn
from gidcompat.model.materials import Conductor, Material, material_values
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model

_PRINTED = 1e-6  # the trailer may have fewer digits than MATERIALS


def build_model(sections: Sections, analysis: AnalysisType | None = None) -> Model:
    """The model that the sections describe. A listing states a scalar ``analysis`` itself."""
    if not (geometry := sections.only("GEOMETRY")):
        cause = "found no GEOMETRY: rows of elements, then rows of nodes"
        raise sections.text.error(cause, len(sections.text.content))
    row_nodes = parameters.stated(sections, "NNODE")
    deck_mesh = read_mesh_rows(geometry.body[0], row_nodes.body[0] if row_nodes else None)
    trailer = parameters.read_trailer(sections)
    if analysis and parameters.stated_analysis(sections) == AXISYMMETRIC.name:
        analysis = AXISYMMETRIC_SCALAR
    analysis = analysis or analysis_type(_analysis(sections, trailer))
    materials = _materials(sections, deck_mesh.mesh, analysis, trailer)
    mesh = _with_materials(deck_mesh.mesh, materials)
    counts = {"NPNOD": [mesh.node_count], "NELEM": [mesh.element_count], "NDIME": [2]}
    cases = len(sections.named("LOADS"))
    counts |= {"NMATS": [len(materials)], "NCARG": [cases, max(cases, 1)]}
    parameters.check_counts(sections, counts | {"NNODE": [deck_mesh.row_nodes]})
    model = _with_conditions(Model(mesh, materials, analysis.name), sections)
    if trailer and (contradiction := _contradiction(trailer, model)):
        cause = f"the Identifier trailer contradicts the deck: it gives {contradiction}"
        raise trailer.rows.error(0, cause)
    return replace(
        model,
        materials=named_rows.with_names(materials, sections),
        title=sections.title(""),
        probes=named_rows.read_probes(sections),
        sections=named_rows.read_cuts(sections, mesh),
        settings=parameters.read_settings(sections),
    )


def _analysis(sections: Sections, trailer: Trailer | None) -> Analysis:
    if analysis := parameters.stated_analysis(sections) or (trailer and trailer.analysis):
        return analysis
    if "MATERIALS" in sections:
        warn("DIMENSIONS has no NTIPO; taking plane stress", sections.text.path)
    return "plane_stress"


def _materials(
    sections: Sections, mesh: Mesh, analysis: AnalysisType, trailer: Trailer | None
) -> tuple[Material | Conductor, ...]:
    if not (rows := sections.rows("MATERIALS")):
        return with_material_tables(_implied_materials(mesh, analysis, trailer), sections)
    table = rows.table(1 + _property_count(analysis), "MATERIALS")
    ids = rows.ids(table[:, 0], "material").tolist()
    materials = tuple(
        _material(analysis, id, row) for id, row in zip(ids, table[:, 1:].tolist(), strict=True)
    )
    materials = with_material_tables(materials, sections)
    for row, material in enumerate(materials):
        if fault := material.fault(analysis.name):
            raise rows.error(row, f"material {material.id} {fault}")
    return materials


def _property_count(analysis: AnalysisType) -> int:
    return 4 if analysis.is_elastic else 3


def _material(analysis: AnalysisType, id: int, values: list[float]) -> Material | Conductor:
    if not analysis.is_elastic:
        xx, yy, xy = values
        return Conductor(xx, yy, xy, id)
    young, poisson, thickness, weight = values
    return Material(young, poisson, thickness, weight, id)


def _implied_materials(
    mesh: Mesh, analysis: AnalysisType, trailer: Trailer | None
) -> tuple[Material | Conductor, ...]:
    """The trailer's material under each number that the elements use; without one, NaN."""
    ids = np.unique(mesh.materials).tolist()
    if not trailer:
        return tuple(_material(analysis, id, [math.nan] * _property_count(analysis)) for id in ids)
    if fault := trailer.material.fault(analysis.name):
        raise trailer.rows.error(0, f"the Identifier trailer's material {fault}")
    if len(ids) > 1:
        cause = f"the elements have {len(ids)} materials; the Identifier trailer's stands for all"
        trailer.rows.warn(0, cause)
    return tuple(replace(trailer.material, id=id) for id in ids)


def _with_materials(mesh: Mesh, materials: tuple[Material | Conductor, ...]) -> Mesh:
    if (mesh.materials == materials[0].id).all():  # the usual case needs no look-up, nor memory
        return replace(mesh, materials=np.zeros(mesh.element_count, np.int64))
    found = positions(np.array([material.id for material in materials]), mesh.materials)
    if found.min() < 0:
        element = int(found.argmin())
        id = mesh.materials[element]
        hint = "" if id else " (GiD writes 0 where no material is assigned)"
        error = mesh.element_error(element, f"names material {id}, which is not defined{hint}")
        raise FormatError(*error.args)
    return replace(mesh, materials=found)


def _with_conditions(model: Model, sections: Sections) -> Model:
    mesh, analysis = model.mesh, model.analysis_type
    restraints, springs, sides = map(sections.rows, ("RESTRAINTS", "SPRINGS", "SIDE_SPRINGS"))
    model = replace(
        model,
        restraints=condition_rows.read_restraints(restraints, mesh, analysis)
        if restraints
        else None,
        springs=condition_rows.read_springs(springs, mesh, analysis) if springs else None,
        side_springs=condition_rows.read_side_springs(sides, mesh, analysis) if sides else None,
    )
    return with_load_cases(model, sections)


def _contradiction(trailer: Trailer, model: Model) -> str | None:
    """The first statement of the trailer that the model contradicts."""
    mesh = model.mesh
    if trailer.elements != mesh.element_count:
        return f"{trailer.elements:.15g} elements, where there are {mesh.element_count}"
    if trailer.nodes != mesh.node_count:
        return f"{trailer.nodes:.15g} nodes, where there are {mesh.node_count}"
    if trailer.analysis != model.analysis:
        return f"{analysis_type(trailer.analysis).title}, which NTIPO does not"
    if trailer.degree != mesh.degree:
        return f"{'linear' if trailer.degree == 1 else 'quadratic'} elements, which these are not"
    given, *rows = np.array([*map(material_values, (trailer.material, *model.materials))], float)
    if not any(np.allclose(given, row, _PRINTED, 0) for row in rows):
        values = "Young's modulus {:g}, Poisson's ratio {:g}, thickness {:g} and weight {:g}"
        return f"{values.format(*given)}, which no row of MATERIALS has"
    return None
