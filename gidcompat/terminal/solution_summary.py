"""A solution in a few lines, and as the data that ``--json`` prints."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from gidcompat.model.analysis_types import AnalysisType, analysis_type
from gidcompat.model.arrays import Floats
from gidcompat.model.mesh import Mesh
from gidcompat.model.solution import Solution, von_mises

_NOISE = 1e-9  # of a field's largest value: less is rounding error, and is printed as 0


def summarise(solution: Solution) -> dict[str, Any]:
    """Counts and, per load case, extremes, resultants, energies and the probes' readings."""
    model = solution.model
    readings = _probe_readings(solution)
    return {
        "title": model.title,
        "analysis": model.analysis,
        "element_kinds": [block.kind for block in model.mesh.blocks],
        "elements": model.mesh.element_count,
        "nodes": model.mesh.node_count,
        "smoothing": solution.smoothing,
        "load_cases": [
            {"title": case.title, **_case_summary(solution, number), "probes": readings[number]}
            for number, case in enumerate(model.load_cases)
        ],
    }


def summary_text(summary: dict[str, Any]) -> str:
    kinds, analysis = " and ".join(summary["element_kinds"]), analysis_type(summary["analysis"])
    lines = [summary["title"]] if summary["title"] else []
    counts = f"{summary['elements']} {kinds} elements, {summary['nodes']} nodes"
    lines.append(f"{analysis.title}: {counts}")
    for case in summary["load_cases"]:
        lines.append(case["title"])
        lines += [f"  {label:<26} {value}" for label, value in _case_lines(case, analysis)]
    return "\n".join(lines)


def _case_summary(solution: Solution, case: int) -> dict[str, Any]:
    mesh, u, stresses = solution.model.mesh, solution.displacements[case], solution.stresses[case]
    if not solution.model.analysis_type.is_elastic:
        extremes = {
            "smallest_value": _at(mesh, u[:, 0], u.argmin()),
            "largest_value": _at(mesh, u[:, 0], u.argmax()),
            "largest_flux": _largest(mesh, np.hypot(*stresses.T)),
        }
    else:
        extremes = {
            "largest_displacement": _largest(mesh, np.hypot(*u.T)),
            "largest_von_mises_stress": _largest(mesh, von_mises(stresses)),
        }
    loads, reactions = solution.loads[case], solution.reactions[case]
    forces = np.vstack([loads, reactions])
    return extremes | {
        "sum_of_loads": _without_noise(loads.sum(axis=0), forces),
        "sum_of_reactions": _without_noise(reactions.sum(axis=0), forces),
        "strain_energy": float(solution.strain_energy[case]),
        "potential_energy": float(solution.potential_energy[case]),
    }


def _largest(mesh: Mesh, values: Floats) -> dict[str, Any]:
    return _at(mesh, values, values.argmax())


def _at(mesh: Mesh, values: Floats, node: np.intp) -> dict[str, Any]:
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


def _case_lines(case: dict[str, Any], analysis: AnalysisType) -> Iterator[tuple[str, str]]:
    for key, figure in case.items():
        label = key.replace("_", " ").replace("mises", "Mises")
        if key.startswith(("smallest", "largest")):
            yield label, f"{figure['value']:.7g} at node {figure['node']} {_numbers(figure['at'])}"
        elif key not in ("title", "probes"):
            yield label, _numbers(np.atleast_1d(figure))
    for name, reading in case["probes"].items():
        yield f"probe {name}", f"at {_numbers(reading['at'])}"
        for key, values in list(reading.items())[1:]:
            is_tensor = analysis.is_elastic and key == analysis.stress_word
            columns = f" {', '.join(analysis.stress_names)}" if is_tensor else ""
            yield f"  {key}{columns}", _numbers(values)


def _numbers(values: Iterable[float]) -> str:
    words = [f"{value:.7g}" for value in values]
    return words[0] if len(words) == 1 else f"({', '.join(words)})"
