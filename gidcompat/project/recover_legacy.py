"""Recover a legacy project's supports and loads from the results that lie beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gidcompat.adapt.load_identification.failure_errors import OtherMesh, Unexplained
from gidcompat.adapt.load_identification.recover import Recovery, recover_conditions
from gidcompat.adapt.load_identification.several_materials import recover_with_materials
from gidcompat.formats.convert.as_mesh_or_results import Data, results_of
from gidcompat.model.analysis_types import Analysis, analysis_type
from gidcompat.model.arrays import Floats, positions
from gidcompat.model.errors import ModelError
from gidcompat.model.materials import Material, material_values
from gidcompat.model.model import Model
from gidcompat.project.open_project import Project
from gidcompat.project.stored_results import stored_displacements

_DEFAULTS = {"thickness": 1.0, "weight": 0.0}
_ANALYSES: tuple[Analysis, ...] = ("plane_stress", "plane_strain")
_NO_THICKNESS = "No thickness was given: the loads are those on a thickness of 1."


def recover_project(
    project: Project,
    material: Mapping[str, Sequence[float]] | None = None,
    analysis: Analysis | None = None,
) -> Recovery:
    """``material`` overrides the deck's properties, with one value for all or one for each."""
    model = project.content
    if not isinstance(model, Model) or not model.analysis_type.is_elastic:
        raise ModelError("only a deck of an elastic model can be recovered", project.path)
    if model.analysis_type.is_revolved or model.is_heated:
        cause = "loads cannot be recovered for a body of revolution, or beside a temperature"
        raise ModelError(cause, project.path)
    known = all(isinstance(m, Material) and m.is_known for m in model.materials)
    material = material or {}
    model = replace(model, materials=_materials(model, material))
    data, path = project.read_results()
    displacements = stored_displacements(data, path, model)
    stresses = _stored_stresses(data, model, len(displacements))
    if known or analysis:
        model = replace(model, analysis=analysis or model.analysis)
        # A foreign deck's trailer gives one material, which stands in for all.
        copies = len(model.materials) > 1 and len(set(map(material_values, model.materials))) == 1
        inferred = copies and project.is_foreign and not {"young", "poisson"} & material.keys()
        recover = recover_with_materials if inferred else recover_conditions
        found = recover(model, displacements, stresses)
    else:
        found = _in_either_analysis(model, displacements, stresses)
    if known or "thickness" in material:
        return found
    return replace(found, caveats=(_NO_THICKNESS, *found.caveats))


def recovery_text(found: Recovery) -> str:
    """The findings, the check that they passed, and the caveats."""
    check = f"This model gives the stored displacements within {found.misfit:.1e} of the largest"
    check += ", and the stored stresses." if found.modulus_confirmed else "."
    lines = ["Supports and loads, recovered from the results:"]
    lines += [*(f"  {finding}" for finding in found.findings), check, "Bear in mind:"]
    return "\n".join([*lines, *(f"  {caveat}" for caveat in found.caveats)])


def _materials(model: Model, given: Mapping[str, Sequence[float]]) -> tuple[Material, ...]:
    count = len(model.materials)
    for name, values in given.items():
        if len(values) not in (1, count):
            cause = f"--{name} is given {len(values)} times; the deck's materials number {count}"
            raise ModelError(cause, model.mesh.path)
    materials = []
    for index, stated in enumerate(model.materials):
        assert isinstance(stated, Material)
        fields = {name: values[index % len(values)] for name, values in given.items()}
        if not stated.is_known:
            if not {"young", "poisson"} <= fields.keys():
                raise ModelError(
                    "the deck has no Identifier trailer, so its material is unknown: run "
                    "`gidcompat recover` with --young, --poisson and --thickness",
                    model.mesh.path,
                )
            fields = _DEFAULTS | fields
        materials.append(replace(stated, id=stated.id, name=stated.name, **fields))
    return tuple(materials)


def _in_either_analysis(model: Model, displacements: Floats, stresses: Floats | None) -> Recovery:
    """Try plane stress and plane strain. Unless strain is uniform, only one is in equilibrium."""
    found, failures = [], []
    for analysis in _ANALYSES:
        try:
            each = recover_conditions(replace(model, analysis=analysis), displacements, stresses)
            found.append(replace(each, findings=(analysis_type(analysis).title, *each.findings)))
        except ModelError as failure:
            failures.append(failure)
    if not found:
        raise next((each for each in failures if not isinstance(each, OtherMesh)), failures[0])
    found = [each for each in found if each.modulus_confirmed] or found
    if len(found) > 1 and any(isinstance(m, Material) and m.poisson for m in model.materials):
        cause = "the results fit both plane stress and plane strain: choose with --analysis"
        raise Unexplained(cause, model.mesh.path)
    return found[0]


def _stored_stresses(data: Data, model: Model, cases: int) -> Floats | None:
    """(cases, nodes, xx yy xy), if the results hold one plane tensor for each load case."""
    results = results_of(data) or ()
    tensors = [
        result
        for result in results
        if result.location == "OnNodes" and result.components[:3] == ("xx", "yy", "xy")
        if result.name.strip().casefold().startswith(("tens", "stress"))
    ]
    rows = [positions(result.ids, model.mesh.node_ids) for result in tensors]
    if len(tensors) != cases:
        return None
    stresses = [
        np.where(row[:, None] < 0, 0.0, result.values[row, :3])
        for result, row in zip(tensors, rows, strict=True)
    ]
    return np.array(stresses) if np.isfinite(stresses).all() else None
