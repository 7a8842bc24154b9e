"""How smooth the exact solution is at each point of a geometry."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.singular.axis_curves import axis_curves, axis_ray
from gidcompat.adapt.singular.concentrated_forces import unbounded_points
from gidcompat.adapt.singular.curve_conditions import CurveConditions
from gidcompat.adapt.singular.curve_ends import Fan, fans_by_point
from gidcompat.adapt.singular.rough_temperatures import rough_temperatures
from gidcompat.adapt.singular.wedge_problem import NEAR_ONE, Ray, Sector, WedgeProblem
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.geometry import Geometry
from gidcompat.model.problem import Problem
from gidcompat.model.results.adaptation import SingularCause, Singularity
from gidcompat.model.results.solution import Solution
from gidcompat.solver.constitutive import Law, law_of
from gidcompat.solver.thermal_strain import rises_at

_PLANE = slice(3)  # the strains, without a hoop strain
_AS_A_JUMP = 1.1  # under this exponent the stress nears its limit too slowly for any mesh to tell


@dataclass(frozen=True, eq=False)
class PointRegularity:
    """Near a point the solution varies as distance to the power ``rates``.

    That is 0 where the energy is unbounded, and under 1 at a singular corner. It is 1 where the
    stress jumps or grows as a logarithm, about 2 where it has a cusp, and else infinite.
    """

    points: Floats  # (points, 2)
    rates: Floats  # (cases, points)
    is_singular: Bools  # (cases, points): the stress is infinite
    unbounded: list[dict[int, SingularCause]]  # per load case, the points whose rate is 0

    @classmethod
    def of(cls, problem: Problem, binding: Binding, solution: Solution) -> Self:
        """``solution`` only tells which supports and springs carry a force: any mesh will do."""
        geometry, law = binding.geometry, law_of(solution.model)
        conditions, axis = CurveConditions(problem, geometry), axis_curves(problem, geometry)
        rates = np.full((len(solution.displacements), len(geometry.points)), np.inf)
        is_singular = np.zeros(rates.shape, dtype=bool)
        jumps, poles = rough_temperatures(solution.model, geometry.points)
        for point, fans in fans_by_point(geometry).items():
            displacements = solution.displacements[:, binding.point_nodes[point]]
            for fan in fans:
                rays = [
                    axis_ray(*displacements.shape)
                    if end.curve in axis
                    else conditions.ray(end, displacements)
                    for end in fan.ends
                ]
                sectors = _sectors(law, geometry, fan, solution, binding.point_nodes[point])
                rate, grows = _regularity(
                    law, sectors, rays, any(end.curve in axis for end in fan.ends)
                )
                rates[:, point] = np.minimum(
                    rates[:, point], rate.clip(max=2 if fan.is_rough else np.inf)
                )
                # Next to a free edge one material follows a jump in temperature with finite stress.
                is_hindered = len(sectors) > 1 or any(len(ray.held) for ray in rays)
                is_singular[:, point] |= grows | (jumps[:, point] & is_hindered)
        rates[jumps | poles] = rates[jumps | poles].clip(max=1)
        is_singular |= poles
        unbounded = unbounded_points(problem, binding, solution)
        for case, causes in enumerate(unbounded):
            rates[case, list(causes)], is_singular[case, list(causes)] = 0, True
        return cls(geometry.points, rates, is_singular, unbounded)

    def cause(self, case: int, point: int) -> SingularCause:
        by_rate: SingularCause = "corner" if self.rates[case, point] < 1 else "jump in load"
        return self.unbounded[case].get(point, by_rate)

    def singularities(self) -> tuple[Singularity, ...]:
        """Each singular point once, as it is in its worst load case."""
        worst = np.where(self.is_singular, self.rates, np.inf).argmin(axis=0).tolist()
        return tuple(
            Singularity(x, y, self.cause(case, point), float(self.rates[case, point]))
            for point, (case, (x, y)) in enumerate(zip(worst, self.points.tolist(), strict=True))
            if self.is_singular[case, point]
        )


def _sectors(law: Law, geometry: Geometry, fan: Fan, solution: Solution, node: int) -> list[Sector]:
    """Close to a point off its axis a body of revolution is plane, with a given hoop strain."""
    model, point = solution.model, fan.ends[0].samples[0]
    starts = fan.ends[0].direction + np.cumsum([0, *fan.angles])
    sectors = []
    for end, start, angle in zip(fan.ends, starts.tolist(), fan.angles, strict=False):
        material = geometry.materials[end.left]
        moduli = law.moduli_at(material, point)
        if not (np.isfinite(moduli).all() and np.linalg.eigvalsh(moduli)[0] > 0):
            moduli = np.eye(len(moduli))  # a formula that vanishes on the boundary
        own, free_strains = moduli[_PLANE, _PLANE], None
        if model.is_heated or len(own) < len(moduli):
            rises = rises_at(model, material, node)
            stresses = np.outer(rises, law.thermal_stresses_at(material, point))[:, _PLANE]
            if len(own) < len(moduli) and (radial := solution.displacements[:, node, 0]).any():
                stresses -= np.outer(radial / point[0], moduli[_PLANE, -1])
            free_strains = np.linalg.solve(own, np.nan_to_num(stresses).T).T.astype(np.float64)
        sectors.append(Sector(start, angle, moduli * law.thicknesses[material], free_strains))
    return sectors


def _regularity(
    law: Law, sectors: list[Sector], rays: list[Ray], is_cone: bool
) -> tuple[Floats, Bools]:
    """Per load case, the rate and whether the stress is infinite."""
    cases = len(rays[0].tractions)
    rate, grows = np.full(cases, np.inf), np.zeros(cases, dtype=bool)
    is_forced = any(ray.tractions.any() or ray.slopes.any() for ray in rays)
    # Most points are convex corners of one free material, where theory rules a singularity out.
    is_plain = len(sectors) == 1 < len(rays) and sectors[0].angle < np.pi * (1 + NEAR_ONE / 2)
    is_plain &= not any(len(ray.held) for ray in rays)
    if is_plain and not is_forced:
        return rate, grows
    operator = law.analysis.strain_operator
    plane = [replace(sector, moduli=sector.moduli[_PLANE, _PLANE]) for sector in sectors]
    wedge = WedgeProblem(operator[_PLANE], plane, rays)
    tip = WedgeProblem(operator, sectors, rays, is_cone) if is_cone else wedge
    exponent = np.inf if is_plain else tip.least_exponent()
    if exponent < 1:
        return np.full(cases, exponent), ~grows
    if exponent < _AS_A_JUMP:
        rate[:] = 1
    if is_forced or any(sector.free_strains is not None for sector in sectors):
        grows, jumps = wedge.forced_stress()
        rate[grows | jumps] = 1
    return rate, grows
