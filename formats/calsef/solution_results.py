"""A solution as GiD results: under Calsef's names, or under correct ones with more fields."""

from collections.abc import Iterator
from typing import Literal, TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.model import Model
from gidcompat.model.post_mesh import PostMesh
from gidcompat.model.post_results import Result, Results, ResultType
from gidcompat.model.solution import Solution, principal, von_mises

Style: TypeAlias = Literal["flavia", "post"]
_Field: TypeAlias = tuple[str, ResultType, Floats, str]  # the last is the component names

_ANALYSES: dict[Style, str] = {"flavia": "Load Analsys", "post": "Load case"}  # Calsef's spelling


def solution_results(solution: Solution, style: Style) -> Results:
    """Nodal results by ascending node number, with a step for each load case."""
    ids = solution.model.mesh.node_ids
    order = np.argsort(ids, kind="stable")
    elastic = _calsef_fields if style == "flavia" else _elastic_fields
    fields = elastic if solution.model.analysis_type.is_elastic else _scalar_fields
    return Results(
        tuple(
            Result(
                name,
                _ANALYSES[style],
                case + 1,
                kind,
                ids[order],
                values[order],
                (*labels.split(),),
            )
            for case in range(len(solution.displacements))
            for name, kind, values, labels in fields(solution, case)
        )
    )


def post_mesh(model: Model, name: str = "") -> PostMesh:
    """The mesh that the results belong to, with the materials' own numbers."""
    return PostMesh.from_mesh(model.mesh, np.array([each.id for each in model.materials]), name)


def _calsef_fields(solution: Solution, case: int) -> Iterator[_Field]:
    yield "DISPLACEMENTS", "Vector", _in_space(solution.displacements[case]), "Disp-X Disp-Y Disp-Z"
    # The labels are Calsef's, and wrong: the third column is xy and the fourth zz.
    labels = "Tens-X Tens-Y Tens-Z Tens-XY"
    yield "Tensiones_SET1      ", "PlainDeformationMatrix", solution.stresses[case], labels


def _elastic_fields(solution: Solution, case: int) -> Iterator[_Field]:
    stresses = solution.stresses[case]
    greater, lesser, _ = principal(stresses)
    yield "Displacements", "Vector", _in_space(solution.displacements[case]), "Ux Uy Uz"
    yield "Stresses", "PlainDeformationMatrix", stresses, "Sxx Syy Sxy Szz"
    yield "Reactions", "Vector", _in_space(solution.reactions[case]), "Rx Ry Rz"
    yield "Principal stress 1", "Scalar", greater[:, None], ""
    yield "Principal stress 2", "Scalar", lesser[:, None], ""
    yield "Von Mises stress", "Scalar", von_mises(stresses)[:, None], ""


def _scalar_fields(solution: Solution, case: int) -> Iterator[_Field]:
    yield "Value", "Scalar", solution.displacements[case], ""
    yield "Flux", "Vector", _in_space(solution.stresses[case]), "Qx Qy Qz"
    yield "Reactions", "Scalar", solution.reactions[case], ""


def _in_space(vectors: Floats) -> Floats:
    return np.column_stack([vectors, np.zeros(len(vectors))])
