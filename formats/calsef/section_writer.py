"""A model as the sections that a deck and a listing share."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import TypeAlias

import numpy as np

from gidcompat.formats.calsef.connectivity import AS_QUADRILATERAL
from gidcompat.formats.calsef.deck_grammar import quoted
from gidcompat.formats.calsef.material_tables import material_tables
from gidcompat.formats.calsef.parameters import ANALYSES, REVOLVED
from gidcompat.formats.calsef.temperature_rows import nodal_rises
from gidcompat.formats.numeric.format_table import Column, Exact, Integers, format_rows
from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.arrays import Ints
from gidcompat.model.elements.material_zones import materials_in_use
from gidcompat.model.loading.conditions import LoadCase, Restraints, SideSprings
from gidcompat.model.loading.spatial_fields import Field
from gidcompat.model.materials import material_values
from gidcompat.model.model import Model

Pieces: TypeAlias = Iterator[str | bytes]

_ID_WIDTH, _REAL_WIDTH = 7, 25


def heading(model: Model) -> str:
    """The title, the analysis and DIMENSIONS."""
    mesh, elastic = model.mesh, model.analysis_type.is_elastic
    revolved = model.analysis_type.is_revolved
    materials = f" NMATS= {len(model.materials)}," if has_materials(model) else ""
    return (
        (f"TITLE: {quoted(model.title)}\n" if model.title else "")
        + ("LINEAR-STATIC, SOLIDS\n" if elastic else "SCALAR\n")
        + f"DIMENSIONS :\n NPNOD= {mesh.node_count}, NELEM= {mesh.element_count},{materials} \\\n"
        + f" NNODE= {_row_nodes(model)}, NDIME= 2, NCARG= {len(model.load_cases)}"
        + (f", NTIPO= {analysis_code(model)}\n" if elastic or revolved else "\n")
    )


def geometry(model: Model) -> Pieces:
    """Among quadrilaterals a triangle repeats a corner, so that every row has NNODE nodes."""
    mesh, ids = model.mesh, np.array(material_ids(model))
    yield "GEOMETRY\n$ ELEMENT CONNECTIVITIES\n$ ELEM. MATER. CONNECTIVITIES\n"
    for block, span in mesh.spans():
        columns = AS_QUADRILATERAL.get((block.nodes.shape[1], _row_nodes(model)), slice(None))
        yield from format_rows(
            Integers(mesh.element_ids[span], _ID_WIDTH),
            Integers(ids[mesh.materials[span]], 4),
            Integers(mesh.node_ids[block.nodes[:, columns]], _ID_WIDTH + 1),
        )
    yield "$ NODAL COORDINATES\n$ NODE COORD.-X COORD.-Y\n"
    yield from format_rows(Integers(mesh.node_ids, _ID_WIDTH), Exact(mesh.points, _REAL_WIDTH))
    yield "END_GEOMETRY\n"


def own_sections(model: Model) -> Pieces:
    """Everything but the heading and the geometry."""
    ids, analysis = model.mesh.node_ids, model.analysis_type
    if has_materials(model):
        yield _materials(model)
        yield from material_tables(model.materials, material_ids(model))
    yield _named_rows("MATERIAL_NAMES", "ID", _material_names(model))
    if model.restraints:
        yield from _restraints(model.restraints, ids, analysis)
    if springs := model.springs:
        columns = Integers(ids[springs.nodes]), Exact(springs.stiffness)
        yield from table("SPRINGS", "NODE KX KY" if analysis.is_elastic else "NODE K", *columns)
    if model.side_springs:
        yield from _side_springs(model.side_springs, ids, analysis)
    for number, case in enumerate(model.load_cases):
        yield f"LOADS\nTITLE: {quoted(case.title)}\n"
        if _combines(model, number):
            yield _named_rows("FACTORS", "FACTOR", {name: reals(f) for name, f in case.factors})
        else:
            yield from _loads(case, model)
        yield "END_LOADS\n"
    yield _named_rows("PROBES", "X Y", {name: reals(*at) for name, at in model.probes.items()})
    cuts = {name: reals(*start, *end) for name, (start, end) in model.sections.items()}
    yield _named_rows("SECTIONS", "X-I Y-I X-J Y-J", cuts)
    if model.settings:
        given = asdict(model.settings).items()
        rows = "".join(f" {key.upper()}= {value}\n" for key, value in given if value is not None)
        yield f"ADAPTIVITY\n{rows}END_ADAPTIVITY\n"


def table(name: str, labels: str, *columns: Column) -> Pieces:
    yield f"{name}\n$ {labels}\n"
    yield from format_rows(*columns)
    yield f"END_{name}\n"


def has_materials(model: Model) -> bool:
    """Whether the materials are known, and plain numbers."""
    if any(material.varies for material in model.materials):
        return False
    return not np.isnan(np.array([*map(material_values, model.materials)], dtype=float)).any()


def unwritable_cases(model: Model) -> list[int]:
    """The load cases with body loads other than the plain self weight."""
    return [
        number
        for number, case in enumerate(model.load_cases)
        if (case.body_loads or case.self_weight not in (0, 1)) and not _combines(model, number)
    ]


def analysis_code(model: Model) -> int:
    if model.analysis_type.is_revolved:
        return REVOLVED
    return next(int(code) for code, name in ANALYSES.items() if name == model.analysis)


def reals(*values: Field) -> str:
    """Numbers with the fewest digits that read back the same."""
    return " ".join(map(repr, np.array(values, dtype=float).tolist()))


def _material_names(model: Model) -> dict[str, str]:
    """Without a MATERIALS table, only the materials that elements use are defined."""
    ids, materials = material_ids(model), model.materials
    defined = range(len(ids)) if has_materials(model) else materials_in_use(model.mesh)
    return {materials[index].name: str(ids[index]) for index in defined if materials[index].name}


def _named_rows(keyword: str, labels: str, numbers: Mapping[str, str]) -> str:
    rows = "".join(f"{row} {quoted(name)}\n" for name, row in numbers.items())
    return f"{keyword}\n$ {labels} NAME\n{rows}END_{keyword}\n" if rows else ""


def _row_nodes(model: Model) -> int:
    return max(int(block.nodes.shape[1]) for block in model.mesh.blocks)


def material_ids(model: Model) -> list[int]:
    """The materials' own numbers, or 1, 2, 3... if some are equal."""
    ids = [material.id for material in model.materials]
    return ids if len(set(ids)) == len(ids) else list(range(1, len(ids) + 1))


