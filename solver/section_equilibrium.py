"""The forces on a cut from the nodal forces of the band of elements along it.

Where the cut goes right through the body and the band bears no load, these hold the part beyond
the cut in exact equilibrium on any mesh. Integrating the stress comes near that only on a fine one.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.element_sides import Sides, all_sides, side_points
from gidcompat.model.mesh import Mesh
from gidcompat.model.solution import Solution
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.batches import gauss_points
from gidcompat.solver.elements.strain_operator import StrainOperator
from gidcompat.solver.sections import ON_LINE, Cut, crossings
from gidcompat.solver.smoothing.incidence_matrices import incidence


def equilibrium_resultants(solution: Solution, cut: Cut) -> Floats:
    """(cases, 3): N, V and M; or (cases, 1), the flow. NaN where equilibrium does not give them."""
    model, mesh, analysis = solution.model, solution.model.mesh, solution.model.analysis_type
    totals = np.full((len(solution.loads), 3 if analysis.is_elastic else 1), np.nan)
    if analysis.is_elastic and (not analysis.can_rotate or model.is_heated):
        return totals
    offsets = mesh.points - (cut.start + cut.tangent * cut.length / 2)
    heights = cross(cut.tangent, offsets)
    sides = all_sides(mesh)
    shortest = np.full(mesh.node_count, np.inf)
    np.minimum.at(shortest, sides.nodes, norm(np.diff(mesh.points[sides.nodes], axis=1)))
    is_corner = np.isfinite(shortest)
    on_line = is_corner & (np.abs(heights) <= ON_LINE * shortest)
    # A cut along a boundary has a band on one hand only.
    for hand in (1, -1):
        beyond = is_corner & (hand * heights > 0) | on_line
        if not len(band := _band(mesh, sides, beyond, cut)):
            continue
        forces = _nodal_forces(solution, band)
        face = _with_inner_nodes(sides, beyond)
        inside = forces.any(axis=(0, 2)) & ~_with_inner_nodes(sides, on_line)
        external = np.abs(solution.loads[:, inside]) + np.abs(solution.reactions[:, inside])
        forces = hand * forces[:, face]
        found = -forces.sum(axis=1)
        if analysis.is_elastic:
            moments = cross(offsets[face], forces).sum(axis=1)
            found = np.column_stack([-found @ cut.normal, -found @ cut.tangent, moments])
        unloaded = ~external.any(axis=(1, 2))
        totals[unloaded] = found[unloaded]
        if unloaded.all():
            break
    return totals


def _band(mesh: Mesh, sides: Sides, beyond: Bools, cut: Cut) -> Ints:
    """The elements with corners on both hands of the cut; none unless they end where it does."""
    across = sides[beyond[sides.nodes[:, 0]] != beyond[sides.nodes[:, 1]]]
    pairs = np.column_stack([across.left, np.where(across.right < 0, across.left, across.right)])
    touching = incidence([pairs], mesh.element_count)
    pieces = connected_components((touching @ touching.T).astype(np.float64), directed=False)[1]
    nodes = side_points(mesh, across) - cut.start
    nodes = np.stack([nodes @ cut.tangent, cross(cut.tangent, nodes)], axis=-1)
    slack, covered, chosen = ON_LINE * cut.length, 0.0, np.zeros(len(pairs), dtype=bool)
    for piece in np.unique(pieces):
        stations = crossings(nodes[pieces == piece])
        if len(stations) and stations.max() > slack and stations.min() < cut.length - slack:
            chosen |= pieces == piece
            covered += np.ptp(stations)
            if stations.min() < -slack or stations.max() > cut.length + slack:
                return np.zeros(0, dtype=np.int64)
    return np.unique(pairs[chosen & (abs(covered - np.diff(cut.spans).sum()) < slack)])


def _with_inner_nodes(sides: Sides, corners: Bools) -> Bools:
    """Some corner nodes, and the nodes inside the sides between them."""
    inner, nodes = sides.inner[corners[sides.nodes].all(axis=1)], corners.copy()
    nodes[inner[inner >= 0]] = True
    return nodes


def _nodal_forces(solution: Solution, elements: Ints) -> Floats:
    """(cases, nodes, c): the forces on some elements."""
    law, forces = law_of(solution.model), np.zeros(solution.displacements.shape)
    for at in gauss_points(solution.model.mesh, elements):
        operator = StrainOperator(law.analysis, at)
        for case, total in zip(solution.displacements, forces, strict=True):
            at.batch.scatter(
                operator.nodal_forces(law.stresses(at, case) * law.thickness(at)), total
            )
    return forces
