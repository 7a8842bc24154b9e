"""Detect self weight, the one load that acts on every node."""

from dataclasses import replace

import numpy as np

from gidcompat.adapt.load_identification.nodal_forces import ResidualForces, count_unbalanced
from gidcompat.adapt.load_identification.nodal_supports import NodalSupports
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.materials import Material
from gidcompat.model.model import Model
from gidcompat.solver.equations.load_vectors import load_vectors

_MAJORITY = 0.6  # of the nodes, that must agree on a weight that the deck does not state
_MIN_NODES = 3
_ROUND_OFF = 1e-4  # of the largest: the corners of a six-node triangle bear none of its weight


def weights_of(model: Model) -> Floats:
    return np.array([each.weight for each in model.materials if isinstance(each, Material)])


def with_weights(model: Model, weights: Floats) -> Model:
    materials = (each for each in model.materials if isinstance(each, Material))
    pairs = zip(materials, weights.tolist(), strict=True)
    return replace(model, materials=tuple(replace(each, weight=weight) for each, weight in pairs))


def unit_weights(model: Model, supports: NodalSupports) -> Floats:
    """(materials, nodes, 2): the nodal forces of a unit weight per volume, in nodal axes."""
    under_gravity = replace(model, load_cases=(LoadCase(self_weight=True),))
    ones = np.eye(len(model.materials))
    return supports.to_nodal(
        np.array([load_vectors(with_weights(under_gravity, one))[0] for one in ones])
    )


def subtract_self_weight(residual: ResidualForces, units: Floats, stated: Floats) -> Floats:
    """Subtract from ``residual`` the best of three self weights: stated, zero, or estimated."""
    forces, noise = residual.forces[:-1], residual.noise[:-1]
    one_material = (units != 0).any(axis=2).sum(axis=0) == 1
    measured, uncertainty = np.transpose(
        [_estimate_weight(forces, noise, u, one_material) for u in units]
    )
    options = [(stated, 0 * uncertainty), (0 * stated, 0 * uncertainty), (measured, uncertainty)]
    outcomes = [
        (forces - np.tensordot(weights, units, 1), noise + np.tensordot(error, np.abs(units), 1))
        for weights, error in options
    ]
    scores = np.array([count_unbalanced(*outcome) for outcome in outcomes])
    best = int(np.argmax(scores < scores.min() + 0.5))  # the first, within half a node
    forces[:], noise[:] = outcomes[best]
    return np.asarray(options[best][0])


def _estimate_weight(
    forces: Floats, noise: Floats, unit: Floats, one_material: Bools
) -> tuple[float, float]:
    """One material's weight and its uncertainty, if most of its own nodes agree; else zeros."""
    share = np.abs(unit)
    usable = (share > _ROUND_OFF * share.max()) & np.isfinite(noise) & one_material[:, None]
    ratios, uncertainties = forces[usable] / unit[usable], noise[usable] / share[usable]
    if len(ratios) < _MIN_NODES:
        return 0.0, 0.0
    agree = np.abs(ratios - np.median(ratios)) <= uncertainties + np.median(uncertainties)
    if agree.mean() < _MAJORITY or abs(np.median(ratios)) < np.median(uncertainties):
        return 0.0, 0.0
    precision = uncertainties[agree] ** -2.0
    return float(np.average(ratios[agree], weights=precision)), 2 / float(np.sqrt(precision.sum()))