def _materials(model: Model) -> str:
    labels = "YOUNG POISSON THICKNESS WEIGHT" if model.analysis_type.is_elastic else "KXX KYY KXY"
    numbered = zip(material_ids(model), model.materials, strict=True)
    rows = "".join(f"{id} {reals(*material_values(material))}\n" for id, material in numbered)
    return f"MATERIALS\n$ ID {labels}\n{rows}END_MATERIALS\n"


def _restraints(restraints: Restraints, ids: Ints, analysis: AnalysisType) -> Pieces:
    fixed, values = restraints.fixed, np.where(restraints.fixed, restraints.values, 0.0)
    labels = "NODE FIX-X FIX-Y VALUE-X VALUE-Y" if analysis.is_elastic else "NODE FIX VALUE"
    if restraints.angles.any():
        labels, values = f"{labels} ANGLE", np.column_stack([values, restraints.angles])
    columns = Integers(ids[restraints.nodes]), Integers(fixed.astype(np.int64)), Exact(values)
    return table("RESTRAINTS", labels, *columns)


def _side_springs(springs: SideSprings, ids: Ints, analysis: AnalysisType) -> Pieces:
    first, second = springs.stiffness[:, 0], springs.stiffness[:, 1]
    names = ["KX", "KY"] if analysis.is_elastic else ["K"]
    if not np.array_equal(first, second):
        first, names = np.hstack([first, second]), [f"{k}-{end}" for end in "IJ" for k in names]
    labels = f"NODE-I NODE-J {' '.join(names)}"
    return table("SIDE_SPRINGS", labels, Integers(ids[springs.sides]), Exact(first))


def _combines(model: Model, number: int) -> bool:
    """Whether a load case is a combination whose own load cases are still there."""
    case, titles = model.load_cases[number], [each.title for each in model.load_cases[:number]]
    return bool(case.factors) and all(titles.count(name) == 1 for name, _ in case.factors)


def _loads(case: LoadCase, model: Model) -> Pieces:
    ids, analysis = model.mesh.node_ids, model.analysis_type
    if case.self_weight:
        yield "SELF_WEIGHT\n"
    if case.temperatures:
        nodes, rises, materials = nodal_rises(case.temperatures, model.mesh)
        labels, own = "NODE RISE", []
        if materials is not None:
            labels, own = f"{labels} MATERIAL", [Integers(np.array(material_ids(model))[materials])]
        yield from table("THERMAL_LOADS", labels, Integers(ids[nodes]), Exact(rises), *own)
    if points := case.point_loads:
        labels = "NODE FX FY" if analysis.is_elastic else "NODE F"
        yield from table("POINT_LOADS", labels, Integers(ids[points.nodes]), Exact(points.forces))
    if sides := case.side_loads:
        yield from table(
            "SIDE_LOADS",
            "NODE-I NODE-J LOCAL " + ("Q1-I Q2-I Q1-J Q2-J" if analysis.is_elastic else "Q-I Q-J"),
            Integers(ids[sides.sides]),
            Integers(sides.local.astype(np.int64)),
            Exact(sides.values.reshape(-1, 2 * analysis.components)),
        )
