"""Identify the loads of one case: locate them from the nodal forces, then fit their magnitudes.

K u magnifies the rounding of u, so the forces serve only to detect where loads are and of what
kind. The magnitudes are fitted to the displacements themselves, where rounding averages out.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csc_array

from gidcompat.adapt.load_identification import failure_errors
from gidcompat.adapt.load_identification.nodal_forces import ResidualForces
from gidcompat.adapt.load_identification.nodal_supports import NodalSupports
from gidcompat.adapt.load_identification.self_weight import (
    subtract_self_weight,
    unit_weights,
    weights_of,
)
from gidcompat.adapt.load_identification.side_loads.greedy_search import subtract_side_loads
from gidcompat.adapt.load_identification.side_loads.irregular_loads import (
    irregular_terms,
    with_irregular,
)
from gidcompat.adapt.load_identification.side_loads.load_patterns import CandidateFit, in_other_axes
from gidcompat.adapt.load_identification.side_loads.loadable_edges import (
    LoadableEdge,
    loadable_edges,
)
from gidcompat.adapt.load_identification.sparse_regression import (
    LAST_DIGIT,
    independent,
    simplest_fit,
)
from gidcompat.adapt.load_identification.springs import FoundSpring
from gidcompat.adapt.load_identification.unit_loads import (
    IdentifiedLoads,
    UnitLoad,
    add_up,
    point_terms,
    side_terms,
    spring_term,
    weight_terms,
)
from gidcompat.adapt.outline.infer_supports import supported_sides
from gidcompat.adapt.outline.side_chains import Chain, link_sides
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.solver.equations.iterative_refinement import balance

# Limits on time and memory: each term costs a solution, and all the solutions are held at once.
_MAX_TERMS = 1000
_MAX_VALUES = 100_000_000  # terms times degrees of freedom
_MAX_AXIS_SWAPS = 4  # loads to try again in the other axes
_MAX_CLUSTERED = 0.1  # share of inner nodes in unbalanced clusters, above which no search is made,
_MAX_INNER_LINES = 4  # unless this many loaded lines across the mesh could explain them
# Limits on what is trusted.
_MAX_TERMS_PER_DOF = 2 / 3  # with more, even the results of another mesh can be fitted
_MAX_DEVIATION = 1e-3  # standard deviation of any fitted nodal load, over the largest load
_MAX_NOISE = 0.5  # force that rounding may hide, over the largest nodal load
_LOW_SIGNAL = 3  # median signal to noise below which a refusal blames the rounding


class SupportedModel:
    """A model with its supports, and the edges and inner nodes that may carry loads."""

    def __init__(self, model: Model, supports: NodalSupports, chains: Sequence[Chain]) -> None:
        self.model = model
        self.supports = supports
        self.edges = loadable_edges(chains, model.mesh, supports)
        self.units = unit_weights(model, supports)
        self.inner: Bools = np.append(supports.used, False)
        self.inner[np.concatenate([chain.nodes for chain in chains])] = False


@dataclass(frozen=True, eq=False)
class DetectedLoads:
    """The loads detected in the nodal forces of one case, before their magnitudes are fitted."""

    has_self_weight: bool
    fits: list[CandidateFit]
    residual: ResidualForces  # the forces that remain
    noisy: bool  # whether most nodal forces are barely above the noise
    noise_floor: float  # the largest force that rounding could hide


def detect_loads(supported: SupportedModel, residual: ResidualForces) -> DetectedLoads:
    mesh = supported.model.mesh
    noise_floor = float(residual.noise[np.isfinite(residual.noise)].max(initial=0))
    weights = subtract_self_weight(residual, supported.units, weights_of(supported.model))
    unbalanced = residual.above_noise()
    _check_inner_balance(mesh, unbalanced & supported.inner, int(supported.inner.sum()))
    signal_to_noise = residual.signal_to_noise()[unbalanced]
    fits = subtract_side_loads(supported.edges + _inner_lines(supported, unbalanced), residual)
    noisy = not unbalanced.any() or np.median(signal_to_noise) < _LOW_SIGNAL
    return DetectedLoads(bool(weights.any()), fits, residual, bool(noisy), noise_floor)


def fit_loads(
    supported: SupportedModel,
    found: DetectedLoads,
    displacements: Floats,
    rounding: Floats,
    weights: Floats,
    springs: Sequence[FoundSpring] = (),
) -> IdentifiedLoads:
    """The loads that give ``displacements`` (nodes, 2) within a unit of their last digit.

    Self weight, if there is any, is expected to be ``weights``. The stiffness of ``springs``,
    which the model has as a first estimate, is fitted as well.
    """
    spring_terms = [
        spring_term(
            each, each.unit_forces(supported.model, displacements[None])[0], supported.supports
        )
        for each in springs
    ]
    failures = []
    for interpretation, strict in _interpretations(found):
        try:
            terms = spring_terms + _terms(supported, interpretation, strict)
            return _fit(supported, found, terms, displacements, rounding, weights)
        except failure_errors.Unexplained as failure:
            failures.append(failure)
    raise failure_errors.too_noisy(supported.model.mesh) if found.noisy else failures[0]


def _interpretations(found: DetectedLoads) -> Iterator[tuple[DetectedLoads, bool]]:
    """Interpretations to try, the likeliest first, each with its ``strict`` flag."""
    yield found, False
    alternatives = [(fit, other) for fit in found.fits if (other := in_other_axes(fit))]
    for fit, other in alternatives[:_MAX_AXIS_SWAPS]:
        fits = [other if each is fit else each for each in found.fits]
        yield replace(found, fits=fits), False
    yield found, True


def _check_inner_balance(mesh: Mesh, loaded: Bools, inner: int) -> None:
    """Refuse early if more inner nodes are unbalanced than point and line loads can explain."""
    on_lines = _MAX_INNER_LINES * np.sqrt(mesh.node_count)
    clusters = failure_errors.clustered(mesh, loaded, loaded).sum()
    if clusters > max(_MAX_CLUSTERED * inner, on_lines) or loaded.sum() > _MAX_TERMS + on_lines:
        raise failure_errors.another_mesh(mesh, int(loaded.argmax()))


def _inner_lines(supported: SupportedModel, unbalanced: Bools) -> list[LoadableEdge]:
    """Rows of loaded nodes across the body."""
    mesh, loaded = supported.model.mesh, unbalanced & supported.inner
    if loaded.sum() < 2:
        return []
    sides = supported_sides(mesh, (unbalanced | ~supported.inner)[:-1])
    sides = sides[np.flatnonzero(loaded[sides.nodes].any(axis=1) | loaded[sides.middle])]
    return (
        loadable_edges(link_sides(sides, mesh.points), mesh, supported.supports)
        if len(sides)
        else []
    )


def _terms(supported: SupportedModel, found: DetectedLoads, strict: bool) -> list[UnitLoad]:
    """The unit loads to fit, the most credible first.

    A point load is tried only where a force exceeds the noise: else a nearby node would fit too.
    """
    supports, mesh = supported.supports, supported.model.mesh
    fits, irregular, unbalanced = with_irregular(
        supported.edges, found.fits, found.residual, strict
    )
    failure_errors.check_clusters(mesh, unbalanced, unbalanced)
    irregular_nodes = unbalanced.copy()
    for candidate in irregular:
        irregular_nodes[candidate.edge.nodes(candidate.first, candidate.last)] = True
    failure_errors.check_boundary_elements(mesh, unbalanced, irregular_nodes, supported.inner)
    _check_count(
        mesh,
        int(unbalanced.sum()) + sum(candidate.last - candidate.first for candidate in irregular),
    )
    weights = list(weight_terms(supported.units, supports))
    terms = weights * found.has_self_weight
    terms += [term for fit in fits for term in side_terms(fit.candidate, supports, fit)]
    terms += irregular_terms(irregular, supports)
    terms += point_terms(np.flatnonzero(unbalanced), supports)
    return terms + weights * (not found.has_self_weight)


def _fit(
    supported: SupportedModel,
    found: DetectedLoads,
    terms: list[UnitLoad],
    displacements: Floats,
    rounding: Floats,
    stated: Floats,
) -> IdentifiedLoads:
    model, supports = supported.model, supported.supports
    forces = _columns(terms, model.mesh.node_count)
    chosen = independent((forces.T @ forces).toarray())
    _check_count(model.mesh, len(chosen))
    terms, forces = [terms[index] for index in chosen], forces[:, chosen]
    loads = supports.to_global(forces.T.toarray().reshape(len(terms), *displacements.shape))
    responses = (balance(model, loads).displacements / rounding).reshape(len(terms), -1).T
    expected = np.array([stated[t.load] if isinstance(t.load, int) else np.nan for t in terms])
    # The responses are those on the estimated springs, whose own force a term must make up for.
    estimates = [t.load.stiffness if isinstance(t.load, FoundSpring) else 0.0 for t in terms]
    data = (displacements / rounding).ravel() + responses @ estimates
    fit = simplest_fit(responses, data, expected)

    if fit.misfit > LAST_DIGIT:
        raise failure_errors.not_reproduced(model.mesh, fit.misfit / LAST_DIGIT)
    if len(fit.kept) > _MAX_TERMS_PER_DOF * supports.free.sum():
        raise failure_errors.too_irregular(model.mesh, len(fit.kept))
    kept = forces[:, fit.kept]
    largest = np.abs(np.asarray(kept @ fit.coefficients)).max()
    uncertainty = np.linalg.norm(np.asarray(kept @ fit.covariance_root), axis=1).max()
    if (
        displacements.any()
        and max(uncertainty / _MAX_DEVIATION, found.noise_floor / _MAX_NOISE) > largest
    ):
        raise failure_errors.too_noisy(model.mesh)
    deviations = np.linalg.norm(fit.covariance_root, axis=1)
    result = add_up([terms[index] for index in fit.kept], fit.coefficients, deviations, len(stated))
    if not found.has_self_weight and (result.weights < np.minimum(stated, 0)).any():
        raise failure_errors.too_noisy(model.mesh)  # negative weight is mimicking a hidden load
    _check_plausible(model.mesh, result)
    return result


def _check_count(mesh: Mesh, count: int) -> None:
    if count > min(_MAX_TERMS, _MAX_VALUES / mesh.node_count / 2):
        raise failure_errors.too_irregular(mesh, count)


def _check_plausible(mesh: Mesh, loads: IdentifiedLoads) -> None:
    if loads.point_loads:
        has_point_load = np.isin(np.arange(mesh.node_count), loads.point_loads.nodes)
        unbalanced = has_point_load.copy()
        for load in loads.side_loads:
            unbalanced[load.sides] |= np.ptp(load.values, axis=(0, 1)).any()
        failure_errors.check_clusters(mesh, has_point_load, unbalanced)


def _columns(terms: Sequence[UnitLoad], node_count: int) -> "csc_array[np.float64]":
    rows: Ints = np.concatenate([2 * term.nodes[:, None] + [0, 1] for term in terms], axis=None)
    columns = np.repeat(np.arange(len(terms)), [term.forces.size for term in terms])
    values = np.concatenate([term.forces for term in terms], axis=None)
    return csc_array((values, (rows, columns)), shape=(2 * node_count, len(terms)))
