"""Find the displacements at which the internal forces balance the loads.

Each correction comes from the factorised matrix, but the residual comes from the elements'
stresses, which rounding harms far less. So a slender or high-contrast model regains the
digits that the factorisation lost, and one that cannot regain them is refused.
"""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.elements.material_zones import node_uses
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.model import Model
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.batches import gauss_points
from gidcompat.solver.equations.dirichlet import dirichlet_conditions
from gidcompat.solver.equations.factorisation import SingularError
from gidcompat.solver.equations.free_motions import FreeMotions
from gidcompat.solver.equations.reduced_system import ReducedSystem
from gidcompat.solver.thermal_strain import thermal_forces

_TOLERANCE = 1e-8  # a correction this small against the displacements is the last
_SLOWEST_RATE = 0.7  # a correction larger than this fraction of the one before is not converging
_NOISY = 1e-3  # rounding error in the stresses, as a fraction of the largest


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A solved model before stress smoothing. Arrays are (cases, nodes, c)."""

    model: Model
    displacements: Floats
    loads: Floats
    system: ReducedSystem | None = None  # factorised, for further right-hand sides
    looseness: str = ""  # a note, if the supports leave it free to move


def balance(model: Model, loads: Floats, motions: FreeMotions | None = None) -> Equilibrium:
    """Solve a checked model under nodal ``loads`` (cases, nodes, c), and its temperatures."""
    used = node_uses(model.mesh) > 0
    stray = np.flatnonzero(~used)[loads[:, ~used].any(axis=(0, 2))]
    if len(stray):
        raise model.mesh.node_error(stray[0], "carries a load, but belongs to no element")
    supports = dirichlet_conditions(model)
    free = used[:, None] & ~supports.prescribed
    displacements = supports.to_global(np.tile(supports.values, (len(loads), 1, 1)))
    system = None
    if free.any():
        try:
            system = ReducedSystem(model, supports, free, motions)
            _solve(
                model,
                system,
                loads + thermal_forces(model) if model.is_heated else loads,
                displacements,
            )
        except SingularError:
            raise ModelError(_why_singular(model), model.mesh.path) from None
    return Equilibrium(model, displacements + 0.0, loads, system)  # adding 0 clears the sign of -0


def _solve(model: Model, equations: ReducedSystem, loads: Floats, displacements: Floats) -> None:
    if _has_negative_springs(model):
        _refine(equations, _random_like(loads[:1]), np.zeros_like(loads[:1]))
    if _refine(equations, loads, displacements) > 1:
        _warn_of_noise(model, displacements[loads.any(axis=(1, 2))])


def _refine(equations: ReducedSystem, loads: Floats, displacements: Floats) -> int:
    """Correct ``displacements`` in place until they converge. Returns the number of corrections."""
    displacements += equations.step(loads, displacements)
    sizes = [1.0]
    while sizes[-1] > _TOLERANCE:
        step = equations.step(loads, displacements)
        displacements += step
        sizes.append(equations.relative_size(step, displacements))
        if sizes[-1] > max(_SLOWEST_RATE * sizes[-2], _TOLERANCE):
            raise SingularError
    return len(sizes) - 1


def _warn_of_noise(model: Model, displacements: Floats) -> None:
    """Where a very stiff part rides on a soft one, its strain is in the last few digits."""
    law = law_of(model)
    for case in displacements:
        noise, stress = (
            max(np.abs(law.stresses(at, field)).max() for at in gauss_points(model.mesh))
            for field in (np.spacing(case) * _random_like(case), case)
        )
        if noise > _NOISY * stress:
            warn(
                "the model is so nearly free to move that rounding leaves fewer than three "
                "correct digits in the stresses of its stiffest part",
                model.mesh.path,
            )
            return


def _has_negative_springs(model: Model) -> bool:
    """Whether negative springs could make K singular in a mode that the loads do not excite."""
    tables = (model.springs, model.side_springs)
    return any((table.stiffness < 0).any() for table in tables if table)


def _random_like(like: Floats) -> Floats:
    return np.random.default_rng(0).uniform(-1, 1, size=like.shape)


def _why_singular(model: Model) -> str:
    if not model.analysis_type.is_elastic and _has_negative_springs(model):
        return (
            "the problem has no unique solution: a positive alpha (a negative spring) on its "
            "boundary cancels the conduction"
        )
    return (
        "the model is so nearly free to move that rounding would swamp the result: look for "
        "very weak springs, a very slender part, or stiffnesses many orders of magnitude apart"
    )
