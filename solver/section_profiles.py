"""The stress or the flux along each of a model's sections."""

from collections.abc import Iterable, Iterator

import numpy as np

from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.arrays import Floats
from gidcompat.model.results.section_profile import SectionProfile
from gidcompat.model.results.solution import Solution, by_material, extreme_principals, von_mises
from gidcompat.solver.sections import Cut, cut_through

_FRACTIONS = np.linspace(0, 1, 5)  # of each piece


def section_profiles(solution: Solution, names: Iterable[str]) -> Iterator[SectionProfile]:
    """Interpolated from each material's own nodal values."""
    model, analysis = solution.model, solution.model.analysis_type
    zones, displacements, stresses = by_material(solution)
    for name in names:
        cut = cut_through(zones.mesh, model.sections[name])
        own = cut.interpolate(stresses, _FRACTIONS)
        others = dict(zip(analysis.stress_names, np.moveaxis(own, -1, 0), strict=True))
        if analysis.is_elastic:
            greater, lesser = extreme_principals(own, analysis.is_revolved)
            others |= {"von_mises": von_mises(own), "principal_1": greater, "principal_2": lesser}
        else:
            others["u"] = cut.interpolate(displacements, _FRACTIONS)[..., 0]
        places = cut.distances(_FRACTIONS), cut.points(_FRACTIONS)
        materials = zones.mesh.materials[cut.elements]
        yield SectionProfile(name, *places, materials, on_cut(analysis, cut, own), others)


def on_cut(analysis: AnalysisType, cut: Cut, stresses: Floats) -> dict[str, Floats]:
    """What adds up to N and V, or to the flow."""
    if not analysis.is_elastic:
        return {"flux_across": stresses @ cut.normal}
    tractions = analysis.tractions(stresses, cut.normal)
    return {"normal": tractions @ cut.normal, "shear": tractions @ cut.tangent}
