"""Solve a model: displacements, reactions, energy and nodal stresses."""

from dataclasses import replace

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.model import Model
from gidcompat.model.results.solution import InterfaceStresses, Smoothing, Solution
from gidcompat.solver.checks.array_checks import check_displacements
from gidcompat.solver.checks.load_balance import check_balance
from gidcompat.solver.checks.model_checks import check_body, check_model
from gidcompat.solver.checks.overflow import finite, refusing_overflow
from gidcompat.solver.checks.stability import looseness
from gidcompat.solver.constitutive import assumed_constants
from gidcompat.solver.equations.assembly import internal_forces, spring_elements, spring_forces
from gidcompat.solver.equations.dirichlet import dirichlet_conditions
from gidcompat.solver.equations.free_motions import FreeMotions
from gidcompat.solver.equations.iterative_refinement import Equilibrium, balance
from gidcompat.solver.equations.load_vectors import load_vectors
from gidcompat.solver.smoothing.methods import check_smoothing, smooth
from gidcompat.solver.thermal_strain import heated_energies, thermal_forces

_ROUNDING = 1e-11


def solve(model: Model, smoothing: Smoothing = "average") -> Solution:
    """Solve every load case, with one factorisation."""
    check_smoothing(smoothing)
    # Dropping the system frees its factors.
    return complete(replace(equilibrate(model), system=None), smoothing)


def equilibrate(model: Model) -> Equilibrium:
    """Check the model and find its displacements."""
    neighbours = check_model(model)
    with refusing_overflow(model.mesh):
        loose, loads = looseness(model, neighbours), finite(load_vectors(model))
        del neighbours  # not to be held while the matrix is factorised
        if not loose:
            return balance(model, loads)
        note = check_balance(model, loads, loose)
        return replace(balance(model, loads, FreeMotions.of(model, loose.motions)), looseness=note)


def solve_alike(model: Model, solved: Equilibrium) -> Solution:
    """Solve a model that differs from a ``solved`` one only in degree, and so needs no check."""
    if solved.looseness:
        return solve(model)
    with refusing_overflow(model.mesh):
        return complete(replace(balance(model, finite(load_vectors(model))), system=None))


def from_displacements(
    model: Model, displacements: Floats, smoothing: Smoothing = "average"
) -> Solution:
    """The solution that has stored ``displacements`` (cases, nodes, c).

    A foreign model's loads and supports are unknown: all its nodal forces count as reactions.
    """
    (check_body if model.foreign else check_model)(model)
    check_displacements(model, displacements, None if model.foreign else len(model.load_cases))
    with refusing_overflow(model.mesh):
        loads = np.zeros(displacements.shape) if model.foreign else load_vectors(model)
    return complete(Equilibrium(model, displacements, loads), smoothing)


def complete(state: Equilibrium, smoothing: Smoothing = "average") -> Solution:
    """Add reactions, energy and smoothed stresses to the displacements."""
    model, u = state.model, state.displacements
    with refusing_overflow(model.mesh):
        in_springs = spring_forces(spring_elements(model), u)
        internal = internal_forces(model, u) + in_springs
        energy = finite((internal * u).sum(axis=(1, 2)) / 2)
        unbalanced, noise = internal - state.loads, np.zeros(len(u))
        if model.is_heated:
            unbalanced -= (thermal := thermal_forces(model))
            noise = _ROUNDING * np.abs(thermal).sum(axis=(1, 2))
            stored = heated_energies(model, u) + (in_springs * u).sum(axis=(1, 2)) / 2
            energy = np.where(noise > 0, stored, energy)
        reactions = _support_forces(model, unbalanced) - in_springs
        # Supports that let the body expand carry nothing, and no load would show that as rounding.
        reactions[np.abs(reactions).max(axis=(1, 2)) < noise] = 0.0
        stresses, interfaces = _nodal_stresses(model, u, smoothing)
    notes = (*assumed_constants(model), *filter(None, [state.looseness]))
    # Adding zero clears the sign of a negative zero, which would show in files.
    return Solution(
        model, u, stresses, state.loads, reactions + 0.0, energy, smoothing, interfaces, notes
    )


def _support_forces(model: Model, unbalanced: Floats) -> Floats:
    if model.foreign:
        return unbalanced
    supports = dirichlet_conditions(model)
    forces = supports.to_global(supports.to_local(unbalanced) * supports.prescribed)
    if model.analysis_type.is_elastic:  # it is symmetry that keeps a node on the axis
        forces[:, model.analysis_type.on_axis(model.mesh.points), 0] = 0.0
    return forces


def with_interfaces(solution: Solution) -> Solution:
    """A stored solution, with each material's own stresses worked out if its file lacked them."""
    model = solution.model
    if solution.interfaces or (model.mesh.materials == model.mesh.materials[0]).all():
        return solution
    _, interfaces = _nodal_stresses(model, solution.displacements, solution.smoothing)
    return replace(solution, interfaces=interfaces)


def _nodal_stresses(
    model: Model, displacements: Floats, smoothing: Smoothing
) -> tuple[Floats, InterfaceStresses | None]:
    field = smooth(model, displacements, smoothing)
    stresses = finite(field.reported()) + 0.0
    merged = np.stack([field.zones.merge(case, model.mesh.node_count) for case in stresses])
    return merged, InterfaceStresses.of(field.zones, stresses)
