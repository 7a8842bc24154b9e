"""A solution as GiD results: under Calsef's names, or under correct ones with more fields."""

from collections.abc import Iterator
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.elements.material_zones import materials_in_use
from gidcompat.model.materials import material_name
from gidcompat.model.model import Model
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Result, Results, ResultType
from gidcompat.model.results.solution import Solution, by_material, extreme_principals, von_mises

Style: TypeAlias = Literal["flavia", "post"]
_Field: TypeAlias = tuple[str, ResultType, Floats, str]  # the last is the component names

MATERIAL = "Material"  # the property of a result that is one material's own
_ANALYSES: dict[Style, str] = {"flavia": "Load Analsys", "post": "Load case"}  # Calsef's spelling


def solution_results(solution: Solution, style: Style) -> Results:
    """Nodal results by ascending node number, with a step for each load case.

    The ``post`` style repeats the stress for each material, so that an interface has both sides.
    """
    model, results = solution.model, []
    is_calsef = style == "flavia" and model.analysis_type.is_elastic
    sides = by_material(solution) if style == "post" and solution.interfaces else None
    titles = dict(enumerate(each.title for each in model.load_cases if style == "post"))
    for case in range(len(solution.displacements)):
        is_named = titles.get(case) not in (None, f"Load case {case + 1}")
        title = (("Load case", titles[case]),) if is_named else ()
        make = partial(_results, _ANALYSES[style], case + 1)
        fields = (_calsef_fields if is_calsef else _fields)(solution, case)
        results += make(model.mesh.node_ids, fields, title)
        if sides:
            zones, _, stresses = sides
            for material in materials_in_use(zones.mesh):
                own, name = zones.materials == material, material_name(model.materials[material])
                fields = _stress_fields(model, stresses[case, own], f" in {name}")
                results += make(zones.mesh.node_ids[own], fields, (*title, (MATERIAL, name)))
    return Results(tuple(results))


def post_mesh(model: Model, name: str = "") -> PostMesh:
    """The mesh that the results belong to, with the materials' own numbers."""
    return PostMesh.from_mesh(model.mesh, np.array([each.id for each in model.materials]), name)


def _calsef_fields(solution: Solution, case: int) -> Iterator[_Field]:
    yield "DISPLACEMENTS", "Vector", _in_space(solution.displacements[case]), "Disp-X Disp-Y Disp-Z"
    # The labels are Calsef's, and wrong: the third column is xy and the fourth zz.
    labels = "Tens-X Tens-Y Tens-Z Tens-XY"
    yield "Tensiones_SET1      ", "PlainDeformationMatrix", solution.stresses[case], labels


def _results(
    analysis: str,
    step: int,
    ids: Ints,
    fields: Iterator[_Field],
    properties: tuple[tuple[str, str], ...],
) -> list[Result]:
    order = np.argsort(ids, kind="stable")
    return [
        Result(
            name,
            analysis,
            step,
            kind,
            ids[order],
            values[order],
            (*labels.split(),),
            properties=properties,
        )
        for name, kind, values, labels in fields
    ]


def _fields(solution: Solution, case: int) -> Iterator[_Field]:
    u, reactions = solution.displacements[case], solution.reactions[case]
    stress, *derived = _stress_fields(solution.model, solution.stresses[case])
    if solution.model.analysis_type.is_elastic:
        yield "Displacements", "Vector", _in_space(u), "Ux Uy Uz"
        yield stress
        yield "Reactions", "Vector", _in_space(reactions), "Rx Ry Rz"
        yield from derived
    else:
        yield "Value", "Scalar", u, ""
        yield stress
        yield "Reactions", "Scalar", reactions, ""


def _stress_fields(model: Model, stresses: Floats, where: str = "") -> Iterator[_Field]:
    if not model.analysis_type.is_elastic:
        yield f"Flux{where}", "Vector", _in_space(stresses), "Qx Qy Qz"
        return
    greater, lesser = extreme_principals(stresses, model.analysis_type.is_revolved)
    yield f"Stresses{where}", "PlainDeformationMatrix", stresses, "Sxx Syy Sxy Szz"
    yield f"Principal stress 1{where}", "Scalar", greater[:, None], ""
    yield f"Principal stress 2{where}", "Scalar", lesser[:, None], ""
    yield f"Von Mises stress{where}", "Scalar", von_mises(stresses)[:, None], ""


def _in_space(vectors: Floats) -> Floats:
    return np.column_stack([vectors, np.zeros(len(vectors))])
