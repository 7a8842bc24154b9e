"""The first model of an adaptive run, with the geometry and the mesher for the later ones."""

from dataclasses import dataclass, replace
from typing import Self, cast

from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.adapt.options import Options
from gidcompat.adapt.outline.reconstruct import Outline, reconstruct_geometry
from gidcompat.model.adapt_settings import TriangleKind
from gidcompat.model.errors import ModelError
from gidcompat.model.geometry import Geometry
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.solver.checks.model_checks import check_model


@dataclass(frozen=True, eq=False)
class InitialModel:
    """The first model, and the same problem on a geometry."""

    model: Model
    binding: Binding
    problem: Problem
    mesher: Mesher
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, given: Model | Problem, options: Options) -> Self:
        """Mesh a geometry, or reconstruct the geometry of a mesh."""
        if isinstance(given, Problem) and isinstance(given.domain, Geometry):
            mesher = Mesher.of(given, options.element or given.element, options.max_elements)
            mesh, binding = mesher.first()
            return cls(apply_conditions(given, mesh), binding, given, mesher)
        model = (
            given if isinstance(given, Model) else apply_conditions(given, cast(Mesh, given.domain))
        )
        check_model(model)
        element = options.element or ("T3" if model.mesh.degree == 1 else "T6")
        outline, mesher = _reconstruct(given, element, options)
        return cls(model, outline.binding, outline.problem, mesher, tuple(outline.notes))


def geometry_problem(
    given: Model | Problem, options: Options
) -> tuple[Problem, Mesher, tuple[str, ...]]:
    """The problem on a geometry, its mesher, and what was decided. No first mesh is made."""
    if isinstance(given, Problem) and isinstance(given.domain, Geometry):
        return given, Mesher.of(given, options.element or given.element, options.max_elements), ()
    initial = InitialModel.of(given, options)
    return initial.problem, initial.mesher, initial.notes


def _reconstruct(
    given: Model | Problem, element: TriangleKind, options: Options
) -> tuple[Outline, Mesher]:
    """The outline of a mesh. It stays a polygon if the curves fitted to it would cross."""
    outline = reconstruct_geometry(given, options.corner_angle)
    try:
        return outline, Mesher.of(outline.problem, element, options.max_elements)
    except ModelError as error:
        if options.corner_angle is not None:
            raise
        why = f"The outline stays a polygon, as it is meshed. If it were rounded: {error.cause}."
    outline = reconstruct_geometry(given, 0)
    return replace(outline, notes=(why,)), Mesher.of(outline.problem, element, options.max_elements)
