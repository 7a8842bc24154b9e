"""Which elements the answers' errors come from.

An answer is the work of some load, the dual load, through the solution. An element adds to its
error at most the product of two energy errors there: the solution's, and that of the response to
the dual load. That response costs one more right-hand side.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from gidcompat.adapt.answers.answer_group import AnswerGroup
from gidcompat.model.arrays import Floats
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.model import Model
from gidcompat.solver.constitutive import law_of, times
from gidcompat.solver.elements.batches import gauss_points
from gidcompat.solver.elements.reference import Element, complete_powers, monomials
from gidcompat.solver.elements.strain_operator import StrainOperator
from gidcompat.solver.equations.assembly import spring_elements, spring_forces
from gidcompat.solver.equations.reduced_system import ReducedSystem
from gidcompat.solver.thermal_strain import elastic_stresses, least_energies

# Any one direction would be blind to some component. These are at right angles to none in use.
_DIRECTION = np.array([1.0, -0.6, 0.8, 0.3])


def element_errors(model: Model, displacements: Floats) -> tuple[Floats, Floats]:
    """Both (cases, elements): the energy norm of the stress's highest terms, and its own squared.

    Those terms are the error of the degree below, so they overstate the error of this one.
    """
    law = law_of(model)
    errors, energies = np.empty((2, len(displacements), model.mesh.element_count))
    for at in gauss_points(model.mesh):
        highest = _highest_terms(at.batch.element, model.mesh.degree)
        for case, field in enumerate(displacements):
            stresses = law.stresses(at, field)
            errors[case, at.batch.elements] = law.energies(at, highest @ stresses)
            if temperatures := model.load_cases[case].temperatures:
                stresses = elastic_stresses(law, at, field, temperatures)
            energies[case, at.batch.elements] = law.energies(at, stresses)
    return np.sqrt(errors.clip(min=0)), energies + least_energies(model)


def dual_errors(model: Model, system: ReducedSystem, groups: Sequence[AnswerGroup]) -> Floats:
    """(cases, elements): for the sum of the answers, each as a fraction of its scale."""
    law, direction = law_of(model), _DIRECTION[: model.components]
    loads, moved = np.zeros((2, len(model.load_cases), model.mesh.node_count, model.components))
    strains = np.zeros((len(loads), model.mesh.element_count))
    for group in groups:
        weights = np.broadcast_to(group.weights / np.min(group.scales), group.places.shape)
        if group.source == "stress":
            np.add.at(strains[group.case], group.places, weights)
        else:
            target = loads if group.source == "displacement" else moved
            target[group.case, group.places] += weights[:, None] * direction
    # The mean stress in an element is the work of a uniform initial strain there.
    for at in gauss_points(model.mesh, np.flatnonzero(strains.any(axis=0))):
        moduli = law.moduli(at)
        unit = times(moduli, _DIRECTION[: len(moduli), None, None]) / at.areas.sum(axis=0)
        forces = StrainOperator(law.analysis, at).nodal_forces(unit * np.ones_like(at.areas))
        for own, total in zip(strains, loads, strict=True):
            at.batch.scatter(forces * own[at.batch.elements], total)
    # A reaction is the work of moving its supports, and the far ends of its springs.
    loads += spring_forces(spring_elements(model), moved)
    unheated = replace(model, load_cases=(LoadCase(),) * len(loads))
    return element_errors(unheated, moved + system.step(loads, moved))[0]


@cache
def _highest_terms(element: Element, degree: int) -> Floats:
    """(q, q): takes stresses at the Gauss points to what a polynomial of degree - 2 misses."""
    roots = np.sqrt(element.rule.weights)
    basis = np.linalg.qr(
        (monomials(complete_powers(degree - 2), *element.rule.points.T) * roots).T
    ).Q
    return np.asarray(np.eye(len(roots)) - basis @ basis.T * roots / roots[:, None])
