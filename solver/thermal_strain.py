"""The stress that a change of temperature would cause if the body could not deform.

It enters the loads and the reported stresses. All between them stays linear in the displacements.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.loading.spatial_fields import evaluate, sample_all
from gidcompat.model.loading.temperatures import Temperature
from gidcompat.model.model import Model
from gidcompat.solver.constitutive import Law, law_of
from gidcompat.solver.elements.batches import QuadraturePoints, gauss_points
from gidcompat.solver.elements.interpolated_field import InterpolatedField
from gidcompat.solver.elements.strain_operator import StrainOperator

_LEAST_SHARE = 0.01  # of the range of the thermal stress in a material


def rises(temperatures: Sequence[Temperature], at: QuadraturePoints) -> Floats:
    """(q, e): the sum of the rises in temperature."""
    total = np.zeros(at.areas.shape)
    materials = at.batch.mesh.materials[at.batch.elements]
    for each in temperatures:
        rise = each.rise
        chosen = slice(None) if each.materials is None else np.isin(materials, each.materials)
        if isinstance(rise, InterpolatedField):
            rise = rise.of_degree(at.batch.mesh.degree)
        if isinstance(rise, np.ndarray):
            total[:, chosen] += each.factor * at.interpolate(rise[:, None])[0][:, chosen]
        else:
            total[:, chosen] += each.factor * evaluate(rise, at.points[:, chosen])
    return total


def rises_at(model: Model, material: int, node: int) -> Floats:
    """(cases,): the rise in one material at one node. NaN where a formula has no value."""
    totals = np.zeros(len(model.load_cases))
    for number, case in enumerate(model.load_cases):
        for each in case.temperatures:
            if each.materials is None or material in each.materials:
                rise = each.rise[node] if isinstance(each.rise, np.ndarray) else each.rise
                totals[number] += each.factor * sample_all([rise], model.mesh.points[node])[0]
    return totals


def elastic_stresses(
    law: Law, at: QuadraturePoints, displacements: Floats, temperatures: Sequence[Temperature]
) -> Floats:
    """(s, q, e): those of the strain that is not thermal, for nodal displacements (nodes, c)."""
    stresses = law.stresses(at, displacements)
    if temperatures:
        stresses -= law.thermal_stresses(at) * rises(temperatures, at)
    return stresses


def thermal_forces(model: Model) -> Floats:
    """(cases, nodes, c): the nodal forces that deform the body as its temperatures do."""
    forces = np.zeros((len(model.load_cases), model.mesh.node_count, model.components))
    for law, case, at in _heated(model):
        stresses = law.thermal_stresses(at) * rises(model.load_cases[case].temperatures, at)
        operator = StrainOperator(law.analysis, at)
        at.batch.scatter(operator.nodal_forces(stresses * law.thickness(at)), forces[case])
    return forces


def heated_energies(model: Model, displacements: Floats) -> Floats:
    """(cases,): the elements' strain energy in each case that has temperatures, and else 0."""
    energies = np.zeros(len(displacements))
    for law, case, at in _heated(model):
        temperatures = model.load_cases[case].temperatures
        stresses = elastic_stresses(law, at, displacements[case], temperatures)
        energies[case] += law.energies(at, stresses).sum() / 2
    return energies


def least_stresses(model: Model) -> Floats:
    """(cases, materials): the least stress against which an error is judged.

    An uneven temperature may leave no stress at all, and no mesh is within a percentage of zero.
    """
    low = np.full((len(model.load_cases), len(model.materials)), np.inf)
    high = -low
    for law, case, at in _heated(model):
        materials = model.mesh.materials[at.batch.elements]
        stresses = np.abs(law.thermal_stresses(at)).max(axis=0)
        stresses = stresses * rises(model.load_cases[case].temperatures, at)
        np.minimum.at(low[case], materials, stresses.min(axis=0))
        np.maximum.at(high[case], materials, stresses.max(axis=0))
    return np.asarray(_LEAST_SHARE * (high - low).clip(min=0))


def least_energies(model: Model) -> Floats:
    """(cases, elements): twice the energy of the ``least_stresses``, as a tension along x."""
    stresses, law = least_stresses(model), law_of(model)
    volumes = np.zeros(model.mesh.element_count)  # each over its stiffness
    for at in gauss_points(model.mesh) if stresses.any() else ():
        softness = law.compliances(at)[0, 0]
        volumes[at.batch.elements] = (softness * at.areas * law.thickness(at)).sum(axis=0)
    return np.asarray(stresses[:, model.mesh.materials] ** 2 * volumes)


def _heated(model: Model) -> Iterator[tuple[Law, int, QuadraturePoints]]:
    cases = [number for number, case in enumerate(model.load_cases) if case.temperatures]
    if cases:
        law = law_of(model)
        yield from ((law, case, at) for at in gauss_points(model.mesh) for case in cases)
