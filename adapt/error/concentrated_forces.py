"""Points where the exact solution has unbounded energy."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.meshing.binding import Binding
from gidcompat.model.adaptation import SingularCause
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.geometry import VOID, Geometry
from gidcompat.model.problem import Problem, Support
from gidcompat.model.solution import Solution
from gidcompat.model.spatial_fields import evaluate, evaluate_all

_NEGLIGIBLE = 1e-3  # of the largest force or displacement


@dataclass(frozen=True, eq=False)
class _Hold:
    """One direction that a support holds at a point."""

    direction: Floats
    value: float
    along_curve: bool


def unbounded_points(
    problem: Problem, binding: Binding, solution: Solution
) -> dict[int, SingularCause]:
    """The geometry's points that bear a concentrated force, or a jump in prescribed values.

    A pin that only stops rigid motion bears none, nor does a load on a supported curve.
    """
    geometry = binding.geometry
    holds, hinges = _holds(problem.supports, geometry), _hinges(geometry)
    loads, bearing = _point_forces(problem, binding, solution)
    total = np.abs(solution.loads).sum(axis=(1, 2)) + np.abs(solution.reactions).sum(axis=(1, 2))
    largest = np.abs(solution.displacements).max(axis=(1, 2))
    causes: dict[int, SingularCause] = {}
    for point, node in enumerate(binding.point_nodes.tolist()):
        spread = [hold for hold in holds[point] if hold.along_curve]
        free = np.eye(solution.model.components) - _projection(spread, solution)
        pinned = _projection(holds[point], solution)
        force = np.abs((bearing[:, point] + solution.reactions[:, node] @ pinned) @ free)
        here = solution.displacements[:, node]
        if (
            np.abs(loads[:, point] @ (np.eye(len(free)) - pinned)).max()
            > 1e-9 * np.abs(loads[:, point]).max()
        ):
            causes[point] = "point load"
        elif (force.max(axis=1) > _NEGLIGIBLE * total).any():
            causes[point] = "point support"
        elif any((abs(here @ h.direction - h.value) > _NEGLIGIBLE * largest).any() for h in spread):
            causes[point] = "jump in prescribed values"
        elif hinges[point] and not np.allclose(free, 0):
            causes[point] = "hinge"
    return causes


def _hinges(geometry: Geometry) -> Bools:
    """The points where parts of the body touch, and so pass on a concentrated force."""
    ends = [(c.start, c.end) for c in geometry.curves if VOID in (c.left, c.right)]
    return np.bincount(np.ravel(ends), minlength=len(geometry.points)) > 2


def _holds(supports: tuple[Support, ...], geometry: Geometry) -> dict[int, list[_Hold]]:
    holds = defaultdict(list)
    for support in supports:
        part = geometry.sets[support.on]
        ends = {
            end for c in part.curves for end in (geometry.curves[c].start, geometry.curves[c].end)
        }
        for point in ends.union(part.points):
            at = geometry.points[point]
            for axis, value in enumerate(support.values):
                if value is not None:
                    angle = np.radians(evaluate(support.angle, at) + 90 * axis)
                    direction = np.array([np.cos(angle), np.sin(angle)])[: len(support.values)]
                    holds[point].append(_Hold(direction, float(evaluate(value, at)), point in ends))
    return holds


def _projection(holds: list[_Hold], solution: Solution) -> Floats:
    """The matrix that keeps a vector's part along the held directions."""
    if not holds:
        return np.zeros((solution.model.components,) * 2)
    directions = np.array([hold.direction for hold in holds])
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
