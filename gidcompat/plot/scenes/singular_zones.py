"""The zones around singular points, in which stresses do not converge."""

from collections.abc import Sequence

import numpy as np

from gidcompat.model.arrays import Bools, Floats, norm
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.mesh import Mesh
from gidcompat.model.results.adaptation import Singularity
from gidcompat.plot.scenes.flat_mesh import FlatMesh

_ZONE_RADIUS = 5  # times the element size at which refinement stopped; no peak inside converges
# The colour scale covers every finite peak, and all that lies beyond this fraction of the body's
# mean thickness from any singular point.
_CLEARANCE = 0.25


def in_case(points: Sequence[Singularity], case: LoadCase, mesh: Mesh) -> list[Singularity]:
    """A point load is singular only in the load cases that have it."""
    loaded = case.point_loads.nodes[case.point_loads.forces.any(axis=1)] if case.point_loads else ()
    return [
        each
        for each in points
        if each.cause != "point load" or norm(mesh.points - (each.x, each.y)).argmin() in loaded
    ]


def singularity_at(
    point: Floats, body: FlatMesh, points: Sequence[Singularity]
) -> Singularity | None:
    """The singular point within an element of ``point``, or in whose zone it lies."""
    if not points:
        return None
    nearest = min(points, key=lambda each: float(norm(point - (each.x, each.y))))
    centre, node = (nearest.x, nearest.y), node_at(nearest, body)
    around = (group.nodes[(group.nodes == node).any(axis=1)] for group in body.surfaces)
    reach = max(norm(body.points[nodes] - centre).max(initial=0) for nodes in around)
    return (
        nearest
        if norm(point - centre) <= max(reach, _ZONE_RADIUS * (nearest.min_size or 0))
        else None
    )


def _clearance(body: FlatMesh, points: Sequence[Singularity]) -> float:
    """A rounded distance beyond which the singular points no longer dominate the stress."""
    first, second = body.points[body.boundary.nodes.T]
    thickness = 2 * np.abs(body.plane.signed_areas).sum() / norm(second - first).sum()
    zones = [each.excluded_radius or 0 for each in points]
    return float(f"{max([_CLEARANCE * thickness, *zones]):.2g}")


def clear_of(places: Floats, body: FlatMesh, points: Sequence[Singularity]) -> Bools:
    """Which ``places`` are farther than the clearance from every singular point."""
    clear, radius = np.ones(len(places), dtype=bool), _clearance(body, points) if points else 0
    for each in points:
        clear &= norm(places - (each.x, each.y)) > radius
    return clear


def node_at(point: Singularity, body: FlatMesh) -> int:
    return int(np.where(body.used, norm(body.points - (point.x, point.y)), np.inf).argmin())
