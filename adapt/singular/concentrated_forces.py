"""Points where the exact solution has unbounded energy."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.singular.axis_curves import axis_curves
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.geometry import VOID, Geometry
from gidcompat.model.loading.spatial_fields import evaluate, evaluate_all
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.results.adaptation import SingularCause
from gidcompat.model.results.solution import Solution
from gidcompat.solver.constitutive import law_of

_NEGLIGIBLE = 1e-3  # of the largest force or displacement
_ROUNDING = 1e-9  # so that the reactions to a rigid motion count as none


@dataclass(frozen=True, eq=False)
class _PointRestraint:
    """One direction in which a support prescribes the displacement at a point."""

    direction: Floats
    value: float
    along_curve: bool


def unbounded_points(
    problem: Problem, binding: Binding, solution: Solution
) -> list[dict[int, SingularCause]]:
    """Per load case, the points that carry a concentrated force or a jump in prescribed values.

    A pin that only prevents rigid motion carries no force. A point load on a supported curve goes
    straight into the support. Neither is singular.
    """
    geometry = binding.geometry
    restraints, hinges = _point_restraints(problem, geometry), _hinges(geometry)
    loads, spring_forces = _point_forces(problem, binding, solution)
    total = np.abs(solution.loads).sum(axis=(1, 2)) + np.abs(solution.reactions).sum(axis=(1, 2))
    largest = np.abs(solution.displacements).max(axis=(1, 2))
    total += _ROUNDING * _stiffness(solution.model) * largest
    causes: list[dict[int, SingularCause]] = [{} for _ in total]
    acted_on = np.flatnonzero(hinges | (loads != 0).any((0, 2)) | (spring_forces != 0).any((0, 2)))
    for point in sorted({*restraints, *acted_on.tolist()}):
        node = binding.point_nodes[point]
        on_curves = [each for each in restraints[point] if each.along_curve]
        # Projections on the directions that any support restrains, and that no curve's does.
        fixed = _projection(restraints[point], solution)
        free = np.eye(solution.model.components) - _projection(on_curves, solution)
        load, u = loads[:, point], solution.displacements[:, node]
        reaction = np.abs((spring_forces[:, point] + solution.reactions[:, node] @ fixed) @ free)
        mismatches = [0 * total, *(abs(u @ each.direction - each.value) for each in on_curves)]
        tests: dict[SingularCause, Bools] = {
            "point load": np.abs(load - load @ fixed).max(axis=1) > 1e-9 * np.abs(load).max(),
            "point support": reaction.max(axis=1) > _NEGLIGIBLE * total,
            "jump in prescribed values": np.max(mismatches, axis=0) > _NEGLIGIBLE * largest,
            "hinge": np.full(len(total), hinges[point] and not np.allclose(free, 0)),
        }
        for cause, found in tests.items():
            for case in np.flatnonzero(found):
                causes[case].setdefault(point, cause)
    return causes


def _stiffness(model: Model) -> float:
    """Roughly the force per displacement of the stiffest material."""
    law, centre = law_of(model), model.mesh.points.mean(axis=0)
    moduli = [np.nan_to_num(law.moduli_at(k, centre)).max() for k in range(len(model.materials))]
    return float((moduli * law.thicknesses).max())


def _hinges(geometry: Geometry) -> Bools:
    """The points where parts of the body touch, and so pass on a concentrated force."""
    ends = [(c.start, c.end) for c in geometry.curves if VOID in (c.left, c.right)]
    return np.bincount(np.ravel(ends), minlength=len(geometry.points)) > 2


def _point_restraints(problem: Problem, geometry: Geometry) -> dict[int, list[_PointRestraint]]:
    """A support along an axis of revolution has no area, and counts as one at its ends."""
    restraints, axis_of_revolution = defaultdict(list), axis_curves(problem, geometry)

    def ends_of(curves: Iterable[int]) -> set[int]:
        return {end for c in curves for end in (geometry.curves[c].start, geometry.curves[c].end)}

    for support in problem.supports:
        part = geometry.sets[support.on]
        ends = ends_of(set(part.curves) - axis_of_revolution)
        for point in ends_of(part.curves).union(part.points):
            at = geometry.points[point]
            for axis, value in enumerate(support.values):
                if value is not None:
                    angle = np.radians(evaluate(support.angle, at) + 90 * axis)
                    direction = np.array([np.cos(angle), np.sin(angle)])[: len(support.values)]
                    restraints[point].append(
                        _PointRestraint(direction, float(evaluate(value, at)), point in ends)
                    )
    return restraints


def _projection(restraints: list[_PointRestraint], solution: Solution) -> Floats:
    """The matrix that keeps a vector's part along the restrained directions."""
    if not restraints:
        return np.zeros((solution.model.components,) * 2)
    directions = np.array([each.direction for each in restraints])
    return np.asarray(np.linalg.pinv(directions, rtol=_NEGLIGIBLE) @ directions)


def _point_forces(problem: Problem, binding: Binding, solution: Solution) -> Floats:
    """(2, cases, points, c): the point loads, and the forces of the point springs."""
    geometry = binding.geometry
    displacements = solution.displacements[:, binding.point_nodes]
    loads, springs = forces = np.zeros((2, *displacements.shape))
    for case, loading in enumerate(problem.loadings):
        for load in loading.loads:
            points = list(geometry.sets[load.on].points)
            loads[case, points] += evaluate_all(load.values, geometry.points[points])
    for spring in problem.springs:
        points = list(geometry.sets[spring.on].points)
        stiffness = evaluate_all(spring.stiffness, geometry.points[points])
        springs[:, points] -= stiffness * displacements[:, points]
    return forces
