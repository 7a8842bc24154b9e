"""A refinement study as tables, and as the data that ``--json`` prints."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gidcompat.adapt.uniform.convergence_study import ConvergenceStudy, halving_rates
from gidcompat.model.arrays import Floats, extents
from gidcompat.model.point_text import coordinate_text

_FIXED_POINT = (0.1, 1e5)  # a field whose largest value lies here is printed without exponents
_NOISE = 1e-12  # of a field's largest value: less is rounding error, and is printed as 0
_COLUMNS = {
    "level": ("level", "d"),
    "elements": ("elements", "d"),
    "nodes": ("nodes", "d"),
    "potential_energy": ("potential energy", ".9g"),
    "rate": ("rate", ".2f"),
    "energy_error": ("energy error", ".3e"),
    "energy_error_rate": ("rate", ".2f"),
    "l2_error": ("L2 error", ".3e"),
    "l2_error_rate": ("rate", ".2f"),
}


def study_data(study: ConvergenceStudy) -> dict[str, Any]:
    model = study.first
    analysis = model.analysis_type
    levels = [
        figures
        | {
            "values": level.values.tolist(),
            "probes": {
                name: {
                    analysis.unknown_word: level.probe_values[k].tolist(),
                    analysis.stress_word: level.probe_stresses[k].tolist(),
                }
                for k, name in enumerate(model.probes)
            },
        }
        for figures, level in zip(_level_rows(study), study.levels, strict=True)
    ]
    return {
        "load_case": model.load_cases[0].title,
        "node_ids": model.mesh.node_ids.tolist(),
        "points": model.mesh.points.tolist(),
        "levels": levels,
        "rate": study.rates[-1],
        "potential_energy_limit": study.energy_limit,
    }


def study_text(study: ConvergenceStudy) -> str:
    """The longest table comes first, so that the observed rate stays on the screen."""
    figures = _level_rows(study)
    cells = [
        ["-" if value is None else format(value, _COLUMNS[key][1]) for key, value in row.items()]
        for row in figures
    ]
    summary = _table([_COLUMNS[key][0] for key in figures[0]], cells)
    tables = [_node_table(study), *([_probe_table(study)] if study.first.probes else []), summary]
    return "\n\n".join([*tables, "\n".join(_verdict(study))])


def _level_rows(study: ConvergenceStudy) -> list[dict[str, Any]]:
    rows = [
        {
            "level": number,
            "elements": level.elements,
            "nodes": level.nodes,
            "potential_energy": level.potential_energy,
            "rate": rate,
        }
        for number, (level, rate) in enumerate(zip(study.levels, study.rates, strict=True))
    ]
    errors = [level.error for level in study.levels if level.error]
    norms = {
        "energy_error": [error.relative_energy for error in errors],
        "l2_error": [error.relative_l2 for error in errors],
    }
    for key, values in norms.items():
        for row, value, rate in zip(rows, values, halving_rates(values), strict=False):
            row |= {key: value, f"{key}_rate": rate}
    return rows


def _node_table(study: ConvergenceStudy) -> str:
    mesh, names = study.first.mesh, study.first.analysis_type.unknown_names
    extent = float(extents(mesh.points).max())
    values = _formatted(np.stack([level.values for level in study.levels], axis=-1))
    rows = [
        [str(node), *(coordinate_text(each, extent) for each in point), name, *row]
        for node, point, own in zip(mesh.node_ids, mesh.points.tolist(), values, strict=True)
        for name, row in zip(names, own, strict=True)
    ]
    return _table(["node", "x", "y", "", *_level_titles(study)], rows)


def _probe_table(study: ConvergenceStudy) -> str:
    analysis = study.first.analysis_type
    first = _formatted(np.stack([level.probe_values for level in study.levels], axis=-1))
    second = _formatted(np.stack([level.probe_stresses for level in study.levels], axis=-1))
    rows = [
        [probe, name, *row]
        for probe, a, b in zip(study.first.probes, first, second, strict=True)
        for name, row in zip(analysis.unknown_names + analysis.stress_names, a + b, strict=True)
    ]
    return _table(["probe", "", *_level_titles(study)], rows)


def _verdict(study: ConvergenceStudy) -> Iterator[str]:
    rate, best = study.rates[-1], study.first.mesh.degree
    if len(study.levels) < 3:
        yield "a rate from the potential energy needs 2 levels or more"
    elif rate is None:
        yield "no rate: the potential energy has stopped changing, or does not change steadily"
    else:
        yield f"observed rate in the energy norm: {rate:.2f} (a smooth solution gives {best})"
        if study.energy_limit is not None:
            yield f"extrapolated potential energy: {study.energy_limit:.6g}"
        elif study.levels[-1].is_unbounded:
            yield "the energy has no limit: a point load or point support makes it unbounded"
        else:
            yield "the energy is not extrapolated, as the rate has not settled: take more levels"
    if study.levels[0].error:
        yield "errors are fractions of the exact solution's norm"


def _level_titles(study: ConvergenceStudy) -> list[str]:
    return [f"level {number}" for number in range(len(study.levels))]


def _formatted(field: Floats) -> list[list[list[str]]]:
    """Five decimals, with an exponent where the field needs one."""
    largest = np.abs(field).max()
    style = "z.5f" if _FIXED_POINT[0] <= largest < _FIXED_POINT[1] else "z.5e"
    cleaned = np.where(np.abs(field) > _NOISE * largest, field, 0.0).tolist()
    return [[[format(value, style) for value in row] for row in rows] for rows in cleaned]


def _table(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(titles, *rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in (titles, *rows))
