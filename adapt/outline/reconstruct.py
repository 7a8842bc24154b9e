"""Reconstruct the geometry of a model that was given as a mesh."""

from dataclasses import dataclass, replace

from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.outline.geometry_notes import describe
from gidcompat.adapt.outline.model_to_problem import model_to_problem, with_supported_sides
from gidcompat.adapt.outline.polyline import DEFAULT_CORNER_ANGLE
from gidcompat.adapt.outline.trace_geometry import trace_geometry
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Outline:
    """A model's conditions on its geometry, from which any new mesh can take them."""

    problem: Problem  # its domain is a Geometry
    binding: Binding  # of the mesh that was given
    notes: tuple[str, ...]  # what was decided, in sentences for the user


def reconstruct_geometry(given: Model | Problem, corner_angle: float | None = None) -> Outline:
    """Find the lines, arcs and splines that a mesh was made from, and move its conditions there.

    A boundary that turns by more than ``corner_angle`` degrees at a node has a corner there,
    so 0 keeps every polygon. Above the default, every shallower turn is rounded.
    """
    if corner_angle is not None and not 0 <= corner_angle < 180:
        raise ModelError(f"the corner angle is {corner_angle:g}; it must be from 0 to under 180")
    if isinstance(given, Model):
        problem = model_to_problem(given)
    elif isinstance(given.domain, Mesh):
        apply_conditions(given, given.domain)  # refuses conditions that do not fit their sets
        problem = with_supported_sides(given, given.domain)
    else:
        raise ModelError("the problem has a geometry already", given.domain.path)
    assert isinstance(problem.domain, Mesh)
    binding, traced = trace_geometry(
        problem.domain, DEFAULT_CORNER_ANGLE if corner_angle is None else corner_angle
    )
    return Outline(replace(problem, domain=binding.geometry), binding, describe(traced))
