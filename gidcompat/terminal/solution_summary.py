"""A solution in a few lines, and as the data that ``--json`` prints."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gidcompat.model.analysis_types import AnalysisType, analysis_type
from gidcompat.model.arrays import Floats, extents, first_largest, norm
from gidcompat.model.elements.element_sides import side_keys
from gidcompat.model.loading.conditions import LoadCase, SideLoads
from gidcompat.model.materials import material_name
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.point_text import point_text
from gidcompat.model.results.adaptation import Singularity
from gidcompat.model.results.answer_places import answer_places, by_case
from gidcompat.model.results.answers import Answer
from gidcompat.model.results.solution import Solution, by_material, von_mises
from gidcompat.solver.equations.load_vectors import load_vectors
from gidcompat.terminal.answer_text import answers_text

_NOISE = 1e-9  # of a field's largest value: less is rounding error, and is printed as 0
_SAME_PEAK = 1.001


def summarise(solution: Solution) -> dict[str, Any]:
    """Counts and, per load case, extremes, resultants, energies and the probes' readings."""
    model = solution.model
    readings, stresses = _probe_readings(solution), _largest_stresses(solution)
    return {
        "title": model.title,
        "analysis": model.analysis,
        "element_kinds": [block.kind for block in model.mesh.blocks],
        "elements": model.mesh.element_count,
        "nodes": model.mesh.node_count,
        "smoothing": solution.smoothing,
        "load_cases": [
            {
                "title": case.title,
                **_extreme_unknowns(solution, number),
                **stresses[number],
                **_totals(solution, number),
                "probes": readings[number],
            }
            for number, case in enumerate(model.load_cases)
        ],
    }


def solution_text(
    solution: Solution,
    summary: dict[str, Any],
    answers: Sequence[Answer],
    local_peaks: Sequence[Answer],
    points: Sequence[Singularity],
) -> str:
    """The answers, then the solution's ``summary``."""
    singular = set(_singular_cases(summary, solution.model, answers, points))
    return answers_text(solution.model, answers, local_peaks) + summary_text(summary, singular)


def summary_text(summary: dict[str, Any], singular: Collection[int] = ()) -> str:
    """What the answers leave out. ``singular`` has the cases whose largest stress is infinite."""
    kinds, analysis = " and ".join(summary["element_kinds"]), analysis_type(summary["analysis"])
    lines = [summary["title"]] if summary["title"] else []
    counts = f"{summary['elements']} {kinds} elements, {summary['nodes']} nodes"
    lines.append(f"{analysis.title}: {counts}")
    for number, case in enumerate(summary["load_cases"]):
        lines.append(case["title"])
        figures = _case_lines(case, analysis, number in singular)
        lines += [f"  {label:<26} {value}" for label, value in figures]
    return "\n".join(lines)


def _singular_cases(
    summary: dict[str, Any], model: Model, answers: Sequence[Answer], points: Sequence[Singularity]
) -> Iterator[int]:
    """Those whose largest stress tops every finite peak, or whose largest flux is at a point."""
    near = _NOISE * extents(model.mesh.points).max()
    for number, own in enumerate(by_case(answers, model)):
        case = summary["load_cases"][number]
        if flux := case.get("largest_flux"):
            is_singular = any(math.dist(flux["at"], (p.x, p.y)) <= near for p in points)
        else:
            peaks = (
                p.answers.get("von_mises") for p in answer_places(own, model) if p.role == "peak"
            )
            finite = max((peak.value for peak in peaks if peak), default=0)
            is_singular = (
                bool(points) and case["largest_von_mises_stress"]["value"] > _SAME_PEAK * finite
            )
        if is_singular:
            yield number


def _extreme_unknowns(solution: Solution, case: int) -> dict[str, Any]:
    mesh, u = solution.model.mesh, solution.displacements[case]
    if solution.model.analysis_type.is_elastic:
        return {"largest_displacement": _largest(mesh, np.hypot(*u.T))}
    return {
        "smallest_value": _at(mesh, u[:, 0], first_largest(-u)),
        "largest_value": _largest(mesh, u[:, 0]),
    }


