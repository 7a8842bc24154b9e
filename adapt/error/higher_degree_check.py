"""The error of a solution, measured against one of twice its degree on the true curves.

Smoothing shows only the error that varies from element to element. It misses what is wrong over a
whole member: the stiffness of elements that lock, and the body that chords cut off a curve.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gidcompat.adapt.answers.answer_group import LEAST_SCALE
from gidcompat.adapt.error.estimator import ErrorEstimate
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.meshing.raise_degree import model_of_degree
from gidcompat.adapt.meshing.size_mesh import SizeMesh
from gidcompat.adapt.singular.concentrated_forces import unbounded_points
from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.elements.element_quality import distortion
from gidcompat.model.elements.material_zones import materials_in_use
from gidcompat.model.errors import ModelError
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.results.solution import Solution
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.batches import QuadraturePoints, batches, product_points
from gidcompat.solver.elements.point_search import shapes_at
from gidcompat.solver.elements.reference import ELEMENTS
from gidcompat.solver.probes import readings
from gidcompat.solver.smoothing.methods import Smoothed, smooth
from gidcompat.solver.solve import solve
from gidcompat.solver.thermal_strain import elastic_stresses, least_energies

# A member n elements thick has 2 / n of them on its faces, and is too stiff by about 1 / n^2. With
# less than this share of the estimate on the curves, too little can be hidden there to matter.
_SUSPECT_SHARE = 0.1
_SLENDER = 10  # distortion
_INCOMPRESSIBLE = 10  # the stiffness against stretching over that in shear; poisson 0.45 gives 11
_DRIFT = 1e-3  # of all the forces


@dataclass(frozen=True, eq=False)
class HigherDegreeCheck:
    """How far a solution is from the better one."""

    estimate: ErrorEstimate
    displacement_error: float  # the largest, as a fraction of the largest displacement
    probe_errors: Mapping[str, float]  # of each probe's stress, as a fraction of it

    @classmethod
    def of(
        cls,
        problem: Problem,
        binding: Binding,
        solution: Solution,
        estimate: ErrorEstimate,
        unchecked: Bools,
    ) -> Self | None:
        """None if there is no better solution. The ``unchecked`` elements keep their ``estimate``.

        So do the load cases that have no exact solution.
        """
        mesh, triangles = solution.model.mesh, SizeMesh.of(solution.model.mesh)
        corners = np.unique(triangles.triangles)
        if not np.isin(binding.point_nodes, corners).all():
            return None
        try:
            better = solve(_raised_model(problem, binding, mesh, triangles, corners))
        except ModelError:  # an element is too small or too flat to follow its curve
            return None
        checked = np.zeros(estimate.errors.shape, dtype=bool)
        away = ~np.isin(corners, triangles.triangles[unchecked[triangles.elements]])
        worst = 0.0
        for case, causes in enumerate(unbounded_points(problem, binding, solution)):
            pins = binding.point_nodes[[p for p in causes if causes[p] == "point support"]]
            forces = better.reactions[case, np.searchsorted(corners, pins)]
            if "hinge" in causes.values() or _drifts(solution, case, pins, forces):
                continue
            checked[case] = ~unchecked
            theirs = better.displacements[case, : len(corners)][away]
            error = _displacement_error(solution, case, corners[away], theirs, pins)
            worst = max(worst, error)
        squares, energies = _differences(solution, better, triangles)
        errors = np.where(checked, np.sqrt(squares), estimate.errors)
        energies = np.where(checked, energies - squares, estimate.energies)
        return cls(ErrorEstimate(errors, energies), worst, _probe_errors(solution, better))


def may_hide_error(model: Model, binding: Binding, shares: Floats) -> bool:
    """Whether smoothing, which gave these ``shares`` (cases, elements), needs to be checked."""
    suspect = elements_on_curves(model.mesh, binding) | (distortion(model.mesh) > _SLENDER)
    is_coarse = (shares @ suspect > _SUSPECT_SHARE * shares.sum(axis=1)).any()
    return bool(is_coarse or incompressible_materials(model))


def elements_on_curves(mesh: Mesh, binding: Binding) -> Bools:
    """Those that touch the outline or an interface."""
    on_curves = np.zeros(mesh.node_count, dtype=bool)
    on_curves[binding.sides] = True
    return np.concatenate([on_curves[block.corners].any(axis=1) for block in mesh.blocks])


def incompressible_materials(model: Model) -> list[Material]:
    """Those in use that resist a change of area so much more than shear that elements lock."""
    law, found = law_of(model), []
    for index in materials_in_use(model.mesh):
        if isinstance(material := model.materials[index], Material):
            xx, yy, xy = law.moduli_at(index, model.mesh.points[0]).diagonal()[:3]
            found += [material] * bool(min(xx, yy) > _INCOMPRESSIBLE * xy)
    return found


def _raised_model(
    problem: Problem, binding: Binding, mesh: Mesh, triangles: SizeMesh, corners: Ints
) -> Model:
    """On the ``triangles`` of the mesh. Its first nodes are the ``corners``."""
    linear = Mesh.from_arrays(
        mesh.points[corners],
        np.searchsorted(corners, triangles.triangles),
        materials=mesh.materials[triangles.elements],
    )
    binding = replace(
        binding,
        point_nodes=np.searchsorted(corners, binding.point_nodes),
        sides=np.searchsorted(corners, binding.sides),
        regions=binding.regions[triangles.elements],
    )
    return model_of_degree(problem, linear, binding, 2 * mesh.degree)


def _drifts(solution: Solution, case: int, pins: Ints, better_forces: Floats) -> bool:
    """Whether statics leaves the force at a pin open, so that it fades on ever finer meshes."""
    reactions = solution.reactions[case]
    total = np.abs(solution.loads[case]).sum() + np.abs(reactions).sum()
    return bool((np.abs(reactions[pins] - better_forces) > _DRIFT * total).any())


def _displacement_error(
    solution: Solution, case: int, nodes: Ints, better: Floats, pins: Ints
) -> float:
    """A body sinks further on its ``pins`` in a higher degree. That rigid motion is no error."""
    gaps = solution.displacements[case, nodes] - better
    if len(pins) and len(nodes):
        points = solution.model.mesh.points
        beside = [int(norm(points[nodes] - points[pin]).argmin()) for pin in pins]
        offsets = points[nodes] - points[nodes[beside]].mean(axis=0)
        motions = solution.model.analysis_type.rigid_motions(offsets)
        fit = np.linalg.pinv(motions[beside].reshape(-1, motions.shape[-1]))
        gaps, better = (each - motions @ (fit @ each[beside].ravel()) for each in (gaps, better))
    return float(np.abs(gaps).max() / np.abs(better).max()) if better.any() else 0.0


def _probe_errors(solution: Solution, better: Solution) -> dict[str, float]:
    """In the worst load case. A small stress is judged against a tenth of the body's median."""
    if not (solution.model.probes and solution.model.analysis_type.is_elastic):
        return {}
    typical, errors = np.median(np.abs(better.stresses).max(axis=2), axis=1), {}
    for (name, own), theirs in zip(
        readings(solution).items(), readings(better).values(), strict=True
    ):
        scales = np.maximum(np.abs(theirs.stresses).max(axis=1), LEAST_SCALE * typical)
        gaps = np.abs(own.stresses - theirs.stresses).max(axis=1)
        errors[name] = float(np.divide(gaps, scales, out=0 * gaps, where=scales > 0).max())
    return errors


