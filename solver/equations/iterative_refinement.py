"""Find the displacements at which the internal forces balance the loads.

The factorised matrix only proposes each step. Whether the step was right is judged from the
elements' stresses, which rounding harms far less. So a slender or high-contrast model regains the
digits that the factorisation lost, and one that cannot regain them is refused.
"""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.model import Model
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.batches import gauss_points
from gidcompat.solver.equations.dirichlet import supports_of
from gidcompat.solver.equations.factorisation import SingularError
from gidcompat.solver.equations.reduced_system import Equations
from gidcompat.solver.smoothing.material_zones import node_uses

_SETTLED = 1e-8  # a step's share of the displacements; the next would be smaller by as much again
_SHRINKAGE = 0.7  # each step must be smaller than this share of the one before
_NOISY = 1e-3  # rounding error in the stresses, as a share of the largest


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A solved model before stress recovery. Arrays are (cases, nodes, c)."""

    model: Model
    displacements: Floats
    loads: Floats


def balance(model: Model, loads: Floats) -> Equilibrium:
    """Solve a checked model under nodal ``loads`` (cases, nodes, c)."""
    used = node_uses(model.mesh) > 0
    stray = np.flatnonzero(~used)[loads[:, ~used].any(axis=(0, 2))]
    if len(stray):
        raise model.mesh.node_error(stray[0], "carries a load, but belongs to no element")
    supports = supports_of(model)
    unknown = used[:, None] & ~supports.held
    displacements = supports.to_global(np.tile(supports.values, (len(loads), 1, 1)))
    if unknown.any():
        try:
            _settle(model, Equations(model, supports, unknown), loads, displacements)
        except SingularError:
            raise ModelError(_why_singular(model), model.mesh.path) from None
    return Equilibrium(model, displacements + 0.0, loads)  # adding 0 clears the sign of -0


def _settle(model: Model, equations: Equations, loads: Floats, displacements: Floats) -> None:
    if _may_resonate(model):
        _refine(equations, _jitter(loads[:1]), np.zeros_like(loads[:1]))
    if _refine(equations, loads, displacements) > 1:
        _warn_of_noise(model, displacements[loads.any(axis=(1, 2))])


def _refine(equations: Equations, loads: Floats, displacements: Floats) -> int:
    """Step ``displacements``, in place, until they settle. Returns the number of corrections."""
    displacements += equations.step(loads, displacements)
    shares = [1.0]
    while shares[-1] > _SETTLED:
        step = equations.step(loads, displacements)
        displacements += step
        shares.append(equations.share(step, displacements))
        if shares[-1] > max(_SHRINKAGE * shares[-2], _SETTLED):
            raise SingularError
    return len(shares) - 1


def _warn_of_noise(model: Model, displacements: Floats) -> None:
    """Where a very stiff part rides on a soft one, its strain is in the last few digits."""
    law = law_of(model)
    for case in displacements:
        noise, stress = (
            max(np.abs(law.stresses(at, field)).max() for at in gauss_points(model.mesh))
            for field in (np.spacing(case) * _jitter(case), case)
        )
        if noise > _NOISY * stress:
            warn(
                "the model is so nearly free to move that rounding leaves fewer than three "
                "correct digits in the stresses of its stiffest part",
                model.mesh.path,
            )
            return


def _may_resonate(model: Model) -> bool:
    """Whether negative springs could cancel the stiffness, in a way that the loads do not show."""
    tables = (model.springs, model.side_springs)
    return any((table.stiffness < 0).any() for table in tables if table)


def _jitter(like: Floats) -> Floats:
    return np.random.default_rng(0).uniform(-1, 1, size=like.shape)


def _why_singular(model: Model) -> str:
    if not model.analysis_type.is_elastic and _may_resonate(model):
        return (
            "the problem has no unique solution: a positive alpha (a negative spring) on its "
            "boundary cancels the conduction"
        )
    return (
        "the model is so nearly free to move that rounding would swamp the result: look for "
        "very weak springs, a very slender part, or stiffnesses many orders of magnitude apart"
    )
