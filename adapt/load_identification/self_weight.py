"""Self weight: the one load that acts on every node."""

from dataclasses import replace

import numpy as np

from gidcompat.adapt.load_identification.nodal_forces import Residual, oddness
from gidcompat.adapt.load_identification.supports import Holds
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.conditions import LoadCase
from gidcompat.model.materials import Material
from gidcompat.model.model import Model
from gidcompat.solver.equations.load_vectors import load_vectors

_MAJORITY = 0.6  # of the nodes, that must agree on a weight that the deck does not state
_FEW_NODES = 3
_NO_SHARE = 1e-4  # of the largest: the corners of a six-node triangle bear none of its weight
_TIE = 1.05  # ratio of scores that differ only by noise


def weights_of(model: Model) -> Floats:
    return np.array([each.weight for each in model.materials if isinstance(each, Material)])


def with_weights(model: Model, weights: Floats) -> Model:
    materials = (each for each in model.materials if isinstance(each, Material))
    pairs = zip(materials, weights.tolist(), strict=True)
    return replace(model, materials=tuple(replace(each, weight=weight) for each, weight in pairs))


def unit_weights(model: Model, holds: Holds) -> Floats:
    """(materials, nodes, 2): the forces of a weight of 1 per volume, in the nodes' own axes."""
    weighed = replace(model, load_cases=(LoadCase(self_weight=True),))
    ones = np.eye(len(model.materials))
    return holds.to_own(np.array([load_vectors(with_weights(weighed, one))[0] for one in ones]))


def take_weight(residual: Residual, units: Floats, stated: Floats, inner: Bools) -> Floats:
    """Take out of ``residual`` the weights that explain it best: those stated, none, or others."""
    forces, noise = residual.forces[:-1], residual.noise[:-1]
    alone = (units != 0).any(axis=2).sum(axis=0) == 1
    measured, doubt = np.transpose([_measure(forces, noise, u, alone, inner) for u in units])
    options = [(stated, 0 * doubt), (0 * stated, 0 * doubt), (measured, doubt)]
    outcomes = [
        (forces - np.tensordot(weights, units, 1), noise + np.tensordot(off, np.abs(units), 1))
        for weights, off in options
    ]
    scores = np.array([oddness(*outcome) for outcome in outcomes])
    best = int(np.argmax(scores < scores.min() * _TIE + 0.5))
    forces[:], noise[:] = outcomes[best]
    return np.asarray(options[best][0])


def _measure(
    forces: Floats, noise: Floats, unit: Floats, alone: Bools, inner: Bools
) -> tuple[float, float]:
    """One material's weight and its doubt, if most of its own nodes agree on one."""
    share = np.abs(unit)
    telling = (share > _NO_SHARE * share.max()) & np.isfinite(noise) & alone[:, None]
    if (telling & inner[:, None]).sum() >= _FEW_NODES:
        telling &= inner[:, None]
    ratios, doubts = forces[telling] / unit[telling], noise[telling] / share[telling]
    if len(ratios) < _FEW_NODES:
        return 0.0, 0.0
    agree = np.abs(ratios - np.median(ratios)) <= doubts + np.median(doubts)
    if agree.mean() < _MAJORITY or abs(np.median(ratios)) < np.median(doubts):
        return 0.0, 0.0
    trust = doubts[agree] ** -2.0
    return float(np.average(ratios[agree], weights=trust)), 2 / float(np.sqrt(trust.sum()))
