"""The forces on a cut from the nodal forces of the band of elements along it.

Where the cut goes right through the body and the band bears no load, these hold the part beyond
the cut in exact equilibrium on any mesh. Integrating the stress comes near that only on a fine one.
"""

from collections.abc import Sequence

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.disjoint_groups import group_numbers
from gidcompat.model.elements.element_sides import Sides, all_sides, side_points
from gidcompat.model.mesh import Block, Mesh
from gidcompat.model.results.solution import Solution
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.batches import Batch, batches, gauss_points
from gidcompat.solver.elements.strain_operator import StrainOperator
from gidcompat.solver.sections import ON_LINE, Cut, crossings


def equilibrium_resultants(solutions: Sequence[Solution], cut: Cut) -> Floats:
    """(solutions, cases, 3): N, V and M; or (solutions, cases, 1), the flow.

    They are NaN where equilibrium does not give them. The solutions differ only in their degree.
    """
    model, mesh = solutions[0].model, solutions[0].model.mesh
    analysis = model.analysis_type
    totals = np.full((len(solutions), len(model.load_cases), 1 + 2 * analysis.is_elastic), np.nan)
    if analysis.is_elastic and (not analysis.can_rotate or model.is_heated):
        return totals
    sides, heights = all_sides(mesh), cross(cut.tangent, mesh.points - cut.start)
    shortest = np.full(mesh.node_count, np.inf)
    lengths = norm(np.diff(mesh.points[sides.nodes], axis=1)).repeat(2)
    np.minimum.at(shortest, sides.nodes.ravel(), lengths)
    is_corner = np.isfinite(shortest)
    on_line = is_corner & (np.abs(heights) <= ON_LINE * shortest)
    # A cut along a boundary has a band on one hand only.
    for hand in (1, -1):
        beyond = is_corner & (hand * heights > 0) | on_line
        if np.isnan(totals).any() and len(band := _band(mesh, sides, beyond, cut)):
            found = np.array([_resultants(each, cut, band, beyond, on_line) for each in solutions])
            totals = np.where(np.isnan(totals), hand * found, totals)
    return totals


def _resultants(solution: Solution, cut: Cut, band: Ints, beyond: Bools, on_line: Bools) -> Floats:
    """Of the forces on the band's nodes ``beyond`` the cut; NaN in a case that loads the band."""
    mesh, law = solution.model.mesh, law_of(solution.model)
    forces = np.zeros(solution.displacements.shape)
    face, inside = np.zeros((2, mesh.node_count), dtype=bool)
    for at in gauss_points(mesh, band):
        operator = StrainOperator(law.analysis, at)
        for case, total in zip(solution.displacements, forces, strict=True):
            stresses = law.stresses(at, case) * law.thickness(at)
            at.batch.scatter(operator.nodal_forces(stresses), total)
        face[_nodes_among(at.batch, beyond)] = inside[at.batch.nodes] = True
    for batch in batches(mesh, band):
        inside[_nodes_among(batch, on_line)] = False
    forces, found = forces[:, face], -forces[:, face].sum(axis=1)
    if law.analysis.is_elastic:
        arms = mesh.points[face] - (cut.start + cut.tangent * cut.length / 2)
        moments = cross(arms, forces).sum(axis=1)
        found = np.column_stack([-found @ cut.normal, -found @ cut.tangent, moments])
    external = np.abs(solution.loads[:, inside]) + np.abs(solution.reactions[:, inside])
    return np.where(external.sum(axis=(1, 2))[:, None] != 0, np.nan, found)


def _nodes_among(batch: Batch, corners: Bools) -> Ints:
    """The elements' nodes that are some ``corners``, or lie inside a side between two of them."""
    block = Block(batch.nodes.T)
    chosen = corners[block.corners]
    between = block.side_nodes[chosen & np.roll(chosen, -1, axis=1)]
    return np.append(block.corners[chosen], between)


def _band(mesh: Mesh, sides: Sides, beyond: Bools, cut: Cut) -> Ints:
    """The elements with corners on both hands of the cut; none unless they end where it does."""
    across = sides[beyond[sides.nodes[:, 0]] != beyond[sides.nodes[:, 1]]]
    pairs = np.column_stack([across.left, np.where(across.right < 0, across.left, across.right)])
    pieces = group_numbers(mesh.element_count, pairs)[across.left]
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
