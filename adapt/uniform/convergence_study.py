"""A uniform refinement study: solve, split every element in four, and solve again."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.singular.concentrated_forces import unbounded_points
from gidcompat.adapt.steady_temperatures import with_steady_temperatures
from gidcompat.adapt.uniform.split_elements import CHILDREN, split
from gidcompat.model.adapt_settings import MAX_ELEMENTS, TriangleKind
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import ModelError
from gidcompat.model.geometry import Geometry
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.solver.checks.model_checks import check_model
from gidcompat.solver.probes import probe
from gidcompat.solver.solve import solve
from gidcompat.solver.true_error import TrueError, true_error

_ROUNDING = 1e-11  # relative: a smaller error or change has no rate
_MAX_RATE_CHANGE = 0.25  # the largest relative change between two rates that allows extrapolation
_MIN_RATE = 0.2  # a slower rate is not extrapolated


@dataclass(frozen=True, eq=False)
class RefinementLevel:
    """What one mesh gives for one load case."""

    elements: int
    nodes: int
    potential_energy: float
    values: Floats  # (the first mesh's nodes, c)
    probe_values: Floats  # (probes, c)
    probe_stresses: Floats
    error: TrueError | None
    is_unbounded: bool  # whether the exact energy is infinite, as under a point load
    notes: tuple[str, ...] = ()  # of its solution


@dataclass(frozen=True, eq=False)
class ConvergenceStudy:
    """Level 0 is the first mesh. A rate p means that an error falls as size^p."""

    first: Model  # with only the load case that was studied
    levels: Sequence[RefinementLevel]
    notes: Sequence[str]

    @property
    def rates(self) -> list[float | None]:
        """In the energy norm, from the potential energy of each level and the two before it."""
        energies = np.array([level.potential_energy for level in self.levels])
        changes = np.diff(energies) / (np.abs(energies).max() or 1.0)
        # The energy's error is the square of the energy norm's.
        return [None, *(rate and rate / 2 for rate in halving_rates(changes.tolist()))]

    @property
    def energy_limit(self) -> float | None:
        """The potential energy, extrapolated at the last rate, if that is steady and converges.

        A lone rate counts as steady only if it is that of a smooth solution.
        """
        *_, earlier, rate = self.rates
        earlier = earlier or self.first.mesh.degree
        if rate is None or self.levels[-1].is_unbounded:
            return None
        if rate < _MIN_RATE or abs(rate - earlier) > _MAX_RATE_CHANGE * rate:
            return None
        before, last = (level.potential_energy for level in self.levels[-2:])
        return float(last + (last - before) / (CHILDREN**rate - 1))


def halving_rates(errors: Sequence[float]) -> list[float | None]:
    """The rate at which each relative error fell from the one before it."""
    return [
        math.log2(a / b) if a * b > 0 and _ROUNDING < abs(b) < math.inf else None
        for a, b in zip([0.0, *errors], errors, strict=False)
    ]


def converge(
    given: Model | Problem,
    levels: int,
    *,
    case: int = 1,
    element: TriangleKind | None = None,
    corner_angle: float | None = None,
    max_elements: int = MAX_ELEMENTS,
    on_stage: Callable[[str], object] = lambda _: None,
) -> ConvergenceStudy:
    """Solve on the first mesh and after each of ``levels`` splits."""
    if levels < 1:
        raise ModelError(f"the number of levels must be 1 or more, not {levels}")
    on_stage("preparing the geometry")
    model, binding, problem, notes = _start(with_steady_temperatures(given), element, corner_angle)
    _check_size(model.mesh, levels, max_elements)
    if not 1 <= case <= len(model.load_cases):
        cause = f"there is no load case {case}: the model has {len(model.load_cases)}"
        raise ModelError(cause, model.mesh.path)
    exact = problem.exact if case == 1 else None
    problem = replace(problem, loadings=problem.loadings[case - 1 : case], exact=exact)
    first = model = replace(model, load_cases=model.load_cases[case - 1 : case])
    results = []
    for level in range(levels + 1):
        on_stage(f"level {level}: {first.mesh.element_count * CHILDREN**level} elements")
        try:
            if level:
                mesh, binding = split(model.mesh, binding)
                model = apply_conditions(problem, mesh)
            results.append(_solve(model, problem, binding, first.mesh.node_count))
        except ModelError as error:
            if not level:
                raise
            rounded = notes and corner_angle != 0
            hint = "; --corner-angle 0 keeps the outline as it is meshed" if rounded else ""
            raise ModelError(f"at level {level}, {error.cause}{hint}", error.path) from None
    return ConvergenceStudy(first, results, (*notes, *results[0].notes))


def _start(
    given: Model | Problem, element: TriangleKind | None, corner_angle: float | None
) -> tuple[Model, Binding, Problem, Sequence[str]]:
    """As ``InitialModel.of``, but a given mesh gets no mesher, and so needs no Triangle."""
    if isinstance(given, Problem) and isinstance(given.domain, Geometry):
        from gidcompat.adapt.meshing.mesher import first_mesh

        mesh, binding = first_mesh(replace(given, element=element or given.element))
        return apply_conditions(given, mesh), binding, given, ()
    from gidcompat.adapt.outline.reconstruct import reconstruct_geometry

    model = given if isinstance(given, Model) else apply_conditions(given, cast(Mesh, given.domain))
    if element and any(block.kind != element for block in model.mesh.blocks):
        cause = (
            f"the mesh is given, and is not of {element}; `adapt --element {element}` remeshes it"
        )
        raise ModelError(cause, model.mesh.path)
    check_model(model)
    outline = reconstruct_geometry(given, corner_angle)
    return model, outline.binding, outline.problem, outline.notes


def _check_size(mesh: Mesh, levels: int, limit: int) -> None:
    most = (max(limit // mesh.element_count, 1).bit_length() - 1) // 2
    if levels > most:
        raise ModelError(
            f"{levels} levels would pass the limit of {limit:,} elements (--max-elements): "
            f"from {mesh.element_count:,}, at most {most} are possible",
            mesh.path,
        )


def _solve(model: Model, problem: Problem, binding: Binding, first_nodes: int) -> RefinementLevel:
    solution = solve(model)
    u = solution.displacements[0]
    values, stresses = probe(solution, np.array(list(model.probes.values())))
    return RefinementLevel(
        model.mesh.element_count,
        model.mesh.node_count,
        float(solution.potential_energy[0]),
        u[:first_nodes].copy(),
        values[0],
        stresses[0],
        true_error(model, u, problem.exact) if problem.exact else None,
        any(unbounded_points(problem, binding, solution)),
        solution.notes,
    )
