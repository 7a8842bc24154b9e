"""Refuse a model that cannot be solved, and say why."""

import numpy as np

from gidcompat.model.analysis_types import analysis_type
from gidcompat.model.arrays import Ints
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.loading.spatial_fields import sample_all
from gidcompat.model.materials import Conductor, Material, formula_place
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.point_text import point_text
from gidcompat.solver.checks import array_checks
from gidcompat.solver.checks.axis_checks import check_conditions_on_axis, check_radii
from gidcompat.solver.checks.element_validity import check_elements, neighbours
from gidcompat.solver.checks.overflow import refusing_overflow

_VANISHING = 1e-9  # of a modulus's largest value


def check_mesh(mesh: Mesh) -> Ints:
    """Refuse a malformed mesh, and flat, folded or overlapping elements.

    Returns the elements that share a side, (2, pairs), which the stability check needs too.
    """
    array_checks.check_mesh_arrays(mesh)
    with refusing_overflow(mesh):
        check_elements(mesh)
        return neighbours(mesh)


def check_body(model: Model) -> Ints:
    """``check_mesh``, and refuse impossible materials. Supports and loads are ignored."""
    analysis_type(model.analysis)
    pairs = check_mesh(model.mesh)
    check_materials(model)
    check_radii(model)
    return pairs


def check_model(model: Model) -> Ints:
    """``check_body``, and refuse malformed supports and loads, or ones that cannot be read."""
    if model.foreign:
        raise ModelError(
            "this section is in an unknown layout, and the deck cannot be solved without it. "
            "Run `gidcompat recover` to find the supports and loads from the project's results, "
            "or write the deck again from GiD with the problem type (`gidcompat problemtype`)",
            model.mesh.path,
            model.foreign[0].line,
        )
    pairs = check_body(model)
    array_checks.check_conditions(model)
    check_conditions_on_axis(model)
    _check_graded_moduli(model)
    return pairs


def check_materials(model: Model) -> None:
    """Refuse a material that is missing or impossible."""
    array_checks.check_material_indices(model)
    for material in model.materials:
        if not isinstance(material, Material | Conductor):
            raise ModelError("each of a model's materials must be a Material or a Conductor")
        if fault := material.fault(model.analysis):
            raise ModelError(f"material {material.id} {fault}", model.mesh.path)


def _check_graded_moduli(model: Model) -> None:
    """At the nodes. The Gauss points lie inside the elements, and miss a fault at a surface."""
    mesh = model.mesh
    for index, material in enumerate(model.materials):
        if isinstance(material, Material) and material.varies:
            own = [block.nodes[mesh.materials[span] == index] for block, span in mesh.spans()]
            points = mesh.points[np.concatenate(own, axis=None)]
            young = sample_all(material.constants[:1], points)[:, 0]
            rounding = _VANISHING * np.nanmax(young, initial=0)
            for x, y in points[young < -rounding]:
                cause = (
                    f"material {material.id} has a negative Young's modulus at {point_text((x, y))}"
                )
                raise ModelError(cause, *formula_place(material) or (mesh.path, None))
            if (young <= rounding).any():
                warn(
                    f"the modulus of material {material.id} falls to 0, where a load may sink "
                    "further the finer the mesh is; give it a small value there",
                    mesh.path,
                )
