"""The cautions on a mesh that was solved as it is, outside the adaptive loop."""

from gidcompat.adapt.error.assessment import Assessment
from gidcompat.adapt.error.cautions import locking, percent_text
from gidcompat.adapt.error.higher_degree_check import elements_on_curves
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.options import Options
from gidcompat.adapt.singular.point_regularity import PointRegularity
from gidcompat.model.problem import Problem
from gidcompat.model.results.solution import Solution

# A check takes about five times as long as the solution. So it is made on a small mesh, and on a
# larger one only if most elements lie on a curve, as in members that are thin enough to lock.
_SMALL, _LARGEST = 5_000, 100_000  # nodes
_THIN = 0.5


def mesh_cautions(
    problem: Problem,
    binding: Binding,
    solution: Solution,
    regularity: PointRegularity,
    is_first_mesh: bool,
) -> tuple[str, ...]:
    """The user answers for a given mesh, but nobody has chosen the first mesh of a geometry."""
    mesh, options = solution.model.mesh, Options()
    is_checked = mesh.node_count <= _SMALL or (
        mesh.node_count <= _LARGEST and elements_on_curves(mesh, binding).mean() > _THIN
    )
    if not (is_checked or is_first_mesh):
        return tuple(locking(solution.model, None, options.eta))
    assessment = Assessment.of(problem, binding, solution, options, regularity)
    if is_checked:
        assessment = assessment.checked(problem)
    if assessment.is_exact or not is_first_mesh:
        return assessment.cautions()
    error = percent_text(assessment.xi_g * options.eta / 100)
    unrefined = (
        f"this is the geometry's first mesh, not refined for any result: its error is about {error}"
        " in the energy norm, and may be far more at a peak; use adapt with --accuracy"
    )
    return unrefined, *assessment.cautions()