def _differences(solution: Solution, better: Solution, triangles: SizeMesh) -> Floats:
    """(2, cases, elements): the squared energy norms of the difference, and of the better one."""
    law, mesh = law_of(solution.model), solution.model.mesh
    field = smooth(better.model, better.displacements, "average")
    norms = np.empty((2, len(solution.displacements), mesh.element_count))
    for at in product_points(mesh):
        for case, theirs in enumerate(_stresses_at(at, field, triangles)):
            temperatures = solution.model.load_cases[case].temperatures
            own = elastic_stresses(law, at, solution.displacements[case], temperatures)
            norms[:, case, at.batch.elements] = [
                law.energies(at, s) for s in (theirs - own, theirs)
            ]
    if solution.model.is_heated:
        norms[1] += least_energies(solution.model)
    return norms.clip(min=0)


def _stresses_at(at: QuadraturePoints, field: Smoothed, triangles: SizeMesh) -> Floats:
    """(cases, s, q, e): a ``field`` on the ``triangles`` that the elements were cut into."""
    (block,) = field.zones.mesh.blocks
    first, last = np.empty((2, at.batch.mesh.element_count), dtype=np.int64)
    numbers = np.arange(len(block.nodes))
    first[triangles.elements[::-1]], last[triangles.elements] = numbers[::-1], numbers
    first, last = first[at.batch.elements], last[at.batch.elements]
    if at.batch.element.is_triangle:
        nodal = field.stresses[:, block.nodes[first]].transpose(0, 3, 2, 1)
        return np.asarray(ELEMENTS[block.kind].shapes(at.rule.points) @ nodal)
    a, b, c = at.batch.mesh.points[at.batch.nodes[:3]]
    halves = np.where(cross(c - a, at.points - a) * cross(c - a, b - a) > 0, first, last).ravel()
    parts = list(batches(field.zones.mesh, halves))
    points = np.split(at.points.reshape(-1, 2), np.cumsum([len(p.elements) for p in parts])[:-1])
    shapes = np.concatenate(list(map(shapes_at, parts, points)))
    values = np.einsum("pn,lpns->lsp", shapes, field.stresses[:, block.nodes[halves]])
    return np.asarray(values.reshape(*values.shape[:2], *at.areas.shape))