def _largest_stresses(solution: Solution) -> list[dict[str, Any]]:
    """Per load case, the largest at any node. On an interface each side's own counts."""
    model, (zones, _, stresses) = solution.model, by_material(solution)
    is_elastic = model.analysis_type.is_elastic
    key = "largest_von_mises_stress" if is_elastic else "largest_flux"
    cases = []
    for values in von_mises(stresses) if is_elastic else norm(stresses):
        material = material_name(model.materials[zones.materials[first_largest(values)]])
        cases.append({key: _largest(zones.mesh, values) | {"material": material}})
    return cases


def _totals(solution: Solution, case: int) -> dict[str, Any]:
    loads, reactions = solution.loads[case], solution.reactions[case]
    forces, ambient = np.vstack([loads, reactions]), _from_ambient(solution, case)
    model = solution.model
    load, reaction = (
        model.analysis_type.resultant(each, model.mesh.points)[: model.components]
        for each in (loads, reactions)
    )
    return {
        "sum_of_loads": _without_noise(load - ambient, forces),
        "sum_of_reactions": _without_noise(reaction + ambient, forces),
        "strain_energy": float(solution.strain_energy[case]),
        "potential_energy": float(solution.potential_energy[case]),
    }


def _from_ambient(solution: Solution, case: int) -> float:
    """Convection is solved as a spring and a load, but only the two together are a flow."""
    model = solution.model
    films, loads = model.side_springs, model.load_cases[case].side_loads
    if model.analysis_type.is_elastic or not (films and loads):
        return 0.0
    own = np.isin(side_keys(*loads.sides.T), side_keys(*films.sides.T))
    alone = LoadCase(side_loads=SideLoads(loads.sides[own], loads.local[own], loads.values[own]))
    return float(load_vectors(replace(model, load_cases=(alone,))).sum())


def _largest(mesh: Mesh, values: Floats) -> dict[str, Any]:
    return _at(mesh, values, first_largest(values))


def _at(mesh: Mesh, values: Floats, node: int) -> dict[str, Any]:
    place = _without_noise(mesh.points[node], mesh.points)
    return {"value": float(values[node]), "node": int(mesh.node_ids[node]), "at": place}


def _probe_readings(solution: Solution) -> list[dict[str, Any]]:
    """Per load case, the results at each named point."""
    model = solution.model
    if not model.probes:
        return [{} for _ in model.load_cases]
    from gidcompat.solver.probes import probe

    analysis = model.analysis_type
    displacements, stresses = probe(solution, np.array(list(model.probes.values())))
    return [
        {
            name: {
                "at": list(place),
                analysis.unknown_word: _without_noise(
                    displacements[case, k], solution.displacements[case]
                ),
                analysis.stress_word: _without_noise(stresses[case, k], solution.stresses[case]),
            }
            for k, (name, place) in enumerate(model.probes.items())
        }
        for case in range(len(model.load_cases))
    ]


def _without_noise(values: Floats, field: Floats) -> list[float]:
    return list(np.where(np.abs(values) > _NOISE * np.abs(field).max(), values, 0.0).tolist())


def _case_lines(
    case: dict[str, Any], analysis: AnalysisType, is_singular: bool
) -> Iterator[tuple[str, str]]:
    for key, figure in case.items():
        label = key.replace("_", " ").replace("mises", "Mises")
        if key.startswith(("smallest", "largest")):
            text = f"{figure['value']:.7g} at node {figure['node']} {point_text(figure['at'])}"
            is_void = is_singular and key.endswith(analysis.stress_word)
            yield label, text + ": singular, so it means nothing" * is_void
        elif analysis.is_elastic and key not in ("title", "probes"):
            yield label, _numbers(np.atleast_1d(figure))
    if analysis.is_elastic:
        return
    for name, reading in case["probes"].items():
        yield f"flux at {name}", _numbers(reading[analysis.stress_word])
    if any(case["sum_of_loads"]):
        yield "sources and given inflow", _numbers(case["sum_of_loads"])


def _numbers(values: Iterable[float]) -> str:
    words = [f"{value:.7g}" for value in values]
    return words[0] if len(words) == 1 else f"({', '.join(words)})"
