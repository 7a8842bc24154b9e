"""Side loads of no simple pattern, which get a value at every node."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from gidcompat.adapt.load_identification.nodal_forces import ResidualForces
from gidcompat.adapt.load_identification.nodal_supports import NodalSupports, true_runs
from gidcompat.adapt.load_identification.side_loads.load_patterns import (
    CandidateFit,
    CandidateLoad,
    distance_along,
    uniform,
)
from gidcompat.adapt.load_identification.side_loads.loadable_edges import LoadableEdge
from gidcompat.adapt.load_identification.unit_loads import UnitLoad, side_terms
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.loading.conditions import SideLoads

_IN_A_ROW = 4  # fewer forces on neighbouring nodes are taken as point loads


def tabulated(ends: Floats) -> list[Floats]:
    """A piecewise linear pattern with a free value at each node. The end nodes' shapes are last."""
    along = distance_along(ends)
    corners = along[:, 0]
    bends = [np.maximum(along - corner, 0) for corner in corners[2:-1]]
    return [along, *bends, np.maximum(along - corners[-1], 0), np.maximum(along[0, 1] - along, 0)]


def stepped(ends: Floats) -> list[Floats]:
    """As ``tabulated``, but it may also jump at each node. Only quadratic sides can show that."""
    sides = np.arange(len(ends))[:, None] * np.ones(2)
    return tabulated(ends) + [np.where(sides >= side, 1.0, 0.0) for side in range(1, len(ends))]


def with_irregular(
    edges: Sequence[LoadableEdge],
    fits: Sequence[CandidateFit],
    residual: ResidualForces,
    strict: bool,
) -> tuple[list[CandidateFit], list[CandidateLoad], Bools]:
    """The fits to keep, the irregular loads, and the nodes left with point loads.

    Parts of an irregular load match simple patterns by chance, so varying loads beside one are
    dropped. With ``strict`` all varying loads are, as a prescribed displacement's reactions need.
    """
    unbalanced = residual.above_noise()
    covered = _covered(edges, unbalanced, residual)[1]
    varying = [fit for fit in fits if fit.candidate.pattern is not uniform]
    dropped = [fit for fit in varying if strict or covered[fit.nodes].any()]
    wanted = unbalanced.copy()
    for fit in dropped:
        wanted[fit.nodes[fit.nodes >= 0]] = True
    candidates, covered = _covered(edges, wanted, residual)
    kept = [t for t in fits if t not in dropped or not covered[t.nodes[t.nodes >= 0]].all()]
    return kept, candidates, unbalanced & ~covered


def irregular_terms(
    candidates: Sequence[CandidateLoad], supports: NodalSupports
) -> Iterator[UnitLoad]:
    """Unit loads of the irregular loads, extrapolated linearly to supported or shared end nodes.

    An independent value at such a node is ill-conditioned: it oscillates more at each node.
    """
    claimed: set[int] = set()
    for candidate in candidates:
        at_ends: dict[int, list[UnitLoad]] = defaultdict(list)
        for term in side_terms(candidate, supports):
            assert isinstance(term.load, SideLoads)
            nodes = term.load.sides[term.load.values.any(axis=2)]
            if candidate.pattern is tabulated and len(nodes) == 1:
                at_ends[int(nodes[0])].append(term)
            else:
                yield term
        for node in at_ends.keys() - claimed:
            shown = [np.abs(term.forces[term.nodes == node]).sum() for term in at_ends[node]]
            best = np.argsort(shown)[::-1][: supports.free[node].sum()]
            yield from (at_ends[node][index] for index in best)
        claimed.update(at_ends)


def _covered(
    edges: Sequence[LoadableEdge], unbalanced: Bools, residual: ResidualForces
) -> tuple[list[CandidateLoad], Bools]:
    candidates = [
        candidate for edge in edges for candidate in _loaded_runs(edge, unbalanced, residual)
    ]
    covered = np.zeros(len(unbalanced), dtype=bool)
    for candidate in candidates:
        covered[candidate.edge.nodes(candidate.first, candidate.last)] = True
    covered[-1] = False
    return candidates, covered


def _loaded_runs(
    edge: LoadableEdge, unbalanced: Bools, residual: ResidualForces
) -> Iterator[CandidateLoad]:
    """Runs of nodes with residual forces, between the corners of an edge."""
    if not unbalanced[edge.nodes(0, len(edge))].any():
        return
    unloaded = int(unbalanced[edge.chain.corners].argmin())  # where to cut a ring open
    for first, last in edge.lines or [(unloaded, unloaded + len(edge))]:
        nodes = edge.nodes(first, last)
        indices = np.flatnonzero(nodes >= 0)
        nodes = nodes[indices]
        loaded = unbalanced[nodes]
        # The load may cross zero at a node, and may run on to a support.
        joined = np.convolve(np.pad(loaded, 2), [1, 1, 4, 1, 1], "valid") >= 3
        hidden = np.isinf(residual.noise[nodes]).any(axis=1)
        joined |= hidden & (np.convolve(np.pad(joined, 1), [1, 0, 1], "valid") > 0)
        pattern = stepped if len(indices) > last - first + 1 else tabulated
        for start, end in true_runs(joined):
            if loaded[start:end].sum() >= _IN_A_ROW:
                span = first + indices[start] // 2, first + (indices[end - 1] + 1) // 2
                yield CandidateLoad(edge, int(span[0]), int(span[1]), True, pattern)
