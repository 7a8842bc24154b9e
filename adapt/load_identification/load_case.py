"""Explain one load case: find the loads in the nodal forces, and size them by the displacements.

K u magnifies the rounding of u, so the forces serve only to say where loads are and of what kind.
Their amounts come from the displacements themselves, where rounding averages out.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csc_array

from gidcompat.adapt.load_identification import refusals
from gidcompat.adapt.load_identification.irregular_loads import irregular_terms, with_irregular
from gidcompat.adapt.load_identification.load_patterns import Trial, in_other_axes
from gidcompat.adapt.load_identification.loaded_chains import Track, lay_tracks
from gidcompat.adapt.load_identification.nodal_forces import Residual
from gidcompat.adapt.load_identification.regression import LAST_DIGIT, independent, simplest_fit
from gidcompat.adapt.load_identification.self_weight import take_weight, unit_weights, weights_of
from gidcompat.adapt.load_identification.side_load_search import peel
from gidcompat.adapt.load_identification.supports import Holds
from gidcompat.adapt.load_identification.unit_loads import (
    Loads,
    Term,
    add_up,
    point_terms,
    side_terms,
    weight_terms,
)
from gidcompat.adapt.outline.infer_supports import supported_sides
from gidcompat.adapt.outline.side_chains import Chain, link
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.solver.equations.iterative_refinement import balance

_MOST_TERMS = 1000
_MOST_VALUES = 100_000_000  # terms times unknowns: each term's displacements are held at once
_REDUNDANCY = 2 / 3  # with more terms per unknown, any displacements at all could be explained
_INNER_CLUSTERS = 0.1  # the share of inner nodes that may be in clusters before the search begins
_LINES = 4  # or as many as lie on this many lines across the mesh
_UNCERTAIN = 1e-3  # of the largest nodal load: the greatest standard deviation of any
_NOISIEST = 0.5  # of the largest nodal load: the greatest force that rounding may hide
_CLEAR = 3  # times the noise
_RECAST = 4  # loads to try in other axes, at a solution each


class Body:
    """A model with its supports, and the places where its loads may be."""

    def __init__(self, model: Model, holds: Holds, chains: Sequence[Chain]) -> None:
        self.model = model
        self.holds = holds
        self.tracks = lay_tracks(chains, model.mesh, holds)
        self.units = unit_weights(model, holds)
        self.inner: Bools = np.append(holds.used, False)
        self.inner[np.concatenate([chain.nodes for chain in chains])] = False


@dataclass(frozen=True, eq=False)
class Survey:
    """What the nodal forces of a load case suggest."""

    weighed: bool
    trials: list[Trial]
    residual: Residual  # what those leave
    noisy: bool  # whether most of the loaded nodes barely stand out
    floor: float  # the largest force that rounding could hide


def survey(body: Body, residual: Residual) -> Survey:
    mesh = body.model.mesh
    floor = float(residual.noise[np.isfinite(residual.noise)].max(initial=0))
    weights = take_weight(residual, body.units, weights_of(body.model), body.inner[:-1])
    odd = residual.notable()
    _check_inner_balance(mesh, odd & body.inner, int(body.inner.sum()))
    clarity = residual.clarity()[odd]
    trials = peel(body.tracks + _inner_lines(body, odd), residual)
    noisy = not odd.any() or np.median(clarity) < _CLEAR
    return Survey(bool(weights.any()), trials, residual, bool(noisy), floor)


def explain(
    body: Body, found: Survey, displacements: Floats, rounding: Floats, weights: Floats
) -> Loads:
    """The loads that give ``displacements`` (nodes, 2) within a unit of their last digit.

    Self weight, if there is any, is expected to be ``weights``.
    """
    failures = []
    for reading, distrust in _readings(found):
        try:
            terms = _terms(body, reading, distrust)
            return _fit(body, found, terms, displacements, rounding, weights)
        except refusals.Unexplained as failure:
            failures.append(failure)
    raise refusals.too_noisy(body.model.mesh) if found.noisy else failures[0]


def _readings(found: Survey) -> Iterator[tuple[Survey, bool]]:
    """Ways to read a survey, the likeliest first: with the arguments of ``_terms``."""
    yield found, False
    recast = [(trial, other) for trial in found.trials if (other := in_other_axes(trial))]
    for trial, other in recast[:_RECAST]:
        trials = [other if each is trial else each for each in found.trials]
        yield replace(found, trials=trials), False
    yield found, True


def _check_inner_balance(mesh: Mesh, loaded: Bools, inner: int) -> None:
    """Spare a long search where more inner nodes have forces than points and lines can explain."""
    on_lines = _LINES * np.sqrt(mesh.node_count)
    clusters = refusals.clustered(mesh, loaded, loaded).sum()
    if clusters > max(_INNER_CLUSTERS * inner, on_lines) or loaded.sum() > _MOST_TERMS + on_lines:
        raise refusals.another_mesh(mesh, int(loaded.argmax()))


def _inner_lines(body: Body, odd: Bools) -> list[Track]:
    """Rows of loaded nodes across the body."""
    mesh, loaded = body.model.mesh, odd & body.inner
    if loaded.sum() < 2:
        return []
    sides = supported_sides(mesh, (odd | ~body.inner)[:-1])
    sides = sides[np.flatnonzero(loaded[sides.nodes].any(axis=1) | loaded[sides.middle])]
    return lay_tracks(link(sides, mesh.points), mesh, body.holds) if len(sides) else []


def _terms(body: Body, found: Survey, distrust: bool) -> list[Term]:
    """The terms that the forces show, the most credible first.

    No point load is tried where no force stands out: one on a nearby node would fit as well.
    """
    holds, mesh = body.holds, body.model.mesh
    trials, irregular, odd = with_irregular(body.tracks, found.trials, found.residual, distrust)
    refusals.check_clusters(mesh, odd, odd)
    rough = odd.copy()
    for guess in irregular:
        rough[guess.track.nodes(guess.first, guess.last)] = True
    refusals.check_alone(mesh, odd, rough, body.inner)
    _check_count(mesh, int(odd.sum()) + sum(guess.last - guess.first for guess in irregular))
    weights = list(weight_terms(body.units, holds))
    terms = weights * found.weighed
    terms += [term for trial in trials for term in side_terms(trial.guess, holds, trial)]
    terms += irregular_terms(irregular, holds)
    terms += point_terms(np.flatnonzero(odd), holds)
    return terms + weights * (not found.weighed)


def _fit(
    body: Body,
    found: Survey,
    terms: list[Term],
    displacements: Floats,
    rounding: Floats,
    stated: Floats,
) -> Loads:
    model, holds = body.model, body.holds
    forces = _columns(terms, model.mesh.node_count)
    chosen = independent((forces.T @ forces).toarray())
    _check_count(model.mesh, len(chosen))
    terms, forces = [terms[index] for index in chosen], forces[:, chosen]
    loads = holds.to_global(forces.T.toarray().reshape(len(terms), *displacements.shape))
    responses = (balance(model, loads).displacements / rounding).reshape(len(terms), -1).T
    expected = np.array([stated[t.load] if isinstance(t.load, int) else np.nan for t in terms])
    data = (displacements / rounding).ravel()
    fit = simplest_fit(responses, data, expected)

    if fit.misfit > LAST_DIGIT:
        raise refusals.not_reproduced(model.mesh, fit.misfit / LAST_DIGIT)
    if len(fit.kept) > _REDUNDANCY * holds.free.sum():
        raise refusals.too_irregular(model.mesh, len(fit.kept))
    kept = forces[:, fit.kept]
    largest = np.abs(np.asarray(kept @ fit.amounts)).max()
    doubt = np.linalg.norm(np.asarray(kept @ fit.scatter), axis=1).max()
    if displacements.any() and max(doubt / _UNCERTAIN, found.floor / _NOISIEST) > largest:
        raise refusals.too_noisy(model.mesh)
    result = add_up([terms[index] for index in fit.kept], fit.amounts, len(stated))
    if not found.weighed and (result.weights < np.minimum(stated, 0)).any():
        raise refusals.too_noisy(model.mesh)  # it stands in for a load that does not show
    _check_plausible(model.mesh, result)
    return result


def _check_count(mesh: Mesh, count: int) -> None:
    if count > min(_MOST_TERMS, _MOST_VALUES / mesh.node_count / 2):
        raise refusals.too_irregular(mesh, count)


def _check_plausible(mesh: Mesh, loads: Loads) -> None:
    if loads.point_loads:
        pointed = np.isin(np.arange(mesh.node_count), loads.point_loads.nodes)
        odd = pointed.copy()
        for load in loads.side_loads:
            odd[load.sides] |= np.ptp(load.values, axis=(0, 1)).any()
        refusals.check_clusters(mesh, pointed, odd)


def _columns(terms: Sequence[Term], node_count: int) -> "csc_array[np.float64]":
    rows: Ints = np.concatenate([2 * term.nodes[:, None] + [0, 1] for term in terms], axis=None)
    columns = np.repeat(np.arange(len(terms)), [term.forces.size for term in terms])
    values = np.concatenate([term.forces for term in terms], axis=None)
    return csc_array((values, (rows, columns)), shape=(2 * node_count, len(terms)))
